// Flow through boundaries that impose the pressure. Poiseuille's flow in the 3 × 1 channel has the rate 1.

import { box, polygon, rectangle, solveSteady, solveTransient } from "fvlbm";
import { beforeAll, expect, test } from "vitest";
import { inflowBands } from "../../src/models/incompressible/inflow.ts";
import { loadRuntime } from "../../src/sparse/runtime.ts";
import { setUp } from "../support/set-up.ts";
import { relative, velocityError, wall } from "./support.ts";

beforeAll(loadRuntime);

const triangles = (size, layers) => polygon({ outline: { rectangle: { size: [3, 1] }, layers }, size });

const channel = (mesh, reynolds) => ({
  mesh,
  fluid: { kinematicViscosity: 1 / reynolds },
  boundaries: { left: { type: "inlet", pressure: 36 / reynolds }, right: { type: "outlet" }, "*": wall },
});

test.each([
  [100, 0.01],
  [200, 0.02],
  [500, 0.05],
])(
  "a pressure drives Poiseuille's flow through triangles at Re = %i, within %d",
  async (reynolds, tolerance) => {
    for (const size of [0.1, 0.083, 0.07]) {
      for (const layers of [undefined, { count: 3, on: ["top", "bottom"] }]) {
        const flow = await solveSteady(channel(await triangles(size, layers), reynolds));
        expect(relative(flow.flowRate("right"), 1)).toBeLessThan(tolerance);
        expect(flow.warnings).toEqual([]);
      }
    }
  },
);

test("where coarse cells and a weak pressure spoil that, there is a warning", async () => {
  const flow = await solveSteady(channel(await triangles(0.15), 600));
  expect(flow.warnings).toEqual([
    { code: "illConditioned", message: expect.stringMatching(/"left".*Refine/) },
  ]);
  const extruded = await solveSteady(channel(rectangle({ size: [3, 1], cells: [20, 7] }), 600));
  expect(extruded.flowRate("right")).toBeCloseTo(1, 6);
  expect(extruded.warnings).toEqual([]);
});

test("its slowest mode decays at π² ν, and a run from rest reaches it", async () => {
  const problem = channel(await triangles(0.1), 90);
  const { eigenvalues } = await (await solveSteady(problem)).stability({ modes: 1 });
  expect(relative(eigenvalues[0].growthRate, -(Math.PI ** 2) / 90)).toBeLessThan(0.07);
  expect(
    relative((await solveTransient({ ...problem, time: { end: 90 } })).flowRate("right"), 1),
  ).toBeLessThan(0.01);
});

test("fluid that is drawn in through an outlet develops as it should", async () => {
  const boundaries = {
    left: { type: "inlet", velocity: ["-6*y*(1 - y)", 0] },
    right: { type: "outlet" },
    "*": wall,
  };
  const flow = await solveSteady({ ...channel(await triangles(0.1), 100), boundaries });
  expect(velocityError(flow, ({ y }) => [-6 * y * (1 - y), 0])).toBeLessThan(0.005);
});

test("a mesh that is extruded from its inlet has no band", async () => {
  const { grid } = await setUp(channel(rectangle({ size: [3, 1], cells: [9, 5] }), 10));
  expect(inflowBands(grid).sources.every((source) => source < 0)).toBe(true);
});

test.each([0.1, 0.02])(
  "a stream that leaves obliquely through flat cells is stable at ν = %d",
  async (nu) => {
    const velocity = [0.8, 0.48, 0.36];
    const flow = await solveTransient({
      mesh: box({ size: [1, 1, 1 / 30], cells: [6, 6, 6] }),
      fluid: { kinematicViscosity: nu },
      boundaries: { "*": { type: "farfield", velocity } },
      initial: {
        velocity: ({ x, y, z }) => velocity.map((u, k) => u + 1e-4 * Math.sin(40 * x + 23 * y + 900 * z + k)),
      },
      time: { end: 0.004 / nu, step: 1e-4 / nu },
    });
    expect(velocityError(flow, () => velocity)).toBeLessThan(1e-6);
  },
);

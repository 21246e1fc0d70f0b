// Steady solves that are awkward, or that must fail.

import { ConvergenceError, MemoryError, meshFromArrays, rectangle, solveSteady } from "fvlbm";
import { expect, test, vi } from "vitest";
import { checkMemory } from "../../src/fvlbm/memory.ts";
import { Path } from "../../src/fvlbm/steady/path.ts";
import { extractFields } from "../../src/models/incompressible/extract.ts";
import { withArenaAsync } from "../../src/sparse/arena.ts";
import { startedWorkers } from "../../src/sparse/threads.ts";
import { ERTURK_U } from "../../validation/cases/cavity-figures.ts";
import { irregularTriangles, mixedPolygons, toArrays, transform } from "../support/meshes.ts";
import { setUp, solverOf } from "../support/set-up.ts";
import { cavity, relative, wall } from "./support.ts";

test("the same flow in other units, moved and rotated, gives the same answer", async () => {
  const mesh = mixedPolygons({ size: [3, 1], cells: [24, 12] });
  async function solve({ length, speed, density, angle, shift, atmosphere }) {
    const turn = ([x, y], a = angle) => [
      x * Math.cos(a) - y * Math.sin(a),
      x * Math.sin(a) + y * Math.cos(a),
    ];
    const place = (point) => turn(point).map((x) => length * (x + shift));
    const flow = await solveSteady({
      mesh: transform(mesh, place),
      fluid: { kinematicViscosity: (speed * length) / 50, density },
      boundaries: {
        left: { type: "inlet", velocity: turn([speed, 0.3 * speed]) },
        right: { type: "outlet", pressure: atmosphere },
        top: { type: "slip" },
        bottom: wall,
      },
    });
    const { velocity, pressure } = flow.probe(place([1.1, 0.3]));
    const drag = turn(flow.force("bottom"), -angle)[0] / (density * speed ** 2 * length);
    return [
      ...turn(velocity, -angle).map((u) => u / speed),
      (pressure - atmosphere) / (density * speed ** 2),
      drag,
    ];
  }
  const plain = await solve({ length: 1, speed: 1, density: 1, angle: 0, shift: 0, atmosphere: 0 });
  const water = await solve({
    length: 1e-4,
    speed: 0.5,
    density: 998,
    angle: 0.7,
    shift: 300,
    atmosphere: 101325,
  });
  for (const [i, value] of plain.entries()) expect(water[i]).toBeCloseTo(value, 6);
});

test("creeping flow is the limit of slow flow, and as symmetric", async () => {
  const [slow, creeping] = [await solveSteady(cavity(24, 0.1)), await solveSteady(cavity(24, 0.001))];
  const up = (flow, x) => flow.probe([x, 0.5]).velocity[1];
  expect(relative(up(creeping, 0.2), up(slow, 0.2))).toBeLessThan(1e-3);
  expect(relative(up(creeping, 0.2), -up(creeping, 0.8))).toBeLessThan(1e-4);
});

test.each([
  ["quads", rectangle],
  ["right triangles", (grid) => rectangle({ ...grid, elements: "triangles" })],
  ["irregular triangles", irregularTriangles],
])("flow develops along a channel of %s with aspect ratios above 1000", async (_, makeMesh) => {
  const flow = await solveSteady({
    mesh: makeMesh({ size: [200, 1], cells: [24, 24], clustering: 2 }),
    fluid: { kinematicViscosity: 0.01 },
    boundaries: { left: { type: "inlet", velocity: [1, 0] }, right: { type: "outlet" }, "*": wall },
  });
  expect(relative(flow.probe([150, 0.5]).velocity[0], 1.5)).toBeLessThan(0.005);
  expect(relative(flow.flowRate("right"), 1)).toBeLessThan(1e-7);
});

test("behind a step at Re = 800, the flow reattaches where Gartling (1990) has it", async () => {
  const inflow = { type: "inlet", where: "x < 1e-9 and y > 0.5", velocity: ["24*(y - 0.5)*(1 - y)", 0] };
  const flow = await solveSteady({
    mesh: rectangle({ size: [20, 1], cells: [240, 32] }),
    fluid: { kinematicViscosity: 1 / 800 },
    boundaries: { inflow, right: { type: "outlet" }, "*": wall },
  });
  const along = (x) => flow.probe([x, 0.002]).velocity[0];
  expect(along(0.97 * 6.1)).toBeLessThan(0);
  expect(along(1.03 * 6.1)).toBeGreaterThan(0);
});

test("an eddy that is many step heights long is followed where quick stages fail", async () => {
  const inflow = { type: "inlet", where: "x < 1e-9 and y > 0.5", velocity: ["24*(y - 0.5)*(1 - y)", 0] };
  const flow = await solveSteady({
    mesh: rectangle({ size: [24, 1], cells: [200, 28] }),
    fluid: { kinematicViscosity: 1 / 1400 },
    boundaries: { inflow, right: { type: "outlet" }, "*": wall },
  });
  // Continuation only lowers the viscosity on a grid, unless a stage has failed there.
  const retreats = flow.history.filter(({ cells, kinematicViscosity }, i) => {
    const before = flow.history[i - 1];
    return cells === before?.cells && kinematicViscosity > before.kinematicViscosity;
  });
  expect(retreats.length, "no stage failed, so this test needs a harder flow").toBeGreaterThan(0);
  // Our own figures on 400 × 56 cells, from which this mesh's differ by about 2%.
  const [floor, roof] = ["bottom", "top"].map((name) =>
    flow.separationPoints(name).map(({ point }) => point[0]),
  );
  expect(relative(Math.max(...floor), 7.81)).toBeLessThan(0.03);
  expect(relative(Math.min(...roof), 6.25)).toBeLessThan(0.03);
  expect(relative(Math.max(...roof), 16.48)).toBeLessThan(0.03);
});

// Against 21 values of Erturk, Corke and Gökçöl (2005). The largest differences are 0.026 and 0.011.
test.each([
  [96, 0.03],
  [192, 0.013],
])(
  "the cavity converges from rest at Re = 10000 on %i cells a side, to within %f",
  async (cells, tolerance) => {
    const flow = await solveSteady(cavity(cells, 10000));
    for (const [i, y] of ERTURK_U.y.entries())
      expect(Math.abs(flow.probe([0.5, y]).velocity[0] - ERTURK_U.u[i]), `y = ${y}`).toBeLessThan(tolerance);
  },
);

test("separate regions each have their own pressure level", async () => {
  const { nodes, cells } = toArrays(rectangle({ size: [1, 1], cells: [10, 10] }));
  const mesh = meshFromArrays({
    nodes: [...nodes, ...nodes.map(([x, y]) => [x + 2, y])],
    cells: [...cells, ...cells.map((cell) => cell.map((node) => node + nodes.length))],
  });
  const lid = { type: "wall", where: "y > 0.999", velocity: [1, 0] };
  const flow = await solveSteady({
    mesh,
    fluid: { kinematicViscosity: 0.1 },
    boundaries: { lid, "*": wall },
  });
  expect(flow.probe([2.3, 0.6]).pressure).toBeCloseTo(flow.probe([0.3, 0.6]).pressure, 7);
});

test.each([1, 2, 3])("a mesh of %i cells a side solves", async (cells) => {
  expect((await solveSteady(cavity(cells, 10))).force("top")[0]).toBeLessThan(0);
});

test("with nothing to drive it, the fluid is at rest whatever the start", async () => {
  const flow = await solveSteady(cavity(8, 10, { boundaries: { "*": wall }, initial: { velocity: [1, 0] } }));
  expect(flow.velocity.every((u) => u === 0)).toBe(true);
});

test("results are the same, bit for bit, on one thread and on two", async () => {
  // Large enough for the vector kernels to split their work too.
  const solve = (threads) => solveSteady(cavity(96, 400, { solver: { threads } }));
  // A solve does not wait for the worker that it starts, and may end before that has joined.
  await solveSteady(cavity(2, 10, { solver: { threads: 2 } }));
  await vi.waitUntil(() => startedWorkers() >= 1, 60_000);
  const [two, one] = [await solve(2), await solve(1)];
  expect([two.settings.threads, one.settings.threads]).toEqual([2, 1]);
  expect(two.velocity).toEqual(one.velocity);
  expect(two.pressure).toEqual(one.pressure);
});

test("a solve that runs out of steps throws, and says why, where and what to try", async () => {
  const error = await solveSteady(cavity(16, 1000, { solver: { maxIterations: 4 } })).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ConvergenceError);
  expect(error.message).toMatch(/ran out of Newton steps.*largest at \(.*raise solver\.maxIterations/);
  expect([error.reason, error.history.length, error.result.converged]).toEqual(["maxIterations", 4, false]);
  const allowed = await solveSteady(
    cavity(16, 1000, { solver: { maxIterations: 4, allowUnconverged: true } }),
  );
  expect(allowed.converged).toBe(false);
});

test("a push that nothing balances has no steady flow, and none is returned", async () => {
  const solving = solveSteady({
    mesh: rectangle({ size: [1, 1], cells: [6, 6] }),
    fluid: { kinematicViscosity: 0.1 },
    boundaries: {
      left: { type: "periodic", with: "right" },
      right: { type: "periodic", with: "left" },
      "*": { type: "slip" },
    },
    acceleration: [1, 0],
  });
  await expect(solving).rejects.toThrow(/add a wall/);
});

test("a tolerance below rounding error is named as the cause", async () => {
  await expect(solveSteady(cavity(8, 10, { solver: { tolerance: 1e-20 } }))).rejects.toThrow(
    /below rounding error/,
  );
});

test("a mesh that cannot fit is refused before any work", () => {
  const check = (dimension, cellCount, corners, sides) => () => {
    const offsets = new Int32Array(cellCount + 1).map((_, cell) => corners * cell);
    checkMemory(
      { dimension, cellCount, faceCount: (sides * cellCount) / 2, cellNodes: { offsets } },
      dimension + 1,
    );
  };
  expect(check(3, 2e6, 8, 6)).toThrow(MemoryError);
  expect(check(3, 1e6, 8, 6)).not.toThrow();
  expect(check(3, 1.2e6, 4, 4)).toThrow(/about 1100000 such cells/);
  expect(check(2, 1.5e6, 4, 4)).not.toThrow();
});

test("pseudo-time, the last resort, leads from rest to the steady flow", async () => {
  const problem = cavity(16, 400);
  const steady = await solveSteady(problem);
  const setup = await setUp(problem);
  await withArenaAsync(async (arena) => {
    const { solver, run } = solverOf(arena, setup);
    expect((await new Path(solver, run, true).march([1])).converged).toBe(true);
    const { velocity } = extractFields(setup, solver.equations, solver.x).cells;
    for (const [i, u] of velocity.entries()) expect(u).toBeCloseTo(steady.velocity[i], 6);
  });
});

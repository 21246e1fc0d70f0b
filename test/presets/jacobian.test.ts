import { beforeAll, expect, test } from "vitest";
import { findWrongEntries } from "../../src/jacobian/check.ts";
import { rectangle } from "../../src/mesh/grid.ts";
import { withArenaAsync } from "../../src/sparse/arena.ts";
import { fromBlocks } from "../../src/sparse/csr.ts";
import { loadRuntime } from "../../src/sparse/runtime.ts";
import { stepSystem } from "../../validation/paper/step-system.ts";
import { jitteredBox, mixedPolygons, seededRandom } from "../support/meshes.ts";

beforeAll(loadRuntime);

const open = {
  left: { type: "inlet", velocity: [1, 0.2] },
  right: { type: "outlet" },
  top: { type: "slip" },
  bottom: { type: "wall", velocity: [0.5, 0] },
};
const periodic = {
  left: { type: "periodic", with: "right" },
  top: { type: "inlet", pressure: 0.3 },
  bottom: { type: "outlet" },
};
const closed = { top: { type: "wall", velocity: [1, 0] }, "*": { type: "wall" } };
const polygons = mixedPolygons({ size: [1, 1], cells: [5, 4] });
const quads = rectangle({ size: [1, 1], cells: [6, 5], clustering: 1 });

/** The entries that differ from central differences, at a state far from equilibrium. */
function wrongEntries(mesh, boundaries, solver, tolerance = 1e-6) {
  const velocity = ({ x, y }) => [0.6 + y, 0.3 - x, 0.2].slice(0, mesh.dimension);
  const problem = { mesh, boundaries, solver, fluid: { kinematicViscosity: 0.01 }, initial: { velocity } };
  return withArenaAsync(async (arena) => {
    const { matrix, equations, x, b } = await stepSystem(arena, problem, 0.05);
    const random = seededRandom(3);
    for (let i = 0; i < x.length; i++) x[i] += 0.004 * (random() - 0.5);
    await equations.linearise(x);
    const moved = arena.f64(x.length);
    const outside = (state, out) => {
      moved.set(state);
      equations.residual(moved, b);
      out.set(b);
    };
    return findWrongEntries(outside, fromBlocks(matrix), x.slice(), { tolerance, maxEntries: 3 });
  });
}

test.each(["xu2023", "wang2018"])("the analytic Jacobian of %s has every term", async (preset) => {
  for (const boundaries of [open, periodic])
    expect(await wrongEntries(polygons, boundaries, { preset })).toEqual([]);
  const duct = {
    left: { type: "inlet", velocity: [1, 0, 0] },
    right: open.right,
    top: open.top,
    "*": { type: "wall" },
  };
  const solid = jitteredBox({ size: [1, 1, 1], cells: [3, 2, 2], elements: "hexahedra" });
  expect(await wrongEntries(solid, duct, { preset })).toEqual([]);
});

test("the pattern of each coloured Jacobian is complete", async () => {
  expect(await wrongEntries(polygons, open, { preset: "xu2023", jacobian: "coloured" }, 1e-5)).toEqual([]);
  for (const boundaries of [open, periodic, closed]) {
    const solver = { preset: "chew2002", scheme: "backwardEuler" };
    expect(await wrongEntries(quads, boundaries, solver, 1e-5)).toEqual([]);
  }
});

test("the approximate Jacobian is seen to lack terms", async () => {
  expect(await wrongEntries(polygons, open, { preset: "xu2023", jacobian: "approximate" })).not.toEqual([]);
});

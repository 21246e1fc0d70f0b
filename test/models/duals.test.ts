// The flow's kernel, whose derivatives are written out, against the one that dual numbers make of its pointwise functions.
import { describe, expect, test } from "vitest";
import { wholePart } from "../../src/fvlbm/grid/part.ts";
import { Adjoint } from "../../src/fvlbm/linearised/adjoint.ts";
import { findSteadyState } from "../../src/fvlbm/steady/continuation.ts";
import { FlowEquations } from "../../src/models/incompressible/equations.ts";
import { withArena, withArenaAsync } from "../../src/sparse/arena.ts";
import { jitteredBox, mixedPolygons, seededRandom } from "../support/meshes.ts";
import { setUp, solverOf } from "../support/set-up.ts";

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const gap = (a, b) => largest(a.map((value, i) => value - b[i])) / largest(b);

const wall = { type: "wall" };
const BOUNDARIES = {
  reservoir: {
    left: { type: "inlet", totalPressure: 1 },
    right: { type: "outlet" },
    top: { type: "slip" },
    "*": wall,
  },
  periodic: {
    left: { type: "periodic", with: "right" },
    top: { type: "inlet", pressure: 1 },
    bottom: { type: "outlet" },
    "*": wall,
  },
};

describe.each([
  ["polygons", mixedPolygons({ size: [2, 1], cells: [9, 7] })],
  ["tetrahedra", jitteredBox({ size: [1, 1, 1], cells: [4, 3, 3] })],
])("on %s", (_, mesh) => {
  const problemWith = (boundaries) => ({ mesh, boundaries, fluid: { kinematicViscosity: 0.05 } });

  test.each(Object.keys(BOUNDARIES))("both give the same residual, product and adjoint: %s", async (name) => {
    const setup = await setUp(problemWith(BOUNDARIES[name]));
    const [written, byDuals] = [false, true].map((duals) =>
      withArena((arena) => {
        const equations = new FlowEquations(arena, setup, wholePart(setup.grid), duals);
        const random = seededRandom(2);
        const noise = (length = equations.size) =>
          arena.f64(new Float64Array(length).map(() => random() - 0.5));
        const [x, v, residual, product, transposed] = [noise(), noise(), noise(), noise(), noise()];
        equations.force(setup.forcingAt(0));
        equations.bdfCoefficient = 4;
        equations.setKnown([{ weight: 4, values: noise(equations.size + setup.grid.faces) }]);
        equations.scaleRows([1]);
        equations.residual(x, residual);
        equations.linearise(x);
        equations.jacobian.apply(v, product);
        const adjoint = new Adjoint(arena, equations);
        adjoint.transposed.apply(v, transposed);
        return [residual, equations.faceStates, product, transposed, adjoint.imposed].map((values) =>
          values.slice(),
        );
      }),
    );
    for (const [i, values] of written.entries()) expect(gap(byDuals[i], values)).toBeLessThan(1e-12);
  });

  test("the matrix that dual numbers give preconditions a whole solve", async () => {
    const setup = await setUp(problemWith(BOUNDARIES.reservoir));
    const solve = (duals) =>
      withArenaAsync(async (arena) => {
        const own = {
          ...setup,
          createEquations: (arena, part) => new FlowEquations(arena, setup, part, duals),
        };
        const { solver, run } = solverOf(arena, own, { tolerance: 1e-10 });
        const { converged } = await findSteadyState(() => solver, setup.forcingAt(0), run);
        return { converged, x: solver.x.slice(), iterations: run.linearIterations };
      });
    const [written, byDuals] = [await solve(false), await solve(true)];
    expect(byDuals.converged).toBe(true);
    expect(gap(byDuals.x, written.x)).toBeLessThan(1e-7);
    expect(byDuals.iterations).toBeLessThan(2 * written.iterations);
  });
});

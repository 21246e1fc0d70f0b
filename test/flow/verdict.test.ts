// When a steady solve may say that it has converged.

import { rectangle, solveSteady } from "fvlbm";
import { beforeAll, expect, test } from "vitest";
import { findSteadyState } from "../../src/fvlbm/steady/continuation.ts";
import { setUpFlow } from "../../src/models/incompressible/setup.ts";
import { withArenaAsync } from "../../src/sparse/arena.ts";
import { loadRuntime } from "../../src/sparse/runtime.ts";
import { setUp, solverOf } from "../support/set-up.ts";
import { cavity, largestDifference, wall } from "./support.ts";

beforeAll(loadRuntime);

/** Pressure balances this force, which is not uniform and so stays in the residual. The scheme is exact for it. */
const squeezing = (strength) => ({
  acceleration: ({ x, y }) => [strength * (0.5 - x), strength * (0.5 - y)],
});

test.each([
  [1e7, 1e-4],
  [1e9, 1e-6],
  [1e9, 1e-8],
])(
  "a force of %d that pressure balances hides no error at a tolerance of %d",
  async (strength, tolerance) => {
    const exact = await solveSteady(cavity(16, 10, { solver: { tolerance: 1e-12 } }));
    const flow = await solveSteady(cavity(16, 10, { ...squeezing(strength), solver: { tolerance } }));
    const early = flow.history.find(
      ({ residual, kinematicViscosity }) => residual < tolerance && kinematicViscosity === 0.1,
    );
    expect(early.iteration).toBeLessThan(flow.newtonIterations);
    expect(largestDifference(flow.velocity, exact.velocity)).toBeLessThan(100 * tolerance);
  },
);

test("a fluid that such a force leaves at rest converges by the test of rounding error", async () => {
  const mesh = rectangle({ size: [1, 1], cells: [12, 12] });
  const flow = await solveSteady({
    mesh,
    fluid: { kinematicViscosity: 1 },
    boundaries: { "*": wall },
    ...squeezing(1),
  });
  expect(largestDifference(flow.velocity, new Float64Array(flow.velocity.length))).toBeLessThan(1e-13);
  expect(flow.warnings).toEqual([]);
});

test("where rounding error spoils a flow, there is a warning", async () => {
  const flow = await solveSteady(cavity(16, 10, squeezing(1e15)));
  expect(flow.warnings.map(({ code }) => code)).toContain("roundingError");
  expect((await solveSteady(cavity(16, 10, squeezing(1e8)))).warnings).toEqual([]);
});

test("a solution is accepted as its own start, though no step can improve it", async () => {
  const problem = cavity(12, 100, { solver: { tolerance: 1e-14 } });
  const again = await solveSteady({ ...problem, initial: await solveSteady(problem) });
  expect(again.newtonIterations).toBeLessThanOrEqual(2);
});

/** `spoil` may change the finest solver. */
async function solveOn(setup, tolerance, spoil = () => {}) {
  return withArenaAsync(async (arena) => {
    const { solver, run } = solverOf(arena, setup, { tolerance });
    const viscosities = [];
    const { residual } = solver.equations;
    solver.equations.residual = (x, out) => {
      viscosities.push(solver.equations.ease);
      residual.call(solver.equations, x, out);
    };
    spoil(solver, run);
    const outcome = await findSteadyState(() => solver, setup.forcingAt(0), run);
    const velocity = solver.x.filter((_, i) => i % 3 > 0);
    return { ...outcome, velocity, viscosities: [...new Set(viscosities)] };
  });
}

test("with gravity left in the residual, a solve is right or says that it failed", async () => {
  const exact = await solveOn(await setUp(cavity(24, 1000)), 1e-10);
  for (const [g, tolerance] of [
    [1e10, 1e-8],
    [1e4, 1e-4],
  ]) {
    const { problem, grid } = await setUp(cavity(24, 1000, { acceleration: [0, -g] }));
    const setup = setUpFlow(problem, grid, true);
    const { converged, velocity } = await solveOn(setup, tolerance);
    // A tolerance of 1e-4 allows an estimated error of 0.01.
    expect(converged ? largestDifference(velocity, exact.velocity) : 0).toBeLessThan(0.02);
  }
});

/** From then on GMRES can change nothing, and there is no stronger preconditioner. */
function stall({ preconditioner, ladder }) {
  preconditioner.apply = (_, z) => z.fill(0);
  ladder.climb = () => false;
}

test("a solve that stalls with a small residual but a large error has not converged", async () => {
  const setup = await setUp(cavity(16, 1, squeezing(1e9)));
  const outcome = await solveOn(setup, 1e-3, (solver, run) => {
    run.onStep = ({ residual }, { ease }) => residual < 1e-3 && ease === 1 && stall(solver);
  });
  expect(outcome.converged).toBe(false);
});

test("a linear solve that stalls in creeping flow ends the solve, and starts no continuation", async () => {
  const outcome = await solveOn(await setUp(cavity(16, 1)), 1e-8, stall);
  expect(outcome).toMatchObject({ converged: false, reason: "linearSolveFailed", viscosities: [1] });
});

test("where GMRES only crawls, a stronger preconditioner takes over at the same viscosity", async () => {
  const outcome = await solveOn(await setUp(cavity(30, 1)), 1e-8, ({ preconditioner, ladder, options }) => {
    const { apply } = preconditioner;
    options.maxLinearIterations = 30;
    preconditioner.apply = (r, z) => z.set(r);
    ladder.climb = () => Boolean(Object.assign(preconditioner, { apply }));
  });
  expect(outcome).toMatchObject({ converged: true, viscosities: [1] });
  expect(outcome.steps).toBeLessThan(10);
});

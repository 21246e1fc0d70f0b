// A problem as the engine takes it, for tests that go below the public functions.
import { prepare, resolveProblem } from "../../src/flow/prepare.ts";
import { GridSolver } from "../../src/fvlbm/grid-solver.ts";
import { Profile } from "../../src/profile.ts";

export const resolved = async (problem) => (await resolveProblem(problem)).resolved;

export const setUp = async (problem) => (await prepare(problem)).setup;

/** With the forcing at time 0, and the run of a steady solve. */
export function solverOf(arena, setup, { preconditioner = undefined, tolerance = 1e-8 } = {}) {
  const counts = { stepsLeft: 400, newtonIterations: 0, linearIterations: 0 };
  const run = { setup, profile: new Profile(), preconditioner, tolerance, ...counts, onStep() {} };
  const solver = new GridSolver(arena, run);
  solver.equations.force(setup.forcingAt(0));
  return { solver, run };
}

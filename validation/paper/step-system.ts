// The linear system of one implicit step of a preset, for tests and for comparisons with other solvers.
import { prepare } from "../../src/flow/prepare.ts";
import { startingState } from "../../src/flow/start.ts";
import { createEquations } from "../../src/fvlbm/grid-solver.ts";
import type { Problem } from "../../src/models/incompressible/problem.ts";
import type { PopulationEquations } from "../../src/models/populations/equations.ts";
import type { Arena } from "../../src/sparse/arena.ts";

/** The first Newton system, matrix · s = b, of a backward Euler step from the problem's `initial`. */
export async function stepSystem(arena: Arena, problem: Problem, timeStep: number) {
  const task = await prepare(problem);
  const equations = createEquations(arena, task) as PopulationEquations;
  const { space } = equations.populations;
  const [x, b] = [space.create(), space.create()];
  equations.load(startingState(task), x);
  equations.force(task.setup.forcingAt(0));
  equations.bdfCoefficient = 1 / timeStep;
  equations.setKnown([{ weight: 1 / timeStep, values: x }]);
  equations.residual(x, b);
  await equations.linearise(x);
  space.scale(-1, b, b);
  return { equations, matrix: equations.assembled.matrix, b, x };
}

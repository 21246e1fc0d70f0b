// The linear system of one implicit step, for tests and for comparisons with other solvers.

import type { Problem } from "../../flow/problem.ts";
import { startingState } from "../../flow/start.ts";
import type { Arena } from "../../sparse/arena.ts";
import { resolveProblem } from "../incompressible/input/resolve.ts";
import { createModel } from "../incompressible/setup.ts";
import { createStepEquations } from "./implicit.ts";
import { PresetScheme } from "./scheme.ts";

/** The first Newton system, matrix · s = b, of a backward Euler step from the problem's `initial`. */
export async function stepSystem(arena: Arena, problem: Problem, timeStep: number) {
  const model = createModel(await resolveProblem(problem));
  const scheme = new PresetScheme(arena, model, problem, startingState(problem.initial, model));
  const { populations, x } = scheme;
  const { space } = populations;
  const equations = createStepEquations(arena, populations, scheme.implicitOptions.jacobian);
  const b = space.create();
  scheme.force(0);
  equations.pose(arena.f64(x), timeStep);
  equations.residual(x, b);
  await equations.linearise(x, b);
  space.scale(-1, b, b);
  return { ...equations, b, x };
}

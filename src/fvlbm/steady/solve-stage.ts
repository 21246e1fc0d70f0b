// The three ways to solve a stage: roughly, for continuation; to the tolerance; and in pseudo-time.
import { type Vector, withArenaAsync } from "../../sparse/arena.ts";
import { VectorSpace } from "../../sparse/vector.ts";
import type { Level } from "../grid-solver.ts";
import type { Run } from "./run.ts";
import { CAREFUL, type Care, SLOW_RATIO, Stage, type StageResult, type Verdict } from "./stage.ts";

/**
 * By dimension: a coarse grid that needs more iterations than this cannot hold the flow, and is not worth them. With 40
 * in 2D, where it has the LU, cavities from Re = 5000 on take up to twice the iterations in all.
 */
const MAX_COARSE_ITERATIONS = { 2: 12, 3: 40 };

const MAX_STEPS = 30;

/** The error of velocity that may remain, relative to the flow's speed, as a multiple of the tolerance. */
const ERROR_ALLOWANCE = 100;

/** A stage of continuation ends by its update, as a loose tolerance says nothing of that, or else at this residual. */
const EXACT_START = 1e-12;

/** Bounds on the linear tolerance of the steps that follow once the residual has met its own. */
const CLOSING_FORCING = { min: 1e-3, max: 0.1 };

/** The first step in pseudo-time, and the step from which it no longer matters, in times to cross the domain. */
const PSEUDO_TIME = { first: 0.1, endless: 1000 };

/** Steps in pseudo-time are sized to change the velocity by about this part of the flow's speed. */
const PSEUDO_UPDATE = 0.1;

/** Brings `level.x` near the solution at the level's viscosity, or gives up soon. */
export async function solveRoughly(
  level: Level,
  run: Run,
  care: Care,
  finest: boolean,
): Promise<StageResult> {
  const stage = new Stage(level, run, care);
  const options = stage.options(care.maxUnsettledSteps, () => (stage.settled ? "converged" : undefined));
  const most = MAX_COARSE_ITERATIONS[level.equations.grid.dimension];
  const limits = finest ? {} : { maxLinearIterations: most, maxStaleIterations: most };
  const outcome = await stage.solve(
    { ...options, tolerance: EXACT_START, forcing: care.forcing, ...limits },
    finest,
  );
  const result = stage.result({ ...outcome, converged: outcome.converged || stage.rounded });
  // A coarse grid that cannot hold a creeping flow holds none. Before a step, a pressure's speed is not yet known.
  const unfit = !finest && !result.converged && stage.steps > 0 && stage.isCreeping();
  return unfit ? { ...result, hopeless: true } : result;
}

/**
 * Solves to the tolerance. A small residual alone can hide a large error, where pressure balances most of the
 * forcing. So the solve has converged only once the estimated error of velocity is small too, or the residual is
 * rounding error.
 */
export async function solveFully(level: Level, run: Run, care: Care): Promise<StageResult> {
  const stage = new Stage(level, run, care);
  try {
    stage.useAnderson();
    return await finish(stage, run, care);
  } finally {
    stage.release();
  }
}

async function finish(stage: Stage, run: Run, care: Care): Promise<StageResult> {
  let near = false;
  const judge = (): Verdict => {
    near ||= stage.settled;
    return near || stage.steps < care.maxUnsettledSteps ? undefined : "stop";
  };
  const result = await stage.accelerate(stage.options(MAX_STEPS, judge));
  const allowed = ERROR_ALLOWANCE * run.tolerance;
  if (!result.converged || stage.error <= allowed) return stage.result(result);

  const options = stage.options(MAX_STEPS, () => (stage.error <= allowed ? "converged" : judge()));
  const forcing = { ...CLOSING_FORCING, initial: (SLOW_RATIO * allowed) / stage.error };
  const closer = await stage.accelerate({ ...options, tolerance: 0, forcing });
  const converged = closer.converged || stage.rounded;
  return stage.result(converged ? { ...closer, converged, reason: "tolerance" } : closer);
}

/** Follows the flow's own motion, in ever longer time steps, past a place where continuation has stopped. */
export async function marchRoughly(
  level: Level,
  run: Run,
  steps: number,
  speed: number,
): Promise<StageResult> {
  const { createPseudoTransient } = await import("../../nonlinear/pseudo-transient.ts");
  const { equations } = level;
  const stage = new Stage(level, run, CAREFUL);
  const transit = level.length / Math.max(speed, stage.speed());
  const judge = (): Verdict =>
    stage.settled && equations.shift * transit * PSEUDO_TIME.endless < 1 ? "converged" : undefined;
  return withArenaAsync(async (arena) => {
    const space = new VectorSpace(arena, level.space.size, level.space.reduction);
    const setShift = (shift: number) => {
      equations.shift = shift;
      level.refresh();
    };
    // From rest the first step is all of the flow, so it is judged by the speed that is expected.
    const least = stage.largest(level.x) > 0 ? 0 : speed;
    const growth = (step: Vector) =>
      Math.min(2, (PSEUDO_UPDATE * Math.max(least, stage.speed())) / stage.largest(step));
    const marcher = createPseudoTransient(space, level.newton, setShift, growth);
    try {
      const result = await marcher.solve(level.x, PSEUDO_TIME.first * transit, stage.options(steps, judge));
      run.linearIterations += result.linearIterations;
      return stage.result(result);
    } finally {
      equations.shift = 0;
    }
  });
}

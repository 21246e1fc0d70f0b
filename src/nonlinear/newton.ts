// Inexact Newton with backtracking (Eisenstat and Walker 1994), as in section 3 of Xu, Chen and Cai (2023).
import { isAborted } from "../krylov/common.ts";
import type { KrylovResult, KrylovSolver } from "../krylov/types.ts";
import { breathe } from "../platform.ts";
import { Profile } from "../profile.ts";
import type { Vector } from "../sparse/arena.ts";
import type { VectorSpace } from "../sparse/vector.ts";
import { forcingTerm } from "./forcing.ts";
import { backtrack } from "./line-search.ts";
import type {
  NewtonOptions,
  NewtonRecord,
  NewtonSolver,
  NonlinearStopReason,
  NonlinearSystem,
} from "./types.ts";

/** A linear solve that missed its tolerance still gives a useful direction if it left less than this part. */
const USABLE_LINEAR_RATIO = 0.9;

/** A lagged preconditioner that ran out of iterations, but left less than this part, is rebuilt only after its step. */
const STALE_RATIO = 0.1;

/** A step that leaves more than this part of the residual is checked for having moved x at all. */
const SLOW_RATIO = 0.9;

/** A start whose residual is this part of the target may be right to rounding, and no step could improve it. */
const EXACT = 1e-6;

/** The ‖F‖ at which a solve has converged. */
export function residualTarget(options: NewtonOptions, initialNorm: number): number {
  const { tolerance, referenceNorm = initialNorm, absoluteTolerance = 0 } = options;
  const target = Math.max(tolerance * referenceNorm, absoluteTolerance);
  return Math.min(target, options.safeguardTolerance ?? target);
}

export function createNewton(
  space: VectorSpace,
  system: NonlinearSystem,
  krylov: KrylovSolver,
): NewtonSolver {
  const residual = space.create();
  const step = space.create();
  const trial = space.create();
  const trialResidual = space.create();
  const lag = { age: 0, lastLinearIterations: 0, freshLinearIterations: 0 };

  /** Solves J step = −F. If a lagged preconditioner gets nowhere, it is rebuilt for a second attempt. */
  async function findStep(
    x: Vector,
    norm: number,
    tolerance: number,
    iteration: number,
    options: NewtonOptions,
    profile: Profile,
  ): Promise<KrylovResult & { rebuilt: boolean }> {
    const { signal, maxLinearIterations = 200, maxStaleIterations = maxLinearIterations } = options;
    const jacobian = await profile.timeAsync("jacobian", () => system.jacobian(x, residual));
    const attempt = async (rebuild: boolean, useInitialGuess = false) => {
      if (rebuild) lag.age = 0;
      const preconditioner = await profile.timeAsync("preconditioner", () =>
        system.preconditioner?.(x, rebuild, signal),
      );
      return profile.timeAsync("linearSolve", () =>
        krylov.solve(jacobian, preconditioner, residual, step, {
          tolerance,
          absoluteTolerance: options.linearAbsoluteTolerance,
          maxIterations: rebuild ? maxLinearIterations : maxStaleIterations,
          useInitialGuess,
          signal,
        }),
      );
    };
    let rebuilt =
      lag.age === 0 || !system.preconditioner || (options.rebuild?.({ iteration, ...lag }) ?? true);
    let linear = await attempt(rebuilt);
    let stale = 0;
    const missed = !rebuilt && linear.reason !== "tolerance" && linear.reason !== "aborted";
    const servesOnce =
      missed && linear.reason === "maxIterations" && linear.residualNorm < STALE_RATIO * norm;
    if (missed && !servesOnce) {
      stale = linear.iterations;
      rebuilt = true;
      linear = await attempt(true, linear.residualNorm < USABLE_LINEAR_RATIO * norm);
    }
    lag.age = servesOnce ? 0 : lag.age + 1;
    lag.lastLinearIterations = linear.iterations;
    if (rebuilt) lag.freshLinearIterations = linear.iterations;
    space.scale(-1, step, step);
    return { ...linear, iterations: linear.iterations + stale, rebuilt };
  }

  /** Moves x along the step, if some length of it will do. */
  function takeStep(x: Vector, norm: number, linearRatio: number, options: NewtonOptions, profile: Profile) {
    let trialNorm = norm;
    const ratioAt = (length: number) => {
      if (system.advance) system.advance(x, step, length, trial);
      else space.combine(1, x, length, step, trial);
      profile.time("residual", () => system.residual(trial, trialResidual));
      trialNorm = space.norm(trialResidual);
      return trialNorm / norm;
    };
    // F · J s = ‖F + J s‖² − ‖F‖² for a step of least residual, which spares a product with J.
    const slope = options.lineSearch === "none" ? undefined : linearRatio ** 2 - 1;
    const stepLength = backtrack(ratioAt, slope, options.minStepLength ?? 1e-6);
    if (stepLength > 0) {
      space.copy(trial, x);
      space.copy(trialResidual, residual);
    }
    return { stepLength, residualNorm: trialNorm };
  }

  async function solve(x: Vector, options: NewtonOptions) {
    const { profile = new Profile(), forcing = {}, signal } = options;
    const history: NewtonRecord[] = [];
    profile.time("residual", () => system.residual(x, residual));
    const initialResidualNorm = space.norm(residual);
    const target = residualTarget(options, initialResidualNorm);
    let norm = initialResidualNorm;
    let linearIterations = 0;
    let previous: { norm: number; forcingTerm: number } | undefined;

    async function iterate(): Promise<NonlinearStopReason | undefined> {
      if (!Number.isFinite(norm)) return "notFinite";
      const isDue = history.length < (options.minIterations ?? 0) && norm > EXACT * target;
      if (norm <= target && !isDue) return "tolerance";
      if (history.length >= options.maxIterations) return "maxIterations";
      await breathe();
      if (isAborted(space, signal)) return "aborted";

      const eta = forcingTerm(forcing, norm, target, previous);
      const linear = await findStep(x, norm, eta, history.length, options, profile);
      linearIterations += linear.iterations;
      if (linear.reason === "aborted") return "aborted";
      const linearRatio = linear.residualNorm / norm;
      const usable = linear.reason !== "notFinite" && linearRatio < USABLE_LINEAR_RATIO;
      if (linear.reason !== "tolerance" && !usable) return "linearSolveFailed";

      const { stepLength, residualNorm } = takeStep(x, norm, linearRatio, options, profile);
      if (stepLength === 0) return "lineSearchFailed";
      previous = { norm, forcingTerm: eta };
      norm = residualNorm;
      const record: NewtonRecord = {
        iteration: history.length + 1,
        residualNorm,
        stepLength,
        stepNorm: space.norm(step),
        forcingTerm: eta,
        linearIterations: linear.iterations,
        linearReason: linear.reason,
        rebuilt: linear.rebuilt,
      };
      history.push(record);
      const verdict = options.monitor?.(record, step, norm / previous.norm);
      if (norm <= target) return "tolerance";
      if (verdict === "converged") return verdict;
      if (verdict === "stop") return "stopped";
      const slow = norm > SLOW_RATIO * previous.norm;
      return slow && stepLength * record.stepNorm <= Number.EPSILON * space.norm(x)
        ? "stagnation"
        : undefined;
    }

    let reason: NonlinearStopReason | undefined;
    while (!reason) reason = await iterate();
    return {
      converged: reason === "tolerance" || reason === "converged",
      reason,
      iterations: history.length,
      linearIterations,
      initialResidualNorm,
      residualNorm: norm,
      history,
    };
  }

  return { solve, residual };
}

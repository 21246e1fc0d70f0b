// When F(x) = 0 is solved, if its rows are badly scaled: the tolerances must hold both for F and for W F, where W
// equilibrates the Jacobian at the root. Either norm alone is blind to some rows.

import { rowRoundingErrors } from "../nonlinear/rounding.ts";
import {
  isBadlyScaled,
  MAX_WEIGHT,
  maxNorm,
  powerOfTwo,
  referenceSize,
  rowWeights,
  weightedNorm,
} from "./equilibration.ts";
import { type NewtonRun, STALLS } from "./newton-run.ts";
import type { NonlinearResult, VectorFunction } from "./types.ts";

type Reason = NonlinearResult["reason"];

/**
 * Far from a root, the rows of a well-written problem differ by its nonlinearity alone, and ‖F‖ is the better merit
 * function. Up to this spread, W only judges and finishes the solve. At 256, the far starts of Moré, Garbow and
 * Hillstrom (1981) begin to suffer; at 1e5, inexact steps in ‖F‖ crawl on a Laplacian.
 */
const NATURAL_SPREAD = 1e4;

/** The unweighted problem, at the x that the run holds. */
export interface Unweighted {
  residual: VectorFunction;
  /** F(x), in a vector that the next call overwrites. */
  evaluate(): Float64Array;
  /** The sizes of the Jacobian's rows, at the x that was last evaluated. */
  measure(): Promise<Float64Array>;
}

const isMet = (reason: Reason) => reason === "tolerance" || reason === "roundingLimit";

/** A row whose derivatives vanish at x is not small for that: its size is at least |F_i| / ‖x‖. */
async function equilibrate({ x, options }: NewtonRun, problem: Unweighted, f: Float64Array) {
  const sizes = await problem.measure();
  const reference = referenceSize(sizes);
  const length = Math.max(maxNorm(x), options.typicalSize ?? 1);
  for (let i = 0; i < f.length; i++)
    sizes[i] = Math.max(sizes[i], Math.min(reference, Math.abs(f[i]) / length));
  return sizes;
}

const weightsOf = (sizes: Float64Array) => rowWeights(sizes, referenceSize(sizes));

/**
 * Goes on from a root in one norm until both hold. With v_i = max(w_i, target / (plainTarget + e_i)), where e_i is
 * the rounding error of F_i, ‖V F‖ ≤ target implies both. W follows the Jacobian, so each descent is judged anew.
 */
async function finish(run: NewtonRun, problem: Unweighted): Promise<Reason> {
  const plainTarget = run.target();
  for (let atLimit = false; ; ) {
    const f = problem.evaluate();
    const sizes = await equilibrate(run, problem, f);
    const weights = weightsOf(sizes);
    const target = run.target(weights);
    const meets = (r: Float64Array) => weightedNorm(r) <= plainTarget && weightedNorm(r, weights) <= target;
    if (meets(f)) return "tolerance";
    const trusted = run.trustsRounding(f, weights);
    const errors = trusted ? rowRoundingErrors(problem.residual, run.x, f) : new Float64Array(f.length);
    const isSolved = (r: Float64Array) =>
      meets(r.map((value, i) => Math.max(0, Math.abs(value) - errors[i])));
    if (atLimit || isSolved(f)) return "roundingLimit";
    // Twice the nearest power of two is never below the weight that is needed.
    const raised = weights.map((w, i) => {
      const needed = target > 0 ? target / (plainTarget + errors[i]) : 0;
      return needed > w ? 2 * powerOfTwo(Math.min(needed, MAX_WEIGHT * w)) : w;
    });
    const before = run.stepsLeft;
    const reason = await run.descend(f, { weights: raised, sizes }, target, isSolved);
    if (!isMet(reason)) return reason;
    if (run.stepsLeft === before && reason === "tolerance") return "stagnation";
    atLimit = run.stepsLeft === before;
  }
}

/** Moves the run's x to a root. F must have been evaluated at x. */
export async function findRoot(run: NewtonRun, problem: Unweighted): Promise<Reason> {
  if (maxNorm(run.first) === 0) return "tolerance";
  const sizes = await equilibrate(run, problem, run.first);
  if (!isBadlyScaled(sizes)) return run.descend(run.first, undefined, run.target());
  if (isBadlyScaled(sizes, NATURAL_SPREAD)) {
    const [x0, weights] = [run.x.slice(), weightsOf(sizes)];
    let reason = await run.descend(run.first, { weights, sizes }, run.target(weights));
    if (isMet(reason)) reason = await finish(run, problem);
    // The spread may have come from a poor guess, and then ‖F‖ can still lead to a root.
    if (!STALLS.includes(reason) || !run.restart(x0)) return reason;
  }
  const reason = await run.descend(run.first, undefined, run.target());
  return isMet(reason) ? finish(run, problem) : reason;
}

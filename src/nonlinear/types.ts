// All that Newton's method knows of a problem.
import type { Operator } from "../krylov/types.ts";
import type { Profile } from "../profile.ts";
import type { Vector } from "../sparse/arena.ts";
import type { AdaptiveForcing, NewtonRecord, NonlinearStopReason } from "./records.ts";

export type { AdaptiveForcing, NewtonRecord, NonlinearStopReason };

export interface NonlinearSystem {
  residual(x: Vector, out: Vector): void;
  /** The Jacobian at x, where the residual is r. Neither changes while the operator is in use. */
  jacobian(x: Vector, r: Vector): Operator | Promise<Operator>;
  /**
   * The preconditioner for the Jacobian just formed. With `rebuild` false, its costly part is kept from an
   * earlier call, if there was one.
   */
  preconditioner?(
    x: Vector,
    rebuild: boolean,
    signal?: AbortSignal,
  ): Operator | undefined | Promise<Operator | undefined>;
  /** out = x + length · step + O(length²), for problems that do better along a curve than a line. */
  advance?(x: Vector, step: Vector, length: number, out: Vector): void;
}

/** What a policy for lagging the preconditioner can go by. Ages and counts carry over between solves. */
export interface RebuildInfo {
  /** Steps taken so far in this solve. */
  iteration: number;
  /** Newton steps that the present preconditioner has served. */
  age: number;
  /** Krylov iterations of the last step, and of the first step that this preconditioner served. */
  lastLinearIterations: number;
  freshLinearIterations: number;
}

export interface NewtonOptions {
  /**
   * Stop when ‖F‖ ≤ min(safeguardTolerance, max(tolerance · referenceNorm, absoluteTolerance)), the rule of
   * Xu, Chen and Cai (2023). The defaults are no safeguard, ‖F(x₀)‖ and 0.
   */
  tolerance: number;
  absoluteTolerance?: number;
  safeguardTolerance?: number;
  referenceNorm?: number;
  maxIterations: number;
  /** Steps that are taken even from a start that meets the tolerance, unless it is exact. Default 0. */
  minIterations?: number;
  /** A fixed relative tolerance for the linear solves, or (the default) an adaptive one. */
  forcing?: number | AdaptiveForcing;
  linearAbsoluteTolerance?: number;
  /** For each linear solve. Default 200. */
  maxLinearIterations?: number;
  /** Iterations after which a lagged preconditioner is rebuilt, and the solve goes on. Default `maxLinearIterations`. */
  maxStaleIterations?: number;
  /** "none" shortens a step only where the residual is not finite. Default "cubic". */
  lineSearch?: "cubic" | "none";
  /** The line search fails rather than try a shorter step. Default 1e-6. */
  minStepLength?: number;
  /** Whether to rebuild the preconditioner for the coming step. Default: always. The first is always built. */
  rebuild?: (info: RebuildInfo) => boolean;
  /**
   * Called once x has moved by `record.stepLength` times `step`, a vector that the next step overwrites. The step
   * has multiplied ‖F‖ by `ratio`.
   */
  monitor?: (record: NewtonRecord, step: Vector, ratio: number) => "converged" | "stop" | undefined;
  signal?: AbortSignal;
  /** Gets the phases "residual", "jacobian", "preconditioner" (set-up) and "linearSolve". */
  profile?: Profile;
}

export interface NewtonResult {
  converged: boolean;
  reason: NonlinearStopReason;
  /** Accepted steps. */
  iterations: number;
  /** All Krylov iterations, those of retries and of a failed last step too. */
  linearIterations: number;
  initialResidualNorm: number;
  residualNorm: number;
  history: NewtonRecord[];
}

export interface NewtonSolver {
  /** Improves x in place, and leaves the last accepted iterate there. Failure is reported, not thrown. */
  solve(x: Vector, options: NewtonOptions): Promise<NewtonResult>;
  /** F(x) for the x that `solve` holds or has left. */
  readonly residual: Vector;
}

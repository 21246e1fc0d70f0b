// Runs Newton's method on V F(x) = 0, for one diagonal V after another, and keeps the account in terms of F.
import { createMatrixFreeJacobian } from "../jacobian/finite-difference.ts";
import { createNewton, residualTarget } from "../nonlinear/newton.ts";
import { createPseudoTransient } from "../nonlinear/pseudo-transient.ts";
import { hasStalled, isRoundingError } from "../nonlinear/rounding.ts";
import type {
  NewtonOptions,
  NewtonRecord,
  NewtonResult,
  NewtonSolver,
  RebuildInfo,
} from "../nonlinear/types.ts";
import { solveWithWatchdog } from "../nonlinear/watchdog.ts";
import { isWorn } from "../precond/ladder.ts";
import type { Profile } from "../profile.ts";
import { type Vector, withArena } from "../sparse/arena.ts";
import { VectorSpace } from "../sparse/vector.ts";
import { weightedNorm } from "./equilibration.ts";
import type { ProblemSystem } from "./nonlinear-system.ts";
import { activeRate } from "./time-scale.ts";
import type { NonlinearOptions, NonlinearResult, VectorFunction } from "./types.ts";

type Reason = NonlinearResult["reason"];

/** Of a new LU, in Krylov iterations. */
const UPDATE_COST = 4;

/** Up to this size an LU costs next to nothing, and exact steps are the surest. */
const SMALL_SIZE = 1000;

/** Near a singular Jacobian the Newton step is huge, and only a tiny part of it is of use. */
const MIN_STEP_LENGTH = 1e-12;

/** Beside a root the linear model is good, so a loose first solve would only cost another step. */
const FINISHING_FORCING = { initial: 1e-4 };

/** Where x has grown this much and F has not fallen as much, x has run off, and rounding proves nothing. */
const RUNAWAY = 1e3;

/** ‖F‖ / ‖J F‖: the time in which dx/dt = −F(x) would change F by its own size. */
function naturalTimeStep(residual: VectorFunction, x: Vector, typicalSize?: number): number {
  return withArena((arena) => {
    const space = new VectorSpace(arena, x.length);
    const [r, change] = [space.create(), space.create()];
    residual(x, r);
    createMatrixFreeJacobian(space, residual, typicalSize)(x, r).apply(r, change);
    const time = space.norm(r) / space.norm(change);
    return time > 0 && Number.isFinite(time) ? time : 1;
  });
}

function newtonOptions(options: NonlinearOptions, system: ProblemSystem, x: Vector): NewtonOptions {
  const { tolerance, absoluteTolerance, lag, monitor, linear = {} } = options;
  const ownTolerance = tolerance !== undefined || absoluteTolerance !== undefined;
  // Far from the root an old LU gives poor directions, even where it meets the forcing term.
  let damped = false;
  const wornOut = (info: RebuildInfo) =>
    !system.isDirect() ||
    x.length <= SMALL_SIZE ||
    isWorn(
      { change: Number(damped), excess: info.lastLinearIterations - info.freshLinearIterations },
      UPDATE_COST,
    );
  return {
    tolerance: tolerance ?? 1e-8,
    absoluteTolerance,
    safeguardTolerance: options.safeguardTolerance ?? (ownTolerance ? undefined : 1e-6),
    maxIterations: options.maxIterations ?? (options.pseudoTransient ? 500 : 100),
    forcing: options.forcing,
    linearAbsoluteTolerance: linear.absoluteTolerance,
    maxLinearIterations: linear.maxIterations ?? 2000,
    lineSearch: options.lineSearch,
    minStepLength: MIN_STEP_LENGTH,
    rebuild: lag === undefined ? wornOut : ({ age }) => age >= lag,
    signal: options.signal,
    monitor(record) {
      damped = record.stepLength < 1;
      const verdict = monitor?.({ ...record }, x.slice());
      return verdict === "converged" || verdict === "stop" ? verdict : undefined;
    },
  };
}

export const STALLS: readonly NonlinearResult["reason"][] = [
  "lineSearchFailed",
  "stagnation",
  "linearSolveFailed",
  "maxIterations",
];

export class NewtonRun {
  readonly history: NewtonRecord[] = [];
  linearIterations = 0;
  private readonly newton: NewtonSolver;
  private readonly common: NewtonOptions;
  private readonly firstSize: number;
  /** 1 / Δt of the last step in pseudo-time, from which a further descent goes on. */
  private shift?: number;

  /** `first` is F at the x that is passed in, which the descents then move. */
  constructor(
    private readonly space: VectorSpace,
    private readonly system: ProblemSystem,
    readonly x: Vector,
    readonly first: Float64Array,
    readonly options: NonlinearOptions,
    profile: Profile,
  ) {
    this.newton = createNewton(space, system, system.krylov);
    this.common = { ...newtonOptions(options, system, x), profile };
    this.firstSize = space.norm(x);
  }

  get stepsLeft(): number {
    return this.common.maxIterations - this.history.length;
  }

  /** The user's tolerances, as a bound on ‖V F‖. */
  target(weights?: Float64Array): number {
    return residualTarget(this.common, weightedNorm(this.first, weights));
  }

  /** Whether rounding error may excuse V F, where F is f. It never excuses F from the user's absolute tolerance. */
  trustsRounding(f: Float64Array, weights?: Float64Array): boolean {
    if (this.options.absoluteTolerance !== undefined && !(weightedNorm(f) <= this.target())) return false;
    const hasFallen = RUNAWAY * weightedNorm(f, weights) < weightedNorm(this.first, weights);
    return hasFallen || this.space.norm(this.x) <= RUNAWAY * this.firstSize;
  }

  /** Goes back to the guess, unless the user's limit on steps is spent. The default limit starts again. */
  restart(x0: Float64Array): boolean {
    if (this.options.maxIterations === undefined) this.common.maxIterations += this.history.length;
    if (this.stepsLeft === 0) return false;
    this.x.set(x0);
    this.shift = undefined;
    return true;
  }

  /**
   * Lowers ‖V F‖ to the target or to its rounding error, from an x where F is `start`. Without `rows`, V is I.
   * A descent that finishes an earlier one has its own test, `isSolved(F)`.
   */
  async descend(
    start: Float64Array,
    rows: ProblemSystem["rows"],
    target: number,
    isSolved?: (f: Float64Array) => boolean,
  ): Promise<Reason> {
    const { system, newton, x, common, history } = this;
    system.rows = rows;
    const isRounding = (f: Float64Array) =>
      this.trustsRounding(f, rows?.weights) && isRoundingError(system.residual, x);
    const unweighted = () =>
      rows ? newton.residual.map((value, i) => value / rows.weights[i]) : newton.residual;
    let [lastNorm, atLimit] = [weightedNorm(start, rows?.weights), false];
    if (lastNorm <= target && Number.isFinite(lastNorm * lastNorm)) return "tolerance";
    if (isRounding(start)) return "roundingLimit";
    const { reason, linearIterations } = await this.iterate({
      ...common,
      tolerance: 0,
      absoluteTolerance: target,
      safeguardTolerance: undefined,
      maxIterations: this.stepsLeft,
      forcing: common.forcing ?? (isSolved && FINISHING_FORCING),
      monitor: (record, step, ratio) => {
        const f = unweighted();
        const residualNorm = rows ? weightedNorm(f) : record.residualNorm;
        history.push({ ...record, iteration: history.length + 1, residualNorm });
        const limited = isSolved?.(f) || (hasStalled(record.residualNorm / lastNorm) && isRounding(f));
        lastNorm = record.residualNorm;
        const verdict = common.monitor?.(history[history.length - 1], step, ratio);
        atLimit = limited && !verdict;
        return atLimit ? "converged" : verdict;
      },
    });
    this.linearIterations += linearIterations;
    if (!STALLS.includes(reason)) return atLimit && reason === "converged" ? "roundingLimit" : reason;
    // A stall where F is no more than its own rounding error is a root, as far as double precision can tell.
    system.residual(x, newton.residual);
    return isRounding(unweighted()) ? "roundingLimit" : reason;
  }

  private iterate(settings: NewtonOptions): Promise<NewtonResult> {
    const { space, system, newton, x } = this;
    const { pseudoTransient, lineSearch, typicalSize } = this.options;
    if (!pseudoTransient)
      return lineSearch ? newton.solve(x, settings) : solveWithWatchdog(space, newton, x, settings);
    const given = pseudoTransient === true ? undefined : pseudoTransient.initialStep;
    const initialStep = this.shift
      ? 1 / this.shift
      : (given ?? naturalTimeStep(system.residual, x, typicalSize));
    // V changes the norm and not the dynamics, whose conserved sums would change with it. A row's size is then its
    // rate, and once the fast rows have settled, Δt leaps to the time scale of those that have not.
    let [leap, steps] = [1, this.history.length];
    const stepper = createPseudoTransient(space, newton, (shift) => {
      if (system.rows && this.history.length > steps) {
        leap = Math.max(leap, shift / activeRate(system.rows.sizes, newton.residual));
      }
      steps = this.history.length;
      system.shift = shift / leap;
      this.shift = system.shift || this.shift;
    });
    return stepper.solve(x, initialStep, settings);
  }
}

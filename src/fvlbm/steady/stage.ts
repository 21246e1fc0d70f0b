// Newton's method at one viscosity on one grid: how each step is judged, and what is done where it stalls.
import { type Anderson, andersonBytes } from "../../nonlinear/anderson.ts";
import type {
  NewtonOptions,
  NewtonRecord,
  NewtonResult,
  NonlinearStopReason,
} from "../../nonlinear/types.ts";
import { Arena, type Vector, withArena } from "../../sparse/arena.ts";
import type { Level } from "../grid-solver.ts";
import { fitsOnAll } from "../memory.ts";
import type { Run } from "./run.ts";

export interface StageResult {
  readonly converged: boolean;
  readonly reason: NonlinearStopReason;
  readonly steps: number;
  /** Relative to that of the fluid at rest. */
  readonly residual: number;
  /** The first change of velocity, relative to the flow's speed: how far off the start was. */
  readonly firstUpdate: number;
  /** The estimated error of velocity, relative to the flow's speed. Infinite if no step was taken. */
  readonly error: number;
  /** The residual is rounding error. */
  readonly rounded: boolean;
  /** It failed, and another start or a higher viscosity would not help. */
  readonly hopeless: boolean;
}

/** How closely a stage of continuation is solved, and how soon it is given up for a nearer one. */
export interface Care {
  /** Steps in viscosity are sized to change the velocity by about this part of the flow's speed. */
  readonly aimedUpdate: number;
  /** After a full step that changes the velocity by less than this part, it has settled. */
  readonly settledUpdate: number;
  /** The loosest linear solve. */
  readonly forcing: number;
  readonly maxUnsettledSteps: number;
  readonly minStepLength: number;
}

export const QUICK: Care = {
  aimedUpdate: 0.3,
  settledUpdate: 0.15,
  forcing: 0.15,
  maxUnsettledSteps: 8,
  minStepLength: 0.15,
};
export const CAREFUL: Care = {
  aimedUpdate: 0.15,
  settledUpdate: 0.03,
  forcing: 0.05,
  maxUnsettledSteps: 10,
  minStepLength: 0.05,
};

/** The closest linear solve that single-precision factors make worth while. */
const MIN_FORCING = 1e-5;

/** The preconditioner is rebuilt once the velocity has changed by this part of itself, in the r.m.s. */
const STALE_CHANGE = 0.2;

/** A step that leaves more than these parts of the residual is slow, or has stalled. */
export const SLOW_RATIO = 0.1;
const STALLED_RATIO = 0.5;

/** Relative to that of the fluid at rest, a residual above this is never rounding error. */
const SMALL_RESIDUAL = 1e-6;

/** Below this Reynolds number the equations are all but linear, so a failed linear solve owes nothing to the start. */
const CREEPING_REYNOLDS = 10;

/** A fluid that moves at less than this Reynolds number is at rest, whatever its updates are relative to it. */
const RESTING_REYNOLDS = 1e-9;

export type Verdict = "converged" | "stop" | undefined;

export class Stage {
  steps = 0;
  /** Whether the last step was a full and small one. */
  settled = false;
  /** The error of velocity that remains, relative to the flow's speed: ρ/(1 − ρ) times the last update. */
  error = Number.POSITIVE_INFINITY;
  /** Whether the residual has been found to be rounding error. */
  rounded = false;
  /** Whether the last step was slow because GMRES missed its tolerance, even with new factors. */
  private linearMissed = false;
  private anderson: { arena: Arena; solver: Anderson } | undefined;
  private readonly restNorm: number;
  private firstUpdate = 0;
  private change = 0;
  private ratio = 0;

  constructor(
    private readonly level: Level,
    private readonly run: Run,
    private readonly care: Care,
  ) {
    const { equations, space } = level;
    equations.scaleRows(this.speed());
    this.restNorm = withArena((arena) => {
      const [rest, residual] = [arena.f64(space.size), arena.f64(space.size)];
      run.profile.time("residual", () => equations.residual(rest, residual));
      return space.norm(residual);
    });
  }

  largest(...vectors: Vector[]): number {
    const { equations, space } = this.level;
    const most = Float64Array.of(Math.max(...vectors.map((blocks) => equations.largestSpeed(blocks))));
    space.reduction.max(most);
    return most[0];
  }

  speed(): number {
    const { equations, x, length } = this.level;
    return Math.max(this.largest(x, equations.imposed), (RESTING_REYNOLDS * equations.viscosity) / length);
  }

  private relativeSize(step: Vector): number {
    const { equations, space, x } = this.level;
    const squares = Float64Array.of(equations.sumOfSquaredSpeeds(step), equations.sumOfSquaredSpeeds(x));
    space.reduction.sum(squares);
    return Math.sqrt(squares[0] / squares[1]);
  }

  /** `ratio` is the part of the residual that the step left. */
  private record(record: NewtonRecord, step: Vector, ratio: number): void {
    const { level, run } = this;
    const { residualNorm, stepLength, linearIterations, rebuilt } = record;
    const update = (stepLength * this.largest(step)) / this.speed();
    // One step does not show how the error follows the residual.
    const remainder = Math.max(ratio / (1 - ratio), this.steps === 0 ? 1 : 0);
    if (this.steps++ === 0) this.firstUpdate = update / stepLength;
    this.settled = stepLength === 1 && update < this.care.settledUpdate;
    this.error = update * remainder;
    this.ratio = ratio;
    this.linearMissed = rebuilt && record.linearReason !== "tolerance" && ratio > SLOW_RATIO;
    this.change = (rebuilt ? 0 : this.change) + stepLength * this.relativeSize(step);
    if (this.change > STALE_CHANGE) level.refresh();
    run.stepsLeft--;
    const { grid, viscosity: kinematicViscosity } = level.equations;
    const residual = residualNorm / this.restNorm;
    run.onStep(
      { cells: grid.cells, kinematicViscosity, residual, update, stepLength, linearIterations },
      level,
    );
  }

  /** `judge` is asked after each step. */
  options(steps: number, judge?: () => Verdict): NewtonOptions {
    const { level, run, care } = this;
    return {
      ...level.options,
      tolerance: run.tolerance,
      referenceNorm: this.restNorm,
      maxIterations: Math.min(steps, run.stepsLeft),
      forcing: { initial: care.forcing, max: care.forcing, min: MIN_FORCING },
      minStepLength: care.minStepLength,
      signal: run.signal,
      profile: run.profile,
      monitor: (record, step, ratio) => {
        this.record(record, step, ratio);
        return judge?.();
      },
    };
  }

  private async isRounded(norm: number): Promise<boolean> {
    if (!(norm < SMALL_RESIDUAL * this.restNorm)) return false;
    const { isRoundingError } = await import("../../nonlinear/rounding.ts");
    const { equations, x } = this.level;
    const speed = this.speed();
    return withArena((arena) => {
      const [own, residual] = [arena.f64(x.length), arena.f64(x.length)];
      // On the whole grid, so that every rank judges alike.
      return isRoundingError((state, out) => {
        own.set(equations.part.share(state));
        equations.residual(own, residual);
        out.set(equations.part.gather(residual).map((value) => value / speed));
      }, equations.part.gather(x));
    });
  }

  /**
   * Newton's method, which pauses where a step achieves little. It then ends if only rounding error is left. If
   * GMRES is the cause, it goes on with a stronger preconditioner, where `persist` allows one.
   */
  async solve(options: NewtonOptions, persist: boolean): Promise<NewtonResult> {
    const { level, run } = this;
    const lastStep = this.steps + options.maxIterations;
    let paused = false;
    const monitor: NewtonOptions["monitor"] = (record, step, ratio) => {
      const verdict = options.monitor?.(record, step, ratio);
      const nearFloor = ratio > STALLED_RATIO && record.residualNorm < SMALL_RESIDUAL * this.restNorm;
      paused = !verdict && (this.linearMissed || nearFloor);
      return paused ? "stop" : verdict;
    };
    for (;;) {
      [paused, this.linearMissed] = [false, false];
      const maxIterations = Math.min(lastStep - this.steps, run.stepsLeft);
      const result = await level.newton.solve(level.x, { ...options, maxIterations, monitor });
      run.linearIterations += result.linearIterations;
      if (result.converged || result.reason === "aborted") return result;
      this.rounded = await this.isRounded(result.residualNorm);
      if (this.rounded) return { ...result, reason: "stagnation" };
      const failed = result.reason === "linearSolveFailed";
      if (!failed && !paused) return result;
      if (!failed && !this.linearMissed) continue;
      if (persist && level.preconditioner.strengthen()) level.refresh();
      else if (failed || this.ratio > STALLED_RATIO) return { ...result, reason: "linearSolveFailed" };
    }
  }

  /** The same by Anderson acceleration, until that first fails. Newton's method then takes over, and its memory. */
  async accelerate(options: NewtonOptions): Promise<NewtonResult> {
    const { level, run } = this;
    const lastStep = this.steps + options.maxIterations;
    if (this.anderson) {
      const result = await this.anderson.solver.solve(level.x, options);
      run.linearIterations += result.linearIterations;
      if (result.reason !== "stagnation") return result;
      this.release();
    }
    return this.solve({ ...options, maxIterations: lastStep - this.steps }, true);
  }

  /** Where there is room for it. `release` gives that back. */
  useAnderson(): void {
    const { part, size } = this.level.equations;
    if (!fitsOnAll(part, andersonBytes(size))) return;
    const arena = new Arena();
    this.anderson = { arena, solver: this.level.createAnderson(arena) };
  }

  release(): void {
    this.anderson?.arena.free();
    this.anderson = undefined;
  }

  isCreeping(): boolean {
    return this.speed() * this.level.length < CREEPING_REYNOLDS * this.level.equations.viscosity;
  }

  result({ converged, reason, residualNorm }: NewtonResult): StageResult {
    const residual = residualNorm === 0 ? 0 : residualNorm / this.restNorm;
    const outOfSteps = reason === "maxIterations" && this.run.stepsLeft > 0;
    const hopeless = !converged && (this.rounded || (reason === "linearSolveFailed" && this.isCreeping()));
    const { steps, firstUpdate, error, rounded } = this;
    return {
      converged,
      reason: outOfSteps ? "stopped" : reason,
      residual,
      steps,
      firstUpdate,
      error,
      rounded,
      hopeless,
    };
  }
}

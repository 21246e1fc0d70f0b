// What the loops over time steps know of a scheme, and what all schemes share. Times are in the user's units.
import { InputError } from "../../errors.ts";
import type { Vector } from "../../sparse/arena.ts";
import type { VectorSpace } from "../../sparse/vector.ts";
import type { Context } from "../grid-solver.ts";
import type { Equations } from "../model.ts";
import type { Sizes } from "../variables.ts";

export interface StepResult {
  /** Why the step failed, if it did: "unbounded", or one of Newton's reasons. */
  readonly failure?: string;
  /** The step's own error, relative to the solution's scales, where the scheme can estimate it. */
  readonly error?: number;
  /** The largest change, likewise. This and all below are 0 in an explicit scheme. */
  readonly update: number;
  /** Of a first step: the change that came at once, because the state did not fit its boundaries. */
  readonly impulse?: number;
  /** What is left of the step's equations. */
  readonly residual: number;
  readonly newtonIterations: number;
  readonly linearIterations: number;
}

/** All that a stepper needs to go on, as plain data for a checkpoint. */
export interface Snapshot {
  readonly numbers: Readonly<Record<string, number>>;
  /** Each has the same count of numbers for every cell (or node), in the mesh's own order. */
  readonly arrays: readonly Float64Array[];
}

/** What a stepper hands to one on another grid, which then goes on with no new start. Its arrays are of the whole grid. */
export interface Past {
  /** By state, the present one first. */
  readonly ages: readonly number[];
  readonly means: readonly Float64Array[];
  readonly faceStates: readonly Float64Array[];
  readonly least: Sizes;
  readonly gain: number;
  readonly opened: boolean;
  readonly multipliers: readonly number[];
  readonly factorisations: number;
}

export const unfitSnapshot = () =>
  new InputError("The checkpoint does not hold the state of this time scheme.");

export interface StepperTask extends Context {
  readonly scheme: string;
  /** On the error of one step. An implicit scheme solves its equations well within this. */
  readonly tolerance: number;
  /** On a step's residual, if the user gives one. */
  readonly solverTolerance?: number;
  /** Whether the steps are chosen as the run goes, and not by the user. */
  readonly controlled: boolean;
  /** The step that the user fixes, or else the longest that may be chosen. */
  readonly longest?: number;
  /** When the run starts or resumes, and when it ends. A march to a steady state has no end, and its time stays 0. */
  readonly time: number;
  readonly end: number;
  /** The cells' means at `time`. None is rest. */
  readonly means?: Float64Array;
  /** Whether that state is a steady one. */
  readonly fromSteady?: boolean;
  /** Takes the place of `means`. It comes from the same scheme on the same mesh. */
  readonly snapshot?: Snapshot;
  /** Likewise, but it has been transferred from another mesh. */
  readonly past?: Past;
}

export abstract class Stepper {
  /** `error` goes as the step to the power of this plus one. */
  abstract readonly order: number;
  /** The present one, even after a failed attempt. */
  abstract readonly state: Vector;
  /** Those of the constraints in the last accepted step. No state shows them. */
  multipliers: readonly number[] = [];
  /** The present time, and the time whose forcing the equations hold. */
  protected time: number;
  private forcedAt: number | undefined;

  constructor(
    protected readonly task: StepperTask,
    readonly equations: Equations,
    readonly space: VectorSpace,
  ) {
    this.time = task.time;
  }

  /** For the solve's report. */
  get settings(): Readonly<Record<string, string | number>> {
    return {};
  }

  get isExplicit(): boolean {
    return this.stableStep !== undefined;
  }

  /** The time in which the present solution, or diffusion, crosses the smallest cell. Chosen steps go by it. */
  cellTime?(): number;
  /** The longest step that is stable from the present state. Only an explicit scheme has one. */
  stableStep?(): number | undefined;
  /** Tries to go from the present state, at `time`, to `time + step`, in no more Newton steps than `budget`. */
  abstract attempt(time: number, step: number, budget: number): Promise<StepResult>;
  /** Makes the last attempt the present state. Without this, the next attempt starts where the last did. */
  abstract accept(): void;
  /** The next step must not lean on earlier ones, as where the forcing is about to jump. */
  abstract restart(): void;
  abstract snapshot(): Snapshot;
  /** Only an implicit scheme can go on on another grid. */
  handOver?(): Past;

  protected force(time: number): void {
    const { setup, profile, end } = this.task;
    if (this.forcedAt === time || (this.forcedAt !== undefined && (setup.steady || end === Infinity))) return;
    this.equations.force(profile.time("boundary values", () => setup.forcingAt(end === Infinity ? 0 : time)));
    this.forcedAt = time;
  }

  /** The present state, for results. The equations get its forcing. */
  present(): Vector {
    this.force(this.time);
    return this.state;
  }

  /** See `Recipe.adapt`. */
  adapt(isSteady: boolean): boolean {
    const changed = this.equations.recipe?.adapt(this.present(), isSteady) ?? false;
    if (changed) this.restart();
    return changed;
  }
}

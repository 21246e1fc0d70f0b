// All that the time loop knows of a discretisation. Times are in the user's units.

import type { Problem } from "../../flow/problem.ts";
import type { Point } from "../../mesh/points.ts";
import type { Model } from "../../models/incompressible/setup.ts";
import type { Profile } from "../../profile.ts";
import type { FlowFields } from "../../results/fields.ts";
import type { Measurements } from "../../results/summary.ts";
import type { Arena } from "../../sparse/arena.ts";

export interface StepResult {
  /** Why the step failed, if it did: "notFinite", or another of Newton's reasons. */
  readonly failure?: string;
  /** The step's own error of velocity, relative to the flow's speed, where the scheme can estimate it. */
  readonly error?: number;
  /** The largest change of velocity, relative to the flow's speed. */
  readonly update: number;
  /** Of a first step: likewise, the change that came at once, because the state did not fit its boundaries. */
  readonly impulse?: number;
  /** What is left of the step's equations. This and the counts are 0 in an explicit scheme. */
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

export interface Stepper {
  /** `error` goes as the step to the power of this plus one. */
  readonly order: number;
  /** Added to the flow's `settings`. */
  readonly settings: Readonly<Record<string, string | number | boolean>>;
  /** The time in which the present flow, or diffusion, crosses the smallest cell. Chosen steps go by it. */
  cellTime?(): number;
  /** The longest step that is stable from the present state. Only an explicit scheme has one. */
  stableStep?(): number;
  /** Tries to go from the present state, at `time`, to `time + step`. It fails rather than take more Newton steps than `budget`. */
  attempt(time: number, step: number, budget: number): Promise<StepResult>;
  /** Makes the last attempt the present state. Without this, the next attempt starts where the last did. */
  accept(): void;
  /** The forcing is about to jump: the next step must not lean on earlier ones. */
  restart?(): void;
  /** Of the present state, even after a failed attempt. The arrays are the caller's to keep. */
  fields(): FlowFields;
  /** The same as `measure(fields(), task.probes)`, for a stepper that has a quicker way. */
  measure?(): Measurements;
  /** Of the present state, even after a failed attempt. */
  snapshot(): Snapshot;
}

export interface StepperTask {
  readonly problem: Problem;
  readonly model: Model;
  /** The name that `time.scheme` gives, or the default. */
  readonly scheme: string;
  /** On the error of one step. An implicit scheme solves its equations well within this. */
  readonly tolerance: number;
  /** Whether the steps are chosen by their `error`, and not by the user. */
  readonly controlled: boolean;
  readonly probes: readonly Point[];
  /** Freed when the run ends. */
  readonly arena: Arena;
  readonly profile: Profile;
  /** When the run starts or resumes. */
  readonly time: number;
  readonly end: number;
  /** The state at `time`, by cell: the means of the pressure over the density and of the velocity. None is rest. */
  readonly initial: Float64Array | undefined;
  /** Whether that state is a steady flow. */
  readonly fromSteady: boolean;
  /** Takes the place of `initial`. It comes from the same scheme on the same mesh. */
  readonly snapshot: Snapshot | undefined;
}

export type StepperFactory = (task: StepperTask) => Stepper | Promise<Stepper>;

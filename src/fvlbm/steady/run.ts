// The settings and the progress of one steady solve.
import type { Profile } from "../../profile.ts";
import type { NewtonStep } from "../../results/summary.ts";
import type { Level, LevelFactory } from "../grid-solver.ts";

/** What all the stages of one solve share. */
export interface Run {
  readonly tolerance: number;
  readonly profile: Profile;
  readonly signal: AbortSignal | undefined;
  /** Makes the coarse levels. */
  readonly createLevel: LevelFactory;
  /** Newton steps that may still be taken. */
  stepsLeft: number;
  linearIterations: number;
  /** Called after each Newton step, whose result is in `level.x`. */
  onStep(report: Omit<NewtonStep, "iteration" | "seconds">, level: Level): void;
}

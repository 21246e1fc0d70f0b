// The times of a run.
import type { TimeScheme } from "./schemes.ts";

export interface TimePlan {
  readonly end: number;
  readonly step: number | undefined;
  readonly scheme: TimeScheme;
  readonly tolerance: number;
  readonly maxStep: number;
  /** Ascending. */
  readonly outputTimes: readonly number[];
}

/** Times that differ by less than this part of the run are the same. */
export const TIME_RESOLUTION = 1e-11;

/** Without the rounding error of sums such as 0.1 + 0.2. */
export const tidyTime = (time: number) => Number(time.toPrecision(13));

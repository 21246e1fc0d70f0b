// What a user states of a time-dependent run, and the checks on it.

import {
  checkPositive,
  checkRecord,
  EntryError,
  isList,
  isRecord,
  show,
  showNames,
  suggest,
} from "../../check.ts";
import {
  TIME_RESOLUTION,
  TIME_SCHEMES,
  type TimePlan,
  type TimeScheme,
  tidyTime,
} from "../../fvlbm/time/plan.ts";
import type { Statement } from "../../input/statement.ts";
import type { Point } from "../../mesh/points.ts";

export interface TimeOptions {
  /** Time starts at 0. */
  end: number;
  /** A fixed step, shortened where needed to land on the end and the output times. By default it is chosen. */
  step?: number;
  /** Default "bdf2", and for a gas "automatic". */
  scheme?: TimeScheme;
  /** On the error of velocity that one step adds, relative to the flow's speed. Default 0.0003. */
  tolerance?: number;
  /** For a chosen step. Default: a fiftieth of `end`. */
  maxStep?: number;
  /** Between the flows that `series` and `onOutput` get. Default: about a fiftieth of `end`. */
  outputInterval?: number;
  /** In place of `outputInterval`, or besides it. */
  outputTimes?: readonly number[];
  /** Start from the steady flow under the forcing at t = 0. */
  fromSteady?: boolean;
}

/** One accepted step. */
export interface TimeStep {
  /** Counted from 1. */
  step: number;
  time: number;
  stepLength: number;
  /** The step's estimated error, as `time.tolerance` measures it. */
  error: number | undefined;
  /** Since the step before, failed attempts included. */
  newtonIterations: number;
  linearIterations: number;
  /** Since the solve began or resumed. */
  seconds: number;
  secondsLeft: number;
}

/** A path, a path with options, or a list of these. */
export type Series<Options = unknown> = SeriesEntry<Options> | readonly SeriesEntry<Options>[];
type SeriesEntry<Options> = string | ({ path: string } & Options);

export interface TimedStatement extends Statement<TimeStep> {
  time: TimeOptions;
  /** Points at which the history records the fields. */
  probes?: readonly Point[];
  series?: Series;
  onOutput?: unknown;
}

const NUMBERS = ["step", "tolerance", "maxStep", "outputInterval"] as const;
const KEYS = ["end", ...NUMBERS, "scheme", "outputTimes", "fromSteady"];

const DEFAULT_TOLERANCE = 3e-4;
const DEFAULT_PARTS = 50;
const MAX_OUTPUTS = 100_000;
const MAX_STEPS = 1e9;

function outputTimesOf({ end, step, outputInterval, outputTimes }: TimeOptions, wanted: boolean): number[] {
  const path = ["time", "outputTimes"];
  if (outputTimes !== undefined && !isList(outputTimes))
    throw new EntryError(path, `expected a list of times, but got ${show(outputTimes)}.`);
  const times = Array.from(outputTimes ?? [], (time, i) => {
    if (typeof time === "number" && time >= 0 && time <= end * (1 + TIME_RESOLUTION)) return time;
    throw new EntryError([...path, i], `must be a time from 0 to the end, ${end}, but got ${show(time)}.`);
  });
  const usual = step ? step * Math.ceil(end / DEFAULT_PARTS / step - 1e-6) : end / DEFAULT_PARTS;
  const interval = outputInterval ?? (wanted && !outputTimes ? usual || step : undefined);
  if (interval) {
    if (end / interval > MAX_OUTPUTS)
      throw new EntryError(["time", "outputInterval"], `gives more than ${MAX_OUTPUTS} outputs.`);
    for (let count = 0; count * interval < end; count++) times.push(tidyTime(count * interval));
    times.push(end);
  }
  const near = 100 * TIME_RESOLUTION * end;
  const sorted = times
    .map((time) => (end - time < near ? end : time < near ? 0 : time))
    .sort((a, b) => a - b);
  return sorted.filter((time, i) => i === 0 || time - sorted[i - 1] >= near);
}

export function seriesEntries<Options>(series: Series<Options> = []) {
  return [series]
    .flat()
    .map((entry) => (isRecord(entry) ? entry : { path: entry }) as { path: string } & Partial<Options>);
}

function checkSeries(series: TimedStatement["series"]): void {
  const entries = seriesEntries(series);
  for (const [i, { path, ...options }] of entries.entries()) {
    const at = Array.isArray(series) ? ["series", i] : ["series"];
    if (!(typeof path === "string" && /[^/\\]\.(pvd|html)$/i.test(path)))
      throw new EntryError(at, `expected a path that ends in .pvd or .html, but got ${show(path)}.`);
    if (/\.pvd$/i.test(path) && Object.keys(options).length > 0)
      throw new EntryError(at, "a .pvd series takes no options.");
    if (entries.findIndex((other) => other.path === path) < i)
      throw new EntryError(at, `"${path}" is already in the list.`);
  }
}

export function planTime(problem: Pick<TimedStatement, "time" | "series" | "onOutput">): TimePlan {
  const { time, series, onOutput } = problem;
  checkRecord(time, ["time"], KEYS);
  const end = checkPositive(time.end, ["time", "end"]);
  for (const key of NUMBERS) if (time[key] !== undefined) checkPositive(time[key], ["time", key]);
  const {
    step,
    scheme = TIME_SCHEMES[0],
    tolerance = DEFAULT_TOLERANCE,
    maxStep = end / DEFAULT_PARTS,
  } = time;
  if (!TIME_SCHEMES.includes(scheme)) {
    const advice = suggest(String(scheme), TIME_SCHEMES);
    throw new EntryError(
      ["time", "scheme"],
      `${show(scheme)} is not one of ${showNames(TIME_SCHEMES)}.${advice}`,
    );
  }
  if (tolerance >= 1)
    throw new EntryError(["time", "tolerance"], "must be below 1, as it is relative to the flow's speed.");
  for (const key of ["step", "maxStep"] as const) {
    if (end / (time[key] ?? end) > MAX_STEPS)
      throw new EntryError(
        ["time", key],
        `would take more than ${MAX_STEPS.toExponential()} steps to reach ${end}.`,
      );
    if (step && key === "maxStep" && time.maxStep)
      throw new EntryError(["time", key], 'has no effect with a fixed "step". Give one or the other.');
  }
  if (time.fromSteady !== undefined && typeof time.fromSteady !== "boolean")
    throw new EntryError(["time", "fromSteady"], `expected true or false, but got ${show(time.fromSteady)}.`);
  checkSeries(series);
  if (onOutput !== undefined && typeof onOutput !== "function")
    throw new EntryError(["onOutput"], `expected a function, but got ${show(onOutput)}.`);
  return {
    end,
    step,
    scheme,
    tolerance,
    maxStep,
    outputTimes: outputTimesOf(time, Boolean(series ?? onOutput)),
  };
}

// The end of a time-dependent run as users see it: a flow, and the history that led to it.
import { InputError } from "../../errors.ts";
import type { Clock } from "../../fvlbm/time/step-control.ts";
import type { WriteOptions } from "../../io/output/write.ts";
import type { Point } from "../../mesh/points.ts";
import {
  historyRows,
  type Reading,
  type Signal,
  type StatisticsOptions,
  statistics,
  type TimeRecord,
} from "../../results/history.ts";
import type { Statistics } from "../../results/statistics.ts";
import type { Flow, FlowSummary } from "../flow.ts";

interface TimeReport {
  readonly time: number;
  readonly steps: number;
  /** Attempts that failed or erred too much, and were repeated with a shorter step. */
  readonly rejectedSteps: number;
  /** After each step. An explicit scheme has at most some thousands of records. */
  readonly history: readonly TimeRecord[];
}

export interface TransientSummary extends FlowSummary, TimeReport {}

export interface TransientFlow extends Omit<Flow, "history" | "summary">, TimeReport {
  statistics(signal: Signal, options?: StatisticsOptions): Statistics;
  /** The object that `fvlbm run --json` prints. By default it has the problem's probes. */
  summary(probes?: readonly Point[]): TransientSummary;
}

/** Makes the table "history" that of the forces and probes. @internal */
export function withHistory(options: WriteOptions | undefined, history: readonly Reading[]) {
  if (typeof options !== "object" || options === null) return options;
  const replace = <Options extends WriteOptions>(own: Options): Options => {
    if (own?.table !== "history") return own;
    if (history.length === 0) throw new InputError("The history is empty: no step was completed.");
    return { ...own, table: historyRows(history) };
  };
  return {
    ...replace(options),
    ...(Array.isArray(options.pictures) && { pictures: options.pictures.map(replace) }),
  };
}

/** @internal */
export function createTransientFlow(
  flow: Flow,
  { time, steps, rejectedSteps }: Clock,
  history: readonly TimeRecord[],
  ownProbes: readonly Point[],
): TransientFlow {
  const report = { time, steps, rejectedSteps, history };
  const { summary, write, render } = flow;
  return Object.assign(flow, report, {
    statistics: (signal, options) => statistics(history, signal, options),
    summary: (probes = ownProbes) => ({ ...summary(probes), ...report }),
    write: async (path, options) => write(path, withHistory(options, history)),
    render: async (format, options) => render(format, withHistory(options, history)),
  } satisfies Partial<TransientFlow>) as TransientFlow;
}

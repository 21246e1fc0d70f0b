// The time-dependent solve, with its progress. It takes the place of the steady one.

import { solveTransient } from "../../api/solve.ts";
import type { Flow, TransientFlow } from "../../api/types.ts";
import { ConvergenceError } from "../../errors.ts";
import { seriesEntries, type TimeOptions, type TimeStep } from "../../flow/transient/options.ts";
import { columnNames, type StatisticsOptions } from "../../results/history.ts";
import type { Job, Stage } from "../job.ts";

const BAR_WIDTH = 20;

/** Seconds between lines of progress: those that replace each other on a terminal, and those in a log. */
const PAUSE = { terminal: 0.1, log: 1 };

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function progress({ log, status }: Job, end: number): (step: TimeStep) => void {
  let due = 0;
  return ({ step, time, stepLength, seconds, secondsLeft }) => {
    if (seconds < due && time < end) return;
    due = seconds + (status ? PAUSE.terminal : PAUSE.log);
    const line = [
      `[${"#".repeat(Math.floor((BAR_WIDTH * time) / end)).padEnd(BAR_WIDTH)}]`,
      `t ${time.toPrecision(4)}`,
      `step ${step} of ${stepLength.toPrecision(2)}`,
      time < end ? `${duration(secondsLeft)} left` : `${duration(seconds)} in all`,
    ].join("  ");
    (status && time < end ? status : log)(line);
  };
}

function statisticsTable(flow: TransientFlow, options: StatisticsOptions) {
  const [, ...signals] = columnNames(flow.history[0]);
  return Object.fromEntries(
    signals.map((name) => [name, { frequency: undefined, ...flow.statistics(name, options) }]),
  );
}

export const solveInTime: Stage = async (job) => {
  const { problem, flags } = job;
  const time = problem.time as TimeOptions;
  let flow: TransientFlow;
  let failure: string | undefined;
  try {
    flow = await solveTransient({ ...problem, time, onProgress: progress(job, time.end) });
  } catch (error) {
    if (!(error instanceof ConvergenceError)) throw error;
    const result = error.result as TransientFlow | Flow;
    // The steady flow to start from may be what failed.
    if (!("time" in result))
      return { flow: result, summary: result.summary(problem.probes), failure: error.message };
    [flow, failure] = [result, error.message];
  }
  const { history, ...summary } = flow.summary();
  const statistics = problem.statistics && !failure ? statisticsTable(flow, problem.statistics) : undefined;
  for (const { path } of seriesEntries(problem.series)) job.log(`Wrote ${path}`);
  const printed = { ...summary, statistics, ...(flags.has("--json") && { history }) };
  return { flow: flow as unknown as Flow, failure, summary: printed };
};

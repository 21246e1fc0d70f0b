// A run in time as users see it: its outputs on the way, and its last solution with the history that led to it.
import type { Ranks } from "../flow/ranks.ts";
import type { TimedStatement } from "../flow/transient/options.ts";
import { type OpenOutput, solveTransientOn, type TransientSolution } from "../flow/transient/solve.ts";
import { withHistory } from "../io/output/history-table.ts";
import { statistics } from "../results/history.ts";
import type { Solution } from "../results/solution.ts";
import { present, rethrow } from "./flow.ts";
import type { InTime, Result, TransientResult } from "./types.ts";

export function runInTime(problem: TimedStatement, ranks: Ranks | undefined): Promise<unknown> {
  const openOutput: OpenOutput = async ({ resumedAt, writes, profile }) => {
    const { series: path, onOutput } = problem as InTime<unknown>;
    const series =
      path && writes && (await (await import("../io/output/series.ts")).openSeries(path, resumedAt));
    return async (solution) => {
      const result = Object.assign(present(solution), { time: solution.time ?? 0 });
      if (series) await profile.timeAsync("output", () => series.add(result));
      await onOutput?.(result);
    };
  };

  /** The steady solution to start from may be what failed. */
  function withRun(solution: Solution | TransientSolution) {
    const result = present(solution) as Result;
    if (!("run" in solution)) return result;
    const [{ run }, { summary, write, render }] = [solution, result];
    return Object.assign(result, run, {
      statistics: (signal, options) => statistics(run.history, signal, options),
      summary: (probes = problem.probes) => ({ ...summary(probes), ...run }),
      write: async (path, options) => write(path, withHistory(options, run.history)),
      render: async (format, options) => render(format, withHistory(options, run.history)),
    } satisfies Partial<TransientResult>);
  }

  return solveTransientOn(problem, ranks, openOutput).then(withRun, (error) => rethrow(error, withRun));
}

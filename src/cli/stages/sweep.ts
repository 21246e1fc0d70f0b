// Runs the case once for each value of a parameter. Each run's files take the value into their names.

import { solveWarm } from "../../api/loops.ts";
import { show } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { obstacle } from "../../files/atomic.ts";
import { seriesEntries } from "../../flow/transient/options.ts";
import { WarmSolver } from "../../flow/warm-solver.ts";
import { isOfSweep, sweepRow, withSweep } from "../../io/case/measures.ts";
import { nodeModule } from "../../platform.ts";
import type { Coefficients } from "../../results/coefficients.ts";
import type { Summary } from "../../results/summary.ts";
import type { Warning } from "../../results/warnings.ts";
import { parameterFlags } from "../command.ts";
import type { Job, Outcome, Stage } from "../job.ts";
import { checkpointOf } from "./interrupt.ts";
import { tryWriting } from "./output.ts";

function sweepOf({ flags, problem }: Job): { parameter: string; values: readonly (number | string)[] } {
  const given = flags.get("--sweep");
  if (!given && problem.sweep) return problem.sweep;
  const [, parameter, list] = /^([^=]+)=(.+)$/.exec(given?.[0] ?? "") ?? [];
  if (given?.length === 1 && list) return { parameter: parameter.trim(), values: list.split(",") };
  throw new InputError(`--sweep needs one NAME=VALUE,VALUE,..., but got ${given?.map(show).join(" and ")}.`);
}

type RunSummary = Summary & { coefficients?: Coefficients };

/** A table has room only for the warnings' codes. Coefficients take the place of the other measurements. */
function inBrief(summary: RunSummary): object {
  const warnings = summary.warnings.map(({ code }) => code).join(", ");
  const { converged, newtonIterations, seconds, coefficients } = summary;
  return coefficients
    ? { converged, newtonIterations, seconds, ...coefficients, warnings }
    : { ...summary, warnings };
}

/** A --set of the case's swept parameter asks for that one run. */
export const sweepCase: Stage = async (job, next) => {
  const { parameter, values } = sweepOf(job);
  if (!job.flags.has("--sweep") && parameter in parameterFlags(job.flags)) return next(job);
  const build = (value: number | string) => job.rebuild({ [parameter]: value });
  // A value that the case refuses should not wait until the others are solved.
  for (const value of values) await build(value);

  const own = checkpointOf(job);
  // Finished runs keep their checkpoints until the last is over, so that --resume need not repeat them.
  const atEnd = own && (own.atEnd || !(await obstacle(own.path)));
  const solver = new WarmSolver();
  const [runs, failures, unwritten, saved]: [object[], string[], string[], string[]] = [[], [], [], []];
  const uses = new Map<string, number>();
  const warned = new Map<string, { warning: Warning; values: number[] }>();
  const rows: object[] = [];
  let [last, solved]: (Outcome | undefined)[] = [];
  try {
    for (const [index, given] of values.entries()) {
      const built = await build(given);
      const value = built.parameters[parameter];
      const name = `${parameter}-${Number(value.toPrecision(12))}`;
      uses.set(name, (uses.get(name) ?? 0) + 1);
      const label = uses.get(name) === 1 ? name : `${name}-${uses.get(name)}`;
      const named = (path: string) => path.replace(/(\.[^./\\]+)?$/, (extension) => `.${label}${extension}`);
      const output = built.output.map((entry) =>
        isOfSweep(entry) ? entry : { ...entry, path: named(entry.path) },
      );
      const series =
        built.series && seriesEntries(built.series).map((own) => ({ ...own, path: named(own.path) }));
      const problem = { ...built, output, series };
      const checkpoint = own && { ...own, path: named(own.path), atEnd };
      job.log(`${parameter} = ${value} (${index + 1} of ${values.length})`);
      const solveSteady: Job["solveSteady"] = (one) => solveWarm(solver, one);
      last = await next({ ...job, problem, checkpoint, named, solveSteady, isOneOfMany: true });
      if (checkpoint) saved.push(checkpoint.path);
      const summary = last.summary as RunSummary;
      runs.push({
        parameters: { [parameter]: value },
        ...(job.flags.has("--json") ? summary : inBrief(summary)),
      });
      rows.push(sweepRow({ [parameter]: value }, last.failure ? undefined : summary));
      if (!last.failure) solved = last;
      for (const warning of last.summary.warnings) {
        warned.set(warning.message, {
          warning,
          values: [...(warned.get(warning.message)?.values ?? []), value],
        });
      }
      if (last.failure) failures.push(`At ${parameter} = ${value}: ${last.failure}`);
      unwritten.push(...(last.unwritten ?? []));
    }
  } finally {
    solver.release();
  }
  for (const entry of job.problem.output.filter(isOfSweep)) {
    if (solved && !job.follows)
      unwritten.push(...(await tryWriting(job, solved.flow, { ...entry, options: withSweep(entry, rows) })));
  }
  const fs = await nodeModule("fs");
  if (atEnd && !own.atEnd && !job.follows) for (const path of saved) fs.rmSync(path, { force: true });
  const { flow, summary } = last as Outcome;
  const warnings = Array.from(warned.values(), ({ warning, values: own }) =>
    own.length === values.length
      ? warning
      : { ...warning, message: `At ${parameter} = ${own.join(", ")}: ${warning.message}` },
  );
  const whole = { ...summary, converged: failures.length === 0, warnings, sweep: runs };
  return { flow, summary: whole, failure: failures.join("\n") || undefined, unwritten };
};

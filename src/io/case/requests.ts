// What a case asks to be measured and written, checked before the solve so that none is wasted.
import { EntryError } from "../../check.ts";
import { planTime, type TimeOptions } from "../../flow/transient/options.ts";
import { withHistory } from "../../flow/transient/result.ts";
import type { ResolvedProblem } from "../../models/incompressible/input/resolve.ts";
import { nodeModule } from "../../platform.ts";
import { checkStatistics, type Reading, type StatisticsOptions } from "../../results/history.ts";
import { locateProbe } from "../../results/probe.ts";
import { outputFormat } from "../output/options.ts";
import { type Output, SERIES } from "./sections/output.ts";
import { blame } from "./shape.ts";

/** Refuses an output that would replace an input, or another output. */
export async function checkTargets(
  outputs: readonly Output[],
  inputs: readonly (string | undefined)[],
): Promise<void> {
  const fs = await nodeModule("fs");
  const identity = (path: string) => (fs.existsSync(path) ? fs.realpathSync(path) : path);
  const read = inputs.map((path) => path && identity(path));
  const written = new Set<string>();
  for (const [i, { path }] of outputs.entries()) {
    const target = identity(path);
    if (read.includes(target))
      throw new EntryError(["output", i], `"${path}" is an input of this case, and would be lost.`);
    if (written.has(target)) throw new EntryError(["output", i], `"${path}" is already an output.`);
    written.add(target);
  }
}

/** Checks what belongs to a time-dependent run, and parts the series from the files of the last flow. */
export function checkTimeRequests(requests: {
  time?: TimeOptions;
  statistics?: StatisticsOptions;
  output: Output[];
}) {
  const { time, statistics, output } = requests;
  const [first, second] = output.flatMap(({ path }, i) => (SERIES.test(path) ? [i] : []));
  if (second !== undefined) throw new EntryError(["output", second], "a case can have only one .pvd series.");
  if (!time && first !== undefined) throw new EntryError(["output", first], 'a .pvd series needs "time".');
  if (!time && statistics) throw new EntryError(["statistics"], 'these need "time".');
  const series = output[first]?.path;
  if (time) planTime({ time, series });
  if (time && statistics) checkStatistics(statistics, time.end, "statistics");
  return { output: output.filter((_, i) => i !== first), ...(series && { series }) };
}

function blankHistory({ mesh, groups, valuesAt }: ResolvedProblem, points: readonly number[][]): Reading[] {
  const zero = new Array<number>(mesh.dimension).fill(0);
  const probes = points.map((point) => ({ point, velocity: zero, pressure: 0 }));
  const boundaries = Object.fromEntries(groups.map(({ name }) => [name, { force: zero, flowRate: 0 }]));
  const pressureGradient = valuesAt(0).held && zero;
  return [1, 2].map((time) => ({ time, probes, boundaries, pressureGradient }));
}

/** Refuses points, boundaries and fields that the mesh lacks. */
export async function checkPlaces(
  problem: ResolvedProblem,
  probes: readonly number[][],
  outputs: readonly Output[],
  inTime: boolean,
): Promise<void> {
  const { mesh } = problem;
  for (const [i, point] of probes.entries()) await blame(["probes", i], () => locateProbe(mesh, point));
  for (const [i, { path, options }] of outputs.entries()) {
    if (Object.keys(options).length === 0) continue;
    const { rehearse } = await import("../output/rehearse.ts");
    const tried = (inTime && withHistory(options, blankHistory(problem, probes))) || options;
    await blame(["output", i], () => rehearse(problem, outputFormat(path), tried));
  }
}

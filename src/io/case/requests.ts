// What a case asks to be measured and written, checked before the solve so that none is wasted.
import { EntryError } from "../../check.ts";
import { planTime, type TimeOptions } from "../../flow/transient/options.ts";
import type { Resolved } from "../../models/model.ts";
import { nodeModule } from "../../platform.ts";
import { type Fields, mapNamed } from "../../results/fields.ts";
import { blankHistory, checkStatistics, type StatisticsOptions } from "../../results/history.ts";
import { locateProbe } from "../../results/probe.ts";
import { withHistory } from "../output/history-table.ts";
import { outputFormat } from "../output/options.ts";
import { coefficientsOf, isOfSweep, sweepRow, withSweep } from "./measures.ts";
import { type Output, SERIES } from "./sections/output.ts";
import { blame } from "./shape.ts";
import type { Case } from "./types.ts";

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
  const animated = output.findIndex(({ animation }) => animation);
  if (!time && animated >= 0) throw new EntryError(["output", animated], 'an animation needs "time".');
  const animations = output.flatMap(({ path, options, animation }) =>
    animation ? [{ path, ...options }] : [],
  );
  const collection = output[first]?.path;
  const series = animated < 0 ? collection : [...(collection ? [collection] : []), ...animations];
  if (time) planTime({ time, series });
  if (time && statistics) checkStatistics(statistics, time.end, "statistics");
  return {
    output: output.filter(({ animation }, i) => i !== first && !animation),
    ...(series && { series }),
  };
}

export function atRest({ mesh, patches, groups, widths, traits, scalars = [] }: Resolved): Fields {
  const { cells = {}, gradients = {}, fluxes = {}, constants = {}, totals = {} } = widths;
  const faces = mesh.faceCount - mesh.interiorFaceCount;
  const zeros = (named: typeof cells, count: number) =>
    mapNamed(named, (width) => new Float64Array(width * count));
  return {
    ...{ mesh, patches, groups, constants, ...traits },
    cells: zeros(cells, mesh.cellCount),
    gradients: zeros(gradients, mesh.cellCount),
    boundary: zeros(cells, faces),
    imposed: mapNamed(cells, () => new Uint8Array(faces)),
    fluxes: zeros(fluxes, faces),
    totals: mapNamed(totals, (width) => new Array<number>(width).fill(0)),
    // Zero lies between these bounds, so a table of mixing has all its columns.
    scalars: Object.fromEntries(
      scalars.map((name) => [name, { fluxes: new Float64Array(faces), source: 0, bounds: [-1, 1] }]),
    ),
  };
}

/** Refuses points, boundaries and fields that the mesh lacks. */
export async function checkPlaces(
  problem: Resolved,
  { probes, time, parameters, coefficients: stated }: Case,
  outputs: readonly Output[],
): Promise<void> {
  const { mesh } = problem;
  for (const [i, point] of probes.entries()) await blame(["probes", i], () => locateProbe(mesh, point));
  const coefficients =
    stated && (await blame(["coefficients"], () => coefficientsOf(atRest(problem), stated)));
  for (const [i, { path, options, animation }] of outputs.entries()) {
    if (Object.keys(options).length === 0) continue;
    const { rehearse } = await import("../output/rehearse.ts");
    const zeros = atRest(problem);
    const blank = () => blankHistory(zeros, probes);
    // Any parameter may be swept, by --sweep.
    const tried = isOfSweep(outputs[i])
      ? withSweep(outputs[i], [sweepRow(parameters, { ...blank()[0], coefficients })])
      : (time && withHistory(options, blank())) || options;
    await blame(["output", i], () => rehearse(zeros, animation ? "svg" : outputFormat(path), tried));
  }
}

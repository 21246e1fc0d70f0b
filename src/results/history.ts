// The fluxes, probes and totals at each time, as records, as rows of a table and as flat numbers.

import { checkPositive, checkRecord, EntryError, show, showNames, suggest } from "../check.ts";
import { InputError } from "../errors.ts";
import type { Point } from "../mesh/points.ts";
import { type Fields, type FlowFields, type Measured, mapNamed, type Phase, valuesAt } from "./fields.ts";
import type { Probe } from "./probe.ts";
import { nestScalars, spreadScalars } from "./scalars.ts";
import { type Statistics, statisticsOf } from "./statistics.ts";
import { type Measurements, measure } from "./summary.ts";
import type { Review } from "./warnings.ts";

/** The part of a record that the history's table holds. */
export interface Reading<Of extends Fields = FlowFields> extends Measurements<Of> {
  time: number;
}

export interface TimeRecord extends Reading, Review {}

/** A column of the history's table, such as "cylinder_force_y", or a function of a record. */
export type Signal<Entry = TimeRecord> = string | ((record: Entry) => number);

export interface StatisticsOptions {
  /** Default: the second half of the run. */
  from?: number;
  to?: number;
  /** With `speed`, this gives the Strouhal number. */
  length?: number;
  speed?: number;
}

/** A record's only lists of numbers, and then the scalars' sources, the conserved amounts and the interface's figures. */
function totalsIn(record: Measurements<Fields>): Measured {
  const { scalarSources, totals, phases, interfaceArea = 0, maxSpeed = 0 } = record;
  const lists = Object.entries(record).filter(
    ([, value]) => Array.isArray(value) && typeof value[0] === "number",
  );
  return {
    ...Object.fromEntries(lists),
    ...(scalarSources && { scalarSources }),
    ...(totals && { totals }),
    ...(phases && { interfaceArea, maxSpeed }),
  };
}

/** The values of a record in the table's order, each group with the prefix of its columns. */
function groupsOf(record: Measurements<Fields>): [prefix: string, values: Measured][] {
  return [
    ...Object.entries(record.boundaries).map(([name, fluxes]): [string, Measured] => [`${name}_`, fluxes]),
    ...record.probes.map(({ point: _, ...values }, i): [string, Measured] => [`probe${i + 1}_`, values]),
    ...Object.entries(record.phases ?? {}).map(([name, phase]): [string, Measured] => [`${name}_`, phase]),
    ["", totalsIn(record)],
  ];
}

/** In the order of `columnNames`. */
export function flatten(record: Reading<Fields>): number[] {
  const numbers = [record.time];
  for (const [, values] of groupsOf(record)) {
    for (const value of Object.values(values)) {
      if (typeof value === "number") numbers.push(value);
      else numbers.push(...(Array.isArray(value) ? value : Object.values(value)));
    }
  }
  return numbers;
}

export function columnNames(record: Measurements<Fields>): string[] {
  const named = (name: string, { length }: readonly unknown[]) =>
    Array.from({ length }, (_, k) => (length === 1 ? name : `${name}_${length > 3 ? k : "xyz"[k]}`));
  const names = groupsOf(record).flatMap(([prefix, values]) =>
    spreadScalars(values).flatMap(([name, value]) => named(prefix + name, [value].flat())),
  );
  return ["time", ...names];
}

/** Records of the same shape as `like`, from their numbers one after another. */
export function unflatten<Like extends Measurements<Fields>>(numbers: Float64Array, like: Like) {
  const records: Reading<Fields>[] = [];
  let at = 0;
  const take = () => numbers[at++];
  const refill = (values: Measured) =>
    mapNamed(values, (value) =>
      typeof value === "number" ? take() : Array.isArray(value) ? value.map(take) : mapNamed(value, take),
    );
  while (at < numbers.length) {
    const time = take();
    const boundaries = mapNamed(like.boundaries, refill);
    const probes = like.probes.map(({ point, ...values }) => ({ point: [...point], ...refill(values) }));
    const phases = like.phases && { phases: mapNamed(like.phases, (phase) => refill(phase) as Phase) };
    records.push({ time, probes, boundaries, ...phases, ...refill(totalsIn(like)) });
  }
  return records as (Pick<Like, keyof Measurements> & { time: number })[];
}

/** Two records of fields that are all zero: enough to try the options of a table or a plot before a run. */
export function blankHistory<Of extends Fields>(fields: Of, probes: readonly Point[]): Reading<Of>[] {
  const zero = nestScalars(fields, valuesAt(fields.cells, fields.mesh.cellCount, 0)) as Probe<Of>;
  const blank = { ...measure(fields, []), probes: probes.map((point) => ({ point: [...point], ...zero })) };
  return [1, 2].map((time) => ({ time, ...blank }));
}

export function historyRows(history: readonly Reading<Fields>[]): Record<string, number>[] {
  const names = history.length > 0 ? columnNames(history[0]) : [];
  return history.map((record) => Object.fromEntries(flatten(record).map((value, i) => [names[i], value])));
}

function reader<Entry extends Reading<Fields>>(
  signal: Signal<Entry>,
  like: Entry,
): (record: Entry) => number {
  if (typeof signal === "function") return signal;
  const names = columnNames(like);
  const column = names.indexOf(signal);
  if (column >= 0) return (record) => flatten(record)[column];
  throw new InputError(
    `The history has no ${show(signal)}.${suggest(String(signal), names)} It has ${showNames(names)}.`,
  );
}

export function checkStatistics(options: StatisticsOptions, end: number, path: string) {
  checkRecord(options, [path], ["from", "to", "length", "speed"]);
  const { to = end, from = to / 2, length, speed } = options;
  if (!(typeof from === "number" && typeof to === "number" && from >= 0 && from < to && from < end)) {
    throw new EntryError(
      [path],
      `the span from ${show(from)} to ${show(to)} is no part of the run, which ends at ${end}.`,
    );
  }
  if (length === undefined && speed === undefined) return { from, to };
  const transit = checkPositive(length, [path, "length"]) / checkPositive(speed, [path, "speed"]);
  return { from, to, transit };
}

export function statistics<Entry extends Reading<Fields>>(
  history: readonly Entry[],
  signal: Signal<Entry>,
  options: StatisticsOptions = {},
): Statistics {
  const last = history.at(-1);
  if (!last) throw new InputError("The history is empty: no step was completed.");
  const { from, to, transit } = checkStatistics(options, last.time, "options");
  const read = reader(signal, last);
  const samples = history.map((record) => {
    const value = read(record);
    if (Number.isFinite(value)) return [record.time, value] as const;
    throw new InputError(`The signal is ${show(value)} at t = ${record.time}, in place of a finite number.`);
  });
  const found = statisticsOf(samples, from, Math.max(to, history[0].time));
  return transit && found.frequency ? { ...found, strouhal: found.frequency * transit } : found;
}

// The forces and probes at each time, as records, as rows of a table and as flat numbers.

import { checkPositive, checkRecord, EntryError, show, showNames, suggest } from "../check.ts";
import { InputError } from "../errors.ts";
import { type Statistics, statisticsOf } from "./statistics.ts";
import type { Measurements } from "./summary.ts";
import type { Review } from "./warnings.ts";

/** The part of a record that the history's table holds. */
export interface Reading extends Measurements {
  time: number;
}

export interface TimeRecord extends Reading, Review {}

/** A column of the history's table, such as "cylinder_force_y", or a function of a record. */
export type Signal = string | ((record: TimeRecord) => number);

export interface StatisticsOptions {
  /** Default: the second half of the run. */
  from?: number;
  to?: number;
  /** With `speed`, this gives the Strouhal number. */
  length?: number;
  speed?: number;
}

/** In the order of `columnNames`. */
export function flatten({ time, boundaries, probes, pressureGradient = [] }: Reading): number[] {
  return [
    time,
    ...Object.values(boundaries).flatMap(({ force, flowRate }) => [...force, flowRate]),
    ...probes.flatMap(({ velocity, pressure }) => [...velocity, pressure]),
    ...pressureGradient,
  ];
}

export function columnNames({ boundaries, probes, pressureGradient = [] }: Measurements): string[] {
  const named = (name: string, vector: readonly number[]) => vector.map((_, k) => `${name}_${"xyz"[k]}`);
  return [
    "time",
    ...Object.entries(boundaries).flatMap(([name, { force }]) => [
      ...named(`${name}_force`, force),
      `${name}_flowRate`,
    ]),
    ...probes.flatMap(({ velocity }, i) => [
      ...named(`probe${i + 1}_velocity`, velocity),
      `probe${i + 1}_pressure`,
    ]),
    ...named("pressureGradient", pressureGradient),
  ];
}

/** Records of the same shape as `like`, from their numbers one after another. */
export function unflatten(numbers: Float64Array, like: Measurements): Reading[] {
  const records: Reading[] = [];
  let at = 0;
  const take = () => numbers[at++];
  while (at < numbers.length) {
    const time = take();
    const loads = Object.entries(like.boundaries).map(([name, { force }]) => [
      name,
      { force: force.map(take), flowRate: take() },
    ]);
    const probes = like.probes.map(({ point }) => ({
      point: [...point],
      velocity: point.slice(0, like.probes[0].velocity.length).map(take),
      pressure: take(),
    }));
    const pressureGradient = like.pressureGradient?.map(take);
    records.push({
      time,
      probes,
      boundaries: Object.fromEntries(loads),
      ...(pressureGradient && { pressureGradient }),
    });
  }
  return records;
}

export function historyRows(history: readonly Reading[]): object[] {
  const names = history.length > 0 ? columnNames(history[0]) : [];
  return history.map((record) => Object.fromEntries(flatten(record).map((value, i) => [names[i], value])));
}

function reader(signal: Signal, like: Measurements): (record: TimeRecord) => number {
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
  return {
    from,
    to,
    transit: checkPositive(length, [path, "length"]) / checkPositive(speed, [path, "speed"]),
  };
}

export function statistics(
  history: readonly TimeRecord[],
  signal: Signal,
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

// Results as rows, for CSV, line plots and the report.

import { isRecord } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { itemOf, magnitude, type Point } from "../../mesh/points.ts";
import { coefficients, moment, type Reference, referenceScales } from "../../results/coefficients.ts";
import { vorticityOf } from "../../results/derived.ts";
import type { FlowFields } from "../../results/fields.ts";
import { sampleLine, streamline } from "../../results/lines.ts";
import { type BoundaryNames, flowRate, force } from "../../results/loads.ts";
import { streamFunctionOf } from "../../results/stream-function.ts";
import type { SolveReport } from "../../results/summary.ts";
import { vortices } from "../../results/vortices.ts";
import { sampleBoundary, separationPoints, wallNames } from "../../results/wall.ts";
import { checkChoice, TABLE_OPTIONS, type TableName } from "./options.ts";

export interface TableOptions {
  /** A table's name, or rows of your own. By default, the table that the other options imply, or "cells". */
  table?: TableName | readonly object[];
  from?: Point;
  to?: Point;
  count?: number;
  boundary?: BoundaryNames;
  seeds?: readonly Point[];
  /** Adds coefficients to the forces, or to the values along a boundary. */
  reference?: Reference;
}

export interface Table {
  rows: Iterable<object>;
  /** The columns of a table that may have no rows. */
  header?: readonly string[];
}

/** A row's values by column: `point` becomes x, y and z, and another vector `name_x` and so on. */
export function columnsOf(row: object, prefix = ""): [string, unknown][] {
  return Object.entries(row).flatMap(([key, value]): [string, unknown][] => {
    const name = prefix + key;
    if (typeof value !== "object" || value === null) return [[name, value]];
    if (typeof value.length !== "number") return columnsOf(value, `${name}_`);
    if (value.length === 1 && typeof value[0] === "number") return [[name, value[0]]];
    if (value.length > 3 || typeof value[0] !== "number") return columnsOf(value, `${name}_`);
    return Array.from(value, (item, i) => [name === "point" ? "xyz"[i] : `${name}_${"xyz"[i]}`, item]);
  });
}

/** A column's name, such as "flowRate" or "force_x", as words. */
export function inWords(column: string): string {
  return column
    .replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`)
    .replaceAll("_", " ");
}

function* cellRows(fields: FlowFields) {
  const { dimension, cellCount, cellCentres, cellVolumes } = fields.mesh;
  const vorticity = vorticityOf(fields);
  for (let cell = 0; cell < cellCount; cell++) {
    yield {
      point: itemOf(cellCentres, dimension, cell),
      volume: cellVolumes[cell],
      velocity: itemOf(fields.cells.velocity, dimension, cell),
      pressure: fields.cells.pressure[cell],
      vorticity: itemOf(vorticity, vorticity.length / cellCount, cell),
    };
  }
}

export function forceRows(fields: FlowFields, { boundary, reference }: TableOptions): object[] {
  const names =
    boundary === undefined ? (fields.groups ?? fields.patches).map(({ name }) => name) : [boundary].flat();
  return names.map((name) => ({
    boundary: String(name),
    force: force(fields, name),
    moment: moment(fields, name, reference?.centre),
    flowRate: flowRate(fields, name),
    ...(reference && { coefficient: coefficients(fields, name, reference) }),
  }));
}

function boundaryRows(fields: FlowFields, { boundary = wallNames(fields), reference }: TableOptions) {
  const samples = sampleBoundary(fields, boundary);
  if (samples.length === 0) throw new InputError("This flow has no wall: name a `boundary`.");
  if (!reference) return samples;
  const { dynamicPressure, pressure } = referenceScales(fields, reference);
  return samples.map((sample) => ({
    ...sample,
    pressureCoefficient: (sample.pressure - pressure) / dynamicPressure,
    frictionCoefficient: sample.shear / dynamicPressure,
  }));
}

const TABLES: Record<TableName, (fields: FlowFields, options: TableOptions, report: SolveReport) => Table> = {
  cells: (fields) => ({ rows: cellRows(fields) }),
  streamFunction: (fields) => ({
    rows: Array.from(streamFunctionOf(fields), (streamFunction, node) => ({
      point: itemOf(fields.mesh.nodes, 2, node),
      streamFunction,
    })),
  }),
  line(fields, { from, to, count }) {
    if (!from || !to) throw new InputError('A line needs both "from" and "to".');
    return {
      rows: sampleLine(fields, from, to, count).map((row) => ({ ...row, speed: magnitude(row.velocity) })),
    };
  },
  boundary: (fields, options) => ({ rows: boundaryRows(fields, options) }),
  separation: (fields, { boundary }) => ({
    rows: separationPoints(fields, boundary),
    header: ["type", "boundary", "piece", "distance", "x", "y"],
  }),
  vortices: (fields) => ({
    rows: vortices(fields),
    header: ["x", "y", "streamFunction", "vorticity", "pressure"],
  }),
  streamlines(fields, { seeds }) {
    if (!Array.isArray(seeds) || seeds.length === 0)
      throw new InputError('A table of streamlines needs "seeds", a list of points.');
    return {
      rows: seeds.flatMap((seed, line) => streamline(fields, seed).points.map((point) => ({ line, point }))),
    };
  },
  forces: (fields, options) => ({ rows: forceRows(fields, options) }),
  history: (_fields, _options, { history }) => ({
    rows: history,
    header: [
      "iteration",
      "cells",
      "kinematicViscosity",
      "residual",
      "update",
      "stepLength",
      "linearIterations",
      "seconds",
    ],
  }),
};

function impliedTable({ from, to, seeds, reference, boundary }: TableOptions): TableName {
  if (from || to) return "line";
  if (seeds) return "streamlines";
  if (reference) return "forces";
  return boundary === undefined ? "cells" : "boundary";
}

/** `name` is absent for the user's own rows. */
export function tableOf(
  fields: FlowFields,
  report: SolveReport,
  options: TableOptions,
): Table & { name?: TableName } {
  const { table = impliedTable(options) } = options;
  const own = Array.isArray(table) && table.every(isRecord);
  if (!own) checkChoice("The table", table, Object.keys(TABLES));
  const name = own ? undefined : (table as TableName);
  const taken: readonly string[] = name ? TABLE_OPTIONS[name] : [];
  for (const key of Object.values(TABLE_OPTIONS).flat()) {
    if (options[key] !== undefined && !taken.includes(key))
      throw new InputError(`"${key}" has no effect on ${name ? `the table "${name}"` : "rows of your own"}.`);
  }
  return name ? { name, ...TABLES[name](fields, options, report) } : { rows: table as object[] };
}

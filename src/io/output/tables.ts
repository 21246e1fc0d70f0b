// Results as rows, for CSV, line plots and the report.

import { isRecord } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { itemOf, magnitude, type Point } from "../../mesh/points.ts";
import { volumesOf } from "../../mesh/revolved.ts";
import { coefficients, moment, type Reference, withWallCoefficients } from "../../results/coefficients.ts";
import { cellFields } from "../../results/derived.ts";
import { type Fields, isGas, valuesAt } from "../../results/fields.ts";
import { interfacePoints } from "../../results/interface.ts";
import { sampleLine, streamline } from "../../results/lines.ts";
import { type BoundaryNames, boundaryFaces, fluxesThrough } from "../../results/loads.ts";
import { mixing, openFaces } from "../../results/mixing.ts";
import { scalarNames } from "../../results/scalars.ts";
import { streamFunctionOf } from "../../results/stream-function.ts";
import type { Report } from "../../results/summary.ts";
import { vortices } from "../../results/vortices.ts";
import { sampleBoundary, sampleFaces, separationPoints, wallNames } from "../../results/wall.ts";
import { checkChoice, TABLE_OPTIONS, type TableName } from "./options.ts";
import { type Slice, surfaceOf } from "./surface.ts";

export interface TableOptions {
  /** A table's name, or rows of your own. By default, the table that the other options imply, or "cells". */
  table?: TableName | readonly object[];
  from?: Point;
  to?: Point;
  count?: number;
  boundary?: BoundaryNames;
  /** In 3D, keeps only the boundary's faces that this plane cuts, as at one station of a wing. */
  section?: Slice;
  seeds?: readonly Point[];
  /** Adds coefficients to the forces, or to the values along a boundary. A gas's free stream gives the defaults. */
  reference?: Partial<Reference>;
}

export interface Table {
  rows: Iterable<object>;
  /** The columns of a table that may have no rows. */
  header?: readonly string[];
}

function* cellRows(fields: Fields) {
  const { dimension, cellCount, cellCentres } = fields.mesh;
  const arrays = cellFields(fields);
  for (let cell = 0; cell < cellCount; cell++) {
    const point = itemOf(cellCentres, dimension, cell);
    yield { point, volume: volumesOf(fields.mesh)[cell], ...valuesAt(arrays, cellCount, cell) };
  }
}

const groupNames = ({ patches, groups = patches }: Fields) => groups.map(({ name }) => name);

export function fluxRows(fields: Fields, { boundary, reference }: TableOptions): object[] {
  const names = boundary === undefined ? groupNames(fields) : [boundary].flat();
  return names.map((name) => {
    const { force, ...others } = fluxesThrough(fields, name);
    return {
      boundary: String(name),
      ...(force && { force, moment: moment(fields, name, reference?.centre) }),
      ...others,
      ...(reference && { coefficient: coefficients(fields, name, reference) }),
    };
  });
}

/** By default, of each boundary that lets fluid through. */
export function mixingRows(fields: Fields, boundary?: BoundaryNames): object[] {
  const isOpen = (name: string) => openFaces(fields, name).length > 0;
  return scalarNames(fields).flatMap((scalar) =>
    [boundary ?? groupNames(fields).filter(isOpen)].flat().map((name) => {
      const { index = "", ...spread } = mixing(fields, scalar, name);
      return { scalar, boundary: String(name), ...spread, index };
    }),
  );
}

function samplesOn(fields: Fields, names: BoundaryNames, section: Slice | undefined) {
  if (!section) return sampleBoundary(fields, names);
  const cut = new Set(surfaceOf(fields.mesh, section).faces);
  const faces = boundaryFaces(fields, names).filter((face) => cut.has(face));
  if (faces.length === 0) throw new InputError(`The section ${JSON.stringify(section)} misses the boundary.`);
  return sampleFaces(fields, faces);
}

function boundaryRows(fields: Fields, { boundary, reference, section }: TableOptions) {
  const usual = "velocity" in fields.cells ? wallNames(fields) : fields.patches.map(({ name }) => name);
  const samples = samplesOn(fields, boundary === undefined ? usual : boundary, section);
  if (samples.length === 0) throw new InputError("This flow has no wall: name a `boundary`.");
  return withWallCoefficients(fields, samples, reference);
}

export function vortexRows(fields: Fields): object[] {
  const found = vortices(fields);
  return isGas(fields) ? found.map(({ streamFunction: _, ...rest }) => rest) : found;
}

const STEP_COLUMNS = ["residual", "update", "stepLength", "linearIterations", "seconds"];

const TABLES: Record<TableName, (fields: Fields, options: TableOptions, report: Report) => Table> = {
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
      rows: sampleLine(fields, from, to, count).map((row) =>
        Array.isArray(row.velocity) ? { ...row, speed: magnitude(row.velocity) } : row,
      ),
    };
  },
  boundary: (fields, options) => ({ rows: boundaryRows(fields, options) }),
  separation: (fields, { boundary }) => ({
    rows: separationPoints(fields, boundary),
    header: ["type", "boundary", "piece", "distance", "x", "y"],
  }),
  vortices: (fields) => ({
    rows: vortexRows(fields),
    header: ["x", "y", ...(isGas(fields) ? [] : ["streamFunction"]), "vorticity", "pressure"],
  }),
  streamlines(fields, { seeds }) {
    if (!Array.isArray(seeds) || seeds.length === 0)
      throw new InputError('A table of streamlines needs "seeds", a list of points.');
    return {
      rows: seeds.flatMap((seed, line) => streamline(fields, seed).points.map((point) => ({ line, point }))),
    };
  },
  forces: (fields, options) => ({ rows: fluxRows(fields, options) }),
  mixing(fields, { boundary }) {
    if (scalarNames(fields).length === 0) throw new InputError('A table of mixing needs "scalars".');
    const header = ["scalar", "boundary", "mean", "deviation", "min", "max", "index"];
    return { rows: mixingRows(fields, boundary), header };
  },
  interface: (fields) => ({
    rows: interfacePoints(fields),
    header: fields.mesh.dimension === 2 ? ["piece", "x", "y"] : ["x", "y", "z"],
  }),
  history({ constants }, _options, { history }) {
    const continued = "kinematicViscosity" in (history[0] ?? constants) ? ["kinematicViscosity"] : [];
    return { rows: history, header: ["iteration", "cells", ...continued, ...STEP_COLUMNS] };
  },
  sweep() {
    throw new InputError(
      'The table "sweep" is a file of its own among a case\'s outputs. In a script, give your own rows.',
    );
  },
};

function impliedTable({ from, to, seeds, reference, boundary, section }: TableOptions): TableName {
  if (section) return "boundary";
  if (from || to) return "line";
  if (seeds) return "streamlines";
  if (reference) return "forces";
  return boundary === undefined ? "cells" : "boundary";
}

/** `name` is absent for the user's own rows. */
export function tableOf(fields: Fields, report: Report, options: TableOptions): Table & { name?: TableName } {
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

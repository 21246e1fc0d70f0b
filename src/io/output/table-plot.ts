// A line plot of some columns of a table against another.

import { checkRecord, isList, show } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { boundsOf } from "../../mesh/points.ts";
import { type Fields, isGas } from "../../results/fields.ts";
import type { Report } from "../../results/summary.ts";
import { checkView, titleFor } from "./axes.ts";
import { asLabel, columnsOf } from "./columns.ts";
import type { Drawing } from "./drawing.ts";
import { mainLayers } from "./layers.ts";
import { drawPlot, SERIES_STYLES, type Series } from "./line-plot.ts";
import { checkChoice, type TableName } from "./options.ts";
import type { PictureOptions } from "./picture.ts";
import { type TableOptions, tableOf } from "./tables.ts";

export interface PlotOptions
  extends TableOptions,
    Pick<PictureOptions, "title" | "label" | "view" | "width"> {
  /** The column along the horizontal axis, named as in CSV. */
  x?: string;
  /** The columns to plot against it. */
  y?: string | readonly string[];
  /** The axes that are logarithmic. */
  log?: "x" | "y" | "both" | "none";
  /** The axes that run backwards. By default, that of a gas's pressure coefficient, so that suction is up. */
  reverse?: PlotOptions["log"];
  /** More data, such as published figures. They are markers unless they say otherwise. */
  compare?: readonly Series[];
}

type Row = ReadonlyMap<string, unknown>;

interface Habit extends Pick<PlotOptions, "log"> {
  x: string;
  /** The default columns are those that match the first of these to match any, or else those of the first field. */
  y: RegExp[];
  style: Series["style"];
}

const HABITS: Partial<Record<TableName, Habit>> = {
  line: { x: "distance", y: [/^velocity_/], style: "line" },
  boundary: { x: "distance", y: [/^pressureCoefficient$/, /^pressure$/], style: "line" },
  streamlines: { x: "x", y: [/^y$/], style: "line" },
  interface: { x: "x", y: [/^y$/], style: "line" },
  history: { x: "iteration", y: [/^(residual|update)$/], log: "y", style: "both" },
};

const AXES = ["x", "y", "both", "none"];

/** A gas's wall is shown against x, unless it stands across the stream. */
function habitOf(fields: Fields, name: TableName | undefined, rows: readonly Row[]): Habit | undefined {
  const habit = name && HABITS[name];
  if (habit && name === "interface" && fields.mesh.dimension === 3) return { ...habit, style: "markers" };
  // The faces of a boundary in 3D have no order.
  const hasNoOrder = name === "boundary" && fields.mesh.dimension === 3;
  if (!habit || !isGas(fields)) return hasNoOrder ? undefined : habit;
  if (name === "line") return { ...habit, y: [new RegExp(`^${mainLayers(fields)[0]}$`)] };
  if (name !== "boundary") return habit;
  if (hasNoOrder) return { ...habit, x: "x", style: "markers" };
  const points = rows.flatMap((row) => [Number(row.get("x")), Number(row.get("y"))]);
  const { min, max } = boundsOf(points, 2);
  return 2 * (max[0] - min[0]) > max[1] - min[1] ? { ...habit, x: "x" } : habit;
}

const LABELS = new Map([
  ["iteration", "Newton step"],
  ["shear", "Wall shear stress"],
  ["frictionCoefficient", "Skin friction coefficient"],
]);

function labelOf({ cells }: Fields, column: string): string {
  if (column === "update" && "velocity" in cells) return "Velocity update";
  return LABELS.get(column) ?? asLabel(column);
}

const stemOf = (column: string) => column.replace(/_[xyz]$/, "");

/** For the vertical axis: the name that all the columns share, if there is one. */
function sharedLabel(fields: Fields, columns: readonly string[]): string {
  const stems = new Set(columns.map(stemOf));
  return stems.size > 1 ? "" : labelOf(fields, columns.length === 1 ? columns[0] : [...stems][0]);
}

function usualColumns({ cells }: Fields, { y }: Habit, columns: readonly string[]): string[] {
  const first = Object.keys(cells).map((name) =>
    columns.filter((key) => key === name || stemOf(key) === name),
  );
  const habitual = y.map((pattern) => columns.filter((key) => pattern.test(key)));
  return [...habitual, ...first].find((keys) => keys.length > 0) ?? [];
}

/** The rows that start a new curve: another piece of a boundary or interface, another streamline, or the far side of a body. */
function breaksIn(name: TableName | undefined, rows: readonly Row[]): boolean[] {
  const change = (key: string) => rows.map((row, k) => Number(row.get(key)) - Number(rows[k - 1]?.get(key)));
  if (name === "boundary" || name === "interface") return change("piece").map((step) => step > 0);
  if (name === "streamlines") return change("line").map((step) => step > 0);
  if (name !== "line") return [];
  const steps = change("distance");
  const spacing = steps.slice(1).reduce((least, step) => Math.min(least, step), Infinity);
  return steps.map((step) => step > 1.5 * spacing);
}

function checkSeries(compare: unknown): Series[] {
  if (!Array.isArray(compare)) throw new InputError(`"compare" must be a list, not ${show(compare)}.`);
  return compare.map((series, i) => {
    const given = checkRecord(series, ["compare", i], ["label", "x", "y", "style"]);
    const { x, y, label, style = "markers" } = given;
    if (!isList(x) || !isList(y) || x.length !== y.length)
      throw new InputError(
        `compare[${i}] needs lists "x" and "y" of one length, but has ${show(x)} and ${show(y)}.`,
      );
    checkChoice("The style", style, SERIES_STYLES);
    return { ...series, label: String(label ?? ""), style };
  });
}

export function drawTable(fields: Fields, report: Report, options: PlotOptions): Drawing {
  const table = options.table ?? (options.boundary === undefined ? undefined : "boundary");
  const { name, header = [], ...found } = tableOf(fields, report, { ...options, table });
  const rows: Row[] = Array.from(found.rows, (row) => new Map(columnsOf(row)));
  const names = new Set(rows.length > 0 ? [] : header);
  for (const row of rows) for (const [key, value] of row) if (typeof value === "number") names.add(key);
  const columns = [...names];
  if (columns.length === 0) throw new InputError("The table has no numbers to plot.");

  const habit = habitOf(fields, name, rows);
  const { x = habit?.x ?? columns[0], log = options.y ? "none" : (habit?.log ?? "none") } = options;
  const y = [options.y ?? (habit ? usualColumns(fields, habit, columns) : [])].flat();
  checkChoice("The column for x", x, columns);
  for (const column of y.length > 0 ? y : [undefined]) checkChoice("The column for y", column, columns);
  checkChoice("The logarithmic axis", log, AXES);
  const { reverse = isGas(fields) && String(y) === "pressureCoefficient" ? "y" : "none" } = options;
  checkChoice("The reversed axis", reverse, AXES);
  const view = checkView(options.view);
  const compare = checkSeries(options.compare ?? []);

  const breaks = breaksIn(name, rows);
  const valuesOf = (column: string, part: readonly number[]) =>
    part.flatMap((k) => [...(breaks[k] ? [Number.NaN] : []), Number(rows[k].get(column) ?? Number.NaN)]);
  const ownerOf = (row: Row) => (name === "boundary" ? String(row.get("boundary")) : "");
  const owners = [...new Set(rows.map(ownerOf))];
  const series = owners.flatMap((owner) => {
    const part = [...rows.keys()].filter((k) => ownerOf(rows[k]) === owner);
    return y.map((column): Series => {
      const parts = [owners.length > 1 ? owner : "", y.length > 1 ? labelOf(fields, column) : ""].filter(
        Boolean,
      );
      return {
        label: parts.join(": ") || (compare.length > 0 ? "Computed" : ""),
        x: valuesOf(x, part),
        y: valuesOf(column, part),
        style: habit?.style ?? (name ? "markers" : rows.length > 30 ? "line" : "both"),
      };
    });
  });
  const axis = (key: "x" | "y", label: string) => {
    const [range, logarithmic] = [view[key], log === key || log === "both"];
    if (logarithmic && range && range[0] <= 0)
      throw new InputError(`The view's ${key} must be positive on a logarithmic axis.`);
    return { label, range, log: logarithmic, isReversed: reverse === key || reverse === "both" };
  };
  const label =
    options.label ?? (sharedLabel(fields, y) || (name === "history" && !options.y ? "Relative size" : ""));
  const title = titleFor(options.title, report.converged);
  return drawPlot([...series, ...compare], axis("x", labelOf(fields, x)), axis("y", String(label)), title);
}

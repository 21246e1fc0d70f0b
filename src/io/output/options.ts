// The formats and the names of their options. It loads no encoder, so a case can be checked cheaply.

import { checkRecord, show, showNames, suggest } from "../../check.ts";
import { InputError } from "../../errors.ts";

export function checkChoice(what: string, value: unknown, choices: readonly string[]): void {
  if (choices.includes(value as string)) return;
  const advice = typeof value === "string" ? suggest(value, choices) : "";
  throw new InputError(`${what} must be one of ${showNames(choices)}, not ${show(value)}.${advice}`);
}

/** The tables, and the options that each takes. */
export const TABLE_OPTIONS = {
  cells: [],
  streamFunction: [],
  line: ["from", "to", "count"],
  boundary: ["boundary", "reference", "section"],
  separation: ["boundary"],
  vortices: [],
  streamlines: ["seeds"],
  forces: ["boundary", "reference"],
  mixing: ["boundary"],
  interface: [],
  history: [],
  sweep: [],
} as const;

export type TableName = keyof typeof TABLE_OPTIONS;

const TABLE = ["table", ...new Set(Object.values(TABLE_OPTIONS).flat())];
const FIGURE = ["title", "label", "view", "width"];
const PICTURE = [
  ...FIGURE,
  "field",
  "range",
  "colours",
  "shading",
  "streamlines",
  "contours",
  "mesh",
  "slice",
];
const PLOT = [...FIGURE, ...TABLE, "x", "y", "log", "reverse", "compare"];
const REPORT = ["title", "pictures", "view", "slice", "probes", "reference"];

/** A figure is a line plot if it names a table, and else a picture of a field. */
export function isPlot(options: object): boolean {
  return Object.entries(options).some(([key, value]) => value !== undefined && TABLE.includes(key));
}

function checkNames(options: object, what: string, names: readonly string[]): Record<string, unknown> {
  const given = checkRecord(options, ["options"]);
  for (const [key, value] of Object.entries(given)) {
    if (value !== undefined) checkChoice(`An option for ${what}`, key, names);
  }
  return given;
}

function checkFigureNames(options: object): void {
  checkNames(options, "a figure", [...new Set([...PICTURE, ...PLOT])]);
  const plot = isPlot(options);
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined || (plot ? PLOT : PICTURE).includes(key)) continue;
    throw new InputError(
      plot
        ? `"${key}" is for a picture of a field. A line plot takes columns as "x" and "y", and ranges as "view".`
        : `"${key}" is for a line plot, which needs "from" and "to", a "boundary" or a "table".`,
    );
  }
}

/** Each frame is a figure of one moment. */
export function checkAnimationNames(options: object): void {
  checkFigureNames(options);
  const table: unknown = Reflect.get(options, "table");
  if (table === "history" || table === "sweep")
    throw new InputError(`An animation shows one moment to a frame, so it cannot plot the table "${table}".`);
}

const FORMATS = {
  vtu: (options: object) =>
    checkNames(options, "VTU", ["cellData", "pointData", "time", "boundary", "reference"]),
  csv: (options: object) => checkNames(options, "CSV", TABLE),
  png: checkFigureNames,
  svg: checkFigureNames,
  html(options: object) {
    const { pictures = [] } = checkNames(options, "HTML", REPORT);
    if (!Array.isArray(pictures)) throw new InputError(`"pictures" must be a list, not ${show(pictures)}.`);
    for (const picture of pictures) checkFigureNames(picture);
  },
};

export type OutputFormat = keyof typeof FORMATS;

/** The format that a path's extension names. */
export function outputFormat(path: string): OutputFormat {
  const extension = /\.([^./\\]+)$/.exec(path)?.[1].toLowerCase() ?? "";
  if (Object.hasOwn(FORMATS, extension)) return extension as OutputFormat;
  const known = Object.keys(FORMATS).map((name) => `.${name}`);
  throw new InputError(`Cannot write "${path}": the name must end in one of ${known.join(", ")}.`);
}

/** Refuses an option that the format does not take, and so would silently ignore. */
export function checkOptionNames(format: OutputFormat, options: object): void {
  checkChoice("The format", format, Object.keys(FORMATS));
  FORMATS[format](options);
}

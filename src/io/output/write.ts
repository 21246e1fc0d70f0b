// Writes a solution in any format. Each format loads only when it is asked for.

import { writeAtomically } from "../../files/atomic.ts";
import type { Fields } from "../../results/fields.ts";
import type { Report } from "../../results/summary.ts";
import type { FigureOptions } from "./figure.ts";
import type { ReportOptions } from "./html.ts";
import { checkOptionNames, type OutputFormat, outputFormat } from "./options.ts";
import type { VtuOptions } from "./vtu.ts";

export type { OutputFormat };
export type WriteOptions = VtuOptions & FigureOptions & ReportOptions;
export type Rendered<Format extends OutputFormat> = Format extends "png" ? Uint8Array<ArrayBuffer> : string;

type Encoder = (fields: Fields, report: Report, options: WriteOptions) => Promise<string | Uint8Array>;

const ENCODERS: Record<OutputFormat, Encoder> = {
  vtu: async (fields, _, options) => (await import("./vtu.ts")).flowToVtu(fields, options),
  csv: async (...input) => (await import("./csv.ts")).flowToCsv(...input),
  png: async (...input) => (await import("./figure.ts")).flowToPng(...input),
  svg: async (...input) => (await import("./figure.ts")).flowToSvg(...input),
  html: async (...input) => (await import("./html.ts")).flowToHtml(...input),
};

export async function renderFlow<Format extends OutputFormat>(
  fields: Fields,
  report: Report,
  format: Format,
  options: WriteOptions = {},
) {
  checkOptionNames(format, options);
  return (await ENCODERS[format](fields, report, options)) as Rendered<Format>;
}

export async function writeFlow(fields: Fields, report: Report, path: string, options?: WriteOptions) {
  // Under MPI every rank has the whole solution, and the first writes it.
  if (report.settings.rank) return;
  await writeAtomically(path, await renderFlow(fields, report, outputFormat(path), options));
}

// Tables of results as CSV (RFC 4180).
import type { Fields } from "../../results/fields.ts";
import type { Report } from "../../results/summary.ts";
import { columnsOf } from "./columns.ts";
import { type TableOptions, tableOf } from "./tables.ts";

function formatCell(value: unknown): string {
  if (typeof value !== "string") return String(value ?? "");
  // A spreadsheet runs text that starts like a formula, unless an apostrophe comes first.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Numbers keep all their digits. `header` gives the columns of a table that may have no rows. */
export function toCsv(rows: Iterable<object>, header: readonly string[] = []): string {
  const columns = new Map(header.map((name, index) => [name, index]));
  const lines: [text: string, count: number][] = [];
  for (const row of rows) {
    const cells = new Array<string>(columns.size).fill("");
    for (const [name, value] of columnsOf(row)) {
      if (!columns.has(name)) columns.set(name, columns.size);
      cells[columns.get(name) as number] = formatCell(value);
    }
    lines.push([cells.join(","), Math.max(cells.length, 1)]);
  }
  const body = lines.map(([text, count]) => text + ",".repeat(Math.max(columns.size - count, 0)));
  return `${[[...columns.keys()].map(formatCell).join(","), ...body].join("\n")}\n`;
}

export function flowToCsv(fields: Fields, report: Report, options: TableOptions): string {
  const { rows, header } = tableOf(fields, report, options);
  return toCsv(rows, header);
}

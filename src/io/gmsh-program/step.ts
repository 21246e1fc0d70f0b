// What must be known of a STEP file (ISO 10303-21) before Gmsh reads it: that it is whole, and its unit of length.
import { InputError } from "../../errors.ts";

const PREFIXES: Readonly<Record<string, number>> = {
  $: 1,
  ".KILO.": 1e3,
  ".DECI.": 0.1,
  ".CENTI.": 0.01,
  ".MILLI.": 1e-3,
  ".MICRO.": 1e-6,
  ".NANO.": 1e-9,
};

/** The records that define units, by number, in capitals and without spaces, comments or quoted text. */
function unitRecords(text: string): Map<string, string> {
  const records = new Map<string, string>();
  for (const record of text.replace(/'[^']*'|\/\*[\s\S]*?(?:\*\/|$)/g, "").split(";")) {
    if (!/UNIT|EXTERNAL_IDENTIFICATION/i.test(record)) continue;
    const [number, body = ""] = record.replace(/\s/g, "").toUpperCase().split("=");
    records.set(number, body);
  }
  return records;
}

/** An inch, say, is defined as a multiple of another unit. */
function metresIn(records: ReadonlyMap<string, string>, number: string, depth = 0): number {
  const record = records.get(number) ?? "";
  const prefix = /SI_UNIT\((?:\*,)?([^,()]*),\.METRE\.\)/.exec(record)?.[1];
  if (prefix) return PREFIXES[prefix] ?? Number.NaN;
  const measure = records.get(/CONVERSION_BASED_UNIT\([^#)]*(#\d+)/.exec(record)?.[1] ?? "");
  const [, factor, base] = /MEASURE\(([^()]+)\),(#\d+)/.exec(measure ?? "") ?? [];
  return base && depth < 4 ? Number(factor) * metresIn(records, base, depth + 1) : Number.NaN;
}

/** The units of length, in metres, that the file's coordinates are in. The parts of an assembly may differ. */
export function stepUnits(bytes: Uint8Array): number[] {
  const text = new TextDecoder("latin1").decode(bytes);
  if (!/ISO-10303-21\s*;/i.test(text.slice(0, 2 ** 16)))
    throw new InputError("this is not a STEP file, which starts with ISO-10303-21.");
  if (!/END-ISO-10303-21/i.test(text))
    throw new InputError("the file is cut short: it lacks END-ISO-10303-21.");
  const records = unitRecords(text);
  const units = new Set<number>();
  for (const record of records.values()) {
    if (record.includes("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT"))
      throw new InputError("its parts are in other files. Export the fluid as a single STEP file.");
    const [, assigned = ""] = /GLOBAL_UNIT_ASSIGNED_CONTEXT\([^#)]*([^)]*)/.exec(record) ?? [];
    for (const number of assigned.split(",")) {
      const metres = metresIn(records, number);
      if (metres > 0) units.add(Number(metres.toPrecision(12)));
    }
  }
  return [...units];
}

// A case file's contents as plain data that remembers where each entry stood.

import { type Path, show } from "../../check.ts";
import { InputError } from "../../errors.ts";

/** Real cases nest five or six deep. */
const MAX_DEPTH = 64;

/** Counted after YAML's aliases are expanded. An outline of 300,000 points fits. */
const MAX_VALUES = 1_000_000;

/** A key or an index, its value, and its offset in the text. */
export type Entry = readonly [key: string | number, value: unknown, offset: number];

/** What a parser builds its data with. */
export interface Builder {
  checkDepth(depth: number, offset: number): void;
  /** To be called for each value, before its contents are read. */
  count(depth: number, offset: number): void;
  object(entries: readonly Entry[]): Record<string, unknown>;
  list(entries: readonly Entry[]): unknown[];
  fail(offset: number, fault: string): never;
}

export interface CaseDocument {
  /** What messages call it. */
  readonly name: string;
  readonly data: unknown;
  /** "file, line n" for the entry at `path`, or for the nearest one around it that exists. */
  placeOf(path: Path): string;
}

export function buildDocument(
  file: string,
  text: string,
  parse: (builder: Builder) => unknown,
): CaseDocument {
  const entriesOf = new Map<unknown, readonly Entry[]>();
  const place = (offset: number) => `${file}, line ${text.slice(0, offset).split("\n").length}`;
  const fail = (offset: number, fault: string): never => {
    const column = offset - text.slice(0, offset).lastIndexOf("\n");
    throw new InputError(`${place(offset)}, column ${column}: ${fault}`);
  };
  const remember = <Value>(value: Value, entries: readonly Entry[]) => {
    entriesOf.set(value, entries);
    return value;
  };
  const checkDepth = (depth: number, offset: number) => {
    if (depth > MAX_DEPTH) fail(offset, `the case is nested more than ${MAX_DEPTH} deep.`);
  };
  let values = 0;
  const data = parse({
    fail,
    checkDepth,
    count(depth, offset) {
      checkDepth(depth, offset);
      if (++values > MAX_VALUES) fail(offset, `the case holds more than ${MAX_VALUES} values.`);
    },
    object(entries) {
      const seen = new Set<unknown>();
      for (const [key, , offset] of entries) {
        if (seen.has(key)) fail(offset, `the key ${show(key)} appears twice.`);
        seen.add(key);
      }
      return remember(Object.fromEntries(entries), entries);
    },
    list: (entries) =>
      remember(
        entries.map(([, value]) => value),
        entries,
      ),
  });
  return {
    name: file,
    data,
    placeOf(path) {
      let found: Entry | undefined;
      for (const step of path) {
        const entries = entriesOf.get(found ? found[1] : data) ?? [];
        const entry =
          entries.find(([key]) => key === step) ??
          entries.find(([key]) => String(key).toLowerCase() === String(step).toLowerCase());
        if (!entry) break;
        found = entry;
      }
      return found ? place(found[2]) : file;
    },
  };
}

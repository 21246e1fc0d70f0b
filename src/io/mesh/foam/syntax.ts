// The syntax of OpenFOAM's files: a header, then a list. Only lists of numbers are ever binary.

import { ListsBuilder } from "../../../mesh/lists.ts";
import { MAX_POLYGON_NODES } from "../../../mesh/source.ts";
import type { Lists } from "../../../mesh/types.ts";
import { MAX_FACES, MAX_NODES, MAX_PATCHES } from "../limits.ts";
import { quote, SCALAR_BYTES, type Scalar, Scanner } from "../scanner.ts";

const [SPACE, SLASH, STAR, QUOTE, OPEN, CLOSE, BEGIN, END, SEMICOLON, ZERO, NINE] = new TextEncoder().encode(
  ' /*"(){};09',
);
const DELIMITERS = [QUOTE, OPEN, CLOSE, BEGIN, END, SEMICOLON];

/** The first word of each entry's value. */
export type Dictionary = Map<string, string>;

const TYPES = { label: { 32: "Int32", 64: "Int64" }, scalar: { 64: "Float64", 32: "Float32" } } as const;

export class FoamFile extends Scanner {
  readonly header: Dictionary;
  private readonly packed: boolean;

  constructor(bytes: Uint8Array) {
    super(bytes);
    this.expect("FoamFile");
    this.header = this.dictionary();
    this.packed = this.header.get("format") === "binary";
    this.littleEndian = !this.header.get("arch")?.includes("MSB");
  }

  /** Skips comments too. */
  override peek(): number {
    for (;;) {
      const byte = super.peek();
      if (byte !== SLASH) return byte;
      if (this.bytes[this.at + 1] === SLASH) this.skipLine();
      else if (this.bytes[this.at + 1] === STAR) {
        this.at += 2;
        this.skipPast("*/");
      } else return byte;
    }
  }

  /** A word, a string without its quotes, or one bracket or semicolon. */
  private token(): string {
    const first = this.peek();
    if (first < 0) this.expected("an entry");
    const { bytes } = this;
    const start = this.at++;
    if (first === QUOTE) {
      this.at = bytes.indexOf(QUOTE, this.at) + 1 || bytes.length;
      return this.text(start + 1, this.at - 1);
    }
    if (DELIMITERS.includes(first)) return String.fromCharCode(first);
    while (bytes[this.at] > SPACE && !DELIMITERS.includes(bytes[this.at])) this.at++;
    return this.text(start, this.at);
  }

  /** `special` may read an entry's value itself, and then returns true. */
  dictionary(special?: (key: string) => boolean): Dictionary {
    const entries: Dictionary = new Map();
    this.expect("{");
    while (!this.accept("}")) {
      if (this.accept(";")) continue;
      const key = this.token();
      if (/^[#$]/.test(key))
        this.fail(`${quote(key)} is not expanded here. Rewrite the mesh with foamFormatConvert.`);
      if (!special?.(key)) entries.set(key, this.value());
    }
    return entries;
  }

  /** Moves to the end of an entry: its semicolon, or the brace that closes it. */
  private value(): string {
    const nested = this.peek() === BEGIN;
    let first: string | undefined;
    for (let depth = 0; ; ) {
      const byte = this.peek();
      if (byte === END && depth === 0) this.expected('";"');
      const token = this.token();
      first ??= token;
      if (byte === BEGIN) depth++;
      else if (byte === END) depth--;
      if (depth === 0 && byte === (nested ? END : SEMICOLON)) return first;
    }
  }

  /** The number before a list, which a list in text need not have. */
  private length(): number | undefined {
    const byte = this.peek();
    if (byte === OPEN) return undefined;
    if (!(byte >= ZERO && byte <= NINE)) this.expected("the length of a list");
    let length = 0;
    while (this.bytes[this.at] >= ZERO && this.bytes[this.at] <= NINE)
      length = 10 * length + this.bytes[this.at++] - ZERO;
    return length;
  }

  /** Calls `read` for each item of a list in text. */
  private each(length: number | undefined, what: string, limit: number, read: () => void): void {
    if (length !== undefined) this.claim(length, what, 2, limit);
    if (length === 0 && this.peek() !== OPEN) return;
    this.expect("(");
    let count = 0;
    for (; this.peek() !== CLOSE; count++) {
      if (count === length) this.expected(`the end of the ${length} ${what}`);
      if (count === limit) this.fail(`there are more ${what} than the limit of ${limit}.`);
      read();
    }
    if (count < (length ?? 0)) this.fail(`the header claims ${length} ${what}, but there are ${count}.`);
    this.at++;
  }

  /** A binary list of `length` items, each of `size` numbers. */
  private block(kind: keyof typeof TYPES, length: number, size: number, what: string, limit: number) {
    if (length === 0 && this.peek() !== OPEN) return new Float64Array(0);
    this.expect("(");
    const bits = new RegExp(`${kind}=(\\d+)`).exec(this.header.get("arch") ?? "")?.[1];
    const known: Record<string, Scalar> = TYPES[kind];
    if (bits && !known[bits]) this.fail(`a ${kind} has ${bits} bits here, and only 32 or 64 are read.`);
    // Where the header does not give the size of a number, the place of the closing bracket tells it.
    const types = bits ? [known[bits]] : kind === "label" ? [known[32], known[64]] : [known[64], known[32]];
    const type = types.find((t) => this.bytes[this.at + length * size * SCALAR_BYTES[t]] === CLOSE);
    this.binary = true;
    this.claim(length, what, size * SCALAR_BYTES[type ?? types[0]], limit);
    if (!type) this.fail(`the list does not end after the ${length} ${what} that its header claims.`);
    const values = this.scalars(type, length * size);
    this.binary = false;
    this.at++;
    return values;
  }

  private checked(label: number, what: string, least: number, end: number): number {
    if (label < least || label >= end)
      this.fail(`the ${what} must be from ${least} to ${end - 1}, but one is ${label}.`);
    return label;
  }

  /** Adds a list of at most `limit` labels, each from `least` up to `end`. */
  private addLabels(to: ListsBuilder, what: string, limit: number, least: number, end: number): void {
    const length = this.length();
    const add = (label: number) => to.push(this.checked(label, what, least, end));
    if (length !== undefined && this.accept("{")) {
      // So many times the same label: as no bytes stand for them, only a real need is believed.
      this.claim(length, what, 0, Math.min(limit, MAX_POLYGON_NODES));
      const label = this.token();
      if (!/^-?\d+$/.test(label)) this.fail(`expected a whole number, but found ${quote(label)}.`);
      for (let i = 0; i < length; i++) add(Number(label));
      this.expect("}");
    } else if (this.packed && length !== undefined) this.block("label", length, 1, what, limit).forEach(add);
    else this.each(length, what, limit, () => add(this.integer()));
    to.close();
  }

  labels(what: string, limit: number, least: number, end: number): Int32Array {
    const list = new ListsBuilder();
    this.accept("List<label>");
    this.addLabels(list, what, limit, least, end);
    return list.finish().items;
  }

  points(): Float64Array {
    const length = this.length();
    if (this.packed && length !== undefined) return this.block("scalar", length, 3, "points", MAX_NODES);
    const values: number[] = [];
    this.each(length, "points", MAX_NODES, () => {
      this.expect("(");
      values.push(this.number(), this.number(), this.number());
      this.expect(")");
    });
    return Float64Array.from(values);
  }

  faces(pointCount: number): Lists {
    const what = "points of faces";
    if (this.header.get("class") !== "faceCompactList") {
      const faces = new ListsBuilder();
      this.each(this.length(), "faces", MAX_FACES, () =>
        this.addLabels(faces, what, MAX_POLYGON_NODES, 0, pointCount),
      );
      return faces.finish();
    }
    const offsets = this.labels("offsets of faces", MAX_FACES + 1, 0, 2 ** 31);
    const items = this.labels(what, 2 ** 31, 0, pointCount);
    if (offsets[0] !== 0 || offsets.at(-1) !== items.length) {
      this.fail(`the offsets of the faces do not span their ${items.length} points.`);
    }
    return { offsets, items };
  }

  /** A list of named dictionaries, such as patches or zones. */
  named<Item>(what: string, read: (name: string) => Item): Item[] {
    const items: Item[] = [];
    this.each(this.length(), what, MAX_PATCHES, () => items.push(read(this.token())));
    return items;
  }
}

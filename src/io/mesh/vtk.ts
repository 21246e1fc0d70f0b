// VTK's legacy format, in text and binary, up to version 5.1.

import { concatenate } from "./concatenate.ts";
import type { MeshFile } from "./elements.ts";
import { MAX_NODES } from "./limits.ts";
import { quote, SCALAR_BYTES, type Scalar, type Scanner } from "./scanner.ts";
import {
  GROUP_ARRAYS,
  joinGrids,
  POLY_LINE,
  POLY_VERTEX,
  POLYGON,
  TRIANGLE_STRIP,
  type VtkGrid,
} from "./vtk-cells.ts";

const TYPES = new Map<string, Scalar>([
  ...Object.keys(SCALAR_BYTES).map((type) => [`vtktype${type.toLowerCase()}`, type as Scalar] as const),
  ["char", "Int8"],
  ["signed_char", "Int8"],
  ["unsigned_char", "UInt8"],
  ["short", "Int16"],
  ["unsigned_short", "UInt16"],
  ["int", "Int32"],
  ["vtkidtype", "Int32"],
  ["unsigned_int", "UInt32"],
  ["long", "Int64"],
  ["unsigned_long", "UInt64"],
  ["float", "Float32"],
  ["double", "Float64"],
]);

/** The sections of POLYDATA, and the type of the cells in each. */
const POLYDATA_TYPES = new Map([
  ["VERTICES", POLY_VERTEX],
  ["LINES", POLY_LINE],
  ["POLYGONS", POLYGON],
  ["TRIANGLE_STRIPS", TRIANGLE_STRIP],
]);

/** The components of the attributes that do not state their number. */
const COMPONENTS = new Map([
  ["VECTORS", 3],
  ["NORMALS", 3],
  ["TENSORS", 9],
  ["TENSORS6", 6],
  ["GLOBAL_IDS", 1],
  ["PEDIGREE_IDS", 1],
  ["EDGE_FLAGS", 1],
]);

type Cells = Pick<VtkGrid, "ends" | "connectivity">;

export function readVtk(scanner: Scanner): MeshFile {
  readHeader(scanner);
  let points: Float64Array | undefined;
  const blocks: Cells[] = [];
  const types: Float64Array[] = [];
  const arrays = new Map<string, Float64Array>();
  while (scanner.peek() >= 0) {
    const start = scanner.at;
    const key = scanner.word().toUpperCase();
    const polyType = POLYDATA_TYPES.get(key);
    if (key === "POINTS") {
      const count = scanner.claim(scanner.integer(), "points", 3, MAX_NODES);
      points = readValues(scanner, readType(scanner), count, 3);
    } else if (key === "CELLS" || polyType) {
      const cells = readCells(scanner);
      blocks.push(cells);
      if (polyType) types.push(cells.ends.map(() => polyType));
    } else if (key === "CELL_TYPES") types.push(readValues(scanner, "Int32", scanner.integer()));
    else if (key === "FIELD") readField(scanner, new Map());
    else if (key === "CELL_DATA" || key === "POINT_DATA") {
      scanner.at = start;
      if (namesGroups(scanner)) readAttributes(scanner, arrays);
      break;
    } else {
      scanner.at = start;
      scanner.expected("POINTS, CELLS, CELL_TYPES, LINES, POLYGONS or TRIANGLE_STRIPS");
    }
  }
  if (!points) scanner.expected("POINTS");
  if (blocks.length === 0) scanner.expected("CELLS");
  if (types.length === 0) scanner.expected("CELL_TYPES");
  let size = 0;
  for (const block of blocks) {
    for (let i = 0; i < block.ends.length; i++) block.ends[i] += size;
    size += block.connectivity.length;
  }
  const grid = {
    points,
    ends: joined(blocks.map((block) => block.ends)),
    connectivity: joined(blocks.map((block) => block.connectivity)),
    types: joined(types),
    groups: GROUP_ARRAYS.map((name) => arrays.get(name)).find(Boolean),
  };
  for (const { length } of [grid.types, grid.groups ?? grid.types]) {
    if (length !== grid.ends.length)
      scanner.fail(`${grid.ends.length} cells have ${length} types or groups.`);
  }
  return joinGrids([grid]);
}

function joined(arrays: Float64Array[]): Float64Array {
  return concatenate(arrays, Float64Array);
}

function readHeader(scanner: Scanner): void {
  scanner.peek();
  scanner.skipLine();
  scanner.skipLine();
  const binary = scanner.accept("BINARY");
  if (!binary && !scanner.accept("ASCII")) scanner.expected("ASCII or BINARY");
  scanner.expect("DATASET");
  if (!scanner.accept("UNSTRUCTURED_GRID") && !scanner.accept("POLYDATA")) {
    scanner.expected("UNSTRUCTURED_GRID or POLYDATA (ParaView's Append Datasets filter makes the first)");
  }
  scanner.binary = binary;
  scanner.littleEndian = false;
}

function readType(scanner: Scanner, word = scanner.word()): Scalar {
  return TYPES.get(word.toLowerCase()) ?? scanner.fail(`${quote(word)} is not a numeric type of VTK.`);
}

function readValues(scanner: Scanner, type: Scalar, count: number, components = 1): Float64Array {
  if (scanner.binary) scanner.skipLine();
  const values = scanner.scalars(type, count * components);
  skipMetadata(scanner, components);
  return values;
}

/** Metadata ends at an empty line. Before that, each component has a line, which is empty if it has no name. */
function skipMetadata(scanner: Scanner, components: number): void {
  if (!scanner.accept("METADATA")) return;
  scanner.skipLine();
  while (!scanner.atLineEnd()) {
    if (scanner.line().toUpperCase() !== "COMPONENT_NAMES") continue;
    for (let left = scanner.claim(components, "components"); left > 0; left--) scanner.skipLine();
  }
}

function readCells(scanner: Scanner): Cells {
  const count = scanner.claim(scanner.integer(), "cells");
  const size = scanner.integer();
  const afterHeader = scanner.at;
  if (scanner.accept("OFFSETS")) {
    const ends = readValues(scanner, readType(scanner), count).subarray(1);
    scanner.expect("CONNECTIVITY");
    return { ends, connectivity: readValues(scanner, readType(scanner), size) };
  }
  // Before version 5, each cell's points follow their number.
  scanner.at = afterHeader;
  const values = readValues(scanner, "Int32", size);
  const ends = new Float64Array(count);
  let kept = 0;
  for (let cell = 0, at = 0; cell < count; cell++) {
    const end = at + 1 + values[at];
    if (!(end > at && end <= size)) scanner.fail(`cell ${cell} runs past the ${size} numbers declared.`);
    for (at++; at < end; at++) values[kept++] = values[at];
    ends[cell] = kept;
  }
  if (kept + count !== size) scanner.fail(`the ${count} cells do not use the ${size} numbers declared.`);
  return { ends, connectivity: values.subarray(0, kept) };
}

/** Whether the name of a group array occurs in the rest of the file. If not, the fields need no parsing. */
function namesGroups({ bytes, at }: Scanner): boolean {
  return GROUP_ARRAYS.some((name) => {
    const [first, ...rest] = new TextEncoder().encode(`${name} `);
    for (let i = bytes.indexOf(first, at); i >= 0; i = bytes.indexOf(first, i + 1)) {
      if (rest.every((byte, k) => bytes[i + 1 + k] === byte)) return true;
    }
    return false;
  });
}

/** Collects the cells' group arrays. */
function readAttributes(scanner: Scanner, cellArrays: Map<string, Float64Array>): void {
  let count = 0;
  let arrays = cellArrays;
  while (scanner.peek() >= 0) {
    const key = scanner.word().toUpperCase();
    if (key === "CELL_DATA" || key === "POINT_DATA") {
      count = scanner.integer();
      arrays = key === "CELL_DATA" ? cellArrays : new Map();
    } else if (key === "FIELD") readField(scanner, arrays);
    else if (key === "SCALARS") {
      const name = scanner.word();
      const type = scanner.word();
      const components = scanner.atLineEnd() ? 1 : scanner.integer();
      scanner.expect("LOOKUP_TABLE");
      scanner.word();
      readArray(scanner, { name, type, count, components }, arrays);
    } else {
      scanner.word();
      const colours = { name: "", type: "unsigned_char" };
      if (key === "LOOKUP_TABLE") skipArray(scanner, { ...colours, count: scanner.integer(), components: 4 });
      else if (key === "COLOR_SCALARS")
        skipArray(scanner, { ...colours, count, components: scanner.integer() });
      else {
        const components = key === "TEXTURE_COORDINATES" ? scanner.integer() : COMPONENTS.get(key);
        if (components === undefined) scanner.fail(`${quote(key)} is not an attribute of VTK.`);
        skipArray(scanner, { name: "", type: scanner.word(), count, components });
      }
    }
  }
}

function readField(scanner: Scanner, arrays: Map<string, Float64Array>): void {
  scanner.word();
  for (let left = scanner.claim(scanner.integer(), "arrays"); left > 0; left--) {
    const name = scanner.word();
    if (name === "NULL_ARRAY") continue;
    const [components, count, type] = [scanner.integer(), scanner.integer(), scanner.word()];
    readArray(scanner, { name, type, count, components }, arrays);
  }
}

interface ArrayHeader {
  readonly name: string;
  readonly type: string;
  readonly count: number;
  readonly components: number;
}

function readArray(scanner: Scanner, header: ArrayHeader, to: Map<string, Float64Array>): void {
  const { name, count, components } = header;
  const type = TYPES.get(header.type.toLowerCase());
  if (type && GROUP_ARRAYS.includes(name)) to.set(name, readValues(scanner, type, count, components));
  else skipArray(scanner, header);
}

/** Fields may hold "nan", so they are not parsed. */
function skipArray(scanner: Scanner, { type, count, components }: ArrayHeader): void {
  const kind = type.toLowerCase();
  const values = scanner.claim(count * components, "values", kind === "bit" ? 1 / 8 : 1);
  if (kind === "string" || kind === "utf8_string") skipStrings(scanner, values);
  else if (kind === "variant") for (let line = 0; line <= values; line++) scanner.skipLine();
  else {
    const size = kind === "bit" ? 1 / 8 : SCALAR_BYTES[readType(scanner, type)];
    if (scanner.binary) {
      scanner.skipLine();
      scanner.skipBytes(Math.ceil(values * size));
    } else for (let i = 0; i < values; i++) scanner.skipWord();
  }
  skipMetadata(scanner, components);
}

/** In text each string has a line. In binary it follows its length, whose top two bits give that length's size. */
function skipStrings(scanner: Scanner, count: number): void {
  scanner.skipLine();
  for (let i = 0; i < count; i++) {
    if (!scanner.binary) {
      scanner.skipLine();
      continue;
    }
    const head = scanner.scalar("UInt8");
    let length = head % 64;
    for (let left = (8 >> (head >> 6)) - 1; left > 0; left--) length = 256 * length + scanner.scalar("UInt8");
    scanner.skipBytes(length);
  }
}

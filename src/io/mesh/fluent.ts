// The mesh format of Fluent, which Gambit, ICEM and others write too. It lists faces, each with
// the cells on its two sides, in bracketed sections whose numbers are hexadecimal or binary.

import { ListsBuilder } from "../../mesh/lists.ts";
import { MAX_CELLS, MAX_POLYGON_NODES } from "../../mesh/source.ts";
import { concatenate } from "./concatenate.ts";
import { Elements, type MeshFile } from "./elements.ts";
import { addCells } from "./face-mesh.ts";
import { MAX_NODES } from "./limits.ts";
import type { Scalar, Scanner } from "./scanner.ts";

const [DIMENSIONS, MACHINE, NODES, CELLS, FACES, OLD_ZONE, ZONE, CELL_TREE, FACE_TREE] = [
  2, 4, 10, 12, 13, 39, 45, 58, 59,
];

/** Binary sections of single and double precision add these to their number. Integers have 32 bits in both. */
const [SINGLE, DOUBLE] = [2000, 3000];

const END_OF_BINARY = new TextEncoder().encode("End of Binary Section");

/** The first number of the machine's section, where its bytes are little-endian. */
const LITTLE_ENDIAN = 60;

/** The conditions of a zone of ordinary faces between cells, and of a wall. */
const [INTERIOR, WALL] = [2, 3];

/** In these face zones, each face starts with its number of nodes. In others, the type is that number. */
const [MIXED, POLYGONAL] = [0, 5];

const [OPEN, CLOSE, QUOTE, LF] = new TextEncoder().encode('()"\n');

/** Items `first` up to `end`, counted from 0. */
interface Zone {
  readonly id: number;
  readonly first: number;
  readonly end: number;
}

interface Reading {
  readonly scanner: Scanner;
  dimension: number;
  readonly nodeZones: (Zone & { readonly values: Float64Array })[];
  readonly cellZones: Zone[];
  /** `first` and `end` count the faces as they are read, and `number` is the file's own for the first. */
  readonly faceZones: (Zone & { readonly condition: number; readonly number: number })[];
  /** Where a mesh was refined with hanging nodes: the cells and the faces that were split, and are still listed. */
  readonly parents: Record<"cells" | "faces", Zone[]>;
  readonly faces: ListsBuilder;
  /** The two cells of each face, or −1. */
  readonly sides: ListsBuilder;
  readonly names: Map<number, string>;
  /** The numbers of nodes, cells and faces that the file declares. */
  readonly totals: Map<number, number>;
}

export function readFluent(scanner: Scanner): MeshFile {
  const file: Reading = {
    scanner,
    dimension: 0,
    nodeZones: [],
    cellZones: [],
    faceZones: [],
    parents: { cells: [], faces: [] },
    faces: new ListsBuilder(),
    sides: new ListsBuilder(),
    names: new Map(),
    totals: new Map(),
  };
  while (scanner.peek() >= 0) {
    scanner.expect("(");
    readSection(file, scanner.integer());
    skipToClose(scanner);
  }
  const { dimension, names, totals } = file;
  const nodes = joinNodes(file);
  const faces = file.faces.finish();
  if (file.faces.count < Math.max(1, totals.get(FACES) ?? 0)) scanner.expected("a section of faces");
  const stray = faces.items.find((node) => node >= nodes.length / 3);
  if (stray !== undefined)
    scanner.fail(`a face uses node ${(stray + 1).toString(16)}, which is not defined.`);

  const elements = new Elements();
  const nameOf = ({ id }: Zone) => names.get(id) || String(id);
  const partOf = (zoneDimension: number, zone: Zone | undefined) => ({
    dimension: zoneDimension,
    groups: zone ? [{ name: nameOf(zone), number: zone.id }] : [],
  });
  const cellZones = file.cellZones.toSorted((a, b) => b.first - a.first);
  let part = partOf(dimension, undefined);
  const nextPart = (cell: number) => {
    while ((cellZones.at(-1)?.first ?? Infinity) <= cell) part = partOf(dimension, cellZones.pop());
    return part;
  };
  const sides = file.sides.finish().items;
  const isParentFace = marks(file.parents.faces, file.faces.count);
  const isParentCell = marks(file.parents.cells, sides.length);
  for (const { first, end, number } of file.parents.faces.length > 0 ? file.faceZones : []) {
    for (let i = first; i < end; i++) if (isParentFace[number + i - first]) sides.fill(-1, 2 * i, 2 * i + 2);
  }
  addCells(
    { dimension, nodes, faces, sides },
    elements,
    (cell) => (isParentCell[cell] ? undefined : nextPart(cell)),
    (cell) => (cell + 1).toString(16),
  );
  for (const zone of file.faceZones) {
    if (zone.condition === INTERIOR && !hasBoundary(sides, zone)) continue;
    elements.begin(partOf(dimension - 1, zone));
    for (let i = zone.first; i < zone.end; i++) {
      if (!isParentFace[zone.number + i - zone.first])
        elements.add(faces.items, faces.offsets[i], faces.offsets[i + 1]);
    }
  }
  return { nodes, elements, walls: file.faceZones.filter((zone) => zone.condition === WALL).map(nameOf) };
}

/** 1 for each item in one of the zones, of which there cannot be more than `limit`. */
function marks(zones: readonly Zone[], limit: number): Uint8Array {
  const marked = new Uint8Array(zones.length > 0 ? limit : 0);
  let done = 0;
  for (const { first, end } of zones.toSorted((a, b) => a.first - b.first)) {
    marked.fill(1, Math.max(first, done), end);
    done = Math.max(done, end);
  }
  return marked;
}

function hasBoundary(sides: Int32Array, { first, end }: Zone): boolean {
  for (let i = first; i < end; i++) if (sides[2 * i] < 0 !== sides[2 * i + 1] < 0) return true;
  return false;
}

function readSection(file: Reading, index: number): void {
  const { scanner } = file;
  const section = index < SINGLE ? index : index % 1000;
  const precision = index - section;
  let readData: (() => void) | undefined;
  if (section === DIMENSIONS) setDimension(file, scanner.integer());
  else if (index === MACHINE && scanner.accept("(")) {
    scanner.littleEndian = scanner.word() === String(LITTLE_ENDIAN);
    skipToClose(scanner);
  } else if (section === ZONE || section === OLD_ZONE) {
    // Only here is the zone's number decimal.
    scanner.expect("(");
    const id = scanner.integer();
    scanner.word();
    file.names.set(id, scanner.word());
    skipToClose(scanner);
  } else if (section === CELL_TREE || section === FACE_TREE) {
    const [first, last, id] = readHeader(scanner);
    file.parents[section === CELL_TREE ? "cells" : "faces"].push({ id, first: first - 1, end: last });
  } else if (section === NODES || section === CELLS || section === FACES) {
    if (precision > DOUBLE)
      scanner.fail(`sections of the kind ${index} are not read. Write the mesh as text.`);
    const [id, first, last, condition, type] = readHeader(scanner);
    const zone = { id, first: first - 1, end: last };
    if (id === 0) file.totals.set(section, last - Math.max(first, 1) + 1);
    else if (section === CELLS) file.cellZones.push(zone);
    else if (section === FACES) readData = () => readFaces(file, zone, condition, type ?? MIXED);
    else
      readData = () =>
        readNodes(file, zone, type ?? file.dimension, precision === SINGLE ? "Float32" : "Float64");
  } else if (precision > 0 && scanner.accept("(")) skipToClose(scanner);
  if (precision > 0 && scanner.accept("(")) readBinary(scanner, readData);
  else if (readData && scanner.accept("(")) {
    readData();
    scanner.expect(")");
  }
}

function readHeader(scanner: Scanner): number[] {
  scanner.expect("(");
  const header: number[] = [];
  while (!scanner.accept(")")) {
    if (header.push(scanner.hexadecimal()) < 8) continue;
    scanner.expected('")"');
  }
  if (header.length < 3) scanner.fail("a section's header needs a zone, a first index and a last index.");
  return header;
}

/** Binary data ends at the bracket before the words "End of Binary Section". */
function readBinary(scanner: Scanner, readData: (() => void) | undefined): void {
  const { bytes } = scanner;
  scanner.binary = true;
  let words = scanner.at - 1;
  do words = bytes.indexOf(END_OF_BINARY[0], words + 1);
  while (words >= 0 && END_OF_BINARY.some((byte, i) => bytes[words + i] !== byte));
  if (words < 0) scanner.fail("a binary section has no end. The file is truncated.");
  const end = bytes.lastIndexOf(CLOSE, words);
  // Some writers put a line break before the data, or after it.
  const after = (end - scanner.at) % 4 > 0 && bytes[end - 1] === LF ? 1 : 0;
  if ((end - after - scanner.at) % 4 === 1 && bytes[scanner.at] === LF) scanner.at++;
  if (readData) {
    readData();
    if (scanner.at !== end - after)
      scanner.fail("a binary section's data is not as long as its header claims.");
  }
  scanner.at = words;
  scanner.binary = false;
}

function setDimension(file: Reading, dimension: number): void {
  if (dimension !== 2 && dimension !== 3)
    file.scanner.fail(`the dimension must be 2 or 3, not ${dimension}.`);
  file.dimension ||= dimension;
}

/** Moves past the bracket that closes the one now open. Brackets in a string on one line do not count. */
function skipToClose(scanner: Scanner): void {
  const { bytes } = scanner;
  for (let depth = 1; depth > 0; scanner.at++) {
    const byte = scanner.peek();
    if (byte < 0) scanner.expected("a closing bracket");
    if (byte === OPEN) depth++;
    else if (byte === CLOSE) depth--;
    else if (byte === QUOTE) {
      let end = scanner.at + 1;
      while (end < bytes.length && bytes[end] !== QUOTE && bytes[end] !== LF) end++;
      if (bytes[end] === QUOTE) scanner.at = end;
    }
  }
}

function readNodes(file: Reading, zone: Zone, width: number, type: Scalar): void {
  const { scanner } = file;
  setDimension(file, width);
  const values = new Float64Array(3 * scanner.claim(zone.end - zone.first, "nodes", 2 * width, MAX_NODES));
  for (let at = 0; at < values.length; at += 3) {
    for (let k = 0; k < width; k++) values[at + k] = scanner.scalar(type);
  }
  file.nodeZones.push({ ...zone, values });
}

function joinNodes({ scanner, nodeZones, totals }: Reading): Float64Array {
  const zones = nodeZones.filter((zone) => zone.end > zone.first).sort((a, b) => a.first - b.first);
  let count = 0;
  for (const { id, first, end } of zones) {
    if (first !== count) scanner.fail(`the nodes of zone ${id} overlap the others, or leave a gap.`);
    count = end;
  }
  const declared = totals.get(NODES) ?? 0;
  if (count < declared) {
    scanner.fail(
      `the header claims ${declared} nodes, but there are ${count}. The file is truncated or damaged.`,
    );
  }
  return concatenate(
    zones.map((zone) => zone.values),
    Float64Array,
  );
}

function readFaces(file: Reading, zone: Zone, condition: number, type: number): void {
  const { scanner, faces, sides } = file;
  const first = faces.count;
  const integer = () => (scanner.binary ? scanner.scalar("UInt32") : scanner.hexadecimal());
  const index = (what: string, least: number, limit: number): number => {
    const number = integer();
    if (number < least || number > limit) scanner.fail(`there is no ${what} ${number.toString(16)}.`);
    return number - 1;
  };
  for (let left = scanner.claim(zone.end - zone.first, "faces", scanner.binary ? 16 : 1); left > 0; left--) {
    const size = type === MIXED || type === POLYGONAL ? integer() : type;
    if (size > MAX_POLYGON_NODES)
      scanner.fail(`a face has ${size} nodes, and the limit is ${MAX_POLYGON_NODES}.`);
    for (let i = 0; i < size; i++) faces.push(index("node", 1, MAX_NODES));
    faces.close();
    for (let side = 0; side < 2; side++) sides.push(index("cell", 0, MAX_CELLS));
    sides.close();
  }
  file.faceZones.push({ id: zone.id, first, end: faces.count, condition, number: zone.first });
}

// VTK's XML format for unstructured grids: text, base64 or raw, inline or appended, plain or zlib.

import { InputError } from "../../errors.ts";
import { MAX_CELLS } from "../../mesh/source.ts";
import { concatenate } from "./concatenate.ts";
import type { MeshFile } from "./elements.ts";
import { inflate } from "./inflate.ts";
import { MAX_FILE_BYTES, MAX_NODES } from "./limits.ts";
import { quote, SCALAR_BYTES, type Scalar, Scanner } from "./scanner.ts";
import { GROUP_ARRAYS, joinGrids, POLYHEDRON, type VtkGrid } from "./vtk-cells.ts";
import { type DataArray, type Outline, type Piece, readOutline } from "./vtu-outline.ts";

/** The bit of vtkGhostType that marks a cell of another piece. */
const DUPLICATE_CELL = 1;

export async function readVtu(scanner: Scanner): Promise<MeshFile> {
  const outline = readOutline(scanner);
  scanner.at = 0;
  const type = outline.file.get("type") ?? "";
  if (type !== "UnstructuredGrid") {
    scanner.fail(`this is a VTK file of type ${quote(type)}. Save the mesh as one unstructured grid (.vtu).`);
  }
  const compressor = outline.file.get("compressor");
  if (compressor && compressor !== "vtkZLibDataCompressor") {
    scanner.fail(`${quote(compressor)} is not supported. Save the file with ZLib compression, or none.`);
  }
  const total = (key: string, what: string, limit: number) => {
    const count = outline.pieces.reduce((sum, piece) => sum + Number(piece.attributes.get(key)), 0);
    scanner.claim(count, what, 0, limit);
  };
  total("NumberOfPoints", "points", MAX_NODES);
  total("NumberOfCells", "cells", MAX_CELLS);
  const grids: VtkGrid[] = [];
  for (const piece of outline.pieces) {
    if (piece.attributes.get("NumberOfCells") !== "0") grids.push(await readPiece(scanner, outline, piece));
  }
  return joinGrids(grids);
}

async function readPiece(scanner: Scanner, outline: Outline, piece: Piece): Promise<VtkGrid> {
  const find = (parent: string, name?: string) =>
    piece.arrays.find((array) => array.parent === parent && (!name || array.attributes.get("Name") === name));
  const read = (count: number | undefined, parent: string, name?: string) => {
    const array = find(parent, name) ?? scanner.fail(`a piece has no ${name ?? parent} array.`);
    return readArray(scanner, outline, array, count);
  };
  const count = (key: string) => scanner.claim(Number(piece.attributes.get(key)), key, 0);
  const cells = count("NumberOfCells");
  const points = await read(3 * count("NumberOfPoints"), "Points");
  const ends = await read(cells, "Cells", "offsets");
  const groupArray = GROUP_ARRAYS.find((name) => find("CellData", name));
  const connectivity = await read(ends.at(-1) ?? 0, "Cells", "connectivity");
  const types = await read(cells, "Cells", "types");
  const readGhosts = async () => {
    if (find("CellData", "vtkGhostLevels")) return read(cells, "CellData", "vtkGhostLevels");
    if (!find("CellData", "vtkGhostType")) return undefined;
    return (await read(cells, "CellData", "vtkGhostType")).map((flags) => flags & DUPLICATE_CELL);
  };
  const readFaces = find("Cells", "polyhedron_offsets") ? sharedFaces : streamedFaces;
  return {
    points,
    ends,
    connectivity,
    types,
    groups: groupArray ? await read(cells, "CellData", groupArray) : undefined,
    ghosts: outline.pieces.length > 1 ? await readGhosts() : undefined,
    faces: types.includes(POLYHEDRON)
      ? await readFaces((name, length) => read(length, "Cells", name), cells)
      : undefined,
  };
}

type ReadCells = (name: string, count?: number) => Promise<Float64Array>;

/** Item `index` of lists that are given by their ends. */
function listOf(name: string, values: Float64Array, ends: Float64Array, index: number): Float64Array {
  const [start, end] = [index === 0 ? 0 : ends[index - 1], ends[index]];
  if (start >= 0 && start <= end && end <= values.length) return values.subarray(start, end);
  throw new InputError(`the offsets of list ${index} are missing, or do not fit the array ${quote(name)}.`);
}

/** Before version 2.3 of the format, each polyhedron lists its own faces. Other cells have the offset −1. */
async function streamedFaces(read: ReadCells, cells: number): Promise<VtkGrid["faces"]> {
  const ends = await read("faceoffsets", cells);
  for (let cell = 0, end = 0; cell < cells; cell++) ends[cell] = end = Math.max(end, ends[cell]);
  const stream = await read("faces");
  return (cell) => listOf("faces", stream, ends, cell);
}

/** Since then, a polyhedron lists the numbers of its faces, which two may share. */
async function sharedFaces(read: ReadCells, cells: number): Promise<VtkGrid["faces"]> {
  const [ends, faces] = [await read("polyhedron_offsets", cells), await read("polyhedron_to_faces")];
  const [faceEnds, points] = [await read("face_offsets"), await read("face_connectivity")];
  let spare = 2 * points.length;
  return (cell) => {
    const own = listOf("polyhedron_to_faces", faces, ends, cell);
    const stream = [own.length];
    for (const face of own) {
      const corners = listOf("face_connectivity", points, faceEnds, face);
      spare -= corners.length;
      if (spare < 0) throw new InputError("the polyhedra use their faces more than twice each.");
      stream.push(corners.length);
      for (const corner of corners) stream.push(corner);
    }
    return Float64Array.from(stream);
  };
}

/** Without a `count`, the array has as many values as its data. */
async function readArray(scanner: Scanner, outline: Outline, array: DataArray, count: number | undefined) {
  const { attributes } = array;
  scanner.at = array.start;
  const type = (attributes.get("type") ?? "") as Scalar;
  if (!Object.hasOwn(SCALAR_BYTES, type)) scanner.fail(`${quote(type)} is not a numeric type of VTK.`);
  const format = attributes.get("format") ?? "ascii";
  if (format === "ascii") {
    const text = new Scanner(scanner.bytes.subarray(0, array.end));
    text.at = array.start;
    if (count === undefined) {
      const found: number[] = [];
      while (text.peek() >= 0) found.push(text.scalar(type));
      return Float64Array.from(found);
    }
    const values = text.scalars(type, count);
    if (text.peek() >= 0) text.fail(`the array has more than the ${count} values that its piece declares.`);
    return values;
  }
  let take: Take;
  if (format === "binary") take = base64Bytes(scanner, array.start, array.end);
  else if (format === "appended" && outline.appended) {
    const start = outline.appended.start + scanner.claim(Number(attributes.get("offset")), "bytes of offset");
    take = outline.appended.base64
      ? base64Bytes(scanner, start, scanner.bytes.length)
      : rawBytes(scanner, start);
  } else scanner.fail(`the array's format is ${quote(format)}, and the file has no such data.`);

  const decode = (bytes: Uint8Array, as: Scalar) => {
    const data = new Scanner(bytes);
    data.binary = true;
    data.littleEndian = outline.file.get("byte_order") !== "BigEndian";
    return data.scalars(as, bytes.length / SCALAR_BYTES[as]);
  };
  const headerType = outline.file.get("header_type") === "UInt64" ? "UInt64" : "UInt32";
  const header = (length: number) => decode(take(length * SCALAR_BYTES[headerType]), headerType);
  let length = count;
  const checkSize = (found: number) => {
    length ??= Math.floor(found / SCALAR_BYTES[type]);
    const size = scanner.claim(length * SCALAR_BYTES[type], "bytes in an array", 0, MAX_FILE_BYTES);
    if (found !== size)
      scanner.fail(`the array has ${found} bytes, where its ${length} values need ${size}.`);
    return size;
  };
  if (!outline.file.get("compressor")) return decode(take(checkSize(header(1)[0])), type);
  // The header is the number of blocks, their size, the last one's (0 if full), and each compressed size.
  const [blocks, blockSize, lastSize] = header(3);
  checkSize(blocks === 0 ? 0 : (blocks - 1) * blockSize + (lastSize || blockSize));
  const chunks: Uint8Array[] = [];
  for (const packed of header(blocks)) chunks.push(await inflate(take(packed), "deflate", blockSize));
  const bytes = concatenate(chunks, Uint8Array);
  checkSize(bytes.length);
  return decode(bytes, type);
}

/** Returns the next so many bytes of an array. */
type Take = (count: number) => Uint8Array;

function truncated(scanner: Scanner): never {
  scanner.fail("the data of this array ends early. The file is truncated or damaged.");
}

function rawBytes(scanner: Scanner, start: number): Take {
  let at = start;
  return (count) => {
    if (count < 0 || at + count > scanner.bytes.length) truncated(scanner);
    at += count;
    return scanner.bytes.subarray(at - count, at);
  };
}

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const SEXTETS = new Int8Array(256).map((_, byte) => BASE64.indexOf(String.fromCharCode(byte)));
const [PAD, SPACE] = new TextEncoder().encode("= ");

/** Some writers encode the header and the data apart, so padding may come in the middle. */
function base64Bytes(scanner: Scanner, start: number, end: number): Take {
  const { bytes } = scanner;
  let at = start;
  let held = 0;
  let heldBits = 0;
  return (count) => {
    if (count < 0 || count > end - at) truncated(scanner);
    const out = new Uint8Array(count);
    for (let filled = 0; filled < count; at++) {
      if (at >= end) truncated(scanner);
      const sextet = SEXTETS[bytes[at]];
      if (sextet >= 0) {
        held = (held << 6) | sextet;
        heldBits += 6;
        if (heldBits < 8) continue;
        heldBits -= 8;
        out[filled++] = held >> heldBits;
      } else if (bytes[at] === PAD) heldBits = 0;
      else if (bytes[at] > SPACE) truncated(scanner);
    }
    return out;
  };
}

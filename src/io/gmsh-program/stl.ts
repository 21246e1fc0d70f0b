// An STL file's triangles, read to check that they enclose a volume, and to name the surfaces of the new mesh.
import { showPoint } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { asUtf8 } from "../../files/read.ts";
import {
  boundsOf,
  cross,
  distance,
  inner,
  itemOf,
  minus,
  moved,
  type Point,
  unit,
} from "../../mesh/points.ts";
import { obtain } from "../mesh/elements.ts";
import { SHARP_ANGLE } from "./scripts.ts";

export interface Stl {
  /** Nine coordinates to a triangle. */
  readonly corners: readonly number[];
  /** Each with the index of its first triangle. */
  readonly solids: readonly { readonly name: string; readonly first: number }[];
}

/** A binary file has a title of 80 bytes and a count, and then a normal, three corners and two spare bytes for each. */
const HEADER_BYTES = 84;
const TRIANGLE_BYTES = 50;

/** Gmsh takes corners for the same within this part of the diagonal. */
const TOLERANCE = 1e-8;

/** Of a binary file's single precision. Volumes stay finite below it. */
const MAX_COORDINATE = 2 ** 128;

const triangleAt = ({ corners }: Stl, index: number) =>
  [0, 1, 2].map((k) => itemOf(corners, 3, 3 * index + k));

function readText(text: string): Stl {
  const [corners, solids]: [number[], Stl["solids"][number][]] = [[], []];
  let isOpen = false;
  for (const [, keyword, rest] of text.matchAll(/^[ \t]*(solid|endsolid|vertex)\b(.*)/gim)) {
    if (keyword.toLowerCase() === "vertex") {
      const point = rest.trim().split(/\s+/).map(Number);
      if (point.length !== 3)
        throw new InputError(`vertex ${corners.length / 3 + 1} needs three coordinates.`);
      corners.push(...point);
      continue;
    }
    if (corners.length % 9 !== 0) throw new InputError("a facet does not have three vertices.");
    isOpen = keyword.toLowerCase() === "solid";
    if (isOpen) solids.push({ name: rest.trim(), first: corners.length / 9 });
  }
  if (solids.length === 0)
    throw new InputError(
      'this is not an STL file: it has no "solid", nor the length that a binary one declares.',
    );
  if (isOpen || corners.length % 9 !== 0) throw new InputError("the file is cut short.");
  return { corners, solids };
}

/** The title of a binary file may start with "solid" too, so its length tells it. */
export function readStl(bytes: Uint8Array): Stl {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const count = bytes.length >= HEADER_BYTES ? view.getUint32(HEADER_BYTES - 4, true) : -1;
  const spare = bytes.length - HEADER_BYTES - count * TRIANGLE_BYTES;
  const coordinate = (_: unknown, i: number) =>
    view.getFloat32(HEADER_BYTES + Math.floor(i / 9) * TRIANGLE_BYTES + 4 * (3 + (i % 9)), true);
  const stl =
    count >= 0 && spare >= 0 && spare < TRIANGLE_BYTES
      ? { corners: Array.from({ length: 9 * count }, coordinate), solids: [{ name: "", first: 0 }] }
      : readText(new TextDecoder().decode(asUtf8(bytes)));
  if (stl.corners.length === 0) throw new InputError("the file has no triangles.");
  if (!stl.corners.every((x) => Math.abs(x) < MAX_COORDINATE))
    throw new InputError("a coordinate is not a finite number.");
  return stl;
}

/** The plainest form of the file, in pieces, since Gmsh's reader passes over what it does not expect. */
export function* formatStl(stl: Stl): Generator<string> {
  for (const [i, { first }] of stl.solids.entries()) {
    let text = "solid part\n";
    for (let index = first; index < (stl.solids[i + 1]?.first ?? stl.corners.length / 9); index++) {
      const vertices = triangleAt(stl, index).map((point) => `vertex ${point.join(" ")}\n`);
      text += `facet normal 0 0 0\nouter loop\n${vertices.join("")}endloop\nendfacet\n`;
      if (text.length < 2 ** 20) continue;
      yield text;
      text = "";
    }
    yield `${text}endsolid part\n`;
  }
}

export function normalOf([a, b, c]: readonly Point[]): number[] {
  return cross(minus(b, a), minus(c, a));
}

/** The triangles on the two sides of each edge, in pairs. Refuses a free edge, which Gmsh may take long to fail on. */
function pairTriangles(stl: Stl): number[] {
  const { min, max } = boundsOf(stl.corners, 3);
  const spacing = TOLERANCE * distance(min, max);
  const keyOf = (point: Point) => point.map((x, k) => Math.round((x - min[k]) / spacing)).join();
  const free = new Map<string, number>();
  const pairs: number[] = [];
  for (let index = 0; index < stl.corners.length / 9; index++) {
    const keys = triangleAt(stl, index).map(keyOf);
    if (new Set(keys).size < 3) continue;
    for (const [k, key] of keys.entries()) {
      const edge = [key, keys[(k + 1) % 3]].sort().join();
      const corner = free.get(edge);
      if (corner === undefined) free.set(edge, 3 * index + k);
      else if (free.delete(edge)) pairs.push(Math.floor(corner / 3), index);
    }
  }
  const [corner] = free.values();
  if (corner === undefined) return pairs;
  throw new InputError(
    `the surface is not closed: ${free.size} edges have an odd number of triangles, one of them at ` +
      `${showPoint(stl.corners, corner, 3)}. It must enclose the fluid, with its inlets and outlets capped.`,
  );
}

/**
 * Gives each triangle the name of its solid, if the solids have several. If not, it gives the number of its patch,
 * which reaches as far as the sharp edges.
 */
export function nameTriangles(stl: Stl): string[] {
  const pairs = pairTriangles(stl);
  const parents = new Int32Array(stl.corners.length / 9).map((_, index) => index);
  const root = (start: number) => {
    let index = start;
    for (; parents[index] !== index; index = parents[index]) parents[index] = parents[parents[index]];
    return index;
  };
  for (let i = 0; i < pairs.length; i += 2) {
    const [m, n] = [pairs[i], pairs[i + 1]].map((index) => unit(normalOf(triangleAt(stl, index))));
    if (inner(m, n) > Math.cos(SHARP_ANGLE)) parents[root(pairs[i + 1])] = root(pairs[i]);
  }
  const isNamed = new Set(stl.solids.map(({ name }) => name)).size > 1;
  const numbers = new Map<number, string>();
  let solid = 0;
  return Array.from(parents, (_, index) => {
    while (stl.solids[solid + 1]?.first <= index) solid++;
    return (
      (isNamed && stl.solids[solid].name) || obtain(numbers, root(index), () => String(numbers.size + 1))
    );
  });
}

/** By the divergence theorem. */
export function enclosedVolume(stl: Stl): number {
  const origin = itemOf(stl.corners, 3, 0);
  let volume = 0;
  for (let index = 0; index < stl.corners.length / 9; index++) {
    const points = triangleAt(stl, index);
    volume += inner(minus(points[0], origin), normalOf(points)) / 6;
  }
  return Math.abs(volume);
}

function distanceToTriangle(point: Point, corners: readonly Point[]): number {
  const normal = normalOf(corners);
  let [isAbove, toSides] = [inner(normal, normal) > 0, Infinity];
  for (const [k, start] of corners.entries()) {
    const [side, offset] = [minus(corners[(k + 1) % 3], start), minus(point, start)];
    if (inner(cross(side, offset), normal) < 0) isAbove = false;
    const along = Math.min(1, Math.max(0, inner(offset, side) / inner(side, side) || 0));
    toSides = Math.min(toSides, distance(point, moved(start, along, side)));
  }
  return isAbove ? Math.abs(inner(minus(point, corners[0]), normal)) / Math.hypot(...normal) : toSides;
}

export function nearestTriangle(stl: Stl, point: Point): number {
  const { corners } = stl;
  let [nearest, least] = [0, Infinity];
  const isFar = (at: number, x: number) =>
    Math.min(corners[at], corners[at + 3], corners[at + 6]) > x + least ||
    Math.max(corners[at], corners[at + 3], corners[at + 6]) < x - least;
  for (let index = 0; index < corners.length / 9; index++) {
    if (point.some((x, k) => isFar(9 * index + k, x))) continue;
    const gap = distanceToTriangle(point, triangleAt(stl, index));
    if (gap < least) [nearest, least] = [index, gap];
  }
  return nearest;
}

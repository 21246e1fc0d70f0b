// An STL file's triangles, read to check that they enclose a volume, and to carry its solids' names to the new mesh.
import { showPoint } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { asUtf8 } from "../../files/read.ts";
import { boundsOf, cross, distance, inner, itemOf, minus, moved, type Point } from "../../mesh/points.ts";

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
  if (!stl.corners.every(Number.isFinite)) throw new InputError("a coordinate is not a finite number.");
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

/** By the divergence theorem. Refuses a surface that has a free edge, which Gmsh may take long to fail on. */
export function enclosedVolume(stl: Stl): number {
  const { min, max } = boundsOf(stl.corners, 3);
  const spacing = TOLERANCE * distance(min, max);
  const keyOf = (point: Point) => point.map((x, k) => Math.round((x - min[k]) / spacing)).join();
  const free = new Map<string, Point>();
  let volume = 0;
  for (let index = 0; index < stl.corners.length / 9; index++) {
    const points = triangleAt(stl, index);
    const [a, b, c] = points.map((point) => minus(point, min));
    volume += inner(a, cross(b, c)) / 6;
    const keys = points.map(keyOf);
    for (const [k, key] of keys.entries()) {
      const edge = [key, keys[(k + 1) % 3]].sort();
      if (edge[0] !== edge[1] && !free.delete(edge.join())) free.set(edge.join(), points[k]);
    }
  }
  const [place] = free.values();
  if (!place) return Math.abs(volume);
  throw new InputError(
    `the surface is not closed: ${free.size} edges have an odd number of triangles, one of them at ` +
      `${showPoint(place, 0, 3)}. It must enclose the fluid, with its inlets and outlets capped.`,
  );
}

function distanceToTriangle(point: Point, corners: readonly Point[]): number {
  const normal = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]));
  let [isAbove, toSides] = [inner(normal, normal) > 0, Infinity];
  for (const [k, start] of corners.entries()) {
    const [side, offset] = [minus(corners[(k + 1) % 3], start), minus(point, start)];
    if (inner(cross(side, offset), normal) < 0) isAbove = false;
    const along = Math.min(1, Math.max(0, inner(offset, side) / inner(side, side) || 0));
    toSides = Math.min(toSides, distance(point, moved(start, along, side)));
  }
  return isAbove ? Math.abs(inner(minus(point, corners[0]), normal)) / Math.hypot(...normal) : toSides;
}

/** The name of the solid that lies nearest to a point. */
export function solidAt(stl: Stl, point: Point): string {
  const { corners, solids } = stl;
  let [nearest, least] = [0, Infinity];
  const isFar = (at: number, x: number) =>
    Math.min(corners[at], corners[at + 3], corners[at + 6]) > x + least ||
    Math.max(corners[at], corners[at + 3], corners[at + 6]) < x - least;
  for (let index = 0; index < corners.length / 9; index++) {
    if (point.some((x, k) => isFar(9 * index + k, x))) continue;
    const gap = distanceToTriangle(point, triangleAt(stl, index));
    if (gap < least) [nearest, least] = [index, gap];
  }
  return solids.findLast(({ first }) => first <= nearest)?.name ?? "";
}

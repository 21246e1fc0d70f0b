// From a test for where the first fluid is to the signed distance from its edge.
import { InputError } from "../../errors.ts";
import type { Grid } from "../../fvlbm/grid/grid.ts";
import type { Field } from "../../input/values.ts";
import { listAt } from "../../mesh/lists.ts";
import { cross, distance, itemOf, magnitude, minus, moved, type Point, unit } from "../../mesh/points.ts";
import type { Mesh } from "../../mesh/types.ts";
import { FARTHEST, levelled } from "./widths.ts";

export type Test = (point: Point) => boolean;

/** Of a segment that holds the edge. */
const HALVINGS = 18;

/** In widths: within this the nearest point of the edge is searched for, and beyond it is that of a neighbour. */
const BAND = 7;

/** The tangents of the angles by which that search turns, in turn. */
const TURNS = [0.5, 0.3, 0.1];

export function testOf(fraction: Field, t = 0): Test {
  const [at, value] = [{ x: 0, y: 0, z: 0, t }, new Float64Array(1)];
  return (point) => {
    [at.x, at.y, at.z, value[0]] = [point[0], point[1], point[2] ?? 0, 0];
    fraction.add(at, 1, value, 0);
    return value[0] > 0.5;
  };
}

/** The part of a way at which the test stops giving `own`. It is infinite if the far end has that too. */
function crossing(test: Test, own: boolean, from: Point, way: Point): number {
  const point = moved(from, 1, way);
  if (test(point) === own) return Infinity;
  let [low, high] = [0, 1];
  for (let i = 0; i < HALVINGS; i++) {
    const middle = (low + high) / 2;
    for (let k = 0; k < point.length; k++) point[k] = from[k] + middle * way[k];
    if (test(point) === own) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

function tangentsTo(n: Point): Point[] {
  if (n.length === 2) return [[-n[1], n[0]]];
  const first = unit(cross(n, Math.abs(n[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]));
  return [first, cross(n, first)];
}

/** The least distance to the edge, from a way to some point of it nearby. It follows parabolas through rays to each side. */
function nearest(test: Test, own: boolean, from: Point, start: Point): number {
  let [direction, least] = [unit(start), magnitude(start)];
  for (const turn of TURNS) {
    for (const tangent of tangentsTo(direction)) {
      const rays = [-turn, turn].map((part) => unit(moved(direction, part, tangent)));
      const cast = (ray: Point) => 2 * least * crossing(test, own, from, moved(ray, 2 * least - 1, ray));
      const lengths = rays.map(cast);
      const bend = lengths[0] + lengths[1] - 2 * least;
      if (bend > 0 && bend < Infinity) {
        rays.push(
          unit(
            moved(
              direction,
              turn * Math.max(-2, Math.min(2, (lengths[0] - lengths[1]) / (2 * bend))),
              tangent,
            ),
          ),
        );
        lengths.push(cast(rays[2]));
      }
      for (const [i, length] of lengths.entries()) if (length < least) [direction, least] = [rays[i], length];
    }
  }
  return least;
}

/** A face of the grid through which the other fluid is about to enter, and how far behind it that fluid's edge lies. */
export type Entrance = readonly [face: number, depth: number];

/** By cell. It is levelled off far from the edge. `entrances` takes which cells hold the first fluid. */
export function signedDistances(
  grid: Grid,
  widths: Float64Array,
  test: Test,
  entrances: (isFirst: readonly boolean[]) => Entrance[],
): Float64Array {
  const { cells, dimension: n, sides, offsets, centres, interiorFaces } = grid;
  const isFirst = Array.from({ length: cells }, (_, cell) => test(itemOf(centres, n, cell)));
  const [lengths, isAtEntrance] = [new Float64Array(cells).fill(Infinity), new Uint8Array(cells)];
  const [ways, queue]: [Point[], number[]] = [[], []];
  function offer(cell: number, way: Point, atEntrance = 0): void {
    const length = magnitude(way);
    if (!(length < 0.9999 * lengths[cell] && length < 1.4 * FARTHEST * widths[cell])) return;
    [ways[cell], lengths[cell], isAtEntrance[cell]] = [way, length, atEntrance];
    queue.push(cell);
  }
  const links = Array.from({ length: cells }, (): number[] => []);
  for (let side = 0; side < 2 * interiorFaces; side++) links[sides[side]].push(side);
  for (let side = 0; side < sides.length; side++) {
    const cell = sides[side];
    if (cell >= cells) continue;
    // An edge that lies on a wall is none.
    const way = itemOf(offsets, n, side).map((part) => 0.9999 * part);
    const part = crossing(test, isFirst[cell], itemOf(centres, n, cell), way);
    if (part < 1) offer(cell, moved(way, part - 1, way));
    else if (side < 2 * interiorFaces && isFirst[sides[side ^ 1]] !== isFirst[cell]) {
      const beyond = itemOf(offsets, n, side ^ 1).map((own) => 0.9999 * own);
      const other = sides[side ^ 1];
      if (crossing(test, isFirst[other], itemOf(centres, n, other), beyond) > 1)
        offer(cell, itemOf(offsets, n, side));
    }
  }
  for (const [face, depth] of entrances(isFirst))
    offer(sides[2 * face], moved(itemOf(offsets, n, 2 * face), depth, unit(itemOf(grid.areas, n, face))), 1);
  for (const cell of queue) {
    for (const side of links[cell]) {
      const way = ways[cell].map((part, k) => part - offsets[side * n + k] + offsets[(side ^ 1) * n + k]);
      offer(sides[side ^ 1], way, isAtEntrance[cell]);
    }
  }
  return lengths.map((length, cell) => {
    let least = length;
    try {
      if (length < BAND * widths[cell] && !isAtEntrance[cell])
        least = nearest(test, isFirst[cell], itemOf(centres, n, cell), ways[cell]);
    } catch (error) {
      // A ray may leave the mesh, where the test need have no meaning.
      if (!(error instanceof InputError)) throw error;
    }
    return levelled(isFirst[cell] ? least : -least, widths[cell]);
  });
}

/** Where the edge crosses some boundary faces of a mesh, and for each face its signed distance from there, which may be infinite. */
export function alongFaces(
  mesh: Mesh,
  faces: Int32Array,
  test: Test,
): { points: Point[]; distances: number[] } {
  const centres = Array.from(faces, (face) => itemOf(mesh.faceCentres, mesh.dimension, face));
  const isFirst = centres.map(test);
  const points: Point[] = [];
  const seen = new Map<number, boolean>();
  for (const [i, face] of faces.entries()) {
    for (const node of listAt(mesh.faceNodes, face)) {
      const corner = itemOf(mesh.nodes, mesh.dimension, node);
      const way = minus(corner, centres[i]).map((part) => 0.9999 * part);
      const part = crossing(test, isFirst[i], centres[i], way);
      const beside = part < 1 ? !isFirst[i] : isFirst[i];
      if (part < 1) points.push(moved(centres[i], part, way));
      if (seen.get(node) === !beside) points.push(corner);
      seen.set(node, beside);
    }
  }
  const away = (centre: Point) =>
    points.reduce((least, point) => Math.min(least, distance(point, centre)), Infinity);
  return { points, distances: centres.map((centre, i) => (isFirst[i] ? 1 : -1) * away(centre)) };
}

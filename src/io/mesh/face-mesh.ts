// Meshes that are stored by faces, as Fluent's and OpenFOAM's are, and the cells that those faces bound.

import { InputError } from "../../errors.ts";
import { listAt } from "../../mesh/lists.ts";
import { END_OF_FACE, MAX_POLYGON_NODES } from "../../mesh/source.ts";
import type { Lists } from "../../mesh/types.ts";
import type { Elements, Part } from "./elements.ts";

export interface FaceMesh {
  readonly dimension: number;
  /** Three coordinates to a node. */
  readonly nodes: Float64Array;
  readonly faces: Lists;
  /** The two cells of each face, or −1. */
  readonly sides: Int32Array;
}

/** No standard shape has more. */
const STANDARD_FACES = 6;

/** Adds the cells in their order, but for those that have no part. `numberOf` gives a cell's number as the file writes it. */
export function addCells(
  { dimension, faces, sides }: FaceMesh,
  elements: Elements,
  partOf: (cell: number) => Part | undefined,
  numberOf: (cell: number) => string,
): void {
  const cellCount = sides.reduce((count, cell) => Math.max(count, cell + 1), 0);
  if (cellCount > sides.length) {
    throw new InputError(
      `a face belongs to cell ${numberOf(cellCount - 1)}, but there are too few faces for that.`,
    );
  }
  // The sides of each cell, as a linked list.
  const head = new Int32Array(cellCount).fill(-1);
  const next = new Int32Array(sides.length);
  for (let side = 0; side < sides.length; side++) {
    if (sides[side] < 0) continue;
    next[side] = head[sides[side]];
    head[sides[side]] = side;
  }
  for (let cell = 0; cell < cellCount; cell++) {
    const part = partOf(cell);
    if (!part) continue;
    const own: number[] = [];
    for (let side = head[cell]; side >= 0; side = next[side]) own.push(side);
    elements.begin(part);
    if (dimension === 3 && own.length > 3) addPolyhedron(faces, own, elements);
    else {
      const ring = dimension === 2 && polygon(own.map((side) => listAt(faces, side >> 1)));
      if (!ring) {
        const shape = dimension === 2 ? `polygon of at most ${MAX_POLYGON_NODES} sides` : "polyhedron";
        throw new InputError(`the ${own.length} faces of cell ${numberOf(cell)} do not form a ${shape}.`);
      }
      elements.add(ring);
    }
  }
}

/**
 * Writers disagree on the faces' directions, so `buildMesh` finds them from the edges. The file's serve only as
 * a start where there are many faces, as hanging nodes may leave those with no edge in common.
 */
function addPolyhedron({ offsets, items }: Lists, sides: readonly number[], elements: Elements): void {
  for (const side of sides) {
    const start = offsets[side >> 1];
    const end = offsets[(side >> 1) + 1];
    const reversed = side % 2 === 1 && sides.length > STANDARD_FACES;
    for (let i = start; i < end; i++) elements.push(items[reversed ? start + end - 1 - i : i]);
    elements.push(END_OF_FACE);
  }
  elements.close();
}

function polygon(edges: Int32Array[]): number[] | undefined {
  if (edges.length < 3 || edges.length > MAX_POLYGON_NODES || edges.some((edge) => edge.length !== 2))
    return undefined;
  const unused = edges.slice(1);
  const ring = [edges[0][0], edges[0][1]];
  while (unused.length > 0) {
    const tip = ring[ring.length - 1];
    const at = unused.findIndex((edge) => edge[0] === tip || edge[1] === tip);
    if (at < 0) return undefined;
    const [edge] = unused.splice(at, 1);
    ring.push(edge[0] === tip ? edge[1] : edge[0]);
  }
  return ring.pop() === ring[0] ? ring : undefined;
}

// Finds the faces of a set of cells, and the cells on their two sides.

import { InputError } from "../errors.ts";
import { FaceTable } from "./face-table.ts";
import { MAX_FACE_NODES, SHAPES } from "./shapes.ts";
import type { Dimension, Lists } from "./types.ts";

export interface Topology {
  readonly faceNodes: Lists;
  readonly owners: Int32Array;
  readonly neighbours: Int32Array;
  /** The face whose nodes are `items[start]` up to `items[end]`, in any order; or −1. */
  findFace(items: Int32Array, start: number, end: number): number;
}

/** Faces in order of first appearance, and therefore of owner. */
interface Found {
  readonly table: FaceTable;
  /** As the owner lists them, padded with −1. */
  readonly corners: Int32Array;
  readonly owners: Int32Array;
  /** Zero on the boundary: cell 0 is nobody's neighbour. */
  readonly neighbours: Int32Array;
  readonly name: (cell: number) => string;
  interiorCount: number;
}

/** The cells must be positively oriented. `name` describes a cell for a message. */
export function connectCells(
  dimension: Dimension,
  nodeCount: number,
  cellNodes: Lists,
  name: (cell: number) => string,
): Topology {
  // No cell has more faces than nodes.
  const capacity = cellNodes.items.length;
  const table = new FaceTable(capacity, nodeCount);
  const found: Found = {
    table,
    corners: new Int32Array(MAX_FACE_NODES * capacity),
    owners: new Int32Array(capacity),
    neighbours: new Int32Array(capacity),
    name,
    interiorCount: 0,
  };
  (dimension === 2 ? visitPolygons : visitPolyhedra)(cellNodes, found);
  const numbers = new Int32Array(table.count);
  const owners = new Int32Array(table.count);
  const neighbours = new Int32Array(found.interiorCount);
  const offsets = new Int32Array(table.count + 1);
  putInteriorFirst(found, numbers, owners, neighbours, offsets);
  return {
    faceNodes: gatherNodes(found.corners, numbers, offsets),
    owners,
    neighbours,
    findFace(items, start, end) {
      if (end - start < dimension || end - start > MAX_FACE_NODES) return -1;
      for (let i = start; i < end; i++) if (items[i] < 0 || items[i] >= nodeCount) return -1;
      const c = start + 2 < end ? items[start + 2] : -1;
      const d = start + 3 < end ? items[start + 3] : -1;
      const face = table.find(items[start], items[start + 1], c, d, false);
      return face < 0 ? -1 : numbers[face];
    },
  };
}

function visitPolygons({ offsets, items }: Lists, found: Found): void {
  for (let cell = 0; cell < offsets.length - 1; cell++) {
    const end = offsets[cell + 1];
    for (let i = offsets[cell], a = items[end - 1]; i < end; a = items[i++]) {
      visitFace(found, cell, a, items[i], -1, -1);
    }
  }
}

function visitPolyhedra({ offsets, items }: Lists, found: Found): void {
  for (let cell = 0; cell < offsets.length - 1; cell++) {
    const at = offsets[cell];
    const { faces } = SHAPES[offsets[cell + 1] - at];
    for (let f = 0; f < faces.length; f++) {
      const face = faces[f];
      const d = face.length > 3 ? items[at + face[3]] : -1;
      visitFace(found, cell, items[at + face[0]], items[at + face[1]], items[at + face[2]], d);
    }
  }
}

function visitFace(found: Found, cell: number, a: number, b: number, c: number, d: number): void {
  const { table, corners } = found;
  const known = table.count;
  const face = table.find(a, b, c, d, true);
  const at = MAX_FACE_NODES * face;
  if (face === known) {
    found.owners[face] = cell;
    corners[at] = a;
    corners[at + 1] = b;
    corners[at + 2] = c;
    corners[at + 3] = d;
    return;
  }
  // Cells on opposite sides of a face go round it in opposite directions.
  const first = corners[at];
  const before = first === b ? a : first === c ? b : first === d ? c : d < 0 ? c : d;
  if (before !== corners[at + 1] || found.neighbours[face] !== 0) refuseFace(found, face, cell);
  found.neighbours[face] = cell;
  found.interiorCount++;
}

export function refuseFace(
  { owners, neighbours, name }: Pick<Found, "owners" | "neighbours" | "name">,
  face: number,
  cell: number,
): never {
  const owner = name(owners[face]);
  throw new InputError(
    neighbours[face] === 0
      ? `The mesh overlaps itself: ${owner} and ${name(cell)} lie on the same side of a face that they share. ` +
          "One of them is folded over, or is listed twice."
      : `The mesh is non-manifold: ${owner}, ${name(neighbours[face])} and ${name(cell)} share one face, ` +
          "so two of them overlap.",
  );
}

/** Fills in each found face's final number, its cells, and its number of nodes at `sizes[number + 1]`. */
function putInteriorFirst(
  found: Found,
  numbers: Int32Array,
  owners: Int32Array,
  neighbours: Int32Array,
  sizes: Int32Array,
): void {
  const { corners } = found;
  for (let face = 0, interior = 0, boundary = neighbours.length; face < numbers.length; face++) {
    const neighbour = found.neighbours[face];
    const number = neighbour === 0 ? boundary++ : interior++;
    if (neighbour !== 0) neighbours[number] = neighbour;
    numbers[face] = number;
    owners[number] = found.owners[face];
    const at = MAX_FACE_NODES * face;
    sizes[number + 1] = corners[at + 2] < 0 ? 2 : corners[at + 3] < 0 ? 3 : 4;
  }
}

function gatherNodes(corners: Int32Array, numbers: Int32Array, offsets: Int32Array): Lists {
  for (let face = 0; face < numbers.length; face++) offsets[face + 1] += offsets[face];
  const items = new Int32Array(offsets[numbers.length]);
  for (let face = 0; face < numbers.length; face++) {
    const end = offsets[numbers[face] + 1];
    for (let i = offsets[numbers[face]], at = MAX_FACE_NODES * face; i < end; i++) items[i] = corners[at++];
  }
  return { offsets, items };
}

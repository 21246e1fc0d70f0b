// What readers and generators hand to `buildMesh`, and the checks that need no geometry.

import { InputError } from "../errors.ts";
import { ListsBuilder, listAt } from "./lists.ts";
import { boundsOf } from "./points.ts";
import { formatPosition, positionOfNodes } from "./position.ts";
import { SHAPES } from "./shapes.ts";
import type { CellGroup, Dimension, Lists } from "./types.ts";

/** Some ten times what one 4 GiB solver holds. Building a mesh of this size takes several GiB itself. */
export const MAX_CELLS = 20_000_000;

/** The test for crossing sides is quadratic in this. */
export const MAX_POLYGON_NODES = 1000;

/** Centroids take fourth powers of lengths, and areas are squared: both must stay finite. */
const MAX_COORDINATE = 1e50;

/** In a source's `cellNodes`, this follows each face of a cell that is given by its faces. */
export const END_OF_FACE = -(2 ** 31);

/** A named set of faces, each given by its nodes in any order. */
export interface SourceGroup {
  readonly name: string;
  readonly faceNodes: Lists;
  /** The name was made up by a reader. Such faces may lie anywhere, and are kept only on the boundary. */
  readonly automatic?: boolean;
  /** Stands for its size where groups share faces, so that refinement does not change which comes first. */
  readonly rank?: number;
}

export interface MeshSource {
  readonly dimension: Dimension;
  /** `dimension` numbers to a node. Nodes that no cell uses are dropped; the rest keep their order. */
  readonly nodes: Float64Array;
  /**
   * Polygons in either direction, or standard shapes in VTK's order of either handedness. Any polyhedron may be
   * given as its faces, each in either direction and followed by `END_OF_FACE`.
   */
  readonly cellNodes: Lists;
  /** Set by `separatePolyhedra`. Cell c has the faces `firstFaces[c]` up to `firstFaces[c + 1]`: none if standard. */
  readonly polyhedra?: { readonly firstFaces: Int32Array; readonly faceNodes: Lists };
  /** A face in several groups goes to the smallest, which is the most specific. */
  readonly groups?: readonly SourceGroup[];
  /** By the cells' indices in `cellNodes`. */
  readonly regions?: readonly CellGroup[];
  /** Named faces that no cell has are skipped and not refused, as when the cells are one region of several. */
  readonly partial?: boolean;
  /** The generator guarantees that distant cells do not overlap or touch, so that search is skipped. */
  readonly disjoint?: boolean;
}

/** Names a cell for a message, by its index in the source and its position. */
export function nameCell({ nodes, dimension, cellNodes }: MeshSource, cell: number): string {
  return `cell ${cell} at ${positionOfNodes(nodes, dimension, listAt(cellNodes, cell))}`;
}

/** Checks counts, indices and coordinates, and drops unused and repeated nodes. The input is not changed. */
export function tidySource(source: MeshSource): MeshSource {
  const { dimension, nodes, cellNodes } = source;
  const cellCount = cellNodes.offsets.length - 1;
  if (cellCount < 1) throw new InputError("The mesh has no cells.");
  checkCellCount(cellCount);
  const lastCell = new Int32Array(nodes.length / dimension).fill(-1);
  const repeats = markNodes(cellNodes, lastCell);
  let tidy = lastCell.includes(-1) ? withoutUnusedNodes(source, lastCell) : source;
  checkCoordinates(tidy.nodes, dimension);
  if (repeats) tidy = withoutRepeats(tidy);
  checkSizes(tidy);
  return tidy;
}

export function checkCellCount(count: number): void {
  if (count > MAX_CELLS) throw new InputError(`The mesh has ${count} cells, and the limit is ${MAX_CELLS}.`);
}

export function nodeOutOfRange(cell: number, node: number, count: number): InputError {
  return new InputError(`Cell ${cell} uses node ${node}, but the nodes are numbered from 0 to ${count - 1}.`);
}

/** Records the last cell that uses each node. Returns whether any cell lists a node twice. */
function markNodes({ offsets, items }: Lists, lastCell: Int32Array): boolean {
  let repeats = false;
  for (let i = 0, cell = 0; i < items.length; i++) {
    while (i >= offsets[cell + 1]) cell++;
    const node = items[i];
    if (node < 0 || node >= lastCell.length) throw nodeOutOfRange(cell, node, lastCell.length);
    if (lastCell[node] === cell) repeats = true;
    lastCell[node] = cell;
  }
  return repeats;
}

function withoutUnusedNodes(source: MeshSource, lastCell: Int32Array): MeshSource {
  const { dimension, polyhedra } = source;
  const nodes = new Float64Array(source.nodes.length);
  const renumbered = new Int32Array(lastCell.length).fill(-1);
  let count = 0;
  for (let node = 0; node < lastCell.length; node++) {
    if (lastCell[node] < 0) continue;
    for (let k = 0; k < dimension; k++) nodes[count * dimension + k] = source.nodes[node * dimension + k];
    renumbered[node] = count++;
  }
  const renumber = ({ offsets, items }: Lists) => ({ offsets, items: items.map((i) => renumbered[i] ?? -1) });
  return {
    ...source,
    nodes: nodes.slice(0, count * dimension),
    cellNodes: renumber(source.cellNodes),
    polyhedra: polyhedra && { ...polyhedra, faceNodes: renumber(polyhedra.faceNodes) },
    groups: source.groups?.map((group) => ({ ...group, faceNodes: renumber(group.faceNodes) })),
  };
}

export function checkCoordinates(nodes: Float64Array, dimension: number): void {
  for (let i = 0; i < nodes.length; i++) {
    if (nodes[i] < MAX_COORDINATE && nodes[i] > -MAX_COORDINATE) continue;
    const start = i - (i % dimension);
    const position = formatPosition(nodes.subarray(start, start + dimension));
    throw new InputError(`A node is at ${position}. Coordinates must be numbers below ${MAX_COORDINATE}.`);
  }
}

/** A triangle is often stored as a quadrilateral with a doubled node, and a ring with its first node again. */
function withoutRepeats(source: MeshSource): MeshSource {
  const cells = new ListsBuilder();
  for (let cell = 0; cell < source.cellNodes.offsets.length - 1; cell++) {
    const all = listAt(source.cellNodes, cell);
    const kept = source.dimension === 2 ? all.filter((node, i) => node !== all[(i + 1) % all.length]) : all;
    if (new Set(kept).size < Math.max(kept.length, 3)) {
      throw new InputError(`The mesh is degenerate: ${nameCell(source, cell)} uses a node twice.`);
    }
    cells.add(kept);
  }
  return { ...source, cellNodes: cells.finish() };
}

export function isPolyhedral({ polyhedra }: MeshSource, cell: number): boolean {
  return polyhedra !== undefined && polyhedra.firstFaces[cell] < polyhedra.firstFaces[cell + 1];
}

function checkSizes(source: MeshSource): void {
  const { offsets } = source.cellNodes;
  const planar = source.dimension === 2;
  for (let cell = 0; cell < offsets.length - 1; cell++) {
    const size = offsets[cell + 1] - offsets[cell];
    if (planar ? size >= 3 && size <= MAX_POLYGON_NODES : size in SHAPES) continue;
    if (isPolyhedral(source, cell)) continue;
    const rule = planar
      ? `A polygon has 3 to ${MAX_POLYGON_NODES}`
      : "A 3D cell has 4 (tetrahedron), 5 (pyramid), 6 (prism) or 8 (hexahedron), unless it is given by its faces";
    throw new InputError(`In the mesh, ${nameCell(source, cell)} has ${size} nodes. ${rule}.`);
  }
}

/** Coordinates written in single precision, or with seven digits, stray from their plane by this much. */
const FLATNESS = 1e-6;

/**
 * Drops the coordinate that is constant over the cells' nodes: z if possible, else y or x.
 * Returns nothing if the cells lie in no such plane.
 */
export function flattenNodes(nodes: Float64Array, cellNodes: Lists): Float64Array | undefined {
  const count = nodes.length / 3;
  let level = 0;
  while (level < count && nodes[3 * level + 2] === nodes[2]) level++;
  const normal = level === count ? 2 : flatAxis(nodes, cellNodes.items);
  if (normal === undefined) return undefined;
  const first = normal === 0 ? 1 : 0;
  const second = normal === 0 || normal === 1 ? 2 : 1;
  const flat = new Float64Array(2 * count);
  for (let node = 0; node < count; node++) {
    flat[2 * node] = nodes[3 * node + first];
    flat[2 * node + 1] = nodes[3 * node + second];
  }
  return flat;
}

function flatAxis(nodes: Float64Array, corners: Int32Array): number | undefined {
  const used = new Float64Array(nodes.length).fill(Number.NaN);
  for (let i = 0; i < corners.length; i++) {
    const at = 3 * corners[i];
    for (let k = 0; k < 3; k++) used[at + k] = nodes[at + k];
  }
  const { min, max } = boundsOf(used, 3);
  const extents = max.map((high, k) => high - min[k]);
  const thinnest = extents.lastIndexOf(Math.min(...extents));
  return extents[thinnest] > FLATNESS * Math.max(...extents) ? undefined : thinnest;
}

// Cells that are given by their faces: tidies and orients those, and tells the standard shapes among them.

import { InputError } from "../errors.ts";
import { isUntwisted } from "./geometry.ts";
import { ListsBuilder, listAt, scramble, setHash } from "./lists.ts";
import { positionOfNodes } from "./position.ts";
import { SHAPES } from "./shapes.ts";
import { END_OF_FACE, MAX_POLYGON_NODES, type MeshSource, nodeOutOfRange } from "./source.ts";
import type { Lists } from "./types.ts";

/** Moves the faces that `cellNodes` holds to `polyhedra`, and leaves each cell's nodes in their place. */
export function separatePolyhedra(source: MeshSource): MeshSource {
  const { offsets, items } = source.cellNodes;
  if (source.dimension === 2 || !items.includes(END_OF_FACE)) return source;
  const [cellNodes, faceNodes] = [new ListsBuilder(), new ListsBuilder()];
  const firstFaces = new Int32Array(offsets.length);
  const lastCell = new Int32Array(source.nodes.length / 3).fill(-1);
  for (let cell = 0; cell < offsets.length - 1; cell++) {
    if (items[offsets[cell + 1] - 1] !== END_OF_FACE) cellNodes.add(items, offsets[cell], offsets[cell + 1]);
    else {
      const { faces, corners } = readFaces(source, cell, lastCell);
      const standard = standardOrder(faces, corners.length);
      if (standard && isUntwisted(source.nodes, standard)) cellNodes.add(standard);
      else {
        if (!isClosed(faces)) orientAlike(faces);
        cellNodes.add(corners);
        for (const face of faces) faceNodes.add(face);
      }
    }
    firstFaces[cell + 1] = faceNodes.count;
  }
  const polyhedra = faceNodes.count > 0 ? { firstFaces, faceNodes: faceNodes.finish() } : undefined;
  return { ...source, cellNodes: cellNodes.finish(), polyhedra };
}

/** Edges and faces that have collapsed to a node are dropped. `lastCell` is the last cell to use each node. */
function readFaces({ nodes, cellNodes: { offsets, items } }: MeshSource, cell: number, lastCell: Int32Array) {
  const faces: number[][] = [];
  const corners: number[] = [];
  let face: number[] = [];
  const refuse = (fault: string) =>
    new InputError(`In the mesh, cell ${cell} at ${positionOfNodes(nodes, 3, corners)} ${fault}.`);
  for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
    const node = items[i];
    if (node === END_OF_FACE) {
      if (face[0] === face[face.length - 1]) face.pop();
      if (face.length > MAX_POLYGON_NODES) {
        throw refuse(`has a face of ${face.length} nodes, and the limit is ${MAX_POLYGON_NODES}`);
      }
      if (face.length > 2) faces.push(face);
      face = [];
      continue;
    }
    if (node < 0 || node >= lastCell.length) throw nodeOutOfRange(cell, node, lastCell.length);
    if (lastCell[node] !== cell) corners.push(node);
    lastCell[node] = cell;
    if (face.length === 0 || node !== face[face.length - 1]) face.push(node);
  }
  if (faces.length < 4) throw refuse(`has ${faces.length} faces, and a polyhedron has at least 4`);
  return { faces, corners };
}

/** Whether the faces run along each edge as often in one direction as in the other, by a checksum. */
function isClosed(faces: readonly number[][]): boolean {
  let sum = 0;
  for (const face of faces) {
    for (let i = 0, a = face[face.length - 1]; i < face.length; a = face[i++]) {
      sum = (sum + scramble(scramble(a) + face[i]) - scramble(scramble(face[i]) + a)) | 0;
    }
  }
  return sum === 0;
}

/** Reverses faces until those that share an edge run along it in opposite directions. */
function orientAlike(faces: number[][]): void {
  const edgesOf = (face: number[]) => face.map((node, i) => [node, face[(i + 1) % face.length]]);
  const keyOf = ([a, b]: number[]) => (a < b ? `${a} ${b}` : `${b} ${a}`);
  const uses = new Map<string, { face: number[]; rising: boolean }[]>();
  for (const face of faces) {
    for (const edge of edgesOf(face)) {
      const list = uses.get(keyOf(edge)) ?? [];
      list.push({ face, rising: edge[0] < edge[1] });
      uses.set(keyOf(edge), list);
    }
  }
  const done = new Set<number[]>();
  for (const first of faces) {
    if (done.has(first)) continue;
    done.add(first);
    const queue = [first];
    for (const face of queue) {
      for (const edge of edgesOf(face)) {
        const list = uses.get(keyOf(edge)) ?? [];
        const other = list.length === 2 ? list.find((use) => !done.has(use.face)) : undefined;
        if (!other) continue;
        if (other.rising === edge[0] < edge[1]) other.face.reverse();
        done.add(other.face);
        queue.push(other.face);
      }
    }
  }
}

/** The nodes in the order of a standard shape, if these are its faces. */
function standardOrder(faces: readonly number[][], nodeCount: number): Int32Array | undefined {
  const shape = SHAPES[nodeCount];
  if (shape?.faces.length !== faces.length) return undefined;
  const baseSize = nodeCount % 2 === 1 || nodeCount === 8 ? 4 : 3;
  const base = faces.find((face) => face.length === baseSize);
  if (!base) return undefined;
  const order = new Int32Array(nodeCount);
  order.set(base);
  // Each edge that leaves the base leads to the apex, or to the node above.
  for (const face of faces) {
    for (let i = 0, a = face[face.length - 1]; i < face.length; a = face[i++]) {
      const from = base.indexOf(a);
      const to = base.indexOf(face[i]);
      if (from < 0 === to < 0) continue;
      order[Math.min(baseSize + Math.max(from, to), nodeCount - 1)] = from < 0 ? a : face[i];
    }
  }
  let difference = 0;
  for (let f = 0; f < faces.length; f++) {
    let hash = 0;
    for (const corner of shape.faces[f]) hash = (hash + scramble(order[corner])) | 0;
    difference = (difference + scramble(hash) - scramble(setHash(faces[f], 0, faces[f].length))) | 0;
  }
  return difference === 0 ? order : undefined;
}

/**
 * Every cell's faces, anticlockwise seen from outside it, with the cells in the given order.
 * `cellNodes` is in that order already, and positively oriented; `volumes` are the source's.
 */
export function outwardFaces(
  { firstFaces, faceNodes }: NonNullable<MeshSource["polyhedra"]>,
  order: Int32Array,
  cellNodes: Lists,
  volumes: Float64Array,
): { faces: Lists; cells: Int32Array } {
  const faces = new ListsBuilder();
  const cells = new ListsBuilder();
  const { offsets, items } = faceNodes;
  for (let cell = 0; cell < order.length; cell++) {
    const from = order[cell];
    for (let face = firstFaces[from]; face < firstFaces[from + 1]; face++) {
      if (volumes[from] > 0) faces.add(items, offsets[face], offsets[face + 1]);
      else faces.add(listAt(faceNodes, face).toReversed());
      cells.push(cell);
    }
    if (firstFaces[from] < firstFaces[from + 1]) continue;
    const at = cellNodes.offsets[cell];
    for (const face of SHAPES[cellNodes.offsets[cell + 1] - at].faces) {
      for (const corner of face) faces.push(cellNodes.items[at + corner]);
      faces.close();
      cells.push(cell);
    }
  }
  return { faces: faces.finish(), cells: cells.finish().items };
}

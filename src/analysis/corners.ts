// Derivatives of a sum over cells or faces with respect to their nodes, by central differences. Each cell or
// face gets its own copy of its nodes, so that one evaluation moves a corner of all of them.

import { itemLength } from "../input/faces.ts";
import { outwardFacesOf } from "../mesh/adjacency.ts";
import { ListsBuilder, listAt } from "../mesh/lists.ts";
import type { Lists, Mesh } from "../mesh/types.ts";

/** Relative to a cell's thickness. */
export const STEP = 1e-4;

/** Cells or faces that share no node. */
export interface Pieces {
  readonly nodes: Float64Array;
  readonly lists: Lists;
}

/** A face's part of L, from its own nodes alone: those of face i of `pieces`, a mesh of boundary faces. */
export type FaceTerm = (pieces: Mesh, i: number) => number;

/** By cell: its volume over its largest face. */
export function thicknesses({ dimension, faceAreas, owners, neighbours, cellVolumes }: Mesh): Float64Array {
  const sizes = new Float64Array(cellVolumes.length).fill(Infinity);
  for (const cells of [owners, neighbours]) {
    for (let face = 0; face < cells.length; face++) {
      const cell = cells[face];
      sizes[cell] = Math.min(sizes[cell], cellVolumes[cell] / itemLength(faceAreas, face, dimension));
    }
  }
  return sizes;
}

/** The faces of the general polyhedra among some cells, by the nodes that those have as pieces. */
export function polyhedralPieces(mesh: Mesh, cells: Int32Array) {
  if (!mesh.polyhedral) return undefined;
  const [firstFaces, faceNodes] = [new Int32Array(cells.length + 1), new ListsBuilder()];
  let first = 0;
  for (const [i, cell] of cells.entries()) {
    const corners = listAt(mesh.cellNodes, cell);
    for (const face of mesh.polyhedral[cell] ? outwardFacesOf(mesh, cell) : []) {
      faceNodes.add(face.map((node) => first + corners.indexOf(node)));
    }
    firstFaces[i + 1] = faceNodes.count;
    first += corners.length;
  }
  return { firstFaces, faceNodes: faceNodes.finish() };
}

/** `evaluate` gives the term of each chosen list, which must depend on that list's nodes alone. */
export function addCornerSlopes(
  mesh: Mesh,
  { offsets, items }: Lists,
  chosen: Int32Array,
  sizeOf: (list: number) => number,
  evaluate: (pieces: Pieces, out: Float64Array) => void,
  gradient: Float64Array,
): void {
  const { dimension } = mesh;
  const [builder, sources] = [new ListsBuilder(), [] as number[]];
  let corners = 0;
  for (const list of chosen) {
    for (let k = offsets[list]; k < offsets[list + 1]; k++) builder.push(sources.push(items[k]) - 1);
    builder.close();
    corners = Math.max(corners, offsets[list + 1] - offsets[list]);
  }
  const lists = builder.finish();
  const base = new Float64Array(sources.length * dimension);
  for (let i = 0; i < base.length; i++)
    base[i] = mesh.nodes[sources[Math.floor(i / dimension)] * dimension + (i % dimension)];
  const steps = Float64Array.from(chosen, (list) => STEP * sizeOf(list));
  const nodes = new Float64Array(base.length);
  const [above, below] = [new Float64Array(chosen.length), new Float64Array(chosen.length)];

  function evaluateMoved(corner: number, axis: number, sign: number, out: Float64Array): void {
    nodes.set(base);
    for (let i = 0; i < chosen.length; i++) {
      const at = lists.offsets[i] + corner;
      if (at < lists.offsets[i + 1]) nodes[at * dimension + axis] += sign * steps[i];
    }
    evaluate({ nodes, lists }, out);
  }

  for (let corner = 0; corner < corners; corner++) {
    for (let axis = 0; axis < dimension; axis++) {
      evaluateMoved(corner, axis, 1, above);
      evaluateMoved(corner, axis, -1, below);
      for (let i = 0; i < chosen.length; i++) {
        const at = lists.offsets[i] + corner;
        if (at < lists.offsets[i + 1])
          gradient[sources[at] * dimension + axis] += (above[i] - below[i]) / (2 * steps[i]);
      }
    }
  }
}

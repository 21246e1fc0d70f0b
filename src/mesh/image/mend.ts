// What must hold of the shifts that smooth the mesh of an image's pixels: no cell folds, and no volume is lost.
import { measureFaces } from "../geometry.ts";
import { listAt, uniformLists } from "../lists.ts";
import type { Mesh } from "../types.ts";
import { CORNERS } from "./lattice.ts";

/**
 * Of the determinant of the edges at any corner of a cell, which is 1 in a pixel. On a slope of 45° a smooth wall
 * would make it 0. What is left of the steps then adds friction as its square.
 */
const LEAST_CORNER = { wanted: 0.2, allowed: 0.05 };

/** What a cell with too flat a corner keeps of its shifts, in each round. */
const RETREAT = 0.9;

/** Each round of `restoreVolume` gains about two digits. */
const VOLUME_ROUNDS = 8;

const edges = new Float64Array(9);

function flattestCorner(
  { dimension, cellNodes: { items } }: Mesh,
  cell: number,
  shifts: Float64Array,
): number {
  const size = 2 ** dimension;
  const e = edges.fill(0);
  e[8] = 1;
  let least = 1;
  for (let bits = 0; bits < size; bits++) {
    for (let axis = 0; axis < dimension; axis++) {
      // `CORNERS` is its own inverse.
      const low = items[cell * size + CORNERS[bits & ~(1 << axis)]] * dimension;
      const high = items[cell * size + CORNERS[bits | (1 << axis)]] * dimension;
      for (let k = 0; k < dimension; k++)
        e[3 * axis + k] = Number(k === axis) + shifts[high + k] - shifts[low + k];
    }
    const volume =
      e[0] * (e[4] * e[8] - e[5] * e[7]) -
      e[1] * (e[3] * e[8] - e[5] * e[6]) +
      e[2] * (e[3] * e[7] - e[4] * e[6]);
    least = Math.min(least, volume);
  }
  return least;
}

function movingNodes({ dimension, nodeCount }: Mesh, shifts: Float64Array): Uint8Array {
  const moving = new Uint8Array(nodeCount);
  for (let i = 0; i < shifts.length; i++) if (shifts[i] !== 0) moving[Math.floor(i / dimension)] = 1;
  return moving;
}

/** The cells that have one of the marked nodes, and a corner flatter than `least`. */
function flatCells(mesh: Mesh, marked: Uint8Array, shifts: Float64Array, least: number): number[] {
  const { offsets, items } = mesh.cellNodes;
  const cells: number[] = [];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    let at = offsets[cell];
    while (at < offsets[cell + 1] && !marked[items[at]]) at++;
    if (at < offsets[cell + 1] && flattestCorner(mesh, cell, shifts) < least) cells.push(cell);
  }
  return cells;
}

/** Shortens the shifts until every cell is convex at each corner, so that it can also be subdivided. */
export function keepCellsSound(mesh: Mesh, shifts: Float64Array): void {
  const { dimension } = mesh;
  for (const changed = movingNodes(mesh, shifts); changed.includes(1); ) {
    const flat = flatCells(mesh, changed, shifts, LEAST_CORNER.wanted);
    changed.fill(0);
    for (const cell of flat) {
      for (const node of listAt(mesh.cellNodes, cell)) {
        for (let k = 0; !changed[node] && k < dimension; k++) shifts[node * dimension + k] *= RETREAT;
        changed[node] = 1;
      }
    }
  }
}

/**
 * Moves the shifted nodes along their normals, all by the same small way, until the walls' `faces` hold the pixels'
 * volume again. Gives nothing where that fails, as it may if only a few nodes can move.
 */
export function restoreVolume(mesh: Mesh, faces: Int32Array, shifts: Float64Array): Float64Array | undefined {
  const { dimension } = mesh;
  const size = 2 * dimension - 2;
  const items = new Int32Array(faces.length * size).map(
    (_, i) => mesh.faceNodes.items[size * faces[Math.floor(i / size)] + (i % size)],
  );
  const moving = movingNodes(mesh, shifts);
  /** The walls' part of the volume, by the divergence theorem, and about its gradient for the moving nodes. */
  function measure(nodes: Float64Array) {
    const { faceAreas } = measureFaces(dimension, nodes, uniformLists(items, size));
    const normals = new Float64Array(nodes.length);
    let volume = 0;
    for (let i = 0; i < items.length; i++) {
      for (let k = 0; k < dimension; k++) {
        const share = faceAreas[Math.floor(i / size) * dimension + k] / size;
        volume += (share * nodes[items[i] * dimension + k]) / dimension;
        normals[items[i] * dimension + k] += moving[items[i]] * share;
      }
    }
    return { volume, normals };
  }
  const wanted = measure(mesh.nodes).volume;
  for (let round = 0; round < VOLUME_ROUNDS; round++) {
    const { volume, normals } = measure(mesh.nodes.map((x, i) => x + shifts[i]));
    if (Math.abs(wanted - volume) < 1e-12 * mesh.cellCount)
      return flatCells(mesh, moving, shifts, LEAST_CORNER.allowed).length > 0 ? undefined : shifts;
    const factor = (wanted - volume) / normals.reduce((sum, part) => sum + part * part, 0);
    for (let i = 0; i < shifts.length; i++) shifts[i] += factor * normals[i];
  }
  return undefined;
}

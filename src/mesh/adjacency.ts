// Connectivity that a mesh does not store, built on first use and kept for as long as the mesh lives.
import { listAt } from "./lists.ts";
import type { Lists, Mesh } from "./types.ts";

/** Makes `build` run once for each object. */
export function once<Key extends object, Value>(build: (key: Key) => Value): (key: Key) => Value {
  const cache = new WeakMap<Key, Value>();
  return (key) => {
    if (!cache.has(key)) cache.set(key, build(key));
    return cache.get(key) as Value;
  };
}

/** Turns counts into the ends of lists, which are then filled backwards. */
function accumulate(counts: Int32Array): Int32Array {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return new Int32Array(counts[counts.length - 1]);
}

// One loop to a function: a cold function with several is compiled again for each, which a first probe would pay for.
function count(counts: Int32Array, keys: Int32Array): void {
  for (let k = 0; k < keys.length; k++) counts[keys[k]]++;
}

function scatter({ offsets, items }: Lists, keys: Int32Array): void {
  for (let k = 0; k < keys.length; k++) items[--offsets[keys[k]]] = k;
}

export const facesOfCells = once(({ cellCount, owners, neighbours }: Mesh): Lists => {
  const offsets = new Int32Array(cellCount + 1);
  for (const cells of [owners, neighbours]) count(offsets, cells);
  const lists = { offsets, items: accumulate(offsets) };
  for (const cells of [owners, neighbours]) scatter(lists, cells);
  return lists;
});

/** The nodes of each of a 3D cell's faces, anticlockwise seen from outside it. */
export function outwardFacesOf(mesh: Mesh, cell: number): Int32Array[] {
  return Array.from(listAt(facesOfCells(mesh), cell), (face) => {
    const nodes = listAt(mesh.faceNodes, face);
    return mesh.owners[face] === cell ? nodes : nodes.toReversed();
  });
}

/** For each node, the lists from `first` on that hold it. */
export function invert(lists: Lists, first: number, nodeCount: number): Lists {
  const offsets = new Int32Array(nodeCount + 1);
  count(offsets, lists.items.subarray(lists.offsets[first]));
  const items = accumulate(offsets);
  for (let i = lists.offsets.length - 2; i >= first; i--) {
    for (let k = lists.offsets[i]; k < lists.offsets[i + 1]; k++) items[--offsets[lists.items[k]]] = i;
  }
  return { offsets, items };
}

export const cellsOfNodes = once((mesh: Mesh) => invert(mesh.cellNodes, 0, mesh.nodeCount));

export const facesOfNodes = once((mesh: Mesh) => invert(mesh.faceNodes, 0, mesh.nodeCount));

export const boundaryFacesOfNodes = once((mesh: Mesh) =>
  invert(mesh.faceNodes, mesh.interiorFaceCount, mesh.nodeCount),
);

/** The cell on the other side of a face, or -1 at the boundary. */
export function cellAcross(mesh: Mesh, face: number, cell: number): number {
  if (face >= mesh.interiorFaceCount) return -1;
  return mesh.owners[face] === cell ? mesh.neighbours[face] : mesh.owners[face];
}

// The connected regions of a mesh.
import type { Mesh } from "../mesh/types.ts";

export interface Regions {
  /** The connected region of each cell, periodic links included. */
  readonly regions: Int32Array;
  /** By region: 1 where a boundary face fixes the level of the solution, as by imposing a pressure. */
  readonly openRegions: Uint8Array;
}

/** Union-find, in which an item's parent never has a higher number than the item. */
export function join(parents: Int32Array, first: number, second: number): void {
  let a = first;
  let b = second;
  while (parents[a] !== a) a = parents[a] = parents[parents[a]];
  while (parents[b] !== b) b = parents[b] = parents[parents[b]];
  if (a < b) parents[b] = a;
  else parents[a] = b;
}

export function findRegions(mesh: Mesh, periodicPairs: Int32Array, isOpen: (b: number) => boolean): Regions {
  const { owners, neighbours, cellCount, interiorFaceCount } = mesh;
  const regions = new Int32Array(cellCount);
  for (let cell = 0; cell < cellCount; cell++) regions[cell] = cell;
  for (let face = 0; face < interiorFaceCount; face++) join(regions, owners[face], neighbours[face]);
  for (let i = 0; i < periodicPairs.length; i += 2) {
    join(regions, owners[periodicPairs[i]], owners[periodicPairs[i + 1]]);
  }
  let count = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    regions[cell] = regions[cell] === cell ? count++ : regions[regions[cell]];
  }
  const openRegions = new Uint8Array(count);
  for (let b = 0; b < mesh.faceCount - interiorFaceCount; b++) {
    if (isOpen(b)) openRegions[regions[owners[interiorFaceCount + b]]] = 1;
  }
  return { regions, openRegions };
}

// How a solve shares out the WASM module's memory.
import { MemoryError } from "../errors.ts";
import type { Mesh } from "../mesh/types.ts";
import { HEAP_LIMIT_BYTES, heapBytesInUse } from "../sparse/arena.ts";
import { onEveryRank } from "../sparse/vector.ts";
import type { Part } from "./grid/part.ts";

/** The rest is lost between allocations. */
const USABLE_BYTES = 0.92 * HEAP_LIMIT_BYTES;

/** Bounds on the length of a GMRES cycle. Its vectors take memory only once a solve reaches them. */
const MIN_RESTART = 12;
const MAX_RESTART = 120;

/** Of Newton's method and the like. */
const WORK_VECTORS = 12;

/**
 * Geometry, stencils, multigrid and work arrays, by dimension, as measured on graded boxes and on Gmsh's meshes. Cells
 * other than quadrilaterals and hexahedra have wider fits.
 */
const BYTES_PER_FACE = {
  2: { box: 760, other: 1250, doubleFits: 1250 },
  3: { box: 790, other: 1250, doubleFits: 2800 },
};

/** While a grid is coarsened, with a margin. */
const COARSENING_BYTES_PER_FACE = 300;

/** Each iteration of flexible GMRES keeps two vectors. */
const bytesPerIteration = (unknowns: number) => 16 * unknowns;

export function freeBytes(): number {
  return USABLE_BYTES - heapBytesInUse();
}

/** Coarsening holds the whole grid, which under MPI may be more than one process can. All ranks judge alike. */
export function canCoarsen(faces: number): boolean {
  return COARSENING_BYTES_PER_FACE * faces <= USABLE_BYTES;
}

export function leastKrylovBytes(unknowns: number): number {
  return (MIN_RESTART + WORK_VECTORS / 2) * bytesPerIteration(unknowns);
}

/** Whether every process has room for these bytes. */
export function fitsOnAll({ reduction }: Part, bytes: number): boolean {
  return onEveryRank(reduction, bytes <= freeBytes());
}

/** The longest cycle that leaves `reserved` bytes free, and half of what is then left for other solves. */
export function affordableRestart(unknowns: number, reserved: number): number {
  const spare = freeBytes() - reserved - leastKrylovBytes(unknowns);
  return Math.min(
    MAX_RESTART,
    MIN_RESTART + Math.max(0, Math.floor(spare / 2 / bytesPerIteration(unknowns))),
  );
}

/** Refuses a mesh that will not fit even with the leanest preconditioner. `parts` processes share it. */
export function checkMemory(
  { dimension, cellCount, faceCount, cellNodes }: Mesh,
  blockSize: number,
  parts = 1,
  doubleFits = false,
): void {
  const total = (perFace: number) => (perFace * faceCount + leastKrylovBytes(blockSize * cellCount)) / parts;
  const costs = BYTES_PER_FACE[dimension];
  const [box, other] = [costs.box, doubleFits ? costs.doubleFits : costs.other];
  if (total(other) <= USABLE_BYTES) return;
  const { offsets } = cellNodes;
  let boxes = 0;
  for (let cell = 0; cell < cellCount; cell++)
    if (offsets[cell + 1] - offsets[cell] === 2 ** dimension) boxes++;
  const bytes = total(other + ((box - other) * boxes) / cellCount);
  if (bytes <= USABLE_BYTES) return;
  const most = Number(((cellCount * USABLE_BYTES) / bytes).toPrecision(2));
  throw new MemoryError(
    `A mesh of ${cellCount} cells needs about ${(bytes / 2 ** 30).toFixed(1)} GiB, and a process has 4 GiB of ` +
      `WebAssembly memory. Use at most about ${most} such cells, or more processes under MPI.`,
  );
}

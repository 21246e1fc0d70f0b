// The part of a grid that one process works on. Without MPI it is the whole grid.
import type { Communicator } from "../../mpi/communicator.ts";
import type { Ghost, Halo } from "../../mpi/halo.ts";
import { type Reduction, singleProcess } from "../../sparse/vector.ts";
import type { Grid } from "./grid.ts";

export interface Part {
  readonly whole: Grid;
  /** The process's own cells, and then those around them. */
  readonly grid: Grid;
  /** How many cells are its own. Vectors hold only these. */
  readonly owned: number;
  readonly reduction: Reduction;
  /** The own cells' entries, of an array by cell of the whole grid. It may be the same array. */
  share(whole: Float64Array): Float64Array;
  /** The reverse, in which every process must take part. */
  gather(own: Float64Array): Float64Array;
  /** The same two for arrays by face, from the `first` of the whole grid's faces on. */
  shareFaces(whole: Float64Array, first: number): Float64Array;
  gatherFaces(own: Float64Array, first: number, width: number): Float64Array;
  readonly ranks?: Neighbourhood;
}

/** How a part stands to those of the other ranks. */
export interface Neighbourhood {
  readonly communicator: Communicator;
  /** Where each ring of cells ends. Ring 0 is the rank's own. */
  readonly ringEnds: readonly number[];
  /** The whole grid's number for each cell but the last, and for each face. */
  readonly cells: Int32Array;
  readonly faces: Int32Array;
  /** The number here for each point of the whole grid, or −1. */
  readonly pointOf: Int32Array;
  /** The first ring of cells, each with its number on its owner as its key. */
  neighbours(): Ghost[];
  /** A halo of the other ranks' cells and boundary faces that lie within some rings, and pass a test. */
  halo(width: number, rings: number, wanted?: (point: number) => unknown): Halo;
}

export function wholePart(grid: Grid): Part {
  const same = (values: Float64Array) => values;
  const arrays = { share: same, gather: same, shareFaces: same, gatherFaces: same };
  return { whole: grid, grid, owned: grid.cells, reduction: singleProcess, ...arrays };
}

/** The entries of an array that has `width` numbers to an item, for these items. */
export function pick(whole: ArrayLike<number>, items: Int32Array, width: number, count = items.length) {
  const picked = new Float64Array(count * width);
  for (let i = 0; i < items.length; i++) {
    for (let k = 0; k < width; k++) picked[i * width + k] = whole[items[i] * width + k];
  }
  return picked;
}

/** The reverse, summed over the ranks, in an array of `count` items. An item below 0 is left out. */
export function place(
  reduction: Reduction,
  own: Float64Array,
  items: Int32Array,
  width: number,
  count: number,
) {
  const all = new Float64Array(count * width);
  for (let i = 0; i < items.length; i++) {
    if (items[i] >= 0) for (let k = 0; k < width; k++) all[items[i] * width + k] = own[i * width + k];
  }
  reduction.sum(all);
  return all;
}

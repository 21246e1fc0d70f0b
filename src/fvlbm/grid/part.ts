// The part of a grid that one process works on. Without MPI it is the whole grid.
import { type Reduction, singleProcess } from "../../sparse/vector.ts";
import type { Grid } from "./grid.ts";

export interface Part {
  /** The process's own cells, and then those around them. */
  readonly grid: Grid;
  /** How many cells are its own. Vectors hold only these. */
  readonly owned: number;
  /** The whole grid's number for each face, where they differ. */
  readonly faces?: Int32Array;
  readonly reduction: Reduction;
  /** The own cells' entries, of an array by cell of the whole grid. It may be the same array. */
  share(whole: Float64Array): Float64Array;
  /** The reverse, in which every process must take part. */
  gather(own: Float64Array): Float64Array;
}

export function wholePart(grid: Grid): Part {
  return { grid, owned: grid.cells, reduction: singleProcess, share: (whole) => whole, gather: (own) => own };
}

// Which grids the ranks share.
import type { Communicator } from "../../mpi/communicator.ts";
import { wholePart } from "../grid/part.ts";
import type { Sharing } from "../grid-solver.ts";
import { rankMethods } from "./methods.ts";
import { createRankPart } from "./rank-part.ts";

/** By dimension: each rank solves the whole of a coarse grid this small sooner than they could share it. */
const MAX_REPEATED_CELLS = { 2: 10_000, 3: 2000 };

/** The same where a rank would have fewer cells than this. */
const MIN_CELLS_PER_RANK = 50;

/** The finest grid is always shared. */
export function shareAmong(communicator: Communicator): Sharing {
  return {
    partOf(grid, setup) {
      const most = Math.max(MAX_REPEATED_CELLS[grid.dimension], MIN_CELLS_PER_RANK * communicator.size);
      if (grid !== setup.grid && grid.cells <= most) return wholePart(grid);
      return createRankPart(communicator, grid, setup.rings);
    },
    methods: rankMethods,
  };
}

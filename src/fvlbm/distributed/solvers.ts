// A level whose vectors, matrices and factors hold only one rank's part.
import type { Communicator } from "../../mpi/communicator.ts";
import { createLevel, joinLevel, type LevelFactory } from "../grid-solver.ts";
import { createFlowPreconditioner } from "../preconditioner/index.ts";
import { RankEquations } from "./equations.ts";
import { rankMethods } from "./methods.ts";
import { createRankPart } from "./rank-part.ts";

/** By dimension: each rank solves the whole of a coarse grid this small sooner than they could share it. */
const MAX_REPEATED_CELLS = { 2: 10_000, 3: 2000 };

/** The same where a rank would have fewer cells than this. */
const MIN_CELLS_PER_RANK = 50;

/** The finest grid, of `finestCells`, is always shared. */
export function rankLevels(communicator: Communicator, finestCells: number): LevelFactory {
  return (arena, grid, profile, choice) => {
    const most = Math.max(MAX_REPEATED_CELLS[grid.dimension], MIN_CELLS_PER_RANK * communicator.size);
    if (grid.cells < finestCells && grid.cells <= most) return createLevel(arena, grid, profile);
    const part = profile.time("partition", () => createRankPart(communicator, grid));
    const equations = profile.time("stencils", () => new RankEquations(arena, part));
    const preconditioner = profile.time("ordering", () =>
      createFlowPreconditioner(arena, equations, choice, rankMethods(equations)),
    );
    return joinLevel(arena, equations, preconditioner);
  };
}

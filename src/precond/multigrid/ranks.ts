// Multigrid whose rows are spread over ranks. No aggregate crosses from one rank to another, and a sweep takes the
// other ranks' x as it was before the sweep. Every rank must make the same calls.
import type { Communicator } from "../../mpi/communicator.ts";
import { createHalo, type Ghost } from "../../mpi/halo.ts";
import type { Arena } from "../../sparse/arena.ts";
import { type Ghosts, MAX_DIRECT_ROWS, STALLED, smoothedCycle } from "./cycle.ts";
import { gatheredCycle } from "./gathered.ts";
import type { Cycle } from "./level.ts";
import { aggregateRows, arraysOf, coarserLevel, type MultigridLevel, WIDTH } from "./level.ts";

/** With fewer rows than this to a rank, aggregates would be too small. */
export const MIN_ROWS_PER_RANK = 8;

function exchangeOf(level: MultigridLevel, communicator: Communicator, ghosts: readonly Ghost[]): Ghosts {
  const halo = createHalo(communicator, ghosts, WIDTH.value);
  const { x } = arraysOf(level);
  const outer = x.subarray(WIDTH.value * level.rows());
  const known = new Float32Array(outer.length);
  return {
    reset: () => known.fill(0),
    refresh() {
      halo(x);
      for (let i = 0; i < outer.length; i++) {
        const present = outer[i];
        outer[i] -= known[i];
        known[i] = present;
      }
      level.take_in_ghosts();
    },
  };
}

/** Gives the ghosts their `parents` too, which follow the `count` aggregates of this rank, and returns those. */
function coarseGhosts(
  communicator: Communicator,
  ghosts: readonly Ghost[],
  parents: Int32Array,
  count: number,
) {
  const keys = Float64Array.from(parents);
  createHalo(communicator, ghosts, 1)(keys);
  const found = new Map<number, Ghost>();
  for (const { point, owner } of ghosts) {
    const id = keys[point] * communicator.size + owner;
    const parent = found.get(id) ?? { point: count + found.size, owner, key: keys[point] };
    found.set(id, parent);
    parents[point] = parent.point;
  }
  return [...found.values()];
}

/** A ghost's key is its row on its owner. Levels below this one take one sweep each way. */
export function createRankCycle(
  arena: Arena,
  level: MultigridLevel,
  dimension: number,
  communicator: Communicator,
  ghosts: readonly Ghost[],
  sweeps = 1,
): Cycle {
  const { parents, count } = aggregateRows(level);
  const totals = Float64Array.of(level.rows(), count);
  communicator.sum(totals);
  const [rows, aggregates] = totals;
  if (
    rows <= Math.max(MAX_DIRECT_ROWS[dimension], MIN_ROWS_PER_RANK * communicator.size) ||
    aggregates > STALLED * rows
  )
    return gatheredCycle(arena, level, dimension, communicator, ghosts);
  const outer = coarseGhosts(communicator, ghosts, parents, count);
  const coarse = coarserLevel(arena, level, parents, count, count + outer.length);
  const below = createRankCycle(arena, coarse, dimension, communicator, outer);
  return smoothedCycle(level, rows, below, sweeps, exchangeOf(level, communicator, ghosts));
}

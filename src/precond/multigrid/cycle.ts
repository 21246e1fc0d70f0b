// The W cycle of coupled aggregation multigrid (docs/method.md). It is a linear operator.
import type { Arena } from "../../sparse/arena.ts";
import { directCycle } from "./direct.ts";
import { aggregateRows, type Cycle, coarserLevel, type MultigridLevel } from "./level.ts";

/** The rows of other ranks that a level's own are linked to. */
export interface Ghosts {
  /** Their x is zero again. */
  reset(): void;
  /** Takes their present x into the level's r. */
  refresh(): void;
}

/** By dimension: the LU of this many rows costs little beside a sweep of the finest level. */
export const MAX_DIRECT_ROWS: Readonly<Record<number, number>> = { 2: 500, 3: 150 };

/** Aggregation that leaves more than this part of the rows has run out of links. */
export const STALLED = 0.9;

/** A level is visited twice only if it is this many times smaller than the one above, which bounds the work. */
const REPEAT_RATIO = 2.5;

/** `sweeps` come before the correction from `below`, and again after it. */
export function smoothedCycle(
  level: MultigridLevel,
  rows: number,
  below: Cycle,
  sweeps: number,
  ghosts?: Ghosts,
): Cycle {
  const repeats = !below.exact && REPEAT_RATIO * below.sizes[0] <= rows;
  function sweep(followsSweep: boolean): void {
    ghosts?.refresh();
    level.sweep(followsSweep);
  }
  return {
    level,
    sizes: [rows, ...below.sizes],
    exact: false,
    update(signal) {
      level.factor(below.level);
      return below.update(signal);
    },
    transpose() {
      level.transpose();
      below.transpose();
    },
    run(fromZero) {
      if (fromZero) {
        ghosts?.reset();
        level.first_sweep();
      }
      for (let count = Number(fromZero); count < sweeps; count++) sweep(true);
      ghosts?.refresh();
      level.restrict(below.level);
      below.run(true);
      if (repeats) below.run(false);
      level.prolong(below.level);
      for (let count = 0; count < sweeps; count++) sweep(count > 0);
    },
  };
}

/** For a level without ghosts. Those below it take one sweep each way. */
export function createCycle(arena: Arena, level: MultigridLevel, dimension: number, sweeps = 1): Cycle {
  const rows = level.rows();
  if (rows <= MAX_DIRECT_ROWS[dimension]) return directCycle(arena, level, dimension);
  const { parents, count } = aggregateRows(level);
  if (count > STALLED * rows) return directCycle(arena, level, dimension);
  const below = createCycle(arena, coarserLevel(arena, level, parents, count), dimension);
  return smoothedCycle(level, rows, below, sweeps);
}

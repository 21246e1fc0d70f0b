// What a steady solve leaves behind for the analyses. This is the only part of them that every solve loads.

import type { Problem } from "../flow/problem.ts";
import type { Forcing, MeshGrid } from "../fvlbm/grid/grid.ts";
import type { Level } from "../fvlbm/grid-solver.ts";
import type { FlowFields } from "../results/fields.ts";
import { type Arena, HEAP_LIMIT_BYTES, heapBytesInUse } from "../sparse/arena.ts";

export interface Solution {
  /** Without `initial`, through which each flow of a loop would keep the one before it alive. */
  readonly problem: Problem;
  readonly grid: MeshGrid;
  readonly forcing: Forcing;
  readonly state: Float64Array;
}

export const solutions = new WeakMap<FlowFields, Solution>();

export function recordSolution(fields: FlowFields, solution: Solution): void {
  const { mesh, fluid, boundaries, acceleration, solver } = solution.problem;
  const problem = {
    mesh,
    fluid: { ...fluid },
    boundaries: Object.fromEntries(Object.entries(boundaries).map(([name, entry]) => [name, { ...entry }])),
    acceleration,
    solver: { ...solver },
  };
  solutions.set(fields, { ...solution, problem });
}

/** A level that holds a flow's state, with a preconditioner that suits it. */
export interface KeptLevel {
  readonly arena: Arena;
  readonly level: Level;
}

/** Long enough for an analysis that follows its solve, even if a file is written between them. */
const KEPT_MILLISECONDS = 2000;

/** Leaves most of the address space to whatever runs meanwhile. */
const KEPT_BYTES = HEAP_LIMIT_BYTES / 4;

let kept: (KeptLevel & { fields: FlowFields; timer: ReturnType<typeof setTimeout> }) | undefined;

/** Hands over the kept level, and the duty to free it, if it is that of these fields. Any other is freed. */
export function takeLevel(fields?: FlowFields): KeptLevel | undefined {
  const last = kept;
  kept = undefined;
  clearTimeout(last?.timer);
  if (last?.fields === fields) return last;
  last?.arena.free();
  return undefined;
}

export function dropKeptLevel(): void {
  takeLevel();
}

/** Takes over the arena, and frees it at the next solve or soon. */
export function keepLevel(fields: FlowFields, { arena, level }: KeptLevel): void {
  dropKeptLevel();
  if (heapBytesInUse() > KEPT_BYTES) {
    arena.free();
    return;
  }
  kept = { arena, level, fields, timer: setTimeout(dropKeptLevel, KEPT_MILLISECONDS) };
  // A browser's timers are numbers.
  kept.timer.unref?.();
}

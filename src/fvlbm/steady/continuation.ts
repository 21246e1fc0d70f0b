// Finds a steady flow from rest: by steps in viscosity on coarse grids, and then from each grid to the next.

import { imposesPressure } from "../../models/incompressible/face-kind.ts";
import { Arena } from "../../sparse/arena.ts";
import { coarsen } from "../grid/coarsen.ts";
import { type Forcing, type Grid, lengthScale } from "../grid/grid.ts";
import type { Level } from "../grid-solver.ts";
import { canCoarsen } from "../memory.ts";
import { isOver, Path, type Waypoint } from "./path.ts";
import type { Run } from "./run.ts";
import type { StageResult } from "./stage.ts";

/** Newton's method finds a flow from rest up to about this Reynolds number. */
const FIRST_REYNOLDS = 100;

/** No grid is made coarser than this many cells along a side. */
const MIN_CELLS_ACROSS = { 2: 18, 3: 10 };

/** Waypoints that a grid hands to the next: the best, and those to fall back on. */
const HANDED_ON = 3;

export interface Outcome extends StageResult {
  /** The least viscosity at which a flow was found on the finest grid, if any was. */
  readonly reached: number | undefined;
}

/** The speed that the forcing could give a fluid without friction. */
function drivenSpeed(
  { dimension, kinds }: Grid,
  { imposed, acceleration, held }: Forcing,
  length: number,
): number {
  let [square, low, high] = [0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let b = 0, at = 0; b < kinds.length; b++, at += dimension + 1) {
    let own = 0;
    for (let k = 1; k <= dimension; k++) own += imposed[at + k] ** 2;
    square = Math.max(square, own);
    if (!imposesPressure(kinds[b])) continue;
    [low, high] = [Math.min(low, imposed[at]), Math.max(high, imposed[at])];
  }
  for (const speed of held?.speeds ?? []) square = Math.max(square, speed ** 2);
  let pull = 0;
  if (acceleration)
    for (let i = 0; i < acceleration.length; i++) pull = Math.max(pull, Math.abs(acceleration[i]));
  return Math.sqrt(Math.max(square, high - low, pull * length));
}

/** Finds waypoints on coarser grids, and gives them on this one, the most advanced first. */
async function coarseStarts(
  grid: Grid,
  forcing: Forcing,
  target: number,
  first: number,
  run: Run,
): Promise<Waypoint[]> {
  const { dimension, cells } = grid;
  if (cells < (2 * MIN_CELLS_ACROSS[dimension]) ** dimension || !canCoarsen(grid.faces)) return [];
  const coarse = run.profile.time("coarsening", () => coarsen(grid));
  if (coarse.grid.cells > cells / 2) return [];
  const coarseForcing = coarse.restrict(forcing);
  const starts = await coarseStarts(coarse.grid, coarseForcing, target, first, run);
  if (run.stepsLeft <= 0 || run.signal?.aborted) return [];
  const arena = new Arena();
  try {
    const level = run.createLevel(arena, coarse.grid, run.profile);
    level.equations.force(coarseForcing);
    const path = new Path(level, run, target, false);
    const own = path.share(starts);
    await path.follow(own, first);
    const found = path.waypoints.slice(-HANDED_ON).reverse();
    const waypoints = found.length > 0 ? found : own.slice(0, HANDED_ON);
    const states = waypoints.map(({ state }) => state);
    return run.profile
      .time("coarsening", () => level.equations.interpolate(states, coarse.parents, coarse.offsets))
      .map((state, index) => ({ viscosity: waypoints[index].viscosity, state }));
  } finally {
    arena.free();
  }
}

/**
 * Leaves the steady flow in the level's `x`. `level` makes the finest level, which is put off until the
 * coarse ones have given their memory back. A `guess` is tried first, and dropped if it leads nowhere.
 */
export async function findSteadyFlow(
  grid: Grid,
  level: () => Level,
  forcing: Forcing,
  target: number,
  run: Run,
  guess?: Float64Array,
): Promise<Outcome> {
  const finestPath = () => {
    const finest = level();
    finest.equations.force(forcing);
    return new Path(finest, run, target, true);
  };
  const length = lengthScale(grid);
  const speed = drivenSpeed(grid, forcing, length);
  if (guess || speed === 0) {
    const path = finestPath();
    const start = guess && speed > 0 ? path.level.equations.part.share(guess) : undefined;
    const result = await path.attempt(target, start, true);
    if (result.converged || isOver(run, result)) return { ...result, reached: undefined };
  }
  const gentle = (speed * length) / FIRST_REYNOLDS;
  const first = gentle > 2 * target ? gentle : target;
  const starts = await coarseStarts(grid, forcing, target, first, run);
  const path = finestPath();
  let result = await path.follow(path.share(starts), first);
  if (!result.converged && !isOver(run, result)) result = await path.march(speed);
  const converged = result.converged && path.level.equations.viscosity === target;
  const reason =
    converged || result.reason === "aborted" || run.stepsLeft > 0 ? result.reason : "maxIterations";
  return { ...result, converged, reason, reached: path.waypoints.at(-1)?.viscosity };
}

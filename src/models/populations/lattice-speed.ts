// Chooses the lattice speed c. The papers' schemes err as (u/c)², as p/c², and as the free path 3ν/c.
import { lengthScale } from "../../fvlbm/grid/grid.ts";
import type { Vector } from "../../sparse/arena.ts";
import type { FlowSetup } from "../incompressible/setup.ts";
import type { Populations } from "./populations.ts";
import { smallCellSize } from "./step-size.ts";

/** u/c in all three papers. */
const USUAL_RATIO = 0.1;
const LARGEST_RATIO = 0.2;

/** Of the root mean square of the density less 1, in a steady flow. */
const USUAL_COMPRESSION = 0.004;
const LARGEST_COMPRESSION = 0.008;

/** Over the size of the small cells. Extrapolation at a wall fails as this nears 1. */
const LARGEST_FREE_PATH = 0.25;

export function chooseLatticeSpeed({ grid, problem }: FlowSetup, speed: number): number {
  const size = Math.min(smallCellSize(grid), lengthScale(grid));
  return Math.max(speed / USUAL_RATIO, (3 * problem.kinematicViscosity) / (LARGEST_FREE_PATH * size));
}

/** A higher lattice speed, if this state has outgrown the present one. Sound may compress a flow until it is steady. */
export function higherLatticeSpeed(populations: Populations, x: Vector, steady: boolean): number | undefined {
  const { latticeSpeed } = populations;
  const speed = populations.largestSpeed(x);
  if (speed > LARGEST_RATIO * latticeSpeed) return speed / USUAL_RATIO;
  const compression = steady ? populations.compression(x) : 0;
  return compression > LARGEST_COMPRESSION
    ? latticeSpeed * Math.sqrt(compression / USUAL_COMPRESSION)
    : undefined;
}

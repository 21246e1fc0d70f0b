// Between a user's problem and the equations. Their pressure is (p − level)/ρ − g·x: see hydrostatic.ts for g.

import type { Ranks } from "../../flow/ranks.ts";
import { type Forcing, gridOf, type MeshGrid } from "../../fvlbm/grid/grid.ts";
import type { LevelFactory } from "../../fvlbm/grid-solver.ts";
import { checkMemory } from "../../fvlbm/memory.ts";
import type { Point } from "../../mesh/points.ts";
import { imposesPressure } from "./face-kind.ts";
import { balancedGravity, head, periodicDirections } from "./hydrostatic.ts";
import type { ImposedValues, ResolvedProblem } from "./input/resolve.ts";

export interface Model {
  readonly problem: ResolvedProblem;
  readonly grid: MeshGrid;
  /** By region: the pressure that the equations call zero. An atmosphere would drown small differences. */
  readonly pressureLevels: Float64Array;
  /** Under MPI: the ranks, and levels of which each holds a part. */
  readonly shared?: { readonly ranks: Ranks; readonly createLevel: LevelFactory };
  forcingAt(t: number): Forcing;
  /** The state that `initial` gives, if it gives any. */
  initialState(): Float64Array | undefined;
}

/** Relative to the pressures that it is the difference of, an imposed pressure this small is rounding error. */
const ROUNDING = 32 * Number.EPSILON;

/** `gravityOf` picks the part of an acceleration that the equations leave out. */
function modelOn(
  problem: ResolvedProblem,
  grid: MeshGrid,
  gravityOf: (acceleration: Float64Array) => Point | undefined,
): Model {
  const { mesh, density } = problem;
  const { dimension, interiorFaces, faces, regions, kinds, meshFaces } = grid;
  const block = dimension + 1;
  const withGravity = (values: ImposedValues) => ({
    ...values,
    gravity: values.acceleration && gravityOf(values.acceleration),
  });
  const start = withGravity(problem.valuesAt(0));

  /** Visits each face that imposes the pressure, with p − ρ g·x and the larger of those two terms. */
  function eachOpenFace(
    { pressure, gravity }: typeof start,
    visit: (b: number, region: number, reduced: number, size: number) => void,
  ): void {
    for (let b = 0, face = interiorFaces; face < faces; b++, face++) {
      if (!imposesPressure(kinds[b])) continue;
      const stated = pressure[meshFaces[face] - mesh.interiorFaceCount];
      const weight = density * head(gravity, mesh.faceCentres, meshFaces[face]);
      visit(b, regions[grid.sides[2 * face]], stated - weight, Math.max(Math.abs(stated), Math.abs(weight)));
    }
  }

  // The lowest that is imposed on each region, or 0 in a closed one.
  const pressureLevels = Float64Array.from(grid.openRegions, (open) => (open ? Number.POSITIVE_INFINITY : 0));
  let noise = 0;
  eachOpenFace(start, (_, region, reduced, size) => {
    pressureLevels[region] = Math.min(pressureLevels[region], reduced);
    if (start.gravity) noise = Math.max(noise, ROUNDING * size);
  });

  function forcingOf(values: typeof start): Forcing {
    const { velocity, acceleration, gravity, held } = values;
    const imposed = new Float64Array((faces - interiorFaces) * block);
    for (let face = interiorFaces, at = 0; face < faces; face++, at += block) {
      const b = meshFaces[face] - mesh.interiorFaceCount;
      for (let k = 0; k < dimension; k++) imposed[at + 1 + k] = velocity[b * dimension + k];
    }
    eachOpenFace(values, (b, region, reduced) => {
      const excess = reduced - pressureLevels[region];
      if (Math.abs(excess) > noise) imposed[b * block] = excess / density;
    });
    if (!gravity) return { imposed, acceleration, held };
    return {
      imposed,
      acceleration: acceleration?.map((value, i) => value - gravity[i % dimension]),
      gravity,
      held,
    };
  }

  function initialState(): Float64Array | undefined {
    const { velocity, pressure } = problem.initial();
    if (!velocity && !pressure) return undefined;
    const state = new Float64Array(grid.cells * block);
    for (let cell = 0; cell < grid.cells; cell++) {
      if (pressure) {
        const own = (pressure[cell] - pressureLevels[regions[cell]]) / density;
        state[cell * block] = own - head(start.gravity, grid.centres, cell);
      }
      if (velocity)
        for (let k = 0; k < dimension; k++) state[cell * block + 1 + k] = velocity[cell * dimension + k];
    }
    return state;
  }

  const forcingAt = (t: number) => forcingOf(t === 0 ? start : withGravity(problem.valuesAt(t)));
  return { problem, grid, pressureLevels, forcingAt, initialState };
}

/** A `known` grid may come from an earlier problem with the same mesh and the same kinds of boundary. */
export function createModel(problem: ResolvedProblem, known?: MeshGrid, ranks?: Ranks): Model {
  const { mesh } = problem;
  if (!known) checkMemory(mesh, ranks?.count, problem.doubleFits);
  let periodic: Point[] | undefined;
  const model = modelOn(problem, known ?? gridOf(mesh, problem), (acceleration) => {
    periodic ??= periodicDirections(problem);
    return balancedGravity(acceleration, mesh.dimension, periodic);
  });
  return ranks?.adopt(model) ?? model;
}

/** The model whose equations keep the hydrostatic pressure, as the states in some checkpoints do. */
export function withWholePressure({ problem, grid, shared }: Model): Model {
  return { ...modelOn(problem, grid, () => undefined), shared };
}

// One cycle of multigrid on the moment matrix. wasm/src/flow/arrow_matrix.rs makes its finest level.

import type { Equations } from "../../fvlbm/equations.ts";
import type { Grid } from "../../fvlbm/grid/grid.ts";
import { matrixShift } from "../../fvlbm/preconditioner/compact-matrix.ts";
import type { Method } from "../../fvlbm/preconditioner/types.ts";
import { type Cycle, createCycle } from "../../precond/multigrid/cycle.ts";
import { type MultigridLevel, ownLevel } from "../../precond/multigrid/level.ts";
import { type Arena, address, type Vector } from "../../sparse/arena.ts";

/**
 * Sweeps of the finest level before the coarse correction, and again after it. Among tetrahedra and prisms a residual
 * costs more and a sweep less, so a third one saves about 10% of the time.
 */
export function fineSweeps({ dimension, cells, faces, interiorFaces }: Grid): number {
  if (dimension === 2) return 1;
  return faces + interiorFaces < 5.5 * cells ? 3 : 2;
}

/** `points` counts the own cells and their neighbours. */
export function finestLevel(arena: Arena, equations: Equations, points: number): MultigridLevel {
  return ownLevel(arena, equations.prepared().multigrid_level(points));
}

export function cycleMethod(equations: Equations, cycle: Cycle): Method {
  const { level } = cycle;
  const shift = matrixShift(equations);
  let [area, speed, transposed] = [1, 1, false];

  function run(r: Vector, z: Vector, transpose: boolean): void {
    if (transpose !== transposed) cycle.transpose();
    transposed = transpose;
    const kernel = equations.prepared();
    kernel.load_level(level, area, speed, transposed, address(r));
    cycle.run(true);
    kernel.store_level(level, area, speed, transposed, address(z));
  }

  return {
    name: `multigrid of the moment matrix, ${cycle.sizes.length} levels`,
    updateCost: 2,
    bytes: 0,
    update(signal) {
      const [mass, momentum] = equations.largestRowScales();
      [area, speed, transposed] = [1 / mass, mass / momentum, false];
      equations.assembleLevel(level, area, speed, shift());
      return cycle.update(signal);
    },
    apply: (r, z) => run(r, z, false),
    applyTranspose: (r, z) => run(r, z, true),
  };
}

export function multigridMethod(arena: Arena, equations: Equations): Method {
  const { cells, dimension } = equations.grid;
  const level = finestLevel(arena, equations, cells);
  return cycleMethod(equations, createCycle(arena, level, dimension, fineSweeps(equations.grid)));
}

// One cycle of multigrid on the moment matrix. wasm/src/models/incompressible/arrow_matrix.rs makes its finest level.

import type { Grid } from "../../fvlbm/grid/grid.ts";
import type { KernelEquations } from "../../fvlbm/kernel-equations.ts";
import { matrixShift } from "../../fvlbm/preconditioner/compact-matrix.ts";
import type { Method } from "../../fvlbm/preconditioner/types.ts";
import type { Cycle } from "../../precond/multigrid/level.ts";
import { ownLevel } from "../../precond/multigrid/level.ts";
import { type Arena, address, type Vector } from "../../sparse/arena.ts";
import { kernels } from "../../sparse/runtime.ts";

/**
 * Sweeps of the finest level before the coarse correction, and again after it. Among tetrahedra and prisms a residual
 * costs more and a sweep less, so a third one saves about 10% of the time.
 */
function fineSweeps({ dimension, cells, faces, interiorFaces }: Grid): number {
  if (dimension === 2) return 1;
  return faces + interiorFaces < 5.5 * cells ? 3 : 2;
}

function cycleMethod(equations: KernelEquations, cycle: Cycle): Method {
  const { level } = cycle;
  const shift = matrixShift(equations);
  let [area, speed, transposed] = [1, 1, false];

  function run(r: Vector, z: Vector, transpose: boolean): void {
    if (transpose !== transposed) cycle.transpose();
    transposed = transpose;
    const kernel = equations.prepared();
    kernels.flow_load_level(kernel, level, area, speed, transposed, address(r));
    cycle.run(true);
    kernels.flow_store_level(kernel, level, area, speed, transposed, address(z));
  }

  return {
    name: `multigrid of the moment matrix, ${cycle.sizes.length} levels`,
    updateCost: 2,
    bytes: 0,
    update(signal) {
      const [mass, momentum] = equations.largestRowScales();
      [area, speed, transposed] = [1 / mass, mass / momentum, false];
      kernels.flow_assemble_level(equations.preparedForMatrix(shift()), level, area, speed);
      return cycle.update(signal);
    },
    apply: (r, z) => run(r, z, false),
    applyTranspose: (r, z) => run(r, z, true),
  };
}

export function flowMultigrid(equations: KernelEquations) {
  return {
    sweeps: fineSweeps(equations.grid),
    finest: (arena: Arena, points: number) =>
      ownLevel(arena, kernels.flow_level(equations.prepared(), points)),
    method: (cycle: Cycle) => cycleMethod(equations, cycle),
  };
}

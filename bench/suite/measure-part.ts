// Prints the measurements of one part as JSON.

import { rectangle } from "../../src/mesh/grid.ts";
import { type Arena, withArenaAsync } from "../../src/sparse/arena.ts";
import { loadRuntime } from "../../src/sparse/runtime.ts";
import { scaledCavity } from "../../validation/paper/cavity.ts";
import { stepSystem } from "../../validation/paper/step-system.ts";
import { compareWithPetsc, ILU0 } from "../../validation/petsc/compare.ts";
import { measureKernels, measureSchwarzSpeedup } from "../kernels.ts";
import { benchmarkLU } from "../lu.ts";

/** The run of the paper's Table 4, on 100,489 cells. */
function implicitStep(arena: Arena) {
  const mesh = rectangle({ size: [1, 1], cells: [317, 317] });
  const problem = scaledCavity(mesh, { cells: 570_902, cores: 1, solver: {} });
  return stepSystem(arena, problem, problem.solver.timeStep);
}

const parts = {
  petsc: () =>
    withArenaAsync(async (arena) => {
      const { matrix, b } = await implicitStep(arena);
      return (await compareWithPetsc(matrix, { b, cases: [ILU0], repeats: 3 }))[0];
    }),
  schwarz: () => measureSchwarzSpeedup(async (arena) => (await implicitStep(arena)).matrix),
  bandwidth: () => measureKernels(),
  lu: () => benchmarkLU(),
};

export type Parts = typeof parts;

await loadRuntime();
console.log(JSON.stringify(await parts[process.argv[2] as keyof Parts]()));

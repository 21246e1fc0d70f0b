// GMRES on the first Newton system of the paper's cavity, with our preconditioners and with PETSc's.

import { withArenaAsync } from "../../src/sparse/arena.ts";
import { compareWithPetsc, hasPetsc } from "../petsc/compare.ts";
import { quadrilaterals, scaledCavity, triangles } from "./cavity.ts";
import { stepSystem } from "./step-system.ts";
import { table } from "./support.ts";

/** Gives nothing where PETSc is missing. */
export async function againstPetsc(): Promise<string | undefined> {
  if (!hasPetsc()) return undefined;
  const cavities = [
    scaledCavity(quadrilaterals(), { cells: 570_902, cores: 1, solver: {} }),
    scaledCavity(await triangles(), { cells: 208_302, cores: 1, solver: {} }),
  ];
  const columns = [];
  for (const problem of cavities) {
    const comparisons = await withArenaAsync(async (arena) => {
      const { matrix, b } = await stepSystem(arena, problem, problem.solver.timeStep);
      return compareWithPetsc(matrix, { b });
    });
    if (!comparisons.every(({ agree }) => agree)) process.exitCode = 1;
    columns.push(comparisons);
  }
  const [quads, tris] = columns.map((column) =>
    column.map(({ ours, petsc }) => `${ours.iterations} / ${petsc.iterations}`),
  );
  const rows = columns[0].map(({ name }, i) => [name, quads[i], tris[i]]);
  return table(["Preconditioner", "Quadrilaterals: ours / PETSc", "Triangles: ours / PETSc"], rows);
}

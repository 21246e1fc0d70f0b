import { expect, test } from "vitest";
import { latticeStepMatrix } from "../../bench/lattice-step.ts";
import { withArenaAsync } from "../../src/sparse/arena.ts";
import { loadRuntime } from "../../src/sparse/runtime.ts";
import { compareWithPetsc, hasPetsc } from "../../validation/petsc/compare.ts";

/** With FVLBM_REQUIRE_PETSC set, a missing petsc4py fails the test that would otherwise skip. */
const isAbsent = !process.env.FVLBM_REQUIRE_PETSC && !hasPetsc();

test.skipIf(isAbsent)("GMRES with ILU and Schwarz follows PETSc's (needs petsc4py)", async () => {
  await loadRuntime();
  const comparisons = await withArenaAsync((arena) => compareWithPetsc(latticeStepMatrix(arena, 16)));
  expect(comparisons.length).toBeGreaterThan(0);
  for (const { name, ours, petsc, agree } of comparisons) {
    expect(agree, name).toBe(true);
    expect(ours.residual / petsc.residual, name).toBeCloseTo(1, 3);
  }
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { divideCells } from "../../src/fvlbm/distributed/divide.ts";
import { gridOf } from "../../src/fvlbm/grid/grid.ts";
import { facePattern } from "../../src/fvlbm/grid/pattern.ts";
import { rectangle } from "../../src/index.ts";
import { loadRuntime } from "../../src/sparse/runtime.ts";
import { resolved } from "../support/set-up.ts";

async function divided(size, cells, parts) {
  await loadRuntime();
  const mesh = rectangle({ size, cells });
  const problem = { mesh, fluid: { kinematicViscosity: 1 }, boundaries: { "*": { type: "wall" } } } as const;
  const grid = gridOf(await resolved(problem));
  return { grid, owners: divideCells(grid, facePattern(grid), parts) };
}

test("parts differ by at most one cell, even with a part to each cell", async () => {
  const count = fc.integer({ min: 1, max: 12 });
  const property = fc.asyncProperty(count, count, fc.nat(), async (nx, ny, seed) => {
    const parts = 1 + (seed % (nx * ny));
    const sizes = new Array(parts).fill(0);
    for (const owner of (await divided([1, 1], [nx, ny], parts)).owners) sizes[owner]++;
    expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
  });
  await fc.assert(property, { seed: 1 });
});

test("a cut crosses the fewest faces, though the domain is longest the other way", async () => {
  const { grid, owners } = await divided([10, 1], [4, 20], 2);
  const faces = Array.from({ length: grid.interiorFaces }, (_, face) => face);
  expect(faces.filter((f) => owners[grid.sides[2 * f]] !== owners[grid.sides[2 * f + 1]])).toHaveLength(4);
});

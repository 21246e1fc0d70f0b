import { rectangle } from "fvlbm";
import { expect, test } from "vitest";
import { explainSpurious } from "../../src/analysis/spurious.ts";
import { exactFields } from "../support/exact-flow.ts";

test("a mode that outgrows the flow's strain is put down to the mesh", () => {
  const mesh = rectangle({ size: [1, 1], cells: [4, 4] });
  const shear = exactFields(mesh, { velocity: ([, y]) => [3 * y, 0], pressure: () => 0 });
  const part = { cells: { velocity: new Float64Array(2 * mesh.cellCount).fill(1) } };
  const growingAt = (growthRate) => explainSpurious(shear, { growthRate, real: part, imaginary: part });
  expect(growingAt(1.5)).toBeUndefined();
  expect(growingAt(30)).toMatch(/comes from the mesh/);
});

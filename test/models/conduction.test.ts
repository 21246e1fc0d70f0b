// Conduction against exact solutions. The conformance suite has the rest.
import { readFileSync, statSync } from "node:fs";
import { InputError, readMesh, rectangle, solveSteady, solveTransient } from "fvlbm";
import { expect, test } from "vitest";
import { inRepository } from "../support/install.ts";

const wall = { type: "wall" };
const held = (temperature) => ({ type: "wall", temperature });
const slab = rectangle({ size: [0.1, 0.01], cells: [40, 4] });

test("a conductivity that grows by e⁶ across a slab gives Kirchhoff's solution, from rest", async () => {
  const solid = { conductivity: 2, temperatureCoefficient: 0.01, referenceTemperature: 300 };
  const mesh = rectangle({ size: [0.1, 0.01], cells: [160, 4], clustering: 2.5 });
  const result = await solveSteady({
    mesh,
    solid,
    boundaries: { left: held(300), right: held(900), "*": wall },
  });
  // ∫ k dT is linear in x.
  const potential = 200 * Math.expm1(6);
  expect(result.summary().boundaries.left.heatFlow / (0.1 * potential)).toBeCloseTo(1, 2);
  expect(result.probe([0.05, 0.005]).temperature).toBeCloseTo(300 + 100 * Math.log1p(Math.expm1(6) / 2), 0);
});

test("a millikelvin on top of 300 K is solved as closely as any, on Gmsh's tetrahedra", async () => {
  const mesh = await readMesh(inRepository("test/fixtures/meshes/pipe.msh"));
  const exact = ({ x, y }) => 300 + 1e-3 * (x - 2 * y);
  const { fields } = await solveSteady({
    mesh,
    solid: { conductivity: 400 },
    boundaries: { "*": held(exact) },
  });
  const errors = fields.temperature.map(
    (value, c) => value - exact({ x: mesh.cellCentres[3 * c], y: mesh.cellCentres[3 * c + 1] }),
  );
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-8);
});

test("a sine wave decays at its own rate, from a solution with other walls", async () => {
  const solid = { conductivity: 45, heatCapacity: 3.6e6 };
  const rate = (45 / 3.6e6) * (Math.PI / 0.1) ** 2;
  const heatSource = ({ x }) => 20 * 3.6e6 * rate * Math.sin((Math.PI * x) / 0.1);
  const ends = { left: held(290), right: held(290), "*": wall };
  const initial = await solveSteady({ mesh: slab, solid, heatSource, boundaries: ends });
  const run = (boundaries) =>
    solveTransient({ mesh: slab, solid, boundaries, initial, time: { end: 1 / rate } });
  expect((await run(ends)).probe([0.05, 0.005]).temperature).toBeCloseTo(290 + 20 / Math.E, 1);
  // With no wall at any temperature, the heat stays.
  const { fields } = await run({ "*": wall });
  expect(fields.temperature.reduce((sum, value) => sum + value) / slab.cellCount).toBeCloseTo(
    290 + 40 / Math.PI,
    1,
  );
});

test.each([
  [{ boundaries: { "*": wall } }, /needs a wall with a "temperature"/],
  [{ boundaries: { "*": { ...held(1), heatFlux: 2 } } }, /"temperature" or "heatFlux", but not both/],
  [{ boundaries: { "*": { type: "inlet" } } }, /unknown type "inlet"/],
  [{ solid: { conductivity: -1 } }, /solid.conductivity/],
  [{ solver: { preset: "xu2023" } }, /solver.preset: unknown key/],
  [{ solver: { preconditioner: "multigrid" } }, /no multigrid/],
  [{ heatSorce: 1 }, /Did you mean "heatSource"/],
])("refuses %j", async (changes, message) => {
  const solve = solveSteady({
    mesh: slab,
    solid: { conductivity: 1 },
    boundaries: { "*": held(1) },
    ...changes,
  });
  await expect(solve).rejects.toThrow(message);
  await expect(solve).rejects.toBeInstanceOf(InputError);
});

test("the worked model stays short, and the module small", () => {
  const files = [
    "src/models/conduction/entries.ts",
    "src/models/conduction/simulation.ts",
    "wasm/src/models/conduction/mod.rs",
  ];
  expect(
    files
      .map((file) => readFileSync(inRepository(file), "utf8"))
      .join("")
      .split("\n").length,
  ).toBeLessThan(150);
  // Every start reads and validates all of it, at about 3 ms for each further megabyte.
  expect(statSync(inRepository("wasm/pkg/kernels_bg.wasm")).size).toBeLessThan(1.9e6);
});

import fc from "fast-check";
import { box, rectangle } from "fvlbm";
import { beforeAll, describe, expect, test } from "vitest";
import { coarsen } from "../../src/fvlbm/grid/coarsen.ts";
import { wholePart } from "../../src/fvlbm/grid/part.ts";
import { withArena } from "../../src/sparse/arena.ts";
import { loadRuntime } from "../../src/sparse/runtime.ts";
import { irregularTriangles, jitteredBox, mixedPolygons, seededRandom } from "../support/meshes.ts";
import { setUp } from "../support/set-up.ts";
import { wall } from "./support.ts";

beforeAll(loadRuntime);

const setUpOn = async (mesh, boundaries, kinematicViscosity = 0.02) =>
  await setUp({ mesh, fluid: { kinematicViscosity }, boundaries });

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function withEquations(setup, grid, forcing, viscosity, work) {
  return withArena((arena) => {
    const equations = setup.createEquations(arena, wholePart(grid));
    equations.ease = viscosity;
    equations.force(forcing);
    equations.scaleRows([1]);
    return work(equations, () => arena.f64(equations.size));
  });
}

const periodic = { left: { type: "periodic", with: "right" }, right: { type: "periodic", with: "left" } };

function boundarySets(dimension) {
  const vector = (u, v) => [u, v, 0].slice(0, dimension);
  const outlet = { type: "outlet", pressure: "0.1*y" };
  return {
    "moving wall": { top: { type: "wall", velocity: vector(1, 0) }, "*": wall },
    "velocity inlet and outlet": {
      left: { type: "inlet", velocity: vector("y", 0.2) },
      right: outlet,
      "*": wall,
    },
    "pressure inlet": { left: { type: "inlet", pressure: 1 }, right: outlet, "*": wall },
    reservoir: { left: { type: "inlet", totalPressure: 1 }, right: outlet, "*": wall },
    slip: { "*": { type: "slip" } },
    farfield: { "*": { type: "farfield", velocity: vector(1, 0.5) } },
    periodic: { ...periodic, "*": wall },
  };
}

describe.each([
  ["mixed polygons", 2, () => mixedPolygons({ size: [2, 1], cells: [7, 6] })],
  ["tetrahedra", 3, () => jitteredBox({ size: [1, 1, 1], cells: [3, 3, 3] })],
])("the Jacobian on %s", (_, dimension, makeMesh) => {
  test.each(Object.entries(boundarySets(dimension)))(
    "matches central differences: %s",
    async (_, boundaries) => {
      const setup = await setUpOn(makeMesh(), boundaries);
      for (const [viscosity, coefficient] of [
        [1, 0],
        [1e-3, 0],
        [0.02, 5],
        [0.02, 1e5],
      ]) {
        withEquations(setup, setup.grid, setup.forcingAt(0), viscosity, (equations, create) => {
          const random = seededRandom(7);
          const [x, v, product, moved, above, below] = Array.from({ length: 6 }, create);
          for (const vector of [x, v]) vector.set(vector.map(() => 2 * random() - 1));
          equations.bdfCoefficient = coefficient;
          equations.linearise(x);
          equations.jacobian.apply(v, product);
          const h = 1e-6;
          moved.set(x.map((value, i) => value + h * v[i]));
          equations.residual(moved, above);
          moved.set(x.map((value, i) => value - h * v[i]));
          equations.residual(moved, below);
          const error = product.map((value, i) => value - (above[i] - below[i]) / (2 * h));
          expect(largest(error) / largest(product)).toBeLessThan(1e-7);
        });
      }
    },
  );
});

test("a uniform stream leaves no residual, on any mesh and on its coarsening", async () => {
  const makers = [mixedPolygons, irregularTriangles, jitteredBox];
  const speed = fc.double({ min: 0.1, max: 3, noNaN: true });
  const property = fc.asyncProperty(
    fc.constantFrom(...makers),
    fc.nat(),
    speed,
    speed,
    async (make, seed, u, v) => {
      const dimension = make === jitteredBox ? 3 : 2;
      const mesh = make({
        size: [2, 1, 1].slice(0, dimension),
        cells: dimension === 2 ? [9, 8] : [3, 3, 3],
        seed,
      });
      const velocity = [u, -v, 0.5].slice(0, dimension);
      const setup = await setUpOn(mesh, { "*": { type: "farfield", velocity } });
      const [forcing, coarse] = [setup.forcingAt(0), coarsen(setup.grid)];
      for (const [grid, own] of [
        [setup.grid, forcing],
        [coarse.grid, coarse.restrict(forcing, setup.variables)],
      ]) {
        withEquations(setup, grid, own, 0.02, (equations, create) => {
          const [x, residual] = [create(), create()];
          x.set(x.map((_, i) => [0, ...velocity][i % (dimension + 1)]));
          equations.residual(x, residual);
          expect(largest(residual)).toBeLessThan(1e-12);
        });
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test.each([
  ["quads", () => rectangle({ size: [2, 1], cells: [12, 10], clustering: 1 })],
  ["triangles", () => irregularTriangles({ size: [2, 1], cells: [12, 10] })],
  ["hexahedra", () => box({ size: [2, 1, 1], cells: [6, 4, 4], clustering: 1 })],
  ["tetrahedra", () => jitteredBox({ size: [2, 1, 1], cells: [4, 3, 3] })],
])("coarse cells of %s are closed, and give the gradient of a linear field exactly", async (_, makeMesh) => {
  const { grid: fine } = await setUpOn(makeMesh(), { ...periodic, "*": wall });
  const { dimension, cells, sides, areas, offsets, volumes } = coarsen(fine).grid;
  expect(cells).toBeLessThan(fine.cells / 3);
  // Σ S = 0, and Σ x Sᵀ = V I.
  const sums = new Float64Array(cells * dimension * (dimension + 1));
  for (const [link, cell] of sides.entries()) {
    if (cell >= cells) continue;
    const x = [1, ...offsets.subarray(link * dimension, (link + 1) * dimension)];
    for (const [i, factor] of x.entries()) {
      for (let j = 0; j < dimension; j++) {
        const area = (link & 1 ? -1 : 1) * areas[(link >> 1) * dimension + j];
        sums[(cell * (dimension + 1) + i) * dimension + j] += (factor * area) / volumes[cell];
      }
    }
  }
  const identity = (at) => Number(Math.floor(at / dimension) % (dimension + 1) === (at % dimension) + 1);
  // In 3D, faces that are only nearly in one plane are merged too.
  expect(largest(sums.map((sum, at) => sum - identity(at)))).toBeLessThan(dimension === 2 ? 1e-10 : 0.02);
});

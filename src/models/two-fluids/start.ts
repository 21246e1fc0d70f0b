// The state that two fluids start from: that of a test for where the first one is, or of an earlier solution.
import { EntryError, show } from "../../check.ts";
import { type MeshGrid, sweptVolumes } from "../../fvlbm/grid/grid.ts";
import { findCell } from "../../mesh/locate.ts";
import { inner, itemOf, minus } from "../../mesh/points.ts";
import { volumesOf } from "../../mesh/revolved.ts";
import type { Mesh } from "../../mesh/types.ts";
import type { Fields, Interface as Found } from "../../results/fields.ts";
import { stepAt } from "../../results/profile.ts";
import { transferFields } from "../../results/transfer.ts";
import { head } from "../incompressible/hydrostatic.ts";
import { MEASURES } from "./amounts.ts";
import { Interface } from "./bodies.ts";
import { signedDistances, type Test, testOf } from "./distance.ts";
import { BEHIND, entrances } from "./entrances.ts";
import { type Stage, SURFACE, type TwoFluidForcing } from "./forcing.ts";
import type { Mixture, TwoFluidInput } from "./mixture.ts";
import type { TwoFluidSetup } from "./types.ts";
import { FARTHEST, levelled, removeCliffs } from "./widths.ts";

/** Meshes whose volumes differ by less than this part have the same domain. */
const SAME_DOMAIN = 1e-3;

/** A point beyond the solution's mesh counts as one of the last cell that was found. */
function testOfSolution(mesh: Mesh, { depths, widths, slopes }: Found): Test {
  let near = 0;
  return (point) => {
    const cell = findCell(mesh, point, near);
    near = cell < 0 ? near : cell;
    const [centre, slope] = [mesh.cellCentres, slopes].map((values) => itemOf(values, mesh.dimension, near));
    return depths[near] * widths[near] + (cell < 0 ? 0 : inner(slope, minus(point, centre))) > 0;
  };
}

/** Refuses a fraction that is one number and mixes the fluids. */
export function checkPure(
  fraction: TwoFluidInput["initial"][string],
  path: readonly (string | number)[],
): void {
  if (!fraction?.uniform) return;
  const value = new Float64Array(1);
  fraction.add({ x: 0, y: 0, z: 0, t: 0 }, 1, value, 0);
  if (value[0] > 0 && value[0] < 1)
    throw new EntryError(
      [...path, "fraction"],
      `the fluids do not mix, so it cannot be ${value[0]}. Give 1, 0 or a test such as "y < 0.01".`,
    );
}

export function startingTest(
  { initial: { fraction }, startsFrom }: TwoFluidInput,
  [first]: Mixture["names"],
): Test {
  if (startsFrom?.interface) return testOfSolution(startsFrom.mesh, startsFrom.interface);
  if (startsFrom) throw new EntryError(["initial"], 'this is not the solution of a problem with "fluids".');
  checkPure(fraction, ["initial"]);
  if (fraction) return testOf(fraction);
  throw new EntryError(
    ["initial", "fraction"],
    `missing. Give a test for where ${show(first)} is, such as "y < 0.01".`,
  );
}

/** Refuses a start with one fluid in every cell, unless a boundary may feed the other. */
export function checkBothFluids(
  { mesh, boundaries, startsFrom }: TwoFluidInput,
  { test, mixture }: Stage,
): void {
  const centre = (points: Float64Array, index: number) => itemOf(points, mesh.dimension, index);
  const isFirst = test(centre(mesh.cellCentres, 0));
  for (let cell = 1; cell < mesh.cellCount; cell++)
    if (test(centre(mesh.cellCentres, cell)) !== isFirst) return;
  const feedsOther = boundaries.some(({ faces, condition: { fraction } }) => {
    const given = fraction && testOf(fraction);
    return (
      given && (!fraction.steady || faces.some((face) => given(centre(mesh.faceCentres, face)) !== isFirst))
    );
  });
  if (feedsOther) return;
  const [there, other] = isFirst ? mixture.names : mixture.names.toReversed();
  throw new EntryError(
    startsFrom ? ["initial"] : ["initial", "fraction"],
    `every cell holds ${show(there)}, and no inlet feeds ${show(other)}. Check the test and its units, refine the mesh if a drop ` +
      'is smaller than a cell, or give an inlet that "fraction". For one fluid, use "fluid".',
  );
}

/** d from a solution on any mesh. In the same domain the first fluid keeps its volume. */
function transferred(from: Fields, mesh: Mesh, shape: Interface): void {
  const { depths, widths, slopes, measures } = from.interface as Found;
  const [cells, gradients] = [{ d: depths.map((depth, cell) => depth * widths[cell]) }, { d: slopes }];
  for (const [cell, d] of transferFields({ ...from, cells, gradients }, mesh).d.entries())
    shape.distances[cell] =
      Math.abs(d) < (FARTHEST / 2) * shape.widths[cell] ? d : levelled(d, shape.widths[cell]);
  removeCliffs(shape.grid, shape.widths, shape.distances);
  const [before, now] = [volumesOf(from.mesh), sweptVolumes(shape.grid)].map((volumes) =>
    volumes.reduce((sum, own) => sum + own),
  );
  const [{ volume }] = Object.values(measures.phases);
  if (Math.abs(now / before - 1) < SAME_DOMAIN)
    shape.restore([{ sign: 1, cells: [...shape.widths.keys()], isClosed: true, volume }]);
}

/** d by cell. Each body has the volume that the test gives it. */
export function startingDistances(
  { test, startsFrom, problem, mixture }: Stage,
  grid: MeshGrid,
  widths: Float64Array,
  forcing: TwoFluidForcing,
): Float64Array {
  const distances = startsFrom
    ? new Float64Array(grid.cells)
    : signedDistances(grid, widths, test, (isFirst) => entrances(grid, widths, forcing, isFirst));
  const shape = new Interface(grid, widths, distances);
  if (startsFrom) transferred(startsFrom, problem.mesh, shape);
  else {
    removeCliffs(grid, widths, distances, true);
    const isEntered = (b: number) =>
      forcing.surfaces[b * SURFACE.width + SURFACE.wets] > 0 &&
      Math.abs(shape.depth(grid.sides[2 * (grid.interiorFaces + b)])) < 2 * BEHIND;
    const { held } = shape.findBodies(isEntered);
    for (const body of held) body.volume = shape.sharpVolume(body);
    const { amount } = MEASURES[mixture.interface];
    shape.restore(held, mixture.interface === "distance" ? undefined : (depth) => amount(stepAt(depth), 1));
  }
  return distances;
}

/** With a flat interface's k, and no pressure. Neither has a time derivative, so each is only a guess. */
export function startingMeans(setup: TwoFluidSetup, velocity: Float64Array | undefined): Float64Array {
  const { grid, start, widths, origin, mixture } = setup;
  const [{ dimension: n, cells, centres }, forcing] = [grid, setup.forcingAt(0)];
  const rate = setup.levelling(forcing) * (mixture.densities[1] - mixture.densities[0]);
  const means = new Float64Array(cells * (n + 3));
  for (let cell = 0, at = 0; cell < cells; cell++, at += n + 3) {
    if (velocity) means.set(velocity.subarray(cell * n, (cell + 1) * n), at + 1);
    means[at + n + 1] = mixture.interface === "distance" ? start[cell] : stepAt(start[cell] / widths[cell]);
    means[at + n + 2] = rate * (head(forcing.gravity, centres, cell) - inner(forcing.gravity, origin));
  }
  return means;
}

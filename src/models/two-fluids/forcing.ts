// What drives two fluids at one time. The equations' pressure is p − ρ(c) g·(x − x₀), for the uniform part g of the
// acceleration, less a datum.
import { EntryError, showNumber, showPoint } from "../../check.ts";
import type { Grid, MeshGrid } from "../../fvlbm/grid/grid.ts";
import type { Forcing } from "../../fvlbm/model.ts";
import { faceMeans } from "../../input/sampling.ts";
import { inner, itemOf, minus, type Point } from "../../mesh/points.ts";
import { faceCentroidsOf } from "../../mesh/revolved.ts";
import type { Fields } from "../../results/fields.ts";
import { imposesPressure } from "../incompressible/face-kind.ts";
import { balancedGravity, periodicDirections } from "../incompressible/hydrostatic.ts";
import { hydrostaticTerms } from "../incompressible/input/hydrostatic-boundary.ts";
import type { ResolvedProblem } from "../incompressible/input/resolve.ts";
import { alongFaces, type Test, testOf } from "./distance.ts";
import type { Mixture, TwoFluidInput } from "./mixture.ts";
import { levelled } from "./widths.ts";

export type Boundary = TwoFluidInput["boundaries"][number];

/** The numbers of `Surface` in wasm/src/models/two_fluids/boundary.rs. */
export const SURFACE = { cosine: 0, feeds: 1, wets: 2, width: 3 };

export interface TwoFluidForcing extends Forcing {
  readonly surfaces: Float64Array;
  readonly gravity: Point;
  /** The greatest imposed speed, the range of the imposed pressures, and the greatest acceleration besides gravity. */
  readonly drives: Readonly<Record<"speed" | "range" | "pull", number>>;
}

export interface Stage {
  readonly problem: ResolvedProblem;
  readonly mixture: Mixture;
  /** Where the first fluid is at the start, and the solution that has it so, if there is one. */
  readonly test: Test;
  readonly startsFrom?: Fields;
  readonly refined?: TwoFluidInput["refined"];
}

/** By boundary face of the mesh. */
export function contactCosines({ mesh, boundaries }: ResolvedProblem, t: number): Float64Array {
  const all = boundaries as readonly Boundary[];
  const angles = faceMeans(mesh, all, ({ contactAngle }) => contactAngle, t);
  const cosines = new Float64Array(angles.length);
  for (const { faces, condition } of all.filter((own) => own.condition.contactAngle)) {
    for (const face of faces) {
      const angle = angles[face - mesh.interiorFaceCount];
      cosines[face - mesh.interiorFaceCount] = Math.sin(((90 - angle) * Math.PI) / 180);
      if (angle > 0 && angle < 180) continue;
      const place = condition.contactAngle?.uniform
        ? ""
        : ` at ${showPoint(mesh.faceCentres, face, mesh.dimension)}`;
      throw new EntryError(
        [...condition.path, "contactAngle"],
        `must lie between 0 and 180 degrees, but is ${showNumber(angle)}${place}. It is measured through the first fluid.`,
      );
    }
  }
  return cosines;
}

/** Whether fluid may pass a boundary face of the grid. */
export const openingsOf =
  ({ tags }: Grid, { surfaces }: TwoFluidForcing) =>
  (b: number) =>
    imposesPressure(tags[b]) || surfaces[b * SURFACE.width + SURFACE.feeds] > 0;

/** An inlet that gives no fraction goes on feeding what it touches at the start. */
export const isFed = ({ type, condition }: Boundary) =>
  type === "inlet" || type === "farfield" || condition.fraction !== undefined;

/**
 * By fluid: its pressure at a point of a hydrostatic boundary, less that at the centroid. Where the interface crosses the
 * boundary, it is a reservoir with that level. Else both fluids have the pressure of the one that is there.
 */
function columnOn({ problem: { mesh }, mixture: { densities }, test }: Stage, faces: Int32Array) {
  const [{ centroid }, { points, distances }] = [
    hydrostaticTerms(mesh, faces),
    alongFaces(mesh, faces, test),
  ];
  const level =
    points.length > 0
      ? centroid.map((_, k) => points.reduce((sum, point) => sum + point[k], 0) / points.length)
      : centroid;
  const there = densities[Number(!(points.length > 0 ? test(centroid) : distances[0] > 0))];
  return (gravity: Point, point: Point) =>
    densities.map(
      (own) =>
        (points.length > 0 ? own : there) * inner(gravity, minus(point, level)) -
        there * inner(gravity, minus(centroid, level)),
    );
}

export function createForcing(stage: Stage, grid: MeshGrid, widths: Float64Array, origin: Point) {
  const { problem, mixture, test } = stage;
  const { mesh, tags } = problem;
  const { dimension: n, interiorFaces, meshFaces, regions, sides } = grid;
  const [boundaries, first, block] = [
    problem.boundaries as readonly Boundary[],
    mesh.interiorFaceCount,
    n + 3,
  ];
  const places = new Map(Array.from(meshFaces.subarray(interiorFaces), (face, b) => [face, b]));
  const periodic = periodicDirections(problem);
  const columns = boundaries.map(({ condition, faces }) => condition.hydrostatic && columnOn(stage, faces));
  const feedOf = ({ faces, condition }: Boundary, t: number) =>
    alongFaces(mesh, faces, condition.fraction ? testOf(condition.fraction, t) : test).distances;
  const feeds = boundaries.map((boundary) => (isFed(boundary) ? feedOf(boundary, 0) : undefined));
  /** By region: the least reduced pressure that is imposed at the start, or 0 in a closed one. */
  let datums: Float64Array | undefined;

  function forcingAt(t: number): TwoFluidForcing {
    const { velocity, pressure, acceleration } = problem.valuesAt(t);
    const gravity = (acceleration && balancedGravity(acceleration, n, periodic)) ?? origin.map(() => 0);
    const [imposed, surfaces] = [block, SURFACE.width].map((width) => new Float64Array(width * places.size));
    const [cosines, open]: [Float64Array, [b: number, region: number, own: number][]] = [
      contactCosines(problem, t),
      [],
    ];
    let speed = 0;
    for (const [i, boundary] of boundaries.entries()) {
      const feed = boundary.condition.fraction?.steady === false ? feedOf(boundary, t) : feeds[i];
      for (const [j, face] of boundary.type === "periodic" ? [] : boundary.faces.entries()) {
        const [b, u] = [places.get(face) as number, itemOf(velocity, n, face - first)];
        const [cell, isOpen] = [sides[2 * (interiorFaces + b)], imposesPressure(tags[face - first])];
        imposed.set(u, b * block + 1);
        speed = Math.max(speed, Math.hypot(...u));
        const isEntered = !isOpen && inner(u, itemOf(grid.areas, n, interiorFaces + b)) <= 0;
        const wets = feed && (isOpen ? boundary.type === "inlet" : isEntered);
        // In a cell that is many widths across, the whole slope would take d on the wall to the other fluid.
        const share = stage.refined?.tree.fineness(cell) ?? 1;
        surfaces.set(
          [share * cosines[face - first], Number(feed !== undefined), Number(wets ?? 0)],
          b * SURFACE.width,
        );
        if (feed) imposed[b * block + n + 1] = levelled(feed[j], widths[cell]);
        if (!isOpen) continue;
        const point = itemOf(faceCentroidsOf(mesh), n, face);
        const reduced = ((columns[i] || undefined)?.(gravity, point) ?? [0, 0]).map(
          (excess, k) =>
            pressure[face - first] + excess - mixture.densities[k] * inner(gravity, minus(point, origin)),
        );
        [imposed[b * block], imposed[b * block + n + 2]] = [reduced[1], reduced[0] - reduced[1]];
        open.push([b, regions[cell], reduced[Number(!test(point))]]);
      }
    }
    datums ??= Float64Array.from(grid.openRegions, (isOpen, region) =>
      isOpen
        ? open.reduce((least, [, own, value]) => (own === region ? Math.min(least, value) : least), Infinity)
        : 0,
    );
    let [low, high, pull] = [Infinity, -Infinity, 0];
    for (const [b, region, value] of open) {
      imposed[b * block] -= datums[region];
      [low, high] = [Math.min(low, value - datums[region]), Math.max(high, value - datums[region])];
    }
    const sources = acceleration && new Float64Array(grid.cells * block);
    for (let i = 0; sources && i < acceleration.length; i++) {
      const rest = acceleration[i] - gravity[i % n];
      sources[Math.floor(i / n) * block + 1 + (i % n)] = rest;
      pull = Math.max(pull, Math.abs(rest));
    }
    return {
      imposed,
      surfaces,
      sources: pull > 0 ? sources : undefined,
      gravity,
      drives: { speed, range: Math.max(0, high - low), pull },
    };
  }

  const start = forcingAt(0);
  return {
    forcingAt: (t: number) => (t === 0 || problem.steady ? start : forcingAt(t)),
    datums: datums as Float64Array,
  };
}

/** Those of a difference of forcings. */
export function drivesOf(
  { imposed, sources = new Float64Array() }: Forcing,
  { dimension: n }: Grid,
): TwoFluidForcing["drives"] {
  const greatest = (values: Float64Array, isIn: (place: number) => boolean) =>
    values.reduce((most, value, i) => (isIn(i % (n + 3)) ? Math.max(most, Math.abs(value)) : most), 0);
  const isVector = (place: number) => place >= 1 && place <= n;
  return {
    speed: greatest(imposed, isVector),
    range: greatest(imposed, (place) => place === 0),
    pull: greatest(sources, isVector),
  };
}

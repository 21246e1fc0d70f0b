// From a state of two fluids to fields in the user's units.
import { closedMeans } from "../../fvlbm/gauge.ts";
import { readState, type StateValues } from "../../fvlbm/read-state.ts";
import { inner, itemOf, magnitude, moved, type Point, unit } from "../../mesh/points.ts";
import { areasOf, faceCentroidsOf } from "../../mesh/revolved.ts";
import type { FlowFields } from "../../results/fields.ts";
import { fractionAt, slopeAt } from "../../results/profile.ts";
import type { Vector } from "../../sparse/arena.ts";
import { FaceKind, imposesPressure } from "../incompressible/face-kind.ts";
import type { TwoFluidEquations } from "./equations.ts";
import { SURFACE, type TwoFluidForcing } from "./forcing.ts";
import type { Mixture } from "./mixture.ts";
import { Reading } from "./reading.ts";

export const rateNames = ({ names }: Mixture) => names.map((name) => `${name}FlowRate`);

/**
 * What the interface pulls a wall's face with, over its tension: −|∇c| (I − N N)·S, where N has the contact angle. That
 * adds up to a unit pull along the interface, for each length of the contact line.
 */
function linePull(reading: Reading, cell: number, depth: number, area: Point, cosine: number): Point {
  const [normal, own] = [
    unit(area),
    itemOf(reading.slopes, area.length, cell).map((part) => part * reading.steepening(cell)),
  ];
  const slope = moved(own, cosine - inner(own, normal), normal);
  const size = (slopeAt(depth) * magnitude(area)) / reading.setup.widths[cell];
  return slope.map((part, k) => size * (cosine * part - (normal[k] * (1 + inner(slope, slope))) / 2));
}

/** `shifts` is by region: what to add to the pressure. `tensions` is by cell, if they vary. */
function boundaryFields(
  equations: TwoFluidEquations,
  reading: Reading,
  { boundary, fluxes }: StateValues,
  shifts: Float64Array,
  tensions: Float64Array | undefined,
) {
  const { setup, width, hasDistance } = reading;
  const { problem, grid, mixture } = setup;
  const [{ mesh, tags }, n, { surfaces }] = [problem, grid.dimension, equations.forcing as TwoFluidForcing];
  const [areas, centroids, fitted] = [areasOf(mesh), faceCentroidsOf(mesh), equations.boundaryFractions()];
  const places = new Int32Array(tags.length).fill(-1);
  for (let b = 0; b < fitted.length; b++)
    places[grid.meshFaces[grid.interiorFaces + b] - mesh.interiorFaceCount] = b;
  const [velocity, force] = [0, 1].map(() => new Float64Array(tags.length * n));
  const [pressure, fraction, flowRate, first] = [0, 1, 2, 3].map(() => new Float64Array(tags.length));
  for (let b = 0, at = 0, face = mesh.interiorFaceCount; b < tags.length; b++, face++, at += width) {
    const [cell, unknown, place] = [mesh.owners[face], boundary[at + n + 1], places[b]];
    const [depth, isClosed] = [reading.depth(cell, unknown), place >= 0 && !imposesPressure(tags[b])];
    fraction[b] = hasDistance ? fractionAt(depth) : Math.max(0, Math.min(1, unknown));
    [flowRate[b], first[b]] = [fluxes[at], fluxes[at + n + 2]];
    // The pressure has been extrapolated with the fraction, which overshoots at a contact line.
    const [seen, height] = [
      place < 0 ? reading.fractions[cell] : fitted[place],
      reading.height(centroids, face),
    ];
    const excess =
      shifts[grid.regions[cell]] +
      reading.density(seen) * height +
      (isClosed ? reading.jump(cell) * (fraction[b] - seen) : 0);
    pressure[b] = place < 0 ? reading.pressure(cell) + shifts[grid.regions[cell]] : boundary[at] + excess;
    const mass = reading.density(0) * flowRate[b] + (reading.density(1) - reading.density(0)) * first[b];
    const area = itemOf(areas, n, face);
    const hasLine =
      isClosed &&
      flowRate[b] === 0 &&
      slopeAt(depth) * magnitude(area) > 0 &&
      mixture.interface !== "colourGradient";
    const pull = hasLine
      ? linePull(reading, cell, depth, area, surfaces[place * SURFACE.width + SURFACE.cosine])
      : undefined;
    for (let k = 0; k < n; k++) {
      velocity[b * n + k] = boundary[at + 1 + k];
      // The flux of momentum, less what the fluid carries through the face.
      force[b * n + k] = fluxes[at + 1 + k] - mass * velocity[b * n + k] + excess * area[k];
      if (pull) force[b * n + k] += (tensions?.[cell] ?? mixture.tension) * pull[k];
    }
  }
  const imposed = {
    velocity: tags.map((tag) => Number(tag === FaceKind.velocity)),
    pressure: tags.map((tag) => Number(imposesPressure(tag))),
    fraction: new Uint8Array(tags.length),
  };
  const [one, other] = rateNames(mixture);
  const rates = { [one]: first, [other]: flowRate.map((rate, b) => rate - first[b]) };
  return { boundary: { velocity, pressure, fraction }, imposed, fluxes: { force, flowRate, ...rates } };
}

/** See `Simulation.fields`. The equations must hold the coefficients of x. */
export function extractFields(equations: TwoFluidEquations, x: Vector, only?: Int32Array): FlowFields {
  const { setup, part, blockSize: width } = equations;
  const [{ mesh, patches, groups }, { densities, viscosities, tension }] = [setup.problem, setup.mixture];
  const { dimension: n, cells, regions, openRegions } = setup.grid;
  const count = only ? only.length : cells;
  const values = readState(equations, mesh, x, count > 0);
  const reading = new Reading(equations, x);
  const means = closedMeans(part, (cell) => reading.pressure(part.ranks ? part.ranks.cells[cell] : cell));
  const shifts = setup.datums.map((datum, region) => (openRegions[region] ? datum : -means[region]));
  const [velocity, slopes, pressure, fraction, depths] = [n, n, 1, 1, 1].map(
    (own) => new Float64Array(cells * own),
  );
  for (let i = 0; i < count; i++) {
    const cell = only ? only[i] : i;
    for (let k = 0; k < n; k++) {
      velocity[cell * n + k] = values.centres[cell * width + 1 + k];
      slopes[cell * n + k] = reading.slopes[cell * n + k] * reading.steepening(cell);
    }
    pressure[cell] = reading.pressure(cell) + shifts[regions[cell]];
    [fraction[cell], depths[cell]] = [Math.max(0, Math.min(1, reading.fractions[cell])), reading.depth(cell)];
  }
  const { coefficients } = equations.coupling.current;
  const tensions =
    coefficients.length > 0 ? equations.column(coefficients, 0).map((excess) => tension + excess) : undefined;
  return {
    ...{ mesh, patches, groups },
    cells: { velocity, pressure, fraction },
    gradients: { velocity: only ? new Float64Array() : equations.gradientsOf(1, n) },
    ...boundaryFields(equations, reading, values, shifts, tensions),
    constants: { kinematicViscosity: viscosities[0] / densities[0], density: densities[0] },
    totals: {},
    interface: {
      measures: reading.measure(),
      widths: setup.widths,
      depths,
      slopes,
      hasProfile: reading.hasDistance,
    },
  };
}

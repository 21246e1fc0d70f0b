// From a state of the equations to fields in the user's units.
import type { Equations } from "../../fvlbm/equations.ts";
import type { Point } from "../../mesh/points.ts";
import type { FlowFields } from "../../results/fields.ts";
import { type Vector, withArena } from "../../sparse/arena.ts";
import { FaceKind, imposesPressure } from "./face-kind.ts";
import { head } from "./hydrostatic.ts";
import type { Model } from "./setup.ts";

/** By region: what to add to ρ (p + g·x), for the equations' pressure p. A closed region gets zero mean. */
function pressureShifts(
  { grid, pressureLevels, problem }: Model,
  { part }: Equations,
  x: Vector,
  gravity: Point | undefined,
): Float64Array {
  const { regions, volumes, centres, dimension } = part.grid;
  const [sums, sizes] = [0, 1].map(() => new Float64Array(pressureLevels.length));
  for (let cell = 0; cell < part.owned; cell++) {
    sums[regions[cell]] += volumes[cell] * (x[cell * (dimension + 1)] + head(gravity, centres, cell));
    sizes[regions[cell]] += volumes[cell];
  }
  for (const totals of [sums, sizes]) part.reduction.sum(totals);
  return pressureLevels.map((level, r) =>
    grid.openRegions[r] ? level : (-problem.density * sums[r]) / sizes[r],
  );
}

/** The state on each pair of periodic faces. */
function periodicValues({ grid }: Model, equations: Equations, x: Vector): Float64Array {
  const { dimension, interiorFaces, periodicFaces } = grid;
  if (periodicFaces === 0) return new Float64Array();
  const first = 2 * (interiorFaces - periodicFaces);
  const offsets = grid.offsets.subarray(first * dimension, 2 * interiorFaces * dimension);
  const [sides] = equations.interpolate([x], grid.sides.subarray(first, 2 * interiorFaces), offsets);
  const block = dimension + 1;
  return new Float64Array(periodicFaces * block).map((_, i) => {
    const at = 2 * i - (i % block);
    return (sides[at] + sides[at + block]) / 2;
  });
}

function boundaryFields(
  model: Model,
  equations: Equations,
  shifts: Float64Array,
  periodic: Float64Array,
  gravity: Point | undefined,
) {
  const { grid, problem } = model;
  const { mesh, density, kinds, periodicPairs } = problem;
  const { dimension, cells, interiorFaces, periodicFaces } = grid;
  const block = dimension + 1;
  const { moments, fluxes } = equations.details();
  const [velocity, force] = [0, 1].map(() => new Float64Array(kinds.length * dimension));
  const [pressure, flowRate] = [0, 1].map(() => new Float64Array(kinds.length));
  /** The force is the flux of momentum, less what the fluid carries through the face. */
  function fill(meshFace: number, face: number, sign: number, values: Float64Array, at: number) {
    const b = meshFace - mesh.interiorFaceCount;
    const weight = density * head(gravity, mesh.faceCentres, meshFace);
    const shift = shifts[grid.regions[mesh.owners[meshFace]]] + weight;
    const rate = sign * fluxes[face * block];
    flowRate[b] = rate;
    pressure[b] = density * values[at] + shift;
    for (let k = 0; k < dimension; k++) {
      const u = values[at + 1 + k];
      velocity[b * dimension + k] = u;
      force[b * dimension + k] =
        density * (sign * fluxes[face * block + 1 + k] - rate * u) +
        shift * mesh.faceAreas[meshFace * dimension + k];
    }
  }
  for (let face = interiorFaces; face < grid.faces; face++) {
    fill(grid.meshFaces[face], face, 1, moments, (cells + face - interiorFaces) * block);
  }
  for (let i = 0; i < periodicPairs.length; i++) {
    const pair = i >> 1;
    fill(periodicPairs[i], interiorFaces - periodicFaces + pair, i & 1 ? -1 : 1, periodic, pair * block);
  }
  const imposed = {
    velocity: kinds.map((kind) => Number(kind === FaceKind.velocity)),
    pressure: kinds.map((kind) => Number(imposesPressure(kind))),
  };
  return { boundary: { velocity, pressure }, imposed, fluxes: { force, flowRate } };
}

/** By held flow rate: the push that drives the steady state x. */
export function steadyPushes(equations: Equations, x: Vector): Point | undefined {
  if (equations.held) withArena((arena) => equations.residual(x, arena.f64(x.length)));
  return equations.held?.pushes;
}

/** The uniform gradient of p/ρ that the equations' pressure leaves out: gravity's, less the push that holds a rate. */
export function leftOutSlope({ gravity, held }: Equations, pushes: Point | undefined): Point | undefined {
  const push = pushes && held?.along(pushes);
  return push ? push.map((part, k) => (gravity?.[k] ?? 0) - part) : gravity;
}

/**
 * The equations must hold the forcing and the viscosity of this state. With `only`, no other cell gets its
 * values, and none its gradient. A state in time must come with its `pushes`.
 */
export function extractFields(
  model: Model,
  equations: Equations,
  x: Vector,
  only?: Int32Array,
  pushes = steadyPushes(equations, x),
): FlowFields {
  const { mesh, density, patches, groups } = model.problem;
  const { dimension, cells, regions } = model.grid;
  const block = dimension + 1;
  const gravity = leftOutSlope(equations, pushes);
  const push = pushes && equations.held?.along(pushes);
  const shifts = pressureShifts(model, equations, x, gravity);
  const periodic = periodicValues(model, equations, x);
  const velocity = new Float64Array(cells * dimension);
  const pressure = new Float64Array(cells);
  const { part } = equations;
  withArena((arena) => {
    const values = arena.f64(x.length);
    const count = only ? only.length : cells;
    if (count > 0) equations.centreValues(x, values);
    const whole = count > 0 ? part.gather(values) : values;
    for (let i = 0; i < count; i++) {
      const cell = only ? only[i] : i;
      const weight = density * head(gravity, mesh.cellCentres, cell);
      pressure[cell] = density * whole[cell * block] + (shifts[regions[cell]] + weight);
      for (let k = 0; k < dimension; k++) velocity[cell * dimension + k] = whole[cell * block + 1 + k];
    }
    equations.residual(x, values);
  });
  const gradients = () => part.gather(equations.details().gradients.slice(0, part.owned * dimension ** 2));
  return {
    mesh,
    patches,
    groups,
    cells: { velocity, pressure },
    gradients: { velocity: only ? new Float64Array() : gradients() },
    ...boundaryFields(model, equations, shifts, periodic, gravity),
    constants: { kinematicViscosity: equations.viscosity, density },
    totals: push ? { pressureGradient: push.map((part) => 0 - density * part) } : {},
  };
}

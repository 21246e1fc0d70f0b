// A disturbance or an adjoint state as fields, so that it can be drawn and written like a flow.
import type { Level } from "../fvlbm/grid-solver.ts";
import type { FlowFields } from "../results/fields.ts";
import { withArena } from "../sparse/arena.ts";
import { solutionOf } from "./linearised.ts";

/** Gives the pressure of each closed region zero mean. */
function levelPressure({ equations: { grid, blockSize } }: Level, state: Float64Array): void {
  const { cells, regions, openRegions, volumes } = grid;
  const [sums, sizes] = [0, 1].map(() => new Float64Array(openRegions.length));
  for (let cell = 0; cell < cells; cell++) {
    if (!openRegions[regions[cell]]) sums[regions[cell]] += volumes[cell] * state[cell * blockSize];
    sizes[regions[cell]] += volumes[cell];
  }
  for (let cell = 0; cell < cells; cell++)
    state[cell * blockSize] -= sums[regions[cell]] / sizes[regions[cell]];
}

/** The fields of a small change of the state, per unit of that change. The boundary conditions stay as they are. */
export function changeAsFields(base: FlowFields, level: Level, change: Float64Array): FlowFields {
  const { equations } = level;
  const { mesh } = base;
  const { density } = base.constants;
  const { dimension, cells, faces, interiorFaces, meshFaces } = solutionOf(base).grid;
  const block = dimension + 1;
  const split = (values: Float64Array, from: number, to: number, p: Float64Array, u: Float64Array) => {
    p[to] = density * values[from * block];
    for (let k = 0; k < dimension; k++) u[to * dimension + k] = values[from * block + 1 + k];
  };
  const blank = (values: Float64Array) => new Float64Array(values.length);
  const [velocity, pressure] = [base.cells.velocity, base.cells.pressure].map(blank);
  const boundary = { velocity: blank(base.boundary.velocity), pressure: blank(base.boundary.pressure) };
  const [force, flowRate] = [base.fluxes.force, base.fluxes.flowRate].map(blank);
  withArena((arena) => {
    const [x, values] = [arena.f64(change), arena.f64(change.length)];
    levelPressure(level, x);
    const imposed = equations.imposed.slice();
    equations.imposed.fill(0);
    equations.centreValues(x, values);
    equations.imposed.set(imposed);
    for (let cell = 0; cell < cells; cell++) split(values, cell, cell, pressure, velocity);
    equations.jacobian.apply(x, values);
  });
  const { moments, gradients, fluxes } = equations.details();
  for (let face = interiorFaces; face < faces; face++) {
    const b = meshFaces[face] - mesh.interiorFaceCount;
    split(moments, cells + face - interiorFaces, b, boundary.pressure, boundary.velocity);
    flowRate[b] = fluxes[face * block];
    for (let k = 0, at = b * dimension; k < dimension; k++, at++) {
      const carried =
        flowRate[b] * base.boundary.velocity[at] + base.fluxes.flowRate[b] * boundary.velocity[at];
      force[at] = density * (fluxes[face * block + 1 + k] - carried);
    }
  }
  return {
    ...base,
    cells: { velocity, pressure },
    gradients: { velocity: gradients.slice(0, cells * dimension ** 2) },
    boundary,
    fluxes: { force, flowRate },
    totals: {},
  };
}

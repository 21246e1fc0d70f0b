// A disturbance as fields, so that it can be drawn and written like a flow.
import { centreGauge } from "../fvlbm/gauge.ts";
import type { FlowEquations } from "../models/incompressible/equations.ts";
import type { FlowFields } from "../results/fields.ts";
import { withArena } from "../sparse/arena.ts";

/** Scales a complex state so that its largest component of velocity is 1, and real. */
function normalise(blockSize: number, [real, given]: readonly Float64Array[]): Float64Array[] {
  const imaginary = given ?? new Float64Array(real.length);
  let [at, largest] = [0, 0];
  for (let i = 0; i < real.length; i++) {
    const square = real[i] ** 2 + imaginary[i] ** 2;
    if (i % blockSize > 0 && square > largest) [at, largest] = [i, square];
  }
  const [a, b] = [real[at] / largest, -imaginary[at] / largest];
  return [real.map((x, i) => a * x - b * imaginary[i]), real.map((x, i) => b * x + a * imaginary[i])];
}

/** The fields of a small change of the state, per unit of that change. The boundary conditions stay as they are. */
function changeAsFields(base: FlowFields, equations: FlowEquations, change: Float64Array): FlowFields {
  const { mesh } = base;
  const { density } = base.constants;
  const { dimension, cells, faces, interiorFaces, meshFaces } = equations.setup.grid;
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
    centreGauge(equations.part, x, 0);
    const imposed = equations.imposed.slice();
    equations.imposed.fill(0);
    equations.centreValues(x, values);
    equations.imposed.set(imposed);
    for (let cell = 0; cell < cells; cell++) split(values, cell, cell, pressure, velocity);
    equations.jacobian.apply(x, values);
  });
  const [values, fluxes] = [equations.boundaryValues(), equations.fluxes()];
  for (let face = interiorFaces; face < faces; face++) {
    const b = meshFaces[face] - mesh.interiorFaceCount;
    split(values, face - interiorFaces, b, boundary.pressure, boundary.velocity);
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
    gradients: { velocity: equations.gradients() },
    boundary,
    fluxes: { force, flowRate },
    totals: {},
  };
}

/** The real and the imaginary part of an eigenvector. */
export function modeFields(base: FlowFields, equations: FlowEquations, parts: readonly Float64Array[]) {
  const [real, imaginary] = normalise(equations.blockSize, parts).map((part) =>
    changeAsFields(base, equations, part),
  );
  return { real, imaginary };
}

// What the conformance suite tries on each model of the registry, by its name there. Plain JavaScript, so that MPI's
// ranks can load it. Each sample has:
//
// - `typical(dimension)`: the entries of a problem on a unit square or cube, with every kind of term at work
// - `conserved`: a flux or the path to one, and what its sum over the boundary must be in the steady state of `typical(2)`
// - `uniform(dimension)`: a problem whose `initial` is uniform and steady, if the model has one
// - `manufactured`: a 2D problem, one of its fields, its exact value, and the least order that is claimed
// - `caseFile`: `typical(2)` as YAML, in other units
//
// A model with no steady solve has only `typical` and `caseFile`.
import { conduction } from "./conduction.js";
import { gas, gases } from "./gas.js";
import { incompressible } from "./incompressible.js";
import { populations } from "./populations.js";
import { transport } from "./transport.js";
import { twoFluids } from "./two-fluids.js";

export const SAMPLES = {
  conduction,
  gas,
  gases,
  incompressible,
  populations,
  transport,
  "two fluids": twoFluids,
};

export const fieldsOf = (result) =>
  result.fields ?? {
    velocity: result.velocity,
    pressure: result.pressure,
    ...(result.phases && { fraction: result.fraction }),
    ...result.scalars,
  };

export const triangles = ({ polygon }, size, periodic) =>
  polygon({ outline: { rectangle: { size: [1, 1] } }, size, periodic });

export const inTime = (problem, end) => ({ ...problem, time: { end, step: 0.05 }, probes: [[0.4, 0.6]] });

/** The steady solution of `typical`, and that of a few steps, as lists of numbers. */
export async function results(fvlbm, name, options) {
  const typical = SAMPLES[name].typical(2);
  const solver = { ...typical.solver, tolerance: 1e-10, ...options };
  const problem = { ...typical, mesh: await triangles(fvlbm, 0.1), solver };
  const lists = (result) => {
    const sums = Object.values(result.summary().boundaries).flatMap((own) =>
      Object.values(own).flatMap((sum) =>
        Array.isArray(sum) ? sum : typeof sum === "object" ? Object.values(sum) : sum,
      ),
    );
    return [...Object.values(fieldsOf(result)).map((values) => [...values]), sums];
  };
  return [
    ...(SAMPLES[name].conserved ? lists(await fvlbm.solveSteady(problem)) : []),
    ...lists(await fvlbm.solveTransient(inTime(problem, 0.2))),
  ];
}

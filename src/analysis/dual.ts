// The adjoint state y of a quantity Q solves Jᵀy = −∂Q/∂x. Then L = Q + y·R is stationary in the state, so the
// derivative of Q with respect to anything else is the partial derivative of L.
import { InputError } from "../errors.ts";
import { resolveProblem } from "../flow/prepare.ts";
import { faceSize } from "../fvlbm/grid/grid.ts";
import { Adjoint } from "../fvlbm/linearised/adjoint.ts";
import { heldRatesOf, leftOutSlope, steadyPushes } from "../models/incompressible/extract.ts";
import { FaceKind } from "../models/incompressible/face-kind.ts";
import type { FlowForcing, FlowSetup } from "../models/incompressible/setup.ts";
import type { Arena, Vector } from "../sparse/arena.ts";
import { holdRates, type Setting } from "./held-dual.ts";
import { type QuantitySeeds, seedsOf } from "./quantity.ts";
import type { LinearisedFlow, SteadyFlow } from "./solution.ts";

export interface Dual extends Setting {
  /** What the equations leave out of the acceleration, less the pushes that hold flow rates. */
  readonly gravity: FlowForcing["gravity"];
  readonly seeds: QuantitySeeds;
  /** It has been differentiated at y. */
  readonly adjoint: Adjoint;
  /** y times the row scales: by cell, the change of Q for a unit sink of volume, and of momentum over density. */
  readonly weights: Float64Array;
  readonly scratch: Vector;
  /** By periodic boundary that gives a flow rate, in their order: the derivative with respect to that. */
  readonly byHeldRates: readonly number[];
}

/** Evaluates the problem again. A function that reads a variable may by now describe another problem. */
export async function setupOf({
  origin: { problem, setup: solved, forcing },
}: SteadyFlow): Promise<FlowSetup> {
  const setup = (await resolveProblem(problem)).resolved.setUp(solved.grid).setup as FlowSetup;
  const now = setup.forcingAt(0);
  for (const key of ["imposed", "held", "acceleration", "gravity"] as const) {
    const [before, after] = [forcing, now].map(
      (own) => (key === "held" ? own.held?.targets : own[key]) ?? [],
    );
    if (before.length === after.length && Array.from(before).every((value, i) => value === after[i]))
      continue;
    throw new InputError(
      `The problem's ${key === "imposed" || key === "held" ? "boundary values are" : "acceleration is"} no longer as in the ` +
        "solve of this flow. Analyse a flow before you change anything that its functions or lists hold.",
    );
  }
  return setup;
}

/**
 * In a closed region y is free by a constant weight on mass. A change that brings in net flow is balanced by
 * scaling the flow through every face that has no stated rate, so the constant is the one for which that scaling has no effect.
 */
function fixMassWeights(
  { grid, problem }: FlowSetup,
  { solver }: LinearisedFlow,
  adjoint: Adjoint,
  y: Vector,
): void {
  const { imposed, rowScales, blockSize } = solver.equations;
  const [sums, totals] = [0, 1].map(() => new Float64Array(grid.openRegions.length));
  const stated = new Set(
    problem.boundaries.flatMap(({ faces, condition }) => (condition.flowRate ? [...faces] : [])),
  );
  const scaled = new Uint8Array(grid.openRegions.length);
  for (const { type, faces, condition } of problem.boundaries) {
    if (type === "wall" || !(condition.velocity ?? condition.speed)) continue;
    for (const face of faces) scaled[grid.regions[problem.mesh.owners[face]]] = 1;
  }
  for (let face = grid.interiorFaces, b = 0; face < grid.faces; face++, b++) {
    const region = grid.regions[grid.sides[2 * face]];
    if (grid.tags[b] !== FaceKind.velocity || (scaled[region] && stated.has(grid.meshFaces[face]))) continue;
    let [rate, effect] = [0, 0];
    for (let k = 0; k < grid.dimension; k++) {
      rate += imposed[b * blockSize + 1 + k] * grid.areas[face * grid.dimension + k];
      effect += adjoint.imposed[b * blockSize + 1 + k] * grid.areas[face * grid.dimension + k];
    }
    sums[region] += (Math.abs(rate) * effect) / faceSize(grid, face) ** 2;
    totals[region] += Math.abs(rate);
  }
  for (let cell = 0; cell < grid.cells; cell++) {
    const region = grid.regions[cell];
    if (grid.openRegions[region] || totals[region] === 0) continue;
    y[cell * blockSize] -= sums[region] / (totals[region] * rowScales[cell * blockSize]);
  }
}

export async function solveDual(
  arena: Arena,
  system: LinearisedFlow,
  { fields, setup, terms }: Setting,
  tolerance: number,
): Promise<Dual> {
  const { equations, space } = system.solver;
  const { grid } = setup;
  const seeds = seedsOf(fields, grid, setup.problem.periodicPairs, terms);
  const adjoint = new Adjoint(arena, equations, seeds);
  const scratch = arena.f64(equations.size);
  async function solve(own: Adjoint): Promise<Vector> {
    const state = arena.f64(equations.size);
    own.differentiate(state, scratch);
    space.scale(-1, scratch, scratch);
    await system.solveTransposed(own.transposed, scratch, state, tolerance);
    return state;
  }
  const gravity = leftOutSlope(equations, steadyPushes(equations, system.solver.x));
  const y = await solve(adjoint);
  const held = heldRatesOf(equations);
  const byHeldRates = held
    ? await holdRates(arena, system, held, { fields, setup, terms }, { seeds, y, solve })
    : [];
  adjoint.differentiate(y, scratch);
  if (grid.openRegions.includes(0)) {
    fixMassWeights(setup, system, adjoint, y);
    adjoint.differentiate(y, scratch);
  }
  const weights = y.map((value, i) => value * equations.rowScales[i]);
  return { fields, setup, gravity, terms, seeds, adjoint, weights, scratch, byHeldRates };
}

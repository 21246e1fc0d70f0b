// Refines a 2D mesh where a quantity's error comes from, until that error is small enough.

import { showNumber } from "../check.ts";
import { ConvergenceError, InputError } from "../errors.ts";
import { refine } from "../mesh/refine/refine.ts";
import { cellSizes, remesh } from "../mesh/refine/remesh.ts";
import type { Mesh } from "../mesh/types.ts";
import type { Problem } from "../models/incompressible/problem.ts";
import { estimateError, solveOn } from "./estimate.ts";
import { checkRefineOptions, withCircles } from "./options.ts";
import type { SteadyFlow } from "./solution.ts";
import type { Estimate, RefinementStep, RefineOptions } from "./types.ts";

const MAX_ROUNDS = 30;

/** Where cells are split, they are the fewest that hold this part of the error (Dörfler's marking). */
const MARKED_SHARE = 0.7;

/** Where the mesh is made anew, at most this many times its cells are shared out. None is coarsened. */
const MAX_BUDGET = 1.4;
const MIN_SIZE_RATIO = 0.35;

/** The part of a difference between neighbours that one pass of smoothing evens out. */
const SMOOTHING = 0.2;

function smoothed({ owners, neighbours }: Mesh, values: Float64Array): Float64Array {
  const out = values.slice();
  for (let face = 0; face < neighbours.length; face++) {
    const passed = SMOOTHING * (values[owners[face]] - values[neighbours[face]]);
    out[owners[face]] -= passed;
    out[neighbours[face]] += passed;
  }
  return out;
}

const total = (values: Float64Array) => values.reduce((sum, value) => sum + value, 0);

/** Sources that cancel between neighbours are no reason to refine. */
function indicators(mesh: Mesh, sources: Float64Array): Float64Array {
  return smoothed(mesh, smoothed(mesh, smoothed(mesh, sources)).map(Math.abs)).map(Math.abs);
}

function marked(indicator: Float64Array): number[] {
  const order = Array.from(indicator.keys()).sort((a, b) => indicator[b] - indicator[a]);
  let [count, left] = [0, MARKED_SHARE * total(indicator)];
  do left -= indicator[order[count++]];
  while (left > 0 && count < order.length);
  return order.slice(0, count);
}

/** Cutting a cell into n divides its error by n, so the sum is least when n goes as the root of the error. */
function wantedSizes(mesh: Mesh, indicator: Float64Array, budget: number): Float64Array {
  const roots = indicator.map(Math.sqrt);
  const perRoot = (budget * mesh.cellCount) / total(roots);
  return cellSizes(mesh).map(
    (size, cell) => size * Math.min(1, Math.max(MIN_SIZE_RATIO, (perRoot * roots[cell]) ** -0.5)),
  );
}

/**
 * A new mesh is graded smoothly, which makes its error regular and the estimate sharp. Splitting keeps what a new
 * mesh would lose: quadrilaterals, groups that overlap, and the nodes at which a boundary that `where` defines begins and ends.
 */
async function finerMesh(
  { mesh, boundaries }: Problem,
  sources: Float64Array,
  excess: number,
): Promise<Mesh> {
  const indicator = indicators(mesh, sources);
  const conditions = Object.entries(boundaries);
  const periodic = conditions.flatMap(([name, entry]) =>
    "with" in entry ? [[name, String(entry.with)]] : [],
  );
  const named = new Set([...Object.keys(boundaries), ...periodic.flat()]);
  for (const [name, constraint] of Object.entries(mesh.constraints ?? {})) {
    if ("with" in constraint && !named.has(name) && !named.has(constraint.with))
      periodic.push([name, constraint.with]);
  }
  if (
    mesh.cellNodes.items.length === 3 * mesh.cellCount &&
    !mesh.overlaps &&
    conditions.every(([, { where }]) => !where)
  ) {
    const budget = Math.min(MAX_BUDGET, Math.sqrt(excess));
    try {
      const made = await remesh(mesh, wantedSizes(mesh, indicator, budget), { periodic });
      if (made.cellCount > mesh.cellCount) return made;
    } catch (error) {
      // Not every outline suits the mesher, but any mesh can be split.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return refine(mesh, marked(indicator), { periodic }).mesh;
}

export interface Refined extends SteadyFlow {
  readonly estimate: Estimate;
  readonly refinements: readonly RefinementStep[];
}

export async function refineFlow(first: SteadyFlow, options: RefineOptions): Promise<Refined> {
  const { quantity, tolerance, absoluteTolerance, maxCells } = checkRefineOptions(first.fields.mesh, options);
  const { signal } = options;
  const { problem } = first.origin;
  const refinements: RefinementStep[] = [];
  for (let flow = first; ; ) {
    // Later meshes know their curves.
    const circles = flow === first ? options.circles : undefined;
    const estimate = await estimateError(flow, { ...quantity, circles, signal });
    const { value, error, bound } = estimate;
    const step = { cells: flow.fields.mesh.cellCount, value, error, bound };
    refinements.push(step);
    options.onProgress?.({ ...step });
    const allowed = Math.max(tolerance * Math.abs(value), absoluteTolerance);
    if (bound <= allowed) return { ...flow, estimate, refinements };
    const mesh = await finerMesh(
      { ...problem, mesh: withCircles(flow.fields.mesh, circles) },
      estimate.sources,
      bound / allowed,
    );
    if (mesh.cellCount > maxCells || refinements.length === MAX_ROUNDS) {
      const full = mesh.cellCount > maxCells;
      const message =
        `The value ${showNumber(value)} may still be ${showNumber(bound)} off on ${step.cells} cells, where ` +
        `${showNumber(allowed)} is allowed, ${full ? "and the next mesh would pass maxCells" : `after ${MAX_ROUNDS} meshes`}. ` +
        "A value near zero needs an absoluteTolerance, and the force on a wall whose velocity jumps has no limit.";
      throw new ConvergenceError(message, full ? "maxCells" : "maxIterations", refinements, {
        ...flow,
        estimate,
        refinements,
      });
    }
    flow = await solveOn(mesh, flow, signal);
  }
}

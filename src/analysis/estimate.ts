// The discretisation error of a quantity: its size from a solve on cells of half the size, and its sources from
// the adjoint. Weighting the residual of an interpolated flow would spare that solve, but next to a curved wall
// the residual is hundreds of times the error, and the estimate has not even the right sign.

import { type Flow, fieldsOf } from "../flow/flow.ts";
import { solveSteady } from "../flow/steady.ts";
import { subdivide } from "../mesh/refine/subdivide.ts";
import { withArenaAsync } from "../sparse/arena.ts";
import { modelOf, solveDual } from "./dual.ts";
import { errorSources, type FineFlow } from "./error-sources.ts";
import { withLinearised } from "./linearised.ts";
import { checkOptions, QUANTITY_KEYS, withCircles } from "./options.ts";
import { quantityValue, termsOf } from "./quantity.ts";
import type { ErrorEstimate, EstimateOptions } from "./types.ts";
import { vtuWriter } from "./vtu-writer.ts";

/** The scheme is of second order, so halving the cells removes this part of the error. */
const REMOVED = 0.75;

/** Of the adjoint solve, which has only to rank the cells. */
const TOLERANCE = 1e-4;

/** Each source is taken to be wrong by this part of itself, all in one direction. */
const BIAS = 0.05;

/** Where large sources cancel, their sum is small by luck. So each also counts as wrong by its size, at random. */
function boundOf(error: number, sources: Float64Array): number {
  let [sizes, squares] = [0, 0];
  for (const part of sources) [sizes, squares] = [sizes + Math.abs(part), squares + part * part];
  return Math.abs(error) + BIAS * sizes + Math.sqrt(squares);
}

function fineFlow(flow: Flow, parents: Int32Array): Promise<FineFlow> {
  return withLinearised(fieldsOf(flow), undefined, ({ level: { equations, x } }, solution) =>
    withArenaAsync(async (arena) => {
      const { pressureLevels } = await modelOf(solution);
      equations.residual(x, arena.f64(x.length));
      return { ...solution, parents, pressureLevels, fluxes: equations.details().fluxes.slice() };
    }),
  );
}

export async function estimateError(flow: Flow, options: EstimateOptions): Promise<ErrorEstimate> {
  const start = performance.now();
  const fields = fieldsOf(flow);
  checkOptions(options, [...QUANTITY_KEYS, "circles"]);
  const curved = withCircles(fields.mesh, options.circles);
  const { signal } = options;
  const terms = termsOf(fields, options);
  const value = quantityValue(fields, terms);
  const { error, sources } = await withLinearised(fields, signal, (system, solution) =>
    withArenaAsync(async (arena) => {
      const dual = await solveDual(
        arena,
        system,
        { fields, terms, model: await modelOf(solution) },
        TOLERANCE,
      );
      const { mesh, parents } = subdivide(curved);
      const solver = { ...solution.problem.solver, allowUnconverged: false };
      const fine = await solveSteady({ ...solution.problem, mesh, solver, initial: flow, signal });
      const difference = value - quantityValue(fieldsOf(fine), termsOf(fieldsOf(fine), options));
      const parts = errorSources(system, dual, await fineFlow(fine, parents), difference);
      return { error: difference / REMOVED, sources: parts.map((part) => part / REMOVED) };
    }),
  );
  return {
    value,
    error,
    bound: boundOf(error, sources),
    corrected: value - error,
    sources,
    seconds: (performance.now() - start) / 1000,
    write: vtuWriter(flow, () => ({ cellData: { errorSource: sources } })),
  };
}

// The state of the equations that a problem's `initial` stands for.

import { createModel, type Model } from "../models/incompressible/setup.ts";
import type { FlowFields } from "../results/fields.ts";
import { transferFlow } from "../results/transfer.ts";
import { fieldsOf, isFlow } from "./flow.ts";
import type { InitialValues, Problem } from "./problem.ts";

/** A flow shows values at cell centres. The cell means behind them are kept for as long as it lives. */
const states = new WeakMap<FlowFields, Float64Array>();

export function keepState(fields: FlowFields, state: Float64Array): FlowFields {
  states.set(fields, state.slice());
  return fields;
}

/** For fields that `keepState` has seen. The caller must not change it. */
export const keptState = (fields: FlowFields) => states.get(fields) as Float64Array;

/** Near enough to start Newton's method. The caller must not change it. */
export function startingState(initial: Problem["initial"], model: Model): Float64Array | undefined {
  if (!isFlow(initial)) return model.initialState();
  const { problem, grid } = model;
  const fields = fieldsOf(initial);
  const kept = fields.mesh === problem.mesh ? states.get(fields) : undefined;
  const transfer = () => transferFlow(fields, problem.mesh, problem.density);
  return kept ?? createModel({ ...problem, initial: transfer }, grid).initialState();
}

/** With the velocity's means over the cells, as a time-dependent run needs. */
export async function meanState(
  initial: Problem["initial"],
  model: Model,
): Promise<Float64Array | undefined> {
  const { mesh } = model.problem;
  const state = startingState(initial, model);
  const velocity = isFlow(initial) ? undefined : (initial as InitialValues | undefined)?.velocity;
  if (!state || !velocity) return state;
  const { cellMeans } = await import("../input/cell-means.ts");
  const means = await cellMeans(mesh, velocity, ["initial", "velocity"]);
  if (means) for (let i = 0; i < means.length; i++) state[i + Math.floor(i / mesh.dimension) + 1] = means[i];
  return state;
}

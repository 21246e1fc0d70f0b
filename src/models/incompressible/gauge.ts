// Forces and probes after each step, without the cost of the whole flow's values at cell centres.
import type { Equations } from "../../fvlbm/equations.ts";
import type { Point } from "../../mesh/points.ts";
import { probeGauge } from "../../results/gauge.ts";
import type { Vector } from "../../sparse/arena.ts";
import { extractFields } from "./extract.ts";
import type { Model } from "./setup.ts";

/** The equations must hold the forcing of each state that is measured, the first of which is `first`. */
export function createGauge(model: Model, equations: Equations, probes: readonly Point[], first: Vector) {
  const { cells, measure } = probeGauge(extractFields(model, equations, first, new Int32Array()), probes);
  return (x: Vector, pushes: Point) => measure(extractFields(model, equations, x, cells, pushes));
}

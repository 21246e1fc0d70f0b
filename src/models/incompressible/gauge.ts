// Forces and probes after each step, without the cost of the whole flow's values at cell centres.
import type { Equations } from "../../fvlbm/equations.ts";
import type { Point } from "../../mesh/points.ts";
import { applyProbe, probeWeights } from "../../results/probe.ts";
import { type Measurements, measure } from "../../results/summary.ts";
import type { Vector } from "../../sparse/arena.ts";
import { extractFields } from "./extract.ts";
import type { Model } from "./setup.ts";

/** The equations must hold the forcing of each state that is measured, the first of which is `first`. */
export function createGauge(model: Model, equations: Equations, probes: readonly Point[], first: Vector) {
  const outline = extractFields(model, equations, first, new Int32Array());
  const weights = probes.map((point) => probeWeights(outline, point));
  const cells = Int32Array.from(
    new Set(weights.flatMap(({ velocity, pressure }) => [...velocity.cells, ...pressure.cells])),
  );

  return (x: Vector, pushes: Point): Measurements => {
    const fields = extractFields(model, equations, x, cells, pushes);
    return {
      ...measure(fields, []),
      probes: probes.map((point, i) => ({ point: Array.from(point), ...applyProbe(weights[i], fields) })),
    };
  };
}

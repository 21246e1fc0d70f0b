// Measurements after each step, without the cost of the values at every cell centre.
import type { Point } from "../mesh/points.ts";
import type { Fields } from "./fields.ts";
import { applyProbe, probeWeights } from "./probe.ts";
import { type Measurements, measure } from "./summary.ts";

export interface Gauge {
  /** The only cells whose values `measure` reads. Their arrays must still have the full length. */
  readonly cells: Int32Array;
  measure<Of extends Fields>(fields: Of): Measurements<Of>;
}

/** Of `outline`, only the mesh, the patches and what is imposed count. They must stay as they are. */
export function probeGauge(outline: Fields, probes: readonly Point[]): Gauge {
  const weights = probes.map((point) => probeWeights(outline, point));
  return {
    cells: Int32Array.from(
      new Set(weights.flatMap((own) => Object.values(own).flatMap(({ cells }) => cells))),
    ),
    measure: (fields) => ({
      ...measure(fields, []),
      probes: probes.map((point, i) => ({ point: Array.from(point), ...applyProbe(weights[i], fields) })),
    }),
  };
}

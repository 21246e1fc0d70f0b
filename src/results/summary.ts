import type { NewtonStep } from "../flow/problem.ts";
import type { Point } from "../mesh/points.ts";
import type { Timings } from "../profile.ts";
import type { FlowFields } from "./fields.ts";
import { flowRate, force } from "./loads.ts";
import { type Probe, probe } from "./probe.ts";
import type { Review } from "./warnings.ts";

/** How a solve went. */
export interface SolveReport {
  readonly converged: boolean;
  readonly reason: string;
  readonly newtonIterations: number;
  readonly linearIterations: number;
  /** Relative to the residual of the fluid at rest. */
  readonly residual: number;
  readonly seconds: number;
  readonly history: readonly NewtonStep[];
  readonly timings: Timings;
  /** The options that were really used, defaults and automatic choices included. */
  readonly settings: Readonly<Record<string, string | number | boolean>>;
}

export interface Measurements {
  probes: (Probe & { point: number[] })[];
  boundaries: Record<string, { force: number[]; flowRate: number }>;
  /** Only where a periodic boundary gives a flow rate. */
  pressureGradient?: number[];
}

/** What `fvlbm run --json` prints. */
export interface FlowSummary
  extends Omit<SolveReport, "history" | "timings" | "settings">,
    Review,
    Measurements {
  cells: number;
}

export function drivingGradient({
  totals: { pressureGradient },
}: FlowFields): Pick<Measurements, "pressureGradient"> {
  return pressureGradient ? { pressureGradient: [...pressureGradient] } : {};
}

export function measure(fields: FlowFields, probes: readonly Point[]): Measurements {
  return {
    probes: probes.map((point) => {
      const values = probe(fields, point);
      return { point: Array.from(point), ...values };
    }),
    boundaries: Object.fromEntries(
      (fields.groups ?? fields.patches).map(({ name }) => [
        name,
        { force: force(fields, name), flowRate: flowRate(fields, name) },
      ]),
    ),
    ...drivingGradient(fields),
  };
}

export function summarise(
  fields: FlowFields,
  report: SolveReport & Review,
  probes: readonly Point[],
): FlowSummary {
  const { converged, reason, newtonIterations, linearIterations, residual, seconds } = report;
  const cells = fields.mesh.cellCount;
  return {
    converged,
    reason,
    cells,
    newtonIterations,
    linearIterations,
    residual,
    seconds,
    reynoldsNumber: report.reynoldsNumber,
    reynoldsScales: { ...report.reynoldsScales },
    warnings: [...report.warnings],
    ...measure(fields, probes),
  };
}

// How a solve went, and the numbers that sum up its solution.
import type { Point } from "../mesh/points.ts";
import type { Timings } from "../profile.ts";
import { type Fields, type FlowFields, mapNamed, type Phases } from "./fields.ts";
import { type Fluxes, fluxesThrough } from "./loads.ts";
import { type Probe, probe } from "./probe.ts";
import { byScalar } from "./scalars.ts";
import type { Review } from "./warnings.ts";

/** A Newton step of any model. */
export interface Step {
  /** Counted from 1 over the whole solve. */
  iteration: number;
  /** Cells of the mesh for this step. Early steps may use a coarsened one. */
  cells: number;
  /** After the step, relative to the residual at rest. */
  residual: number;
  /** The largest change, relative to the solution's scale: in a flow, that of velocity over the flow's speed. */
  update: number;
  stepLength: number;
  linearIterations: number;
  /** Since the solve began. */
  seconds: number;
}

export interface NewtonStep extends Step {
  /** Above the fluid's own while continuation is under way. */
  kinematicViscosity: number;
}

/** How a solve went. */
export interface SolveReport<OwnStep extends Step = NewtonStep> {
  readonly converged: boolean;
  readonly reason: string;
  readonly newtonIterations: number;
  readonly linearIterations: number;
  /** Relative to the residual of the fluid at rest. */
  readonly residual: number;
  readonly seconds: number;
  readonly history: readonly OwnStep[];
  readonly timings: Timings;
  /** The options that were really used, defaults and automatic choices included. */
  readonly settings: Readonly<Record<string, string | number | boolean>>;
}

/** What outputs take of any model's solve. */
export interface Report extends SolveReport<Step>, Partial<Review> {}

/** Each of the fields' `totals` is a member too. */
export interface Measurements<Of extends Fields = FlowFields> extends Partial<Phases> {
  probes: (Probe<Of> & { point: number[] })[];
  boundaries: Record<string, Fluxes<Of>>;
  /** Only where a periodic boundary gives a flow rate. */
  pressureGradient?: number[];
  /** By scalar, what its sources make per unit time. In a steady flow, its fluxes add up to this. */
  scalarSources?: Record<string, number>;
  /** Of a gas: its mass and its energy. */
  totals?: Record<string, number>;
}

interface Outcome extends Omit<SolveReport, "history" | "timings" | "settings"> {
  cells: number;
}

/** What `fvlbm run --json` prints. */
export interface Summary extends Outcome, Partial<Review>, Measurements<Fields> {
  readonly warnings: Review["warnings"];
}

export interface FlowSummary extends Outcome, Review, Measurements {}

export const totalsOf = ({ totals }: Fields) => mapNamed(totals, (total) => [...total]);

export function measure<Of extends Fields>(fields: Of, probes: readonly Point[]): Measurements<Of> {
  return {
    probes: probes.map((point) => {
      const values = probe(fields, point);
      return { point: Array.from(point), ...values };
    }),
    boundaries: Object.fromEntries(
      (fields.groups ?? fields.patches).map(({ name }) => [name, fluxesThrough(fields, name)]),
    ),
    ...totalsOf(fields),
    ...byScalar(fields, "scalarSources", ({ source }) => source),
    ...(fields.amounts && { totals: { ...fields.amounts } }),
    ...(fields.interface && structuredClone(fields.interface.measures)),
  };
}

export function summarise(fields: FlowFields, report: Report & Review, probes: readonly Point[]): FlowSummary;
export function summarise(fields: Fields, report: Report, probes: readonly Point[]): Summary;
export function summarise(fields: Fields, report: Report, probes: readonly Point[]): Summary {
  const { converged, reason, newtonIterations, linearIterations, residual, seconds } = report;
  const { reynoldsNumber, reynoldsScales, warnings = [] } = report;
  const cells = fields.mesh.cellCount;
  return {
    converged,
    reason,
    cells,
    newtonIterations,
    linearIterations,
    residual,
    seconds,
    ...(reynoldsScales && { reynoldsNumber, reynoldsScales: { ...reynoldsScales } }),
    warnings: [...warnings],
    ...measure(fields, probes),
  };
}

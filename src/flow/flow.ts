// A solved flow as users see it: the fields, how the solve went, and all that can be asked of them.

import type {
  ErrorEstimate,
  EstimateOptions,
  Quantity,
  RefinedFlow,
  RefineOptions,
  Sensitivity,
  Stability,
  StabilityOptions,
} from "../analysis/types.ts";
import { InputError } from "../errors.ts";
import type { OutputFormat, Rendered, WriteOptions } from "../io/output/write.ts";
import type { Point } from "../mesh/points.ts";
import type { Mesh } from "../mesh/types.ts";
import { type Coefficients, coefficients, moment, type Reference } from "../results/coefficients.ts";
import { vorticityOf } from "../results/derived.ts";
import type { FlowFields } from "../results/fields.ts";
import {
  type LineSample,
  type Streamline,
  type StreamlineOptions,
  sampleLine,
  streamline,
} from "../results/lines.ts";
import { type BoundaryNames, flowRate, force } from "../results/loads.ts";
import { type Probe, probe } from "../results/probe.ts";
import { streamFunctionOf } from "../results/stream-function.ts";
import { type FlowSummary, type SolveReport, summarise, totalsOf } from "../results/summary.ts";
import { type Vortex, vortices } from "../results/vortices.ts";
import {
  type BoundarySample,
  type SeparationPoint,
  sampleBoundary,
  separationPoints,
} from "../results/wall.ts";
import { type Review, reviewOf } from "../results/warnings.ts";

export type { FlowSummary, SolveReport };

export interface Flow extends SolveReport, Review {
  readonly mesh: Mesh;
  /** At `mesh.cellCentres`, with `mesh.dimension` numbers to a cell. */
  readonly velocity: Float64Array;
  readonly pressure: Float64Array;
  /** One number to a cell in 2D, and three in 3D. */
  readonly vorticity: Float64Array;
  /** The mean gradient that drives the `flowRate` of a periodic boundary, if one is given. */
  readonly pressureGradient?: readonly number[];
  /** What the fluid exerts on a boundary; per unit depth in 2D. */
  force(names: BoundaryNames): number[];
  /** Volume rate, positive outward. */
  flowRate(names: BoundaryNames): number;
  /** About a point, by default the origin. One component in 2D, positive anticlockwise, and three in 3D. */
  moment(names: BoundaryNames, about?: Point): number[];
  coefficients(names: BoundaryNames, reference: Reference): Coefficients;
  probe(point: Point): Probe;
  /** Evenly spaced probes, 101 by default, less those outside the fluid. */
  sampleLine(from: Point, to: Point, count?: number): LineSample[];
  /** Pressure and shear on each face; in 2D, in order along the boundary. */
  sampleBoundary(names: BoundaryNames): BoundarySample[];
  /** Where the wall shear changes sign, by default on every wall at rest. 2D only. */
  separationPoints(names?: BoundaryNames): SeparationPoint[];
  /** At `mesh.nodes`, with u = ∂ψ/∂y and ψ = 0 at the lowest node. 2D only. */
  streamFunction(): Float64Array;
  /** The centres of closed streamlines, greatest |ψ| first. 2D only. */
  vortices(): Vortex[];
  streamline(seed: Point, options?: StreamlineOptions): Streamline;
  /** The derivatives of a force, a flow rate or a probe value of a steady flow, by one adjoint solve. */
  sensitivity(quantity: Quantity & { signal?: AbortSignal }): Promise<Sensitivity>;
  /** The error that the mesh causes in such a quantity. It takes a solve on cells of half the size. */
  errorEstimate(quantity: EstimateOptions): Promise<ErrorEstimate>;
  /** The flow on a mesh that has been refined until that error meets a tolerance. 2D only. */
  refine(options: RefineOptions): Promise<RefinedFlow>;
  /** The least stable small disturbances of a steady flow. */
  stability(options?: StabilityOptions): Promise<Stability>;
  /** The object that `fvlbm run --json` prints. */
  summary(probes?: readonly Point[]): FlowSummary;
  /** Writes a file, whole or not at all, in the format that its extension names. */
  write(path: string, options?: WriteOptions): Promise<void>;
  /** What `write` would put in a file. It needs no file system. */
  render<Format extends OutputFormat>(format: Format, options?: WriteOptions): Promise<Rendered<Format>>;
}

/** A symbol, so that the fields follow a flow that is spread into a larger result but stay out of JSON. */
const FIELDS = Symbol("fields");

export function isFlow(value: unknown): value is Flow {
  return typeof value === "object" && value !== null && FIELDS in value;
}

export function fieldsOf(flow: Pick<Flow, "mesh">): FlowFields {
  const fields = (flow as { [FIELDS]?: FlowFields } | undefined)?.[FIELDS];
  if (!fields) throw new InputError("Expected a flow as a solve returns it.");
  return fields;
}

/** Fields that are no solve's result, such as a mode's, need no `review`. */
export function createFlow(
  fields: FlowFields,
  outcome: SolveReport,
  review: Review = reviewOf({ speed: 0, length: 0 }, 1, []),
): Flow {
  const report = { ...outcome, ...review };
  // Formats load on first use, which keeps them out of the start-up time.
  const output = () => import("../io/output/write.ts");
  const flow: Flow = {
    ...report,
    mesh: fields.mesh,
    velocity: fields.cells.velocity,
    pressure: fields.cells.pressure,
    ...totalsOf(fields),
    get vorticity() {
      return vorticityOf(fields);
    },
    force: (names) => force(fields, names),
    flowRate: (names) => flowRate(fields, names),
    moment: (names, about) => moment(fields, names, about),
    coefficients: (names, reference) => coefficients(fields, names, reference),
    probe: (point) => probe(fields, point),
    sampleLine: (from, to, count) => sampleLine(fields, from, to, count),
    sampleBoundary: (names) => sampleBoundary(fields, names),
    separationPoints: (names) => separationPoints(fields, names),
    streamFunction: () => streamFunctionOf(fields).slice(),
    vortices: () => vortices(fields),
    streamline: (seed, options) => streamline(fields, seed, options),
    sensitivity: async (quantity) =>
      (await import("../analysis/sensitivity.ts")).analyseSensitivity(flow, quantity),
    errorEstimate: async (quantity) =>
      (await import("../analysis/estimate.ts")).estimateError(flow, quantity),
    refine: async (options) => (await import("../analysis/adapt.ts")).refineFlow(flow, options),
    stability: async (options) =>
      (await import("../analysis/stability.ts")).analyseStability(fields, options),
    summary: (probes = []) => summarise(fields, report, probes),
    write: async (path, options) => (await output()).writeFlow(fields, report, path, options),
    render: async (format, options) => (await output()).renderFlow(fields, report, format, options),
  };
  return Object.assign(flow, { [FIELDS]: fields });
}

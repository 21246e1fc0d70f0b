// What users get: solutions, with all that can be asked of them.
import type {
  Derivatives,
  Disturbance,
  Estimate,
  EstimateOptions,
  Onset,
  RefinementStep,
  RefineOptions,
  SensitivityOptions,
  Spectrum,
  StabilityOptions,
} from "../analysis/types.ts";
import type { Series, TimedStatement, TimeStep } from "../flow/transient/options.ts";
import type { FigureOptions } from "../io/output/figure.ts";
import type { OutputFormat, Rendered, WriteOptions } from "../io/output/write.ts";
import type { Point } from "../mesh/points.ts";
import type { Mesh } from "../mesh/types.ts";
import type { Problem } from "../models/incompressible/problem.ts";
import type { Coefficients, Reference } from "../results/coefficients.ts";
import type { Fields, FlowFields } from "../results/fields.ts";
import type { Reading, Signal, StatisticsOptions, TimeRecord } from "../results/history.ts";
import type { LineSample, Streamline, StreamlineOptions } from "../results/lines.ts";
import type { BoundaryNames } from "../results/loads.ts";
import type { Mixing } from "../results/mixing.ts";
import type { Probe } from "../results/probe.ts";
import type { Statistics } from "../results/statistics.ts";
import type { FlowSummary, SolveReport, Step, Summary } from "../results/summary.ts";
import type { Vortex } from "../results/vortices.ts";
import type { BoundarySample, SeparationPoint } from "../results/wall.ts";
import type { Review } from "../results/warnings.ts";

interface Outputs<Of extends Fields, Own> {
  readonly mesh: Mesh;
  probe(point: Point): Probe<Of>;
  /** Evenly spaced probes, 101 by default, less those outside the mesh. */
  sampleLine(from: Point, to: Point, count?: number): LineSample<Of>[];
  /** The object that `fvlbm run --json` prints. */
  summary(probes?: readonly Point[]): Own;
  /** Writes a file, whole or not at all, in the format that its extension names. */
  write(path: string, options?: WriteOptions): Promise<void>;
  /** What `write` would put in a file. It needs no file system. */
  render<Format extends OutputFormat>(format: Format, options?: WriteOptions): Promise<Rendered<Format>>;
}

/** The solution of a model that is no flow. */
export interface Result extends SolveReport<Step>, Pick<Review, "warnings">, Outputs<Fields, Summary> {
  /** By name, at `mesh.cellCentres`. */
  readonly fields: Fields["cells"];
}

export interface Flow extends SolveReport, Review, Outputs<FlowFields, FlowSummary> {
  /** At `mesh.cellCentres`, with `mesh.dimension` numbers to a cell. */
  readonly velocity: Float64Array;
  readonly pressure: Float64Array;
  /** One number to a cell in 2D, and three in 3D. */
  readonly vorticity: Float64Array;
  /** By name, at `mesh.cellCentres`. Empty if the problem has none. */
  readonly scalars: Readonly<Record<string, Float64Array>>;
  /** The mean gradient that drives the `flowRate` of a periodic boundary, if one is given. */
  readonly pressureGradient?: readonly number[];
  /** What the fluid exerts on a boundary; per unit depth in 2D, but on the whole body if it is axisymmetric. */
  force(names: BoundaryNames): number[];
  /** Volume rate, positive outward. */
  flowRate(names: BoundaryNames): number;
  /** What is carried and diffused through a boundary, positive outward. */
  scalarFlux(scalar: string, names: BoundaryNames): number;
  /** A scalar's bulk value in the fluid that passes through a boundary, and its spread. */
  mixing(scalar: string, names: BoundaryNames): Mixing;
  /** About a point, by default the origin. One component in 2D, positive anticlockwise, and three in 3D. */
  moment(names: BoundaryNames, about?: Point): number[];
  coefficients(names: BoundaryNames, reference: Reference): Coefficients;
  /** Pressure, shear and scalars on each face; in 2D, in order along the boundary. */
  sampleBoundary(names: BoundaryNames): BoundarySample[];
  /** Where the wall shear changes sign, by default on every wall at rest. 2D only. */
  separationPoints(names?: BoundaryNames): SeparationPoint[];
  /** At `mesh.nodes`, with u = ∂ψ/∂y (y u, if axisymmetric) and ψ = 0 at the lowest node. 2D only. */
  streamFunction(): Float64Array;
  /** The centres of closed streamlines, greatest |ψ| first. 2D only. */
  vortices(): Vortex[];
  streamline(seed: Point, options?: StreamlineOptions): Streamline;
  /** The derivatives of a force, a flow rate, a scalar's flux or a probe value of a steady flow, by one adjoint solve. */
  sensitivity<Values extends Record<string, number>>(
    quantity: SensitivityOptions<Values>,
  ): Promise<Sensitivity>;
  /** The error that the mesh causes in such a quantity. It takes a solve on cells of half the size. */
  errorEstimate(quantity: EstimateOptions): Promise<ErrorEstimate>;
  /** The flow on a mesh that has been refined until that error meets a tolerance. 2D only. */
  refine(options: RefineOptions): Promise<RefinedFlow>;
  /** The least stable small disturbances of a steady flow. */
  stability(options?: StabilityOptions): Promise<Stability>;
}

/** Each part can be probed, drawn and written like a flow. */
export interface Mode extends Disturbance<Flow> {
  /** A VTU file gets both parts, and other formats the real part. */
  readonly write: Flow["write"];
}

export interface Stability extends Spectrum<Mode> {}

export interface Critical extends Onset<Flow, Mode> {}

export interface Sensitivity extends Derivatives {
  /** A VTU file of the flow, the adjoint velocity, and the shape gradient if there is one. */
  write(path: string): Promise<void>;
}

export interface ErrorEstimate extends Estimate {
  /** A VTU file of the flow and the sources. */
  write(path: string): Promise<void>;
}

export interface RefinedFlow extends Flow {
  readonly estimate: ErrorEstimate;
  /** One for each mesh, from the first. */
  readonly refinements: readonly RefinementStep[];
}

/** What a run in time adds to a problem. */
export interface InTime<Output> extends Pick<TimedStatement, "time" | "probes"> {
  /** A .pvd file for ParaView, whose .vtu files go in a folder of the same name, or an .html animation of a figure. */
  series?: Series<FigureOptions>;
  /** Gets the solution at each output time. The run waits for it. */
  onOutput?: (flow: Output & { readonly time: number }) => unknown;
  onProgress?: (step: TimeStep) => void;
}

export interface TransientProblem extends Omit<Problem, "onProgress">, InTime<Flow> {}

interface TimeReport<Entry> {
  readonly time: number;
  readonly steps: number;
  /** Attempts that failed or erred too much, and were repeated with a shorter step. */
  readonly rejectedSteps: number;
  /** After each step. An explicit scheme has at most some thousands of records. */
  readonly history: readonly Entry[];
}

export interface Timed<Own, Entry> extends TimeReport<Entry> {
  statistics(signal: Signal<Entry>, options?: StatisticsOptions): Statistics;
  /** The object that `fvlbm run --json` prints. By default it has the problem's probes. */
  summary(probes?: readonly Point[]): Own & TimeReport<Entry>;
}

export interface TransientFlow extends Omit<Flow, "history" | "summary">, Timed<FlowSummary, TimeRecord> {}

export interface TransientResult
  extends Omit<Result, "history" | "summary">,
    Timed<Summary, Reading<Fields>> {}

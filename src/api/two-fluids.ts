// What users get from a problem with two fluids.
import type { TimeStep } from "../flow/transient/options.ts";
import type { Point } from "../mesh/points.ts";
import type { TwoFluidProblem } from "../models/two-fluids/problem.ts";
import type { Phases } from "../results/fields.ts";
import type { Fluxes } from "../results/loads.ts";
import type { Probe } from "../results/probe.ts";
import type { Summary } from "../results/summary.ts";
import type { Review } from "../results/warnings.ts";
import type { Flow, InTime, Result, Timed } from "./types.ts";

type TwoFluidProbe = Probe & { fraction: number };

interface Measured extends Phases {
  probes: (TwoFluidProbe & { point: number[] })[];
  /** Each fluid has its own rate too, such as `waterFlowRate`. */
  boundaries: Record<string, Fluxes & Record<`${string}FlowRate`, number>>;
}

type TwoFluidSummary = Omit<Summary, keyof Measured> & Review & Measured;

type Analyses = "sensitivity" | "errorEstimate" | "refine" | "stability";

export interface TwoFluidFlow
  extends Omit<Flow, Analyses | "history" | "probe" | "sampleLine" | "summary" | "pressureGradient">,
    Pick<Result, "history">,
    Readonly<Phases> {
  /** The first fluid's share of the volume, at `mesh.cellCentres`. */
  readonly fraction: Float64Array;
  probe(point: Point): TwoFluidProbe;
  sampleLine(
    from: Point,
    to: Point,
    count?: number,
  ): (TwoFluidProbe & { point: number[]; distance: number })[];
  summary(probes?: readonly Point[]): TwoFluidSummary;
  /** Points on the interface. In 2D they are in order along each `piece`, with the first fluid on the left. */
  interfacePoints(): { piece?: number; point: number[] }[];
}

export type TransientTwoFluidProblem = TwoFluidProblem<TimeStep> & InTime<TwoFluidFlow>;

export interface TransientTwoFluidFlow
  extends Omit<TwoFluidFlow, "history" | "summary">,
    Timed<TwoFluidSummary, Measured & Review & { time: number }> {}

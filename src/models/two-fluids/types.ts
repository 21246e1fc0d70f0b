// What the parts of the model know of a problem with two fluids. setup.ts finds it.
import type { Setup } from "../../fvlbm/model.ts";
import type { Point } from "../../mesh/points.ts";
import type { Stage, TwoFluidForcing } from "./forcing.ts";

/** The range of the surface tension, and the most that the solution adds to the acceleration. */
export type Variation = Readonly<Record<"tension" | "acceleration", number>>;

/** Its ease is the greater viscosity over the stated one. Both gain the same. */
export interface TwoFluidSetup extends Setup, Stage {
  /** ε by cell, and its typical value on the interface. */
  readonly widths: Float64Array;
  readonly width: number;
  /** x₀ */
  readonly origin: Point;
  /** By region: the reduced pressure that the equations call zero. */
  readonly datums: Float64Array;
  /** d by cell, at the start. */
  readonly start: Float64Array;
  /** The radius of a drop, or the like: of the interface at the start. */
  readonly radius: number;
  /** The mass that moves with that interface. */
  readonly mass: number;
  readonly variation: Variation;
  forcingAt(t: number): TwoFluidForcing;
  /** The greater of the stresses that the tension and gravity put on the interface. */
  ownStress(forcing: TwoFluidForcing): number;
  /** The speed that the boundaries, the varying tension and the forces other than gravity give. */
  drivenSpeed(forcing: TwoFluidForcing, time: number): number;
  /** The γ of k = curvature + γ Y. */
  levelling(forcing: TwoFluidForcing): number;
}

// What a user states: the problem, in any consistent units.
import type { Mesh } from "../mesh/types.ts";
import type { PresetOptions } from "../models/populations/options.ts";
import type { NewtonStep } from "../results/summary.ts";

/** Where and when a value is wanted. z is 0 in 2D, and t is 0 in a steady flow. */
export interface Position {
  x: number;
  y: number;
  z: number;
  t: number;
}

/** A number, a function, or an expression in x, y, z and t. */
export type ScalarValue = number | string | ((at: Position) => number);

/** One value to a component, or a function that gives them all. */
export type VectorValue = readonly ScalarValue[] | ((at: Position) => readonly number[]);

export interface Selection {
  /** Makes a boundary of the faces whose centres pass this test, whatever the mesh calls them. */
  where?: string | ((at: Position) => boolean);
}

export interface ImposedPressure {
  pressure?: ScalarValue;
  /** `pressure` holds at the boundary's centroid, and varies with the body force from there. */
  hydrostatic?: boolean;
}

/** An inlet takes one of these values. */
export interface Inflow extends ImposedPressure {
  velocity?: VectorValue;
  /** Along the inward normal. */
  speed?: ScalarValue;
  /** A volume rate inward, per unit depth in 2D. It may vary in time. */
  flowRate?: ScalarValue;
  /** Of a `flowRate`. Default "developed": that of a long duct with this section. */
  profile?: "developed" | "uniform";
  /** That of a reservoir at rest, from which the fluid enters along the normal. */
  totalPressure?: ScalarValue;
}

export type BoundaryCondition = Selection &
  (
    | { type: "wall"; velocity?: VectorValue }
    | ({ type: "inlet" } & Inflow)
    | ({ type: "outlet" } & ImposedPressure)
    | { type: "slip" | "symmetry" }
    | ({ type: "farfield"; velocity: VectorValue } & ImposedPressure)
    | {
        type: "periodic";
        with: string | number;
        /** A volume rate inward through this side. The pressure gradient is found that drives it. */
        flowRate?: ScalarValue;
      }
  );

export interface Fluid {
  kinematicViscosity: number;
  /** Default 1. */
  density?: number;
}

export type { NewtonStep };

export interface SolverOptions extends PresetOptions {
  /** On the residual, relative to that of the fluid at rest. Default 1e-8. */
  tolerance?: number;
  /** Newton steps in all. */
  maxIterations?: number;
  /** By default, one for a small mesh and one to a core for a large one. */
  threads?: number;
  /** By default "lu" on a small mesh and "multigrid" on a large one. Any gives way to a stronger one if it fails. */
  preconditioner?: "multigrid" | "lu" | "schwarz";
  /** Share the solve among the ranks that `mpirun` started, each of which must ask for it. */
  mpi?: boolean;
  /** Return an unconverged flow, marked as such, and do not throw. */
  allowUnconverged?: boolean;
}

export interface InitialValues {
  velocity?: VectorValue;
  pressure?: ScalarValue;
}

export interface CheckpointOptions {
  /** Written at intervals, when the solve is aborted, and at its end. */
  path: string;
  /** In seconds. Default 30. */
  interval?: number;
  /** Go on from the file, if there is one. */
  resume?: boolean;
  /** False saves only a run that is long or is aborted. Default true. */
  atEnd?: boolean;
}

export interface Problem {
  mesh: Mesh;
  fluid: Fluid;
  /** By name in the mesh. "*" covers the boundaries that no other key does. */
  boundaries: Readonly<Record<string, BoundaryCondition>>;
  /** A body force per unit mass. */
  acceleration?: VectorValue;
  /** Values, or a solved flow on this mesh or another. */
  initial?: InitialValues | { readonly mesh: Mesh; readonly velocity: Float64Array };
  /** A path, or a path with options. */
  checkpoint?: string | CheckpointOptions;
  solver?: SolverOptions;
  onProgress?: (step: NewtonStep) => void;
  signal?: AbortSignal;
}

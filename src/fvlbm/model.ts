// All that the engine knows of a model. It solves, for the state x of every cell,
//
//     w (V (c storage(x) − known − sources) + Σ flux(x)) = 0,
//
// where c storage − known is the time derivative, and the row scales w make each residual about the change of its
// unknown that would remove it.
import type { Operator } from "../krylov/types.ts";
import type { ExplicitScheme } from "../nonlinear/explicit.ts";
import type { NewtonOptions } from "../nonlinear/types.ts";
import type { Cycle, MultigridLevel } from "../precond/multigrid/level.ts";
import type { Arena, Vector } from "../sparse/arena.ts";
import type { BlockMatrix } from "../sparse/block-matrix.ts";
import type { Grid, MeshGrid } from "./grid/grid.ts";
import type { Part } from "./grid/part.ts";
import type { Method, Methods, PreconditionerName, Rung } from "./preconditioner/types.ts";
import type { Sizes, Variable } from "./variables.ts";

/** What drives a solution at one time. Its arrays hold a block of numbers to an item. */
export interface Forcing {
  /** By boundary face. The face's tag picks what it needs. */
  readonly imposed: Float64Array;
  /** By cell, per unit volume. */
  readonly sources?: Float64Array;
  /** By boundary face: more numbers of the conditions, of which coarse grids take the means. */
  readonly surfaces?: Float64Array;
  /** Integrals that are given, and what holds them on any grid. `on` is the same function at all times. */
  readonly held?: { readonly targets: Float64Array; on(equations: Equations): Constraints };
}

/** Holds integrals of the solution at their targets, by Lagrange multipliers that the residual eliminates. */
export interface Constraints {
  targets: Float64Array;
  /** Those of the last residual. */
  readonly multipliers: readonly number[];
  /** Completes a residual, or a product with the Jacobian, that the equations have just given. */
  close(out: Vector, isProduct: boolean): void;
  /** Completes z = M⁻¹ r, for a preconditioner M that knows no constraint. */
  precondition(inverse: Operator, r: Vector, z: Vector): void;
  /** M has changed. */
  forget(): void;
}

/** A problem as the engine takes it. */
export interface Setup<Own extends Equations = Equations> {
  readonly grid: MeshGrid;
  /** In the order of a block. */
  readonly variables: readonly Variable[];
  /** True where `forcingAt` is known not to depend on t. */
  readonly steady: boolean;
  forcingAt(t: number): Forcing;
  /** The problem's own value of the continuation parameter, such as a viscosity. More is easier to solve. */
  readonly ease: number;
  /** One from which Newton's method is likely to find the solution from rest. Default `ease`. */
  firstEase?(forcing: Forcing): number;
  /** For the kernel. */
  parameters(ease: number): readonly number[];
  /** Roughly what this forcing makes of the variables within a time, which may be 0 or infinite. Never 0. */
  sizes(forcing: Forcing, time: number, grid: Grid): Sizes;
  /** The inverse of the time in which transport and diffusion cross a length, in a solution of these sizes. */
  rate(sizes: Sizes, length: number, ease: number): number;
  /** "none" where good steps need not lower the residual. */
  readonly lineSearch?: NewtonOptions["lineSearch"];
  /**
   * Its coefficients differ so much from place to place that an LU needs double precision, and that rounding error may
   * exceed a usual tolerance. That then counts as meeting it.
   */
  readonly hasContrast?: boolean;
  /** Its equations are those of waves, and have `waves`. An ease above its own then makes them first order. */
  readonly hasWaves?: boolean;
  /** Its solutions have fronts that move, and its equations have `fronts`. */
  readonly hasFronts?: boolean;
  /** Cheaper equations of waves with the same means. They serve the coarse grids, and their steady state is the start. */
  readonly simpler?: Setup;
  /** Its equations exist on its own grid alone. */
  readonly hasNoCoarseGrids?: boolean;
  /** How many rings of other ranks' cells the equations need, if more than the fits do. */
  readonly rings?: number;
  createEquations(arena: Arena, part: Part): Own;
}

/** A past state, with its faces' states after it, and its weight in the known part of the time derivative. */
export interface Term {
  readonly weight: number;
  readonly values: Vector;
}

/** The discrete equations on one grid. States hold this process's own cells. */
export interface Equations {
  /** A later problem on the same grid may take its place. */
  setup: Setup;
  /** The whole grid. */
  readonly grid: Grid;
  readonly part: Part;
  readonly blockSize: number;
  readonly size: number;
  ease: number;
  /** c: 1/Δt for backward Euler, and 0 in a steady state. */
  bdfCoefficient: number;
  /** What the Jacobian and the preconditioner add to c, as in pseudo-time. */
  shift: number;
  /** The last that `force` was given. */
  readonly forcing: Forcing | undefined;
  readonly held?: Constraints;
  /** By face, of the last residual: a state that has a time derivative of its own. Empty if there is none. */
  readonly faceStates: Vector;
  /** At the state of the last `linearise`. */
  readonly jacobian: Operator;
  force(forcing: Forcing): void;
  /** Follows `force`. */
  setKnown(terms: readonly Term[]): void;
  /** Until the next `setKnown`, the faces have these states. */
  holdFaces(states: Vector): void;
  scaleRows(scales: Sizes): void;
  residual(x: Vector, out: Vector): void;
  linearise(x: Vector): void | Promise<void>;
  /** The largest that each variable is in a state or a change of state, over all ranks. */
  sizes(x: Vector): Sizes;
  /** x from the cells' means on the whole grid, which is how states pass from solve to solve. None is rest. */
  load(means: Float64Array | undefined, x: Vector): void;
  /** The reverse, in a new array. */
  means(x: Vector): Float64Array;
  /** From the cheapest to the surest. `shared` gives the methods that work across ranks. */
  preconditioners(choice?: PreconditionerName, shared?: (matrix: Assembled) => Methods): Rung[];
  readonly recipe?: Recipe;
  readonly waves?: Waves;
  readonly fronts?: Fronts;
  /** Why a residual at the present ease and forcing was not finite, if the problem's own values are the cause. */
  readonly fault?: Error;
}

/** A matrix of two-point fluxes, which preconditions some equations. */
export interface Assembled
  extends Readonly<
    Pick<Equations, "grid" | "part" | "blockSize" | "size" | "ease" | "bdfCoefficient" | "shift">
  > {
  readonly setup: Pick<Setup, "variables" | "rate" | "hasContrast" | "hasWaves" | "hasFronts">;
  /** By cell of the part, a block each. */
  readonly rowScales: Float64Array;
  /** What `settings.preconditioner` calls it. */
  readonly matrixName: string;
  readonly multigrid?: {
    /** Of the finest level, before the coarse correction and again after it. */
    readonly sweeps: number;
    /** `points` counts the own cells and their neighbours. */
    finest(arena: Arena, points: number): MultigridLevel;
    method(cycle: Cycle): Method;
  };
  /** By row of a block, over all ranks. */
  largestRowScales(): Float64Array;
  /** The Jacobian with two-point fluxes, on `facePattern`. `upwinding` times the crossing speed damps jumps. */
  assemble(matrix: BlockMatrix, upwinding: number, shift: number): void;
}

/** Equations on the engine's own fits, which can be coarsened and linearised. */
export interface FittedEquations extends Equations {
  /** By cell of the part, a block each. */
  readonly rowScales: Float64Array;
  /** Takes out of a preconditioned vector what the equations leave free. */
  removeDrift?(z: Vector): void;
  linearise(x: Vector): void;
  /** As much of that as a preconditioner needs. It may leave `jacobian` unfit for use. */
  linearisePoints(x: Vector): void;
  /** out = M x, for the M with which the Jacobian is J + (c + shift) M. */
  applyMass(x: Vector, out: Vector): void;
  /** Like `sizes`, for the Euclidean norm. */
  norms(x: Vector): Sizes;
  /** For each state, the values at points that are given by a cell and an offset from its centre. */
  interpolate(states: readonly Float64Array[], cells: Int32Array, offsets: Float64Array): Float64Array[];
}

/**
 * For conservation laws whose solutions are waves, which may be shocks. Their `shift` is the inverse Courant number of
 * each cell's own step in pseudo-time.
 */
export interface Waves {
  /** Without one, they take only explicit steps. */
  readonly hasJacobian: boolean;
  /** Their fluxes look ahead in time, so that one `advance` is a whole step. */
  readonly hasOneStage?: boolean;
  /** For each step in pseudo-time, if they need more than most. */
  readonly maxLinearIterations?: number;
  /** The longest explicit step from x, over all ranks. */
  stableStep(x: Vector): number;
  /**
   * Euler's step from x, in the conserved quantities, of which `kept` is then replaced by those of `start`. False if
   * some cell, on any rank, is left with no physical state.
   */
  advance(x: Vector, step: number, start: Vector, kept: number, out: Vector): boolean;
  /** Makes the scheme safer where that `out` has no state. False if it is as safe as it can be. */
  guard(out: Vector): boolean;
  /** Undoes that. */
  unguard(): void;
  /** out = length × change, but less in each cell for which that would be a large change of x. */
  shorten(x: Vector, change: Vector, length: number, out: Vector): void;
  /** out = the part of the Jacobian's product that `shift` and the time derivative add. */
  applyInertia(change: Vector, out: Vector): void;
  /** The norm of a residual at x that is no more than rounding error. */
  roundingError(x: Vector): number;
  /** Removes from x what an inexact step has added to the amounts that the fluxes conserve. */
  settle(x: Vector): void;
}

/** For equations whose solutions have a front of a few cells' width, such as the interface between two fluids. */
export interface Fronts {
  /**
   * Takes from x whatever lags a step behind, such as the scales of the rows. `setKnown` does so in time. After a long move,
   * x `isRough`: the unknowns that have no time derivative then get smooth values, about which the next step is stable.
   */
  follow(x: Vector, isRough: boolean): void;
  /** The farthest that a change of x moves a front, in its widths. */
  travel(x: Vector, change: Vector): number;
  /** The size of a change of the first variable that evolves, as a mean that is weighted by its inertia at x. */
  magnitude(x: Vector, change: Vector): number;
  /** Removes from x what the last step has added to the amounts that the fronts enclose. */
  settle(x: Vector): void;
  /** For a steady solve at the present ease: the size to which residuals are relative, and the time of a move by one width. */
  pace(): { readonly size: number; readonly time: number };
  /** Whether the fronts that were last followed lead to a state of rest, which no ease changes. */
  comeToRest(): boolean;
}

/** For equations that follow a paper: its choices, in place of the engine's. Their steady state is marched to. */
export interface Recipe {
  /** What a snapshot keeps besides the states. */
  numbers: Readonly<Record<string, number>>;
  /** Of the solution, as far as it is known. */
  readonly scales: Sizes;
  /** For each time step. A caller that can shorten a step which fails does better than a line search. */
  newton(isFixed: boolean): NewtonOptions;
  /** Of an implicit march. */
  firstStep(): number;
  /** out = −dx/dt */
  derivative(x: Vector, out: Vector): void;
  stableStep(scheme: ExplicitScheme): number;
  /** Whether x can belong to a solution. */
  isBounded(x: Vector): boolean;
  /** Rewrites x and changes the equations, if x has outgrown them. Says whether it did. */
  adapt(x: Vector, isSteady: boolean): boolean;
  /** The two norms of the stopping rule ‖Xⁿ − Xⁿ⁻¹‖/‖Xⁿ‖. */
  distance(x: Vector, before: Vector): number;
  magnitude(x: Vector): number;
}

// What a user states of a problem with two fluids.
import type { CommonOptions, Position, ScalarValue, Statement } from "../../input/statement.ts";
import type { Step } from "../../results/summary.ts";
import type { BoundaryCondition, InitialValues } from "../incompressible/problem.ts";
import type { ScalarCondition } from "../transport/problem.ts";
import type { INTERFACES } from "./entries.ts";

/** A place and a time, with the first fluid's share of the volume there, and each scalar by its name. */
type Local = Position & { fraction: number } & Record<string, number>;

/** A number, a function, or an expression in x, y, z, t, `fraction` and the scalars. */
type Coefficient = number | string | ((at: Local) => number);

/** A test for where the first fluid is, or 1 or 0. */
type Fraction = number | string | ((at: Position) => number | boolean);

/** It has one of the two viscosities. */
interface NamedFluid {
  name: string;
  density: number;
  kinematicViscosity?: Coefficient;
  dynamicViscosity?: Coefficient;
}

type Condition = BoundaryCondition & {
  /** Of a wall: in degrees, through the first fluid. Default 90. */
  contactAngle?: ScalarValue;
  /** Of what comes in. By default an inlet feeds the fluid that it touches at the start. */
  fraction?: Fraction;
  scalars?: Readonly<Record<string, ScalarCondition>>;
};

export interface TwoFluidOptions extends CommonOptions {
  /** The equation of one of the papers, in place of the default. */
  interface?: (typeof INTERFACES)[number];
}

export interface TwoFluidProblem<Progress = Step>
  extends Omit<Statement<Progress>, "boundaries" | "initial" | "solver"> {
  fluids: readonly [NamedFluid, NamedFluid];
  /** Default 0. */
  surfaceTension?: Coefficient;
  /** A body force per unit mass, such as gravity. */
  acceleration?: readonly Coefficient[] | ((at: Local) => readonly number[]);
  scalars?: Readonly<
    Record<string, Partial<Record<"diffusivity" | "conductivity" | "capacity" | "source", Coefficient>>>
  >;
  /** Halves a 2D mesh's cells this many times, from 1 to 5, near the interface, wherever it goes. */
  refineInterface?: number;
  boundaries: Readonly<Record<string, Condition>>;
  /** Values, or a solved flow of two fluids on this mesh or another. */
  initial:
    | (InitialValues & { fraction: Fraction; scalars?: Readonly<Record<string, ScalarValue>> })
    | Pick<Statement, "mesh">;
  solver?: TwoFluidOptions;
}

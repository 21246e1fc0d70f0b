import type { Preconditioner } from "../../krylov/types.ts";
import type { MultifrontalLU } from "../../precond/multifrontal.ts";
import type { Arena, Vector } from "../../sparse/arena.ts";

/** What `solver.preconditioner` may name. */
export const PRECONDITIONERS = ["multigrid", "lu", "schwarz"] as const;

export type PreconditionerName = (typeof PRECONDITIONERS)[number];

/** One way to invert the compact matrix, at the state of the last `linearise`. */
export interface Method extends Preconditioner {
  readonly name: string;
  /** What an `update` costs, in Krylov iterations. */
  readonly updateCost: number;
  /** The memory that its first `update` will take. */
  readonly bytes: number;
  applyTranspose(r: Vector, z: Vector): void;
}

export interface DirectMethod extends Method {
  readonly lu: MultifrontalLU;
}

/** What makes each method, in one process or across ranks. */
export interface Methods {
  multigrid(arena: Arena): Method | undefined;
  lu(arena: Arena, precision: Precision): DirectMethod;
  schwarz(arena: Arena): Method;
}

export type Precision = "single" | "double";

/** Makes a method, unless that does not suit or would not fit. */
export type Rung = (arena: Arena) => Method | undefined;

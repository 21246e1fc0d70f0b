// What a solve knows of MPI.
import type { Sharing } from "../fvlbm/grid-solver.ts";
import type { Statement } from "../input/statement.ts";
import type { Simulation } from "../models/model.ts";

/** The processes that share a solve. Each must call these functions at the same point of it. */
export interface Ranks {
  readonly rank: number;
  readonly count: number;
  readonly sharing: Sharing;
  checkSameProblem(simulation: Simulation): void;
  /** Whether this is true on any rank. */
  any(flag: boolean): boolean;
  /** Throws an `InputError` that names `subject` unless every rank has the same values. */
  checkSame(subject: string, values: readonly (string | ArrayLike<number> | undefined)[]): void;
  /** Returns only if every rank has failed. If not, it ends them all with this error. */
  shareFailure(error: unknown): void;
}

/** For a report's `settings`. */
export function rankSettings({ solver }: Statement, ranks: Ranks | undefined): Record<string, number> {
  return solver?.mpi ? { rank: ranks?.rank ?? 0, ranks: ranks?.count ?? 1 } : {};
}

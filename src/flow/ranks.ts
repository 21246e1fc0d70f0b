// What a solve knows of MPI. This is the only part of it that every solve loads.
import { createLevel, type LevelFactory } from "../fvlbm/grid-solver.ts";
import type { Model } from "../models/incompressible/setup.ts";
import type { Problem } from "./problem.ts";

/** The processes that share a solve. Each must call these functions at the same point of it. */
export interface Ranks {
  readonly rank: number;
  readonly count: number;
  /** Checks that every rank has this model, and returns one whose levels they share. */
  adopt(model: Model): Model;
  /** Whether this is true on any rank. */
  any(flag: boolean): boolean;
  /** Throws an `InputError` that names `subject` unless every rank has the same values. */
  checkSame(subject: string, values: readonly (string | Float64Array | Uint8Array | undefined)[]): void;
  /** Returns only if every rank has failed. If not, it ends them all with this error. */
  shareFailure(error: unknown): void;
}

/** Calls `solve`, with ranks if the problem asks for MPI and there is more than one. */
export async function onRanks<Stated extends Pick<Problem, "solver">, Result>(
  problem: Stated,
  solve: (problem: Stated, ranks?: Ranks) => Promise<Result>,
): Promise<Result> {
  if (problem?.solver?.mpi !== true) return solve(problem);
  return (await import("./shared-solve.ts")).solveShared(problem, solve);
}

/** `solver.preconditioner` is for the model's own grid, and not for the coarse ones. */
export function levelFactory(model: Model): LevelFactory {
  const create = model.shared?.createLevel ?? createLevel;
  return (arena, grid, profile) =>
    create(arena, grid, profile, grid === model.grid ? model.problem.preconditioner : undefined);
}

/** For a flow's `settings`. */
export function rankSettings({ shared }: Model, { solver }: Pick<Problem, "solver">): Record<string, number> {
  return solver?.mpi ? { rank: shared?.ranks.rank ?? 0, ranks: shared?.ranks.count ?? 1 } : {};
}

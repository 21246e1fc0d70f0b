// The only part of MPI that every solve loads.
import type { Statement } from "../input/statement.ts";
import type { Ranks } from "./ranks.ts";

/** Calls `solve`, with ranks if the problem asks for MPI and there is more than one. */
export async function onRanks<Stated extends Statement<never>, Result>(
  problem: Stated,
  solve: (problem: Stated, ranks?: Ranks) => Promise<Result>,
): Promise<Result> {
  if (problem?.solver?.mpi !== true) return solve(problem);
  return (await import("./shared-solve.ts")).solveShared(problem, solve);
}

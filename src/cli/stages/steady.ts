import { solveSteady } from "../../api/solve.ts";
import type { Flow } from "../../api/types.ts";
import { ConvergenceError } from "../../errors.ts";
import type { Job, Outcome } from "../job.ts";

export async function solveSteadyCase({ problem, solveSteady: solve = solveSteady }: Job): Promise<Outcome> {
  try {
    const flow = await solve(problem);
    return { flow, summary: flow.summary(problem.probes) };
  } catch (error) {
    if (!(error instanceof ConvergenceError)) throw error;
    const flow = error.result as Flow;
    return { flow, summary: flow.summary(problem.probes), failure: error.message };
  }
}

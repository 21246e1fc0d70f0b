// The solves that users call.
import type { CriticalOptions } from "../analysis/types.ts";
import { onRanks } from "../flow/on-ranks.ts";
import { steadySolution } from "../flow/steady.ts";
import type { TimedStatement } from "../flow/transient/options.ts";
import type { Statement } from "../input/statement.ts";
import type { GasProblem } from "../models/gas/problem.ts";
import type { Problem } from "../models/incompressible/problem.ts";
import type { OtherProblem } from "../models/index.ts";
import type { TransportProblem } from "../models/transport/problem.ts";
import type { TwoFluidProblem } from "../models/two-fluids/problem.ts";
import { createFlow, createMode, present, rethrow } from "./flow.ts";
import type { GasFlow, TransientGasFlow, TransientGasProblem } from "./gas.ts";
import type { TransientTwoFluidFlow, TransientTwoFluidProblem, TwoFluidFlow } from "./two-fluids.ts";
import type {
  Critical,
  Flow,
  InTime,
  Result,
  TransientFlow,
  TransientProblem,
  TransientResult,
} from "./types.ts";

export function solveSteady(problem: GasProblem): Promise<GasFlow>;
export function solveSteady(problem: TwoFluidProblem): Promise<TwoFluidFlow>;
export function solveSteady(problem: OtherProblem): Promise<Result>;
/** Finds the steady flow from rest. Throws a `ConvergenceError` rather than return anything else. */
export function solveSteady(problem: Problem | TransportProblem): Promise<Flow>;
export function solveSteady(problem: Statement): Promise<Flow | Result | GasFlow | TwoFluidFlow> {
  return steadySolution(problem).then(present, rethrow);
}

export function solveTransient(problem: TransientGasProblem): Promise<TransientGasFlow>;
export function solveTransient(problem: TransientTwoFluidProblem): Promise<TransientTwoFluidFlow>;
export function solveTransient(
  problem: Omit<OtherProblem, "onProgress"> & InTime<Result>,
): Promise<TransientResult>;
/** Follows the flow from t = 0 to `time.end`. Throws a `ConvergenceError` if it cannot get there. */
export function solveTransient(
  problem: TransientProblem | (Omit<TransportProblem, "onProgress"> & InTime<Flow>),
): Promise<TransientFlow>;
export function solveTransient(problem: TimedStatement): Promise<unknown> {
  // Its code loads on first use, which keeps it out of a steady solve's start-up.
  return onRanks(problem, async (own, ranks) => (await import("./transient.ts")).runInTime(own, ranks));
}

/** `problemFor` gives the problem at a value. The flow must be stable at just one end of the range. */
export async function findCritical(
  problemFor: (value: number) => TransportProblem | Promise<TransportProblem>,
  options: CriticalOptions,
): Promise<Critical> {
  const found = await (await import("../analysis/critical.ts")).findOnset(problemFor, options).catch(rethrow);
  return { ...found, flow: createFlow(found.flow), mode: createMode(found.mode) };
}

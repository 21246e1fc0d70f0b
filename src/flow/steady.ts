// The steady solve, from a user's problem to a flow.

import { dropKeptLevel, keepLevel, recordSolution } from "../analysis/solution.ts";
import { ConvergenceError } from "../errors.ts";
import type { Level } from "../fvlbm/grid-solver.ts";
import { findSteadyFlow } from "../fvlbm/steady/continuation.ts";
import type { Run } from "../fvlbm/steady/run.ts";
import { extractFields } from "../models/incompressible/extract.ts";
import { resolveProblem } from "../models/incompressible/input/resolve.ts";
import { createModel, type Model } from "../models/incompressible/setup.ts";
import { reviewSteady } from "../models/incompressible/warnings/review.ts";
import { presetOf } from "../models/populations/options.ts";
import { Profile } from "../profile.ts";
import { Arena } from "../sparse/arena.ts";
import { loadRuntime } from "../sparse/runtime.ts";
import { useThreads } from "../sparse/threads.ts";
import { createFlow, type Flow, fieldsOf } from "./flow.ts";
import type { NewtonStep, Problem } from "./problem.ts";
import { levelFactory, onRanks, type Ranks, rankSettings } from "./ranks.ts";
import { keepState, keptState, startingState } from "./start.ts";

const DEFAULT_TOLERANCE = 1e-8;
const DEFAULT_MAX_ITERATIONS = 400;

/** @internal */
export interface SteadyTask {
  readonly problem: Problem;
  readonly model: Model;
  readonly profile: Profile;
  /** When the solve began, by `performance.now()`. */
  readonly start: number;
  /** Gives the same level at every call. */
  level(): Level;
  /** A state to try first. */
  readonly guess: Float64Array | undefined;
  /** Sees the state after each Newton step on the finest grid. */
  readonly onState?: (x: Float64Array) => void;
}

/** Solves on a level that the caller owns, and leaves the state in it. @internal */
export async function runSteady(task: SteadyTask): Promise<Flow> {
  const solve = presetOf(task.problem)
    ? (await import("../models/populations/steady.ts")).solveByPreset
    : iterate;
  if (task.problem.checkpoint === undefined) return solve(task);
  return (await import("./checkpoint/steady.ts")).withCheckpoint(task, solve);
}

async function iterate({ problem, model, profile, start, level, guess, onState }: SteadyTask): Promise<Flow> {
  const { tolerance = DEFAULT_TOLERANCE, maxIterations = DEFAULT_MAX_ITERATIONS } = problem.solver ?? {};
  const { grid } = model;
  const threads = await useThreads(problem.solver?.threads, grid.cells * (grid.dimension + 1));
  const seconds = () => (performance.now() - start) / 1000;
  const history: NewtonStep[] = [];
  const run: Run = {
    tolerance,
    profile,
    signal: problem.signal,
    stepsLeft: maxIterations,
    linearIterations: 0,
    createLevel: levelFactory(model),
    onStep(report, { equations, x }) {
      if (report.cells === grid.cells) onState?.(equations.part.gather(x));
      const step = { iteration: history.length + 1, ...report, seconds: seconds() };
      history.push(step);
      problem.onProgress?.({ ...step });
    },
  };
  const viscosity = model.problem.kinematicViscosity;
  const forcing = model.forcingAt(0);
  dropKeptLevel();
  const outcome = await findSteadyFlow(grid, level, forcing, viscosity, run, guess);
  problem.signal?.throwIfAborted();

  const { equations, x, space, preconditioner } = level();
  const fields = profile.time("results", () =>
    keepState(extractFields(model, equations, x), equations.part.gather(x)),
  );
  if (outcome.converged) recordSolution(fields, { problem, grid, forcing, state: keptState(fields) });
  const speed = Float64Array.of(equations.largestSpeed(x));
  space.reduction.max(speed);
  const review = profile.time("results", () =>
    reviewSteady(problem, model, forcing, fields, {
      converged: outcome.converged,
      speed: speed[0],
      ending: outcome,
    }),
  );
  const report = {
    converged: outcome.converged,
    reason: outcome.reason,
    newtonIterations: history.length,
    linearIterations: run.linearIterations,
    residual: outcome.residual,
    seconds: seconds(),
    history,
    timings: { ...profile.timings },
    settings: {
      tolerance,
      maxIterations,
      threads,
      preconditioner: preconditioner.name,
      ...rankSettings(model, problem),
    },
  };
  const flow = createFlow(fields, report, review);
  if (flow.converged || problem.solver?.allowUnconverged) return flow;
  const { explainFailure } = await import("./failure.ts");
  const message = explainFailure(model, level(), fields, outcome, history.length);
  throw new ConvergenceError(message, flow.reason, history, flow);
}

/** Finds the steady flow from rest. Throws a `ConvergenceError` rather than return anything else. */
export function solveSteady(problem: Problem): Promise<Flow> {
  return onRanks(problem, solveSteadyOn);
}

/** @internal */
export async function solveSteadyOn(problem: Problem, ranks?: Ranks): Promise<Flow> {
  const start = performance.now();
  const profile = new Profile();
  const resolved = await profile.timeAsync("set-up", () => resolveProblem(problem));
  problem.signal?.throwIfAborted();
  await profile.timeAsync("loading", loadRuntime);
  const model = profile.time("set-up", () => createModel(resolved, undefined, ranks));
  const arena = new Arena();
  let finest: Level | undefined;
  const level = () => {
    finest ??= levelFactory(model)(arena, model.grid, profile);
    return finest;
  };
  try {
    const guess = startingState(problem.initial, model);
    const flow = await runSteady({ problem, model, profile, start, level, guess });
    // A solve that took no step on this grid has left no factors to keep.
    const factored = flow.converged && flow.history.at(-1)?.cells === model.grid.cells;
    if (factored && !ranks) keepLevel(fieldsOf(flow), { arena, level: level() });
    else arena.free();
    return flow;
  } catch (error) {
    arena.free();
    throw error;
  }
}

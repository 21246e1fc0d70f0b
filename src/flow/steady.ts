// The steady solve, from a user's problem to a solution.
import { ConvergenceError } from "../errors.ts";
import type { Turns } from "../fvlbm/coupled/in-turn.ts";
import { type Context, GridSolver } from "../fvlbm/grid-solver.ts";
import type { Equations, FittedEquations, Forcing, Setup } from "../fvlbm/model.ts";
import { findSteadyState } from "../fvlbm/steady/continuation.ts";
import type { Run } from "../fvlbm/steady/run.ts";
import { createStepper } from "../fvlbm/time/schemes.ts";
import type { Statement } from "../input/statement.ts";
import type { CellTree } from "../mesh/tree/tree.ts";
import type { Ending, Simulation } from "../models/model.ts";
import type { Solution } from "../results/solution.ts";
import type { Report, Step } from "../results/summary.ts";
import { type Arena, type Vector, withArenaAsync } from "../sparse/arena.ts";
import { useThreads } from "../sparse/threads.ts";
import { type Family, familyBehind } from "./family.ts";
import { onRanks } from "./on-ranks.ts";
import { prepare, type Task } from "./prepare.ts";
import { type Ranks, rankSettings } from "./ranks.ts";
import { entriesOf } from "./settings.ts";
import { type Start, startingState } from "./start.ts";

const DEFAULTS = { tolerance: 1e-8, maxIterations: 400 };

/**
 * For waves and fronts. A slow flow is a small part of the sound or the capillary flow that starts it, and each digit takes
 * little more than one step.
 */
const TIGHT_DEFAULTS = { tolerance: 1e-10, maxIterations: 800 };

/** What the analyses need of the solve. */
export interface Origin {
  /** Without `initial`, through which each solution of a loop would keep the one before it alive. */
  readonly problem: Statement;
  readonly setup: Setup;
  readonly forcing: Forcing;
  /** Of a problem that was read from a case. */
  readonly family?: Family;
}

export interface SteadySolution extends Solution {
  /** Of one that Newton's method has found. */
  readonly origin?: Origin;
  /** Of a mesh that has followed the fronts. */
  readonly tree?: CellTree;
}

/** Where a way to the steady state has ended. */
interface Found extends Ending, Pick<Report, "reason" | "residual" | "settings"> {
  readonly equations: Equations;
  readonly x: Vector;
  explain(failure: typeof import("./failure.ts"), solution: Solution): string;
}

/** A solve that failed by the problem's own values ends with their error. */
function throwFault({ problem, signal }: Task, fault: Error | undefined): void {
  if (fault && !problem.solver?.allowUnconverged && !signal?.aborted) throw fault;
}

async function byContinuation(
  task: Task,
  run: Run<Equations>,
  finest: () => GridSolver,
  forcing: Forcing,
  { guess }: Start,
): Promise<Found> {
  const find = task.setup.hasWaves
    ? (await import("../fvlbm/steady/sequence.ts")).findBySequence
    : task.setup.hasFronts
      ? (await import("../fvlbm/steady/relaxation.ts")).findByRelaxation
      : findSteadyState;
  const outcome = await find(finest, forcing, run as Run, guess);
  const { equations, x, method, newton } = finest();
  if (!outcome.converged) throwFault(task, equations.fault);
  const explain: Found["explain"] = (failure, solution) =>
    failure.explainFailure(task, equations.part.gather(newton.residual), solution, outcome);
  return {
    ...outcome,
    equations,
    x,
    sizes: equations.sizes(x),
    settings: { preconditioner: method.name },
    explain,
  };
}

async function byTurns(
  arena: Arena,
  task: Task,
  run: Run<Equations>,
  finest: () => GridSolver,
  turns: Turns,
  { guess }: Start,
): Promise<Found> {
  const { solveInTurn } = await import("../fvlbm/coupled/in-turn.ts");
  const { methods, failure: failed, ...outcome } = await solveInTurn(arena, turns, finest, run as Run, guess);
  throwFault(task, failed?.fault);
  return {
    ...outcome,
    sizes: outcome.equations.sizes(outcome.x),
    settings: { preconditioner: [...new Set(methods)].join(", then ") },
    explain: (failure, solution) =>
      failure.explainFailure(task, failed?.residual ?? outcome.x, solution, outcome),
  };
}

async function byMarching(arena: Arena, task: Task, run: Run<Equations>, { guess }: Start): Promise<Found> {
  const { marchToSteady } = await import("../fvlbm/steady/march.ts");
  const { scheme, fixedStep } = task.simulation.marching as NonNullable<Simulation["marching"]>;
  const stepper = await createStepper(arena, {
    ...run,
    scheme,
    controlled: !fixedStep,
    time: 0,
    end: Infinity,
    means: guess,
  });
  const march = () => marchToSteady(arena, stepper, run, { fixedStep });
  const marched = await (stepper.isExplicit ? task.profile.timeAsync("explicit steps", march) : march());
  return {
    ...marched,
    converged: marched.reason === "tolerance",
    equations: stepper.equations,
    x: stepper.present(),
    settings: { scheme, timeStep: marched.timeStep, timeSteps: marched.steps },
    explain: (failure) => failure.explainMarch(task, marched),
  };
}

function withoutStart({ problem, model }: Task): Statement {
  const { mesh, boundaries, solver } = problem;
  const copy = (value: unknown) => (value?.constructor === Object ? { ...value } : value);
  const own = entriesOf(problem, model).map(([key, value]) => [key, copy(value)]);
  const conditions = Object.entries(boundaries).map(([name, entry]) => [name, { ...entry }]);
  return {
    ...Object.fromEntries(own),
    mesh,
    boundaries: Object.fromEntries(conditions),
    solver: { ...solver },
  };
}

async function iterate(
  arena: Arena,
  task: Task,
  finest: () => GridSolver,
  start: Start,
): Promise<SteadySolution> {
  const { problem, simulation, setup, profile, seconds, warnings } = task;
  const usual = simulation.marching ?? (setup.hasWaves || setup.hasFronts ? TIGHT_DEFAULTS : DEFAULTS);
  const { tolerance = usual.tolerance, maxIterations = usual.maxIterations } = problem.solver ?? {};
  const threads = await useThreads(problem.solver?.threads, setup.grid.cells * task.resolved.blockSize);
  const {
    history: steps = [],
    newtonIterations: taken = 0,
    linearIterations: linear = 0,
  } = start.before ?? {};
  const history: Step[] = [...steps];
  let isInterrupted = false;
  const run: Run<Equations> = {
    ...task,
    tolerance,
    stepsLeft: maxIterations - taken,
    newtonIterations: taken,
    linearIterations: linear,
    onStep({ iteration, cells, ...report }, equations, x) {
      if (cells === setup.grid.cells) start.onState?.(equations.means(x), task);
      isInterrupted = start.interrupts?.(equations.means(x), equations.ease) ?? false;
      if (isInterrupted) run.stepsLeft = 0;
      const step = {
        iteration,
        cells,
        ...simulation.describe?.(equations.ease),
        ...report,
        seconds: seconds(),
      };
      history.push(step);
      problem.onProgress?.({ ...step });
    },
  };
  const forcing = setup.forcingAt(0);
  const found = await (simulation.marching
    ? byMarching(arena, task, run, start)
    : simulation.turns
      ? byTurns(arena, task, run, finest, simulation.turns, start)
      : byContinuation(task, run, finest, forcing, start));
  problem.signal?.throwIfAborted();

  const { equations, x, converged, reason, residual } = found;
  const fields = profile.time("results", () => simulation.fields(equations, x));
  const review = profile.time(
    "results",
    () => simulation.review?.(fields, forcing, found, warnings) ?? { warnings },
  );
  const { newtonIterations, linearIterations } = run;
  const own = simulation.settings?.(equations, x);
  const settings = {
    ...own,
    tolerance,
    maxIterations,
    threads,
    ...found.settings,
    ...rankSettings(problem, task.ranks),
  };
  const timings = { ...profile.timings };
  const report = {
    converged,
    reason,
    newtonIterations,
    linearIterations,
    residual,
    seconds: seconds(),
    history,
    timings,
    settings,
    ...review,
  };
  const origin =
    converged && !simulation.marching
      ? { problem: withoutStart(task), setup, forcing, family: familyBehind(problem) }
      : undefined;
  const solution = {
    key: task.model.key,
    fields,
    report,
    means: equations.means(x),
    structure: task.resolved.structure,
    origin,
    tree: task.refined?.tree,
  };
  if (converged || isInterrupted || problem.solver?.allowUnconverged) return solution;
  throw new ConvergenceError(
    found.explain(await import("./failure.ts"), solution),
    reason,
    history,
    solution,
  );
}

/** Of the equations that a steady solve takes first. */
export const firstSetup = ({ simulation, setup }: Task) => simulation.turns?.first ?? setup;

export const createFinest = (arena: Arena, task: Task) =>
  new GridSolver(arena, { ...task, setup: firstSetup(task) } as Context as Context<FittedEquations>);

/** `kept` gives a solver that the caller owns, the same at every call. */
export async function runSteady(
  first: Task,
  guess: Float64Array | undefined,
  kept?: () => GridSolver,
): Promise<SteadySolution> {
  const onMesh = (task: Task, start: Start) =>
    withArenaAsync((arena) => {
      let own: GridSolver | undefined;
      function finest() {
        own ??= (task === first ? kept?.() : undefined) ?? createFinest(arena, task);
        return own;
      }
      return iterate(arena, task, finest, start);
    });
  const solve = async (task: Task, start: Start) =>
    task.refined
      ? (await import("./remesh/steady.ts")).followToSteady(task, start, onMesh)
      : onMesh(task, start);
  if (first.problem.checkpoint === undefined) return solve(first, { guess });
  return (await import("./checkpoint/steady.ts")).withCheckpoint(first, guess, solve);
}

export async function solveSteadyOn(problem: Statement, ranks?: Ranks): Promise<SteadySolution> {
  const task = await prepare(problem, { ranks });
  return runSteady(task, startingState(task));
}

export const steadySolution = (problem: Statement) => onRanks(problem, solveSteadyOn);

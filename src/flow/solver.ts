// Steady solves in a loop: each keeps the analysis of the mesh, and starts from the solution before it.

import { checkRecord, isRecord, show } from "../check.ts";
import { InputError } from "../errors.ts";
import type { Forcing } from "../fvlbm/grid/grid.ts";
import type { Level } from "../fvlbm/grid-solver.ts";
import { type ResolvedProblem, resolveProblem } from "../models/incompressible/input/resolve.ts";
import { createModel, type Model } from "../models/incompressible/setup.ts";
import { Profile } from "../profile.ts";
import { Arena } from "../sparse/arena.ts";
import { checkIn, checkOut, releaseWith } from "../sparse/idle.ts";
import { loadRuntime } from "../sparse/runtime.ts";
import type { Flow } from "./flow.ts";
import type { Problem } from "./problem.ts";
import { levelFactory, onRanks, type Ranks } from "./ranks.ts";
import { checkSettings } from "./settings.ts";
import { startingState } from "./start.ts";
import { runSteady } from "./steady.ts";

/** `fluid`, `boundaries` and `solver` change only in the keys that are given. Other entries are replaced. */
export type ProblemChanges = Partial<Omit<Problem, "fluid">> & { fluid?: Partial<Problem["fluid"]> };

export interface FlowSolver {
  /** Solves the first problem with these changes, which last for this call only. Calls take turns. */
  solve(changes?: ProblemChanges): Promise<Flow>;
}

/** A factorisation serves while the viscosity and the forcing stay within this part of what they were. */
const NEAR = 0.15;

const MERGED = ["fluid", "boundaries", "solver"] as const;

/** Copies the plain parts, since a call may wait for its turn while the caller changes them. */
function detach<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(detach) as Value;
  if (value instanceof Float64Array) return value.slice() as Value;
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, detach(item)])) as Value;
}

function merge(problem: Problem, changes: ProblemChanges): Problem {
  const given = Object.entries(checkRecord(changes, ["changes"])).filter(([, value]) => value !== undefined);
  const merged: Record<string, unknown> = { ...problem, ...Object.fromEntries(given) };
  for (const key of MERGED) if (isRecord(changes[key])) merged[key] = { ...problem[key], ...changes[key] };
  for (const key of [...MERGED, "acceleration"]) merged[key] = detach(merged[key]);
  return merged as unknown as Problem;
}

function sameGrid(a: ResolvedProblem, b: ResolvedProblem): boolean {
  const same = (key: "kinds" | "periodicPairs") =>
    a[key].length === b[key].length && a[key].every((value, i) => value === b[key][i]);
  return a.mesh === b.mesh && a.doubleFits === b.doubleFits && same("kinds") && same("periodicPairs");
}

interface Conditions {
  readonly viscosity: number;
  readonly forcing: Forcing;
}

function isNear(old: Conditions | undefined, { viscosity, forcing }: Conditions): boolean {
  const near = (a: ArrayLike<number> = [], b: ArrayLike<number> = []) => {
    let [change, size] = [0, 0];
    for (let i = 0; i < a.length; i++) {
      change = Math.max(change, Math.abs(a[i] - b[i]));
      size = Math.max(size, Math.abs(a[i]));
    }
    return a.length === b.length && change <= NEAR * size;
  };
  return (
    old !== undefined &&
    near([old.viscosity], [viscosity]) &&
    near(old.forcing.imposed, forcing.imposed) &&
    near(old.forcing.acceleration, forcing.acceleration) &&
    near(old.forcing.held?.speeds, forcing.held?.speeds)
  );
}

/** Rejects as soon as the signal is aborted, though the turn has not come. */
function waitFor(turn: Promise<unknown>, signal: AbortSignal | undefined): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal?.reason);
    signal?.throwIfAborted();
    signal?.addEventListener("abort", abort);
    turn.then(resolve).finally(() => signal?.removeEventListener("abort", abort));
  });
}

/** Solves whole problems one at a time. They may differ in anything, the mesh too. */
export class WarmSolver {
  private readonly arena = new Arena();
  private level: Level | undefined;
  private model: Model | undefined;
  private last: Flow | undefined;
  private factoredFor: Conditions | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  /** Frees the WASM memory. A later solve builds what it needs again. */
  readonly release = (): void => {
    checkOut(this.release);
    this.arena.free();
    this.level = undefined;
  };

  /** Frees it once the solves that are under way have ended. */
  readonly retire = (): void => void this.queue.then(this.release);

  /** The problem's `initial` is used until there is a solution, or when `afresh` is set. */
  async solve(problem: Problem, afresh = false): Promise<Flow> {
    checkSettings(problem);
    const turn = this.queue;
    const solved = waitFor(turn, problem.signal).then(() =>
      onRanks(problem, (own, ranks) => this.solveNow(own, afresh, ranks)),
    );
    this.queue = Promise.allSettled([turn, solved]).then(() => {});
    return solved;
  }

  private async solveNow(stated: Problem, afresh: boolean, ranks?: Ranks): Promise<Flow> {
    const start = performance.now();
    const profile = new Profile();
    const resolved = await profile.timeAsync("set-up", () => resolveProblem(stated));
    await profile.timeAsync("loading", loadRuntime);
    const grid = this.model && sameGrid(this.model.problem, resolved) ? this.model.grid : undefined;
    if (!grid || ranks || resolved.preconditioner !== this.model?.problem.preconditioner) this.release();
    const model = profile.time("set-up", () => createModel(resolved, grid, ranks));
    this.model = model;
    const guess = (afresh ? undefined : this.lastState(model)) ?? startingState(stated.initial, model);
    const forcing = model.forcingAt(0);
    const conditions = { viscosity: resolved.kinematicViscosity, forcing };
    if (afresh || !this.level || !isNear(this.factoredFor, conditions)) {
      this.level?.refresh();
      this.factoredFor = conditions;
    }
    const level = () => {
      this.level ??= levelFactory(model)(this.arena, model.grid, profile);
      return this.level;
    };
    checkOut(this.release);
    try {
      const flow = await runSteady({ problem: stated, model, profile, start, level, guess });
      if (flow.converged) this.last = flow;
      return flow;
    } finally {
      // Ranks would give up an idle level at different moments.
      if (this.level && !ranks) checkIn(this.release);
      else this.release();
    }
  }

  /** A last solution that has nothing in common with the new mesh is no help, and no fault of the user's. */
  private lastState(model: Model): Float64Array | undefined {
    try {
      return this.last && startingState(this.last, model);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}

/** A solver for many variations of one problem. It needs no freeing. */
export function createSolver(problem: Problem): FlowSolver {
  checkSettings(problem);
  const [first, warm] = [merge(problem, {}), new WarmSolver()];
  const solve = async (changes: ProblemChanges = {}) =>
    warm.solve(merge(first, changes), changes.initial !== undefined);
  releaseWith(solve, warm.retire);
  return { solve };
}

/** Solves a steady problem for each value in turn, each from the solution before it. */
export async function* sweep<Value>(
  values: Iterable<Value>,
  problemFor: (value: Value) => Problem | Promise<Problem>,
): AsyncGenerator<[value: Value, flow: Flow], void> {
  if (typeof values?.[Symbol.iterator] !== "function" || typeof problemFor !== "function") {
    throw new InputError(
      `sweep takes a list of values and a function that gives the problem for each, but got ${show(values)} and ${show(problemFor)}.`,
    );
  }
  const warm = new WarmSolver();
  try {
    for (const value of values) yield [value, await warm.solve(await problemFor(value))];
  } finally {
    warm.release();
  }
}

// Steady solves in a loop: each keeps the analysis of the mesh, and starts from the solution before it.
import { InputError } from "../errors.ts";
import type { GridSolver } from "../fvlbm/grid-solver.ts";
import type { Statement } from "../input/statement.ts";
import { isWorn } from "../precond/ladder.ts";
import { Arena } from "../sparse/arena.ts";
import { checkIn, checkOut } from "../sparse/idle.ts";
import { onRanks } from "./on-ranks.ts";
import { type Checked, prepare, type Task } from "./prepare.ts";
import type { Ranks } from "./ranks.ts";
import { checkSettings } from "./settings.ts";
import { meansFrom, startingState } from "./start.ts";
import { createFinest, firstSetup, runSteady, type SteadySolution } from "./steady.ts";

function sameGrid(a: Checked, b: Checked): boolean {
  const same = (key: "tags" | "periodicPairs") =>
    a.resolved[key].length === b.resolved[key].length &&
    a.resolved[key].every((value, i) => value === b.resolved[key][i]);
  return (
    a.model === b.model &&
    a.resolved.structure === b.resolved.structure &&
    !(a.resolved.hasOwnFits || b.resolved.hasOwnFits) &&
    a.problem.mesh === b.problem.mesh &&
    a.doubleFits === b.doubleFits &&
    same("tags") &&
    same("periodicPairs")
  );
}

/** The numbers on which a factorisation depends, in groups of one unit. */
function coefficientsOf({ setup }: Task): ArrayLike<number>[] {
  const { imposed, sources = [], held } = setup.forcingAt(0);
  return [imposed, sources, held?.targets ?? [], ...setup.parameters(setup.ease).map((value) => [value])];
}

function relativeChange(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let [change, size] = [0, 0];
  for (let i = 0; i < a.length; i++) {
    change = Math.max(change, Math.abs(a[i] - b[i]));
    size = Math.max(size, Math.abs(a[i]));
  }
  return a.length === b.length ? change && change / size : Infinity;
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
  private solver: GridSolver | undefined;
  private task: Task | undefined;
  private last: SteadySolution | undefined;
  private factoredFor: ArrayLike<number>[] = [];
  private queue: Promise<unknown> = Promise.resolve();

  /** Frees the WASM memory. A later solve builds what it needs again. */
  readonly release = (): void => {
    checkOut(this.release);
    this.arena.free();
    this.solver = undefined;
  };

  /** Frees it once the solves that are under way have ended. */
  readonly retire = (): void => void this.queue.then(this.release);

  /** The problem's `initial` is used until there is a solution, or when `afresh` is set. */
  async solve(problem: Statement, afresh = false): Promise<SteadySolution> {
    checkSettings(problem);
    const turn = this.queue;
    const solved = waitFor(turn, problem.signal).then(() =>
      onRanks(problem, (own, ranks) => this.solveNow(own, afresh, ranks)),
    );
    this.queue = Promise.allSettled([turn, solved]).then(() => {});
    return solved;
  }

  private async solveNow(problem: Statement, afresh: boolean, ranks?: Ranks): Promise<SteadySolution> {
    const before = this.task;
    const knownGrid = (checked: Checked) =>
      before && sameGrid(before, checked) ? before.setup.grid : undefined;
    const task = await prepare(problem, { ranks, knownGrid });
    if (task.setup.grid !== before?.setup.grid || ranks || task.preconditioner !== before.preconditioner)
      this.release();
    this.task = task;
    const guess =
      (afresh || task.resolved.needsOwnStart ? undefined : this.lastState(task)) ?? startingState(task);
    const coefficients = coefficientsOf(task);
    const change = Math.max(...coefficients.map((now, i) => relativeChange(this.factoredFor[i] ?? [], now)));
    if (afresh || !this.solver || isWorn({ change })) {
      this.solver?.ladder.changed(true);
      this.factoredFor = coefficients;
    }
    checkOut(this.release);
    try {
      const solution = await runSteady(task, guess, () => {
        this.solver ??= createFinest(this.arena, task);
        this.solver.equations.setup = firstSetup(task);
        return this.solver;
      });
      if (solution.report.converged) this.last = solution;
      return solution;
    } finally {
      // Ranks would give up an idle solver at different moments.
      if (this.solver && !ranks) checkIn(this.release);
      else this.release();
    }
  }

  /** A last solution that has nothing in common with the new problem is no help, and no fault of the user's. */
  private lastState(task: Task): Float64Array | undefined {
    try {
      return this.last && meansFrom(this.last, task);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }
}

// Tries linear methods in turn, from the cheapest to the surest, and stays with the one that works.
import { MemoryError } from "../errors.ts";
import { createBicgstab } from "../krylov/bicgstab.ts";
import { createCg } from "../krylov/cg.ts";
import { createGmres } from "../krylov/gmres.ts";
import type { KrylovOptions, KrylovResult, KrylovSolver, Operator } from "../krylov/types.ts";
import { withTrueResidual } from "../krylov/verified.ts";
import { PivotError } from "../precond/factors.ts";
import { Ladder } from "../precond/ladder.ts";
import type { Profile } from "../profile.ts";
import type { Arena, Vector } from "../sparse/arena.ts";
import type { VectorSpace } from "../sparse/vector.ts";
import type { Inverse, Rung } from "./rungs.ts";
import type { LinearAttempt } from "./types.ts";
import { type RowScaling, SelfAdjointSpace, weightedInverse } from "./weighted-krylov.ts";

export interface LadderOptions extends KrylovOptions {
  profile: Profile;
  scaling?: RowScaling;
  /** Whether x, with this residual, is as good as any method could make it. */
  isBestPossible?: (x: Vector, residualNorm: number) => boolean;
  /** Asked with a complete LU that has failed to solve the system. */
  isSingular?: (inverse: Operator) => boolean;
}

export interface LadderResult extends KrylovResult {
  attempts: LinearAttempt[];
}

/** Iterations before a rate of convergence means anything. */
const MIN_TRIAL = 10;

/** The part of its budget that a method may spend in any case, since GMRES often starts slowly. */
const TRIAL_FRACTION = 0.1;
const MAX_TRIAL = 1000;

/** Iterations to spend on a singular matrix, in case the right-hand side is in its range. */
const SINGULAR_BUDGET = 300;

/** Gives up when the rate over the later half of the iterations would take more than `budget` further ones. */
function budgeted(budget: number): KrylovOptions["giveUp"] {
  const norms: number[] = [];
  return (iteration, norm, target) => {
    norms[iteration] = Math.min(norm, norms[iteration - 1] ?? norm);
    if (iteration < Math.max(MIN_TRIAL, Math.min(MAX_TRIAL, TRIAL_FRACTION * budget))) return false;
    const half = iteration >> 1;
    const rate = Math.log(norms[iteration - half] / norms[iteration]) / half;
    return iteration > 2 * budget || Math.log(norms[iteration] / target) > rate * budget;
  };
}

function createKrylov(space: VectorSpace, { method, restart }: Rung): KrylovSolver {
  if (method === "cg") return createCg(space);
  if (method === "bicgstab") return createBicgstab(space);
  return createGmres(space, { restart: Math.min(restart, space.size), flexible: method === "fgmres" });
}

interface Built {
  space: SelfAdjointSpace;
  krylov: KrylovSolver;
  inverse?: Inverse;
  /** The rows' weights in the matrix that `inverse` was computed from. */
  weights?: Float64Array;
  work?: Vector;
}

export class LinearMethods {
  private readonly ladder: Ladder<{ arena: Arena; built?: Built }>;

  /** With `verify`, success is judged by the true residual. */
  constructor(
    private readonly space: VectorSpace,
    private readonly rungs: readonly Rung[],
    private readonly verify: boolean,
  ) {
    this.ladder = new Ladder(rungs.map(() => (arena) => ({ arena })));
  }

  get rung(): Rung {
    return this.rungs[this.ladder.index];
  }

  get stale(): boolean {
    return this.ladder.state === "stale";
  }

  /** Notes that the matrix has new values. A stale preconditioner that fails causes no fallback. */
  changed(rebuild: boolean): void {
    this.ladder.changed(rebuild);
  }

  free(): void {
    this.ladder.climb(this.ladder.index);
  }

  /** On failure, x is the best iterate of any attempt. */
  async solve(matrix: Operator, b: Vector, x: Vector, options: LadderOptions): Promise<LadderResult> {
    const attempts: LinearAttempt[] = [];
    const guess = options.useInitialGuess ? x.slice() : undefined;
    let best = { x: new Float64Array(0), residualNorm: this.space.norm(b) };
    let iterations = 0;
    for (;;) {
      const last = this.ladder.index === this.rungs.length - 1;
      const left = options.maxIterations - iterations;
      // A method with others behind it leaves them some of the iterations.
      const maxIterations = last || this.stale ? left : Math.ceil(left / 2);
      const budget = attempts.at(-1)?.reason === "singular" ? SINGULAR_BUDGET : this.rung.budget;
      const { residualNorm, ...attempt } = await this.attempt(
        matrix,
        b,
        x,
        { ...options, maxIterations },
        budget,
      );
      const { reason } = attempt;
      attempts.push(attempt);
      iterations += attempt.iterations;
      if (reason === "tolerance") return { reason, iterations, residualNorm, attempts };
      if (residualNorm < best.residualNorm) best = { x: x.slice(), residualNorm };
      const interrupted = reason === "aborted" || iterations >= options.maxIterations || this.stale;
      const lu = this.rung.direct && !interrupted ? this.ladder.rung.built?.inverse : undefined;
      if (lu && options.isSingular?.(lu)) attempt.reason = "singular";
      const exhausted = last || (lu && (this.rung.pivots || attempt.reason === "singular"));
      if (interrupted || exhausted || options.isBestPossible?.(x, residualNorm)) {
        if (last && !interrupted && this.ladder.index > 0) this.ladder.climb(0);
        x.fill(0).set(best.x);
        const unbuilt = reason === "singular" || reason === "outOfMemory" || reason === "roundingLimit";
        return {
          reason: unbuilt ? "breakdown" : reason,
          iterations,
          residualNorm: best.residualNorm,
          attempts,
        };
      }
      this.ladder.recover();
      if (guess) x.set(guess);
    }
  }

  private async prepare({ signal, scaling }: LadderOptions): Promise<Built> {
    const own = this.ladder.rung;
    if (!own.built) {
      const space = new SelfAdjointSpace(own.arena, this.space.size);
      const plain = createKrylov(space, this.rung);
      const krylov = this.verify ? withTrueResidual(space, plain, space.create()) : plain;
      own.built = { space, krylov, inverse: this.rung.create?.(own.arena) };
    }
    const { built } = own;
    await this.ladder.prepare(async () => {
      await built.inverse?.update?.(signal);
      built.weights = scaling?.stored;
    });
    built.space.weights = this.rung.method === "cg" ? scaling?.norm : undefined;
    return built;
  }

  /** The rung's preconditioner, for the rows as they are scaled now. */
  private scaledInverse(built: Built, scaling: RowScaling | undefined): Operator | undefined {
    const factored = built.inverse ? built.weights : scaling?.stored;
    const stored = this.rung.custom ? undefined : factored;
    if (!scaling && !stored) return built.inverse;
    built.work ??= built.space.create();
    return weightedInverse(built.inverse, built.work, scaling?.norm, stored);
  }

  private async attempt(
    matrix: Operator,
    b: Vector,
    x: Vector,
    options: LadderOptions,
    budget: number | undefined,
  ): Promise<LinearAttempt & { residualNorm: number }> {
    const { profile, signal } = options;
    const { method, name: preconditioner } = this.rung;
    const failed = { method, preconditioner, iterations: 0, residualNorm: Number.POSITIVE_INFINITY };
    try {
      const built = await profile.timeAsync("preconditioner", () => this.prepare(options));
      const inverse = this.scaledInverse(built, options.scaling);
      const giveUp = budget === undefined ? undefined : budgeted(budget);
      const solve = () => built.krylov.solve(matrix, inverse, b, x, { ...options, giveUp });
      return { method, preconditioner, ...(await profile.timeAsync("linearSolve", solve)) };
    } catch (error) {
      if (signal?.aborted && error === signal.reason) return { ...failed, reason: "aborted" };
      this.free();
      if (error instanceof MemoryError) return { ...failed, reason: "outOfMemory", message: error.message };
      if (!(error instanceof PivotError)) throw error;
      const zeroPivot = this.rung.pivots ? "singular" : "breakdown";
      return {
        ...failed,
        reason: error.reason === "zeroPivot" ? zeroPivot : "notFinite",
        message: error.message,
      };
    }
  }
}

/** A sentence on what each method came to. */
export function describeAttempts(attempts: readonly LinearAttempt[]): string {
  const describe = ({ method, preconditioner, reason, iterations, message }: LinearAttempt) =>
    message ?? `${method} with preconditioner ${preconditioner}: ${reason} after ${iterations} iterations.`;
  return attempts.map(describe).join(" ");
}

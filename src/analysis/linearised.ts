// The equations of a solved flow, linearised about it.
import { ConvergenceError, InputError } from "../errors.ts";
import { createLevel, type Level } from "../fvlbm/grid-solver.ts";
import { freeBytes } from "../fvlbm/memory.ts";
import { RoughSolver } from "../krylov/rough-solve.ts";
import type { Operator } from "../krylov/types.ts";
import { Profile } from "../profile.ts";
import type { FlowFields } from "../results/fields.ts";
import { Arena, type Vector } from "../sparse/arena.ts";
import { useThreads } from "../sparse/threads.ts";
import { VectorSpace } from "../sparse/vector.ts";
import { keepLevel, type Solution, solutions, takeLevel } from "./solution.ts";

const MAX_LINEAR_ITERATIONS = 600;

/** A rough solve takes 5 to 15 iterations. Its vectors may take this part of the memory that is free. */
const ROUGH = { iterations: 30, memory: 0.2 };

/** GMRES takes over from one that fails, with this part of the tolerance, as it has no last correction. */
const RETRY_SHARE = 0.3;

export function solutionOf(fields: FlowFields): Solution {
  const solution = solutions.get(fields);
  if (solution) return solution;
  throw new InputError(
    "This analysis needs a converged steady flow of the default scheme, not a flow from a preset or a " +
      "time-dependent run. Give such a flow to solveSteady as `initial`, and analyse the result.",
  );
}

export class Linearised {
  linearIterations = 0;
  /** The shift for which the preconditioner was last built, if it has been. */
  private factored: number | undefined;

  constructor(
    readonly level: Level,
    factored: boolean,
    readonly signal: AbortSignal | undefined,
  ) {
    this.factored = factored ? 0 : undefined;
  }

  /** The largest speed in the flow or on its boundary. */
  speed(): number {
    const { equations, x } = this.level;
    return Math.max(equations.largestSpeed(x), equations.largestSpeed(equations.imposed));
  }

  /** Solves (J + shift M) x = b, where M is the matrix of the time derivative. */
  solve(shift: number, b: Vector, x: Vector, tolerance: number): Promise<void> {
    const { equations, preconditioner } = this.level;
    return this.iterate(equations.jacobian, preconditioner, shift, b, x, tolerance);
  }

  /** Gives a `solve` for loose tolerances, which costs less and leaves less error in the smooth modes. */
  roughSolver(arena: Arena): Linearised["solve"] {
    const { equations, preconditioner } = this.level;
    const solver = new RoughSolver(new VectorSpace(arena, equations.size));
    const spare = Math.max(0, freeBytes() - preconditioner.bytes);
    const maxIterations = Math.min(
      ROUGH.iterations,
      Math.floor((ROUGH.memory * spare) / (2 * 8 * equations.size)),
    );
    let failedShift: number | undefined;
    return async (shift, b, x, tolerance) => {
      if (shift !== failedShift) {
        const options = { tolerance, maxIterations, signal: this.signal };
        const { converged, iterations } = await this.withShift(shift, () =>
          solver.solve(equations.jacobian, preconditioner, b, x, options),
        );
        this.linearIterations += iterations;
        if (converged) return;
        failedShift = shift;
      }
      await this.solve(shift, b, x, RETRY_SHARE * tolerance);
    };
  }

  /** Solves Jᵀ y = b, given the product with Jᵀ. */
  solveTransposed(transposed: Operator, b: Vector, y: Vector, tolerance: number): Promise<void> {
    const inverse: Operator = { apply: (r, z) => this.level.preconditioner.applyTranspose(r, z) };
    return this.iterate(transposed, inverse, 0, b, y, tolerance);
  }

  private async iterate(
    matrix: Operator,
    inverse: Operator,
    shift: number,
    b: Vector,
    x: Vector,
    tolerance: number,
  ): Promise<void> {
    const { preconditioner, krylov } = this.level;
    const options = { tolerance, maxIterations: MAX_LINEAR_ITERATIONS, signal: this.signal };
    for (;;) {
      const { reason, iterations } = await this.withShift(shift, () =>
        krylov.solve(matrix, inverse, b, x, options),
      );
      this.linearIterations += iterations;
      this.signal?.throwIfAborted();
      if (reason === "tolerance") return;
      this.factored = undefined;
      if (preconditioner.strengthen()) continue;
      const message =
        `A solve with the flow's Jacobian failed (${reason}) after ${iterations} iterations. ` +
        "The flow may be at a fold or a bifurcation, or its mesh too coarse for its Reynolds number.";
      throw new ConvergenceError(message, "linearSolveFailed", [], undefined);
    }
  }

  /** Runs `work` with this shift in the Jacobian and in the preconditioner. */
  private async withShift<Result>(shift: number, work: () => Promise<Result>): Promise<Result> {
    const { equations, preconditioner } = this.level;
    equations.shift = shift;
    try {
      if (this.factored !== shift) await preconditioner.update(this.signal);
      this.factored = shift;
      return await work();
    } finally {
      equations.shift = 0;
    }
  }

  get hasSteadyFactors(): boolean {
    return this.factored === 0;
  }
}

/** Uses the level that the solve or the last analysis left, or else builds one. */
export async function withLinearised<Result>(
  fields: FlowFields,
  signal: AbortSignal | undefined,
  work: (system: Linearised, solution: Solution) => Promise<Result>,
): Promise<Result> {
  const solution = solutionOf(fields);
  signal?.throwIfAborted();
  await useThreads(solution.problem.solver?.threads, solution.state.length);
  const kept = takeLevel(fields);
  const arena = kept?.arena ?? new Arena();
  try {
    const level = kept?.level ?? createLevel(arena, solution.grid, new Profile());
    const { equations, x } = level;
    const system = new Linearised(level, kept !== undefined, signal);
    if (!kept) {
      x.set(solution.state);
      equations.viscosity = fields.constants.kinematicViscosity;
      equations.force(solution.forcing);
      equations.scaleRows(system.speed());
    }
    equations.linearise(x);
    const result = await work(system, solution);
    if (system.hasSteadyFactors) keepLevel(fields, { arena, level });
    else arena.free();
    return result;
  } catch (error) {
    arena.free();
    throw error;
  }
}

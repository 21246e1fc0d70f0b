// Joins a user's problem to Newton's method: picks the kind of Jacobian, and solves its systems on a ladder.
import { InputError } from "../errors.ts";
import { createColouredJacobian, createMatrixFreeJacobian } from "../jacobian/finite-difference.ts";
import type { KrylovSolver, Operator } from "../krylov/types.ts";
import type { NonlinearSystem } from "../nonlinear/types.ts";
import type { Profile } from "../profile.ts";
import { Arena, type Vector, withArena } from "../sparse/arena.ts";
import type { BlockMatrix } from "../sparse/block-matrix.ts";
import { fillSlots } from "../sparse/csr.ts";
import { matrixOperator } from "../sparse/product.ts";
import type { VectorSpace } from "../sparse/vector.ts";
import { rowWeights, weigh, weighRows } from "./equilibration.ts";
import { guarded, samePattern } from "./input.ts";
import { analyticJacobian, densePattern, readSparsity } from "./jacobian-source.ts";
import { LinearMethods } from "./ladder.ts";
import { largestBlockEntries, probeRows } from "./row-sizes.ts";
import { chooseRungs, STALE_ITERATIONS } from "./rungs.ts";
import { addToDiagonal, type StoredMatrix, storeMatrix } from "./stored-matrix.ts";
import type {
  LinearAttempt,
  NonlinearOptions,
  NonlinearProblem,
  NonlinearResult,
  VectorFunction,
} from "./types.ts";
import { type RowScaling, weightedOperator } from "./weighted-krylov.ts";

/** Up to this size a dense Jacobian, at a residual to a column, costs no more than a few Krylov solves. */
const MAX_DENSE_SIZE = 200;

/** A Newton step whose linear residual is this small is good, whatever was asked: no other method is tried. */
const GOOD_STEP = 1e-3;

export interface ProblemSystem extends NonlinearSystem {
  readonly kind: NonlinearResult["jacobian"];
  readonly krylov: KrylovSolver;
  /** Those of the last linear solve. */
  attempts: LinearAttempt[];
  /** Added to the Jacobian's diagonal: 1 / Δt in pseudo-time. */
  shift: number;
  /** Whether the preconditioner in use is a complete LU. */
  isDirect(): boolean;
  /** With these, the system is V F(x) = 0, and `sizes` are those of the rows of F's Jacobian. V holds powers of two. */
  rows?: { weights: Float64Array; sizes: Float64Array };
  /** The size of each row of the Jacobian of F at x, where F is f. A Newton step from x reuses the matrix. */
  measureRows(x: Vector, f: Vector): Promise<Float64Array>;
}

export function createProblemSystem(
  arena: Arena,
  space: VectorSpace,
  problem: NonlinearProblem,
  residual: VectorFunction,
  options: NonlinearOptions,
  profile: Profile,
): ProblemSystem {
  const { size } = space;
  const { linear = {}, typicalSize, matrixFree } = options;
  const { jacobian, jacobianProduct, preconditioner } = problem;
  if (preconditioner && linear.preconditioner) {
    throw new InputError("The problem has a preconditioner, so options.linear cannot name another.");
  }
  const small = size <= MAX_DENSE_SIZE && !matrixFree && !jacobianProduct && !preconditioner;
  const pattern = readSparsity(problem, size) ?? (small && !jacobian ? densePattern(size) : undefined);
  const analytic = jacobian && analyticJacobian(problem, pattern, size);
  const hasMatrix = Boolean(analytic ?? pattern);
  const unstored = Boolean(matrixFree || jacobianProduct || !hasMatrix);
  const weighted: VectorFunction = (x, out) => {
    residual(x, out);
    if (system.rows) weigh(system.rows.weights, out);
  };
  const differences =
    unstored && !jacobianProduct ? createMatrixFreeJacobian(space, weighted, typicalSize) : undefined;

  // What follows is made again whenever an analytic Jacobian comes back with another pattern.
  const inner = arena.own(new Arena());
  let stored = analytic || !pattern ? undefined : storeMatrix(inner, pattern, linear.blockSize);
  const coloured = stored && createColouredJacobian(space, stored.matrix, residual, typicalSize);
  let ladder: LinearMethods | undefined;
  let inverse: VectorFunction;
  let currentResidual: Vector;
  let unweighted: Vector | undefined;
  let scaling: RowScaling | undefined;
  /** The x whose Jacobian the matrix holds, not yet shifted or scaled. */
  let measuredAt: Float64Array | undefined;

  function refill(x: Vector, source: NonNullable<typeof analytic>): void {
    const raw = source(x);
    if (!stored || !samePattern(raw, stored.pattern)) {
      inner.free();
      ladder = undefined;
      stored = storeMatrix(inner, raw, linear.blockSize);
    }
    fillSlots(stored.slots, raw.values, stored.matrix.values);
  }

  async function evaluate(x: Vector, f: Vector): Promise<BlockMatrix> {
    const held = measuredAt?.every((value, i) => value === x[i]);
    measuredAt = undefined;
    if (!held && analytic) refill(x, analytic);
    else if (!held) await coloured?.update(x, f);
    return (stored as StoredMatrix).matrix;
  }

  /** Stores W (J + shift · I). */
  async function assemble(x: Vector): Promise<BlockMatrix> {
    let f = currentResidual;
    if (scaling) {
      f = unweighted ??= space.create();
      for (let i = 0; i < size; i++) f[i] = currentResidual[i] / scaling.norm[i];
    }
    const matrix = await evaluate(x, f);
    if (system.shift !== 0) addToDiagonal(matrix, system.shift);
    if (scaling) weighRows(scaling.stored, matrix);
    return matrix;
  }

  /** V J, where r is V F. */
  function unstoredProduct(x: Vector, r: Vector): Operator {
    if (differences) return differences(x, r);
    const at = x.slice();
    const apply = guarded((v, out) => jacobianProduct?.call(problem, at, v, out), size, "jacobianProduct");
    return system.rows ? weightedOperator({ apply }, system.rows.weights) : { apply };
  }

  const system: ProblemSystem = {
    kind: differences ? "matrixFree" : analytic || jacobianProduct ? "analytic" : "finiteDifference",
    attempts: [],
    shift: 0,
    isDirect: () => ladder?.rung.direct ?? false,
    residual: weighted,

    async measureRows(x, f) {
      system.rows = undefined;
      if (!hasMatrix)
        return withArena((work) => probeRows(unstoredProduct(x, f).apply, work.f64(size), work.f64(size)));
      const matrix = await evaluate(x, f);
      measuredAt = x.slice();
      return largestBlockEntries(matrix);
    },

    async jacobian(x, r) {
      const { rows, shift } = system;
      currentResidual = r;
      scaling = rows && { norm: rows.weights, stored: rowWeights(rows.sizes.map((row) => row + shift)) };
      if (!unstored) {
        const operator = matrixOperator(await profile.timeAsync("jacobian", () => assemble(x)));
        const ratio = scaling?.stored.map((w, i) => (rows?.weights[i] ?? 1) / w);
        return ratio ? weightedOperator(operator, ratio) : operator;
      }
      const product = unstoredProduct(x, r);
      return {
        apply(v, out) {
          product.apply(v, out);
          if (shift === 0) return;
          if (rows) for (let i = 0; i < size; i++) out[i] += shift * rows.weights[i] * v[i];
          else space.combine(1, out, shift, v, out);
        },
      };
    },

    // The ladder builds and applies the preconditioner, since a fallback may replace it during the solve.
    async preconditioner(x, rebuild) {
      if (rebuild && preconditioner) {
        inverse = await profile.timeAsync("preconditioner", () => preconditioner.call(problem, x.slice()));
        if (typeof inverse !== "function")
          throw new InputError("preconditioner(x) must return a function (r, z).");
      } else if (rebuild && unstored && hasMatrix) await profile.timeAsync("jacobian", () => assemble(x));
      if (!ladder) {
        const choice: VectorFunction | undefined = preconditioner && ((r, z) => inverse(r, z));
        const rungs = chooseRungs(
          size,
          stored?.matrix,
          { ...linear, preconditioner: choice ?? linear.preconditioner },
          { repeated: true, leastResidual: true },
        );
        // A product by differences is too noisy for its true residual to mean more than the recurrence.
        ladder = inner.own(new LinearMethods(space, rungs, !differences));
      }
      ladder.changed(rebuild);
      return undefined;
    },

    krylov: {
      async solve(matrix, _, b, x, settings) {
        const active = ladder as LinearMethods;
        const isBestPossible = (_: Vector, norm: number) => norm < GOOD_STEP * space.norm(b);
        const maxIterations =
          active.stale && active.rung.direct
            ? Math.min(settings.maxIterations, STALE_ITERATIONS)
            : settings.maxIterations;
        const result = await active.solve(matrix, b, x, {
          ...settings,
          maxIterations,
          profile,
          scaling,
          isBestPossible,
        });
        system.attempts = result.attempts;
        return result;
      },
    },
  };
  return system;
}

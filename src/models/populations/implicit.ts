// One implicit step by Newton, GMRES and restricted additive Schwarz: section 3 of Xu, Chen and Cai (2023).

import { lengthScale } from "../../fvlbm/grid/grid.ts";
import { createColouredJacobian } from "../../jacobian/finite-difference.ts";
import { createGmres } from "../../krylov/gmres.ts";
import { createNewton } from "../../nonlinear/newton.ts";
import type { NewtonOptions, NewtonResult } from "../../nonlinear/types.ts";
import { createSchwarz } from "../../precond/schwarz.ts";
import type { Arena, Vector } from "../../sparse/arena.ts";
import { createBlockMatrix } from "../../sparse/block-matrix.ts";
import { matrixOperator } from "../../sparse/product.ts";
import type { Populations } from "./populations.ts";

export type JacobianKind = "analytic" | "approximate" | "coloured";

export interface ImplicitOptions {
  readonly jacobian: JacobianKind;
  readonly fillLevel: number;
  readonly overlap: number;
  readonly subdomains: number | undefined;
}

/** Section 4 of the paper: γ_r, γ_a, the safeguard, η_r and η_a, for a unit cavity whose lid moves at c/10. */
const PAPER = {
  newton: 1e-6,
  absolute: 1e-10,
  safeguard: 1e-6,
  linear: 1e-3,
  linearAbsolute: 1e-11,
  speed: 0.1,
};

/** The equations (x − known)/span + c · residual(x) = 0, over c, and their Jacobian. */
export function createStepEquations(arena: Arena, populations: Populations, jacobian: JacobianKind) {
  const { space, discretisation, blockSize } = populations;
  const firstOrder = jacobian === "approximate";
  const matrix = createBlockMatrix(arena, discretisation.pattern(firstOrder), blockSize);
  let [known, inertia] = [space.create(), 0];
  function residual(x: Vector, out: Vector): void {
    populations.residual(x, out);
    space.accumulate(inertia, [1, -1], [x, known], 2, out);
  }
  const coloured = jacobian === "coloured" ? createColouredJacobian(space, matrix, residual) : undefined;
  return {
    matrix,
    residual,
    /** For backward Euler, `from` is the last state and `span` the time step. */
    pose(from: Vector, span: number): void {
      [known, inertia] = [from, 1 / (span * populations.latticeSpeed)];
    },
    /** Fills the matrix at x, where the residual is r. */
    async linearise(x: Vector, r: Vector): Promise<void> {
      if (coloured) await coloured.update(x, r);
      else populations.assemble(x, matrix, inertia, firstOrder);
    },
  };
}

export interface ImplicitSolver {
  /** The Newton steps that one solve may take. */
  readonly limit: number;
  /** Solves the step's equations, starting from x. The absolute tolerances go with the flow's `speed`. */
  solve(
    x: Vector,
    known: Vector,
    span: number,
    speed: number,
    more?: Partial<NewtonOptions>,
  ): Promise<NewtonResult>;
}

/**
 * The stiff collision term makes the paper's line search crawl through a long step. A caller that can shorten the
 * time step instead does better without it.
 */
export function createImplicitSolver(
  arena: Arena,
  populations: Populations,
  options: ImplicitOptions,
  lineSearch: boolean,
): ImplicitSolver {
  const { space, grid } = populations;
  const { fillLevel: level, overlap, subdomains, jacobian } = options;
  const equations = createStepEquations(arena, populations, jacobian);
  const operator = matrixOperator(equations.matrix);
  const schwarz = createSchwarz(arena, equations.matrix, { level, overlap, subdomains });
  const system = {
    residual: equations.residual,
    async jacobian(x: Vector, r: Vector) {
      await equations.linearise(x, r);
      return operator;
    },
    async preconditioner(_: Vector, rebuild: boolean, signal?: AbortSignal) {
      if (rebuild) await schwarz.update(signal);
      return schwarz;
    },
  };
  const newton = createNewton(space, system, createGmres(space));
  const length = lengthScale(grid);
  // With the approximate Jacobian the convergence is only linear.
  const limit = jacobian === "approximate" ? 200 : lineSearch ? 50 : 10;
  return {
    limit,
    solve(x, known, span, speed, more) {
      equations.pose(known, span);
      const unit = speed / populations.latticeSpeed / PAPER.speed / length;
      return newton.solve(x, {
        tolerance: PAPER.newton,
        absoluteTolerance: PAPER.absolute * unit,
        safeguardTolerance: PAPER.safeguard * unit,
        forcing: PAPER.linear,
        linearAbsoluteTolerance: PAPER.linearAbsolute * unit,
        maxIterations: limit,
        lineSearch: lineSearch ? "cubic" : "none",
        ...more,
      });
    },
  };
}

// The equations of one grid, joined to Newton's method, GMRES and their preconditioner.
import { createGmres } from "../krylov/gmres.ts";
import type { KrylovSolver } from "../krylov/types.ts";
import { type Anderson, createAnderson } from "../nonlinear/anderson.ts";
import { createNewton } from "../nonlinear/newton.ts";
import type { NewtonOptions, NewtonSolver } from "../nonlinear/types.ts";
import type { Profile } from "../profile.ts";
import type { Arena, Vector } from "../sparse/arena.ts";
import { VectorSpace } from "../sparse/vector.ts";
import { Equations } from "./equations.ts";
import { type Grid, lengthScale } from "./grid/grid.ts";
import { affordableRestart } from "./memory.ts";
import { createFlowPreconditioner } from "./preconditioner/index.ts";
import type { FlowPreconditioner, PreconditionerName } from "./preconditioner/types.ts";

export interface Level {
  readonly equations: Equations;
  readonly space: VectorSpace;
  readonly preconditioner: FlowPreconditioner;
  readonly krylov: KrylovSolver;
  readonly newton: NewtonSolver;
  /** For the same equations, with the same preconditioner. */
  createAnderson(arena: Arena): Anderson;
  /** The settings of the linear solves, for `newton.solve`. */
  readonly options: Partial<NewtonOptions>;
  /** The state that the solver works on. */
  readonly x: Vector;
  /** The `lengthScale` of the grid. */
  readonly length: number;
  /** Makes the next Newton step rebuild the preconditioner. */
  refresh(): void;
}

const MAX_LINEAR_ITERATIONS = 240;

/** With factors from an earlier step. */
const MAX_STALE_ITERATIONS = 40;

export type LevelFactory = (arena: Arena, grid: Grid, profile: Profile, choice?: PreconditionerName) => Level;

export function createLevel(arena: Arena, grid: Grid, profile: Profile, choice?: PreconditionerName): Level {
  const equations = profile.time("stencils", () => new Equations(arena, grid));
  const preconditioner = profile.time("ordering", () => createFlowPreconditioner(arena, equations, choice));
  return joinLevel(arena, equations, preconditioner);
}

export function joinLevel(arena: Arena, equations: Equations, preconditioner: FlowPreconditioner): Level {
  const { grid, part } = equations;
  const space = new VectorSpace(arena, equations.size, part.reduction);
  // Ranks take the shortest cycle that any of them can afford.
  const restart = Float64Array.of(-affordableRestart(equations.size, preconditioner.bytes));
  part.reduction.max(restart);
  const krylov = createGmres(space, { restart: -restart[0], flexible: true });
  let stale = true;
  async function update(signal: AbortSignal | undefined): Promise<void> {
    stale = true;
    await preconditioner.update(signal);
    stale = false;
  }
  const residual = (x: Vector, out: Vector) => equations.residual(x, out);
  const newton = createNewton(
    space,
    {
      residual,
      jacobian(x) {
        equations.linearise(x);
        return equations.jacobian;
      },
      async preconditioner(_, rebuild, signal) {
        if (rebuild) await update(signal);
        return preconditioner;
      },
    },
    krylov,
  );
  const rebuild = () => stale;
  return {
    equations,
    space,
    preconditioner,
    krylov,
    newton,
    createAnderson: (own) =>
      createAnderson(own, space, {
        residual,
        async preconditioner(x, signal) {
          const rebuilt = stale;
          if (rebuilt) {
            equations.linearisePoints(x);
            await update(signal);
          }
          return { inverse: preconditioner, rebuilt };
        },
      }),
    options: {
      rebuild,
      maxLinearIterations: MAX_LINEAR_ITERATIONS,
      maxStaleIterations: MAX_STALE_ITERATIONS,
    },
    x: space.create(),
    length: lengthScale(grid),
    refresh() {
      stale = true;
    },
  };
}

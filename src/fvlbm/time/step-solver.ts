// Newton's method on the equations of one time step, with a factorisation that serves many steps.
import type { NewtonOptions, NewtonResult, NewtonSolver } from "../../nonlinear/types.ts";
import { isWorn } from "../../precond/ladder.ts";
import type { Vector } from "../../sparse/arena.ts";
import { type Context, type GridSolver, MAX_LINEAR_ITERATIONS } from "../grid-solver.ts";
import type { Equations } from "../model.ts";
import type { Sizes } from "../variables.ts";

/**
 * The matrix is taken to change by these parts of Δ ln c, and of Δ ln of the solution's scales. So factors are worn
 * once the step has changed by a factor of 1.5, or the scales by one of 3.
 */
const SHARE = { coefficient: 0.49, scales: 0.18 };

/** Newton steps before a factorisation is given up, and before the time step is. */
const MAX_STEPS = { stale: 4, fresh: 10 };

/** The first linear solve goes straight for the target, unless the nonlinear error would undo that. */
const FORCING = { initial: 1e-3, min: 1e-4, max: 0.5 };

/** Sizes as a snapshot's numbers, and back. */
export const listed = (name: string, sizes: Sizes) =>
  Object.fromEntries(sizes.map((size, i) => [name + (i || ""), size]));
export const unlisted = (name: string, like: Sizes, number: (name: string) => number) =>
  like.map((_, i) => number(name + (i || "")));

export class StepSolver {
  /** The state at which the factorisation was made. */
  readonly basis: Vector;
  /** The residual at rest, when it was. */
  restNorm = 0;
  factorisations = 0;
  newtonIterations = 0;
  /** What `newtonIterations` may reach. */
  newtonLimit = Number.POSITIVE_INFINITY;
  linearIterations = 0;
  /** In place of the usual options of Newton's method. */
  overrides: Partial<NewtonOptions> = {};
  private made = { time: 0, coefficient: 0, scales: [] as Sizes };
  /** How many times the ladder has been climbed. */
  private strength = 0;
  /** The fewest iterations for a tenfold fall of the residual, and those spent since beyond that rate. */
  private served = { bestRate: 0, excess: 0 };
  private lagged: NewtonSolver | undefined;

  constructor(
    private readonly solver: GridSolver<Equations>,
    private readonly context: Context,
  ) {
    this.basis = solver.space.create();
  }

  /** With these a resumed run repeats every digit. The names are those of the checkpoint's format. */
  get numbers(): Record<string, number> {
    const { made, restNorm, strength } = this;
    return {
      time: made.time,
      // The checkpoint's name for the coefficient.
      inertia: made.coefficient,
      ...listed("speed", made.scales),
      restNorm,
      strength,
      ...this.served,
    };
  }

  /** Repeats a saved factorisation. The equations must hold the forcing of its time. */
  async restore(number: (name: string) => number, basis: Float64Array): Promise<void> {
    const { equations, ladder } = this.solver;
    this.basis.set(basis);
    const coefficient = number("inertia");
    const scales = coefficient > 0 ? unlisted("speed", equations.sizes(this.basis), number) : [];
    this.made = { time: number("time"), coefficient, scales };
    [this.restNorm, this.served] = [
      number("restNorm"),
      { bestRate: number("bestRate"), excess: number("excess") },
    ];
    while (this.strength < number("strength") && ladder.climb()) this.strength++;
    equations.bdfCoefficient = coefficient;
    if (coefficient > 0) await this.factor();
  }

  private async factor(): Promise<void> {
    const { solver, context } = this;
    solver.equations.scaleRows(this.made.scales);
    await solver.equations.linearise(this.basis);
    this.factorisations++;
    await context.profile.timeAsync("preconditioner", () => solver.factor(context.signal));
  }

  private async renew(time: number, scales: Sizes): Promise<void> {
    const { equations, space, x, newton } = this.solver;
    this.made = { time, scales, coefficient: equations.bdfCoefficient };
    this.served = { bestRate: 0, excess: 0 };
    equations.scaleRows(scales);
    equations.residual(this.basis.fill(0), newton.residual);
    this.restNorm = space.norm(newton.residual);
    space.copy(x, this.basis);
    await this.factor();
  }

  /** By default with new factors at each Newton step. */
  async solveWith(options: NewtonOptions, newton = this.solver.newton): Promise<NewtonResult> {
    const { signal, profile } = this.context;
    const maxIterations = Math.min(options.maxIterations, this.newtonLimit - this.newtonIterations);
    const result = await newton.solve(this.solver.x, { ...options, maxIterations, signal, profile });
    this.newtonIterations += result.iterations;
    this.linearIterations += result.linearIterations;
    signal?.throwIfAborted();
    return result;
  }

  private async iterate(target: number, age: "fresh" | "stale"): Promise<NewtonResult> {
    const { served } = this;
    this.lagged ??= this.solver.createNewton();
    const limits = { maxIterations: MAX_STEPS[age], maxLinearIterations: MAX_LINEAR_ITERATIONS[age] };
    const options = {
      tolerance: 0,
      absoluteTolerance: target,
      forcing: FORCING,
      minStepLength: 0.1,
      lineSearch: this.context.setup.lineSearch,
      ...limits,
      ...this.overrides,
    };
    const result = await this.solveWith(options, this.lagged);
    const digits = Math.log10(result.initialResidualNorm / result.residualNorm);
    if (result.converged && digits > 0 && digits < Number.POSITIVE_INFINITY) {
      served.bestRate = Math.min(served.bestRate || Number.MAX_VALUE, result.linearIterations / digits);
      served.excess += result.linearIterations - served.bestRate * digits;
    }
    return result;
  }

  /** Takes the next preconditioner, unless one has been taken before, or there is none. */
  leaveFirstRung(): boolean {
    if (this.strength > 0 || !this.solver.ladder.climb()) return false;
    this.strength++;
    return true;
  }

  /** Brings the residual at `solver.x` down to `target`, which may depend on `restNorm`. */
  async solve(time: number, scales: Sizes, target: () => number): Promise<NewtonResult> {
    const { ladder, equations, method } = this.solver;
    const apart = (a: number, b: number) => Math.abs(Math.log(a / b));
    const change = Math.max(
      SHARE.coefficient * apart(equations.bdfCoefficient, this.made.coefficient),
      ...this.made.scales.map((scale, i) => SHARE.scales * apart(scale, scales[i])),
    );
    ladder.changed(isWorn({ change, excess: this.served.excess }, method.updateCost));
    for (;;) {
      const age = ladder.state === "stale" ? "stale" : "fresh";
      if (age === "fresh") await this.renew(time, scales);
      const result = await this.iterate(target(), age);
      const isCurable = age === "stale" || result.reason === "linearSolveFailed";
      if (result.converged || this.newtonIterations >= this.newtonLimit || !isCurable || !ladder.recover())
        return result;
      if (age === "fresh") this.strength++;
    }
  }
}

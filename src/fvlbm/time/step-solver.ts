// Newton's method on the equations of one time step, with a factorisation that serves many steps.

import { createNewton } from "../../nonlinear/newton.ts";
import type { NewtonResult, NewtonSolver } from "../../nonlinear/types.ts";
import type { Profile } from "../../profile.ts";
import type { Vector } from "../../sparse/arena.ts";
import type { Level } from "../grid-solver.ts";

/** The factorisation is renewed when the inertia, or the flow's speed, has changed by these factors. */
const STALE_INERTIA = 1.5;
const STALE_SPEED = 3;
/** Or when its age has cost this many times as much as a new one would. */
const EXCESS_OVER_UPDATE = 2;

/** Newton steps before a factorisation is given up, and before the time step is. */
const MAX_STALE_STEPS = 4;
const MAX_STEPS = 10;
const MAX_STALE_ITERATIONS = 40;

/** The first linear solve goes straight for the target, unless the nonlinear error would undo that. */
const FORCING = { initial: 1e-3, min: 1e-4, max: 0.5 };

/** Where the factorisation was made, and how it has served. With this a resumed run repeats every digit. */
export interface Lag {
  time: number;
  inertia: number;
  speed: number;
  /** Of the fluid at rest. */
  restNorm: number;
  /** How many times the preconditioner has been strengthened. */
  strength: number;
  /** The fewest iterations for a tenfold fall of the residual, and those spent since beyond that rate. */
  bestRate: number;
  excess: number;
}

export class StepSolver {
  lag: Lag = { time: 0, inertia: 0, speed: 0, restNorm: 0, strength: 0, bestRate: 0, excess: 0 };
  /** The state at which the factorisation was made. */
  readonly basis: Vector;
  factorisations = 0;
  newtonIterations = 0;
  /** What `newtonIterations` may reach. */
  newtonLimit = Number.POSITIVE_INFINITY;
  linearIterations = 0;
  private readonly newton: NewtonSolver;

  constructor(
    private readonly level: Level,
    private readonly profile: Profile,
    private readonly signal: AbortSignal | undefined,
  ) {
    const { equations, space, preconditioner, krylov } = level;
    this.basis = space.create();
    this.newton = createNewton(
      space,
      {
        residual: (x, out) => equations.residual(x, out),
        jacobian(x) {
          equations.linearise(x);
          return equations.jacobian;
        },
        preconditioner: () => preconditioner,
      },
      krylov,
    );
  }

  /** Repeats a saved factorisation. The equations must hold the boundary values of its time. */
  async restore(lag: Lag, basis: Float64Array): Promise<void> {
    this.lag = lag;
    this.basis.set(basis);
    for (let count = 0; count < lag.strength && this.level.preconditioner.strengthen(); ) count++;
    this.level.equations.inertia = lag.inertia;
    if (lag.inertia > 0) await this.factor();
  }

  private async factor(): Promise<void> {
    const { equations, preconditioner } = this.level;
    equations.scaleRows(this.lag.speed);
    equations.linearise(this.basis);
    this.factorisations++;
    await this.profile.timeAsync("preconditioner", () => preconditioner.update(this.signal));
  }

  private async renew(time: number, speed: number): Promise<void> {
    const { equations, space, x } = this.level;
    this.lag = { ...this.lag, time, speed, inertia: equations.inertia, bestRate: 0, excess: 0 };
    equations.scaleRows(speed);
    equations.residual(this.basis.fill(0), this.newton.residual);
    this.lag.restNorm = space.norm(this.newton.residual);
    space.copy(x, this.basis);
    await this.factor();
  }

  private isStale(speed: number): boolean {
    const { lag, level } = this;
    const within = (a: number, b: number, factor: number) => a <= factor * b && b <= factor * a;
    return !(
      within(level.equations.inertia, lag.inertia, STALE_INERTIA) &&
      within(speed, lag.speed, STALE_SPEED) &&
      lag.excess <= EXCESS_OVER_UPDATE * level.preconditioner.updateCost
    );
  }

  private async iterate(target: () => number, fresh: boolean): Promise<NewtonResult> {
    const { level, lag, signal, profile } = this;
    const result = await this.newton.solve(level.x, {
      tolerance: 0,
      absoluteTolerance: target(),
      maxIterations: Math.min(fresh ? MAX_STEPS : MAX_STALE_STEPS, this.newtonLimit - this.newtonIterations),
      maxLinearIterations: fresh ? level.options.maxLinearIterations : MAX_STALE_ITERATIONS,
      forcing: FORCING,
      minStepLength: 0.1,
      signal,
      profile,
    });
    this.newtonIterations += result.iterations;
    this.linearIterations += result.linearIterations;
    signal?.throwIfAborted();
    const digits = Math.log10(result.initialResidualNorm / result.residualNorm);
    if (result.converged && digits > 0 && digits < Number.POSITIVE_INFINITY) {
      lag.bestRate = Math.min(lag.bestRate || Number.MAX_VALUE, result.linearIterations / digits);
      lag.excess += result.linearIterations - lag.bestRate * digits;
    }
    return result;
  }

  /** Brings the residual at `level.x` down to `target`, which may depend on `lag.restNorm`. */
  async solve(time: number, speed: number, target: () => number): Promise<NewtonResult> {
    if (!this.isStale(speed)) {
      const result = await this.iterate(target, false);
      if (result.converged || this.newtonIterations >= this.newtonLimit) return result;
    }
    await this.renew(time, speed);
    const result = await this.iterate(target, true);
    if (result.reason !== "linearSolveFailed" || !this.level.preconditioner.strengthen()) return result;
    this.lag.strength++;
    await this.renew(time, speed);
    return this.iterate(target, true);
  }
}

// The papers' choices: the tolerances of a time step, its length, and the lattice speed.
import { EntryError, showNumber } from "../../check.ts";
import { lengthScale } from "../../fvlbm/grid/grid.ts";
import type { Recipe } from "../../fvlbm/model.ts";
import { drivenSizes } from "../../fvlbm/time/forcing.ts";
import { unfitSnapshot } from "../../fvlbm/time/stepper.ts";
import type { ExplicitScheme } from "../../nonlinear/explicit.ts";
import type { NewtonOptions } from "../../nonlinear/types.ts";
import type { Vector } from "../../sparse/arena.ts";
import { type FlowSetup, RESTING_REYNOLDS } from "../incompressible/setup.ts";
import { chooseLatticeSpeed, higherLatticeSpeed } from "./lattice-speed.ts";
import type { PresetOptions } from "./options.ts";
import type { Populations } from "./populations.ts";
import { explicitStep, smallCellSize } from "./step-size.ts";

/** Section 4 of Xu et al.: γ_r, γ_a, the safeguard, η_r and η_a, for a unit cavity whose lid moves at c/10. */
const PAPER = {
  newton: 1e-6,
  absolute: 1e-10,
  safeguard: 1e-6,
  linear: 1e-3,
  linearAbsolute: 1e-11,
  speed: 0.1,
};

/** Their c Δt over the cell size: 0.0032 on 570,902 cells in the unit square. */
const PAPER_STEP_RATIO = 2.4;

/** Above this u/c, the equilibrium has negative populations. */
const SONIC_RATIO = 1 / Math.sqrt(3);

/** A flow is taken to grow without bound once it passes this multiple of the speed that was expected of it. */
const RUNAWAY = { drivenByWalls: 2, otherwise: 100 };

export class PaperRecipe implements Recipe {
  /** Roughly the flow's. Never 0. */
  private speed = 0;
  private runawaySpeed = 0;
  private readonly length: number;
  private readonly driven: number;
  /** The populations at rest, and their square. */
  private readonly rest: { x: Vector; square: number };
  private readonly work: Vector;

  /** The forcing up to the time `end` has a say in the lattice speed. */
  constructor(
    readonly populations: Populations,
    private readonly setup: FlowSetup,
    private readonly options: PresetOptions,
    end: number,
  ) {
    const { space, weights, sites } = populations;
    this.length = lengthScale(setup.grid);
    [this.driven] = drivenSizes(setup, end);
    const x = space.create();
    for (let site = 0; site < sites; site++) x.set(weights, site * weights.length);
    [this.rest, this.work] = [{ x, square: space.dot(x, x) }, space.create()];
    this.suit(new Float64Array());
  }

  /** Chooses the lattice speed, for a start from these moments. */
  suit(moments: Float64Array): void {
    const { grid, problem, ease: viscosity } = this.setup;
    let most = this.driven;
    for (let at = 0; at < moments.length; at += grid.dimension + 1) {
      const velocity = moments.subarray(at + 1, at + 1 + grid.dimension);
      most = Math.max(most, Math.sqrt(Math.abs(moments[at])), Math.hypot(...velocity));
    }
    this.speed = most * this.length > 2 * RESTING_REYNOLDS * viscosity ? most : viscosity / this.length;
    const { latticeSpeed = chooseLatticeSpeed(this.setup, this.speed) } = this.options;
    if (most > SONIC_RATIO * latticeSpeed) {
      const fault = `must be well above the flow's speed, about ${showNumber(most)}. Ten times that is usual.`;
      throw new EntryError(["solver", "latticeSpeed"], fault);
    }
    this.populations.latticeSpeed = latticeSpeed;
    const isClosed = !grid.openRegions.includes(1) && !problem.hasAcceleration && problem.steady;
    this.runawaySpeed = this.speed * RUNAWAY[isClosed ? "drivenByWalls" : "otherwise"];
  }

  get numbers() {
    return { latticeSpeed: this.populations.latticeSpeed, speed: this.speed };
  }

  set numbers({ latticeSpeed, speed }: Recipe["numbers"]) {
    if (!(latticeSpeed > 0 && speed > 0)) throw unfitSnapshot();
    // The start may have been faster than the forcing.
    this.runawaySpeed *= Math.max(1, speed / this.speed);
    [this.populations.latticeSpeed, this.speed] = [latticeSpeed, speed];
  }

  get scales() {
    return [this.speed];
  }

  /** The stiff collision term makes the line search crawl through a long step. */
  newton(isFixed: boolean): NewtonOptions {
    const unit = this.speed / this.populations.latticeSpeed / PAPER.speed / this.length;
    return {
      tolerance: PAPER.newton,
      absoluteTolerance: PAPER.absolute * unit,
      safeguardTolerance: PAPER.safeguard * unit,
      forcing: PAPER.linear,
      linearAbsoluteTolerance: PAPER.linearAbsolute * unit,
      // With the approximate Jacobian the convergence is only linear.
      maxIterations: this.options.jacobian === "approximate" ? 200 : isFixed ? 50 : 10,
      lineSearch: isFixed ? "cubic" : "none",
    };
  }

  firstStep(): number {
    return (PAPER_STEP_RATIO * smallCellSize(this.setup.grid)) / this.populations.latticeSpeed;
  }

  derivative(x: Vector, out: Vector): void {
    const { populations } = this;
    populations.residual(x, out);
    populations.space.scale(populations.latticeSpeed, out, out);
  }

  stableStep(scheme: ExplicitScheme): number {
    return explicitStep(this.populations, scheme);
  }

  /** Each population of a flow stays near its weight. */
  isBounded(x: Vector): boolean {
    const { space, weights } = this.populations;
    const sites = this.rest.square / weights.reduce((sum, weight) => sum + weight * weight, 0);
    return space.dot(x, x) < sites && this.speed <= this.runawaySpeed;
  }

  /** Raises a lattice speed that the user did not choose. */
  adapt(x: Vector, isSteady: boolean): boolean {
    const { populations } = this;
    const higher = this.options.latticeSpeed ? undefined : higherLatticeSpeed(populations, x, isSteady);
    if (higher === undefined) return false;
    this.speed = Math.max(this.speed, populations.largestSpeed(x));
    populations.changeSpeed(higher, x);
    return true;
  }

  /** On vertices it is that of the cells' moments, as central fluxes never settle the nodes' checkerboards. */
  distance(x: Vector, before: Vector): number {
    const { populations, work } = this;
    const { space, discretisation } = populations;
    if (discretisation.damping === "none") {
      const [a, b] = [before, x].map((state) => discretisation.toCells(populations.latticeMoments(state)));
      return Math.sqrt(a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0));
    }
    space.combine(1, x, -1, before, work);
    return space.norm(work);
  }

  magnitude(x: Vector): number {
    const { space } = this.populations;
    space.combine(1, x, 1, this.rest.x, this.work);
    return space.norm(this.work);
  }
}

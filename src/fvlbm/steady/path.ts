// Continuation on one grid, in the parameter that a set-up calls its ease.
import type { GridSolver } from "../grid-solver.ts";
import { byComponent, type Sizes } from "../variables.ts";
import type { Run } from "./run.ts";
import { marchRoughly, solveFully, solveRoughly } from "./solve-stage.ts";
import { LOOSE, type StageResult, TIGHT } from "./stage.ts";

/** The factor by which the ease first falls, and its bounds. Below the least, a grid has no more to give. */
const FIRST_FACTOR = 4;
const MAX_FACTOR = 16;
const MIN_FACTOR = { coarse: 1.4, finest: 1.03 };

/** How the first ease is raised where Newton's method fails from rest. */
const RETREAT = { factor: 8, tries: 5 };

/**
 * The next factor is the last to the power of aimed over actual update, within these bounds, or to the power `failed`.
 * A count of steps is rounded down where it is less than `slack` over a whole number.
 */
const POWER = { least: 0.7, most: 2, failed: 0.4, slack: 0.25 };

const MAX_MARCHING_STEPS = 150;

/** A state near the solution at an ease. */
export interface Waypoint {
  readonly ease: number;
  readonly state: Float64Array;
}

export const isOver = (run: Run, result: StageResult) =>
  result.reason === "aborted" || result.hopeless || run.stepsLeft <= 0;

export class Path {
  /** By falling ease. */
  readonly waypoints: Waypoint[] = [];
  private limits = LOOSE;
  private readonly target: number;

  constructor(
    readonly solver: GridSolver,
    private readonly run: Run,
    private readonly finest: boolean,
  ) {
    this.target = run.setup.ease;
  }

  /** Solves at an ease from a state, or from rest, and keeps what it finds. */
  async attempt(ease: number, start: Float64Array | undefined, keepFactors = false): Promise<StageResult> {
    const { solver, run } = this;
    solver.equations.ease = ease;
    if (start) solver.x.set(start);
    else solver.x.fill(0);
    if (!keepFactors) solver.ladder.changed(true);
    const last = this.finest && ease === this.target;
    const result = await (last
      ? solveFully(solver, run, this.limits)
      : solveRoughly(solver, run, this.limits, this.finest));
    if (result.converged && !last) this.keep();
    return result;
  }

  /** This process's part of waypoints on the whole grid. */
  share(waypoints: readonly Waypoint[]): Waypoint[] {
    const { part } = this.solver.equations;
    return waypoints.map(({ ease, state }) => ({ ease, state: part.share(state) }));
  }

  private keep(): void {
    this.waypoints.push({ ease: this.solver.equations.ease, state: this.solver.x.slice() });
  }

  /** Raises the ease until Newton's method succeeds from rest. */
  private async begin(first: number): Promise<StageResult> {
    for (let ease = first, tries = 1; ; ease *= RETREAT.factor, tries++) {
      const result = await this.attempt(ease, undefined);
      if (result.converged || isOver(this.run, result) || tries === RETREAT.tries) return result;
    }
  }

  /** The state at an ease, along the secant through the last two waypoints in its logarithm. */
  private predict(ease: number): Float64Array {
    const [last, before] = [this.waypoints.at(-1) as Waypoint, this.waypoints.at(-2)];
    if (!before) return last.state;
    const reach = Math.log(ease / last.ease) / Math.log(last.ease / before.ease);
    const { variables } = this.run.setup;
    const shares = byComponent(
      variables,
      variables.map(() => Math.min(1, reach)),
      0,
    );
    return last.state.map((value, i) => value + shares[i % shares.length] * (value - before.state[i]));
  }

  /**
   * A rough waypoint can be too far from its solution for any step to succeed, as a long eddy magnifies small errors.
   * So after one failure the last two that bear it are solved closely, and so is every later one.
   */
  private async tighten(): Promise<boolean> {
    this.limits = TIGHT;
    const rough = this.waypoints.splice(0);
    const kept: Waypoint[] = [];
    while (kept.length < 2 && rough.length > 0) {
      const { ease, state } = rough.pop() as Waypoint;
      if (isOver(this.run, await this.attempt(ease, state))) break;
      kept.unshift(...this.waypoints.splice(0));
    }
    this.waypoints.splice(0, 1, ...kept);
    return kept.length > 0;
  }

  /** Takes up the first start that works, or else begins from rest, and goes on to the target. */
  async follow(starts: readonly Waypoint[], first: number): Promise<StageResult> {
    let result: StageResult | undefined;
    for (const { ease, state } of starts) {
      result = await this.attempt(ease, state);
      if (result.converged || isOver(this.run, result)) break;
    }
    if (!result || !(result.converged || isOver(this.run, result))) result = await this.begin(first);
    return result.converged ? this.descend(result) : result;
  }

  /** Lowers the ease from the last waypoint to the target, or as far as it will go. */
  private async descend(start: StageResult): Promise<StageResult> {
    let [result, factor] = [start, FIRST_FACTOR];
    const least = this.finest ? MIN_FACTOR.finest : MIN_FACTOR.coarse;
    while (!(result.converged && this.solver.equations.ease === this.target) && !isOver(this.run, result)) {
      const from = (this.waypoints.at(-1) as Waypoint).ease;
      // Equal steps, so that the last is not a sliver.
      const steps = Math.max(1, Math.ceil(Math.log(from / this.target) / Math.log(factor) - POWER.slack));
      const taken = (from / this.target) ** (1 / steps);
      const ease = steps === 1 ? this.target : from / taken;
      result = await this.attempt(ease, this.predict(ease));
      const power = result.converged
        ? Math.min(POWER.most, Math.max(POWER.least, this.limits.aimedUpdate / result.firstUpdate))
        : POWER.failed;
      factor = Math.min(MAX_FACTOR, taken ** power);
      if (!result.converged && !isOver(this.run, result)) {
        if (this.limits === LOOSE) {
          if (!(await this.tighten())) break;
        } else if (factor < least) break;
      }
      factor = Math.max(factor, least);
    }
    return result;
  }

  /** From the last waypoint straight to the target, in pseudo-time. */
  async march(expected: Sizes): Promise<StageResult> {
    const { solver, run } = this;
    solver.x.set(this.waypoints.at(-1)?.state ?? new Float64Array(solver.x.length));
    solver.equations.ease = this.target;
    const result = await marchRoughly(solver, run, MAX_MARCHING_STEPS, expected);
    return result.converged ? solveFully(solver, run, TIGHT) : result;
  }
}

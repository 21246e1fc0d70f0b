// Continuation in viscosity on one grid.
import type { Level } from "../grid-solver.ts";
import type { Run } from "./run.ts";
import { marchRoughly, solveFully, solveRoughly } from "./solve-stage.ts";
import { CAREFUL, QUICK, type StageResult } from "./stage.ts";

/** The factor by which the viscosity first falls, and its bounds. Below the least, a grid has no more to give. */
const FIRST_FACTOR = 4;
const MAX_FACTOR = 16;
const MIN_FACTOR = { coarse: 1.4, finest: 1.03 };

/** How the first viscosity is raised where Newton's method fails from rest. */
const RETREAT = { factor: 8, tries: 5 };

const MAX_MARCHING_STEPS = 150;

/** A flow near the solution at a viscosity. */
export interface Waypoint {
  readonly viscosity: number;
  readonly state: Float64Array;
}

export const isOver = (run: Run, result: StageResult) =>
  result.reason === "aborted" || result.hopeless || run.stepsLeft <= 0;

export class Path {
  /** By falling viscosity. */
  readonly waypoints: Waypoint[] = [];
  private care = QUICK;

  constructor(
    readonly level: Level,
    private readonly run: Run,
    private readonly target: number,
    private readonly finest: boolean,
  ) {}

  /** Solves at a viscosity from a state, or from rest, and keeps what it finds. */
  async attempt(
    viscosity: number,
    start: Float64Array | undefined,
    keepFactors = false,
  ): Promise<StageResult> {
    const { level, run } = this;
    level.equations.viscosity = viscosity;
    if (start) level.x.set(start);
    else level.x.fill(0);
    if (!keepFactors) level.refresh();
    const last = this.finest && viscosity === this.target;
    const result = await (last
      ? solveFully(level, run, this.care)
      : solveRoughly(level, run, this.care, this.finest));
    if (result.converged && !last) this.keep();
    return result;
  }

  /** This process's part of waypoints on the whole grid. */
  share(waypoints: readonly Waypoint[]): Waypoint[] {
    const { part } = this.level.equations;
    return waypoints.map(({ viscosity, state }) => ({ viscosity, state: part.share(state) }));
  }

  private keep(): void {
    this.waypoints.push({ viscosity: this.level.equations.viscosity, state: this.level.x.slice() });
  }

  /** Raises the viscosity until Newton's method succeeds from rest. */
  private async begin(first: number): Promise<StageResult> {
    for (let viscosity = first, tries = 1; ; viscosity *= RETREAT.factor, tries++) {
      const result = await this.attempt(viscosity, undefined);
      if (result.converged || isOver(this.run, result) || tries === RETREAT.tries) return result;
    }
  }

  /** The state at a viscosity, along the secant through the last two waypoints in its logarithm. */
  private predict(viscosity: number): Float64Array {
    const [last, before] = [this.waypoints.at(-1) as Waypoint, this.waypoints.at(-2)];
    if (!before) return last.state;
    const reach = Math.log(viscosity / last.viscosity) / Math.log(last.viscosity / before.viscosity);
    const share = Math.min(1, reach);
    const block = this.level.equations.blockSize;
    return last.state.map((value, i) =>
      i % block === 0 ? value : value + share * (value - before.state[i]),
    );
  }

  /**
   * A rough waypoint can be too far from its flow for any step to succeed, as a long eddy magnifies small errors.
   * So after one failure the last two that bear it are solved closely, and so is every later one.
   */
  private async takeCare(): Promise<boolean> {
    this.care = CAREFUL;
    const rough = this.waypoints.splice(0);
    const kept: Waypoint[] = [];
    while (kept.length < 2 && rough.length > 0) {
      const { viscosity, state } = rough.pop() as Waypoint;
      if (isOver(this.run, await this.attempt(viscosity, state))) break;
      kept.unshift(...this.waypoints.splice(0));
    }
    this.waypoints.splice(0, 1, ...kept);
    return kept.length > 0;
  }

  /** Takes up the first start that works, or else begins from rest, and goes on to the target. */
  async follow(starts: readonly Waypoint[], first: number): Promise<StageResult> {
    let result: StageResult | undefined;
    for (const { viscosity, state } of starts) {
      result = await this.attempt(viscosity, state);
      if (result.converged || isOver(this.run, result)) break;
    }
    if (!result || !(result.converged || isOver(this.run, result))) result = await this.begin(first);
    return result.converged ? this.descend(result) : result;
  }

  /** Lowers the viscosity from the last waypoint to the target, or as far as it will go. */
  private async descend(start: StageResult): Promise<StageResult> {
    let [result, factor] = [start, FIRST_FACTOR];
    const least = this.finest ? MIN_FACTOR.finest : MIN_FACTOR.coarse;
    while (
      !(result.converged && this.level.equations.viscosity === this.target) &&
      !isOver(this.run, result)
    ) {
      const from = (this.waypoints.at(-1) as Waypoint).viscosity;
      // Equal steps, so that the last is not a sliver.
      const steps = Math.max(1, Math.ceil(Math.log(from / this.target) / Math.log(factor) - 0.25));
      const taken = (from / this.target) ** (1 / steps);
      const viscosity = steps === 1 ? this.target : from / taken;
      result = await this.attempt(viscosity, this.predict(viscosity));
      const power = result.converged
        ? Math.min(2, Math.max(0.7, this.care.aimedUpdate / result.firstUpdate))
        : 0.4;
      factor = Math.min(MAX_FACTOR, taken ** power);
      if (!result.converged && !isOver(this.run, result)) {
        if (this.care === QUICK) {
          if (!(await this.takeCare())) break;
        } else if (factor < least) break;
      }
      factor = Math.max(factor, least);
    }
    return result;
  }

  /** From the last waypoint straight to the target, in pseudo-time. */
  async march(speed: number): Promise<StageResult> {
    const { level, run } = this;
    level.x.set(this.waypoints.at(-1)?.state ?? new Float64Array(level.x.length));
    level.equations.viscosity = this.target;
    const result = await marchRoughly(level, run, MAX_MARCHING_STEPS, speed);
    return result.converged ? solveFully(level, run, CAREFUL) : result;
  }
}

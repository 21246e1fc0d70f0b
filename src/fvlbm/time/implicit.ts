// Backward Euler and BDF2 on the default equations (docs/time.md).
import { InputError } from "../../errors.ts";
import { levelFactory } from "../../flow/ranks.ts";
import { keepState } from "../../flow/start.ts";
import type { Point } from "../../mesh/points.ts";
import { extractFields } from "../../models/incompressible/extract.ts";
import { createGauge } from "../../models/incompressible/gauge.ts";
import { Bdf } from "../../nonlinear/bdf.ts";
import type { Vector } from "../../sparse/arena.ts";
import { VectorSpace } from "../../sparse/vector.ts";
import { faceSize, lengthScale } from "../grid/grid.ts";
import type { Level } from "../grid-solver.ts";
import { layOutByCell } from "./by-cell.ts";
import { drivingSpeed } from "./forcing.ts";
import { type Lag, StepSolver } from "./step-solver.ts";
import type { Snapshot, Stepper, StepperTask, StepResult } from "./stepper.ts";

/** A step's equations are solved to this part of the error that the step itself makes. */
const SOLVE_SHARE = 0.05;

/** The same where that error is not yet known, or large, as a part of the tolerance in every cell. */
const TOLERANCE_SHARE = 0.05;

/** What is left of a high `gain` after each step. */
const GAIN_MEMORY = 0.9;

/** Relative to the residual of the fluid at rest. Below this lies rounding error. */
const LEAST_RESIDUAL = 1e-11;

/** Errors are relative to the flow's speed, or while that is less, to this part of the speed that it will reach. */
const LEAST_SPEED = 0.01;

/**
 * The first step is taken in equal parts. They make the velocity free of divergence, by an impulse of pressure.
 * Each is followed by this many states being kept, so that the impulse shows in no later force.
 */
const OPENING = [1, 2, 2, 3];

/** An inertia at which the leaks keep the values that they are given. */
const FROZEN = 1e100;

class ImplicitStepper implements Stepper {
  readonly order: number;
  private readonly level: Level;
  private readonly bdf: Bdf;
  private readonly solver: StepSolver;
  private readonly scratch: Vector;
  /** Past states hold the cells, and then the faces' leaks. */
  private readonly whole: VectorSpace;
  private readonly wide: Vector;
  /** The present time, and the time whose forcing the equations hold. */
  private time: number;
  private forcedAt: number | undefined;
  private acceleration: Float64Array | undefined;
  private leastSpeed = 0;
  /** Error of velocity per residual in the latest steps. Errors of mass add up along a channel, and raise it. */
  private gain = 1;
  private readonly inverseWidth = new Float64Array(1);
  /** False until a step has made the state fit the boundary values. */
  private opened = false;
  /** The present state, while the parts of a first step stand in its place. */
  private beforeOpening: Float64Array | undefined;
  private pending = { time: 0, length: 0 };
  /** Those that held the periodic flow rates in the last accepted step. No state shows them. */
  private pushes: Point = [];
  private gauge: ReturnType<typeof createGauge> | undefined;

  constructor(private readonly task: StepperTask) {
    const { arena, model, profile, problem } = task;
    this.order = task.scheme === "backwardEuler" ? 1 : 2;
    this.time = task.time;
    this.level = levelFactory(model)(arena, model.grid, profile);
    this.level.equations.viscosity = model.problem.kinematicViscosity;
    this.whole = new VectorSpace(arena, this.level.space.size + this.level.equations.leaks.length);
    this.wide = this.whole.create();
    this.bdf = new Bdf(this.level.space, this.order, this.dropPressure, this.whole);
    this.solver = new StepSolver(this.level, profile, problem.signal);
    this.scratch = this.level.space.create();
  }

  get settings() {
    return { preconditioner: this.level.preconditioner.name, factorisations: this.solver.factorisations };
  }

  cellTime(): number {
    const { grid, viscosity } = this.level.equations;
    if (this.inverseWidth[0] === 0) {
      for (let side = 0; side < grid.sides.length; side++) {
        const cell = grid.sides[side];
        if (cell < grid.cells)
          this.inverseWidth[0] = Math.max(
            this.inverseWidth[0],
            faceSize(grid, side >> 1) / grid.volumes[cell],
          );
      }
      this.level.space.reduction.max(this.inverseWidth);
    }
    const speed = Math.max(this.largest(this.newest()), this.leastSpeed / LEAST_SPEED);
    return 1 / (this.inverseWidth[0] * (speed + viscosity * this.inverseWidth[0]));
  }

  begin(): void {
    const { model, initial, end } = this.task;
    const { x, equations } = this.level;
    if (initial) x.set(equations.part.share(initial));
    this.force(0);
    // A steady flow keeps its leaks and its pushes. Any other start has none.
    if (this.task.fromSteady) {
      this.setSources(this.scratch.fill(0));
      equations.scaleRows(this.speed(x));
      equations.residual(x, this.scratch);
    }
    this.bdf.load([{ age: 0, values: this.withLeaks() }]);
    this.pushes = equations.held?.pushes ?? [];
    const creep = (1e-12 * equations.viscosity) / lengthScale(model.grid);
    this.leastSpeed = LEAST_SPEED * Math.max(drivingSpeed(model, end), this.largest(x), creep);
  }

  snapshot(): Snapshot {
    const { past } = this.present();
    const { lag, basis } = this.solver;
    const { equations } = this.level;
    const layout = layOutByCell(equations);
    const ages = Object.fromEntries(past.map(({ age }, i) => [`age${i}`, age]));
    const pushes = Object.fromEntries(this.pushes.map((push, i) => [`push${i}`, push]));
    return {
      numbers: {
        ...lag,
        ...ages,
        ...pushes,
        leastSpeed: this.leastSpeed,
        gain: this.gain,
        opened: Number(this.opened),
      },
      arrays: [...past.map(({ values }) => layout.gather(values)), equations.part.gather(basis).slice()],
    };
  }

  async restore({ numbers, arrays: whole }: Snapshot): Promise<void> {
    const { grid, blockSize, part } = this.level.equations;
    const layout = layOutByCell(this.level.equations);
    const size = grid.cells * blockSize;
    const number = (name: string) => {
      if (
        !Number.isNaN(Number(numbers[name])) &&
        whole.length > 1 &&
        whole.every(({ length }) => length === size || length === layout.length)
      )
        return numbers[name];
      throw new InputError("The checkpoint does not hold the state of this time scheme.");
    };
    const lag = { ...this.solver.lag };
    for (const name of Object.keys(lag) as (keyof Lag)[]) lag[name] = number(name);
    const arrays = whole.map((values) => (values.length === size ? part : layout).share(values));
    this.bdf.load(arrays.slice(0, -1).map((values, i) => ({ age: number(`age${i}`), values })));
    this.leastSpeed = number("leastSpeed");
    this.gain = number("gain");
    this.opened = number("opened") === 1;
    this.force(lag.time);
    this.pushes = this.level.equations.held?.pushes.map((_, i) => number(`push${i}`)) ?? [];
    await this.solver.restore(lag, arrays[arrays.length - 1].subarray(0, this.scratch.length));
  }

  restart(): void {
    this.present().keep(1);
    this.opened = false;
  }

  /** Undoes the parts of a first step that was not accepted. */
  private present(): Bdf {
    if (this.beforeOpening) this.bdf.load([{ age: 0, values: this.beforeOpening }]);
    this.beforeOpening = undefined;
    return this.bdf;
  }

  private force(time: number): void {
    const { model, profile } = this.task;
    if (this.forcedAt === time || (this.forcedAt !== undefined && model.problem.steady)) return;
    const { imposed, acceleration, gravity, held } = profile.time("boundary values", () =>
      model.forcingAt(time),
    );
    const { equations } = this.level;
    equations.impose(imposed);
    equations.gravity = gravity;
    if (held) {
      equations.held ??= held.on(equations);
      equations.held.speeds = held.speeds;
    }
    [this.forcedAt, this.acceleration] = [time, acceleration && equations.part.share(acceleration)];
  }

  private largest(blocks: Vector): number {
    const value = Float64Array.of(this.level.equations.largestSpeed(blocks));
    this.level.space.reduction.max(value);
    return value[0];
  }

  private speed(state: Vector): number {
    return Math.max(this.largest(state), this.largest(this.level.equations.imposed), this.leastSpeed);
  }

  private readonly dropPressure = (state: Vector): void => {
    const { blockSize } = this.level.equations;
    for (let at = 0; at < state.length; at += blockSize) state[at] = 0;
  };

  private setSources(known: Vector): void {
    const { sources, blockSize } = this.level.equations;
    const { acceleration } = this;
    for (let at = 0, i = 0; at < known.length; at += blockSize) {
      for (let k = 1; k < blockSize; k++, i++)
        sources[i] = known[at + k] + (acceleration ? acceleration[i] : 0);
    }
  }

  /** Nothing holds the pressure's level in a closed region, so extrapolation would let it grow without bound. */
  private centrePressure(x: Vector): void {
    const { part, blockSize } = this.level.equations;
    const [cells, { regions, openRegions }] = [part.owned, part.grid];
    if (!openRegions.includes(0)) return;
    const totals = new Float64Array(2 * openRegions.length);
    for (let cell = 0; cell < cells; cell++) {
      totals[2 * regions[cell]] += x[cell * blockSize];
      totals[2 * regions[cell] + 1]++;
    }
    this.level.space.reduction.sum(totals);
    for (let cell = 0; cell < cells; cell++) {
      const region = regions[cell];
      if (!openRegions[region]) x[cell * blockSize] -= totals[2 * region] / totals[2 * region + 1];
    }
  }

  /** Leaves the state at `time`, a step after the newest in the past, in `level.x`. */
  private async solve(time: number, length: number) {
    const { level, solver, scratch, task } = this;
    const { equations, space, x } = level;
    const step = this.bdf.step(length);
    this.force(time);
    equations.inertia = step.inertia;
    const expected = task.profile.time("prediction", () => {
      step.known(this.wide, this.whole);
      this.setSources(this.wide.subarray(0, space.size));
      equations.leakSources.set(this.wide.subarray(space.size));
      step.predict(x);
      this.centrePressure(x);
      return step.expectedError(scratch);
    });
    const present = this.newest();
    const speed = this.speed(present);
    const everywhere = speed * Math.sqrt(task.model.problem.mesh.cellCount);
    const reference = () => Math.max(solver.lag.restNorm, LEAST_SPEED * everywhere);
    const cap = TOLERANCE_SHARE * task.tolerance * everywhere;
    const wanted = expected === undefined ? SOLVE_SHARE * cap : Math.min(cap, SOLVE_SHARE * expected);
    const stated = task.problem.solver?.tolerance;
    space.copy(x, scratch);
    const result = await solver.solve(time, speed, () =>
      stated ? stated * reference() : Math.max(wanted / this.gain, LEAST_RESIDUAL * reference()),
    );
    const residual = result.residualNorm / reference();
    if (!result.converged)
      return {
        failure: result.reason === "maxIterations" ? "stagnation" : result.reason,
        update: 0,
        residual,
        scale: speed,
      };
    space.combine(1, x, -1, scratch, scratch);
    this.dropPressure(scratch);
    const gain = space.norm(scratch) / result.initialResidualNorm;
    if (gain > 0) this.gain = Math.max(1, gain, GAIN_MEMORY * this.gain);
    const scale = Math.max(speed, this.largest(x));
    space.combine(1, x, -1, present, scratch);
    const update = this.largest(scratch) / scale;
    return {
      update,
      residual,
      scale,
      error: step.error(x, scratch) ? this.largest(scratch) / scale : undefined,
    };
  }

  async attempt(time: number, step: number, budget: number): Promise<StepResult> {
    const { solver } = this;
    const bdf = this.present();
    const [newtonBefore, linearBefore] = [solver.newtonIterations, solver.linearIterations];
    solver.newtonLimit = newtonBefore + budget;
    // Backward Euler with a fixed step needs neither a second state nor an estimate of the error.
    const parts = this.opened || (this.order === 1 && !this.task.controlled) ? 1 : OPENING.length;
    if (parts > 1) this.beforeOpening = bdf.past[0].values.slice();
    for (let part = 0, updates = []; ; part++) {
      this.pending = { time: time + ((part + 1) / parts) * step, length: step / parts };
      const { scale, ...result } = await this.solve(this.pending.time, this.pending.length);
      updates.push(result.update * scale);
      if (result.failure || part === parts - 1) {
        return {
          ...result,
          // What the first part changed beyond the pace of the last is no motion in time.
          impulse: parts > 1 ? Math.max(0, updates[0] / scale - 2 * result.update) : undefined,
          newtonIterations: solver.newtonIterations - newtonBefore,
          linearIterations: solver.linearIterations - linearBefore,
        };
      }
      bdf.advance(this.withLeaks(), this.pending.length);
      bdf.keep(OPENING[part]);
    }
  }

  accept(): void {
    this.bdf.advance(this.withLeaks(), this.pending.length);
    if (!this.opened && !this.beforeOpening) this.bdf.keep(1);
    this.time = this.pending.time;
    this.pushes = this.level.equations.held?.pushes ?? [];
    this.beforeOpening = undefined;
    this.opened = true;
  }

  private newest(): Vector {
    return this.bdf.past[0].values.subarray(0, this.scratch.length);
  }

  /** `level.x`, whose residual must be the last that was found. */
  private withLeaks(): Vector {
    this.wide.set(this.level.x);
    this.wide.set(this.level.equations.leaks, this.scratch.length);
    return this.wide;
  }

  /** Also gives the equations its forcing and its leaks. */
  private state(): Vector {
    const { equations } = this.level;
    const leaks = this.present().past[0].values.subarray(this.scratch.length);
    this.force(this.time);
    equations.inertia = FROZEN;
    for (let face = 0; face < leaks.length; face++) equations.leakSources[face] = FROZEN * leaks[face];
    return this.newest();
  }

  fields() {
    const state = this.state();
    const { equations } = this.level;
    const fields = extractFields(this.task.model, equations, state, undefined, this.pushes);
    return keepState(fields, equations.part.gather(state));
  }

  measure() {
    const state = this.state();
    this.gauge ??= createGauge(this.task.model, this.level.equations, this.task.probes, state);
    return this.gauge(state, this.pushes);
  }
}

export async function createImplicitStepper(task: StepperTask): Promise<Stepper> {
  const stepper = new ImplicitStepper(task);
  if (task.snapshot) await stepper.restore(task.snapshot);
  else stepper.begin();
  return stepper;
}

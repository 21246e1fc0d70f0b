// Backward Euler and BDF2 (docs/time.md).
import { Bdf, type BdfStep } from "../../nonlinear/bdf.ts";
import type { NewtonResult } from "../../nonlinear/types.ts";
import type { Arena, Vector } from "../../sparse/arena.ts";
import { VectorSpace } from "../../sparse/vector.ts";
import { centreGauge } from "../gauge.ts";
import { smallestWidth } from "../grid/grid.ts";
import { GridSolver } from "../grid-solver.ts";
import type { Equations, Forcing, Recipe } from "../model.ts";
import { byComponent, gaugeOf, greatest, relative, type Sizes, scaled } from "../variables.ts";
import { layOutByCell } from "./by-cell.ts";
import { drivenSizes } from "./forcing.ts";
import { listed, StepSolver, unlisted } from "./step-solver.ts";
import {
  type Past,
  type Snapshot,
  Stepper,
  type StepperTask,
  type StepResult,
  unfitSnapshot,
} from "./stepper.ts";

/** A step's equations are solved to this part of the error that the step itself makes. */
const SOLVE_SHARE = 0.05;

/** The same where that error is not yet known, or large, as a part of the tolerance in every cell. */
const TOLERANCE_SHARE = 0.05;

/** What is left of a high `gain` after each step. */
const GAIN_MEMORY = 0.9;

/** Relative to the residual at rest. Below this lies rounding error. */
const LEAST_RESIDUAL = 1e-11;

/** Errors are relative to a variable's size, or while that is less, to this part of the size that it will reach. */
const LEAST_SHARE = 0.01;

/**
 * The first step is taken in four equal parts, after each of which BDF keeps this many states. The first part meets
 * the constraints by an impulse (∇·u = 0 by one of pressure), and is forgotten, so that it shows in no later force.
 */
const OPENING = [1, 2, 2, 3];

/** The states that go to another grid: those that a step and its error need, and one in case a short step is passed over. */
const HANDED_OVER = 4;

export class ImplicitStepper extends Stepper {
  readonly order: number;
  private readonly bdf: Bdf;
  protected readonly stepSolver: StepSolver;
  protected readonly scratch: Vector;
  /** Past states hold the cells, and then the faces. */
  private readonly withFaces: Vector;
  protected least: Sizes = [];
  /** Error per residual in the latest steps. Errors of mass add up along a channel, and raise it. */
  private gain = 1;
  private width: number | undefined;
  /** False until a step has made the state fit the boundary values. */
  private opened = false;
  /** The present state, while the parts of a first step stand in its place. */
  private beforeOpening: Float64Array | undefined;
  private pending = { time: 0, length: 0 };
  private imposed: { forcing?: Forcing; sizes: Sizes } = { sizes: [] };
  /** By number of a block: what brings it to the unit of the first variable that evolves. */
  protected weights: readonly number[] = [];

  constructor(
    arena: Arena,
    task: StepperTask,
    protected readonly solver: GridSolver<Equations>,
  ) {
    super(task, solver.equations, solver.space);
    this.order = task.scheme === "backwardEuler" ? 1 : 2;
    const whole = new VectorSpace(arena, this.space.size + this.equations.faceStates.length);
    this.withFaces = whole.create();
    this.bdf = new Bdf(this.space, this.order, this.weigh, whole);
    this.stepSolver = new StepSolver(solver, task);
    this.scratch = this.space.create();
  }

  get state(): Vector {
    return this.past().past[0].values.subarray(0, this.space.size);
  }

  override get settings() {
    if (this.equations.recipe) return super.settings;
    return { preconditioner: this.solver.method.name, factorisations: this.stepSolver.factorisations };
  }

  override cellTime(): number {
    const { equations, task } = this;
    this.width ??= smallestWidth(equations.grid);
    const sizes = greatest(equations.sizes(this.state), scaled(1 / LEAST_SHARE, this.least));
    return 1 / task.setup.rate(sizes, this.width, equations.ease);
  }

  /** From the task's means, or from another stepper's state. */
  begin(state?: Vector): void {
    const { setup, means, end, fromSteady } = this.task;
    const { equations, x } = this.solver;
    if (state) x.set(state);
    else equations.load(means, x);
    this.force(this.time);
    this.least = scaled(LEAST_SHARE, greatest(drivenSizes(setup, end), equations.sizes(x)));
    // A steady solution keeps its faces' states and its multipliers. Any other start has none.
    if (fromSteady) {
      equations.scaleRows(this.scalesOf(x));
      equations.residual(x, this.scratch);
    }
    this.bdf.load([{ age: 0, values: this.result() }]);
    this.multipliers = equations.held?.multipliers ?? [];
  }

  /** The names are those of the checkpoint's format. */
  snapshot(): Snapshot {
    const { past } = this.past();
    const { equations, stepSolver } = this;
    const layout = layOutByCell(equations);
    const numbers = {
      ...stepSolver.numbers,
      ...Object.fromEntries(past.map(({ age }, i) => [`age${i}`, age])),
      ...Object.fromEntries(this.multipliers.map((value, i) => [`push${i}`, value])),
      ...listed("leastSpeed", this.least),
      gain: this.gain,
      opened: Number(this.opened),
      ...equations.recipe?.numbers,
    };
    const basis = equations.part.gather(stepSolver.basis).slice();
    return { numbers, arrays: [...past.map(({ values }) => layout.gather(values)), basis] };
  }

  async restore({ numbers, arrays: whole }: Snapshot): Promise<void> {
    const { equations, stepSolver, space } = this;
    const layout = layOutByCell(equations);
    const number = (name: string) => {
      if (Number.isNaN(Number(numbers[name]))) throw unfitSnapshot();
      return numbers[name];
    };
    const size = equations.part.gather(this.scratch).length;
    const fits = ({ length }: Float64Array) => length === size || length === layout.length;
    if (whole.length < 2 || !whole.every(fits)) throw unfitSnapshot();
    const arrays = whole.map((values) => (values.length === size ? equations.part : layout).share(values));
    if (equations.recipe) equations.recipe.numbers = numbers;
    this.bdf.load(arrays.slice(0, -1).map((values, i) => ({ age: number(`age${i}`), values })));
    this.least = unlisted("leastSpeed", equations.sizes(this.state), number);
    if (equations.recipe) return;
    this.gain = number("gain");
    this.opened = number("opened") === 1;
    this.force(number("time"));
    this.multipliers = equations.held?.multipliers.map((_, i) => number(`push${i}`)) ?? [];
    await stepSolver.restore(number, arrays[arrays.length - 1].subarray(0, space.size));
  }

  override handOver(): Past {
    const { equations, space, least, gain, opened, multipliers } = this;
    const past = this.past().past.slice(0, HANDED_OVER);
    return {
      ages: past.map(({ age }) => age),
      means: past.map(({ values }) => equations.means(values.subarray(0, space.size))),
      faceStates: past.map(({ values }) => equations.part.gatherFaces(values.slice(space.size), 0, 1)),
      ...{ least, gain, opened, multipliers, factorisations: this.stepSolver.factorisations },
    };
  }

  takeOver({ ages, means, faceStates, factorisations, ...rest }: Past): void {
    const { equations, x } = this.solver;
    const states = ages.map((age, i) => {
      equations.load(means[i], x);
      equations.faceStates.set(equations.part.shareFaces(faceStates[i], 0));
      return { age, values: this.result().slice() };
    });
    this.bdf.load(states);
    ({ least: this.least, gain: this.gain, opened: this.opened, multipliers: this.multipliers } = rest);
    this.stepSolver.factorisations = factorisations;
    this.force(this.time);
  }

  restart(): void {
    this.past().keep(1);
    this.opened = false;
  }

  /** Undoes the parts of a first step that was not accepted. */
  private past(): Bdf {
    if (this.beforeOpening) this.bdf.load([{ age: 0, values: this.beforeOpening }]);
    this.beforeOpening = undefined;
    return this.bdf;
  }

  /** `solver.x`, whose residual must be the last that was found, with its faces' states. */
  private result(): Vector {
    this.withFaces.set(this.solver.x);
    this.withFaces.set(this.equations.faceStates, this.space.size);
    return this.withFaces;
  }

  private scalesOf(state: Vector): Sizes {
    const { equations, task } = this;
    const { forcing } = equations;
    if (forcing && forcing !== this.imposed.forcing)
      this.imposed = { forcing, sizes: task.setup.sizes(forcing, 0, equations.grid) };
    return equations.recipe?.scales ?? greatest(equations.sizes(state), this.imposed.sizes, this.least);
  }

  private readonly weigh = (state: Vector): void => {
    for (const [k, weight] of this.weights.entries()) {
      if (weight !== 1) for (let at = k; at < state.length; at += this.weights.length) state[at] *= weight;
    }
  };

  /** From a prediction, and as closely as the step's own error asks. */
  protected async solveAsNeeded(step: BdfStep, time: number, scales: Sizes): Promise<[NewtonResult, number]> {
    const { stepSolver, scratch, task, space, equations } = this;
    const { x } = this.solver;
    const { variables } = task.setup;
    this.weights = byComponent(
      variables,
      scales.map((scale) => scales[0] / scale),
      0,
    );
    const expected = task.profile.time("prediction", () => {
      step.predict(x);
      // Nothing holds a gauge in a closed region, so extrapolation would let it grow without bound.
      const gauge = gaugeOf(variables);
      if (gauge !== undefined) centreGauge(equations.part, x, gauge);
      return step.expectedError(scratch);
    });
    const everywhere = scales[0] * Math.sqrt(equations.grid.cells);
    const reference = () => Math.max(stepSolver.restNorm, LEAST_SHARE * everywhere);
    const cap = TOLERANCE_SHARE * task.tolerance * everywhere;
    const wanted = expected === undefined ? SOLVE_SHARE * cap : Math.min(cap, SOLVE_SHARE * expected);
    const stated = task.solverTolerance;
    space.copy(x, scratch);
    const result = await stepSolver.solve(time, scales, () =>
      stated ? stated * reference() : Math.max(wanted / this.gain, LEAST_RESIDUAL * reference()),
    );
    if (result.converged) {
      space.combine(1, x, -1, scratch, scratch);
      this.weigh(scratch);
      const gain = space.norm(scratch) / result.initialResidualNorm;
      if (gain > 0) this.gain = Math.max(1, gain, GAIN_MEMORY * this.gain);
    }
    return [result, reference()];
  }

  /** From the last state, and to the recipe's tolerances. */
  private async solveByRecipe(recipe: Recipe): Promise<[NewtonResult, number]> {
    const { controlled, solverTolerance: tolerance } = this.task;
    this.space.copy(this.bdf.past[0].values, this.solver.x);
    const options = { ...recipe.newton(this.order === 1 && !controlled), ...(tolerance && { tolerance }) };
    const result = await this.stepSolver.solveWith(options);
    return [result, result.initialResidualNorm];
  }

  /** Leaves the state at `time`, a step after the newest in the past, in `solver.x`. */
  private async solve(time: number, length: number) {
    const { scratch, equations, space } = this;
    const { recipe } = equations;
    const { x } = this.solver;
    const step = this.bdf.step(length);
    const present = this.bdf.past[0].values.subarray(0, space.size);
    this.force(time);
    equations.bdfCoefficient = step.coefficient;
    this.task.profile.time("prediction", () => equations.setKnown(step.terms()));
    let scales = this.scalesOf(present);
    const [result, reference] = await (recipe
      ? this.solveByRecipe(recipe)
      : this.solveAsNeeded(step, time, scales));
    const residual = result.residualNorm && result.residualNorm / reference;
    if (!result.converged || recipe?.isBounded(x) === false)
      return {
        failure: result.converged ? "unbounded" : result.reason,
        update: 0,
        residual,
        change: scaled(0, scales),
        scales,
      };
    equations.waves?.settle(x);
    scales = this.scalesOf(x).map((scale, i) => Math.max(scale, scales[i]));
    space.combine(1, x, -1, present, scratch);
    return { ...this.judge(step, scales), residual, scales };
  }

  /** Of the step that has ended at `solver.x`, whose change is in `scratch`. */
  protected judge(step: BdfStep, scales: Sizes): Pick<StepResult, "update" | "error"> & { change: Sizes } {
    const { scratch, equations } = this;
    const change = equations.sizes(scratch);
    const error = step.error(this.solver.x, scratch) ? relative(equations.sizes(scratch), scales) : undefined;
    return { update: relative(change, scales), error, change };
  }

  async attempt(time: number, step: number, budget: number): Promise<StepResult> {
    const { stepSolver, task } = this;
    const bdf = this.past();
    const [newtonBefore, linearBefore] = [stepSolver.newtonIterations, stepSolver.linearIterations];
    stepSolver.newtonLimit = newtonBefore + budget;
    // Backward Euler with a fixed step needs neither a second state nor an estimate of the error.
    const isWhole = this.opened || this.equations.recipe || (this.order === 1 && !task.controlled);
    const parts = isWhole ? 1 : OPENING.length;
    if (parts > 1) this.beforeOpening = bdf.past[0].values.slice();
    for (let part = 0, first: Sizes | undefined; ; part++) {
      this.pending = { time: time + ((part + 1) / parts) * step, length: step / parts };
      const { change, scales, ...result } = await this.solve(this.pending.time, this.pending.length);
      first ??= change;
      if (result.failure || part === parts - 1) {
        return {
          ...result,
          // What the first part changed beyond the pace of the last is no motion in time.
          impulse: parts > 1 ? Math.max(0, relative(first, scales) - 2 * result.update) : undefined,
          newtonIterations: stepSolver.newtonIterations - newtonBefore,
          linearIterations: stepSolver.linearIterations - linearBefore,
        };
      }
      bdf.advance(this.result(), this.pending.length);
      bdf.keep(OPENING[part]);
    }
  }

  accept(): void {
    const { bdf, equations, task } = this;
    bdf.advance(this.result(), this.pending.length);
    const isUnopened = !this.opened && !this.beforeOpening && !equations.recipe;
    if (isUnopened || task.end === Infinity) bdf.keep(1);
    this.time = this.pending.time;
    this.multipliers = equations.held?.multipliers ?? [];
    this.beforeOpening = undefined;
    this.opened = true;
  }

  override present(): Vector {
    const state = super.present();
    this.equations.holdFaces(this.bdf.past[0].values.subarray(state.length));
    return state;
  }
}

export async function createImplicitStepper(
  arena: Arena,
  task: StepperTask,
  Kind = ImplicitStepper,
): Promise<Stepper> {
  const stepper = new Kind(arena, task, new GridSolver(arena, task));
  if (task.snapshot) await stepper.restore(task.snapshot);
  else if (task.past) stepper.takeOver(task.past);
  else stepper.begin();
  return stepper;
}

// Explicit schemes, for equations whose recipe gives dx/dt.
import { EntryError, showNumber } from "../../check.ts";
import { createExplicit, type ExplicitIntegrator, type ExplicitScheme } from "../../nonlinear/explicit.ts";
import type { Arena, Vector } from "../../sparse/arena.ts";
import { VectorSpace } from "../../sparse/vector.ts";
import { createEquations } from "../grid-solver.ts";
import type { Recipe } from "../model.ts";
import { type Snapshot, Stepper, type StepperTask, type StepResult, unfitSnapshot } from "./stepper.ts";

/** The estimate of the stable step is cautious, but not by more than this factor. */
const HOPELESS_STEP = 5;

const NO_WORK = { update: 0, residual: 0, newtonIterations: 0, linearIterations: 0 };

export class ExplicitStepper extends Stepper {
  readonly order: number;
  state: Vector;
  private next: Vector;
  private nextTime = 0;
  private stable: number | undefined;
  private readonly recipe: Recipe;
  private readonly integrator: ExplicitIntegrator;

  constructor(
    arena: Arena,
    task: StepperTask,
    private readonly scheme: ExplicitScheme,
  ) {
    const equations = createEquations(arena, task);
    super(task, equations, new VectorSpace(arena, equations.size, equations.part.reduction));
    this.recipe = equations.recipe as Recipe;
    this.integrator = createExplicit(this.space, scheme, (time, x, out) => {
      this.force(time);
      this.recipe.derivative(x, out);
    });
    this.order = this.integrator.order;
    [this.state, this.next] = [this.space.create(), this.space.create()];
    if (task.snapshot) this.restore(task.snapshot);
    else equations.load(task.means, this.state);
    this.force(task.time);
  }

  override stableStep(): number {
    this.stable ??= this.recipe.stableStep(this.scheme);
    return this.stable;
  }

  async attempt(time: number, step: number): Promise<StepResult> {
    if (step > HOPELESS_STEP * this.stableStep() && this.task.end < Infinity) {
      const fault = `${showNumber(step)} is too long for "${this.scheme}", whose stable step is about ${showNumber(this.stableStep())}. Leave it out, or use "bdf2".`;
      throw new EntryError(["time", "step"], fault);
    }
    this.integrator.attempt(time, step, this.state, this.next);
    this.nextTime = time + step;
    return this.recipe.isBounded(this.next) ? NO_WORK : { ...NO_WORK, failure: "unbounded" };
  }

  accept(): void {
    [this.state, this.next, this.time] = [this.next, this.state, this.nextTime];
    this.integrator.accept();
  }

  restart(): void {
    [this.integrator.last.step, this.stable] = [0, undefined];
  }

  snapshot(): Snapshot {
    const { step, residual } = this.integrator.last;
    const arrays = [this.state, residual].map((values) => this.equations.part.gather(values).slice());
    return { numbers: { ...this.recipe.numbers, lastStep: step }, arrays };
  }

  private restore({ numbers, arrays }: Snapshot): void {
    const { last } = this.integrator;
    const own = arrays.map(this.equations.part.share);
    if (
      own.length !== 2 ||
      own.some(({ length }) => length !== this.state.length) ||
      !(numbers.lastStep >= 0)
    )
      throw unfitSnapshot();
    this.recipe.numbers = numbers;
    this.state.set(own[0]);
    last.residual.set(own[1]);
    last.step = numbers.lastStep;
  }
}

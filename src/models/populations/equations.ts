// One of the papers' schemes as the engine takes it. Its residual is the engine's, with the row scale 1/(c V).
import { centreGauge } from "../../fvlbm/gauge.ts";
import type { Grid } from "../../fvlbm/grid/grid.ts";
import type { Part } from "../../fvlbm/grid/part.ts";
import type { Equations, Forcing, Setup, Term } from "../../fvlbm/model.ts";
import type { Operator } from "../../krylov/types.ts";
import type { Arena, Vector } from "../../sparse/arena.ts";
import { type ImplicitOptions, StepJacobian } from "./jacobian.ts";
import type { Populations } from "./populations.ts";
import type { PaperRecipe } from "./recipe.ts";

export class PopulationEquations implements Equations {
  readonly grid: Grid;
  readonly part: Part;
  readonly blockSize: number;
  readonly size: number;
  readonly faceStates: Vector;
  readonly populations: Populations;
  ease: number;
  bdfCoefficient = 0;
  shift = 0;
  readonly jacobian: Operator = { apply: (x, y) => this.assembled.apply(x, y) };
  private readonly known: Vector;
  private stepJacobian: StepJacobian | undefined;

  constructor(
    readonly arena: Arena,
    public setup: Setup,
    readonly recipe: PaperRecipe,
    private readonly options: ImplicitOptions,
  ) {
    this.populations = recipe.populations;
    ({ grid: this.grid, part: this.part, blockSize: this.blockSize } = this.populations);
    this.known = this.populations.space.create();
    this.size = this.known.length;
    this.faceStates = this.known.subarray(0, 0);
    this.ease = setup.ease;
  }

  /** An explicit scheme never makes it. */
  get assembled(): StepJacobian {
    this.stepJacobian ??= new StepJacobian(this.arena, this.populations, this.options, (x, out) =>
      this.residual(x, out),
    );
    return this.stepJacobian;
  }

  get forcing(): Forcing | undefined {
    return this.populations.forcing;
  }

  force(forcing: Forcing): void {
    this.populations.force(forcing);
  }

  setKnown(terms: readonly Term[]): void {
    const [weights, states] = [terms.map(({ weight }) => weight), terms.map(({ values }) => values)];
    this.populations.space.accumulate(1, weights, states, terms.length, this.known.fill(0));
  }

  /** No face has a state, and the row scales are fixed. */
  holdFaces(): void {}
  scaleRows(): void {}

  residual(x: Vector, out: Vector): void {
    const { space, latticeSpeed } = this.populations;
    this.populations.residual(x, out);
    space.accumulate(1 / latticeSpeed, [this.bdfCoefficient, -1], [x, this.known], 2, out);
  }

  linearise(x: Vector): Promise<void> {
    return this.assembled.update(x, (this.bdfCoefficient + this.shift) / this.populations.latticeSpeed);
  }

  sizes(x: Vector) {
    return [this.populations.largestMomentum(x)];
  }

  /** The means are a flow's moments, and x is their equilibrium. */
  load(means: Float64Array | undefined, x: Vector): void {
    if (!means) return void x.fill(0);
    const moments = this.part.share(means).slice();
    // Pressure is density here, so a closed region's must start with zero mean.
    centreGauge(this.part, moments, 0);
    this.recipe.suit(this.part.gather(moments));
    this.populations.start(moments, x);
  }

  means(x: Vector): Float64Array {
    return this.part.gather(this.populations.cellMoments(x));
  }

  preconditioners() {
    return [(arena: Arena) => this.assembled.preconditioner(arena)];
  }
}

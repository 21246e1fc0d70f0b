// Implicit steps for equations with fronts (docs/two-fluids-method.md). A front's own cells always change abruptly, so
// errors are means over the domain, and a step may move a front only so far.
import type { BdfStep } from "../../nonlinear/bdf.ts";
import type { NewtonResult } from "../../nonlinear/types.ts";
import { centreGauge } from "../gauge.ts";
import type { Fronts } from "../model.ts";
import { byComponent, gaugeOf, relative, type Sizes } from "../variables.ts";
import { ImplicitStepper } from "./implicit.ts";

/** The tolerance for which the constants below hold. */
const USUAL_TOLERANCE = 3e-4;

/** In widths of the front. */
const TRAVEL = 2;

/** The error of a step, as a mean over the domain and relative to the solution's. */
const ERROR = 3e-3;

/** What is left of a step's equations, in each cell and relative to the first variable's size. */
const RESIDUAL = 4e-4;

const FORCING = { initial: 0.02, min: 0.01, max: 0.3 };

/**
 * What a solve leaves is noise in the estimate of the error, which no shorter step would lessen. So a step that moves a front
 * by less than it might is solved more closely, down to this part. Only one that moves it by `SWIFT` starts from a
 * parabola, which amplifies that noise.
 */
const LEAST_SLACK = 0.05;
const SWIFT = 0.7;

/** Iterations to a Newton step. Schwarz needs more on stretched cells, and its errors then shorten the steps: an LU is quicker. */
const SLOW = 20;

/** Newton steps for an equation that has no good guess. */
const PERSISTENCE = 25;

/** Factors are worn once a front has moved by this many widths, times ln(1 + a third of their cost in iterations). */
const WEAR = 1.2;

/** In times for a move by one width: how far ahead a flow that gathers speed is looked at. */
const AHEAD = 5;

export class FrontStepper extends ImplicitStepper {
  private get fronts(): Fronts {
    return this.equations.fronts as Fronts;
  }

  /** Steps far longer than the cells' own times are the rule. */
  override cellTime(): number {
    return this.fronts.pace().time / 2;
  }

  protected override async solveAsNeeded(
    step: BdfStep,
    time: number,
    scales: Sizes,
  ): Promise<[NewtonResult, number]> {
    const { stepSolver, task, equations } = this;
    const [{ x }, { variables }] = [this.solver, task.setup];
    this.weights = byComponent(
      variables,
      scales.map((scale) => scales[0] / scale),
      0,
    );
    let travel = 0;
    task.profile.time("prediction", () => {
      step.predict(x, 1);
      step.predict(this.scratch, 0);
      this.space.combine(1, x, -1, this.scratch, this.scratch);
      travel = this.fronts.travel(x, this.scratch);
      if (travel > SWIFT) step.predict(x, 2);
      centreGauge(equations.part, x, gaugeOf(variables) ?? 0);
    });
    this.space.combine(1, x, -1, stepSolver.basis, this.scratch);
    const { ladder, method } = this.solver;
    if (this.fronts.travel(x, this.scratch) > Math.log(1 + method.updateCost / 3) * WEAR)
      ladder.changed(true);
    const reference = scales[0] * Math.sqrt(equations.grid.cells);
    const slack = Math.max(LEAST_SLACK, Math.min(1, (travel / TRAVEL) ** 1.5));
    const part = task.solverTolerance ?? (slack * RESIDUAL * task.tolerance) / USUAL_TOLERANCE;
    // The first steps have no guess, and round the kinks of the start.
    stepSolver.overrides = {
      forcing: { initial: slack * FORCING.initial, min: slack * FORCING.min, max: FORCING.max },
      minIterations: 1,
      ...(step.order < this.order && { maxIterations: PERSISTENCE }),
    };
    const solve = () => stepSolver.solve(time, scales, () => part * reference);
    let result = await solve();
    const mayFactor = equations.grid.dimension === 2 && !task.preconditioner;
    if (
      mayFactor &&
      result.converged &&
      result.linearIterations > SLOW * result.iterations &&
      stepSolver.leaveFirstRung()
    )
      result = await solve();
    if (result.converged) this.fronts.settle(x);
    return [result, reference];
  }

  /** Errors are restated so that the tolerance bounds them. A travel counts as one that goes as the step's own error does. */
  protected override judge(step: BdfStep, scales: Sizes) {
    const { scratch, fronts, equations } = this;
    const { x } = this.solver;
    const [change, travel] = [equations.sizes(scratch), fronts.travel(x, scratch)];
    // A flow that gathers speed is judged by what it is about to reach.
    const coming = (fronts.magnitude(x, scratch) * AHEAD * fronts.pace().time) / step.length;
    let error = (travel / TRAVEL) ** (this.order + 1);
    if (step.error(x, scratch)) {
      const size = Math.max(fronts.magnitude(x, x), coming, this.least[0]);
      const others = equations.sizes(scratch).map((own, i) => i && own / scales[i] / 10);
      error = Math.max(error, Math.max(fronts.magnitude(x, scratch) / size, ...others) / ERROR);
    }
    return { update: Math.max(travel, relative(change, scales)), error: USUAL_TOLERANCE * error, change };
  }
}

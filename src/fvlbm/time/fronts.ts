// Implicit steps for equations with fronts (docs/two-fluids-method.md). A front's own cells always change abruptly, so
// errors are means over the domain, and a step may move a front only so far.
import type { BdfStep } from "../../nonlinear/bdf.ts";
import type { NewtonResult } from "../../nonlinear/types.ts";
import { centreGauge } from "../gauge.ts";
import type { Fronts } from "../model.ts";
import { byComponent, gaugeOf, relative, type Sizes } from "../variables.ts";
import { ImplicitStepper } from "./implicit.ts";

const K = (name: string, usual: number) => Number(process.env[name] ?? usual);

/** The tolerance for which the constants below hold. */
const USUAL_TOLERANCE = 3e-4;

/** In widths of the front. */
const TRAVEL = K("TRAVEL", 1.2);

/** The error of a step, as a mean over the domain and relative to the solution's. */
const ERROR = K("ERROR", 2e-3);

/** What is left of a step's equations, in each cell and relative to the first variable's size. */
const RESIDUAL = K("RESIDUAL", 4e-4);

const FORCING = { initial: K("ETA", 0.02), min: K("ETAMIN", 0.01), max: 0.3 };

export class FrontStepper extends ImplicitStepper {
  private get fronts(): Fronts {
    return this.equations.fronts as Fronts;
  }

  /** Steps far longer than the cells' own times are the rule. */
  override cellTime(): number {
    return this.fronts.pace().time / K("OPEN", 2);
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
    task.profile.time("prediction", () => {
      step.predict(x, K("DEGREE", 1));
      centreGauge(equations.part, x, gaugeOf(variables) ?? 0);
    });
    this.space.combine(1, x, -1, stepSolver.basis, this.scratch);
    const { ladder, method } = this.solver;
    if (this.fronts.travel(x, this.scratch) > Math.log(1 + method.updateCost / 3) * K("WEAR", 1.2))
      ladder.changed(true);
    const reference = scales[0] * Math.sqrt(equations.grid.cells);
    const part = task.solverTolerance ?? (RESIDUAL * task.tolerance) / USUAL_TOLERANCE;
    // The first steps have no guess, and round the kinks of the start.
    stepSolver.overrides = {
      forcing: FORCING,
      minIterations: 1,
      ...(step.order < this.order && { maxIterations: 25 }),
    };
    const result = await stepSolver.solve(time, scales, () => part * reference);
    if (process.env.V)
      console.log(
        time.toPrecision(4),
        step.length.toExponential(2),
        result.reason,
        (result.initialResidualNorm / reference).toExponential(1),
        result.history
          .map(
            (h) =>
              `${(h.residualNorm / reference).toExponential(1)}/${h.linearIterations}${h.stepLength < 1 ? "*" : ""}`,
          )
          .join(" "),
        stepSolver.factorisations,
      );
    if (result.converged) this.fronts.settle(x);
    return [result, reference];
  }

  /** Errors are restated so that the tolerance bounds them. A travel counts as one that goes as the step's own error does. */
  protected override judge(step: BdfStep, scales: Sizes) {
    const { scratch, fronts, equations } = this;
    const { x } = this.solver;
    const [change, travel] = [equations.sizes(scratch), fronts.travel(x, scratch)];
    // A flow that gathers speed is judged by what it is about to reach.
    const coming = (fronts.magnitude(x, scratch) * K("AHEAD", 5) * fronts.pace().time) / step.length;
    let error = (travel / TRAVEL) ** (this.order + 1);
    if (step.error(x, scratch)) {
      const size = Math.max(fronts.magnitude(x, x), coming, this.least[0]);
      const others = equations.sizes(scratch).map((own, i) => i && own / scales[i] / 10);
      if (process.env.V)
        console.log(
          "     travel",
          travel.toFixed(2),
          "error",
          (fronts.magnitude(x, scratch) / size).toExponential(1),
          "d",
          fronts.travel(x, scratch).toExponential(1),
        );
      error = Math.max(error, Math.max(fronts.magnitude(x, scratch) / size, ...others) / ERROR);
    }
    return { update: Math.max(travel, relative(change, scales)), error: USUAL_TOLERANCE * error, change };
  }
}

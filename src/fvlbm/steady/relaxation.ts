// Finds the steady state of equations with fronts: one Newton step to each step of pseudo-time, which grows as long as
// the fronts move by no more than a few widths in it. It starts with much ease, so that nothing oscillates.
import type { NonlinearStopReason } from "../../nonlinear/types.ts";
import { withArenaAsync } from "../../sparse/arena.ts";
import { centreGauge } from "../gauge.ts";
import type { GridSolver } from "../grid-solver.ts";
import type { Equations, Forcing, Fronts } from "../model.ts";
import { gaugeOf, greatest, relative } from "../variables.ts";
import type { Outcome } from "./continuation.ts";
import type { Run } from "./run.ts";

/** In widths of the front: what a step aims at, the most that is accepted, and what leaves the state rough. */
const TRAVEL = { aim: 2.5, most: 5, rough: 0.3 };

/** In times for a move by one width. */
const STEP = { first: 0.3, least: 1e-5, most: 1e6, growth: 10 };

const LINEAR = { tolerance: 1e-3, maxIterations: 120, usable: 0.3 };

/**
 * A long step hardly feels the amounts that the fronts enclose. A linear solve with no coarse level may then miss them, and
 * undo what `settle` did. So a step that gains nothing tightens the next solves, down to this.
 */
const CLOSEST = 1e-9;

/** The ease falls by this factor, whenever the residual is below `SETTLED`. */
const EASING = 4;
const SETTLED = 1e-2;

/** Steps in which the residual must halve, unless the fronts still move. */
const PATIENCE = 30;

export function findByRelaxation(
  finest: () => GridSolver<Equations>,
  forcing: Forcing,
  run: Run<Equations>,
  guess?: Float64Array,
): Promise<Outcome> {
  const [solver, { profile, setup, signal }] = [finest(), run];
  const { equations, space, x, ladder } = solver;
  const [{ residual }, fronts] = [solver.newton, equations.fronts as Fronts];
  equations.force(forcing);
  equations.load(guess, x);
  equations.ease = setup.firstEase?.(forcing) ?? setup.ease;
  const isEased = () => equations.ease > setup.ease && !fronts.comeToRest();

  function measure(isRough = false): number {
    fronts.follow(x, isRough);
    const { size } = fronts.pace();
    equations.scaleRows([size, ...setup.sizes(forcing, Infinity, setup.grid).slice(1)]);
    profile.time("residual", () => equations.residual(x, residual));
    return space.norm(residual) / (size * Math.sqrt(equations.grid.cells));
  }

  return withArenaAsync(async (arena) => {
    const change = arena.f64(space.size);
    let [step, norm, steps, update, iterations] = [STEP.first, measure(), 0, Infinity, Infinity];
    let [best, factored, tolerance] = [{ norm, at: 0 }, 0, LINEAR.tolerance];

    /** Gives the step's length, or 0 if it was not taken. */
    async function advance(): Promise<number> {
      equations.shift = 1 / (step * fronts.pace().time);
      await profile.timeAsync("Jacobian", () => equations.linearise(x));
      ladder.changed(equations.shift !== factored || norm > 1e-4 || iterations > 25);
      factored = equations.shift;
      await profile.timeAsync("preconditioner", () => solver.factor(signal));
      const linear = await profile.timeAsync("linear solve", () =>
        solver.krylov.solve(equations.jacobian, solver.preconditioner, residual, change, {
          ...LINEAR,
          tolerance,
          signal,
        }),
      );
      iterations = linear.iterations;
      run.linearIterations += iterations;
      const isUsable = linear.residualNorm < LINEAR.usable * space.norm(residual);
      if (linear.reason !== "tolerance" && linear.reason !== "aborted") ladder.recover();
      const travel = isUsable ? fronts.travel(x, change) : Infinity;
      if (!(travel < 4 * TRAVEL.most)) {
        step /= 4;
        return 0;
      }
      const length = travel > TRAVEL.most ? TRAVEL.aim / travel : 1;
      step = Math.min(STEP.most, step * Math.min(STEP.growth, TRAVEL.aim / travel));
      update =
        length *
        relative(
          equations.sizes(change),
          greatest(equations.sizes(x), setup.sizes(forcing, Infinity, setup.grid)),
        );
      space.combine(1, x, -length, change, x);
      centreGauge(equations.part, x, gaugeOf(setup.variables) ?? 0);
      fronts.settle(x);
      norm = measure(length * travel > TRAVEL.rough);
      if (norm < best.norm / 2 || travel > TRAVEL.aim / 4) best = { norm, at: steps };
      else if (norm < SETTLED) tolerance = Math.max(CLOSEST, tolerance / 100);
      if (travel > TRAVEL.rough) tolerance = LINEAR.tolerance;
      return length;
    }

    async function proceed(): Promise<NonlinearStopReason> {
      for (;;) {
        while (norm < SETTLED && isEased()) {
          const before = fronts.pace().time;
          equations.ease = Math.max(setup.ease, equations.ease / EASING);
          step = Math.min(STEP.most, (step * before) / fronts.pace().time);
          norm = measure();
          best = { norm, at: steps };
        }
        if (norm <= run.tolerance && !isEased()) return "tolerance";
        if (!Number.isFinite(norm)) return "notFinite";
        if (signal?.aborted) return "aborted";
        if (run.stepsLeft <= 0) return "maxIterations";
        if (steps - best.at > PATIENCE) return "stagnation";
        if (step < STEP.least) return "lineSearchFailed";
        const stepLength = await advance();
        steps++;
        run.stepsLeft--;
        const report = { iteration: ++run.newtonIterations, cells: equations.grid.cells, residual: norm };
        run.onStep(
          { ...report, update: stepLength && update, stepLength, linearIterations: iterations },
          equations,
          x,
        );
      }
    }

    const reason = await proceed();
    equations.shift = 0;
    const standing = { steps, residual: norm, firstUpdate: 0, error: update };
    return {
      converged: reason === "tolerance",
      reason,
      ...standing,
      rounded: false,
      hopeless: false,
      reached: undefined,
    };
  });
}

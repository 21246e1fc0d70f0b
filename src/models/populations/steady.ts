// The steady solve with one of the papers' schemes.

import { showNumber } from "../../check.ts";
import { ConvergenceError } from "../../errors.ts";
import { createFlow, type Flow } from "../../flow/flow.ts";
import type { NewtonStep } from "../../flow/problem.ts";
import type { SteadyTask } from "../../flow/steady.ts";
import { withArenaAsync } from "../../sparse/arena.ts";
import { useThreads } from "../../sparse/threads.ts";
import { reviewSteady } from "../incompressible/warnings/review.ts";
import { marchToSteady, type Progress } from "./march.ts";
import { isExplicit, steadySchemeOf } from "./options.ts";
import { PresetScheme } from "./scheme.ts";

/** That of Table 7 of Xu, Chen and Cai. */
const DEFAULT_TOLERANCE = 5e-8;

/** Newton steps where the time step grows, and iterations where it stays short. */
const DEFAULT_MAX_ITERATIONS = { growing: 5000, fixed: 5_000_000 };

/** An explicit march is recorded once in this many steps. */
const EXPLICIT_RECORD = 1000;

function explain(reason: string, { steps, timeStep, change }: Progress, stated: boolean): string {
  const where = `The flow was not steady after ${steps} time steps, the last of ${showNumber(timeStep)}`;
  if (reason === "maxIterations") {
    return `${where}: it still changed by ${change.toExponential(1)} in a step. Raise solver.maxIterations, or solve in time, as it may have no steady state.`;
  }
  const cause = reason === "unstable" ? "it grew without bound" : `Newton's method failed (${reason})`;
  const advice = stated
    ? "Give a shorter solver.timeStep, or none"
    : "Refine the mesh, or use the default scheme";
  return `${where}: ${cause}. ${advice}.`;
}

export function solveByPreset({ problem, model, profile, start, guess, onState }: SteadyTask): Promise<Flow> {
  const { solver = {}, signal } = problem;
  const name = steadySchemeOf(solver);
  const { timeStep, tolerance = DEFAULT_TOLERANCE } = solver;
  const explicit = isExplicit(name);
  const { maxIterations = DEFAULT_MAX_ITERATIONS[explicit || timeStep ? "fixed" : "growing"] } = solver;
  const seconds = () => (performance.now() - start) / 1000;

  return withArenaAsync(async (arena) => {
    const scheme = profile.time("stencils", () => new PresetScheme(arena, model, problem, guess));
    const { populations, x } = scheme;
    const threads = await useThreads(solver.threads, x.length);
    const history: NewtonStep[] = [];
    let linearBefore = 0;
    function onStep({ steps, change, residual, linearIterations }: Progress): undefined {
      if (explicit && steps % EXPLICIT_RECORD > 0) return;
      onState?.(populations.cellMoments(x));
      const step = {
        iteration: steps,
        cells: model.grid.cells,
        kinematicViscosity: populations.viscosity,
        residual,
        update: change,
        stepLength: 1,
        linearIterations: linearIterations - linearBefore,
        seconds: seconds(),
      };
      linearBefore = linearIterations;
      history.push(step);
      problem.onProgress?.({ ...step });
    }
    const options = { scheme: name, timeStep, tolerance, maxIterations, profile, signal, onStep };
    const { reason, ...progress } = await marchToSteady(arena, scheme, options);
    const fields = profile.time("results", () => scheme.fields(0, x));
    const converged = reason === "tolerance";
    const review = reviewSteady(problem, model, model.forcingAt(0), fields, { converged });
    const report = {
      converged,
      reason,
      newtonIterations: progress.newtonIterations,
      linearIterations: progress.linearIterations,
      residual: progress.residual,
      seconds: seconds(),
      history,
      timings: { ...profile.timings },
      settings: {
        ...scheme.settings(!explicit),
        scheme: name,
        timeStep: progress.timeStep,
        timeSteps: progress.steps,
        compression: populations.compression(x),
        tolerance,
        maxIterations,
        threads,
      },
    };
    const flow = createFlow(fields, report, review);
    if (flow.converged || solver.allowUnconverged) return flow;
    throw new ConvergenceError(explain(reason, progress, timeStep !== undefined), reason, history, flow);
  });
}

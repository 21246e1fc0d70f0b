// The time-dependent solve, from a user's problem to a flow and its history.

import { EntryError, show, showNumber } from "../../check.ts";
import { ConvergenceError } from "../../errors.ts";
import { March, START } from "../../fvlbm/time/step-control.ts";
import type { Stepper } from "../../fvlbm/time/stepper.ts";
import { resolveProblem } from "../../models/incompressible/input/resolve.ts";
import { createModel, type Model } from "../../models/incompressible/setup.ts";
import { Watch } from "../../models/incompressible/warnings/watch.ts";
import { Profile } from "../../profile.ts";
import { type TimeRecord, unflatten } from "../../results/history.ts";
import { locateProbe } from "../../results/probe.ts";
import { measure } from "../../results/summary.ts";
import { withArenaAsync } from "../../sparse/arena.ts";
import { loadRuntime } from "../../sparse/runtime.ts";
import { useThreads } from "../../sparse/threads.ts";
import { createFlow, isFlow } from "../flow.ts";
import type { Problem } from "../problem.ts";
import { type Ranks, rankSettings } from "../ranks.ts";
import { meanState } from "../start.ts";
import { solveSteadyOn } from "../steady.ts";
import { planTime, type TimePlan, type TransientProblem } from "./options.ts";
import { createTransientFlow, type TransientFlow } from "./result.ts";
import { createStepper } from "./schemes.ts";

/** An explicit scheme's steps are too many to record each. */
const EXPLICIT_RECORDS = 5000;

/**
 * The whole flow is inspected at the first record, at every so many after it, and at each output. A prime keeps in
 * step with no period of the forcing.
 */
const INSPECTION_INTERVAL = 11;

/** The time left is judged by the pace over about this many seconds. */
const PACE_MEMORY = 5;

function explain(reason: string, time: number, length: number, stepper: Stepper): string {
  const where = `The run stopped at t = ${showNumber(time)}`;
  if (reason === "maxIterations")
    return `${where}: it ran out of Newton steps. Raise solver.maxIterations, or leave it out.`;
  const step = showNumber(length);
  if (reason === "stepTooShort")
    return `${where}: even a step of ${step} erred too much. Check that the forcing stays bounded and that the cells change gradually in size, raise time.tolerance, or give time.step.`;
  const cause = reason === "notFinite" ? "the flow overflowed" : `Newton's method failed (${reason})`;
  const advice = stepper.stableStep
    ? "Give a shorter time.step, or none"
    : "Check the viscosity, the units and solver.tolerance";
  return `${where}: ${cause} even with a step of ${step}. ${advice}, or refine the mesh.`;
}

/** Gives the seconds left, from the time and the seconds after each step. */
function createForecast(from: number, end: number, began: number) {
  let last = { time: from, seconds: began };
  let [covered, spent] = [0, 0];
  return (time: number, seconds: number) => {
    const kept = Math.exp((last.seconds - seconds) / PACE_MEMORY);
    covered = kept * covered + time - last.time;
    spent = kept * spent + seconds - last.seconds;
    last = { time, seconds };
    return ((end - time) * spent) / covered;
  };
}

async function initialState(problem: Problem, model: Model, fromSteady: boolean | undefined) {
  if (!fromSteady) return meanState(problem.initial, model);
  const solver = { threads: problem.solver?.threads };
  const { mesh, fluid, boundaries, acceleration, initial, signal } = problem;
  const steady = await solveSteadyOn(
    { mesh, fluid, boundaries, acceleration, initial, signal, solver },
    model.shared?.ranks,
  );
  return meanState(steady, model);
}

async function run(
  problem: TransientProblem,
  stated: Model,
  plan: TimePlan,
  profile: Profile,
  start: number,
) {
  const { grid } = stated;
  const ranks = stated.shared?.ranks;
  const { probes = [], signal, series: seriesPath, onOutput, onProgress } = problem;
  const { end, scheme, tolerance, outputTimes } = plan;
  const base = { ...problem, onProgress: undefined, checkpoint: undefined };
  const seconds = () => (performance.now() - start) / 1000;
  const resume = problem.checkpoint === undefined ? undefined : await import("./resume.ts");
  const keeper = await resume?.openTransientCheckpoint(problem, stated, plan);
  const model = keeper?.model ?? stated;
  const saved = keeper?.saved;
  const clock = { ...(saved?.clock ?? START) };
  const series =
    seriesPath &&
    !ranks?.rank &&
    (await (await import("../../io/output/series.ts")).openSeries(seriesPath, saved?.clock.time));
  const initial = saved ? undefined : await initialState(base, model, problem.time.fromSteady);
  const fromSteady = problem.time.fromSteady || (isFlow(problem.initial) && !("time" in problem.initial));
  const threads = await useThreads(problem.solver?.threads, grid.cells * (grid.dimension + 1));

  return withArenaAsync(async (arena) => {
    const watch = new Watch(problem, model);
    const task = {
      problem: base,
      fromSteady,
      model: watch.model,
      scheme,
      tolerance,
      controlled: !plan.step,
      probes,
      arena,
      profile,
    };
    const stepper = await createStepper({
      ...task,
      time: clock.time,
      end,
      initial,
      snapshot: saved?.snapshot,
    });
    const read = () =>
      profile.time("results", () => stepper.measure?.() ?? measure(stepper.fields(), probes));
    const fieldsNow = () => profile.time("results", () => stepper.fields());
    const inspect = () => profile.time("results", () => watch.inspect(stepper.fields(), clock.time));
    if (saved?.watched) watch.restore(saved.watched.state);
    else watch.begin(fieldsNow(), clock.time);
    const history = (saved ? unflatten(saved.history, read()) : []).map((reading, i): TimeRecord => {
      const kept = saved?.watched?.scales;
      const scales = kept
        ? { speed: kept[2 * i], length: kept[2 * i + 1] }
        : watch.scalesAt(reading.time, reading);
      return { ...reading, ...watch.reviewAt(reading.time, scales) };
    });
    function record(time: number, inspected: boolean) {
      const reading = { time, ...read() };
      if (inspected || history.length % INSPECTION_INTERVAL === 0) inspect();
      history.push({ ...reading, ...watch.reviewAt(time, watch.scalesAt(time, reading)) });
    }
    const march = new March(
      stepper,
      model,
      plan,
      clock,
      problem.solver?.maxIterations ?? Number.POSITIVE_INFINITY,
    );
    const forecast = createForecast(clock.time, end, seconds());
    const save = async () => keeper?.save(clock, history, stepper.snapshot(), watch.state);

    function flowNow(reason = "end") {
      const fields = fieldsNow();
      return createFlow(
        fields,
        {
          converged: reason === "end",
          reason,
          newtonIterations: clock.newtonIterations,
          linearIterations: clock.linearIterations,
          residual: clock.residual,
          seconds: seconds(),
          history: [],
          timings: { ...profile.timings },
          settings: {
            scheme,
            ...(plan.step ? { step: plan.step } : { tolerance }),
            threads,
            ...stepper.settings,
            ...rankSettings(model, problem),
          },
        },
        watch.reviewAt(clock.time, watch.scalesAt(clock.time, measure(fields, []))),
      );
    }

    async function output() {
      if (!seriesPath && !onOutput) return;
      const flow = Object.assign(flowNow(), { time: clock.time });
      if (series) await profile.timeAsync("output", () => series.add(flow));
      await onOutput?.(flow);
    }

    async function proceed() {
      if (!saved && outputTimes[0] === 0) await output();
      let next = 0;
      while (clock.time < end) {
        while (outputTimes[next] <= clock.time) next++;
        const stop = outputTimes[next] ?? end;
        const before = { ...clock };
        const result = await march.advance(stop, signal);
        if (result.failure) return { reason: result.failure, length: result.length };
        const { time } = clock;
        const gap = stepper.stableStep ? end / EXPLICIT_RECORDS : 0;
        watch.note(time);
        if (time === stop || time - (history.at(-1)?.time ?? 0) >= gap) record(time, time === stop);
        if (time === outputTimes[next]) await output();
        onProgress?.({
          step: clock.steps,
          time,
          stepLength: result.length,
          error: result.error,
          newtonIterations: clock.newtonIterations - before.newtonIterations,
          linearIterations: clock.linearIterations - before.linearIterations,
          seconds: seconds(),
          secondsLeft: forecast(time, seconds()),
        });
        await keeper?.file.whenDue(save, ranks?.any);
      }
      return undefined;
    }

    const failure = await proceed().catch(async (error) => {
      // A checkpoint needs every rank.
      ranks?.shareFailure(error);
      if (signal?.aborted) await save();
      else await keeper?.file.finish(save);
      throw error;
    });
    // A run that failed, or that resumed at its end, has not had its last flow inspected.
    if (clock.steps > 0 && (failure || saved?.clock.time === end)) inspect();
    await keeper?.file.finish(save);
    const flow = createTransientFlow(flowNow(failure?.reason), clock, history, probes);
    if (!failure || problem.solver?.allowUnconverged) return flow;
    const message = explain(failure.reason, clock.time, failure.length, stepper);
    throw new ConvergenceError(message, failure.reason, history, flow);
  });
}

/** @internal */
export async function solveTransientOn(problem: TransientProblem, ranks?: Ranks): Promise<TransientFlow> {
  const start = performance.now();
  const profile = new Profile();
  const resolved = await profile.timeAsync("set-up", () => resolveProblem(problem as unknown as Problem));
  const plan = planTime(problem);
  const { probes = [] } = problem;
  if (!Array.isArray(probes))
    throw new EntryError(["probes"], `expected a list of points, but got ${show(probes)}.`);
  for (const point of probes) locateProbe(resolved.mesh, point);
  problem.signal?.throwIfAborted();
  await profile.timeAsync("loading", loadRuntime);
  const model = profile.time("set-up", () => createModel(resolved, undefined, ranks));
  return run(problem, model, plan, profile, start);
}

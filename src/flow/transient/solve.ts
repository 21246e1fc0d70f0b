// The time-dependent solve, from a user's problem to a solution and its history.
import { EntryError, show, showNumber } from "../../check.ts";
import { ConvergenceError } from "../../errors.ts";
import type { TimePlan } from "../../fvlbm/time/plan.ts";
import { createStepper } from "../../fvlbm/time/schemes.ts";
import { type Clock, START, StepControl } from "../../fvlbm/time/step-control.ts";
import type { Past, Stepper, StepperTask } from "../../fvlbm/time/stepper.ts";
import { cellMeans } from "../../input/cell-means.ts";
import { cellValues } from "../../input/sampling.ts";
import type { Field } from "../../input/values.ts";
import type { Profile } from "../../profile.ts";
import { type Gauge, probeGauge } from "../../results/gauge.ts";
import { locateProbe } from "../../results/probe.ts";
import { type Solution, solutionIn } from "../../results/solution.ts";
import { measure } from "../../results/summary.ts";
import { withArenaAsync } from "../../sparse/arena.ts";
import { useThreads } from "../../sparse/threads.ts";
import { prepare, type Task } from "../prepare.ts";
import { type Ranks, rankSettings } from "../ranks.ts";
import { checkSettings, entriesOf } from "../settings.ts";
import { meansFrom, startingState } from "../start.ts";
import { solveSteadyOn } from "../steady.ts";
import { planTime, type TimedStatement } from "./options.ts";
import type { AnyRecord, Keeper } from "./resume.ts";
import { schemeFor } from "./scheme.ts";

export interface TransientSolution extends Solution {
  readonly run: { time: number; steps: number; rejectedSteps: number; history: readonly AnyRecord[] };
}

/** Gives what takes the solution at each output time. Under MPI, only the first rank `writes`. */
export type OpenOutput = (at: {
  resumedAt?: number;
  writes: boolean;
  profile: Profile;
}) => Promise<(solution: Solution) => Promise<void>>;

/** An explicit scheme's steps are too many to record each. */
const EXPLICIT_RECORDS = 5000;

/**
 * The whole solution is inspected at the first record, at every so many after it, and at each output. A prime keeps in
 * step with no period of the forcing.
 */
const INSPECTION_INTERVAL = 11;

/** The time left is judged by the pace over about this many seconds. */
const PACE_MEMORY = 5;

function explain(subject: string, reason: string, time: number, length: number, stepper: Stepper): string {
  const where = `The run stopped at t = ${showNumber(time)}`;
  if (reason === "maxIterations")
    return `${where}: it ran out of Newton steps. Raise solver.maxIterations, or leave it out.`;
  const step = showNumber(length);
  if (reason === "stepTooShort")
    return `${where}: even a step of ${step} erred too much. Check that the forcing stays bounded and that the cells change gradually in size, raise time.tolerance, or give time.step.`;
  if (reason === "unphysical")
    return `${where}: a pressure or a density fell to zero even with a step of ${step}. The gas may be drawn into a vacuum, which cannot be solved. A preset also fails in flows that are too fast for its lattice.`;
  const cause = reason === "notFinite" ? `the ${subject} overflowed` : `Newton's method failed (${reason})`;
  const advice = stepper.isExplicit
    ? "Give a shorter time.step, or none"
    : "Check the coefficients, the units and solver.tolerance";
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

/** A run on one mesh, and what it starts from. */
interface Leg extends Pick<StepperTask, "means" | "past"> {
  readonly task: Task;
  readonly saved?: Keeper["saved"];
  /** The state of the watch on the mesh before. */
  readonly watched?: string;
}

/** What lasts from mesh to mesh. */
interface Course {
  readonly problem: TimedStatement;
  readonly plan: TimePlan;
  readonly keeper: Keeper | undefined;
  readonly clock: Clock;
  readonly history: AnyRecord[];
  readonly output: (solution: Solution) => Promise<void>;
  forecast?: ReturnType<typeof createForecast>;
}

async function firstLeg(task: Task, fromSteady: boolean | undefined): Promise<Leg> {
  const { problem, model, ranks, refined } = task;
  const { boundaries, initial, signal } = problem;
  const mesh = refined?.tree.roots.base ?? problem.mesh;
  const sample = (field: Field) =>
    field.uniform ? cellValues(problem.mesh, field, 0) : cellMeans(problem.mesh, field);
  if (!fromSteady) return { task, means: startingState(task, sample) };
  const own = Object.fromEntries(entriesOf(problem, model));
  const solver = { threads: problem.solver?.threads };
  const steady = await solveSteadyOn({ ...own, mesh, boundaries, initial, signal, solver }, ranks);
  const next = steady.tree ? await (await import("../remesh/move.ts")).taskOn(task, steady.tree) : task;
  return { task: next, means: meansFrom(steady, next) };
}

/** To the end, or until the fronts need another mesh. */
async function runLeg(
  course: Course,
  { task, saved, watched, means, past }: Leg,
): Promise<TransientSolution | Leg> {
  const { problem, plan, keeper, clock, history, output } = course;
  const { simulation, refined, ranks, profile, seconds, warnings } = task;
  const { probes = [], signal, onProgress, solver = {} } = problem;
  const { end, scheme, tolerance, outputTimes } = plan;
  const from = solutionIn(problem.initial);
  const threads = await useThreads(solver.threads, task.problem.mesh.cellCount * task.resolved.blockSize);
  const watch = await simulation.watch?.(warnings);
  const setup = { ...simulation.setup, ...(watch && { forcingAt: watch.forcingAt }) };

  return withArenaAsync(async (arena) => {
    const stepper = await createStepper(arena, {
      ...task,
      setup,
      scheme,
      tolerance,
      solverTolerance: solver.tolerance,
      controlled: !plan.step,
      longest: plan.step ?? plan.maxStep,
      time: clock.time,
      end,
      means,
      fromSteady: problem.time.fromSteady || (from && from.time === undefined),
      snapshot: saved?.snapshot,
      past,
    });
    const { equations } = stepper;
    const fieldsNow = (only?: Int32Array) =>
      profile.time("results", () =>
        simulation.fields(equations, stepper.present(), only, stepper.multipliers),
      );
    let gauge: Gauge | undefined;
    function read() {
      gauge ??= probeGauge(fieldsNow(new Int32Array()), probes);
      return gauge.measure(fieldsNow(gauge.cells));
    }
    const inspect = () => watch && profile.time("results", () => watch.inspect(fieldsNow(), clock.time));
    if (watch && watched) watch.state = watched;
    else if (watch && !saved?.restore(watch)) watch.begin(fieldsNow(), clock.time);
    const reviewed = (reading: AnyRecord, scales = watch?.scalesAt(reading.time, reading)) =>
      (scales && watch?.reviewAt(reading.time, scales)) ?? { warnings };
    for (const { reading, scales } of saved?.history(read()) ?? [])
      history.push({ ...reading, ...reviewed(reading, scales) });
    function record(time: number, inspected: boolean) {
      const reading = { time, ...read() };
      if (inspected || history.length % INSPECTION_INTERVAL === 0) inspect();
      history.push({ ...reading, ...reviewed(reading) });
    }
    const control = new StepControl(
      stepper,
      setup,
      plan,
      clock,
      solver.maxIterations ?? Number.POSITIVE_INFINITY,
    );
    course.forecast ??= createForecast(clock.time, end, seconds());
    const { forecast } = course;
    const save = async () => keeper?.save(task, clock, history, stepper.snapshot(), watch);

    function solutionNow(reason = "end"): Solution {
      const [fields, x] = [fieldsNow(), stepper.present()];
      const { time, newtonIterations, linearIterations, residual } = clock;
      const settings = {
        scheme,
        ...(plan.step ? { step: plan.step } : { tolerance }),
        threads,
        ...stepper.settings,
        ...simulation.settings?.(equations, x),
        ...rankSettings(task.problem, ranks),
      };
      const counts = { newtonIterations, linearIterations, residual, seconds: seconds() };
      const review = reviewed({ time, ...measure(fields, []) });
      const report = {
        converged: reason === "end",
        reason,
        ...counts,
        history: [],
        timings: { ...profile.timings },
        settings,
        ...review,
      };
      return {
        key: task.model.key,
        fields,
        report,
        means: equations.means(x),
        structure: task.resolved.structure,
        time,
      };
    }

    const emit = () => (problem.series || problem.onOutput ? output(solutionNow()) : undefined);

    async function remeshed(): Promise<Leg> {
      const next = await (await import("../remesh/move.ts")).remeshPast(task, stepper.handOver?.() as Past);
      return { ...next, watched: watch?.state };
    }
    const isOutgrown = () =>
      refined &&
      profile.time("remeshing", () =>
        refined.remesher.isOutgrown({ tree: refined.tree, setup, means: equations.means(stepper.state) }),
      );

    async function proceed() {
      if (!saved && !past && outputTimes[0] === 0) await emit();
      let next = 0;
      // Each new mesh gets at least one step.
      for (let isNew = past !== undefined; clock.time < end; isNew = false) {
        if (!isNew && isOutgrown()) return remeshed();
        while (outputTimes[next] <= clock.time) next++;
        const stop = outputTimes[next] ?? end;
        const before = { ...clock };
        const result = await control.advance(stop, signal);
        if (result.failure) return { reason: result.failure, length: result.length };
        const { time } = clock;
        const gap = stepper.isExplicit ? end / EXPLICIT_RECORDS : 0;
        watch?.note(time);
        if (time === stop || time - (history.at(-1)?.time ?? 0) >= gap) record(time, time === stop);
        if (time === outputTimes[next]) await emit();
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

    const ending = await proceed().catch(async (error) => {
      // A checkpoint needs every rank.
      ranks?.shareFailure(error);
      if (signal?.aborted) await save();
      else await keeper?.file.finish(save);
      throw error;
    });
    if (ending && "task" in ending) return ending;
    const [failure, { fault }] = [ending, equations];
    // A run that failed, or that resumed at its end, has not had its last solution inspected.
    if (clock.steps > 0 && (failure || saved?.clock.time === end)) inspect();
    await keeper?.file.finish(save);
    const { time, steps, rejectedSteps } = clock;
    const solution = { ...solutionNow(failure?.reason), run: { time, steps, rejectedSteps, history } };
    if (!failure || solver.allowUnconverged) return solution;
    if (fault) throw fault;
    const message = explain(task.model.subject, failure.reason, time, failure.length, stepper);
    throw new ConvergenceError(message, failure.reason, history, solution);
  });
}

async function run(
  problem: TimedStatement,
  task: Task,
  plan: TimePlan,
  openOutput: OpenOutput,
): Promise<TransientSolution> {
  const resume = problem.checkpoint === undefined ? undefined : await import("./resume.ts");
  const keeper = await resume?.openTransientCheckpoint(task, plan, problem.probes ?? []);
  const [saved, { ranks, profile }] = [keeper?.saved, task];
  const output = await openOutput({ resumedAt: saved?.clock.time, writes: !ranks?.rank, profile });
  const course: Course = {
    problem,
    plan,
    keeper,
    output,
    clock: { ...(saved?.clock ?? START) },
    history: [],
  };
  let next: Leg | TransientSolution =
    keeper && saved ? { task: keeper.task, saved } : await firstLeg(task, problem.time.fromSteady);
  while ("task" in next) next = await runLeg(course, next);
  return next;
}

export async function solveTransientOn(
  problem: TimedStatement,
  ranks: Ranks | undefined,
  openOutput: OpenOutput,
): Promise<TransientSolution> {
  checkSettings(problem);
  const plan = planTime(problem);
  const task = await prepare(
    { ...problem, onProgress: undefined },
    { ranks, time: { ...plan, fromSteady: problem.time.fromSteady } },
  );
  const { probes = [] } = problem;
  const scheme = schemeFor(problem.time.scheme, task);
  if (!Array.isArray(probes))
    throw new EntryError(["probes"], `expected a list of points, but got ${show(probes)}.`);
  for (const point of probes) locateProbe(problem.mesh, point);
  return run(problem, task, { ...plan, scheme }, openOutput);
}

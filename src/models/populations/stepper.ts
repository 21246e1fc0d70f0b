// The papers' schemes in a time-dependent run, with explicit or implicit steps.

import { EntryError, showNumber } from "../../check.ts";
import { InputError } from "../../errors.ts";
import type { Snapshot, Stepper, StepperTask, StepResult } from "../../fvlbm/time/stepper.ts";
import { Bdf } from "../../nonlinear/bdf.ts";
import { createExplicit, type ExplicitScheme } from "../../nonlinear/explicit.ts";
import type { Vector } from "../../sparse/arena.ts";
import { createImplicitSolver } from "./implicit.ts";
import { isExplicit } from "./options.ts";
import { PresetScheme } from "./scheme.ts";
import { explicitStep } from "./step-size.ts";

/** A way to step from the scheme's `x`. */
interface Method extends Pick<Stepper, "order" | "stableStep"> {
  attempt(time: number, step: number, out: Vector, budget: number): Promise<Omit<StepResult, "update">>;
  /** The scheme's `x` is now the result of the last attempt. */
  accept(step: number): void;
  /** Forgets all before the scheme's `x`. */
  restart(): void;
  /** What it keeps of earlier steps. */
  save(): { age: number; values: Float64Array }[];
  load(past: { age: number; values: Float64Array }[]): void;
}

/** The largest velocity in a difference of states, relative to the flow's speed. */
function velocitySize({ populations, speed }: PresetScheme, change: Vector): number {
  const { blockSize, velocities, latticeSpeed } = populations;
  let most = 0;
  for (let at = 0; at < change.length; at += blockSize) {
    let square = 0;
    for (let row = 0; row < velocities.length; row += blockSize) {
      let momentum = 0;
      for (let a = 0; a < blockSize; a++) momentum += velocities[row + a] * change[at + a];
      square += momentum * momentum;
    }
    most = Math.max(most, square);
  }
  return (Math.sqrt(most) * latticeSpeed) / speed;
}

/** The estimate of the stable step is cautious, but not by more than this factor. */
const HOPELESS_STEP = 5;

function explicitMethod(scheme: PresetScheme, name: ExplicitScheme): Method {
  const { populations, x } = scheme;
  const integrator = createExplicit(populations.space, name, (distance, state, out) => {
    scheme.force(distance / populations.latticeSpeed);
    populations.residual(state, out);
  });
  const { last } = integrator;
  let stable: number | undefined;
  const stableStep = () => {
    stable ??= explicitStep(populations, name);
    return stable;
  };
  return {
    order: integrator.order,
    stableStep,
    async attempt(time, step, out) {
      if (step > HOPELESS_STEP * stableStep()) {
        const fault = `${showNumber(step)} is too long for "${name}", whose stable step is about ${showNumber(stableStep())}. Leave it out, or use "bdf2".`;
        throw new EntryError(["time", "step"], fault);
      }
      integrator.attempt(time * populations.latticeSpeed, step * populations.latticeSpeed, x, out);
      return { residual: 0, newtonIterations: 0, linearIterations: 0 };
    },
    accept: integrator.accept,
    restart() {
      [last.step, stable] = [0, undefined];
    },
    save: () => [{ age: last.step, values: last.residual }],
    load([{ age, values }]) {
      last.step = age;
      last.residual.set(values);
    },
  };
}

function implicitMethod(
  scheme: PresetScheme,
  { arena, profile, problem, controlled, scheme: name }: StepperTask,
): Method {
  const { populations, x } = scheme;
  const { space } = populations;
  const asInPaper = name === "backwardEuler" && !controlled;
  const solver = profile.time("ordering", () =>
    createImplicitSolver(arena, populations, scheme.implicitOptions, asInPaper),
  );
  const bdf = new Bdf(space, name === "backwardEuler" ? 1 : 2, () => {});
  const work = space.create();
  const { signal, solver: { tolerance } = {} } = problem;
  return {
    order: bdf.order,
    async attempt(time, length, out, budget) {
      const step = bdf.step(length);
      step.known(work);
      space.scale(1 / step.inertia, work, work);
      space.copy(x, out);
      scheme.force(time + length);
      const maxIterations = Math.min(solver.limit, budget);
      const options = { profile, signal, maxIterations, ...(tolerance && { tolerance }) };
      const result = await solver.solve(out, work, 1 / step.inertia, scheme.speed, options);
      return {
        // The time loop has its own meaning for "maxIterations".
        failure: result.converged ? undefined : result.reason.replace("maxIterations", "stagnation"),
        error: step.error(out, work) ? velocitySize(scheme, work) : undefined,
        residual: result.residualNorm && result.residualNorm / result.initialResidualNorm,
        newtonIterations: result.iterations,
        linearIterations: result.linearIterations,
      };
    },
    accept: (step) => bdf.advance(x, step),
    restart: () => bdf.load([{ age: 0, values: x }]),
    save: () => bdf.past,
    load: (past) => bdf.load(past),
  };
}

function restore(scheme: PresetScheme, method: Method, { numbers, arrays }: Snapshot): void {
  if (!numbers.latticeSpeed || arrays.length < 2 || arrays.some(({ length }) => length !== scheme.x.length)) {
    throw new InputError("The checkpoint does not hold the state of this preset.");
  }
  scheme.useSpeed(numbers.latticeSpeed);
  scheme.speed = numbers.speed;
  scheme.x.set(arrays[0]);
  method.load(arrays.slice(1).map((values, i) => ({ age: numbers[`age${i}`], values })));
}

export function createPresetStepper(task: StepperTask): Stepper {
  const { arena, model, problem, initial, end, scheme: name, snapshot } = task;
  const scheme = task.profile.time("stencils", () => new PresetScheme(arena, model, problem, initial, end));
  const { populations, x } = scheme;
  const { space } = populations;
  const method = isExplicit(name) ? explicitMethod(scheme, name) : implicitMethod(scheme, task);
  const [next, change] = [space.create(), space.create()];
  if (snapshot) restore(scheme, method, snapshot);
  else method.restart();
  let now = task.time;
  let pending = { time: now, step: 0 };
  return {
    order: method.order,
    stableStep: method.stableStep,
    get settings() {
      return scheme.settings(!isExplicit(name));
    },
    async attempt(time, step, budget) {
      pending = { time: time + step, step };
      const result = await method.attempt(time, step, next, budget);
      if (result.failure) return { ...result, update: 0 };
      if (!scheme.isBounded(space.dot(next, next))) return { ...result, update: 0, failure: "notFinite" };
      space.combine(1, next, -1, x, change);
      return { ...result, update: velocitySize(scheme, change) };
    },
    accept() {
      space.copy(next, x);
      method.accept(pending.step);
      now = pending.time;
      if (scheme.keepUp(now, x, false)) method.restart();
    },
    restart: method.restart,
    fields: () => scheme.fields(now, x),
    snapshot() {
      const past = method.save();
      const ages = Object.fromEntries(past.map(({ age }, i) => [`age${i}`, age]));
      return {
        numbers: { ...ages, latticeSpeed: populations.latticeSpeed, speed: scheme.speed },
        arrays: [x, ...past.map(({ values }) => values)].map((values) => values.slice()),
      };
    },
  };
}

// What a checkpoint holds of a time-dependent run.

import { EntryError } from "../../check.ts";
import { type Clock, START } from "../../fvlbm/time/step-control.ts";
import type { Snapshot } from "../../fvlbm/time/stepper.ts";
import { type Model, withWholePressure } from "../../models/incompressible/setup.ts";
import type { WatchState } from "../../models/incompressible/warnings/watch.ts";
import { flatten, type TimeRecord } from "../../results/history.ts";
import { CheckpointFile } from "../checkpoint/file.ts";
import { digest } from "../checkpoint/format.ts";
import type { TimePlan, TransientProblem } from "./options.ts";

const CLOCK = "clock.";

/** The entry of `setup` that holds the watch, as JSON. With it, the last array holds each record's scales. */
const WATCH = "warnings";

/** The entry of `setup` that says that the states leave out the hydrostatic pressure. */
const PRESSURE = "pressure";

/** The entry of `setup` that says that the history has a column for each group, and not only for each condition's. */
const COLUMNS = "columns";

/** What must not change, or the history would be that of no one problem. The end and the step may. */
async function setupOf(
  { probes = [], solver }: TransientProblem,
  model: Model,
  plan: TimePlan,
  time: number,
) {
  const { kinematicViscosity, density, patches, kinds } = model.problem;
  const values = [0, time].flatMap((t) => {
    const { imposed, acceleration = [], gravity, held } = model.forcingAt(t);
    return [imposed, acceleration, gravity, held?.speeds].flatMap((array) =>
      array ? [Float32Array.from(array)] : [],
    );
  });
  return {
    "time scheme": plan.scheme,
    preset: String((solver as { preset?: string } | undefined)?.preset ?? ""),
    viscosity: String(kinematicViscosity),
    density: String(density),
    "set of boundaries": JSON.stringify([patches.map(({ name }) => name).sort(), await digest([kinds])]),
    forcing: await digest(values),
    "list of probes": JSON.stringify(probes.map((point) => Array.from(point))),
  };
}

export async function openTransientCheckpoint(problem: TransientProblem, stated: Model, plan: TimePlan) {
  const { mesh, patches } = stated.problem;
  const file = await CheckpointFile.open(problem.checkpoint, "time-dependent", mesh, stated.shared?.ranks);
  // A run goes on with the kind of pressure that its saved states have, and with its history's columns.
  const marks = Object.fromEntries(
    Object.entries({ [PRESSURE]: "reduced", [COLUMNS]: "groups" }).filter(
      ([name]) => !file.saved || name in file.saved.setup,
    ),
  );
  const measured = COLUMNS in marks ? stated : { ...stated, problem: { ...stated.problem, groups: patches } };
  const model = PRESSURE in marks ? measured : withWholePressure(measured);
  const { groups } = model.problem;

  async function load() {
    if (!file.saved) return undefined;
    const { numbers, setup, arrays } = file.saved;
    const clock = { ...START };
    for (const key of Object.keys(START) as (keyof Clock)[]) clock[key] = numbers[CLOCK + key];
    const gradient = model.forcingAt(0).held ? mesh.dimension : 0;
    const width = 1 + (groups.length + (problem.probes?.length ?? 0)) * (mesh.dimension + 1) + gradient;
    if (!Object.values(clock).every((value) => value >= 0))
      throw file.refuse("it does not say where the run stood");
    for (const [name, value] of Object.entries(await setupOf(problem, model, plan, clock.time))) {
      if (setup[name] !== value) throw file.refuse(`it is from a run with another ${name}`);
    }
    if (arrays[0]?.length % width !== 0) throw file.refuse("its history is not whole");
    if (clock.time > plan.end)
      throw new EntryError(["time", "end"], `the checkpoint is already past it, at t = ${clock.time}.`);
    const own = Object.fromEntries(Object.entries(numbers).filter(([key]) => !key.startsWith(CLOCK)));
    const [history, ...rest] = arrays;
    const watched = WATCH in setup ? { state: watchIn(setup[WATCH]), scales: rest.pop() ?? [] } : undefined;
    if (watched && watched.scales.length * width !== 2 * history.length)
      throw file.refuse("its history is not whole");
    return { clock, history, watched, snapshot: { numbers: own, arrays: rest } };
  }

  function watchIn(text: string): WatchState {
    try {
      const { memory, raised } = JSON.parse(text);
      return { memory, raised: [...raised] };
    } catch {
      throw file.refuse("its warnings are damaged");
    }
  }

  async function save(clock: Clock, history: readonly TimeRecord[], snapshot: Snapshot, watch: WatchState) {
    const scales = history.flatMap(({ reynoldsScales: { speed, length } }) => [speed, length]);
    const standing = Object.entries(clock).map(([key, value]) => [CLOCK + key, value]);
    await file.save({
      setup: {
        ...(await setupOf(problem, model, plan, clock.time)),
        ...marks,
        [WATCH]: JSON.stringify(watch),
      },
      numbers: { ...snapshot.numbers, ...Object.fromEntries(standing) },
      arrays: [Float64Array.from(history.flatMap(flatten)), ...snapshot.arrays, Float64Array.from(scales)],
    });
  }

  return { file, model, saved: await load(), save };
}

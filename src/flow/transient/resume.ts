// What a checkpoint holds of a time-dependent run.
import { EntryError } from "../../check.ts";
import type { TimePlan } from "../../fvlbm/time/plan.ts";
import { type Clock, START } from "../../fvlbm/time/step-control.ts";
import type { Snapshot } from "../../fvlbm/time/stepper.ts";
import type { Point } from "../../mesh/points.ts";
import type { Watch } from "../../models/model.ts";
import type { Fields } from "../../results/fields.ts";
import { flatten, type Reading, unflatten } from "../../results/history.ts";
import type { Measurements } from "../../results/summary.ts";
import type { Review } from "../../results/warnings.ts";
import { CheckpointFile } from "../checkpoint/file.ts";
import { digest } from "../checkpoint/format.ts";
import { resumedTask, statedMesh, treeEntry } from "../checkpoint/tree.ts";
import { forcingArrays } from "../forcing-arrays.ts";
import type { Task } from "../prepare.ts";

const CLOCK = "clock.";

/** The entry of `setup` that holds the watch. With it, the last array holds each record's scales. */
const WATCH = "warnings";

export type AnyRecord = Reading<Fields> & Partial<Review>;

export async function openTransientCheckpoint(first: Task, plan: TimePlan, probes: readonly Point[]) {
  const file = await CheckpointFile.open(
    first.problem.checkpoint,
    "time-dependent",
    statedMesh(first),
    first.ranks,
  );
  const resumed = await resumedTask(first, file);
  // A run goes on in the way of the release that began it.
  const { migrations } = resumed.simulation;
  const all = Object.entries(migrations?.runMarks ?? {});
  const missing = all.map(([name]) => name).filter((name) => file.saved && !(name in file.saved.setup));
  const marks = Object.fromEntries(all.filter(([name]) => !missing.includes(name)));
  const task =
    migrations && missing.length > 0 ? { ...resumed, simulation: migrations.without(missing) } : resumed;

  /** What must not change, or the history would be that of no one problem. The end and the step may. */
  async function identity({ simulation, resolved: { patches, tags } }: Task, time: number) {
    const values = [0, time].flatMap((t) =>
      forcingArrays(simulation, t).flatMap((array) => (array ? [Float32Array.from(array)] : [])),
    );
    return {
      "time scheme": plan.scheme,
      ...simulation.identity,
      "set of boundaries": JSON.stringify([patches.map(({ name }) => name).sort(), await digest([tags])]),
      forcing: await digest(values),
      "list of probes": JSON.stringify(probes.map((point) => Array.from(point))),
    };
  }

  async function load() {
    if (!file.saved) return undefined;
    const { numbers, setup, arrays } = file.saved;
    const clock = { ...START };
    for (const key of Object.keys(START) as (keyof Clock)[]) clock[key] = numbers[CLOCK + key];
    if (!Object.values(clock).every((value) => value >= 0))
      throw file.refuse("it does not say where the run stood");
    for (const [name, value] of Object.entries(await identity(task, clock.time))) {
      if (setup[name] !== value) throw file.refuse(`it is from a run with another ${name}`);
    }
    if (clock.time > plan.end)
      throw new EntryError(["time", "end"], `the checkpoint is already past it, at t = ${clock.time}.`);
    const own = Object.fromEntries(Object.entries(numbers).filter(([key]) => !key.startsWith(CLOCK)));
    const [rows, ...rest] = arrays;
    const scales = WATCH in setup ? (rest.pop() ?? []) : undefined;
    const snapshot = { numbers: own, arrays: rest };
    return {
      clock,
      snapshot: migrations?.snapshot?.(snapshot) ?? snapshot,
      /** False if the file holds no watch. */
      restore(watch: Watch): boolean {
        try {
          if (scales) watch.state = setup[WATCH];
        } catch {
          throw file.refuse("its warnings are damaged");
        }
        return scales !== undefined;
      },
      /** `like` is what the run measures now. */
      history(like: Measurements<Fields>) {
        const count = rows?.length / flatten({ time: 0, ...like }).length;
        if (!Number.isInteger(count) || (scales && scales.length !== 2 * count))
          throw file.refuse("its history is not whole");
        return unflatten(rows, like).map((reading, i) => ({
          reading,
          scales: scales && { speed: scales[2 * i], length: scales[2 * i + 1] },
        }));
      },
    };
  }

  async function save(
    present: Task,
    clock: Clock,
    history: readonly AnyRecord[],
    snapshot: Snapshot,
    watch: Watch | undefined,
  ) {
    const scales = history.flatMap(({ reynoldsScales: own }) => [own?.speed ?? 0, own?.length ?? 0]);
    const standing = Object.entries(clock).map(([key, value]) => [CLOCK + key, value]);
    await file.save({
      setup: {
        ...(await identity(present, clock.time)),
        ...marks,
        ...treeEntry(present.refined?.tree),
        ...(watch && { [WATCH]: watch.state }),
      },
      numbers: { ...snapshot.numbers, ...Object.fromEntries(standing) },
      arrays: [
        Float64Array.from(history.flatMap(flatten)),
        ...snapshot.arrays,
        ...(watch ? [Float64Array.from(scales)] : []),
      ],
    });
  }

  return { file, task, saved: await load(), save };
}

export type Keeper = Awaited<ReturnType<typeof openTransientCheckpoint>>;

// Takes a solve from one of the meshes that follow its fronts to another.
import type { Past } from "../../fvlbm/time/stepper.ts";
import type { CellTree } from "../../mesh/tree/tree.ts";
import type { Placed, Refined } from "../../models/remesher.ts";
import { prepare, type Task } from "../prepare.ts";
import { Transfer } from "./transfer.ts";

const refinedOf = (task: Task) => task.refined as Refined;

export const placed = (task: Task, means: Float64Array): Placed => ({
  tree: refinedOf(task).tree,
  setup: task.setup,
  means,
});

/** The same solve, whose clock and warnings go on. */
export function taskOn(task: Task, tree: CellTree): Promise<Task> {
  const { problem, ranks, time, setup, startingValues, profile, seconds, warnings } = task;
  const { remesher, first = { setup, startingValues } } = refinedOf(task);
  return profile.timeAsync("remeshing", async () => ({
    ...(await prepare(problem, { ranks, time, refined: { remesher, tree, first } })),
    ...{ profile, seconds, warnings },
  }));
}

/** The task on the tree that suits the first of these states, and all of them on it. */
export async function remesh(task: Task, states: readonly Float64Array[], widens = false) {
  const [{ remesher }, { profile }] = [refinedOf(task), task];
  const present = placed(task, states[0]);
  const tree = profile.time("remeshing", () => remesher.regrow(present, widens));
  const next = await taskOn(task, tree);
  return profile.time("remeshing", () => {
    const transfer = new Transfer(present, { tree, setup: next.setup });
    const moved = states.map((means) => transfer.means(means));
    for (const [i, means] of moved.entries()) remesher.mend(placed(task, states[i]), placed(next, means));
    return { task: next, states: moved, transfer };
  });
}

/** The same for a run in time. */
export async function remeshPast(before: Task, past: Past): Promise<{ task: Task; past: Past }> {
  const { task, states, transfer } = await remesh(before, past.means);
  const faceStates = task.profile.time("remeshing", () => transfer.fluxes(past.faceStates));
  return { task, past: { ...past, means: states, faceStates } };
}

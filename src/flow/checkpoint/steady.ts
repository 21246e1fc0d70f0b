// Checkpoints of a steady solve. Each holds an iterate on the user's mesh, which a resumed solve tries first.
import { ConvergenceError } from "../../errors.ts";
import type { CellTree } from "../../mesh/tree/tree.ts";
import type { Solution } from "../../results/solution.ts";
import type { Task } from "../prepare.ts";
import type { Start } from "../start.ts";
import { CheckpointFile } from "./file.ts";
import { resumedTask, statedMesh, treeEntry } from "./tree.ts";

export async function withCheckpoint<Result extends Solution & { tree?: CellTree }>(
  first: Task,
  guess: Float64Array | undefined,
  solve: (task: Task, start: Start) => Promise<Result>,
): Promise<Result> {
  const file = await CheckpointFile.open(first.problem.checkpoint, "steady", statedMesh(first), first.ranks);
  const task = file.saved?.arrays.length ? await resumedTask(first, file) : first;
  const { problem, simulation } = task;
  const { migrations } = simulation;
  let tree = task.refined?.tree;
  // There is none while the solve is still on coarse grids, which take little time to repeat.
  let state: Float64Array | undefined = file.saved?.arrays[0];
  if (state && state.length !== simulation.meansOf({}).length)
    throw file.refuse("its state does not fit the mesh");
  if (state) migrations?.steadyState(state, file.saved?.numbers ?? {});
  const save = () =>
    file.save({
      setup: treeEntry(tree),
      numbers: { ...migrations?.steadyMarks },
      arrays: state ? [state] : [],
    });
  let writing: Promise<void> | undefined;
  const onState = (means: Float64Array, { refined }: Task) => {
    [state, tree] = [means, refined?.tree];
    writing ??= file.whenDue(save)?.finally(() => {
      writing = undefined;
    });
  };
  try {
    const solution = await solve(task, { guess: state ?? guess, onState }).finally(() => writing);
    if (solution.report.converged) [state, tree] = [solution.means, solution.tree];
    await file.finish(save);
    return solution;
  } catch (error) {
    if (error instanceof ConvergenceError) await file.finish(save);
    else if (problem.signal?.aborted) await save();
    throw error;
  }
}

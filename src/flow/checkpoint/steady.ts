// Checkpoints of a steady solve. Each holds an iterate on the user's mesh, which a resumed solve tries first.
import { ConvergenceError } from "../../errors.ts";
import type { Solution } from "../../results/solution.ts";
import type { Task } from "../prepare.ts";
import { CheckpointFile } from "./file.ts";

export async function withCheckpoint<Result extends Solution>(
  { problem, simulation, ranks }: Task,
  guess: Float64Array | undefined,
  solve: (start: { guess?: Float64Array; onState(means: Float64Array): void }) => Promise<Result>,
): Promise<Result> {
  const { migrations } = simulation;
  const file = await CheckpointFile.open(problem.checkpoint, "steady", problem.mesh, ranks);
  // There is none while the solve is still on coarse grids, which take little time to repeat.
  let state: Float64Array | undefined = file.saved?.arrays[0];
  if (state && state.length !== simulation.meansOf({}).length)
    throw file.refuse("its state does not fit the mesh");
  if (state) migrations?.steadyState(state, file.saved?.numbers ?? {});
  const save = () =>
    file.save({ setup: {}, numbers: { ...migrations?.steadyMarks }, arrays: state ? [state] : [] });
  let writing: Promise<void> | undefined;
  const onState = (means: Float64Array) => {
    state = means;
    writing ??= file.whenDue(save)?.finally(() => {
      writing = undefined;
    });
  };
  try {
    const solution = await solve({ guess: state ?? guess, onState }).finally(() => writing);
    if (solution.report.converged) state = solution.means;
    await file.finish(save);
    return solution;
  } catch (error) {
    if (error instanceof ConvergenceError) await file.finish(save);
    else if (problem.signal?.aborted) await save();
    throw error;
  }
}

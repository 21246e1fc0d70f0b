// Checkpoints of a steady solve. Each holds an iterate on the user's mesh, which a resumed solve tries first.
import { ConvergenceError } from "../../errors.ts";
import { head } from "../../models/incompressible/hydrostatic.ts";
import { type Model, withWholePressure } from "../../models/incompressible/setup.ts";
import type { Flow } from "../flow.ts";
import { startingState } from "../start.ts";
import type { SteadyTask } from "../steady.ts";
import { CheckpointFile } from "./file.ts";

/** Takes the hydrostatic part out of a state's pressure. */
function reducePressure(model: Model, state: Float64Array): void {
  const { gravity } = model.forcingAt(0);
  if (!gravity) return;
  const { grid, problem } = model;
  const { pressureLevels } = withWholePressure(model);
  for (const [cell, region] of grid.regions.entries()) {
    const shift = (pressureLevels[region] - model.pressureLevels[region]) / problem.density;
    state[cell * (grid.dimension + 1)] += shift - head(gravity, grid.centres, cell);
  }
}

export async function withCheckpoint(
  task: SteadyTask,
  solve: (task: SteadyTask) => Promise<Flow>,
): Promise<Flow> {
  const { problem, model } = task;
  const { cells, dimension } = model.grid;
  const file = await CheckpointFile.open(problem.checkpoint, "steady", problem.mesh, model.shared?.ranks);
  // There is none while the solve is still on coarse grids, which take little time to repeat.
  let state: Float64Array | undefined = file.saved?.arrays[0];
  if (state && state.length !== cells * (dimension + 1)) throw file.refuse("its state does not fit the mesh");
  if (state && !file.saved?.numbers.reducedPressure) reducePressure(model, state);
  const save = () => file.save({ setup: {}, numbers: { reducedPressure: 1 }, arrays: state ? [state] : [] });
  let writing: Promise<void> | undefined;
  const onState = (x: Float64Array) => {
    state = x.slice();
    writing ??= file.whenDue(save)?.finally(() => {
      writing = undefined;
    });
  };
  try {
    const flow = await solve({ ...task, guess: state ?? task.guess, onState }).finally(() => writing);
    if (flow.converged) state = startingState(flow, model);
    await file.finish(save);
    return flow;
  } catch (error) {
    if (error instanceof ConvergenceError) await file.finish(save);
    else if (problem.signal?.aborted) await save();
    throw error;
  }
}

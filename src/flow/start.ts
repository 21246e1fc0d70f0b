// The state that a problem's `initial` stands for.
import { EntryError } from "../check.ts";
import { cellValues } from "../input/sampling.ts";
import type { Field } from "../input/values.ts";
import { mapNamed } from "../results/fields.ts";
import { type Solution, solutionIn } from "../results/solution.ts";
import type { Report } from "../results/summary.ts";
import { transferFields } from "../results/transfer.ts";
import type { Checked, Task } from "./prepare.ts";

/** Of a steady solve on one mesh. */
export interface Start {
  /** Means to try first. */
  readonly guess?: Float64Array;
  /** Sees the means after each step on the finest grid. */
  readonly onState?: (means: Float64Array, task: Task) => void;
  /** Likewise, and may end the solve there, which is then no failure. */
  readonly interrupts?: (means: Float64Array, ease: number) => boolean;
  /** Of the same solve on earlier meshes. Its steps count too. */
  readonly before?: Report;
}

/** The fields that `initial` gives, by default at the cells' centres. */
export function initialValues(
  { initial, problem }: Checked,
  sample = (field: Field) => cellValues(problem.mesh, field, 0),
) {
  return mapNamed(initial, (field) => field && sample(field));
}

/** The caller must not change it. */
export function meansFrom(
  { key, fields, means, structure }: Solution,
  { model, problem, simulation, resolved }: Task,
): Float64Array {
  if (key !== model.key)
    throw new EntryError(["initial"], `this is the solution of a problem with "${key}", not "${model.key}".`);
  return (
    (fields.mesh === problem.mesh && structure === resolved.structure && means) ||
    simulation.meansOf(transferFields(fields, problem.mesh), fields.constants)
  );
}

/** Without `sample`, near enough to start Newton's method. */
export function startingState(task: Task, sample?: (field: Field) => Float64Array): Float64Array | undefined {
  const solution = solutionIn(task.problem.initial);
  if (solution) return meansFrom(solution, task);
  if (task.simulation.startingMeans) return task.simulation.startingMeans;
  // In time, a model may start elsewhere than at the state that its equations call rest.
  return Object.values(task.initial).some(Boolean) || (sample && task.simulation.turns)
    ? task.simulation.meansOf(initialValues(task, sample))
    : undefined;
}

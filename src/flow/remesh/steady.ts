// A steady solve on meshes that follow its fronts. On the way they only gain cells, so that it cannot go round in circles.
// The state that is found is then solved for once more, without the cells that the fronts have left behind.
import type { Refined } from "../../models/remesher.ts";
import type { Solution } from "../../results/solution.ts";
import type { Task } from "../prepare.ts";
import type { Start } from "../start.ts";
import { placed, remesh } from "./move.ts";

export async function followToSteady<Result extends Solution>(
  first: Task,
  start: Start,
  solve: (task: Task, start: Start) => Promise<Result>,
): Promise<Result> {
  const { remesher } = first.refined as Refined;
  let [task, own, isTrimmed] = [first, start, false];
  for (;;) {
    let [isOutgrown, ease] = [false, undefined as number | undefined];
    const solution = await solve(task, {
      ...own,
      interrupts(means, present) {
        [isOutgrown, ease] = [remesher.isOutgrown(placed(task, means)), present];
        return isOutgrown;
      },
    });
    if (!isOutgrown && (!solution.report.converged || !task.refined?.first || isTrimmed)) return solution;
    isTrimmed ||= !isOutgrown;
    const next = await remesh(task, [solution.means as Float64Array], isOutgrown);
    // The continuation goes on where it stood.
    const reached = ease;
    task = reached ? { ...next.task, setup: { ...next.task.setup, firstEase: () => reached } } : next.task;
    own = { ...start, guess: next.states[0], before: solution.report };
  }
}

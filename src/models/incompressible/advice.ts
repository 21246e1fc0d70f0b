// What to try where a steady flow was not found.
import { show, showNumber } from "../../check.ts";
import { faceSize } from "../../fvlbm/grid/grid.ts";
import type { Outcome } from "../../fvlbm/steady/continuation.ts";
import type { FlowFields } from "../../results/fields.ts";
import { FaceKind } from "./face-kind.ts";
import type { FlowSetup } from "./setup.ts";
import { outletsWithInflow } from "./warnings/backflow.ts";

/** Above this |u| h/ν, a cell is far wider than the layers that can form in it. */
const COARSE_CELL_REYNOLDS = 50;

function cellReynolds({ grid, problem }: FlowSetup, { cells: { velocity } }: FlowFields): number {
  const { dimension } = grid;
  let most = 0;
  for (let face = 0; face < grid.interiorFaces; face++) {
    const cell = grid.sides[2 * face];
    const speed = Math.hypot(...velocity.subarray(cell * dimension, (cell + 1) * dimension));
    most = Math.max(most, (speed * grid.volumes[cell]) / faceSize(grid, face) / problem.kinematicViscosity);
  }
  return most;
}

function advice(setup: FlowSetup, fields: FlowFields, outcome: Outcome): string[] {
  const tips = [];
  const { tags } = setup.grid;
  if (!tags.includes(FaceKind.velocity))
    tips.push("add a wall, without which nothing balances a steady push");
  const outlets = outletsWithInflow(fields, 0).map(({ patch }) => show(patch.name));
  if (outlets.length > 0) tips.push(`move ${outlets.join(", ")} downstream, as fluid enters through it`);
  const reynolds = cellReynolds(setup, fields);
  if (reynolds > COARSE_CELL_REYNOLDS) {
    tips.push(`refine the mesh there (cell Reynolds numbers reach ${showNumber(Math.round(reynolds))})`);
  }
  if (outcome.hopeless) return [...tips, "improve the cells there, as the flow is too slow to be the cause"];
  return [
    ...tips,
    "check the viscosity and the units",
    "solve in time, as the flow may have no steady state",
  ];
}

export function explainFlow(setup: FlowSetup, fields: FlowFields, outcome: Outcome) {
  const { reached } = outcome;
  const progress =
    reached === undefined
      ? ""
      : ` A flow was found down to a viscosity of ${showNumber(reached)}, not ${showNumber(setup.ease)}.`;
  return { progress, tips: advice(setup, fields, outcome) };
}

// Says why a steady solve failed, where, and what to try.

import { show, showNumber } from "../check.ts";
import { faceSize } from "../fvlbm/grid/grid.ts";
import type { Level } from "../fvlbm/grid-solver.ts";
import type { Outcome } from "../fvlbm/steady/continuation.ts";
import { FaceKind } from "../models/incompressible/face-kind.ts";
import type { Model } from "../models/incompressible/setup.ts";
import { outletsWithInflow } from "../models/incompressible/warnings/backflow.ts";
import type { NonlinearStopReason } from "../nonlinear/types.ts";
import type { FlowFields } from "../results/fields.ts";
import { describeCell } from "../results/wording.ts";

const CAUSES: Partial<Record<NonlinearStopReason, string>> = {
  maxIterations: "it ran out of Newton steps",
  linearSolveFailed: "GMRES made no progress",
  lineSearchFailed: "no step along Newton's direction lowered the residual",
  stagnation: "the residual stopped falling",
  notFinite: "the residual overflowed",
};

/** Above this |u| h/ν, a cell is far wider than the layers that can form in it. */
const COARSE_CELL_REYNOLDS = 50;

/** The cell with the largest residual, or the first where it is not a number. */
export function worstCell(residual: Float64Array, blockSize: number): number {
  let worst = 0;
  for (let i = 0; i < residual.length && !Number.isNaN(residual[worst]); i++) {
    if (!(Math.abs(residual[i]) <= Math.abs(residual[worst]))) worst = i;
  }
  return Math.floor(worst / blockSize);
}

function cellReynolds({ grid, problem }: Model, { cells: { velocity } }: FlowFields): number {
  const { dimension } = grid;
  let most = 0;
  for (let face = 0; face < grid.interiorFaces; face++) {
    const cell = grid.sides[2 * face];
    const speed = Math.hypot(...velocity.subarray(cell * dimension, (cell + 1) * dimension));
    most = Math.max(most, (speed * grid.volumes[cell]) / faceSize(grid, face) / problem.kinematicViscosity);
  }
  return most;
}

function advice(model: Model, fields: FlowFields, outcome: Outcome): string[] {
  if (outcome.rounded) return ["raise solver.tolerance, which is below rounding error"];
  const tips = outcome.reason === "maxIterations" ? ["raise solver.maxIterations"] : [];
  const { kinds } = model.grid;
  if (!kinds.includes(FaceKind.velocity))
    tips.push("add a wall, without which nothing balances a steady push");
  const outlets = outletsWithInflow(fields, 0).map(({ patch }) => show(patch.name));
  if (outlets.length > 0) tips.push(`move ${outlets.join(", ")} downstream, as fluid enters through it`);
  const reynolds = cellReynolds(model, fields);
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

export function explainFailure(
  model: Model,
  level: Level,
  fields: FlowFields,
  outcome: Outcome,
  steps: number,
) {
  const cell = worstCell(level.equations.part.gather(level.newton.residual), level.equations.blockSize);
  const reached =
    outcome.reached === undefined || outcome.rounded
      ? ""
      : ` A flow was found down to a viscosity of ${showNumber(outcome.reached)}, not ` +
        `${showNumber(model.problem.kinematicViscosity)}.`;
  return (
    `The flow did not converge in ${steps} Newton steps: ${CAUSES[outcome.reason] ?? "the steps did not settle"}.` +
    `${reached} The relative residual is ${outcome.residual.toExponential(1)}, and largest ` +
    `${describeCell(fields, cell)}. Things to try: ${advice(model, fields, outcome).join("; ")}.`
  );
}

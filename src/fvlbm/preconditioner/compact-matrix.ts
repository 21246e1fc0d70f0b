// The compact matrix: the Jacobian's counterpart with two-point fluxes.

import type { BlockMatrix } from "../../sparse/block-matrix.ts";
import { Closure, type Grid, lengthScale } from "../grid/grid.ts";
import type { FittedEquations } from "../model.ts";
import { gaugeOf } from "../variables.ts";

/** What the matrix adds to keep its factors stable without pivoting. Full upwinding is 0.5. */
export const UPWINDING = { direct: 0.25, incomplete: 0.35 };

/** The largest cell of each region whose gauge is free. */
function anchorCells({ regions, openRegions, volumes }: Grid): number[] {
  const anchors = new Int32Array(openRegions.length).fill(-1);
  for (let cell = 0; cell < regions.length; cell++) {
    const region = regions[cell];
    if (!openRegions[region] && (anchors[region] < 0 || volumes[cell] > volumes[anchors[region]])) {
      anchors[region] = cell;
    }
  }
  return Array.from(anchors).filter((cell) => cell >= 0);
}

/**
 * Returns a function that gives the matrix's shift. With no Dirichlet face the mean of a steady solution is free, and
 * the rate of diffusion across the domain keeps it where it starts.
 */
export function matrixShift(equations: FittedEquations): () => number {
  const { grid } = equations;
  const isFree = !grid.tags.some((tag) => grid.closures[tag] === Closure.dirichlet);
  const length = isFree ? lengthScale(grid) : 0;
  return () => {
    const { setup, shift, bdfCoefficient, ease } = equations;
    const rest = setup.variables.filter(({ evolves }) => evolves).map(() => 0);
    return shift || (isFree && bdfCoefficient === 0 ? setup.rate(rest, length, ease) : 0);
  };
}

/**
 * Returns a function that fills the matrix at the state of the last `linearise`, and makes it regular.
 * `rowOf` places a cell in a matrix that holds only some of them.
 */
export function compactAssembler(
  equations: FittedEquations,
  matrix: BlockMatrix,
  rowOf = (cell: number) => cell,
): (upwinding: number) => void {
  const { grid, blockSize } = equations;
  const gauge = gaugeOf(equations.setup.variables) ?? -1;
  const anchors = (gauge < 0 ? [] : anchorCells(grid))
    .map(rowOf)
    .filter((row) => row >= 0 && row < matrix.rows)
    .map(
      (row) =>
        matrix.columns.indexOf(row, matrix.rowPointers[row]) * blockSize ** 2 + gauge * (blockSize + 1),
    );
  const shift = matrixShift(equations);
  return (upwinding) => {
    equations.assemble(matrix, upwinding, shift());
    for (const entry of anchors) matrix.values[entry] = 2 * matrix.values[entry] || 1;
  };
}

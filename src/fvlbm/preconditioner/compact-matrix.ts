// The moment matrix: the Jacobian's counterpart with two-point fluxes.

import { FaceKind } from "../../models/incompressible/face-kind.ts";
import type { BlockMatrix } from "../../sparse/block-matrix.ts";
import type { Equations } from "../equations.ts";
import { type Grid, lengthScale } from "../grid/grid.ts";

/** What the matrix adds to keep its factors stable without pivoting. Full upwinding is 0.5. */
export const UPWINDING = { direct: 0.25, incomplete: 0.35 };

/** The largest cell of each region whose pressure level is free. */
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
 * Returns a function that gives the matrix's shift. With no wall the mean velocity of a steady flow is free, and a
 * little inertia keeps it where it starts.
 */
export function matrixShift(equations: Equations): () => number {
  const { grid } = equations;
  const drag = grid.kinds.includes(FaceKind.velocity) ? 0 : 1 / lengthScale(grid) ** 2;
  return () => equations.shift || (equations.inertia === 0 ? drag * equations.viscosity : 0);
}

/**
 * Returns a function that fills the matrix at the state of the last `linearise`, and makes it regular.
 * `rowOf` places a cell in a matrix that holds only some of them.
 */
export function momentAssembler(
  equations: Equations,
  matrix: BlockMatrix,
  rowOf = (cell: number) => cell,
): (upwinding: number) => void {
  const { grid, blockSize } = equations;
  const anchors = anchorCells(grid)
    .map(rowOf)
    .filter((row) => row >= 0 && row < matrix.rows)
    .map((row) => matrix.columns.indexOf(row, matrix.rowPointers[row]));
  const shift = matrixShift(equations);
  return (upwinding) => {
    equations.assemble(matrix, upwinding, shift());
    for (const block of anchors)
      matrix.values[block * blockSize ** 2] = 2 * matrix.values[block * blockSize ** 2] || 1;
  };
}

// Which cells share a face.
import { address, withArena } from "../../sparse/arena.ts";
import type { Pattern } from "../../sparse/block-matrix.ts";
import { kernels } from "../../sparse/runtime.ts";
import type { Grid } from "./grid.ts";

export function facePattern({ cells, sides, interiorFaces }: Grid): Pattern {
  return withArena((arena) => {
    const [rowPointers, columns] = [arena.i32(cells + 1), arena.i32(cells + 2 * interiorFaces)];
    kernels.face_pattern(
      cells,
      interiorFaces,
      address(arena.i32(sides)),
      address(rowPointers),
      address(columns),
    );
    return { rows: cells, rowPointers: rowPointers.slice(), columns: columns.slice(0, rowPointers[cells]) };
  });
}

/** The first rows and columns. */
export function leading({ rowPointers, columns }: Pattern, rows: number): Pattern {
  const pointers = new Int32Array(rows + 1);
  const kept = new Int32Array(rowPointers[rows]);
  for (let row = 0, end = 0; row < rows; pointers[++row] = end) {
    for (let k = rowPointers[row]; k < rowPointers[row + 1] && columns[k] < rows; k++)
      kept[end++] = columns[k];
  }
  return { rows, rowPointers: pointers, columns: kept.subarray(0, pointers[rows]) };
}

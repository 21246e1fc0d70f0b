// Which cells share a face.
import { address, withArena } from "../../sparse/arena.ts";
import type { Pattern } from "../../sparse/block-matrix.ts";
import { kernels } from "../../sparse/runtime.ts";
import type { Grid } from "./grid.ts";

export function facePattern({ cells, sides, interiorFaces }: Grid): Pattern {
  return withArena((arena) => {
    const [rowPointers, columns] = [arena.i32(cells + 1), arena.i32(cells + 2 * interiorFaces)];
    kernels.flow_face_pattern(
      cells,
      interiorFaces,
      address(arena.i32(sides)),
      address(rowPointers),
      address(columns),
    );
    return { rows: cells, rowPointers: rowPointers.slice(), columns: columns.slice(0, rowPointers[cells]) };
  });
}

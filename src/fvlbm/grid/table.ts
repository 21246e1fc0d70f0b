// A grid and a matrix as the kernels read them: `Layout` in wasm/src/fv/grid.rs, and `Matrix` in matrix.rs.
import type { Arena, TableItem } from "../../sparse/arena.ts";
import type { BlockMatrix } from "../../sparse/block-matrix.ts";
import type { Grid } from "./grid.ts";

export function gridTable(arena: Arena, grid: Grid): TableItem[] {
  const { cells, interiorFaces, periodicFaces, faces, closures } = grid;
  return [
    ...[cells, interiorFaces, periodicFaces, faces, Number(grid.doubleFits), closures.length, ...closures],
    arena.f64(grid.volumes),
    arena.i32(grid.sides),
    arena.f64(grid.areas),
    arena.f64(grid.offsets),
    arena.f64(grid.secondMoments),
    arena.u8(grid.tags),
  ];
}

export function matrixTable({ rows, rowPointers, columns, values }: BlockMatrix): TableItem[] {
  return [rows, columns.length, rowPointers, columns, values];
}

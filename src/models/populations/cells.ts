// The cell-centred schemes of Xu et al. and of Wang et al. Their loops are in wasm/src/populations/cells.rs.

import { gridLayout } from "../../fvlbm/equations.ts";
import type { Grid } from "../../fvlbm/grid/grid.ts";
import { facePattern } from "../../fvlbm/grid/pattern.ts";
import { type Arena, address, outOfMemory } from "../../sparse/arena.ts";
import type { Pattern } from "../../sparse/block-matrix.ts";
import { placeEntries } from "../../sparse/csr.ts";
import { kernels } from "../../sparse/runtime.ts";
import type { Discretisation } from "./types.ts";

/** The pattern of A times B. */
export function productPattern(a: Pattern, b: Pattern): Pattern {
  const rowOf: number[] = [];
  const columnOf: number[] = [];
  for (let row = 0; row < a.rows; row++) {
    for (let k = a.rowPointers[row]; k < a.rowPointers[row + 1]; k++) {
      for (let m = b.rowPointers[a.columns[k]]; m < b.rowPointers[a.columns[k] + 1]; m++) {
        rowOf.push(row);
        columnOf.push(b.columns[m]);
      }
    }
  }
  return placeEntries(a.rows, Int32Array.from(rowOf), Int32Array.from(columnOf));
}

/** `walls` has a 1 for each of the grid's boundary faces that is on a wall. */
export function onCells(
  arena: Arena,
  grid: Grid,
  walls: Uint8Array,
  damping: "upwind" | "roe",
): Discretisation {
  const { dimension, cells } = grid;
  const imposed = arena.f64(walls.length * (dimension + 1));
  const acceleration = arena.f64(cells * dimension);
  const inputs = arena.i32([imposed, acceleration, arena.u8(walls)].map(address));
  const layout = gridLayout(arena, grid);
  const kernel = kernels.PopulationKernel.on_cells(
    dimension,
    address(layout),
    address(inputs),
    damping === "upwind",
  );
  if (!kernel) throw outOfMemory(`the populations of ${cells} cells`);
  return {
    kernel: arena.own(kernel),
    volumes: grid.volumes,
    damping,
    assembles: true,
    pattern(firstOrder) {
      const neighbours = facePattern(grid);
      return firstOrder ? neighbours : productPattern(neighbours, neighbours);
    },
    force(forcing) {
      imposed.set(forcing.imposed);
      if (forcing.acceleration) acceleration.set(forcing.acceleration);
    },
    fromCells: (moments) => moments,
    toCells: (moments) => moments.slice(),
  };
}

// The cell-centred schemes of Xu et al. and of Wang et al. Their loops are in wasm/src/models/populations/cells.rs.

import type { Part } from "../../fvlbm/grid/part.ts";
import { facePattern } from "../../fvlbm/grid/pattern.ts";
import { gridTable } from "../../fvlbm/grid/table.ts";
import { type Arena, outOfMemory } from "../../sparse/arena.ts";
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

/** `walls` has a 1 for each of the whole grid's boundary faces that is on a wall. */
export function onCells(
  arena: Arena,
  part: Part,
  walls: Uint8Array,
  damping: "upwind" | "roe",
): Discretisation {
  const { grid, whole } = part;
  const { dimension, cells } = grid;
  const own = arena.u8(part.shareFaces(Float64Array.from(walls), whole.interiorFaces));
  const imposed = arena.f64(own.length * (dimension + 1));
  const acceleration = arena.f64(cells * dimension);
  const table = arena.table([
    ...gridTable(arena, grid),
    Number(damping === "upwind"),
    imposed,
    acceleration,
    own,
  ]);
  const kernel = kernels.PopulationKernel.create(dimension, false, table);
  if (!kernel) throw outOfMemory(`the populations of ${cells} cells`);
  return {
    kernel: arena.own(kernel),
    volumes: grid.volumes.subarray(0, part.owned),
    sites: cells,
    damping,
    assembles: true,
    pattern(firstOrder) {
      const neighbours = facePattern(grid);
      return firstOrder ? neighbours : productPattern(neighbours, neighbours);
    },
    force(forcing) {
      imposed.set(part.shareFaces(forcing.imposed, whole.interiorFaces));
      if (forcing.acceleration) acceleration.set(part.share(forcing.acceleration));
    },
    fromCells: (moments) => moments,
    toCells: (moments) => moments.slice(),
  };
}

// One rank's part of a grid. Every rank makes the same partition, so none has to be told of it.
import type { Communicator } from "../../mpi/communicator.ts";
import { createHalo, type Ghost, type Halo } from "../../mpi/halo.ts";
import { kernels } from "../../sparse/runtime.ts";
import type { Grid } from "../grid/grid.ts";
import type { Part } from "../grid/part.ts";
import { facePattern } from "../grid/pattern.ts";
import { divideCells } from "./divide.ts";
import { cutSubgrid, pick, type Subgrid } from "./subgrid.ts";

export interface RankPart extends Omit<Part, "faces">, Subgrid {
  readonly reduction: Communicator;
  readonly whole: Grid;
  /** The first ring of cells, each with its number on its owner as its key. */
  neighbours(): Ghost[];
  /** A halo of the other ranks' cells and boundary faces that lie within some rings, and pass a test. */
  halo(width: number, rings: number, wanted?: (point: number) => unknown): Halo;
}

export function createRankPart(communicator: Communicator, whole: Grid): RankPart {
  const pattern = facePattern(whole);
  const owners = divideCells(whole, pattern, communicator.size);
  const subgrid = cutSubgrid(whole, pattern, owners, communicator.rank, kernels.flow_halo_rings());
  const { grid, ringEnds, cells, faces, pointOf } = subgrid;
  const owned = ringEnds[0];
  const own = cells.subarray(0, owned);

  function halo(width: number, rings: number, wanted: (point: number) => unknown = () => true): Halo {
    const ghosts: Ghost[] = [];
    const end = ringEnds[Math.min(rings, ringEnds.length - 1)];
    const consider = (point: number, wholePoint: number, cell: number) => {
      if (cell >= owned && cell < end && wanted(point))
        ghosts.push({ point, owner: owners[cells[cell]], key: wholePoint });
    };
    for (let cell = owned; cell < end; cell++) consider(cell, cells[cell], cell);
    for (let face = grid.interiorFaces; face < grid.faces; face++) {
      consider(grid.sides[2 * face + 1], whole.sides[2 * faces[face] + 1], grid.sides[2 * face]);
    }
    return createHalo(communicator, ghosts, width, (key) => pointOf[key]);
  }

  function neighbours(): Ghost[] {
    const keys = Float64Array.from({ length: ringEnds[1] }, (_, cell) => cell);
    halo(1, 1, (point) => point < keys.length)(keys);
    return Array.from(keys.subarray(owned), (key, i) => ({
      point: owned + i,
      owner: owners[cells[owned + i]],
      key,
    }));
  }

  function gather(values: Float64Array): Float64Array {
    const width = values.length / owned;
    const all = new Float64Array(whole.cells * width);
    for (let i = 0; i < owned; i++) {
      for (let k = 0; k < width; k++) all[own[i] * width + k] = values[i * width + k];
    }
    communicator.sum(all);
    return all;
  }

  const share = (values: Float64Array) => pick(values, own, values.length / whole.cells);
  return { ...subgrid, reduction: communicator, whole, owned, neighbours, halo, share, gather };
}

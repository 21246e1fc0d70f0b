// One rank's part of a grid. Every rank makes the same partition, so none has to be told of it.
import type { Communicator } from "../../mpi/communicator.ts";
import { createHalo, type Ghost, type Halo } from "../../mpi/halo.ts";
import { kernels } from "../../sparse/runtime.ts";
import type { Grid } from "../grid/grid.ts";
import { type Part, pick, place } from "../grid/part.ts";
import { facePattern } from "../grid/pattern.ts";
import { divideCells } from "./divide.ts";
import { cutSubgrid } from "./subgrid.ts";

export function createRankPart(communicator: Communicator, whole: Grid, leastRings = 0): Part {
  const pattern = facePattern(whole);
  const owners = divideCells(whole, pattern, communicator.size);
  const depth = Math.max(leastRings, kernels.halo_rings());
  const { grid, ...numbering } = cutSubgrid(whole, pattern, owners, communicator.rank, depth);
  const { ringEnds, cells, faces, pointOf } = numbering;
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

  /** The last faces here, counted from the whole grid's `first`. */
  const facesFrom = (first: number) => faces.filter((face) => face >= first).map((face) => face - first);

  return {
    whole,
    grid,
    owned,
    reduction: communicator,
    share: (values) => pick(values, own, values.length / whole.cells),
    gather: (values) => place(communicator, values, own, values.length / owned, whole.cells),
    shareFaces: (values, first) => pick(values, facesFrom(first), values.length / (whole.faces - first) || 0),
    gatherFaces(values, first, width) {
      const items = facesFrom(first);
      const owners = items.map((item, i) =>
        grid.sides[2 * (grid.faces - items.length + i)] < owned ? item : -1,
      );
      return place(communicator, values, owners, width, whole.faces - first);
    },
    ranks: { ...numbering, communicator, neighbours, halo },
  };
}

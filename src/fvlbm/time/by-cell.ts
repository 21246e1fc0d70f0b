// A state with its faces' states, laid out by cell so that it means the same however the grid is shared out.
import type { Grid } from "../grid/grid.ts";
import type { Equations } from "../model.ts";

/** For each of the first cells, its places in `grid.sides`. */
export function sidesOfCells({ sides }: Grid, cells: number): number[][] {
  const lists = Array.from({ length: cells }, (): number[] => []);
  for (let side = 0; side < sides.length; side++) lists[sides[side]]?.push(side);
  return lists;
}

/** Each cell has its own values, and then those of its faces, outward, in the order of the faces' positions. */
export function layOutByCell({ grid, part, blockSize, size, faceStates }: Equations) {
  if (faceStates.length === 0)
    return { length: Number.NaN, share: part.share, gather: (x: Float64Array) => part.gather(x).slice() };
  const { offsets, dimension } = part.grid;
  const byPosition = (a: number, b: number) => {
    let gap = 0;
    for (let k = 0; k < dimension; k++) gap ||= offsets[a * dimension + k] - offsets[b * dimension + k];
    return gap;
  };
  const lists = sidesOfCells(part.grid, part.owned).map((list) => list.sort(byPosition));
  const width =
    sidesOfCells(grid, grid.cells).reduce((most, list) => Math.max(most, list.length), 0) + blockSize;

  function pair(visit: (inState: number, byCell: number, sign: number) => void): void {
    for (const [cell, list] of lists.entries()) {
      for (let k = 0; k < blockSize; k++) visit(cell * blockSize + k, cell * width + k, 1);
      for (const [i, side] of list.entries())
        visit(size + (side >> 1), cell * width + blockSize + i, side & 1 ? -1 : 1);
    }
  }

  return {
    length: grid.cells * width,
    gather(state: Float64Array): Float64Array {
      const own = new Float64Array(part.owned * width);
      pair((from, to, sign) => {
        own[to] = sign * state[from];
      });
      return part.gather(own);
    },
    share(whole: Float64Array): Float64Array {
      const [own, state] = [part.share(whole), new Float64Array(size + faceStates.length)];
      pair((to, from, sign) => {
        state[to] = sign * own[from];
      });
      return state;
    },
  };
}

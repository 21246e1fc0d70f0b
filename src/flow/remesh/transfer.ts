// A state on another tree of the same cells. A cell that both have keeps its values, and the others keep their mean.
import { type Grid, sweptVolumes } from "../../fvlbm/grid/grid.ts";
import type { Setup } from "../../fvlbm/model.ts";
import { sidesOfCells } from "../../fvlbm/time/by-cell.ts";
import type { CellTree } from "../../mesh/tree/tree.ts";

interface Side {
  readonly tree: CellTree;
  readonly setup: Setup;
}

/** Lets a cell with one neighbour have a slope, towards that. */
const RIDGE = 1e-9;

/** Faces of one cell whose centres are nearer than this part of its size are the same. */
const SAME_PLACE = 1e-6;

/** The least-squares gradient in a cell is Σ (x, y) (the neighbour's value − its own). */
function gradientWeights({ sides, offsets, interiorFaces }: Grid, own: readonly number[]) {
  const ways = own
    .filter((side) => side < 2 * interiorFaces)
    .map((side) => {
      const [x, y] = [0, 1].map((k) => offsets[2 * side + k] - offsets[2 * (side ^ 1) + k]);
      return { cell: sides[side ^ 1], x, y, weight: 1 / (x * x + y * y) };
    });
  let [xx, xy, yy] = [RIDGE, 0, RIDGE];
  for (const { x, y, weight } of ways)
    [xx, xy, yy] = [xx + weight * x * x, xy + weight * x * y, yy + weight * y * y];
  const determinant = xx * yy - xy * xy;
  return ways.map(({ cell, x, y, weight }) => ({
    cell,
    x: (weight * (yy * x - xy * y)) / determinant,
    y: (weight * (xx * y - xy * x)) / determinant,
  }));
}

export class Transfer {
  private readonly places: (readonly [olds: number[], news: number[]])[] = [];
  private readonly oldSides: number[][];
  /** By number of a block: whether it is a carried scalar, which must keep its amount in space and stay within bounds. */
  private readonly isAmount: readonly boolean[];

  constructor(
    private readonly from: Side,
    private readonly to: Side,
  ) {
    from.tree.overlay(to.tree, (olds, news) => this.places.push([olds, news]));
    this.oldSides = sidesOfCells(from.setup.grid, from.setup.grid.cells);
    this.isAmount = from.setup.variables.flatMap(({ components, evolves }) =>
      new Array<boolean>(components).fill(evolves && components === 1),
    );
  }

  /** Over some cells of a grid, for number k of a block. */
  private mean(grid: Grid, cells: readonly number[], k: number, value: (i: number) => number): number {
    const volumes = this.isAmount[k] ? sweptVolumes(grid) : grid.volumes;
    let [sum, total] = [0, 0];
    for (const [i, cell] of cells.entries()) {
      sum += volumes[cell] * value(i);
      total += volumes[cell];
    }
    return sum / total;
  }

  /** Linear within the old cell. */
  private divide(old: number, news: readonly number[], means: Float64Array, out: Float64Array): void {
    const [{ grid }, block] = [this.to.setup, this.isAmount.length];
    const weights = gradientWeights(this.from.setup.grid, this.oldSides[old]);
    for (let k = 0; k < block; k++) {
      const own = means[old * block + k];
      let [dx, dy, low, high] = [0, 0, 0, 0];
      for (const { cell, x, y } of weights) {
        const rise = means[cell * block + k] - own;
        [dx, dy, low, high] = [dx + x * rise, dy + y * rise, Math.min(low, rise), Math.max(high, rise)];
      }
      const along = (cell: number, j: number) => grid.centres[2 * cell + j] - grid.centres[2 * news[0] + j];
      const values = news.map((cell) => dx * along(cell, 0) + dy * along(cell, 1));
      const level = this.mean(grid, news, k, (i) => values[i]);
      // Barth and Jespersen's limiter.
      let share = 1;
      for (const value of this.isAmount[k] ? values : [])
        if (value !== level) share = Math.min(share, (value > level ? high : low) / (value - level));
      for (const [i, cell] of news.entries()) out[cell * block + k] = own + share * (values[i] - level);
    }
  }

  means(means: Float64Array): Float64Array {
    const block = this.isAmount.length;
    const out = new Float64Array(this.to.setup.grid.cells * block);
    for (const [olds, news] of this.places) {
      if (news.length > 1) this.divide(olds[0], news, means, out);
      else if (olds.length === 1)
        for (let k = 0; k < block; k++) out[news[0] * block + k] = means[olds[0] * block + k];
      else
        for (let k = 0; k < block; k++)
          out[news[0] * block + k] = this.mean(
            this.from.setup.grid,
            olds,
            k,
            (i) => means[olds[i] * block + k],
          );
    }
    return out;
  }

  /** For each of some lists of fluxes by face. A face that no lasting cell had before has none. */
  fluxes(lists: readonly Float64Array[]): Float64Array[] {
    const [before, after] = [this.from.setup.grid, this.to.setup.grid];
    const [newSides, outs] = [
      sidesOfCells(after, after.cells),
      lists.map(() => new Float64Array(after.faces)),
    ];
    for (const [olds, news] of this.places) {
      if (olds.length !== news.length) continue;
      const reach = SAME_PLACE * Math.sqrt(after.volumes[news[0]]);
      for (const side of newSides[news[0]]) {
        const gap = (old: number, k: number) =>
          Math.abs(before.offsets[2 * old + k] - after.offsets[2 * side + k]);
        const same = this.oldSides[olds[0]].find((old) => gap(old, 0) + gap(old, 1) < reach);
        if (same === undefined) continue;
        for (const [i, out] of outs.entries())
          out[side >> 1] = ((side ^ same) & 1 ? -1 : 1) * lists[i][same >> 1];
      }
    }
    return outs;
  }
}

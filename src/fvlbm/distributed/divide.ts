// Divides cells among ranks by recursive coordinate bisection (Berger and Bokhari 1987). Every rank repeats this
// work, so it must be quick: `partitionGraph` takes several times as long.
import { identity } from "../../precond/graph.ts";
import type { Pattern } from "../../sparse/block-matrix.ts";
import type { Grid } from "../grid/grid.ts";

/** The part of each cell. Sizes are equal to within rounding. There must be a cell for each part. */
export function divideCells({ dimension, centres }: Grid, pattern: Pattern, parts: number): Int32Array {
  const { rows, rowPointers, columns } = pattern;
  const owners = new Int32Array(rows);

  /** Gives `name` to the `count` cells that come first along an axis, and `other` to the rest. */
  function split(cells: Int32Array, axis: number, count: number, name: number, other: number): void {
    // In single precision, the cells of a layer tie, and go by their order.
    const keys = new Float32Array(cells.length);
    const origin = centres[cells[0] * dimension + axis];
    for (let i = 0; i < keys.length; i++) keys[i] = centres[cells[i] * dimension + axis] - origin;
    const sorted = keys.slice().sort();
    const last = sorted[count - 1];
    let ties = count - sorted.indexOf(last);
    for (let i = 0; i < keys.length; i++) {
      owners[cells[i]] = keys[i] < last || (keys[i] === last && ties-- > 0) ? name : other;
    }
  }

  function cutSize(cells: Int32Array, name: number, other: number): number {
    let cut = 0;
    for (let i = 0; i < cells.length; i++) {
      if (owners[cells[i]] !== name) continue;
      for (let k = rowPointers[cells[i]]; k < rowPointers[cells[i] + 1]; k++)
        if (owners[columns[k]] === other) cut++;
    }
    return cut;
  }

  function divide(cells: Int32Array, first: number, shares: number): void {
    if (shares === 1) return;
    const [lower, second] = [shares >> 1, first + (shares >> 1)];
    const count = Math.round((cells.length * lower) / shares);
    const cuts = Array.from({ length: dimension }, (_, axis) => {
      split(cells, axis, count, first, second);
      return cutSize(cells, first, second);
    });
    const best = cuts.lastIndexOf(Math.min(...cuts));
    if (best < dimension - 1) split(cells, best, count, first, second);
    if (shares === 2) return;
    const [low, high] = [first, second].map((name) => cells.filter((cell) => owners[cell] === name));
    divide(low, first, lower);
    divide(high, second, shares - lower);
  }

  divide(identity(rows), 0, parts);
  return owners;
}

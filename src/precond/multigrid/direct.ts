// The last level of multigrid, solved by LU.
import type { Arena } from "../../sparse/arena.ts";
import { createBlockMatrix } from "../../sparse/block-matrix.ts";
import { createMultifrontalLU } from "../multifrontal.ts";
import type { Cycle } from "./level.ts";
import { arraysOf, type MultigridLevel, WIDTH } from "./level.ts";

/** The rows of each connected part of a graph. */
function regionsOf(neighbours: readonly (readonly number[])[]): number[][] {
  const seen = new Uint8Array(neighbours.length);
  const regions: number[][] = [];
  for (let first = 0; first < seen.length; first++) {
    if (seen[first]) continue;
    const region = [first];
    seen[first] = 1;
    for (const row of region) {
      for (const other of neighbours[row]) if (!seen[other]) region.push(other);
      for (const other of neighbours[row]) seen[other] = 1;
    }
    regions.push(region);
  }
  return regions;
}

export function directCycle(arena: Arena, level: MultigridLevel, dimension: number): Cycle {
  const { others, arrows, sums, r, x, linksOf } = arraysOf(level);
  const [rows, n] = [level.rows(), dimension + 1];
  const links = Array.from({ length: rows }, (_, row) => linksOf(row));
  const neighbours = links.map((own) => own.map((link) => others[link]));
  const regions = regionsOf(neighbours);
  const lists = neighbours.map((own, row) => [row, ...own].sort((a, b) => a - b));
  const rowPointers = new Int32Array(rows + 1);
  for (let row = 0; row < rows; row++) rowPointers[row + 1] = rowPointers[row] + lists[row].length;
  const matrix = createBlockMatrix(arena, { rows, rowPointers, columns: Int32Array.from(lists.flat()) }, n);
  const { values } = matrix;
  const blockAt = (row: number, other: number) => (rowPointers[row] + lists[row].indexOf(other)) * n * n;
  const lu = createMultifrontalLU(arena, matrix, { precision: "single" });
  const vector = arena.f64(rows * n);
  let transposed = false;

  function addArrow(block: number, sign: number, link: number): void {
    const at = WIDTH.arrow * link;
    values[block] += sign * arrows[at];
    for (let k = 1; k < n; k++) {
      values[block + k] += sign * arrows[at + k];
      values[block + k * n] += sign * arrows[at + WIDTH.value + k];
      values[block + k * n + k] += sign * arrows[at + WIDTH.value];
    }
  }

  function fillRow(row: number): void {
    const own = blockAt(row, row);
    for (let j = 0; j < n; j++)
      for (let i = 0; i < n; i++) values[own + j * n + i] = sums[WIDTH.block * row + WIDTH.value * j + i];
    for (const link of links[row]) {
      addArrow(blockAt(row, others[link]), 1, link);
      addArrow(own, -1, link);
    }
  }

  /** Where no row answers to a uniform pressure, the region's best linked row is made to. */
  function anchor(region: readonly number[]): void {
    if (region.some((row) => sums[WIDTH.block * row] !== 0)) return;
    const block = region.map((row) => blockAt(row, row)).reduce((a, b) => (values[b] > values[a] ? b : a));
    values[block] = 2 * values[block] || 1;
  }

  return {
    level,
    sizes: [rows],
    exact: true,
    update(signal) {
      values.fill(0);
      for (let row = 0; row < rows; row++) fillRow(row);
      regions.forEach(anchor);
      transposed = false;
      return lu.update(signal);
    },
    transpose() {
      transposed = !transposed;
    },
    run() {
      for (let row = 0; row < rows; row++)
        for (let k = 0; k < n; k++) vector[row * n + k] = r[WIDTH.value * row + k];
      (transposed ? lu.applyTranspose : lu.apply)(vector, vector);
      for (let row = 0; row < rows; row++)
        for (let k = 0; k < n; k++) x[WIDTH.value * row + k] = vector[row * n + k];
    },
  };
}

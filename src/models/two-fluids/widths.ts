// The interface's width on any grid, and the distance that it reaches.
import type { Grid } from "../../fvlbm/grid/grid.ts";
import { once } from "../../mesh/adjacency.ts";
import { distance, itemOf } from "../../mesh/points.ts";

/** ε over the cells' size. The fraction then goes from 0.05 to 0.95 within 2.6 cells. */
export const WIDTH = 0.7;

/** In widths: the distance at which d levels off, so that it has a solution far from any interface. */
export const FARTHEST = 12;

/** Simplices have their neighbours nearer than squares of their volume do. */
const SIMPLEX = 1.1;

/** A width that varied from cell to cell would roughen the interface. None falls below this part of its cell's own. */
const SMOOTHING = { passes: 30, least: 0.75 };

/**
 * The d at a true distance: a series for the solution of d′² = 1 − (d/L)⁸. With a lower power, d errs within the profile,
 * and so does gravity's potential, which then stirs a light fluid.
 */
export function levelled(away: number, width: number): number {
  const s = Math.min(Math.abs(away) / (FARTHEST * width), 1.163);
  const q = s ** 8;
  return Math.sign(away) * FARTHEST * width * s * (1 - q / 18 + q ** 2 / 175 - q ** 3 / 2000);
}

/** By cell: the way to its farthest neighbour, which is its size in the direction that is least resolved. */
function cellSizes({
  cells,
  dimension: n,
  interiorFaces,
  faces,
  sides,
  offsets,
  volumes,
}: Grid): Float64Array {
  const [sizes, counts] = [new Float64Array(cells), new Int32Array(cells)];
  for (let face = 0; face < faces; face++) {
    let square = 0;
    for (let k = 2 * face * n; k < (2 * face + 1) * n; k++) square += (offsets[k] - offsets[k + n]) ** 2;
    const [own, other] = [sides[2 * face], sides[2 * face + 1]];
    for (const cell of face < interiorFaces ? [own, other] : [own]) {
      counts[cell]++;
      if (face < interiorFaces && own !== other) sizes[cell] = Math.max(sizes[cell], Math.sqrt(square));
    }
  }
  return sizes.map((size, cell) => (counts[cell] === n + 1 ? SIMPLEX : 1) * size || volumes[cell] ** (1 / n));
}

/** ε by cell. */
export function widthsOn(grid: Grid): Float64Array {
  const { cells, interiorFaces, sides } = grid;
  const own = cellSizes(grid).map(Math.log);
  const [logs, sums, counts] = [own.slice(), new Float64Array(cells), new Float64Array(cells).fill(1)];
  for (let side = 0; side < 2 * interiorFaces; side++) counts[sides[side]]++;
  for (let pass = 0; pass < SMOOTHING.passes; pass++) {
    for (let cell = 0; cell < cells; cell++)
      sums[cell] = logs[cell] = Math.max(logs[cell], own[cell] + Math.log(SMOOTHING.least));
    for (let side = 0; side < 2 * interiorFaces; side++) sums[sides[side]] += logs[sides[side ^ 1]];
    for (let cell = 0; cell < cells; cell++) logs[cell] = sums[cell] / counts[cell];
  }
  return logs.map((log) => WIDTH * Math.exp(log));
}

/** The part of a shift of the interface that d takes at a depth. Far away it has levelled off, and stays. */
export const fading = (depth: number) => 1 / (1 + ((depth * depth) / (0.5 * FARTHEST * FARTHEST)) ** 4);

/** That of an ε which grows by a fifth of the way. */
export const STEEPEST = 10;

/** By interior face: from centre to centre. */
const stepsOn = once(({ dimension: n, offsets, interiorFaces }: Grid) =>
  Float64Array.from({ length: interiorFaces }, (_, face) =>
    distance(itemOf(offsets, n, 2 * face), itemOf(offsets, n, 2 * face + 1)),
  ),
);

/**
 * By cell: what |∇d|² gains beyond `REACH` widths. Where ε grows by more than 0.07 of the way, a true distance would never get
 * far enough from the interface in widths, and large cells would all hold a trace of the other fluid.
 */
export function steepeningsOn(grid: Grid, widths: Float64Array): Float64Array {
  const [{ sides, interiorFaces }, steps, found] = [grid, stepsOn(grid), new Float64Array(grid.cells)];
  for (let side = 0; side < 2 * interiorFaces; side++) {
    const slope = (FARTHEST * (widths[sides[side ^ 1]] - widths[sides[side]])) / steps[side >> 1];
    found[sides[side]] = Math.max(found[sides[side]], Math.min(STEEPEST, 2 * (slope * slope - 0.7)));
  }
  return found;
}

/** In widths. wasm/src/models/two_fluids/cell.rs has the same. */
const REACH = 6;

/**
 * Lessens d wherever it is steeper than its equation has it. It levels off at a multiple of the local width, and so would rise
 * in a cliff where the cells grow. If it `isTrue`, and so nowhere steeper than 1, it first takes that level outside the profile.
 */
export function removeCliffs(
  grid: Grid,
  widths: Float64Array,
  distances: Float64Array,
  isTrue = false,
): void {
  const [{ sides, interiorFaces }, steps, steepenings] = [grid, stepsOn(grid), steepeningsOn(grid, widths)];
  if (isTrue && steepenings.some((own) => own > 0))
    for (const [cell, d] of distances.entries())
      if (Math.abs(d) > (REACH - 2) * widths[cell]) distances[cell] = Math.sign(d) * FARTHEST * widths[cell];
  for (let [isDone, isBackward] = [false, false]; !isDone; isBackward = !isBackward) {
    isDone = true;
    for (let i = 0; i < 2 * interiorFaces; i++) {
      const side = isBackward ? 2 * interiorFaces - 1 - i : i;
      const [cell, step, from] = [sides[side], steps[side >> 1], Math.abs(distances[sides[side ^ 1]])];
      if (Math.abs(distances[cell]) <= from + 1.05 * step) continue;
      const far = ((from + step / 2) / (REACH * widths[cell])) ** 8;
      const most = from + step * Math.sqrt(1 + (steepenings[cell] * far) / (1 + far));
      if (Math.abs(distances[cell]) <= most + 0.05 * step) continue;
      distances[cell] = Math.sign(distances[cell]) * most;
      isDone = false;
    }
  }
}

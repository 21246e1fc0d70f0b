// Warnings that a scheme has overshot at a sharp wave.
import { show, showNumber } from "../../../check.ts";
import type { Fields, Named } from "../../../results/fields.ts";
import type { Warning } from "../../../results/warnings.ts";
import { describeCell, roughly } from "../../../results/wording.ts";

/** A shock crosses a wall's cells within this many explicit steps, and the load rings for about as many. */
const STEPS = 36;

/** The part by which a load may pass the level that it settles at. */
const OVERSHOOT = 0.08;

/** The part of the pressure's range by which a cell's may lie below its neighbours', summed over all but the highest. */
const TROUGH = 0.01;

/** The last records of a run, each with the size of the force on each wall. */
export type Loads = readonly { readonly time: number; readonly forces: Named<number> }[];

export const withLoad = (loads: Loads, latest: Loads[number]): Loads =>
  [...loads.filter(({ time }) => time < latest.time), latest].slice(-2 * STEPS - 1);

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

/** A force that jumps, falls back at once by a part of that jump, and stays there. A blast's goes on falling. */
export function loadPeak(loads: Loads): Warning[] {
  const top = loads.length - 1 - STEPS;
  if (top < 0) return [];
  return Object.keys(loads[top].forces).flatMap((name) => {
    const sizes = loads.map(({ forces }) => forces[name]);
    const after = (third: number) => mean(sizes.slice(top + 1 + (third * STEPS) / 3).slice(0, STEPS / 3));
    const [peak, settled] = [sizes[top], (after(1) + after(2)) / 2];
    const hasJumped = peak === Math.max(...sizes) && (top < STEPS || sizes[0] < settled);
    const isLevel = after(1) - after(2) < 0.3 * (peak - settled);
    if (!(hasJumped && isLevel && peak > (1 + OVERSHOOT) * settled && peak < 2 * settled)) return [];
    const message =
      `The force on ${show(name)} peaks at ${roughly(peak)} at t = ${showNumber(loads[top].time)}, and soon settles at ${roughly(settled)}. ` +
      "A load overshoots so as a shock crosses the wall's cells. Take the settled force for the reflected shock's.";
    return [{ code: "loadPeak", message }];
  });
}

/** For a scheme that hardly damps slow waves: a trough of pressure that is one cell wide. */
export function ripples(fields: Fields): Warning[] {
  const { owners, neighbours, interiorFaceCount, cellCount } = fields.mesh;
  const { pressure } = fields.cells;
  const [least, most] = [Math.min, Math.max].map((pick) => pressure.reduce((a, b) => pick(a, b)));
  const [highest, sums] = [new Float64Array(cellCount), new Float64Array(cellCount)];
  const slight = 1e-3 * (most - least) + 1e-9 * most;
  function climb(from: number, to: number) {
    const rise = pressure[to] - pressure[from];
    highest[from] = Math.max(highest[from], rise);
    sums[from] += rise < -slight ? -Infinity : rise;
  }
  for (let face = 0; face < interiorFaceCount; face++) {
    climb(owners[face], neighbours[face]);
    climb(neighbours[face], owners[face]);
  }
  const depths = sums.map((sum, cell) => sum - highest[cell]);
  const cell = depths.reduce((best, own, i) => (own > depths[best] ? i : best), 0);
  if (!(depths[cell] > TROUGH * (most - least) + slight)) return [];
  const message =
    `The pressure dips to ${roughly(pressure[cell])} ${describeCell(fields, cell)}, below all the cells around it. ` +
    "This preset hardly damps slow waves, and oscillates at a shock or a rarefaction's tail. Compare with the default scheme.";
  return [{ code: "oscillation", message }];
}

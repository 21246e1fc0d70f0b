// How fast a flow is, and how much of that could be rounding error.

import { itemLength } from "../../../input/faces.ts";
import type { FlowFields } from "../../../results/fields.ts";

export interface Motion {
  /** Of the fastest cell. */
  readonly speed: number;
  /** A speed below this is what the solve leaves of rest. */
  readonly noise: number;
}

/**
 * Of the speed that the differences of pressure could drive, and of that which the pressure's level could. The
 * first is a hundred times the default tolerance, and the second a hundred roundings.
 */
const NOISE = { range: 1e-6, level: 1e-14 };

export function fastestCell({ cells: { velocity }, mesh }: FlowFields): number {
  const planar = mesh.dimension === 2;
  let fastest = 0;
  let most = 0;
  for (let at = 0, step = mesh.dimension; at < velocity.length; at += step) {
    const w = planar ? 0 : velocity[at + 2];
    const square = velocity[at] * velocity[at] + velocity[at + 1] * velocity[at + 1] + w * w;
    if (square > most && square < Infinity) {
      most = square;
      fastest = at / step;
    }
  }
  return fastest;
}

function noiseOf(
  { boundary: { pressure }, constants: { density, kinematicViscosity } }: FlowFields,
  size: number,
): number {
  let low = Infinity;
  let high = -Infinity;
  for (let b = 0; b < pressure.length; b++) {
    if (pressure[b] < low) low = pressure[b];
    if (pressure[b] > high) high = pressure[b];
  }
  const [range, level] = [(high - low) / density, Math.max(high, -low) / density];
  // The speed that a unit of p/ρ drives through a pipe as long as it is wide.
  const mobility = size / (32 * kinematicViscosity);
  return NOISE.range * Math.min(Math.sqrt(range), range * mobility) + NOISE.level * level * mobility;
}

function topSpeed(fields: FlowFields): number {
  return itemLength(fields.cells.velocity, fastestCell(fields), fields.mesh.dimension);
}

/** `size` is the domain's hydraulic diameter. */
export function motionOf(fields: FlowFields, size: number, speed = topSpeed(fields)): Motion {
  return { speed: Number.isFinite(speed) ? speed : 0, noise: noiseOf(fields, size) || 0 };
}

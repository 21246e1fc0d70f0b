// The profile of an interface between two fluids. wasm/src/models/two_fluids/medium.rs has the same.

/** In widths: beyond this the fluids are pure. The logistic step is stretched by its tail at each end, to have its ends there. */
export const EDGE = 7.5;
const TAIL = 1 / Math.expm1(EDGE);

/** The variance of `slopeAt`. */
export const VARIANCE = Math.PI ** 2 / 3 - 2;

/** φ, at this many widths from the interface. */
export const stepAt = (depth: number) =>
  Math.abs(depth) >= EDGE ? Number(depth > 0) : (1 + 2 * TAIL) / (1 + Math.exp(-depth)) - TAIL;

/** c, likewise. */
export function fractionAt(depth: number): number {
  const step = stepAt(depth);
  return step * step * (3 - 2 * step);
}

/** Its derivative. */
export function slopeAt(depth: number): number {
  const step = stepAt(depth);
  return (6 * step * (1 - step) * (step + TAIL) * (1 - step + TAIL)) / (1 + 2 * TAIL);
}

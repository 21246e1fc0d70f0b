// Tells whether a residual that will not fall is only the error of rounding x.
import { scatter } from "../jacobian/scatter.ts";

type VectorFunction = (x: Float64Array, out: Float64Array) => void;

/** Whether a step that left this part of the residual may have met the limit of double precision. */
export const hasStalled = (ratio: number) => ratio > 0.5;

/** The relative move of x that measures it: far above rounding, so a jump in F counts for next to nothing. */
const PROBE = 1e-6;

/** Residuals are sums of several rounded terms, so their error is a few times that of one. */
const NORM_MARGIN = 8;

/** In a single row the terms of a probe may cancel, so rows get a wider margin and several probes. */
const ROW_MARGIN = 64;
const PROBES = 6;

/** Rows that rounding x does not explain may add up to this. Their constants are rounded too. */
const UNEXPLAINED_NORM = 1e-6;

const length = (values: Float64Array) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));

/** ε |J d|, for a move d as large as x with scattered signs. r is F(x). */
function probeError(residual: VectorFunction, x: Float64Array, r: Float64Array, probe: number): Float64Array {
  const moved = x.map((value, i) => value * (1 + PROBE * (2 * scatter(probe * x.length + i) - 1)));
  residual(moved, moved);
  return moved.map((value, i) => (Number.EPSILON / PROBE) * Math.abs(value - r[i]));
}

/** How much of each row of r = F(x) the rounding of x can explain. */
export function rowRoundingErrors(residual: VectorFunction, x: Float64Array, r: Float64Array): Float64Array {
  const bounds = new Float64Array(x.length);
  for (let probe = 0; probe < PROBES; probe++) {
    probeError(residual, x, r, probe).forEach((error, i) => {
      if (Number.isFinite(error)) bounds[i] = Math.max(bounds[i], NORM_MARGIN * error);
    });
  }
  return bounds;
}

/** Compares F with the change that rounding x would make in it. */
export function isRoundingError(residual: VectorFunction, x: Float64Array): boolean {
  const r = new Float64Array(x.length);
  residual(x, r);
  let unexplained = r;
  for (let probe = 0; probe < PROBES; probe++) {
    const error = probeError(residual, x, r, probe);
    const size = length(error);
    if (!Number.isFinite(size) || length(r) > NORM_MARGIN * PROBES * size) return false;
    // One large equation's rounding error must not hide a small one that is unsolved.
    unexplained = unexplained.map((value, i) => (Math.abs(value) <= ROW_MARGIN * error[i] ? 0 : value));
    if (length(r) <= NORM_MARGIN * size && length(unexplained) <= UNEXPLAINED_NORM) return true;
  }
  return false;
}

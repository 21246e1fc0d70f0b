// Finds the wrong entries of a Jacobian. J d is compared with central differences for a direction d over all
// the columns, and any range of columns that disagrees is halved. That also finds entries that the pattern
// lacks, which a colouring cannot, and a correct Jacobian costs five residuals.
import { breathe } from "../platform.ts";
import type { SparseMatrix } from "../sparse/types.ts";
import { scatter } from "./scatter.ts";
import type { JacobianCheckOptions, WrongEntry } from "./types.ts";

type Residual = (x: Float64Array, out: Float64Array) => void;

/** The relative step at which a central difference's truncation and rounding errors are equal. */
const STEP = Math.cbrt(Number.EPSILON);

/** The rounding error of a residual, relative to the size of its terms. */
const NOISE = 100 * Number.EPSILON;

/** Suspect columns to examine for each entry that is wanted. It bounds the search when the values are noisy. */
const MAX_COLUMNS = 10;

/**
 * Rows where the residual is not finite around x cannot be judged, and are passed over. With `onlyMissing`,
 * the values in the pattern are estimates, and are not reported.
 */
export async function findWrongEntries(
  residual: Residual,
  jacobian: SparseMatrix,
  x: Float64Array,
  { tolerance = 1e-6, maxEntries = 20, typicalSize = 1 }: JacobianCheckOptions = {},
  onlyMissing = false,
): Promise<WrongEntry[]> {
  const { rows, rowPointers, columns, values } = jacobian;
  const steps = x.map((value, j) => STEP * (0.5 + scatter(j)) * Math.max(Math.abs(value), typicalSize));
  const [moved, behind, near, far, noise] = Array.from({ length: 5 }, () => new Float64Array(rows));
  const wrong: WrongEntry[] = [];
  let visited = 0;

  residual(x, noise);
  for (let i = 0; i < rows; i++) {
    let size = Math.abs(noise[i]);
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      size += Math.abs((values[k] * steps[columns[k]]) / STEP) || 0;
    }
    noise[i] = NOISE * size;
  }

  /** out = (F(x + t d) − F(x − t d)) / 2t, where d holds the steps of the columns from `first` to `end`. */
  function difference(first: number, end: number, t: number, out: Float64Array): void {
    moved.set(x);
    for (let j = first; j < end; j++) moved[j] = x[j] + t * steps[j];
    residual(moved, out);
    for (let j = first; j < end; j++) moved[j] = x[j] - t * steps[j];
    residual(moved, behind);
    for (let i = 0; i < rows; i++) out[i] = (out[i] - behind[i]) / (2 * t);
  }

  function disagrees(i: number, first: number, end: number): boolean {
    let [product, size] = [0, 0];
    for (let k = rowPointers[i]; k < rowPointers[i + 1]; k++) {
      const term = columns[k] >= first && columns[k] < end ? values[k] * steps[columns[k]] : 0;
      product += term;
      size += Math.abs(term);
    }
    // The difference between two step sizes bounds the truncation error of the smaller.
    const allowed = tolerance * size + noise[i] + Math.abs(far[i] - near[i]);
    return !Number.isFinite(product) || Math.abs(product - near[i]) > allowed;
  }

  function describe(row: number, column: number): WrongEntry {
    const k = columns.subarray(rowPointers[row], rowPointers[row + 1]).indexOf(column);
    const given = k < 0 ? 0 : values[rowPointers[row] + k];
    return { row, column, given, expected: near[row] / steps[column], missing: k < 0 };
  }

  async function search(first: number, end: number, suspects: number[]): Promise<void> {
    if (suspects.length === 0 || wrong.length >= maxEntries || visited >= MAX_COLUMNS * maxEntries) return;
    await breathe();
    difference(first, end, 1, near);
    difference(first, end, 2, far);
    const guilty = suspects.filter((i) => disagrees(i, first, end));
    if (end - first === 1) {
      const found = guilty.map((i) => describe(i, first)).filter(({ missing }) => missing || !onlyMissing);
      wrong.push(...found.slice(0, maxEntries - wrong.length));
      visited++;
      return;
    }
    const middle = (first + end) >>> 1;
    await search(first, middle, guilty);
    await search(middle, end, guilty);
  }

  await search(0, rows, Array.from(x.keys()));
  return wrong.sort((a, b) => a.row - b.row || a.column - b.column);
}

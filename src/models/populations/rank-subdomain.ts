// A rank's cells and their overlap, as a matrix in the order of the whole grid. The rank itself numbers the overlap
// last, and ILU in that order takes up to twice the iterations.
import type { Neighbourhood } from "../../fvlbm/grid/part.ts";
import type { Arena, Vector } from "../../sparse/arena.ts";
import { type BlockMatrix, createBlockMatrix } from "../../sparse/block-matrix.ts";

export interface RankSubdomain {
  readonly matrix: BlockMatrix;
  /** Takes the present values of the rank's matrix. */
  update(): void;
  /** z = R̃ᵀ M⁻¹ R r, where r has the overlap, z has the rank's own cells, and `solve` applies M⁻¹ in place. */
  apply(solve: (x: Vector) => void, r: Vector, z: Vector): void;
}

/** Of the first `rows` rows and columns of `source`. */
export function createRankSubdomain(
  arena: Arena,
  source: BlockMatrix,
  { cells }: Neighbourhood,
  rows: number,
): RankSubdomain {
  const { blockSize: n } = source;
  const order = Int32Array.from({ length: rows }, (_, i) => i).sort((a, b) => cells[a] - cells[b]);
  const placeOf = new Int32Array(rows);
  for (const [place, row] of order.entries()) placeOf[row] = place;
  const rowPointers = new Int32Array(rows + 1);
  const entries: number[] = [];
  for (const [place, row] of order.entries()) {
    const own = [];
    for (let k = source.rowPointers[row]; k < source.rowPointers[row + 1]; k++)
      if (source.columns[k] < rows) own.push(k);
    entries.push(...own.sort((a, b) => cells[source.columns[a]] - cells[source.columns[b]]));
    rowPointers[place + 1] = entries.length;
  }
  const columns = Int32Array.from(entries, (k) => placeOf[source.columns[k]]);
  const matrix = createBlockMatrix(arena, { rows, rowPointers, columns }, n);
  const x = arena.f64(rows * n);
  return {
    matrix,
    update() {
      for (let i = 0, size = n * n; i < entries.length; i++)
        matrix.values.set(source.values.subarray(entries[i] * size, (entries[i] + 1) * size), i * size);
    },
    apply(solve, r, z) {
      for (let row = 0; row < rows; row++)
        for (let k = 0; k < n; k++) x[placeOf[row] * n + k] = r[row * n + k];
      solve(x);
      for (let row = 0; row * n < z.length; row++)
        for (let k = 0; k < n; k++) z[row * n + k] = x[placeOf[row] * n + k];
    },
  };
}

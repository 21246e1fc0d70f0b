import { address, type Vector } from "./arena.ts";
import type { BlockMatrix } from "./block-matrix.ts";
import { kernels } from "./runtime.ts";

/** y = A x, for two different vectors. */
export function multiply(matrix: BlockMatrix, x: Vector, y: Vector): void {
  const { rows, blockSize, rowPointers, columns, values } = matrix;
  kernels.matrix_multiply(
    rows,
    blockSize,
    address(rowPointers),
    address(columns),
    address(values),
    address(x),
    x.length,
    address(y),
  );
}

/** The matrix as an `Operator` for the Krylov methods. It follows later changes to the values. */
export function matrixOperator(matrix: BlockMatrix): { apply(x: Vector, y: Vector): void } {
  return { apply: (x, y) => multiply(matrix, x, y) };
}

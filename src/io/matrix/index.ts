// Matrix Market files in and out. The reader and the writer load when they are first used.

import { isList, show } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { entryRows, fromEntries } from "../../sparse/csr.ts";
import type { SparseMatrix } from "../../sparse/types.ts";
import { denseRows, readMatrix, readPattern, readVector } from "../../toolkit/input.ts";
import { checkOptions } from "../../toolkit/options.ts";
import type { Sparsity, VectorInput } from "../../toolkit/types.ts";
import type { MatrixMarketOptions } from "./format.ts";

/** Reads a file, gzipped or not. For an array of one column, `values` is the vector. */
export async function readMatrixMarket(path: string | URL): Promise<SparseMatrix> {
  if (!(path instanceof URL) && (typeof path !== "string" || path.includes("\n"))) {
    throw new InputError("readMatrixMarket takes a file's path. For its content, use parseMatrixMarket.");
  }
  return (await import("./files.ts")).readMatrixFile(path);
}

/** The same as `readMatrixMarket`, from the content of a file. */
export async function parseMatrixMarket(content: string | Uint8Array | ArrayBuffer): Promise<SparseMatrix> {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  if (!(bytes instanceof ArrayBuffer || bytes instanceof Uint8Array)) {
    throw new InputError(
      `parseMatrixMarket takes a string, a Uint8Array or an ArrayBuffer, not ${show(content)}.`,
    );
  }
  return (await import("./files.ts")).parseMatrixFile(new Uint8Array(bytes));
}

function toMatrix(
  input: unknown,
  { field }: MatrixMarketOptions,
): { matrix: SparseMatrix; isVector: boolean } {
  const sparse =
    typeof input === "object" && input !== null && ("rowPointers" in input || "isSparseMatrix" in input);
  const list = sparse ? undefined : denseRows(input);
  if (isList(list) && !isList(list[0])) {
    const values = readVector(list, "vector");
    const rows = values.length;
    return {
      matrix: fromEntries(rows, 1, Int32Array.from(values.keys()), new Int32Array(rows), values),
      isVector: true,
    };
  }
  let given = list ?? input;
  if (sparse && field === "pattern" && "rowPointers" in input) {
    const pattern = readPattern(input, "matrix");
    given = { ...pattern, values: new Float64Array(pattern.columns.length) };
  }
  const raw = readMatrix(given, "matrix");
  return {
    matrix: fromEntries(raw.rows, raw.columnCount, entryRows(raw), raw.columns, raw.values),
    isVector: false,
  };
}

async function toPieces(input: unknown, options: MatrixMarketOptions): Promise<string[]> {
  checkOptions("matrixMarket", options);
  const { matrix, isVector } = toMatrix(input, options);
  const { formatMatrix } = await import("./format.ts");
  return formatMatrix(matrix, { ...options, format: options.format ?? (isVector ? "array" : "coordinate") });
}

/** The text of a file that holds a matrix or a vector, or with `field: "pattern"` a sparsity. */
export async function formatMatrixMarket(
  matrix: VectorInput | Sparsity,
  options: MatrixMarketOptions = {},
): Promise<string> {
  return (await toPieces(matrix, options)).join("");
}

/** Writes what `formatMatrixMarket` gives, gzipped if the path ends in ".gz". */
export async function writeMatrixMarket(
  path: string,
  matrix: VectorInput | Sparsity,
  options: MatrixMarketOptions = {},
): Promise<void> {
  if (typeof path !== "string")
    throw new InputError(`writeMatrixMarket takes a path first, not ${show(path)}.`);
  const pieces = await toPieces(matrix, options);
  await (await import("./files.ts")).writeMatrixFile(path, pieces);
}

// A block multifrontal LU, ordered by nested dissection, for matrices that need no pivoting across the mesh.
import { InputError } from "../errors.ts";
import type { Preconditioner } from "../krylov/types.ts";
import { breathe } from "../platform.ts";
import { type Arena, address, outOfMemory, type Vector, withArena } from "../sparse/arena.ts";
import type { BlockMatrix } from "../sparse/block-matrix.ts";
import { kernels } from "../sparse/runtime.ts";

export type Precision = "single" | "double";

export interface MultifrontalOptions {
  /** Of the factors. Vectors are always double. */
  precision: Precision;
  /** A point for each block row, which gives the ordering more cuts to try. Any `Float64Array` will do. */
  coordinates?: Float64Array;
  /** Numbers in a point, from 1 to 3. By default, what the length of `coordinates` implies. */
  dimension?: number;
}

export interface MultifrontalLU extends Preconditioner {
  /**
   * Factors the matrix's present values, which must not change until it ends. The first call allocates the
   * factors, or throws a `MemoryError`. After an abort there are no factors until the next call ends.
   */
  update(signal?: AbortSignal): Promise<void>;
  /** z = A⁻ᵀ r. Here and in `apply`, r and z may be the same vector. */
  applyTranspose(r: Vector, z: Vector): void;
  readonly precision: Precision;
  /** The size of the factors, all of which a solve reads once. */
  readonly factorBytes: number;
  /** The factors, the workspace for the present number of threads, and the index lists. */
  readonly peakBytes: number;
  /** Of one factorisation. */
  readonly flops: number;
  /** Pivots that the last `update` lost in rounding and replaced. If any, it factored a nearby matrix. */
  readonly perturbedPivots: number;
  /** The lowest scalar row with such a pivot. */
  readonly firstPerturbedRow: number | undefined;
}

const MAX_DIMENSION = 3;

function analyse(matrix: BlockMatrix, options: MultifrontalOptions): kernels.Multifrontal {
  const { rows, blockSize, rowPointers, columns, values } = matrix;
  const coordinates = rows > 0 ? options.coordinates : undefined;
  const dimension = coordinates ? (options.dimension ?? coordinates.length / rows) : 0;
  const isDimension = Number.isInteger(dimension) && dimension >= 1 && dimension <= MAX_DIMENSION;
  if (coordinates && !(isDimension && coordinates.length === rows * dimension)) {
    throw new InputError(
      `coordinates must hold a point of 1 to ${MAX_DIMENSION} numbers for each of ${rows} block rows, ` +
        `but has ${coordinates.length} numbers for dimension ${dimension}.`,
    );
  }
  const analysis = withArena((scratch) =>
    kernels.Multifrontal.analyse(
      rows,
      blockSize,
      address(rowPointers),
      address(columns),
      address(values),
      address(scratch.f64(coordinates ?? 0)),
      dimension,
    ),
  );
  if (!analysis) throw outOfMemory(`the ordering of ${rows} block rows`);
  return analysis;
}

/** Orders the matrix and plans its factorisation. Nothing large is allocated before the first `update`. */
export function createMultifrontalLU(
  arena: Arena,
  matrix: BlockMatrix,
  options: MultifrontalOptions,
): MultifrontalLU {
  const lu = arena.own(analyse(matrix, options));
  const size = matrix.rows * matrix.blockSize;
  const { precision } = options;
  let factored = false;
  lu.set_double(precision === "double");

  const noRoom = () => outOfMemory(`a sparse LU of ${Math.ceil(lu.peak_bytes() / 2 ** 20)} MiB`);

  function solve(r: Vector, z: Vector, transposed: boolean): void {
    if (!factored) throw new Error("The LU has no factors: await update() first.");
    if (r.length < size || z.length < size) throw new RangeError(`The LU needs vectors of length ${size}.`);
    if (!lu.solve(address(r), address(z), transposed)) throw noRoom();
  }

  return {
    async update(signal) {
      signal?.throwIfAborted();
      factored = false;
      if (!lu.start()) throw noRoom();
      for (;;) {
        const done = lu.advance();
        if (done === undefined) throw noRoom();
        if (done) break;
        await breathe();
        signal?.throwIfAborted();
      }
      factored = true;
    },
    apply: (r, z) => solve(r, z, false),
    applyTranspose: (r, z) => solve(r, z, true),
    precision,
    get factorBytes() {
      return lu.factor_bytes();
    },
    get peakBytes() {
      return lu.peak_bytes();
    },
    flops: lu.flops(),
    get perturbedPivots() {
      return lu.perturbed_count();
    },
    get firstPerturbedRow() {
      return lu.perturbed_count() > 0 ? lu.perturbed_row() : undefined;
    },
  };
}

/** For benchmarks: runs the innermost product on data in the first-level cache, and returns its flops. */
export function runMicroKernel(calls: number): number {
  return kernels.multifrontal_kernel_flops(calls);
}

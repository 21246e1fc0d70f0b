// Dense vector operations. Every inner product passes through a VectorSpace, which is the seam for MPI.
import { type Arena, address, type Vector } from "./arena.ts";
import { kernels } from "./runtime.ts";

/** Combines values over all the processes that share a vector, in place. */
export interface Reduction {
  sum(values: Float64Array): void;
  max(values: Float64Array): void;
}

export const singleProcess: Reduction = { sum() {}, max() {} };

/** Whether this holds in all the processes. */
export function onEveryRank(reduction: Reduction, holds: boolean): boolean {
  const refused = Float64Array.of(Number(!holds));
  reduction.max(refused);
  return !refused[0];
}

/** Vectors that one kernel call takes together. */
const BATCH = 32;

/** Vectors of one length, and the arithmetic on them. Results may overwrite arguments. */
export class VectorSpace {
  private readonly pointers: Int32Array;
  private readonly numbers: Vector;
  private readonly scratch: Vector;
  private readonly scalar = new Float64Array(1);

  constructor(
    private readonly arena: Arena,
    readonly size: number,
    readonly reduction: Reduction = singleProcess,
  ) {
    this.pointers = arena.i32(BATCH);
    this.numbers = arena.f64(BATCH);
    this.scratch = arena.f64(BATCH * kernels.vector_chunks(size));
  }

  /** A zero vector, freed with the space's arena. */
  create(): Vector {
    return this.arena.f64(this.size);
  }

  dot(x: Vector, y: Vector): number {
    this.pointers[0] = address(x);
    this.batchDots(1, y);
    return this.total(this.numbers[0]);
  }

  norm(x: Vector): number {
    return Math.sqrt(this.dot(x, x));
  }

  /** out = x */
  copy(x: Vector, out: Vector): void {
    this.scale(1, x, out);
  }

  /** out = a x */
  scale(a: number, x: Vector, out: Vector): void {
    kernels.vector_scale(this.size, a, address(x), address(out));
  }

  /** out = a x + b y */
  combine(a: number, x: Vector, b: number, y: Vector, out: Vector): void {
    kernels.vector_combine(this.size, a, address(x), b, address(y), address(out));
  }

  /** out[k] = basis[k] · y for k < count, reading y once. */
  dots(basis: readonly Vector[], count: number, y: Vector, out: Float64Array): void {
    for (let first = 0; first < count; first += BATCH) {
      const batch = Math.min(BATCH, count - first);
      for (let k = 0; k < batch; k++) this.pointers[k] = address(basis[first + k]);
      this.batchDots(batch, y);
      for (let k = 0; k < batch; k++) out[first + k] = this.numbers[k];
    }
    if (this.reduction !== singleProcess) this.reduction.sum(out.subarray(0, count));
  }

  /** y += a Σ coefficients[k] basis[k] over k < count, for a y outside the basis. Returns its new norm. */
  accumulate(a: number, coefficients: ArrayLike<number>, basis: readonly Vector[], count: number, y: Vector) {
    const { size, pointers, numbers, scratch } = this;
    let square = 0;
    for (let first = 0; first === 0 || first < count; first += BATCH) {
      const batch = Math.min(BATCH, count - first);
      for (let k = 0; k < batch; k++) {
        pointers[k] = address(basis[first + k]);
        numbers[k] = a * coefficients[first + k];
      }
      square = kernels.vector_accumulate(
        size,
        address(pointers),
        batch,
        address(numbers),
        address(y),
        address(scratch),
      );
    }
    return Math.sqrt(this.total(square));
  }

  private batchDots(count: number, y: Vector): void {
    const { size, pointers, numbers, scratch } = this;
    kernels.vector_dots(size, address(pointers), count, address(y), address(numbers), address(scratch));
  }

  private total(local: number): number {
    this.scalar[0] = local;
    this.reduction.sum(this.scalar);
    return this.scalar[0];
  }
}

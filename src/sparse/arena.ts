// Arrays in WASM memory. That memory is shared, so a view of it stays valid when it grows.
import { MemoryError } from "../errors.ts";
import { explained, kernels, recoverFromTrap, runtime } from "./runtime.ts";

/** A `Float64Array` that an arena made, or a `subarray` of one. Kernels accept no other. */
export type Vector = Float64Array;

type HeapArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint8Array;

/** A count, or an array in WASM memory. */
export type TableItem = number | HeapArray;

interface HeapArrayType<Type> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Type;
  readonly BYTES_PER_ELEMENT: number;
}

/** The size of a 32-bit address space. */
export const HEAP_LIMIT_BYTES = 2 ** 32;

const heapBuffers = new WeakSet<ArrayBufferLike>();

/** The pointer that a kernel takes for this array. */
export function address(array: HeapArray): number {
  if (!heapBuffers.has(array.buffer)) throw new TypeError("A kernel was given an array outside WASM memory.");
  return array.byteOffset;
}

/** A view of memory that Rust owns. */
export function view<Type extends HeapArray>(
  type: HeapArrayType<Type>,
  pointer: number,
  length: number,
): Type {
  const { buffer } = runtime().memory;
  heapBuffers.add(buffer);
  return new type(buffer, pointer >>> 0, length);
}

export function heapBytesInUse(): number {
  return kernels.heap_bytes_in_use() >>> 0;
}

/** The most WASM memory in use at once since the last call. */
export function takePeakHeapBytes(): number {
  return kernels.heap_take_peak_bytes() >>> 0;
}

export function outOfMemory(purpose: string): MemoryError {
  const used = Math.round(heapBytesInUse() / 2 ** 20);
  return new MemoryError(`Out of memory for ${purpose}: ${used} MiB of the WASM module's 4096 are in use.`);
}

/** Owns WASM arrays and objects, and frees them together. */
export class Arena {
  private releases: (() => void)[] = [];

  /** A zeroed vector, or a copy of `content`. The other array types work alike. */
  f64(content: number | ArrayLike<number>): Vector {
    return this.allocate(Float64Array, content);
  }

  f32(content: number | ArrayLike<number>): Float32Array {
    return this.allocate(Float32Array, content);
  }

  i32(content: number | ArrayLike<number>): Int32Array {
    return this.allocate(Int32Array, content);
  }

  u8(content: number | ArrayLike<number>): Uint8Array {
    return this.allocate(Uint8Array, content);
  }

  /** The address of a list that `Table` in wasm/src/foreign.rs reads, and whose sizes it checks. */
  table(items: readonly TableItem[]): number {
    const pairs = items.flatMap((item) =>
      typeof item === "number" ? [0, item] : [address(item), item.byteLength],
    );
    return address(this.i32([items.length, 0, ...pairs]));
  }

  /** Frees `resource` with this arena: a Rust object, or another arena. */
  own<Resource extends { free(): void }>(resource: Resource): Resource {
    this.releases.push(() => {
      try {
        resource.free();
      } catch (error) {
        // A Rust object that a trap left in use cannot be freed. Saying so would hide the trap.
        if (!String(error).includes("while it was borrowed")) throw error;
      }
    });
    return resource;
  }

  /** Frees everything, newest first. The arena can then be used again. */
  free(): void {
    recoverFromTrap();
    for (const release of this.releases.splice(0).reverse()) release();
  }

  private allocate<Type extends HeapArray>(
    type: HeapArrayType<Type>,
    content: number | ArrayLike<number>,
  ): Type {
    runtime();
    const length = typeof content === "number" ? content : content.length;
    const bytes = length * type.BYTES_PER_ELEMENT;
    const pointer = bytes < HEAP_LIMIT_BYTES / 2 ? kernels.heap_allocate(bytes) : 0;
    if (pointer === 0) throw outOfMemory(`an array of ${Math.ceil(bytes / 2 ** 20)} MiB`);
    this.releases.push(() => kernels.heap_free(pointer, bytes));
    const array = view(type, pointer, length);
    if (typeof content !== "number") array.set(content);
    return array;
  }
}

/** Runs `work` with an arena that is freed when it returns or throws. */
export function withArena<Result>(work: (arena: Arena) => Result): Result {
  const arena = new Arena();
  try {
    return work(arena);
  } catch (error) {
    throw explained(error);
  } finally {
    arena.free();
  }
}

export async function withArenaAsync<Result>(work: (arena: Arena) => Promise<Result>): Promise<Result> {
  const arena = new Arena();
  try {
    return await work(arena);
  } catch (error) {
    throw explained(error);
  } finally {
    arena.free();
  }
}

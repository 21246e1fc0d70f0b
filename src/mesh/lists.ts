import type { Lists } from "./types.ts";

/** Cuts `items` into lists that all have the same length. */
export function uniformLists(items: Int32Array, length: number): Lists {
  const offsets = new Int32Array(items.length / length + 1);
  for (let i = 1; i < offsets.length; i++) offsets[i] = i * length;
  return { offsets, items };
}

/** A view of list `index`. It allocates, so keep it out of hot loops. */
export function listAt({ offsets, items }: Lists, index: number): Int32Array {
  return items.subarray(offsets[index], offsets[index + 1]);
}

/** Collects lists whose number is not known in advance: `push` the items of each, then `close` it. */
export class ListsBuilder {
  count = 0;
  private size = 0;
  private offsets: Int32Array = new Int32Array(8);
  private items: Int32Array = new Int32Array(8);

  push(item: number): void {
    if (this.size === this.items.length) this.items = doubled(this.items);
    this.items[this.size++] = item;
  }

  close(): void {
    if (++this.count === this.offsets.length) this.offsets = doubled(this.offsets);
    this.offsets[this.count] = this.size;
  }

  /** Adds `items[start]` up to `items[end]` as one list. */
  add(items: ArrayLike<number>, start = 0, end = items.length): void {
    for (let i = start; i < end; i++) this.push(items[i]);
    this.close();
  }

  finish(): Lists {
    return { offsets: this.offsets.subarray(0, this.count + 1), items: this.items.subarray(0, this.size) };
  }
}

function doubled(array: Int32Array): Int32Array {
  const larger = new Int32Array(2 * array.length);
  larger.set(array);
  return larger;
}

/** Spreads the bits of an integer over all 32. */
export function scramble(item: number): number {
  const x = Math.imul((item + 1) ^ ((item + 1) >>> 16), 0x85ebca6b);
  const y = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return y ^ (y >>> 16);
}

/** A hash of `items[start]` up to `items[end]` that does not depend on their order. */
export function setHash(items: ArrayLike<number>, start: number, end: number): number {
  let hash = 0;
  for (let i = start; i < end; i++) hash = (hash + scramble(items[i])) | 0;
  return hash;
}

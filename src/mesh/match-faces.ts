// The topology of a mesh that has general polyhedra, whose faces may have any number of nodes.

import { InputError } from "../errors.ts";
import { listAt, setHash } from "./lists.ts";
import { refuseFace, type Topology } from "./topology.ts";
import type { Lists } from "./types.ts";

/** Finds lists by the set of their items. */
export class SetTable {
  private readonly lists: Lists;
  /** A list's index plus one, or zero; then its hash. */
  private readonly slots: Int32Array;

  constructor(lists: Lists) {
    this.lists = lists;
    this.slots = new Int32Array(2 * 2 ** Math.ceil(Math.log2(1.25 * lists.offsets.length)));
  }

  /** The first list added that has the same items as this one, which is added if there is none. */
  add(index: number): number {
    const { offsets, items } = this.lists;
    return this.find(items, offsets[index], offsets[index + 1], index);
  }

  /** The list that has these items. If there is none, −1; or else `index`, which is added as such. */
  find(items: Int32Array, start: number, end: number, index = -1): number {
    const { slots } = this;
    const hash = setHash(items, start, end);
    const mask = slots.length - 1;
    let slot = (hash << 1) & mask;
    for (; slots[slot] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot + 1] === hash && this.holds(slots[slot] - 1, items, start, end)) return slots[slot] - 1;
    }
    slots[slot] = index + 1;
    slots[slot + 1] = hash;
    return index;
  }

  private holds(index: number, wanted: Int32Array, start: number, end: number): boolean {
    const { offsets, items } = this.lists;
    if (offsets[index + 1] - offsets[index] !== end - start) return false;
    if (runsRound(items, offsets[index], wanted, start, end, -1)) return true;
    const sorted = wanted.slice(start, end).sort();
    return listAt(this.lists, index)
      .toSorted()
      .every((item, i) => item === sorted[i]);
  }
}

/** Whether the ring from `items[first]` is `other[start]` up to `other[end]`, forwards (1) or backwards (−1). */
function runsRound(
  items: Int32Array,
  first: number,
  other: Int32Array,
  start: number,
  end: number,
  way: number,
) {
  const size = end - start;
  let shift = 0;
  while (shift < size && other[start + shift] !== items[first]) shift++;
  for (let i = 0; i < size; i++) {
    if (items[first + i] !== other[start + ((shift + size + way * i) % size)]) return false;
  }
  return true;
}

/** `faces` has each face once for each of its cells, which are `cells` and ascend. */
export function matchFaces(faces: Lists, cells: Int32Array, name: (cell: number) => string): Topology {
  const { offsets, items } = faces;
  const table = new SetTable(faces);
  /** For the first use of a face, its other cell, or zero; for the second, −1. */
  const across = new Int32Array(cells.length);
  let [interiorCount, size] = [0, items.length];
  for (let use = 0; use < cells.length; use++) {
    const first = table.add(use);
    if (first === use) continue;
    const cell = cells[use];
    if (cells[first] === cell)
      throw new InputError(`The mesh is degenerate: ${name(cell)} has a face twice.`);
    if (across[first] !== 0 || !runsRound(items, offsets[first], items, offsets[use], offsets[use + 1], -1)) {
      refuseFace({ owners: cells, neighbours: across, name }, first, cell);
    }
    across[first] = cell;
    across[use] = -1;
    interiorCount++;
    size -= offsets[use + 1] - offsets[use];
  }
  const owners = new Int32Array(cells.length - interiorCount);
  const neighbours = new Int32Array(interiorCount);
  const faceNodes = { offsets: new Int32Array(owners.length + 1), items: new Int32Array(size) };
  const numbers = new Int32Array(cells.length);
  let [face, at] = [0, 0];
  for (const sign of [1, 0]) {
    for (let use = 0; use < cells.length; use++) {
      if (Math.sign(across[use]) !== sign) continue;
      owners[face] = cells[use];
      if (sign > 0) neighbours[face] = across[use];
      for (let i = offsets[use]; i < offsets[use + 1]; i++) faceNodes.items[at++] = items[i];
      numbers[use] = face;
      faceNodes.offsets[++face] = at;
    }
  }
  const findFace: Topology["findFace"] = (nodes, start, end) => numbers[table.find(nodes, start, end)] ?? -1;
  return { faceNodes, owners, neighbours, findFace };
}

// What every reader produces, and how the cells and named faces are picked out of it.

import { InputError } from "../../errors.ts";
import { ListsBuilder } from "../../mesh/lists.ts";
import { flattenNodes, type MeshSource, type SourceGroup } from "../../mesh/source.ts";
import type { CellGroup, Lists, Mesh } from "../../mesh/types.ts";
import { quote } from "./scanner.ts";

export interface Group {
  readonly name: string;
  readonly number?: number;
}

/** Elements of one dimension that are all in the same groups. */
export interface Part {
  readonly dimension: number;
  groups: readonly Group[];
  /** The number of the curve, surface or volume. It serves as a name where the file has no groups. */
  readonly entity?: number;
}

/** Elements of any dimension, by their corner nodes, in the file's order. Call `begin` before adding any. */
export class Elements extends ListsBuilder {
  readonly runs: { readonly part: Part; readonly first: number }[] = [];

  /** The elements added from now on belong to this part. */
  begin(part: Part): void {
    if (this.runs.at(-1)?.part !== part) this.runs.push({ part, first: this.count });
  }
}

export interface MeshFile extends Pick<Mesh, "constraints" | "warnings"> {
  /** Three coordinates to a node. */
  readonly nodes: Float64Array;
  readonly elements: Elements;
  /** The format lets a file name faces whose cells it leaves out. */
  readonly partial?: boolean;
  /** The groups that the file declares to be walls, which must not end up between two cells. */
  readonly walls?: readonly string[];
  /** Parts of the mesh may overlap by design, so no overlap is sought. */
  readonly disjoint?: boolean;
  /** What a user of this format should do if the cells are missing. */
  readonly advice?: string;
}

interface Run {
  readonly part: Part;
  readonly first: number;
  readonly end: number;
}

/** The cells are the elements of the highest dimension, and those of the next name the faces. */
export function selectCells(file: MeshFile, regions: readonly (string | number)[] | undefined): MeshSource {
  const { elements, advice = "" } = file;
  const lists = elements.finish();
  const runs = elements.runs
    .map((run, i, all): Run => ({ ...run, end: all[i + 1]?.first ?? elements.count }))
    .filter((run) => run.end > run.first);
  const dimension = runs.reduce((highest, run) => Math.max(highest, run.part.dimension), 0);
  if (dimension !== 2 && dimension !== 3) throw new InputError(`the file has no 2D or 3D cells.${advice}`);
  const ofDimension = (wanted: number) => runs.filter((run) => run.part.dimension === wanted);
  const cellRuns = regions ? inRegions(ofDimension(dimension), regions) : ofDimension(dimension);
  const starts: number[] = [];
  const cellNodes = gather(lists, cellRuns, starts);
  const nodes = dimension === 3 ? file.nodes : flattenNodes(file.nodes, cellNodes);
  if (!nodes) {
    throw new InputError(
      `the file has no 3D cells, and its 2D cells are not in one plane of constant z, y or x.${advice}`,
    );
  }
  const groups = faceGroups(lists, ofDimension(dimension - 1));
  const chosen = regions !== undefined;
  const partial = file.partial || chosen;
  return {
    dimension,
    nodes,
    cellNodes,
    groups,
    regions: cellGroups(cellRuns, starts, chosen),
    partial,
    disjoint: file.disjoint,
  };
}

/** `starts` has the first cell of each run. */
function cellGroups(runs: Run[], starts: readonly number[], chosen: boolean): CellGroup[] {
  const byName = new Map<string, number[]>();
  for (const [i, { part, first, end }] of runs.entries()) {
    for (const name of new Set(part.groups.map((group) => group.name))) {
      const cells = obtain(byName, name, () => []);
      for (let cell = starts[i]; cell < starts[i] + end - first; cell++) {
        if (cell !== cells.at(-1)) cells.push(cell);
      }
    }
  }
  return Array.from(byName, ([name, cells]) => ({ name, cells: Int32Array.from(cells), chosen }));
}

/** Gives each part its groups or, if no part has any, its entity's number. */
function naming(runs: Run[]) {
  const automatic = runs.every((run) => run.part.groups.length === 0);
  const groupsOf = ({ groups, entity }: Part): readonly Group[] =>
    automatic && entity ? [{ name: String(entity) }] : groups;
  return { automatic, groupsOf };
}

function inRegions(runs: Run[], regions: readonly (string | number)[]): Run[] {
  const { groupsOf } = naming(runs);
  const known = runs.flatMap((run) => groupsOf(run.part));
  const chosen = new Set<string>();
  for (const region of regions.map(String)) {
    const group =
      known.find(({ name }) => name === region) ?? known.find(({ number }) => `${number}` === region);
    if (!group) {
      const names = [...new Set(known.map(({ name }) => quote(name)))].slice(0, 50).join(", ");
      throw new InputError(`there is no region ${quote(region)}. The file has ${names || "no regions"}.`);
    }
    chosen.add(group.name);
  }
  return runs.filter((run) => groupsOf(run.part).some(({ name }) => chosen.has(name)));
}

/** Adds to `starts` the place that the first element of each run gets. */
function gather({ offsets, items }: Lists, runs: Run[], starts?: number[]): Lists {
  const most = runs.reduce((count, run) => count + run.end - run.first, 0);
  const size = runs.reduce((count, run) => count + offsets[run.end] - offsets[run.first], 0);
  const kept = { offsets: new Int32Array(most + 1), items: new Int32Array(size) };
  let count = 0;
  let previous = -1;
  for (const { first, end } of runs) {
    // Gmsh 2 writes an element again for each further group that it is in.
    const from = previous >= 0 && sameList(offsets, items, previous, first) ? first + 1 : first;
    starts?.push(count - (from - first));
    const shift = kept.offsets[count] - offsets[from];
    kept.items.set(items.subarray(offsets[from], offsets[end]), kept.offsets[count]);
    for (let i = from; i < end; i++) kept.offsets[++count] = offsets[i + 1] + shift;
    previous = end - 1;
  }
  return { offsets: kept.offsets.subarray(0, count + 1), items: kept.items.subarray(0, kept.offsets[count]) };
}

function sameList(offsets: Int32Array, items: Int32Array, a: number, b: number): boolean {
  const size = offsets[a + 1] - offsets[a];
  for (let i = 0; i < size; i++) if (items[offsets[a] + i] !== items[offsets[b] + i]) return false;
  return size === offsets[b + 1] - offsets[b];
}

function faceGroups(lists: Lists, runs: Run[]): SourceGroup[] {
  const { automatic, groupsOf } = naming(runs);
  const byName = new Map<string, Run[]>();
  for (const run of runs) {
    for (const { name } of groupsOf(run.part)) obtain(byName, name, () => []).push(run);
  }
  return Array.from(byName, ([name, members]) => ({ name, faceNodes: gather(lists, members), automatic }));
}

/** The value for a key, which is made on first use. */
export function obtain<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}

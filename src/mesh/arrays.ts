import { InputError } from "../errors.ts";
import { buildMesh } from "./build.ts";
import { ListsBuilder } from "./lists.ts";
import { END_OF_FACE, flattenNodes } from "./source.ts";
import type { Dimension, Lists, Mesh } from "./types.ts";

/** A list of tuples, or their numbers one after another. */
type Tuples = ArrayLike<ArrayLike<number>> | ArrayLike<number>;

export interface MeshArrays {
  /** Points `[x, y]` or `[x, y, z]`. Points that all have the same z make a 2D mesh. */
  readonly nodes: Tuples;
  /**
   * Each cell's nodes, counted from 0: around a polygon, or in VTK's order for a tetrahedron, pyramid, prism or
   * hexahedron. Any polyhedron may be a list of its faces, each a list of nodes.
   */
  readonly cells: Tuples | ArrayLike<Tuples>;
  /** For each name, its faces as lists of nodes. */
  readonly boundaries?: Readonly<Record<string, Tuples>>;
  /** The numbers to a point, if `nodes` is flat. The default is 2. */
  readonly dimension?: Dimension;
  /** Needed if `cells` is flat. */
  readonly nodesPerCell?: number;
}

const KEYS = ["nodes", "cells", "boundaries", "dimension", "nodesPerCell"];

/** Makes a mesh from plain arrays, which are copied. */
export function meshFromArrays(arrays: MeshArrays): Mesh {
  if (typeof arrays !== "object" || arrays === null) {
    throw new InputError("meshFromArrays takes an object with nodes and cells.");
  }
  const stray = Object.keys(arrays).find((key) => !KEYS.includes(key));
  if (stray) throw new InputError(`meshFromArrays has no option "${stray}". It takes ${KEYS.join(", ")}.`);
  if (arrays.dimension !== undefined && arrays.dimension !== 2 && arrays.dimension !== 3) {
    throw new InputError(`The mesh's dimension must be 2 or 3, not ${String(arrays.dimension)}.`);
  }
  const points = readPoints(arrays.nodes, arrays.dimension ?? 2);
  const cellNodes = readIndices(arrays.cells, "cells", arrays.nodesPerCell);
  const flat = points.width === 2 ? points.values : flattenNodes(points.values, cellNodes);
  if (flat && cellNodes.items.includes(END_OF_FACE)) {
    throw new InputError(
      "The mesh's nodes lie in one plane, so each cell must be a list of nodes, not of faces.",
    );
  }
  // A flat list of faces can only hold one kind: edges, a tetrahedron's triangles or a hexahedron's quads.
  const faceSize = flat ? 2 : { 4: 3, 8: 4 }[cellNodes.offsets[1]];
  const groups = Object.entries(arrays.boundaries ?? {}).map(([name, faces]) => ({
    name,
    faceNodes: readIndices(faces, `boundaries[${JSON.stringify(name)}]`, faceSize),
  }));
  return buildMesh({ dimension: flat ? 2 : 3, nodes: flat ?? points.values, cellNodes, groups });
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** Calls `visit` with each tuple's array and its range in that array. */
function forEachTuple(
  tuples: unknown,
  path: string,
  flatSize: number | undefined,
  visit: (values: ArrayLike<unknown>, start: number, end: number, index: number) => void,
): void {
  if (!isList(tuples)) throw new InputError(`The mesh's ${path} must be an array.`);
  if (typeof tuples[0] !== "number") {
    for (let i = 0; i < tuples.length; i++) {
      const tuple = tuples[i];
      if (!isList(tuple)) throw new InputError(`The mesh's ${path}[${i}] must be an array of numbers.`);
      visit(tuple, 0, tuple.length, i);
    }
    return;
  }
  if (flatSize === undefined || !Number.isInteger(flatSize) || flatSize < 1) {
    const remedy = path === "cells" ? "Give a whole number nodesPerCell, or" : "Give";
    throw new InputError(`The mesh's ${path} is a flat list. ${remedy} an array of nodes for each.`);
  }
  if (tuples.length % flatSize !== 0) {
    throw new InputError(`The mesh's ${path} has ${tuples.length} numbers: not a multiple of ${flatSize}.`);
  }
  for (let i = 0; i < tuples.length; i += flatSize) visit(tuples, i, i + flatSize, i / flatSize);
}

function readPoints(nodes: Tuples, flatWidth: number): { values: Float64Array; width: number } {
  const values: number[] = [];
  let width = 0;
  forEachTuple(nodes, "nodes", flatWidth, (point, start, end, index) => {
    width ||= end - start;
    if (end - start !== width || (width !== 2 && width !== 3)) {
      throw new InputError(
        `The mesh's nodes[${index}] has ${end - start} coordinates. All nodes must have 2, or all 3.`,
      );
    }
    for (let i = start; i < end; i++) {
      const x = point[i];
      if (typeof x === "number" && Number.isFinite(x)) values.push(x);
      else
        throw new InputError(`The mesh's nodes[${index}] holds ${String(x)}, which is not a finite number.`);
    }
  });
  if (width === 0) throw new InputError("The mesh has no nodes.");
  return { values: Float64Array.from(values), width };
}

function readIndices(tuples: unknown, path: string, flatSize: number | undefined): Lists {
  const lists = new ListsBuilder();
  const pushAll = (tuple: ArrayLike<unknown>, start: number, end: number, index: number) => {
    for (let i = start; i < end; i++) {
      const node = tuple[i];
      if (typeof node === "number" && (node | 0) === node && node !== END_OF_FACE) lists.push(node);
      else throw new InputError(`The mesh's ${path}[${index}] holds ${String(node)}, not a node's index.`);
    }
  };
  forEachTuple(tuples, path, flatSize, (tuple, start, end, index) => {
    if (path === "cells" && start === 0 && end === tuple.length && isList(tuple[0])) {
      forEachTuple(tuple, `cells[${index}]`, undefined, (face) => {
        pushAll(face, 0, face.length, index);
        lists.push(END_OF_FACE);
      });
    } else pushAll(tuple, start, end, index);
    lists.close();
  });
  return lists.finish();
}

// VTK's cell types, which legacy VTK, VTU and SU2 files share.

import { InputError } from "../../errors.ts";
import { END_OF_FACE } from "../../mesh/source.ts";
import { Elements, type MeshFile, obtain, type Part } from "./elements.ts";

export interface VtkType {
  readonly dimension: number;
  /** Where the corners are among the cell's nodes. Absent if any number of nodes are all corners. */
  readonly corners?: readonly number[];
  /** Of higher order: more nodes follow the corners. */
  readonly curved?: boolean;
  /** Of a prism whose ends have more than four. */
  readonly sides?: number;
}

/** The linear type, and those of higher order (quadratic, Lagrange, Bézier) that start with its corners. */
function family(dimension: number, size: number, linear: number, curved: number[]): [number, VtkType][] {
  const corners = Array.from({ length: size }, (_, i) => i);
  return [linear, ...curved].map((type) => [type, { dimension, corners, curved: type !== linear }]);
}

export const POLY_VERTEX = 2;
export const POLY_LINE = 4;
export const TRIANGLE_STRIP = 6;
export const POLYGON = 7;
export const POLYHEDRON = 42;
const EMPTY = 0;
const PYRAMID = 14;

export const VTK_TYPES: ReadonlyMap<number, VtkType> = new Map([
  ...family(0, 1, 1, []),
  ...family(1, 2, 3, [21, 35, 68, 75]),
  ...family(2, 3, 5, [22, 34, 69, 76]),
  ...family(2, 4, 9, [23, 28, 30, 70, 77]),
  ...family(3, 4, 10, [24, 71, 78]),
  ...family(3, 5, PYRAMID, [27, 37, 74, 81]),
  ...family(3, 6, 13, [26, 31, 32, 73, 80]),
  ...family(3, 8, 12, [25, 29, 33, 72, 79]),
  [EMPTY, { dimension: 0 }],
  [POLY_VERTEX, { dimension: 0 }],
  [POLY_LINE, { dimension: 1 }],
  [TRIANGLE_STRIP, { dimension: 2 }],
  [POLYGON, { dimension: 2 }],
  [POLYHEDRON, { dimension: 3 }],
  [15, { dimension: 3, sides: 5 }],
  [16, { dimension: 3, sides: 6 }],
  // A pixel and a voxel list their nodes row by row.
  [8, { dimension: 2, corners: [0, 1, 3, 2] }],
  [11, { dimension: 3, corners: [0, 1, 3, 2, 4, 5, 7, 6] }],
]);

/** The cell arrays in which Gmsh, meshio, MFEM and VMTK put group numbers, the most telling first. */
export const GROUP_ARRAYS = ["gmsh:physical", "CellEntityIds", "su2:tag", "medit:ref", "material"];

export interface VtkGrid {
  readonly points: Float64Array;
  /** Where each cell's nodes end in `connectivity`. */
  readonly ends: Float64Array;
  readonly connectivity: Float64Array;
  readonly types: Float64Array;
  readonly groups?: Float64Array;
  /** Not zero for the cells that another piece has too. */
  readonly ghosts?: Float64Array;
  /** A polyhedron's faces, as the legacy format has them in `connectivity`. */
  readonly faces?: (cell: number) => Float64Array;
}

/** Makes one mesh of the pieces. Each has its own copy of the points that it shares, so those are joined. */
export function joinGrids(grids: readonly VtkGrid[]): MeshFile {
  const nodes = new Float64Array(grids.reduce((size, grid) => size + grid.points.length, 0));
  const elements = new Elements();
  const earlier = new Map<string, number>();
  let first = 0;
  for (const grid of grids) {
    nodes.set(grid.points, 3 * first);
    const numbers = new Int32Array(grid.points.length / 3).map((_, i) => first + i);
    if (grids.length > 1) {
      const keys = Array.from(numbers, (node) => nodes.subarray(3 * node, 3 * node + 3).join());
      for (const [i, key] of keys.entries()) numbers[i] = earlier.get(key) ?? numbers[i];
      for (const [i, key] of keys.entries()) earlier.set(key, numbers[i]);
    }
    addCells(grid, numbers, elements);
    first += numbers.length;
  }
  return { nodes, elements, partial: true };
}

function addCells(grid: VtkGrid, numbers: Int32Array, elements: Elements) {
  const { ends, connectivity, types, groups, ghosts, faces } = grid;
  const parts = new Map<number, Part[]>();
  const partsOf = (number: number) =>
    [0, 1, 2, 3].map((dimension) => ({ dimension, groups: number > 0 ? [{ name: String(number) }] : [] }));
  let cell = 0;
  const fail = (cause: string): never => {
    throw new InputError(`cell ${cell} ${cause}`);
  };
  const push = (at: number, from = connectivity) => {
    const point = from[at];
    elements.push(numbers[point] ?? fail(`uses point ${point}, but there are ${numbers.length} points.`));
  };

  /** The number of faces; then for each, the number of its points and the points. */
  function pushFaces(stream: Float64Array): void {
    let at = 1;
    for (let left = stream[0]; left > 0; left--) {
      const end = at + 1 + stream[at];
      if (!(end > at && end <= stream.length)) fail("is a polyhedron whose faces run past their list.");
      for (at++; at < end; at++) push(at, stream);
      elements.push(END_OF_FACE);
    }
    if (at === 1 || at !== stream.length) fail("is a polyhedron whose faces do not fill their list.");
  }

  /** Each run of so many points in a row is a segment of a line, or a triangle of a strip. */
  function addRuns(start: number, end: number, size: number): void {
    for (let at = start; at + size <= end; at++) {
      // A strip turns a corner by repeating a point.
      if (size === 3 && new Set(connectivity.subarray(at, at + 3)).size < 3) continue;
      for (let i = 0; i < size; i++) push(at + i);
      elements.close();
    }
  }

  for (let start = 0; cell < types.length; start = ends[cell++]) {
    const type = types[cell];
    const { dimension, corners, curved, sides } =
      VTK_TYPES.get(type) ??
      fail(`has VTK type ${type}, which is not read. Save it as a polygon or a polyhedron.`);
    const end = ends[cell];
    if (!(end >= start && end <= connectivity.length)) fail("lies outside the list of cells' points.");
    const size = corners?.length ?? (sides ? 2 * sides : end - start);
    // Gmsh gives a curved pyramid the type of a straight one.
    if (curved || type === PYRAMID ? end - start < size : end - start !== size) {
      fail(`has ${end - start} points, which does not suit its VTK type, ${type}.`);
    }
    if (ghosts?.[cell]) continue;
    // Gmsh negates the number of a group whose direction is reversed.
    const group = Math.abs(groups?.[cell] ?? 0);
    elements.begin(obtain(parts, group, () => partsOf(group))[dimension]);
    if (type === POLY_LINE || type === TRIANGLE_STRIP) {
      addRuns(start, end, dimension + 1);
      continue;
    }
    if (corners) for (const corner of corners) push(start + corner);
    else if (sides) pushFaces(prismFaces(connectivity.subarray(start, end)));
    else if (type === POLYHEDRON) pushFaces(faces ? faces(cell) : connectivity.subarray(start, end));
    else for (let at = start; at < end; at++) push(at);
    elements.close();
  }
}

/** The points are those of one end, then those of the other. */
function prismFaces(points: Float64Array): Float64Array {
  const sides = points.length / 2;
  const [bottom, top] = [points.subarray(0, sides), points.subarray(sides)];
  const walls = Array.from(bottom, (point, i) => [
    4,
    point,
    bottom[(i + 1) % sides],
    top[(i + 1) % sides],
    top[i],
  ]);
  return Float64Array.of(sides + 2, sides, ...bottom.toReversed(), sides, ...top, ...walls.flat());
}

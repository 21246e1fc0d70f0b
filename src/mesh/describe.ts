import { findContacts } from "./contacts.ts";
import { boundsOf } from "./points.ts";
import { shapeName } from "./shapes.ts";
import { describeSurfaces, type Surface } from "./surfaces.ts";
import type { Constraint, Dimension, Mesh } from "./types.ts";

/** One measure of quality over the mesh. Larger is worse. */
export interface QualityMeasure {
  readonly mean: number;
  readonly worst: number;
  /** The centre of the worst cell. */
  readonly position: number[];
}

export interface MeshDescription {
  readonly dimension: Dimension;
  readonly cells: number;
  /** The total area or volume. */
  readonly measure: number;
  /** The number of faces in each boundary. */
  readonly boundaries: Record<string, number>;
  /** The whole number of faces in each group that shares some with another, if any does. */
  readonly overlaps?: Record<string, number>;
  /** Where each boundary lies. */
  readonly surfaces: Record<string, Surface>;
  /** The number of faces in each named group that has cells on both sides. */
  readonly interiorGroups: Record<string, number>;
  /** The number of cells in each group that the file has. */
  readonly regions: Record<string, number>;
  /** The number of faces in each boundary that lie back to back with another boundary face. */
  readonly thinWalls: Record<string, number>;
  /** The conditions that the file fixes, by boundary, if it fixes any. */
  readonly constraints?: Record<string, string>;
  /** The reader's doubts, if it has any. */
  readonly warnings?: { readonly code: string; readonly message: string }[];
  readonly nodes: number;
  readonly faces: number;
  /** The number of cells of each shape. */
  readonly shapes: Record<string, number>;
  /** The number of separate pieces, which share no face. */
  readonly pieces: number;
  readonly bounds: { readonly min: number[]; readonly max: number[] };
  /** The area or volume of the smallest and largest cells. */
  readonly cellMeasure: { readonly min: number; readonly max: number };
  readonly quality: {
    /** A cell's longest edge over its thickness across its largest face: 1 for a square, a cube or a regular simplex. */
    readonly aspectRatio: QualityMeasure;
    /** Degrees between an interior face's normal and the line that joins its cells' centres. */
    readonly nonOrthogonality: QualityMeasure;
    /** How far that line passes from the face's centre, over the line's length. */
    readonly skewness: QualityMeasure;
  };
}

/** Counts, extent and quality, as plain data that JSON can hold. */
export function describeMesh(mesh: Mesh): MeshDescription {
  const { dimension, cellVolumes, constraints, warnings } = mesh;
  const counts = (groups: Mesh["boundaries"]) =>
    Object.fromEntries(groups.map(({ name, faces }) => [name, faces.length]));
  const volumeRange = boundsOf(cellVolumes, 1);
  const { angles, skews } = faceQuality(mesh);
  return {
    dimension,
    cells: mesh.cellCount,
    measure: cellVolumes.reduce((sum, volume) => sum + volume, 0),
    boundaries: counts(mesh.boundaries),
    ...(mesh.overlaps && { overlaps: counts(mesh.overlaps) }),
    surfaces: describeSurfaces(mesh),
    interiorGroups: counts(mesh.interiorGroups),
    regions: Object.fromEntries(mesh.regions?.map(({ name, cells }) => [name, cells.length]) ?? []),
    thinWalls: counts(thinWalls(mesh)),
    ...(constraints && { constraints: describeConstraints(constraints) }),
    ...(warnings && { warnings: warnings.map(({ code, message }) => ({ code, message })) }),
    nodes: mesh.nodeCount,
    faces: mesh.faceCount,
    shapes: countShapes(mesh),
    pieces: countPieces(mesh),
    bounds: boundsOf(mesh.nodes, dimension),
    cellMeasure: { min: volumeRange.min[0], max: volumeRange.max[0] },
    quality: {
      aspectRatio: summarise(mesh, aspectRatios(mesh), (cell) => cell),
      nonOrthogonality: summarise(mesh, angles, (face) => mesh.owners[face]),
      skewness: summarise(mesh, skews, (face) => mesh.owners[face]),
    },
  };
}

function describeConstraints(constraints: Readonly<Record<string, Constraint>>): Record<string, string> {
  const describe = (constraint: Constraint) => {
    if (constraint.type === "periodic") return `periodic with ${constraint.with}`;
    return constraint.type === "unsupported" ? `unsupported: it ${constraint.cause}` : constraint.type;
  };
  return Object.fromEntries(Object.entries(constraints).map(([name, entry]) => [name, describe(entry)]));
}

function thinWalls(mesh: Mesh): Mesh["boundaries"] {
  const touching = new Set<number>();
  findContacts(mesh, (face, _, overlaps) => overlaps || touching.add(face));
  return mesh.boundaries
    .map(({ name, faces }) => ({ name, faces: faces.filter((face) => touching.has(face)) }))
    .filter(({ faces }) => faces.length > 0);
}

function summarise(mesh: Mesh, values: Float64Array, cellOf: (index: number) => number): QualityMeasure {
  let worst = 0;
  let sum = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] > values[worst]) worst = i;
    sum += values[i];
  }
  const at = mesh.dimension * cellOf(worst);
  return {
    mean: sum / Math.max(values.length, 1),
    worst: values[worst] ?? 0,
    position: Array.from(mesh.cellCentres.subarray(at, at + mesh.dimension)),
  };
}

function countShapes(mesh: Mesh): Record<string, number> {
  const counts: Record<string, number> = {};
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const name = shapeName(mesh, cell);
    counts[name] = (counts[name] ?? 0) + 1;
  }
  return counts;
}

/** By union and find. */
function countPieces({ cellCount, owners, neighbours }: Mesh): number {
  const parent = new Int32Array(cellCount).map((_, cell) => cell);
  const root = (start: number) => {
    let cell = start;
    for (; parent[cell] !== cell; cell = parent[cell]) parent[cell] = parent[parent[cell]];
    return cell;
  };
  let pieces = cellCount;
  for (let face = 0; face < neighbours.length; face++) {
    const a = root(owners[face]);
    const b = root(neighbours[face]);
    if (a !== b) pieces--;
    parent[Math.max(a, b)] = Math.min(a, b);
  }
  return pieces;
}

/**
 * Longest edge × largest face ÷ volume for the regular form of each shape.
 * Others are compared with a square or a cube.
 */
const REGULAR: Record<string, number> = {
  triangle: 4 / Math.sqrt(3),
  tetrahedron: 1.5 * Math.sqrt(6),
  pyramid: 3 * Math.SQRT2,
  prism: 4 / Math.sqrt(3),
};

function aspectRatios(mesh: Mesh): Float64Array {
  const { dimension, nodes, faceAreas } = mesh;
  const { offsets, items } = mesh.faceNodes;
  const longestEdge = new Float64Array(mesh.cellCount);
  const largestFace = new Float64Array(mesh.cellCount);
  const record = (cell: number, edge: number, area: number) => {
    longestEdge[cell] = Math.max(longestEdge[cell], edge);
    largestFace[cell] = Math.max(largestFace[cell], area);
  };
  for (let face = 0; face < mesh.faceCount; face++) {
    let edge = 0;
    for (let i = offsets[face], a = items[offsets[face + 1] - 1]; i < offsets[face + 1]; a = items[i++]) {
      let square = 0;
      for (let k = 0; k < dimension; k++)
        square += (nodes[dimension * a + k] - nodes[dimension * items[i] + k]) ** 2;
      edge = Math.max(edge, square);
    }
    let area = 0;
    for (let k = 0; k < dimension; k++) area += faceAreas[dimension * face + k] ** 2;
    record(mesh.owners[face], edge, area);
    if (face < mesh.interiorFaceCount) record(mesh.neighbours[face], edge, area);
  }
  return mesh.cellVolumes.map((volume, cell) => {
    const regular = REGULAR[shapeName(mesh, cell)] ?? 1;
    return Math.max(1, Math.sqrt(longestEdge[cell] * largestFace[cell]) / (volume * regular));
  });
}

function faceQuality({ dimension, owners, neighbours, cellCentres, faceCentres, faceAreas }: Mesh) {
  const angles = new Float64Array(neighbours.length);
  const skews = new Float64Array(neighbours.length);
  // S is the area vector; d joins the centres; r goes from the owner's centre to the face's.
  const d = new Float64Array(dimension);
  const r = new Float64Array(dimension);
  for (let face = 0; face < neighbours.length; face++) {
    let dd = 0;
    let ds = 0;
    let rs = 0;
    let ss = 0;
    for (let k = 0; k < dimension; k++) {
      const from = cellCentres[dimension * owners[face] + k];
      const s = faceAreas[dimension * face + k];
      d[k] = cellCentres[dimension * neighbours[face] + k] - from;
      r[k] = faceCentres[dimension * face + k] - from;
      dd += d[k] * d[k];
      ds += d[k] * s;
      rs += r[k] * s;
      ss += s * s;
    }
    let across = 0;
    let miss = 0;
    for (let k = 0; k < dimension; k++) {
      across += (d[k] - (ds / ss) * faceAreas[dimension * face + k]) ** 2;
      miss += (r[k] - (ds === 0 ? 0 : rs / ds) * d[k]) ** 2;
    }
    angles[face] = (Math.atan2(Math.sqrt(across * ss), ds) * 180) / Math.PI;
    skews[face] = Math.sqrt(miss / dd);
  }
  return { angles, skews };
}

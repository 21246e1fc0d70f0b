// The geometry of general polyhedra and their faces. As for the standard shapes, a face is the fan of triangles
// about its mean node. Their areas and volumes are signed, so faces and cells may be concave.

import { outwardFacesOf } from "./adjacency.ts";
import { cross, inner, itemOf, magnitude, minus, type Point } from "./points.ts";
import type { Lists, Mesh } from "./types.ts";

/** A cell is flat if it is thinner than this fraction of its coordinates: a few rounding errors. */
export const ROUNDING = 4 * Number.EPSILON;

/** The most that a closed cell's area vectors add up to, as a part of its surface. Hanging nodes leave this. */
const OPENNESS = 1e-6;

/** Of the face in hand: its mean node, from some origin; and twice its area vector. */
const mean = new Float64Array(3);
const normal = new Float64Array(3);
/** For each of its triangles: twice its area vector, and the sum of its corners from the mean node. */
let fan = new Float64Array(6 * 16);

/** `origin` is a node's place in `nodes`. */
function cutIntoFan(
  nodes: Float64Array,
  items: Int32Array,
  start: number,
  end: number,
  origin: number,
): void {
  if (fan.length < 6 * (end - start)) fan = new Float64Array(12 * (end - start));
  for (let k = 0; k < 3; k++) {
    let sum = 0;
    for (let i = start; i < end; i++) sum += nodes[3 * items[i] + k] - nodes[origin + k];
    mean[k] = sum / (end - start);
    normal[k] = 0;
  }
  for (let i = start, at = 0, a = 3 * items[end - 1]; i < end; a = 3 * items[i++], at += 6) {
    const b = 3 * items[i];
    const ax = nodes[a] - nodes[origin] - mean[0];
    const ay = nodes[a + 1] - nodes[origin + 1] - mean[1];
    const az = nodes[a + 2] - nodes[origin + 2] - mean[2];
    const bx = nodes[b] - nodes[origin] - mean[0];
    const by = nodes[b + 1] - nodes[origin + 1] - mean[1];
    const bz = nodes[b + 2] - nodes[origin + 2] - mean[2];
    fan[at] = ay * bz - az * by;
    fan[at + 1] = az * bx - ax * bz;
    fan[at + 2] = ax * by - ay * bx;
    fan[at + 3] = ax + bx;
    fan[at + 4] = ay + by;
    fan[at + 5] = az + bz;
    for (let k = 0; k < 3; k++) normal[k] += fan[at + k];
  }
}

const fanDot = (at: number, v: Float64Array) => fan[at] * v[0] + fan[at + 1] * v[1] + fan[at + 2] * v[2];

/** The centre weights the triangles by their areas along the area vector. */
export function measurePolygonalFace(
  nodes: Float64Array,
  { offsets, items }: Lists,
  face: number,
  centres: Float64Array,
  areas: Float64Array,
): void {
  const origin = 3 * items[offsets[face]];
  cutIntoFan(nodes, items, offsets[face], offsets[face + 1], origin);
  const square = normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2;
  for (let at = 0; at < 6 * (offsets[face + 1] - offsets[face]); at += 6) {
    const weight = fanDot(at, normal) / (3 * square);
    for (let k = 0; k < 3; k++) mean[k] += weight * fan[at + 3 + k];
  }
  for (let k = 0; k < 3; k++) {
    centres[3 * face + k] = nodes[origin + k] + mean[k];
    areas[3 * face + k] = normal[k] / 2;
  }
}

const moment = new Float64Array(3);
const closure = new Float64Array(3);

/** Of the cell with the faces `first` up to `end`. Returns what is wrong with it, if anything. */
export function measureByFaces(
  nodes: Float64Array,
  { offsets, items }: Lists,
  first: number,
  end: number,
  cell: number,
  centres: Float64Array,
  volumes: Float64Array,
): string | undefined {
  const origin = 3 * items[offsets[first]];
  let sixVolumes = 0;
  let surface = 0;
  let reach = 0;
  moment.fill(0);
  closure.fill(0);
  for (let face = first; face < end; face++) {
    cutIntoFan(nodes, items, offsets[face], offsets[face + 1], origin);
    let square = 0;
    for (let at = 0; at < 6 * (offsets[face + 1] - offsets[face]); at += 6) {
      const piece = fanDot(at, mean);
      square += fan[at + 3] ** 2 + fan[at + 4] ** 2 + fan[at + 5] ** 2;
      sixVolumes += piece;
      for (let k = 0; k < 3; k++) moment[k] += piece * (fan[at + 3 + k] + 3 * mean[k]);
    }
    const area = Math.abs(normal[0]) + Math.abs(normal[1]) + Math.abs(normal[2]);
    if (area <= ROUNDING * square) return "has a face with no area";
    surface += area;
    for (let k = 0; k < 3; k++) {
      closure[k] += normal[k];
      reach = Math.max(reach, Math.abs(nodes[origin + k]) + Math.abs(mean[k]));
    }
  }
  if (Math.abs(closure[0]) + Math.abs(closure[1]) + Math.abs(closure[2]) > OPENNESS * surface) {
    return "is not closed by its faces";
  }
  if (Math.abs(sixVolumes) <= ROUNDING * reach * surface) return "has no volume";
  volumes[cell] = sixVolumes / 6;
  for (let k = 0; k < 3; k++) centres[3 * cell + k] = nodes[origin + k] + moment[k] / (4 * sixVolumes);
  return undefined;
}

/**
 * Whether a cell's faces wind round a point. The solid angle of each triangle is by Van Oosterom and Strackee,
 * IEEE Trans. Biomed. Eng. 30 (1983) 125.
 */
export function polyhedronHolds(mesh: Mesh, cell: number, point: Point): boolean {
  let halfAngle = 0;
  for (const face of outwardFacesOf(mesh, cell)) {
    const corners = Array.from(face, (node) => minus(itemOf(mesh.nodes, 3, node), point));
    const c = point.map((_, i) => corners.reduce((sum, corner) => sum + corner[i], 0) / corners.length);
    corners.forEach((a, i) => {
      const b = corners[(i + 1) % corners.length];
      const [p, q, r] = [magnitude(a), magnitude(b), magnitude(c)];
      halfAngle += Math.atan2(
        inner(c, cross(a, b)),
        p * q * r + inner(a, b) * r + inner(b, c) * p + inner(c, a) * q,
      );
    });
  }
  return halfAngle > Math.PI;
}

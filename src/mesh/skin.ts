// The boundary as segments or triangles, in a tree of boxes that finds the first one on a ray.

import { triangulate } from "./triangulate.ts";
import type { Mesh } from "./types.ts";

/** Numbers to a facet: a corner and the two edges from it. A segment's second edge is the unit z. */
export const FACET = 9;

/** A ray that passes this far outside a facet, as a fraction of its edges, still hits it. */
const MARGIN = 1e-9;

export interface Skin {
  /** The cross product of each facet's edges points out of the mesh. */
  readonly facets: Float64Array;
  /** Each facet's face. */
  readonly faces: number[];
  /** Box i holds boxes 2i and 2i + 1. The second half are the leaves, with one facet each or none. */
  readonly boxes: Float64Array;
}

/** The faces follow their owners along a space-filling curve, so the tree needs no sorting. */
export function skinOf(mesh: Mesh): Skin {
  const { dimension, nodes, interiorFaceCount, faceCount } = mesh;
  const { offsets, items } = mesh.faceNodes;
  let count =
    offsets[faceCount] - offsets[interiorFaceCount] - (dimension - 1) * (faceCount - interiorFaceCount);
  // A fan about a face's centre has two more triangles.
  for (let face = interiorFaceCount; face < faceCount; face++)
    if (offsets[face + 1] - offsets[face] > 4) count += 2;
  const leaves = 2 ** Math.ceil(Math.log2(count));
  const facets = new Float64Array(FACET * count);
  const boxes = new Float64Array(12 * leaves).fill(Infinity);
  const faces: number[] = [];
  const add = (face: number, a: number, b: number, c: number, points = nodes) => {
    const at = FACET * faces.length;
    const box = 6 * (leaves + faces.length);
    for (let k = 0; k < 3; k++) {
      const extruded = k === dimension;
      const p = extruded ? 0 : points[dimension * a + k];
      const q = extruded ? 0 : points[dimension * b + k];
      const r = extruded ? 1 : points[dimension * c + k];
      facets[at + k] = p;
      facets[at + 3 + k] = q - p;
      facets[at + 6 + k] = r - p;
      // The upper bounds are stored negated, so that all six merge by their minimum.
      boxes[box + k] = Math.min(p, q, r);
      boxes[box + 3 + k] = -Math.max(p, q, r);
    }
    faces.push(face);
  };
  for (let face = interiorFaceCount; face < faceCount; face++) {
    const at = offsets[face];
    const size = offsets[face + 1] - at;
    if (size < 4) add(face, items[at], items[at + 1], items[at + (2 % size)]);
    else if (size > 4) {
      for (const triangle of triangulate(mesh, face)) add(face, 0, 1, 2, Float64Array.from(triangle.flat()));
    } else {
      const first = diagonalOf(mesh, face);
      for (let i = first; i < 4; i += 2) {
        add(face, items[at + i], items[at + ((i + 1) % 4)], items[at + ((i + 2) % 4)]);
      }
    }
  }
  for (let box = leaves - 1; box > 0; box--) {
    for (let k = 0; k < 6; k++) boxes[6 * box + k] = Math.min(boxes[12 * box + k], boxes[12 * box + 6 + k]);
  }
  return { facets, faces, boxes };
}

/**
 * Whether to cut a quadrilateral from corner 0 or 1. The cut starts at a reflex corner, or else at the lowest
 * along a skew direction, so that the two sides of a warped thin wall are cut alike.
 */
function diagonalOf({ nodes, faceNodes, faceAreas }: Mesh, face: number): number {
  const at = faceNodes.offsets[face];
  let lowest = Infinity;
  let choice = 0;
  for (let i = 0; i < 4; i++) {
    const p = 3 * faceNodes.items[at + i];
    const q = 3 * faceNodes.items[at + ((i + 1) % 4)];
    const r = 3 * faceNodes.items[at + ((i + 3) % 4)];
    let turn = 0;
    for (let k = 0; k < 3; k++) {
      const j = (k + 1) % 3;
      const cross =
        (nodes[q + k] - nodes[p + k]) * (nodes[r + j] - nodes[p + j]) -
        (nodes[q + j] - nodes[p + j]) * (nodes[r + k] - nodes[p + k]);
      turn += cross * faceAreas[3 * face + ((k + 2) % 3)];
    }
    if (turn <= 0) return i % 2;
    const height = nodes[p] + Math.SQRT2 * nodes[p + 1] + Math.PI * nodes[p + 2];
    if (height < lowest) choice = i % 2;
    lowest = Math.min(lowest, height);
  }
  return choice;
}

export interface Ray {
  readonly origin: Float64Array;
  /** Of unit length. */
  readonly direction: Float64Array;
  /** Hits count from this distance on. */
  start: number;
  /** The face that the ray leaves, and cannot hit. */
  from: number;
  /** The results: the face hit first, or −1; how far it is; and whether the ray enters the mesh there. */
  face: number;
  distance: number;
  enters: boolean;
}

export function castRay(skin: Skin, ray: Ray): void {
  const { boxes, faces } = skin;
  const leaves = boxes.length / 12;
  ray.face = -1;
  ray.distance = Infinity;
  for (let box = 1; box > 0; ) {
    if (meetsBox(boxes, 6 * box, ray)) {
      if (box < leaves) {
        box *= 2;
        continue;
      }
      if (faces[box - leaves] !== ray.from) meetFacet(skin, box - leaves, ray);
    }
    // On to the sibling of the nearest left child, which the root does not have.
    while (box & 1) box >>= 1;
    if (box > 0) box++;
  }
}

function meetsBox(boxes: Float64Array, at: number, { origin, direction, start, distance }: Ray): boolean {
  if (boxes[at] === Infinity) return false;
  let near = start;
  let far = distance;
  for (let k = 0; k < 3; k++) {
    const low = (boxes[at + k] - origin[k]) / direction[k];
    const high = (-boxes[at + 3 + k] - origin[k]) / direction[k];
    // A ray that lies in a side of the box gives NaN, which narrows nothing.
    if (Math.min(low, high) > near) near = Math.min(low, high);
    if (Math.max(low, high) < far) far = Math.max(low, high);
  }
  return near < Infinity && near <= far + MARGIN * Math.abs(far);
}

/** Solves corner + u·e + v·f = origin + t·direction by Cramer's rule. */
function meetFacet({ facets, faces }: Skin, facet: number, ray: Ray): void {
  const { origin, direction: d } = ray;
  const at = FACET * facet;
  let determinant = 0;
  let u = 0;
  let v = 0;
  let t = 0;
  for (let k = 0; k < 3; k++) {
    const i = (k + 1) % 3;
    const j = (k + 2) % 3;
    const dCrossF = d[i] * facets[at + 6 + j] - d[j] * facets[at + 6 + i];
    const sCrossE =
      (origin[i] - facets[at + i]) * facets[at + 3 + j] - (origin[j] - facets[at + j]) * facets[at + 3 + i];
    determinant += facets[at + 3 + k] * dCrossF;
    u += (origin[k] - facets[at + k]) * dCrossF;
    v += d[k] * sCrossE;
    t += facets[at + 6 + k] * sCrossE;
  }
  u /= determinant;
  v /= determinant;
  t /= determinant;
  if (!(u >= -MARGIN && v >= -MARGIN && u + v <= 1 + MARGIN && t >= ray.start && t < ray.distance)) return;
  ray.face = faces[facet];
  ray.distance = t;
  ray.enters = determinant > 0;
}

// Volumes, centroids and area vectors. Every sum is taken relative to a node of the cell or face,
// so that a small cell far from the origin loses no digits.

import { InputError } from "../errors.ts";
import { measureByFaces, measurePolygonalFace, ROUNDING } from "./polyhedron-geometry.ts";
import { MAX_FACE_NODES, SHAPES } from "./shapes.ts";
import { isPolyhedral, type MeshSource, nameCell } from "./source.ts";
import type { Dimension, Lists } from "./types.ts";

/** Centroids and signed volumes, which are negative for clockwise or left-handed cells. */
export function measureCells(source: MeshSource): { centres: Float64Array; volumes: Float64Array } {
  const { dimension, nodes, polyhedra } = source;
  const { offsets, items } = source.cellNodes;
  const volumes = new Float64Array(offsets.length - 1);
  const centres = new Float64Array(volumes.length * dimension);
  const measure = dimension === 2 ? measurePolygon : measurePolyhedron;
  for (let cell = 0; cell < volumes.length; cell++) {
    const fault =
      polyhedra && isPolyhedral(source, cell)
        ? measureByFaces(
            nodes,
            polyhedra.faceNodes,
            polyhedra.firstFaces[cell],
            polyhedra.firstFaces[cell + 1],
            cell,
            centres,
            volumes,
          )
        : measure(nodes, items, offsets[cell], offsets[cell + 1], cell, centres, volumes);
    if (fault) throw new InputError(`The mesh is degenerate: ${nameCell(source, cell)} ${fault}.`);
  }
  return { centres, volumes };
}

/** Sums over the fan of triangles from the first node. Returns what is wrong with the cell, if anything. */
function measurePolygon(
  nodes: Float64Array,
  items: Int32Array,
  start: number,
  end: number,
  cell: number,
  centres: Float64Array,
  volumes: Float64Array,
): string | undefined {
  const x = nodes[2 * items[start]];
  const y = nodes[2 * items[start] + 1];
  let ax = 0;
  let ay = 0;
  let twiceArea = 0;
  let momentX = 0;
  let momentY = 0;
  let reach = 0;
  let turned = false;
  for (let i = start + 1; i < end; i++) {
    const bx = nodes[2 * items[i]] - x;
    const by = nodes[2 * items[i] + 1] - y;
    if (bx === ax && by === ay) return "has two nodes at the same place";
    const cross = ax * by - ay * bx;
    if (cross * twiceArea < 0) turned = true;
    twiceArea += cross;
    momentX += cross * (ax + bx);
    momentY += cross * (ay + by);
    reach += bx * bx + by * by;
    ax = bx;
    ay = by;
  }
  if (ax === 0 && ay === 0) return "has two nodes at the same place";
  // A quadrilateral whose two triangles turn the same way is simple.
  if ((turned || end - start > 4) && sidesCross(nodes, items, start, end)) {
    return "has sides that cross; list its nodes in order around it";
  }
  if (twiceArea * twiceArea <= ROUNDING * ROUNDING * reach * (reach + x * x + y * y)) return "has no area";
  volumes[cell] = twiceArea / 2;
  centres[2 * cell] = x + momentX / (3 * twiceArea);
  centres[2 * cell + 1] = y + momentY / (3 * twiceArea);
  return undefined;
}

function sidesCross(nodes: Float64Array, items: Int32Array, start: number, end: number): boolean {
  for (let i = start + 2; i < end; i++) {
    const next = items[i + 1 < end ? i + 1 : start];
    for (let j = start; j < i - 1; j++) {
      if (segmentsCross(nodes, items[i], next, items[j], items[j + 1])) return true;
    }
  }
  return false;
}

/** Whether the segments ab and cd, between 2D nodes, pass through each other. Touching does not count. */
export function segmentsCross(nodes: Float64Array, a: number, b: number, c: number, d: number): boolean {
  return turn(nodes, a, b, c) * turn(nodes, a, b, d) < 0 && turn(nodes, c, d, a) * turn(nodes, c, d, b) < 0;
}

/** Below this angle, in radians, three nodes count as lying on a line. */
const STRAIGHT = 1e-9;

function turn(nodes: Float64Array, a: number, b: number, c: number): number {
  const ux = nodes[2 * b] - nodes[2 * a];
  const uy = nodes[2 * b + 1] - nodes[2 * a + 1];
  const vx = nodes[2 * c] - nodes[2 * a];
  const vy = nodes[2 * c + 1] - nodes[2 * a + 1];
  const cross = ux * vy - uy * vx;
  return Math.abs(cross) > STRAIGHT * (ux * ux + uy * uy + vx * vx + vy * vy) ? Math.sign(cross) : 0;
}

/** The nodes of the polyhedron in hand, relative to their mean. */
const local = new Float64Array(3 * 8);
const mean = new Float64Array(3);

/**
 * Cuts each face into triangles about its mean node, and joins them to the cell's mean node. Neighbours
 * cut a warped face alike, so the cells fill the region exactly, and the volume is the trilinear cell's.
 */
function measurePolyhedron(
  nodes: Float64Array,
  items: Int32Array,
  start: number,
  end: number,
  cell: number,
  centres: Float64Array,
  volumes: Float64Array,
): string | undefined {
  const size = end - start;
  const first = 3 * items[start];
  let reach = 0;
  for (let k = 0; k < 3; k++) {
    let sum = 0;
    for (let i = 0; i < size; i++) {
      local[3 * i + k] = nodes[3 * items[start + i] + k] - nodes[first + k];
      sum += local[3 * i + k];
      reach = Math.max(reach, Math.abs(nodes[3 * items[start + i] + k]));
    }
    mean[k] = sum / size;
    for (let i = 0; i < size; i++) local[3 * i + k] -= mean[k];
  }
  const { faces } = SHAPES[size];
  let sixVolumes = 0;
  let momentX = 0;
  let momentY = 0;
  let momentZ = 0;
  let surface = 0;
  let outward = 0;
  for (let f = 0; f < faces.length; f++) {
    const face = faces[f];
    let mx = 0;
    let my = 0;
    let mz = 0;
    for (let i = 0; i < face.length; i++) {
      mx += local[3 * face[i]];
      my += local[3 * face[i] + 1];
      mz += local[3 * face[i] + 2];
    }
    mx /= face.length;
    my /= face.length;
    mz /= face.length;
    let cone = 0;
    for (let i = 0, a = 3 * face[face.length - 1]; i < face.length; a = 3 * face[i++]) {
      const b = 3 * face[i];
      const ax = local[a] - mx;
      const ay = local[a + 1] - my;
      const az = local[a + 2] - mz;
      const bx = local[b] - mx;
      const by = local[b + 1] - my;
      const bz = local[b + 2] - mz;
      const sx = ay * bz - az * by;
      const sy = az * bx - ax * bz;
      const sz = ax * by - ay * bx;
      const piece = sx * mx + sy * my + sz * mz;
      cone += piece;
      momentX += piece * (ax + bx + 3 * mx);
      momentY += piece * (ay + by + 3 * my);
      momentZ += piece * (az + bz + 3 * mz);
      surface += Math.abs(sx) + Math.abs(sy) + Math.abs(sz);
    }
    sixVolumes += cone;
    outward += cone > 0 ? 1 : cone < 0 ? -1 : 0;
  }
  if (Math.abs(sixVolumes) <= ROUNDING * reach * surface) return "has no volume";
  if (Math.abs(outward) < faces.length) return "is twisted, or has a face with no area";
  volumes[cell] = sixVolumes / 6;
  centres[3 * cell] = nodes[first] + (mean[0] + momentX / (4 * sixVolumes));
  centres[3 * cell + 1] = nodes[first + 1] + (mean[1] + momentY / (4 * sixVolumes));
  centres[3 * cell + 2] = nodes[first + 2] + (mean[2] + momentZ / (4 * sixVolumes));
  return undefined;
}

const unused = new Float64Array(3);

/** Whether these nodes pass as a standard shape, each of whose faces its mean node sees from inside. */
export function isUntwisted(nodes: Float64Array, corners: Int32Array): boolean {
  return measurePolyhedron(nodes, corners, 0, corners.length, 0, unused, unused) === undefined;
}

export function measureFaces(dimension: Dimension, nodes: Float64Array, faceNodes: Lists) {
  const { offsets, items } = faceNodes;
  const count = offsets.length - 1;
  const faceCentres = new Float64Array(count * dimension);
  const faceAreas = new Float64Array(count * dimension);
  if (dimension === 2) measureEdges(nodes, items, faceCentres, faceAreas);
  else {
    for (let face = 0; face < count; face++) {
      if (offsets[face + 1] - offsets[face] > MAX_FACE_NODES) {
        measurePolygonalFace(nodes, faceNodes, face, faceCentres, faceAreas);
      } else measureFacet(nodes, items, offsets[face], offsets[face + 1], 3 * face, faceCentres, faceAreas);
    }
  }
  return { faceCentres, faceAreas };
}

function measureEdges(nodes: Float64Array, items: Int32Array, centres: Float64Array, areas: Float64Array) {
  for (let i = 0; i < items.length; i += 2) {
    const a = 2 * items[i];
    const b = 2 * items[i + 1];
    centres[i] = (nodes[a] + nodes[b]) / 2;
    centres[i + 1] = (nodes[a + 1] + nodes[b + 1]) / 2;
    areas[i] = nodes[b + 1] - nodes[a + 1];
    areas[i + 1] = nodes[a] - nodes[b];
  }
}

/**
 * With corners 0, b, c, d (d = 0 for a triangle), the area vector is c × (d − b)/2 however the face is warped.
 * The centre weights the triangles about the mean node m by their areas along that vector.
 */
function measureFacet(
  nodes: Float64Array,
  items: Int32Array,
  start: number,
  end: number,
  at: number,
  centres: Float64Array,
  areas: Float64Array,
): void {
  const size = end - start;
  const first = 3 * items[start];
  for (let k = 0; k < 3; k++) {
    local[k] = local[9 + k] = 0;
    for (let i = 1; i < size; i++) local[3 * i + k] = nodes[3 * items[start + i] + k] - nodes[first + k];
    mean[k] = (local[3 + k] + local[6 + k] + local[9 + k]) / size;
    centres[at + k] = mean[k];
  }
  const ex = local[9] - local[3];
  const ey = local[10] - local[4];
  const ez = local[11] - local[5];
  const sx = (local[7] * ez - local[8] * ey) / 2;
  const sy = (local[8] * ex - local[6] * ez) / 2;
  const sz = (local[6] * ey - local[7] * ex) / 2;
  areas[at] = sx;
  areas[at + 1] = sy;
  areas[at + 2] = sz;
  for (let b = 0, a = 9; size === 4 && b < 12; a = b, b += 3) {
    const ax = local[a] - mean[0];
    const ay = local[a + 1] - mean[1];
    const az = local[a + 2] - mean[2];
    const bx = local[b] - mean[0];
    const by = local[b + 1] - mean[1];
    const bz = local[b + 2] - mean[2];
    const along = sx * (ay * bz - az * by) + sy * (az * bx - ax * bz) + sz * (ax * by - ay * bx);
    const weight = along / (6 * (sx * sx + sy * sy + sz * sz));
    centres[at] += weight * (ax + bx);
    centres[at + 1] += weight * (ay + by);
    centres[at + 2] += weight * (az + bz);
  }
  for (let k = 0; k < 3; k++) centres[at + k] += nodes[first + k];
}

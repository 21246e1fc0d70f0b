// Finds the cell that holds a point. A walk from a nearby cell needs almost no set-up and nearly always
// arrives; a tree of boxes is built only when a walk is blocked.
import { boundaryFacesOfNodes, cellAcross, facesOfCells, once } from "./adjacency.ts";
import { boxTree } from "./box-tree.ts";
import { listAt } from "./lists.ts";
import { cross, distance, inner, itemOf, minus, moved, type Point, unit } from "./points.ts";
import { polyhedronHolds } from "./polyhedron-geometry.ts";
import { triangulate } from "./triangulate.ts";
import type { Mesh } from "./types.ts";

export interface Location {
  cell: number;
  /** All the cells that meet at the point, where that is known and there may be several. */
  cells?: number[];
  /** The point asked for, or the nearest point of the boundary if that was just outside. */
  point: Point;
  /** The boundary faces that the point lies on. */
  faces: number[];
}

/** Round-off in a point's position, as a part of the cell's thickness. */
const ON_FACE = 1e-7;
/** Coordinates typed to a few digits, or saved in single precision, miss by this part of a face's size. */
const TYPING_ERROR = 2e-3;
/** Boundary faces that turn by more than this, in radians, meet at a corner rather than follow a curve. */
const SHARPEST_CURVE = 0.9;
/** The planes of warped faces leave slivers between cells, up to this part of a cell's thickness. */
const WARP = 0.25;

/** How far a point is beyond a face of a cell: 0 on the face, and -1 at the cell's centre. */
function excess(mesh: Mesh, cell: number, face: number, point: Point): number {
  const { dimension, faceCentres, faceAreas, cellCentres } = mesh;
  let beyond = 0;
  let depth = 0;
  for (let i = 0; i < dimension; i++) {
    const centre = faceCentres[face * dimension + i];
    beyond += (point[i] - centre) * faceAreas[face * dimension + i];
    depth += (centre - cellCentres[cell * dimension + i]) * faceAreas[face * dimension + i];
  }
  return (mesh.owners[face] === cell ? beyond : -beyond) / Math.abs(depth);
}

/** The cell that holds a point, found by stepping towards it from `start`; -1 if the way is blocked. */
function walk(mesh: Mesh, start: number, point: Point): number {
  const { offsets, items } = facesOfCells(mesh);
  const longest = 50 + 4 * Math.sqrt(mesh.cellCount);
  for (let cell = start, step = 0, passed = -1; step < longest && cell !== passed; step++) {
    // Among concave cells the way may run in a circle, which brings it back to a cell so marked.
    if ((step & (step - 1)) === 0) passed = cell;
    let exit = -1;
    let furthest = ON_FACE;
    let inside = true;
    for (let k = offsets[cell]; k < offsets[cell + 1]; k++) {
      const beyond = excess(mesh, cell, items[k], point);
      if (!(beyond <= ON_FACE)) inside = false;
      if (beyond > furthest && items[k] < mesh.interiorFaceCount) {
        furthest = beyond;
        exit = items[k];
      }
    }
    if (inside) return cell;
    if (exit < 0) break;
    cell = cellAcross(mesh, exit, cell);
  }
  return -1;
}

/** The nearest of a sample of the cells. */
function nearbyCell({ cellCount, cellCentres, dimension }: Mesh, point: Point): number {
  const samples = Math.ceil(2 * Math.sqrt(cellCount));
  let best = 0;
  let least = Infinity;
  for (let k = 0; k < samples; k++) {
    // Steps of the golden ratio cannot fall in with the rows of a structured mesh.
    const cell = Math.floor(((k * 0.6180339887498949) % 1) * cellCount);
    let square = 0;
    for (let i = 0; i < dimension; i++) square += (cellCentres[cell * dimension + i] - point[i]) ** 2;
    if (square < least) {
      least = square;
      best = cell;
    }
  }
  return best;
}

function cornersOf(mesh: Mesh, face: number): number[][] {
  return Array.from(listAt(mesh.faceNodes, face), (node) => itemOf(mesh.nodes, mesh.dimension, node));
}

function faceSize(mesh: Mesh, face: number): number {
  const centre = itemOf(mesh.faceCentres, mesh.dimension, face);
  return 2 * Math.max(...cornersOf(mesh, face).map((corner) => distance(corner, centre)));
}

/** How far outside a face the true boundary may lie. An arc of angle θ stands Lθ/8 off its chord: allow twice that. */
function allowedGap(mesh: Mesh, face: number): number {
  const normalOf = (f: number) => unit(itemOf(mesh.faceAreas, mesh.dimension, f));
  const normal = normalOf(face);
  let turn = 0;
  for (const node of listAt(mesh.faceNodes, face)) {
    for (const other of listAt(boundaryFacesOfNodes(mesh), node)) {
      const angle = Math.acos(Math.min(1, inner(normal, normalOf(other))));
      if (angle < SHARPEST_CURVE) turn = Math.max(turn, angle);
    }
  }
  return faceSize(mesh, face) * (TYPING_ERROR + turn / 4);
}

function nearestOnFace(mesh: Mesh, face: number, point: Point): Point {
  const corners = cornersOf(mesh, face);
  const [centre, area] = [mesh.faceCentres, mesh.faceAreas].map((all) => itemOf(all, mesh.dimension, face));
  if (!mesh.polyhedral?.[mesh.owners[face]]) return nearestOnConvex(corners, centre, unit(area), point);
  return triangulate(mesh, face)
    .map(([a, b, c]) => nearestOnConvex([a, b, c], a, unit(cross(minus(b, a), minus(c, a))), point))
    .reduce((best, foot) => (distance(foot, point) < distance(best, point) ? foot : best));
}

/** On a segment, or on a convex polygon in the plane through `centre`. */
function nearestOnConvex(corners: Point[], centre: Point, normal: Point, point: Point): Point {
  let nearest = corners[0];
  let within = point.length === 3;
  corners.forEach((from, k) => {
    const edge = minus(corners[(k + 1) % corners.length], from);
    const offset = minus(point, from);
    const foot = moved(from, Math.max(0, Math.min(1, inner(offset, edge) / inner(edge, edge))), edge);
    if (distance(foot, point) < distance(nearest, point)) nearest = foot;
    within &&= inner(cross(edge, offset), normal) >= 0;
  });
  if (!within) return nearest;
  return moved(point, inner(minus(centre, point), normal), normal);
}

/** Cells whose boxes hold a point. The boxes of boundary cells reach as far as a curved boundary can. */
const candidatesOf = once((mesh: Mesh) => {
  const { dimension, nodes, cellNodes } = mesh;
  const margins = new Float64Array(mesh.cellCount);
  for (let face = mesh.interiorFaceCount; face < mesh.faceCount; face++) {
    margins[mesh.owners[face]] = TYPING_ERROR + SHARPEST_CURVE / 4;
  }
  const boxes = new Float64Array(2 * dimension * mesh.cellCount);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const at = 2 * dimension * cell;
    let size = 0;
    for (let i = 0; i < dimension; i++) {
      let low = Infinity;
      let high = -Infinity;
      for (let k = cellNodes.offsets[cell]; k < cellNodes.offsets[cell + 1]; k++) {
        low = Math.min(low, nodes[cellNodes.items[k] * dimension + i]);
        high = Math.max(high, nodes[cellNodes.items[k] * dimension + i]);
      }
      boxes[at + i] = low;
      boxes[at + dimension + i] = high;
      size += high - low;
    }
    for (let i = 0; i < dimension; i++) {
      boxes[at + i] -= (margins[cell] + ON_FACE) * size;
      boxes[at + dimension + i] += (margins[cell] + ON_FACE) * size;
    }
  }
  return boxTree(boxes, dimension);
});

/** The even-odd rule, which also holds for a polygon that is not convex. */
function polygonHolds({ nodes, cellNodes }: Mesh, cell: number, [x, y]: Point): boolean {
  const corners = listAt(cellNodes, cell);
  let inside = false;
  corners.forEach((node, k) => {
    const [ax, ay] = itemOf(nodes, 2, node);
    const [bx, by] = itemOf(nodes, 2, corners[(k + 1) % corners.length]);
    if (ay > y !== by > y && x < ax + ((y - ay) / (by - ay)) * (bx - ax)) inside = !inside;
  });
  return inside;
}

/** The point is moved a little, in no special direction, so that one on a face or an edge is in some cell. */
function searchPolyhedra(mesh: Mesh, candidates: number[], point: Point): number {
  const size = Math.cbrt(
    candidates.reduce((least, cell) => Math.min(least, mesh.cellVolumes[cell]), Infinity),
  );
  const beside = moved(point, 0.01 * ON_FACE * size, [1, Math.SQRT2, Math.PI]);
  return candidates.find((cell) => polyhedronHolds(mesh, cell, beside)) ?? -1;
}

function search(mesh: Mesh, candidates: number[], point: Point): number {
  if (mesh.polyhedral) return searchPolyhedra(mesh, candidates, point);
  let best = -1;
  let least = mesh.dimension === 2 ? ON_FACE : WARP;
  for (const cell of candidates) {
    if (mesh.dimension === 2 && polygonHolds(mesh, cell, point)) return cell;
    let worst = -Infinity;
    for (const face of listAt(facesOfCells(mesh), cell)) {
      const beyond = excess(mesh, cell, face, point);
      worst = Math.max(worst, face >= mesh.interiorFaceCount && beyond > ON_FACE ? Infinity : beyond);
    }
    if (worst <= least) [best, least] = [cell, worst];
  }
  // Within a sliver the point is next to some cell's face; beside a cell at the boundary it may be outside.
  return least > ON_FACE && best >= 0 && snap(mesh, candidates, point, true) ? -1 : best;
}

/** Moves an outside point to the nearest boundary face, if it is near enough or `always`. */
function snap(mesh: Mesh, candidates: number[], point: Point, always = false): Location | undefined {
  let best: { face: number; cell: number; foot: Point; gap: number } | undefined;
  for (const cell of candidates) {
    for (const face of listAt(facesOfCells(mesh), cell)) {
      if (face < mesh.interiorFaceCount) continue;
      const foot = nearestOnFace(mesh, face, point);
      const gap = distance(foot, point);
      if (!best || gap < best.gap) best = { face, cell, foot, gap };
    }
  }
  if (!best) return undefined;
  const { face, cell, foot, gap } = best;
  if (always ? excess(mesh, cell, face, point) < 0 : gap > allowedGap(mesh, face)) return undefined;
  const faces = [...new Set([face, ...facesThrough(mesh, cell, foot)])];
  return { cell, cells: cellsAt(mesh, cell, foot), point: foot, faces };
}

/** The boundary faces through a point of a cell. The cell may touch them at no more than a node. */
function facesThrough(mesh: Mesh, cell: number, point: Point): number[] {
  const faces: number[] = [];
  const { offsets, items } = boundaryFacesOfNodes(mesh);
  for (let i = mesh.cellNodes.offsets[cell]; i < mesh.cellNodes.offsets[cell + 1]; i++) {
    const node = mesh.cellNodes.items[i];
    for (let k = offsets[node]; k < offsets[node + 1]; k++) {
      const face = items[k];
      if (faces.includes(face) || Math.abs(excess(mesh, mesh.owners[face], face, point)) > ON_FACE) continue;
      if (distance(nearestOnFace(mesh, face, point), point) > ON_FACE * faceSize(mesh, face)) continue;
      if (mesh.owners[face] === cell) faces.unshift(face);
      else faces.push(face);
    }
  }
  return faces;
}

/** The cell that holds a point, or -1. `start` is a cell that is known to be near. */
export function findCell(mesh: Mesh, point: Point, start = nearbyCell(mesh, point)): number {
  const cell = walk(mesh, start, point);
  return cell >= 0 ? cell : search(mesh, candidatesOf(mesh)(point), point);
}

/** Where a point is in the mesh. A point of a curved boundary counts, though the straight faces miss it. */
export function locate(mesh: Mesh, point: Point, start?: number): Location | undefined {
  const cell = findCell(mesh, point, start);
  if (cell < 0) return snap(mesh, candidatesOf(mesh)(point), point);
  return { cell, cells: cellsAt(mesh, cell, point), point, faces: facesThrough(mesh, cell, point) };
}

/** The cells that meet at a point of this one: it alone, unless the point is on a face or at a node. */
function cellsAt(mesh: Mesh, cell: number, point: Point): number[] {
  const { offsets, items } = facesOfCells(mesh);
  const cells = [cell];
  for (let i = 0; i < cells.length; i++) {
    for (let k = offsets[cells[i]]; k < offsets[cells[i] + 1]; k++) {
      if (Math.abs(excess(mesh, cells[i], items[k], point)) > ON_FACE) continue;
      const other = cellAcross(mesh, items[k], cells[i]);
      let holds = other >= 0 && !cells.includes(other);
      for (let j = holds ? offsets[other] : 0; holds && j < offsets[other + 1]; j++)
        holds = excess(mesh, other, items[j], point) <= ON_FACE;
      if (holds) cells.push(other);
    }
  }
  return cells;
}

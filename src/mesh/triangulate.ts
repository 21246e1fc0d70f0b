// Cuts a face of any number of nodes into triangles that do not overlap, though it be concave.
import { listAt } from "./lists.ts";
import { cross, inner, itemOf, minus, type Point } from "./points.ts";
import type { Mesh } from "./types.ts";

/** Triangles of less than this part of the face's area are between nodes on one line. */
const SLIVER = 1e-9;

/**
 * The triangles turn as the face does, and the largest is first. They are a fan about its centre if that sees
 * every edge, so that the two sides of a warped thin wall are cut alike. Otherwise ears are clipped.
 */
export function triangulate(mesh: Mesh, face: number): Point[][] {
  const ring: Point[] = Array.from(listAt(mesh.faceNodes, face), (node) => itemOf(mesh.nodes, 3, node));
  const [centre, area] = [itemOf(mesh.faceCentres, 3, face), itemOf(mesh.faceAreas, 3, face)];
  const share = (a: Point, b: Point, c: Point) =>
    inner(cross(minus(b, a), minus(c, a)), area) / (2 * inner(area, area));
  let triangles = ring.map((a, i) => [centre, a, ring[(i + 1) % ring.length]]);
  if (triangles.some(([a, b, c]) => share(a, b, c) < -SLIVER)) triangles = clipEars(ring, share);
  const shares = triangles.map(([a, b, c]) => share(a, b, c));
  const largest = shares.indexOf(Math.max(...shares));
  return [...triangles.splice(largest, 1), ...triangles];
}

function clipEars(ring: Point[], share: (a: Point, b: Point, c: Point) => number): Point[][] {
  const triangles: Point[][] = [];
  // A ring that crosses itself may have no ear. After a round without one, any corner is clipped.
  for (let at = 0, tried = 0; ring.length > 2; at = (at + 1) % ring.length) {
    const [a, b, c] = [-1, 0, 1].map((step) => ring[(at + step + ring.length) % ring.length]);
    const blocks = (p: Point) =>
      p !== a && p !== b && p !== c && Math.min(share(a, b, p), share(b, c, p), share(c, a, p)) > -SLIVER;
    if (tried++ < ring.length && (share(a, b, c) < SLIVER || ring.some(blocks))) continue;
    triangles.push([a, b, c]);
    ring.splice(at, 1);
    if (tried <= ring.length + 1) tried = 0;
  }
  return triangles;
}

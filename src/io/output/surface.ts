// What a picture shows: a 2D mesh, or the cut of a 3D mesh by a plane, as polygons with straight edges.
import { InputError } from "../../errors.ts";
import { listAt } from "../../mesh/lists.ts";
import {
  boundsOf,
  cross,
  inner,
  itemOf,
  magnitude,
  minus,
  moved,
  type Point,
  unit,
} from "../../mesh/points.ts";
import type { Mesh } from "../../mesh/types.ts";
import { checkPoint } from "../../results/probe.ts";

/** A plane of constant x, y or z, or one through a point with a normal. */
export type Slice = { x: number } | { y: number } | { z: number } | { point: Point; normal: Point };

export interface Surface {
  /** Two coordinates in the plane to a vertex. */
  points: number[];
  /** Each vertex lies between two nodes of the mesh, at some fraction of the way. */
  sources: [from: number, to: number, fraction: number][];
  /** Two vertices to an edge. */
  edges: number[];
  /** The face of the mesh that each edge lies in. */
  faces: number[];
  /** The plane's two directions in space, and their names. */
  basis: Point[];
  names: string[];
  caption: string;
}

const AXES = ["x", "y", "z"];
const direction = (axis: number, dimension = 3) =>
  Array.from({ length: dimension }, (_, i) => Number(i === axis));
const short = (value: number) => String(Number(value.toPrecision(6))).replace("-", "−");

/** By default, through the middle of the mesh at constant z. */
function planeOf(mesh: Mesh, slice: Slice | undefined) {
  const { min, max } = boundsOf(mesh.nodes, 3);
  const given = slice ?? { z: (min[2] + max[2]) / 2 };
  const entries = Object.entries(given);
  const axis = AXES.indexOf(entries[0]?.[0]);
  if (entries.length === 1 && axis >= 0 && Number.isFinite(entries[0][1])) {
    const level: number = entries[0][1];
    const others = [
      [2, 1],
      [0, 2],
      [0, 1],
    ][axis];
    const [basis, names] = [others.map((i) => direction(i)), others.map((i) => AXES[i])];
    const normal = direction(axis);
    const caption = `${AXES[axis]} = ${short(level)}`;
    return { origin: moved([0, 0, 0], level, normal), normal, basis, names, caption };
  }
  if (typeof given !== "object" || !("normal" in given)) {
    throw new InputError(
      `A slice is { x }, { y }, { z } or { point, normal }, not ${JSON.stringify(slice)}.`,
    );
  }
  const origin = checkPoint(mesh, given.point, "The slice's point");
  const normal = unit(checkPoint(mesh, given.normal, "The slice's normal"));
  if (!(magnitude(normal) > 0)) throw new InputError("The slice's normal must not be zero.");
  const across = unit(
    Math.abs(normal[1]) < 0.9 ? cross([0, 1, 0], normal) : moved([1, 0, 0], -normal[0], normal),
  );
  const caption = `plane through (${origin.map(short).join(", ")}), normal (${given.normal.map(short).join(", ")})`;
  return { origin, normal, basis: [across, cross(normal, across)], names: ["s", "t"], caption };
}

function cut(mesh: Mesh, slice: Slice | undefined): Surface {
  const { origin, normal, ...plane } = planeOf(mesh, slice);
  const offsetOf = (node: number) => minus(itemOf(mesh.nodes, 3, node), origin);
  const heights = new Float64Array(mesh.nodeCount).map((_, node) => inner(offsetOf(node), normal));
  // Nodes in the plane all count as on one side: the side that leaves a cut when the plane is a boundary.
  const { min, max } = boundsOf(heights, 1);
  const level = 1e-9 * (max[0] - min[0]) * Math.sign(min[0] + max[0] || 1);
  const surface: Surface = { points: [], sources: [], edges: [], faces: [], ...plane };
  const vertices = new Map<number, number>();
  const vertexBetween = (from: number, to: number) => {
    const key = from * mesh.nodeCount + to;
    if (!vertices.has(key)) {
      const fraction = (level - heights[from]) / (heights[to] - heights[from]);
      const offset = moved(offsetOf(from), fraction, minus(offsetOf(to), offsetOf(from)));
      vertices.set(key, surface.sources.push([from, to, fraction]) - 1);
      surface.points.push(...plane.basis.map((axis) => inner(axis, offset)));
    }
    return vertices.get(key) as number;
  };
  for (let face = 0; face < mesh.faceCount; face++) {
    const nodes = listAt(mesh.faceNodes, face);
    const first = surface.edges.length;
    for (let k = 0; k < nodes.length; k++) {
      const [a, b] = [nodes[k], nodes[(k + 1) % nodes.length]];
      if (heights[a] > level === heights[b] > level) continue;
      if (surface.edges.push(vertexBetween(Math.min(a, b), Math.max(a, b))) % 2 === 0)
        surface.faces.push(face);
    }
    if (surface.edges.length - first < 4 || !mesh.polyhedral) continue;
    // A concave face meets the plane in several segments, which follow each other along one line.
    const line = plane.basis.map((axis) => inner(axis, cross(normal, itemOf(mesh.faceAreas, 3, face))));
    const along = (vertex: number) => inner(itemOf(surface.points, 2, vertex), line);
    surface.edges.push(...surface.edges.splice(first).sort((a, b) => along(a) - along(b)));
  }
  if (surface.faces.length === 0) throw new InputError(`The slice (${plane.caption}) misses the mesh.`);
  return surface;
}

export function surfaceOf(mesh: Mesh, slice: Slice | undefined): Surface {
  if (mesh.dimension === 3) return cut(mesh, slice);
  if (slice) throw new InputError("Only a 3D flow can be sliced.");
  return {
    points: Array.from(mesh.nodes),
    sources: Array.from({ length: mesh.nodeCount }, (_, node) => [node, node, 0]),
    edges: Array.from(mesh.faceNodes.items),
    faces: Array.from({ length: mesh.faceCount }, (_, face) => face),
    basis: [direction(0, 2), direction(1, 2)],
    names: AXES.slice(0, 2),
    caption: "",
  };
}

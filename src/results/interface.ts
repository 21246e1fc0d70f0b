// Where the interface between two fluids lies.
import { InputError } from "../errors.ts";
import { cellsOfNodes } from "../mesh/adjacency.ts";
import { listAt } from "../mesh/lists.ts";
import { inner, itemOf, minus, moved, type Point } from "../mesh/points.ts";
import type { Fields, Interface } from "./fields.ts";

export interface InterfacePoint {
  /** In 2D, which connected curve this is on, counted from 0. */
  piece?: number;
  point: number[];
}

export function interfaceOf(fields: Fields): Interface {
  if (fields.interface) return fields.interface;
  throw new InputError('Only a flow of two "fluids" has an interface.');
}

/** The signed distance from the interface at a node: the mean of those that its cells give it. */
export function distanceAtNode(fields: Fields, node: number): number {
  const [{ mesh }, { depths, widths, slopes }] = [fields, interfaceOf(fields)];
  const [n, cells] = [mesh.dimension, listAt(cellsOfNodes(mesh), node)];
  const from = (cell: number) =>
    depths[cell] * widths[cell] +
    inner(itemOf(slopes, n, cell), minus(itemOf(mesh.nodes, n, node), itemOf(mesh.cellCentres, n, cell)));
  return cells.reduce((sum, cell) => sum + from(cell), 0) / cells.length;
}

/** Follows each curve from its start, and then each closed one, which ends at its first point again. */
function curves(next: Map<number, number>, pointOf: (face: number) => Point): InterfacePoint[] {
  const [reached, points]: [Set<number>, InterfacePoint[]] = [new Set(next.values()), []];
  let piece = 0;
  for (const first of [...[...next.keys()].filter((face) => !reached.has(face)), ...next.keys()]) {
    if (!next.has(first)) continue;
    for (let face: number | undefined = first; face !== undefined; ) {
      points.push({ piece, point: [...pointOf(face)] });
      const after = next.get(face);
      next.delete(face);
      face = after;
    }
    piece++;
  }
  return points;
}

/** Where it crosses the edges of the mesh. In 2D they are in order along each piece, with the first fluid on the left. */
export function interfacePoints(fields: Fields): InterfacePoint[] {
  const { mesh } = fields;
  const { dimension: n, faceNodes, owners, neighbours } = mesh;
  const distances = Float64Array.from({ length: mesh.nodeCount }, (_, node) => distanceAtNode(fields, node));
  const crosses = (a: number, b: number) => distances[a] > 0 !== distances[b] > 0;
  function between(a: number, b: number): number[] {
    const [from, to] = [itemOf(mesh.nodes, n, a), itemOf(mesh.nodes, n, b)];
    return moved(from, distances[a] / (distances[a] - distances[b]), minus(to, from));
  }
  const [edges, entries, exits] = [
    new Map<number, InterfacePoint>(),
    new Map<number, number[]>(),
    new Map<number, number[]>(),
  ];
  const file = (lists: Map<number, number[]>, cell: number, face: number) =>
    lists.set(cell, [...(lists.get(cell) ?? []), face]);
  for (let face = 0; face < mesh.faceCount; face++) {
    const nodes = listAt(faceNodes, face);
    if (n === 3) {
      for (const [k, a] of nodes.entries()) {
        const b = nodes[(k + 1) % nodes.length];
        if (crosses(a, b))
          edges.set(Math.min(a, b) * mesh.nodeCount + Math.max(a, b), { point: between(a, b) });
      }
    } else if (crosses(nodes[0], nodes[1])) {
      // A face runs anticlockwise round its owner, so the curve enters that cell where the face leaves the first fluid.
      const [ofOwner, ofNeighbour] = distances[nodes[0]] > 0 ? [entries, exits] : [exits, entries];
      file(ofOwner, owners[face], face);
      if (face < mesh.interiorFaceCount) file(ofNeighbour, neighbours[face], face);
    }
  }
  if (n === 3) return [...edges.values()];
  const next = new Map(
    [...entries].flatMap(([cell, faces]) =>
      faces.map((face, i) => [face, exits.get(cell)?.[i] ?? face] as const),
    ),
  );
  return curves(next, (face) => between(faceNodes.items[2 * face], faceNodes.items[2 * face + 1]));
}

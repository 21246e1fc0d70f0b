// The conditions of a 2D mesh's boundary edges, moved to its nodes for the cell-vertex scheme.

import { faceSize, type MeshGrid } from "../../fvlbm/grid/grid.ts";
import { listAt } from "../../mesh/lists.ts";
import type { Mesh } from "../../mesh/types.ts";
import { indicesByKey } from "../../sparse/groups.ts";
import { FaceKind } from "../incompressible/face-kind.ts";

export interface BoundaryNode {
  readonly site: number;
  readonly kind: number;
  /** The grid's boundary faces whose condition holds here. */
  readonly edges: readonly number[];
  /** Whether the boundary turns sharply here. */
  readonly corner: boolean;
  /** Outward: of the two walls at a convex corner, and else the mean one twice. */
  readonly normals: readonly number[];
  /** The next two sites on the way into the fluid. */
  readonly inner: readonly number[];
  /** The distance to the first of those, over the distance between them. */
  readonly reach: number;
}

/** Edges that meet at more than 40° make a corner. */
const CORNER_COSINE = Math.cos((40 * Math.PI) / 180);

/** Gives the node of a shared cell that lies most nearly in a direction from a node, and its distance. */
function createWalker({ cellNodes, nodes, nodeCount, cellCount }: Mesh) {
  const uses = indicesByKey(cellNodes.items, nodeCount);
  const cellOf = new Int32Array(cellNodes.items.length);
  for (let cell = 0; cell < cellCount; cell++)
    cellOf.fill(cell, cellNodes.offsets[cell], cellNodes.offsets[cell + 1]);
  return (from: number, [dx, dy]: readonly number[]) => {
    let best = { node: from, cosine: Number.NEGATIVE_INFINITY, distance: 0 };
    for (const use of listAt(uses, from)) {
      for (const node of listAt(cellNodes, cellOf[use])) {
        const [x, y] = [nodes[2 * node] - nodes[2 * from], nodes[2 * node + 1] - nodes[2 * from + 1]];
        const distance = Math.hypot(x, y);
        const cosine = (x * dx + y * dy) / distance;
        if (node !== from && cosine > best.cosine) best = { node, cosine, distance };
      }
    }
    return best;
  };
}

/** `ends` gives the two boundary nodes of each of the grid's boundary faces. */
export function boundaryNodesOf(mesh: Mesh, grid: MeshGrid, sites: Int32Array, walls: Uint8Array) {
  const { tags, interiorFaces } = grid;
  const meetings = new Map<number, { node: number; index: number; sides: number[] }>();
  const ends = new Int32Array(2 * tags.length).map((_, side) => {
    const node = listAt(mesh.faceNodes, grid.meshFaces[interiorFaces + (side >> 1)])[side & 1];
    const meeting = meetings.get(sites[node]) ?? { node, index: meetings.size, sides: [] as number[] };
    meetings.set(sites[node], meeting);
    meeting.sides.push(side);
    return meeting.index;
  });
  const normalOf = (b: number) =>
    [0, 1].map((k) => grid.areas[2 * (interiorFaces + b) + k] / faceSize(grid, interiorFaces + b));
  /** Where conditions meet, a wall's holds before an inlet's, that before a pressure, and that before slip. */
  const rank = (b: number) =>
    walls[b] + (tags[b] === FaceKind.velocity ? 2 : Number(tags[b] !== FaceKind.slip));
  const walk = createWalker(mesh);

  const nodes = Array.from(meetings, ([site, { node, sides }]): BoundaryNode => {
    // The fluid is to the left of the edge that arrives, and of the one that leaves.
    const meeting = sides.sort((a, b) => (b & 1) - (a & 1)).map((side) => side >> 1);
    const edges = meeting.filter((b) => meeting.every((other) => rank(b) >= rank(other)));
    let kind = tags[edges[0]];
    const facing = kind === FaceKind.velocity ? meeting : edges;
    const [n, m] = [normalOf(facing[0]), normalOf(facing[facing.length - 1])];
    const corner = n[0] * m[0] + n[1] * m[1] < CORNER_COSINE;
    const convex = corner && n[0] * m[1] - n[1] * m[0] > 0;
    if (convex && kind === FaceKind.slip) kind = FaceKind.velocity;
    const length = Math.hypot(n[0] + m[0], n[1] + m[1]);
    // At the tip of a thin plate the normals cancel, and the edge that arrives points into the fluid.
    const mean = length > 1e-6 ? [(n[0] + m[0]) / length, (n[1] + m[1]) / length] : [n[1], -n[0]];
    const near = walk(node, [-mean[0], -mean[1]]);
    const far = walk(
      near.node,
      [0, 1].map((k) => mesh.nodes[2 * near.node + k] - mesh.nodes[2 * node + k]),
    );
    const normals = convex && meeting.every((b) => walls[b]) ? [...n, ...m] : [...mean, ...mean];
    const reach = far.cosine > 0 ? near.distance / far.distance : 0;
    return { site, kind, edges, corner, normals, inner: [sites[near.node], sites[far.node]], reach };
  });
  return { nodes, ends };
}

/**
 * A node takes its edges' values, weighted by nearness. Where two walls make a corner it takes the slower's,
 * so that a lid does not push fluid through the wall beside it.
 */
export function imposeOnNodes(
  grid: MeshGrid,
  walls: Uint8Array,
  nodes: readonly BoundaryNode[],
  byEdge: Float64Array,
  out: Float64Array,
): void {
  const block = grid.dimension + 1;
  const speed = (b: number) => Math.hypot(...byEdge.subarray(b * block + 1, (b + 1) * block));
  out.fill(0);
  for (const [index, { edges, corner }] of nodes.entries()) {
    const used = corner && walls[edges[0]] ? [edges.reduce((a, b) => (speed(b) < speed(a) ? b : a))] : edges;
    const weights = used.map((b) => 1 / faceSize(grid, grid.interiorFaces + b));
    const total = weights.reduce((sum, weight) => sum + weight);
    for (const [i, b] of used.entries()) {
      for (let k = 0; k < block; k++) out[index * block + k] += (weights[i] / total) * byEdge[b * block + k];
    }
  }
}

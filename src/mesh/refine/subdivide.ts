// Cuts every cell of a mesh into pieces of half its size.
import { InputError } from "../../errors.ts";
import { buildMesh } from "../build.ts";
import { inheritRegions, namedFaces } from "../groups.ts";
import { ListsBuilder, listAt } from "../lists.ts";
import { distance, itemOf, moved } from "../points.ts";
import type { Mesh } from "../types.ts";
import { inheritConstraints, type Refinement, refine } from "./refine.ts";

/** A piece is a list of nodes, and a node is the mean of the corners that its digits name. */
type Pieces = readonly (readonly (readonly number[])[])[];

const pieces = (text: string): Pieces =>
  text.split(", ").map((piece) => piece.split(" ").map((node) => Array.from(node, Number)));

const TRIANGLE = pieces("0 01 02, 01 1 12, 02 12 2, 01 12 02");
const QUADRILATERAL = pieces("0 01 0123 03, 01 1 12 0123, 0123 12 2 23, 03 0123 23 3");

/** Two layers over the pieces of a base, whose corners have their opposites `size` places on. */
function extruded(base: Pieces, size: number): Pieces {
  return base.flatMap((bottom) => {
    const top = bottom.map((node) => node.map((corner) => corner + size));
    const middle = bottom.map((node, i) => [...node, ...top[i]]);
    return [
      [...bottom, ...middle],
      [...middle, ...top],
    ];
  });
}

/** By the number of nodes. A tetrahedron's core is cut along the diagonal from 01 to 23. */
const CELL_PIECES: Readonly<Record<number, Pieces>> = {
  4: pieces(
    "0 01 02 03, 01 1 12 13, 02 12 2 23, 03 13 23 3, 01 23 02 12, 01 23 12 13, 01 23 13 03, 01 23 03 02",
  ),
  5: pieces(
    "0 01 0123 03 04, 01 1 12 0123 14, 0123 12 2 23 24, 03 0123 23 3 34, 04 14 24 34 4, 04 14 24 34 0123, " +
      "01 0123 04 14, 12 0123 14 24, 23 0123 24 34, 03 0123 34 04",
  ),
  6: extruded(TRIANGLE, 3),
  8: extruded(QUADRILATERAL, 4),
};

/** The order of a tetrahedron's corners that makes the diagonal of its core the shortest of the three. */
function shortestDiagonalFirst({ nodes }: Mesh, [a, b, c, d]: Int32Array): number[] {
  const sum = (i: number, j: number) => moved(itemOf(nodes, 3, i), 1, itemOf(nodes, 3, j));
  const length = ([i, j, k, l]: number[]) => distance(sum(i, j), sum(k, l));
  const orders = [
    [a, b, c, d],
    [a, c, d, b],
    [a, d, b, c],
  ];
  return orders.reduce((best, order) => (length(order) < length(best) ? order : best));
}

export function subdivide(mesh: Mesh): Refinement {
  if (mesh.dimension === 2) return refine(mesh, mesh.cellVolumes.keys());
  if (mesh.polyhedral) {
    throw new InputError(
      "The error estimate halves every cell, and general polyhedra cannot be halved. " +
        "Solve on a finer mesh from your mesher, and compare.",
    );
  }
  const nodes = Array.from(mesh.nodes);
  const made = new Map<string, number>();
  function meanOf(corners: number[]): number {
    if (corners.length === 1) return corners[0];
    const key = corners.sort((a, b) => a - b).join();
    if (!made.has(key)) {
      const mean = (k: number) =>
        corners.reduce((sum, node) => sum + nodes[3 * node + k], 0) / corners.length;
      made.set(key, nodes.push(mean(0), mean(1), mean(2)) / 3 - 1);
    }
    return made.get(key) as number;
  }
  function cut(corners: ArrayLike<number>, into: Pieces, out: ListsBuilder): void {
    for (const piece of into) out.add(piece.map((node) => meanOf(node.map((corner) => corners[corner]))));
  }

  const [cellNodes, parents] = [new ListsBuilder(), [] as number[]];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const corners = listAt(mesh.cellNodes, cell);
    cut(
      corners.length === 4 ? shortestDiagonalFirst(mesh, corners) : corners,
      CELL_PIECES[corners.length],
      cellNodes,
    );
    while (parents.length < cellNodes.count) parents.push(cell);
  }
  const groups = namedFaces(mesh).map(({ name, faces, rank }) => {
    const faceNodes = new ListsBuilder();
    for (const face of faces) {
      const corners = listAt(mesh.faceNodes, face);
      cut(corners, corners.length === 3 ? TRIANGLE : QUADRILATERAL, faceNodes);
    }
    return { name, rank, faceNodes: faceNodes.finish() };
  });
  const fine = buildMesh({
    dimension: 3,
    nodes: Float64Array.from(nodes),
    cellNodes: cellNodes.finish(),
    groups,
    ...inheritRegions(mesh, parents),
    disjoint: true,
  });
  return {
    mesh: inheritConstraints(fine, mesh),
    parents: fine.sourceCells.map((source) => parents[source]),
    flattenedFaces: 0,
  };
}

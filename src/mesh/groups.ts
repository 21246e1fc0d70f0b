// Turns the source's named lists of nodes into groups of faces, and carries its groups of cells over.

import { InputError } from "../errors.ts";
import { invert } from "./adjacency.ts";
import { listAt, uniformLists } from "./lists.ts";
import { positionOfNodes } from "./position.ts";
import type { MeshSource, SourceGroup } from "./source.ts";
import type { Topology } from "./topology.ts";
import type { FaceGroup, Mesh } from "./types.ts";

/** The boundary that takes the faces which the source does not name. */
export const UNNAMED = "unnamed";

export function groupFaces(source: MeshSource, topology: Topology) {
  const interiorCount = topology.neighbours.length;
  const byName = new Map<string, Set<number>>();
  for (const group of source.groups ?? []) {
    const faces = byName.get(group.name) ?? new Set();
    byName.set(group.name, faces);
    collectFaces(source, group, topology, faces);
  }
  byName.delete(UNNAMED);

  const groups = Array.from(byName, ([name, faces]) => ({ name, faces: Int32Array.from(faces).sort() }));
  const interiorGroups = groups.map(({ name, faces }) => ({
    name,
    faces: faces.filter((face) => face < interiorCount),
  }));
  // The smallest group chooses first, so "inlet" keeps its faces beside a group of the whole boundary.
  const ranks = new Map(
    source.groups?.flatMap(({ name, rank }) => (rank === undefined ? [] : [[name, rank]])),
  );
  const rankOf = ({ name, faces }: FaceGroup) => ranks.get(name) ?? faces.length;
  const uses = new Int32Array(topology.owners.length - interiorCount);
  const ranked = groups
    .toSorted((a, b) => rankOf(a) - rankOf(b))
    .map((group) => {
      const faces = group.faces.filter((face) => face >= interiorCount);
      group.faces = faces.filter((face) => uses[face - interiorCount]++ === 0);
      return { name: group.name, faces };
    });
  const overlaps = ranked.filter(({ faces }) => faces.some((face) => uses[face - interiorCount] > 1));
  const unnamed: number[] = [];
  for (let i = 0; i < uses.length; i++) if (uses[i] === 0) unnamed.push(interiorCount + i);
  groups.push({ name: UNNAMED, faces: Int32Array.from(unnamed) });

  const hasFaces = (group: FaceGroup) => group.faces.length > 0;
  return {
    boundaries: groups.filter(hasFaces),
    interiorGroups: interiorGroups.filter(hasFaces),
    ...(overlaps.length > 0 && { overlaps }),
  };
}

/** Every group of boundary faces, with those too that it shares. `rank` is its place among the overlaps. */
export function wholeBoundaries({
  boundaries,
  overlaps = [],
}: Pick<Mesh, "boundaries" | "overlaps">): (FaceGroup & { rank?: number })[] {
  const shared = overlaps.map((group, rank) => ({ ...group, rank }));
  return [...new Map([...boundaries, ...shared].map((group) => [group.name, group])).values()];
}

/** All that a mesh made from this one must be told of its named faces. */
export function namedFaces(mesh: Mesh): (FaceGroup & { rank?: number })[] {
  return [...wholeBoundaries(mesh), ...mesh.interiorGroups];
}

/** The regions of new cells, each of which is in those of its parent. */
export function inheritRegions({ regions }: Pick<Mesh, "regions">, parents: ArrayLike<number>) {
  if (!regions?.length) return {};
  const oldCount = 1 + Int32Array.from(parents).reduce((most, old) => Math.max(most, old));
  const { offsets, items } = invert(uniformLists(Int32Array.from(parents), 1), 0, oldCount);
  const inherited = regions.map((region) => {
    const cells: number[] = [];
    for (const old of region.cells) {
      for (let at = offsets[old]; at < offsets[old + 1]; at++) cells.push(items[at]);
    }
    return { ...region, cells: Int32Array.from(cells).sort() };
  });
  return { regions: inherited };
}

function collectFaces(source: MeshSource, group: SourceGroup, topology: Topology, faces: Set<number>): void {
  const { offsets, items } = group.faceNodes;
  for (let i = 0; i < offsets.length - 1; i++) {
    const face = topology.findFace(items, offsets[i], offsets[i + 1]);
    if (face >= (group.automatic ? topology.neighbours.length : 0)) faces.add(face);
    else if (!group.automatic && !source.partial) {
      const { nodes, dimension } = source;
      const corners = listAt(group.faceNodes, i);
      const known = corners.every((node) => node >= 0 && node * dimension < nodes.length);
      const fault = known
        ? `, at ${positionOfNodes(nodes, dimension, corners)}, is not a face of any cell`
        : " uses a node that is in no cell";
      throw new InputError(`Face ${i} of the boundary ${JSON.stringify(group.name)}${fault}.`);
    }
  }
}

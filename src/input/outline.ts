// What a grid and its results take from a problem, for a model whose tags go by whole boundaries.
import type { Mesh } from "../mesh/types.ts";
import { type Boundary, patchesOf } from "./patches.ts";
import { pairPeriodicFaces } from "./periodic.ts";
import { findRegions } from "./regions.ts";

/** Faces with an `open` tag fix the level of the solution. */
export function outlineOf<Es>(
  mesh: Mesh,
  boundaries: readonly Boundary<Es>[],
  tagOf: (condition: Boundary<Es>["condition"]) => number,
  open: readonly number[],
) {
  const tags = new Uint8Array(mesh.faceCount - mesh.interiorFaceCount);
  for (const { faces, condition } of boundaries)
    for (const face of faces) tags[face - mesh.interiorFaceCount] = tagOf(condition);
  const periodicPairs = pairPeriodicFaces(mesh, boundaries);
  const regions = findRegions(mesh, periodicPairs, (b) => open.includes(tags[b]));
  return { mesh, tags, periodicPairs, ...regions, ...patchesOf(mesh, boundaries) };
}

// Named faces with fluid on both sides, which a condition seems to cover and does not.
import { show, showPoint } from "../../../check.ts";
import type { Problem } from "../../../flow/problem.ts";
import type { Mesh } from "../../../mesh/types.ts";
import type { Warning } from "../../../results/warnings.ts";

export function interiorFaces(mesh: Mesh, boundaries: Problem["boundaries"]): Warning[] {
  return mesh.interiorGroups.flatMap(({ name, faces }) => {
    // A group may lie partly on the boundary, and have a condition for that part.
    const own = Object.hasOwn(boundaries, name) && !boundaries[name].where;
    if (!own && !Object.hasOwn(boundaries, "*")) return [];
    const place = showPoint(mesh.faceCentres, faces[0], mesh.dimension);
    const otherwise = own ? "give these faces a name of their own" : 'name each boundary in place of "*"';
    const message =
      `${show(name)} has fluid on both sides, as at ${place}, so ${own ? "its condition" : '"*"'} does not apply ` +
      "there and fluid passes through it. To make it a wall, keep only the fluid with mesh.region, or slit the " +
      `mesh along it. If it is only a section to measure, ${otherwise}.`;
    return [{ code: "interiorFaces", message }];
  });
}

// Doubts about how a problem's conditions fit its mesh's file.
import { show, showPoint } from "../check.ts";
import type { Warning } from "../results/warnings.ts";
import { severalRegions } from "./several-regions.ts";
import type { Statement } from "./statement.ts";

/** A doubt about a boundary is settled when the problem gives it a condition by name. */
function readerWarnings({ mesh: { warnings = [] }, boundaries }: Statement): Warning[] {
  const named = Object.entries(boundaries).flatMap(([name, entry]) =>
    "with" in entry ? [name, entry.with] : name,
  );
  return warnings
    .filter(({ boundary }) => boundary === undefined || !named.includes(boundary))
    .map(({ code, message }) => ({ code, message }));
}

/** Named faces with cells on both sides, which a condition seems to cover and does not. */
function interiorFaces({ mesh, boundaries }: Statement): Warning[] {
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

export function meshWarnings(problem: Statement): Warning[] {
  return [...severalRegions(problem.mesh), ...readerWarnings(problem), ...interiorFaces(problem)];
}

// What a mesh's file asks for, and the flow does not have.
import { show, showPoint } from "../../../check.ts";
import type { Problem } from "../../../flow/problem.ts";
import { inner, itemOf, minus, unit } from "../../../mesh/points.ts";
import type { Mesh } from "../../../mesh/types.ts";
import type { FlowFields } from "../../../results/fields.ts";
import type { Warning } from "../../../results/warnings.ts";

/** A doubt about a boundary is settled when the problem gives it a condition by name. */
export function readerWarnings({ warnings = [] }: Mesh, boundaries: Problem["boundaries"]): Warning[] {
  const named = Object.entries(boundaries).flatMap(([name, entry]) =>
    "with" in entry ? [name, entry.with] : name,
  );
  return warnings
    .filter(({ boundary }) => boundary === undefined || !named.includes(boundary))
    .map(({ code, message }) => ({ code, message }));
}

/** As a part of the top speed. */
const SWIRL = 1e-3;

/** The sides of a wedge are planes of symmetry, which no swirl can cross. */
export function wedgeSwirl({ mesh, boundary, imposed }: FlowFields, speed: number): Warning[] {
  const sides = mesh.boundaries.filter(({ name }) => mesh.constraints?.[name]?.type === "wedge");
  if (sides.length !== 2) return [];
  const [front, back] = sides.map(({ faces }) => unit(itemOf(mesh.faceAreas, 3, faces[0])));
  const around = unit(minus(front, back));
  const swirling = imposed.velocity.findIndex(
    (imposed, b) => imposed > 0 && Math.abs(inner(itemOf(boundary.velocity, 3, b), around)) > SWIRL * speed,
  );
  if (swirling < 0) return [];
  const message =
    `The velocity at ${showPoint(mesh.faceCentres, mesh.interiorFaceCount + swirling, 3)} turns about the axis, but the wedge's ` +
    `sides ${show(sides[0].name)} and ${show(sides[1].name)} let no swirl through. Mesh the whole body of revolution.`;
  return [{ code: "wedgeSwirl", message }];
}

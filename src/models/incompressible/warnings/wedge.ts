// A swirl that a wedge of a body of revolution cannot have.
import { show, showPoint } from "../../../check.ts";
import { inner, itemOf, minus, unit } from "../../../mesh/points.ts";
import type { FlowFields } from "../../../results/fields.ts";
import type { Warning } from "../../../results/warnings.ts";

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

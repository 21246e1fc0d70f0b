// A problem's values on the mesh. Boundary face b is face `interiorFaceCount + b`.
import type { Mesh } from "../mesh/types.ts";
import { addFaceMean } from "./faces.ts";
import type { Boundary } from "./patches.ts";
import { type Field, moveTo } from "./values.ts";

/** By boundary face: the mean of the field that its condition has, or zero. */
export function faceMeans<Es>(
  mesh: Mesh,
  boundaries: readonly Boundary<Es>[],
  fieldOf: (condition: Boundary<Es>["condition"]) => Field | undefined,
  t: number,
  components = 1,
): Float64Array {
  const means = new Float64Array((mesh.faceCount - mesh.interiorFaceCount) * components);
  const at = { x: 0, y: 0, z: 0, t };
  for (const { faces, condition } of boundaries) {
    const field = fieldOf(condition);
    if (field) for (const face of faces) addFaceMean(mesh, face, field, at, means);
  }
  return means;
}

/** At the cells' centres. */
export function cellValues(mesh: Mesh, field: Field, t: number): Float64Array {
  const values = new Float64Array(mesh.cellCount * field.components);
  const at = { x: 0, y: 0, z: 0, t };
  const evaluated = field.uniform ? 1 : mesh.cellCount;
  for (let cell = 0; cell < evaluated; cell++) {
    field.add(moveTo(at, mesh.cellCentres, cell, mesh.dimension), 1, values, cell * field.components);
  }
  for (let filled = evaluated * field.components; filled < values.length; filled *= 2) {
    values.copyWithin(filled, 0, filled);
  }
  return values;
}

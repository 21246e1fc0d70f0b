// Sums over named boundaries.
import { InputError } from "../errors.ts";
import { wholeBoundaries } from "../mesh/groups.ts";
import type { FaceGroup } from "../mesh/types.ts";
import type { FlowFields } from "./fields.ts";
import { sectionFlowRate } from "./section.ts";

/** One boundary, or several taken together. A numbered group is named by its number. */
export type BoundaryNames = string | number | readonly (string | number)[];

type Boundaries = Pick<FlowFields, "mesh" | "patches" | "groups">;

/** The named boundaries, and the named groups inside the fluid. */
export function groupsNamed(
  { mesh, patches, groups = patches }: Boundaries,
  names: BoundaryNames,
): FaceGroup[][] {
  const all = [...groups, ...wholeBoundaries(mesh)];
  const quoted = (some: readonly FaceGroup[]) =>
    [...new Set(some.map(({ name }) => JSON.stringify(name)))].join(", ");
  const [outer, interior]: FaceGroup[][] = [[], []];
  for (const name of new Set([names].flat().map(String))) {
    const boundary = all.find((group) => group.name === name);
    const section = mesh.interiorGroups.find((group) => group.name === name);
    if (boundary) outer.push(boundary);
    else if (section) interior.push(section);
    else {
      const inside =
        mesh.interiorGroups.length > 0 ? ` Inside the mesh: ${quoted(mesh.interiorGroups)}.` : "";
      throw new InputError(`No boundary is named "${name}". There are: ${quoted(all)}.${inside}`);
    }
  }
  return [outer, interior];
}

const facesOf = (groups: FaceGroup[]) => [...new Set(groups.flatMap(({ faces }) => Array.from(faces)))];

/** The faces of the named boundaries, each once. */
export function boundaryFaces(fields: Boundaries, names: BoundaryNames): number[] {
  const [outer, interior] = groupsNamed(fields, names);
  if (interior.length > 0) {
    throw new InputError(
      `"${interior[0].name}" lies inside the fluid: it has a flow rate, but is no boundary.`,
    );
  }
  return facesOf(outer);
}

export function force(fields: FlowFields, names: BoundaryNames): number[] {
  const { dimension, interiorFaceCount } = fields.mesh;
  const total = new Array<number>(dimension).fill(0);
  for (const face of boundaryFaces(fields, names)) {
    const at = (face - interiorFaceCount) * dimension;
    for (let i = 0; i < dimension; i++) total[i] += fields.fluxes.force[at + i];
  }
  return total;
}

export function flowRate(fields: FlowFields, names: BoundaryNames): number {
  const [outer, interior] = groupsNamed(fields, names);
  let rate = 0;
  for (const face of facesOf(outer)) rate += fields.fluxes.flowRate[face - fields.mesh.interiorFaceCount];
  for (const group of interior) rate += sectionFlowRate(fields, group);
  return rate;
}

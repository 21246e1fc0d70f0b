// The types of patch that fix a boundary's condition, whatever the flow.

import { distance, itemOf, magnitude, moved } from "../../../mesh/points.ts";
import type { Constraint, MeshWarning } from "../../../mesh/types.ts";
import { obtain } from "../elements.ts";
import { quote } from "../scanner.ts";
import { measurePatches, type Patch, type PatchedMesh } from "./patched-mesh.ts";

const MIRRORS = ["symmetry", "symmetryPlane", "empty"];

/** Patches that interpolate between faces which do not match: OpenFOAM's, the Foundation's and foam-extend's. */
const INTERFACE = /AMI$|ACMI$|^nonConformal|ggi$|^mixingPlane|^regionCouple/i;

/** Relative to a face's area or width. Far more than rounding, and less than a rotation by a degree. */
const MISMATCH = 0.01;

/** Whether the cells on the patch may reach into others, by design. */
export const mayOverlap = ({ type }: Patch) => INTERFACE.test(type) || type === "overset";

export function constraintsOf(mesh: PatchedMesh, patches: readonly Patch[]) {
  const isCyclic = ({ type }: Patch) => type === "cyclic" || type === "cyclicSlip";
  const { indices, faceCentres, faceAreas } = measurePatches(mesh, (patch) => isCyclic(patches[patch]));
  const cyclics = new Map<string | undefined, number[]>();
  for (const [i, face] of indices.entries())
    obtain(cyclics, patches[mesh.patchOf[face]].name, () => []).push(i);
  const warnings: MeshWarning[] = [];
  const unsupported = (cause: string): Constraint => ({ type: "unsupported", cause });

  /** The faces of two cyclic patches correspond in their order. */
  function pair({ name, partner }: Patch): Constraint {
    const [own = [], other] = [cyclics.get(name), cyclics.get(partner)];
    if (partner === undefined) {
      return unsupported(
        "is a cyclic patch of the old kind, with both halves in one (foamUpgradeCyclics parts them)",
      );
    }
    if (own.length !== other?.length || partner === name) {
      return unsupported(
        `is cyclic, but its neighbourPatch ${quote(partner)} is no other cyclic patch of as many faces`,
      );
    }
    let [size, turn, touching] = [0, 0, true];
    for (const [i, a] of own.entries()) {
      const area = itemOf(faceAreas, 3, a);
      size += magnitude(area);
      turn += magnitude(moved(area, 1, itemOf(faceAreas, 3, other[i])));
      touching &&=
        distance(itemOf(faceCentres, 3, a), itemOf(faceCentres, 3, other[i])) <
        MISMATCH * Math.sqrt(magnitude(area));
    }
    if (turn > MISMATCH * size)
      return unsupported("is a rotational cyclic patch, and only translations can be periodic");
    if (touching && name < partner) {
      const message =
        `The cyclic patches ${quote(name)} and ${quote(partner)} are a baffle that fluid passes freely. A fan or a ` +
        "porous jump that the case's fields put there is not read. Give both a condition, such as a wall; or state that they are periodic.";
      warnings.push({ code: "cyclicBaffle", message, boundary: name });
    }
    return { type: "periodic", with: partner };
  }

  function constraintOf(patch: Patch): Constraint | undefined {
    const { type } = patch;
    if (MIRRORS.includes(type)) return { type: "symmetry" };
    if (type === "wedge") return { type: "wedge" };
    if (isCyclic(patch)) return pair(patch);
    if (type === "overset") return unsupported("is an overset patch, and overlapping meshes are not joined");
    if (!INTERFACE.test(type)) return undefined;
    return unsupported(
      `has the type ${quote(type)}, and nothing is interpolated between faces that do not match`,
    );
  }

  const entries = patches.flatMap((patch) => {
    const constraint = patch.size > 0 && constraintOf(patch);
    return constraint ? [[patch.name, constraint] as const] : [];
  });
  return { constraints: Object.fromEntries(entries), warnings };
}

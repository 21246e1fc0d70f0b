// The surfaces and volumes in a mesh that Gmsh made of a part: whether all were filled, and what they are called.
import { showPoint } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { listAt } from "../../mesh/lists.ts";
import { itemOf, magnitude, moved, type Point } from "../../mesh/points.ts";
import type { MeshFile } from "../mesh/elements.ts";
import { normalOf } from "./stl.ts";

function entitiesOf({ elements }: MeshFile, dimension: number) {
  const lists = elements.finish();
  return elements.runs.flatMap(({ part, first }, i) => {
    const end = elements.runs[i + 1]?.first ?? elements.count;
    function* members() {
      for (let element = first; element < end; element++) yield listAt(lists, element);
    }
    return part.dimension === dimension && end > first ? [{ part, members }] : [];
  });
}

/** A surface that bounds no cell is what is left of a body that Gmsh passed over. */
export function checkFilled(file: MeshFile, advice: string): void {
  const volumes = entitiesOf(file, 3);
  // A plane part is a 2D mesh, and any other is refused later for having no 3D cells.
  if (volumes.length === 0) return;
  const used = new Uint8Array(file.nodes.length / 3);
  for (const { members } of volumes) for (const nodes of members()) for (const node of nodes) used[node] = 1;
  for (const { part, members } of entitiesOf(file, 2)) {
    for (const nodes of members()) {
      const loose = nodes.find((node) => !used[node]);
      if (loose === undefined) continue;
      const place = showPoint(file.nodes, loose, 3);
      throw new InputError(
        `surface ${part.entity}, at ${place}, bounds no volume that Gmsh filled.${advice}`,
      );
    }
  }
}

/** Named regions are listed, and draw a warning unless the fluid's is chosen. */
export function nameVolumes(file: MeshFile): void {
  const volumes = entitiesOf(file, 3);
  if (volumes.length < 2) return;
  for (const { part } of volumes) part.groups = [{ name: `volume ${part.entity}`, number: part.entity }];
}

/** Gmsh keeps sharp edges and the borders between solids. But it drops their names, and cuts up what lies between. */
export function nameSurfaces(file: MeshFile, nameAt: (point: Point) => string): void {
  for (const { part, members } of entitiesOf(file, 2)) {
    let largest = { area: -1, corners: [[0, 0, 0]] };
    for (const nodes of members()) {
      const corners = Array.from(nodes, (node) => itemOf(file.nodes, 3, node));
      const area = magnitude(normalOf(corners));
      if (area > largest.area) largest = { area, corners };
    }
    const centre = largest.corners.reduce((sum, corner) => moved(sum, 1 / 3, corner), [0, 0, 0]);
    part.groups = [{ name: nameAt(centre) }];
  }
}

/** MED pads its names with spaces. */
export function trimNames(file: MeshFile): MeshFile {
  for (const { part } of file.elements.runs)
    part.groups = part.groups.map((group) => ({ ...group, name: group.name.trim() }));
  return file;
}

// The surfaces and volumes in a mesh that Gmsh made of a part: whether all were filled, and what they are called.
import { showPoint } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { listAt } from "../../mesh/lists.ts";
import { cross, itemOf, magnitude, minus, moved } from "../../mesh/points.ts";
import type { MeshFile } from "../mesh/elements.ts";
import { type Stl, solidAt } from "./stl.ts";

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

/** Gmsh keeps the borders between an STL file's solids, but not their names. A single name would tell nothing. */
export function nameSurfaces(file: MeshFile, stl: Stl): void {
  const isNamed = new Set(stl.solids.map(({ name }) => name)).size > 1;
  for (const [i, { part, members }] of entitiesOf(file, 2).entries()) {
    let largest = { area: -1, centre: [0, 0, 0] };
    for (const nodes of isNamed ? members() : []) {
      const [a, b, c] = Array.from(nodes, (node) => itemOf(file.nodes, 3, node));
      const [u, v] = [minus(b, a), minus(c, a)];
      const area = magnitude(cross(u, v));
      if (area > largest.area) largest = { area, centre: moved(a, 1 / 3, moved(u, 1, v)) };
    }
    part.groups = [{ name: (isNamed && solidAt(stl, largest.centre)) || String(i + 1) }];
  }
}

/** MED pads its names with spaces. */
export function trimNames(file: MeshFile): MeshFile {
  for (const { part } of file.elements.runs)
    part.groups = part.groups.map((group) => ({ ...group, name: group.name.trim() }));
  return file;
}

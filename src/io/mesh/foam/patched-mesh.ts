import { measureFaces } from "../../../mesh/geometry.ts";
import { ListsBuilder, listAt } from "../../../mesh/lists.ts";
import type { FaceMesh } from "../face-mesh.ts";

export interface Patch {
  readonly name: string;
  readonly type: string;
  /** Its faces in the file. */
  readonly start: number;
  readonly size: number;
  /** Of a cyclic patch. */
  readonly partner?: string;
}

export interface PatchedMesh extends FaceMesh {
  /** For each face, the index of its patch, or −1. */
  readonly patchOf: Int32Array;
}

/** Puts in each face's place those that `replace` adds, which keep its cells and its patch. */
export function replaceFaces(
  mesh: PatchedMesh,
  replace: (nodes: Int32Array, face: number, faces: ListsBuilder) => void,
): PatchedMesh {
  const [faces, sides, patchOf] = [new ListsBuilder(), new ListsBuilder(), new ListsBuilder()];
  for (let face = 0; face < mesh.patchOf.length; face++) {
    replace(listAt(mesh.faces, face), face, faces);
    while (sides.count < faces.count) {
      sides.add(mesh.sides, 2 * face, 2 * face + 2);
      patchOf.push(mesh.patchOf[face]);
    }
  }
  return { ...mesh, faces: faces.finish(), sides: sides.finish().items, patchOf: patchOf.finish().items };
}

/** The centres and area vectors of the faces of some patches of a 3D mesh, in their order. */
export function measurePatches({ nodes, faces, patchOf }: PatchedMesh, chosen: (patch: number) => boolean) {
  const lists = new ListsBuilder();
  const indices: number[] = [];
  for (let face = 0; face < patchOf.length; face++) {
    if (patchOf[face] < 0 || !chosen(patchOf[face])) continue;
    lists.add(faces.items, faces.offsets[face], faces.offsets[face + 1]);
    indices.push(face);
  }
  return { indices, ...measureFaces(3, nodes, lists.finish()) };
}

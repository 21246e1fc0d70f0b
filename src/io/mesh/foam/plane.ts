// Makes a 2D mesh of one that is a single layer of cells between empty patches.

import { listAt } from "../../../mesh/lists.ts";
import { measurePatches, type Patch, type PatchedMesh, replaceFaces } from "./patched-mesh.ts";

/** A face or an edge is along an axis if it leans by less than this. Points are often written to six digits. */
const LEAN = 1e-3;

/** Gives the mesh as it is if it has no empty faces, or with the `obstacle` if it is no such layer. */
export function flatten(
  mesh: PatchedMesh,
  patches: readonly Patch[],
  cellCount: number,
): { mesh: PatchedMesh; obstacle?: string } {
  const { indices, faceAreas } = measurePatches(mesh, (patch) => patches[patch].type === "empty");
  if (indices.length === 0) return { mesh };
  let obstacle = "their faces are not at right angles to x, y or z";
  // A 1D mesh is empty along two axes. It keeps one of them, whose empty faces stay as boundaries.
  for (const axis of [2, 1, 0]) {
    const [j, k] = [(axis + 1) % 3, (axis + 2) % 3];
    /** By face: −1 at the bottom of the layer, 1 at its top. */
    const caps = new Int8Array(mesh.patchOf.length);
    for (const [i, face] of indices.entries()) {
      const along = faceAreas[3 * i + axis];
      const across = Math.abs(faceAreas[3 * i + j]) + Math.abs(faceAreas[3 * i + k]);
      if (across < LEAN * Math.abs(along)) caps[face] = Math.sign(along);
    }
    if (!caps.some(Boolean)) continue;
    const plane = bottomOf(mesh, caps, axis, cellCount);
    if (plane) return { mesh: plane };
    obstacle = "it is not one straight layer of cells between them";
  }
  return { mesh, obstacle };
}

/** The edges that the layer's side faces have at its bottom, if each cell is a right prism between two caps. */
function bottomOf(
  mesh: PatchedMesh,
  caps: Int8Array,
  axis: number,
  cellCount: number,
): PatchedMesh | undefined {
  const { nodes, faces, sides } = mesh;
  const levels = new Int8Array(nodes.length / 3);
  const counts = new Int32Array(2 * cellCount);
  for (let face = 0; face < caps.length; face++) {
    if (caps[face] === 0) continue;
    counts[2 * sides[2 * face] + Math.max(0, caps[face])]++;
    for (const node of listAt(faces, face)) levels[node] = caps[face];
  }
  if (counts.some((count) => count !== 1)) return undefined;
  const gap = (a: number, b: number, k: number) => Math.abs(nodes[3 * a + (k % 3)] - nodes[3 * b + (k % 3)]);
  const across = (a: number, b: number) => gap(a, b, axis + 1) + gap(a, b, axis + 2);
  let straight = true;
  const plane = replaceFaces(mesh, (corners, face, edges) => {
    if (caps[face] !== 0) return;
    const first = corners.findIndex((node, i) => levels[node] < 0 && levels[corners[(i + 1) % 4]] < 0);
    const [a, b, c, d] = [0, 1, 2, 3].map((i) => corners[(first + i) % 4]);
    const lean = Math.max(across(a, d), across(b, c)) / Math.max(gap(a, d, axis), across(a, b));
    straight &&= corners.length === 4 && first >= 0 && levels[c] > 0 && levels[d] > 0 && lean < LEAN;
    edges.add([a, b]);
  });
  if (!straight) return undefined;
  return { ...plane, dimension: 2, nodes: nodes.map((x, i) => (i % 3 === axis ? 0 : x)) };
}

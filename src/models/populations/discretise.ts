// Which discretisation a preset has, and what it cannot take.
import { EntryError, show } from "../../check.ts";
import type { Part } from "../../fvlbm/grid/part.ts";
import type { Arena } from "../../sparse/arena.ts";
import { FaceKind } from "../incompressible/face-kind.ts";
import type { FlowSetup } from "../incompressible/setup.ts";
import { onCells } from "./cells.ts";
import type { Preset } from "./options.ts";
import { onVertices } from "./vertices.ts";

/** A 1 for each of the grid's boundary faces that is on a wall. */
function wallsOf({ grid, problem: { mesh, patches, tags } }: FlowSetup, preset: Preset): Uint8Array {
  const walls = new Uint8Array(mesh.faceCount);
  for (const { name, type, faces } of patches) {
    if (tags[faces[0] - mesh.interiorFaceCount] === FaceKind.reservoir) {
      throw new EntryError(
        ["boundaries", name, "totalPressure"],
        `${show(preset)} has no such inlet. Give a "pressure", or use the default scheme.`,
      );
    }
    for (const face of faces) {
      walls[face] = Number(type === "wall");
      const open = !walls[face] && tags[face - mesh.interiorFaceCount] === FaceKind.velocity;
      if (!open || grid.openRegions[grid.regions[mesh.owners[face]]]) continue;
      throw new EntryError(
        ["boundaries", name],
        `with ${show(preset)}, fluid that enters needs a boundary with a pressure to leave by, or its density drifts.`,
      );
    }
  }
  return Uint8Array.from(grid.meshFaces.subarray(grid.interiorFaces), (face) => walls[face]);
}

export function discretise(arena: Arena, setup: FlowSetup, part: Part, preset: Preset) {
  const { grid, problem } = setup;
  if (setup.forcingAt(0).held) {
    throw new EntryError(
      ["boundaries"],
      `${show(preset)} cannot hold the "flowRate" of a periodic boundary. Give an "acceleration", or use the default scheme.`,
    );
  }
  const walls = wallsOf(setup, preset);
  if (preset !== "chew2002") return onCells(arena, part, walls, preset === "xu2023" ? "roe" : "upwind");
  // On triangles nothing damps its pressure modes, and they spoil the velocity.
  if (grid.dimension !== 2 || problem.mesh.cellNodes.offsets.some((offset, cell) => offset !== 4 * cell)) {
    throw new EntryError(
      ["solver", "preset"],
      '"chew2002" takes only 2D meshes of quadrilaterals, as in its paper.',
    );
  }
  return onVertices(arena, problem.mesh, grid, walls, problem.periodicPairs);
}

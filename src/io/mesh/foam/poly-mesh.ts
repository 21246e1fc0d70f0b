// OpenFOAM's polyMesh: points, faces, each face's owner and neighbour, patches of boundary faces, and zones of cells.

import { InputError } from "../../../errors.ts";
import { listAt } from "../../../mesh/lists.ts";
import { checkCoordinates, MAX_CELLS, MAX_POLYGON_NODES } from "../../../mesh/source.ts";
import type { MeshWarning } from "../../../mesh/types.ts";
import { Elements, type MeshFile, obtain, type Part } from "../elements.ts";
import { addCells } from "../face-mesh.ts";
import { quote } from "../scanner.ts";
import { constraintsOf, mayOverlap } from "./constraints.ts";
import type { Patch, PatchedMesh } from "./patched-mesh.ts";
import { flatten } from "./plane.ts";
import { collapseEdges, slitBaffles } from "./repair.ts";
import { FoamFile } from "./syntax.ts";

/** Gives the content of the polyMesh's file of this name, if there is one. */
export type Open = (name: string) => Promise<Uint8Array | undefined>;

interface Zone {
  readonly name: string;
  readonly cells: Int32Array;
}

export async function readPolyMesh(open: Open): Promise<MeshFile> {
  async function read<Value>(name: string, parse: (file: FoamFile) => Value, absent?: Value): Promise<Value> {
    try {
      const bytes = await open(name);
      if (bytes) return parse(new FoamFile(bytes));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
    }
    if (absent) return absent;
    throw new InputError(`the polyMesh has no file "${name}".`);
  }
  const patches = await read("boundary", readPatches);
  const nodes = await read("points", (file) => file.points());
  checkCoordinates(nodes, 3);
  const faces = await read("faces", (file) => file.faces(nodes.length / 3));
  const count = faces.offsets.length - 1;
  const owners = await read("owner", (file) => file.labels("owners", count, 0, MAX_CELLS));
  // Early versions list −1 for each boundary face.
  const neighbours = await read("neighbour", (file) => file.labels("neighbours", count, -1, MAX_CELLS));
  if (owners.length !== count) throw new InputError(`there are ${count} faces, but ${owners.length} owners.`);
  const sides = new Int32Array(2 * count);
  let cellCount = 0;
  for (let face = 0; face < count; face++) {
    const size = faces.offsets[face + 1] - faces.offsets[face];
    if (size < 3 || size > MAX_POLYGON_NODES) {
      throw new InputError(`face ${face} has ${size} points, and a face has 3 to ${MAX_POLYGON_NODES}.`);
    }
    sides[2 * face] = owners[face];
    sides[2 * face + 1] = face < neighbours.length ? neighbours[face] : -1;
    cellCount = Math.max(cellCount, owners[face] + 1, sides[2 * face + 1] + 1);
  }
  if (cellCount > count) {
    throw new InputError(`a face belongs to cell ${cellCount - 1}, but there are too few faces for that.`);
  }
  const listed = await read("cellZones", readZones, []);

  const solid = collapseEdges({ dimension: 3, nodes, faces, sides, patchOf: patchOfFaces(patches, sides) });
  const { constraints, warnings } = constraintsOf(solid, patches);
  const zones = currentZones(listed, cellCount, warnings);
  const { mesh: reduced, obstacle } = flatten(solid, patches, cellCount);
  if (obstacle) {
    const message =
      `The mesh has empty patches, but ${obstacle}. It is taken as 3D, with those patches as planes of symmetry. ` +
      "For a 2D mesh, extrude one of its sides by one layer along x, y or z, as extrudeMesh does.";
    warnings.push({ code: "notPlane", message });
  }
  const mesh = slitBaffles(reduced);
  return {
    nodes: mesh.nodes,
    elements: elementsOf(mesh, patches, zones, cellCount),
    constraints,
    warnings,
    disjoint: patches.some(mayOverlap),
  };
}

function readPatches(file: FoamFile): Patch[] {
  const names = new Set<string>();
  return file.named("patches", (name) => {
    const entries = file.dictionary();
    const [start, size] = ["startFace", "nFaces"].map((key) => {
      const value = entries.get(key) ?? "";
      return /^\d+$/.test(value)
        ? Number(value)
        : file.fail(`the patch ${quote(name)} needs a whole number as ${key}.`);
    });
    const type = entries.get("type") ?? "patch";
    if (names.has(name)) file.fail(`two patches have the name ${quote(name)}.`);
    names.add(name);
    if (type.startsWith("processor")) {
      throw new InputError(
        "this is one processor's part of a decomposed case. Give the case's own folder, " +
          "after reconstructParMesh -constant if it has no whole mesh.",
      );
    }
    return { name, type, start, size, partner: entries.get("neighbourPatch") };
  });
}

function readZones(file: FoamFile): Zone[] {
  return file.named("zones", (name) => {
    let cells: Int32Array = new Int32Array(0);
    file.dictionary((key) => {
      if (key === "cellLabels") cells = file.labels("cells of a zone", MAX_CELLS, 0, MAX_CELLS);
      return key === "cellLabels";
    });
    return { name, cells };
  });
}

/** polyDualMesh leaves the zones of the mesh that it replaces. One that had every cell still means that. */
function currentZones(zones: Zone[], cellCount: number, warnings: MeshWarning[]): Zone[] {
  const stale = zones.find(({ cells }) => cells.some((cell) => cell >= cellCount));
  if (!stale) return zones;
  if (zones.length === 1 && stale.cells.every((cell, i) => cell === i)) {
    return [{ name: stale.name, cells: stale.cells.subarray(0, cellCount) }];
  }
  const message =
    `The zone ${quote(stale.name)} has cells beyond the mesh's ${cellCount}, so the file cellZones is left from ` +
    "another mesh, and was not used. Delete it, or make the zones again with topoSet.";
  warnings.push({ code: "staleZones", message });
  return [];
}

/** Each face that has no neighbour must be in one patch, and no other face in any. */
function patchOfFaces(patches: readonly Patch[], sides: Int32Array): Int32Array {
  const patchOf = new Int32Array(sides.length / 2).fill(-1);
  for (const [index, { name, start, size }] of patches.entries()) {
    for (let face = start; face < start + size; face++) {
      if (patchOf[face] !== -1 || sides[2 * face + 1] >= 0) {
        const fault =
          face >= patchOf.length
            ? `there are only ${patchOf.length}`
            : patchOf[face] < 0
              ? "that has two cells"
              : "so does another";
        throw new InputError(`the patch ${quote(name)} claims face ${face}, but ${fault}.`);
      }
      patchOf[face] = index;
    }
  }
  const bare = patchOf.findIndex((patch, face) => patch < 0 && sides[2 * face + 1] < 0);
  if (bare >= 0) throw new InputError(`face ${bare} has no neighbour, and is in no patch.`);
  return patchOf;
}

function elementsOf(mesh: PatchedMesh, patches: readonly Patch[], zones: readonly Zone[], cellCount: number) {
  const { dimension, faces, patchOf } = mesh;
  // Zones may overlap, so there is a part for each set of zones that some cell is in.
  const parts = new Array<Part>(cellCount).fill({ dimension, groups: [] });
  for (const { name, cells } of zones) {
    const widened = new Map<Part, Part>();
    for (const cell of new Set(cells)) {
      const part = parts[cell];
      parts[cell] = obtain(widened, part, () => ({ dimension, groups: [...part.groups, { name }] }));
    }
  }
  const elements = new Elements();
  addCells(mesh, elements, (cell) => parts[cell], String);
  const sides = patches.map(({ name }) => ({ dimension: dimension - 1, groups: [{ name }] }));
  for (let face = 0; face < patchOf.length; face++) {
    if (patchOf[face] < 0) continue;
    elements.begin(sides[patchOf[face]]);
    elements.add(listAt(faces, face));
  }
  return elements;
}

// A mesh file with several regions, all of which are taken as fluid.
import { show, showNames } from "../check.ts";
import { shapeName } from "../mesh/shapes.ts";
import type { CellGroup, Mesh } from "../mesh/types.ts";
import type { Warning } from "../results/warnings.ts";

const isFluid = ({ name }: CellGroup) => /fluid/i.test(name) && !/solid/i.test(name);

/** What meshers add to a region's name when they part it by the shape of its cells. */
const SHAPE_WORDS =
  /tri(angles?|s)?|quad(rilaterals?|rangles?|s)?|tet(rahedra|ras?|s)?|hex(ahedra|as?|es)?|poly(hedra|gons?|s)?|prisms?|wedges?|penta|pyr(amids?|a)?|(boundary.?)?layers?|inflation|core|cells|elements/gi;

/** Whether no two regions share a shape of cell, and their names differ in nothing else. */
function differByShape(mesh: Mesh, regions: readonly CellGroup[]): boolean {
  const shapes = regions.flatMap(({ cells }) => [
    ...new Set(Array.from(cells, (cell) => shapeName(mesh, cell))),
  ]);
  const stems = regions.map(({ name }) => name.replace(SHAPE_WORDS, "").replace(/\P{L}/gu, ""));
  return new Set(shapes).size === shapes.length && new Set(stems.filter(Boolean)).size < 2;
}

function coverAll(mesh: Mesh, regions: readonly CellGroup[]): boolean {
  const covered = new Uint8Array(mesh.cellCount);
  for (const { cells } of regions) for (const cell of cells) covered[cell] = 1;
  return !covered.includes(0);
}

export function severalRegions(mesh: Mesh): Warning[] {
  const { regions = [] } = mesh;
  // A group of every cell parts nothing.
  const parts = regions.filter(({ cells, chosen }) => !chosen && cells.length < mesh.cellCount);
  if (parts.every(({ name }) => /^\d+$/.test(name))) return [];
  if (coverAll(mesh, regions.filter(isFluid)) && !parts.some(({ name }) => /solid/i.test(name))) return [];
  if (parts.length > 1 && differByShape(mesh, parts)) return [];
  const rest = coverAll(mesh, regions) ? "" : " and cells outside any";
  const likely = parts.find(isFluid) ?? parts.reduce((a, b) => (b.cells.length > a.cells.length ? b : a));
  const message =
    `The mesh has the regions ${showNames(regions.map(({ name }) => name))}${rest}, and all are taken as fluid. Keep only the fluid with ` +
    `mesh.region, or readMesh's region, as in region: ${show(likely.name)}. ` +
    (rest
      ? "That drops the cells outside: if all are fluid, give no region."
      : "If all are fluid, list them all there.");
  return [{ code: "severalRegions", message }];
}

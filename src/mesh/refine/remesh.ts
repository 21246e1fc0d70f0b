// A new mesh of the same domain, to sizes that are given cell by cell.
import { InputError } from "../../errors.ts";
import { cellsOfNodes } from "../adjacency.ts";
import { requirePlane } from "../curves.ts";
import { inheritRegions } from "../groups.ts";
import { listAt } from "../lists.ts";
import { locate } from "../locate.ts";
import { itemOf, minus, moved } from "../points.ts";
import { generate } from "../polygon/generate.ts";
import { DEFAULT_GROWTH, Sizes } from "../polygon/sizes.ts";
import type { Mesh } from "../types.ts";
import { edgesOf } from "./outline.ts";
import { inheritConstraints, type RefineOptions } from "./refine.ts";

/**
 * A cell's size holds in its core, and not in a rim of this many sizes. The field is the least that any cell
 * asks for, so with whole cells each remeshing to unchanged sizes would add a quarter more cells.
 */
const RIM = 0.5;

export interface RemeshOptions extends RefineOptions {
  /** The most that sizes grow from one cell to the next, from 1 to 2. */
  readonly growth?: number;
}

/** For each cell, the side of an equilateral triangle with the mean area of the cells around it. */
export function cellSizes(mesh: Mesh): Float64Array {
  const around = cellsOfNodes(mesh);
  const mean = (values: Float64Array, indices: Int32Array) =>
    indices.reduce((sum, i) => sum + values[i], 0) / indices.length;
  const atNodes = new Float64Array(mesh.nodeCount).map((_, node) =>
    mean(mesh.cellVolumes, listAt(around, node)),
  );
  return mesh.cellVolumes.map((_, cell) =>
    Math.sqrt((4 * mean(atNodes, listAt(mesh.cellNodes, cell))) / Math.sqrt(3)),
  );
}

/**
 * Fills the domain of any 2D mesh with triangles of about the size `wanted[cell]` in the place of each cell,
 * or less where the grading needs it. Corners, names, named interior lines and known curves stay;
 * quadrilaterals do not. No face is longer than the straight piece of boundary that it lies on.
 */
export async function remesh(
  mesh: Mesh,
  wanted: ArrayLike<number>,
  options: RemeshOptions = {},
): Promise<Mesh> {
  requirePlane(mesh, "remesh");
  if (wanted.length !== mesh.cellCount) {
    throw new InputError(`remesh got ${wanted.length} sizes for ${mesh.cellCount} cells.`);
  }
  let largest = 0;
  for (let cell = 0; cell < wanted.length; cell++) {
    if (!(wanted[cell] > 0 && wanted[cell] < Infinity)) {
      throw new InputError(`The size for cell ${cell} must be a positive number, but got ${wanted[cell]}.`);
    }
    largest = Math.max(largest, wanted[cell]);
  }
  const sizes = new Sizes(largest, options.growth ?? DEFAULT_GROWTH);
  for (let cell = 0; cell < wanted.length; cell++) {
    const centre = itemOf(mesh.cellCentres, 2, cell);
    const core = Math.max(0, 1 - (RIM * wanted[cell]) / Math.sqrt(mesh.cellVolumes[cell]));
    const corners = Array.from(listAt(mesh.cellNodes, cell), (node) =>
      moved(centre, core, minus(itemOf(mesh.nodes, 2, node), centre)),
    );
    sizes.add(core > 0 ? corners : [centre], wanted[cell]);
  }
  // With a size of its own, an arc does not get the default number of faces.
  const edges = edgesOf(mesh).map((edge) => ({ ...edge, size: largest }));
  const made = inheritConstraints(
    await generate({ loops: [{ edges }], sizes, periodic: options.periodic ?? [] }),
    mesh,
  );
  if (!mesh.regions) return made;
  const parentOf = (cell: number) => locate(mesh, itemOf(made.cellCentres, 2, cell))?.cell ?? 0;
  return {
    ...made,
    ...inheritRegions(
      mesh,
      made.sourceCells.map((_, cell) => parentOf(cell)),
    ),
  };
}

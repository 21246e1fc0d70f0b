// A state as results need it: at the cells' centres, and on the boundary faces of the mesh. Each item is a block.
import type { Mesh } from "../mesh/types.ts";
import { type Vector, withArena } from "../sparse/arena.ts";
import type { KernelEquations } from "./kernel-equations.ts";
import { addDatums } from "./variables.ts";

export interface StateValues {
  readonly centres: Float64Array;
  readonly boundary: Float64Array;
  /** Outward. */
  readonly fluxes: Float64Array;
}

/** The mean of the two sides' fits, on each periodic face. */
function periodicValues(equations: KernelEquations, x: Vector): Float64Array {
  const { blockSize, grid } = equations;
  const { dimension, interiorFaces, periodicFaces } = grid;
  if (periodicFaces === 0) return new Float64Array();
  const first = 2 * (interiorFaces - periodicFaces);
  const offsets = grid.offsets.subarray(first * dimension, 2 * interiorFaces * dimension);
  const [sides] = equations.interpolate([x], grid.sides.subarray(first, 2 * interiorFaces), offsets);
  return new Float64Array(periodicFaces * blockSize).map((_, i) => {
    const at = 2 * i - (i % blockSize);
    return (sides[at] + sides[at + blockSize]) / 2;
  });
}

/** Lays out by boundary face of the mesh what the grid has on its periodic faces, and on its boundary faces. */
function onMeshFaces(
  { setup: { grid }, blockSize }: KernelEquations,
  { interiorFaceCount, faceCount }: Mesh,
  [periodic, boundary]: readonly Float64Array[],
  /** For the second face of a periodic pair. */
  sign: number,
): Float64Array {
  const out = new Float64Array((faceCount - interiorFaceCount) * blockSize);
  const copy = (face: number, from: Float64Array, item: number, factor: number) => {
    for (let k = 0; k < blockSize; k++)
      out[(face - interiorFaceCount) * blockSize + k] = factor * from[item * blockSize + k];
  };
  for (let face = grid.interiorFaces; face < grid.faces; face++)
    copy(grid.meshFaces[face], boundary, face - grid.interiorFaces, 1);
  for (const [i, face] of grid.periodicPairs.entries()) copy(face, periodic, i >> 1, i & 1 ? sign : 1);
  return out;
}

/**
 * It ends with a residual, so the equations hold the state's gradients. `ownFluxes`, by boundary face of the grid, take
 * the place of the equations'.
 */
export function readState(
  equations: KernelEquations,
  mesh: Mesh,
  x: Vector,
  withCentres = true,
  ownFluxes?: Float64Array,
): StateValues {
  const periodic = periodicValues(equations, x);
  return withArena((arena) => {
    const values = arena.f64(x.length);
    if (withCentres) equations.centreValues(x, values);
    const centres = withCentres ? equations.means(values) : new Float64Array();
    equations.residual(x, values);
    const fluxes = equations.outerFluxes();
    return {
      centres,
      boundary: addDatums(
        equations.setup.variables,
        onMeshFaces(equations, mesh, [periodic, equations.boundaryValues()], 1),
        1,
      ),
      fluxes: onMeshFaces(equations, mesh, [fluxes, ownFluxes ?? fluxes.subarray(periodic.length)], -1),
    };
  });
}

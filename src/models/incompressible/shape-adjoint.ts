// The derivatives of an adjoint's L with respect to the grid. The loops are in wasm/src/models/incompressible/adjoint.
import { faceSize } from "../../fvlbm/grid/grid.ts";
import type { Adjoint } from "../../fvlbm/linearised/adjoint.ts";
import { inner, itemOf, magnitude, moved } from "../../mesh/points.ts";
import { type Vector, withArena } from "../../sparse/arena.ts";
import { kernels } from "../../sparse/runtime.ts";
import type { FlowEquations } from "./equations.ts";

/** Derivatives with respect to the geometry of cells and faces. */
export interface GeometryAdjoint {
  readonly volumes: Float64Array;
  readonly centres: Float64Array;
  readonly areas: Float64Array;
  readonly faceCentres: Float64Array;
  readonly faceSecondMoments: Float64Array;
}

/** How a cell stands to the moving nodes. The kernels use the same numbers. */
const Reach = { near: 1, moving: 2 } as const;

/** The most rings of neighbours that a fit takes in. */
const FIT_RINGS = 4;

/** A band's vector is k = −κ S/|S| for the area vector S of its open face, so it turns with that face. */
function addBandTurns({ grid, bandVectors }: FlowEquations, byBand: Vector, byArea: Float64Array): void {
  const { dimension, interiorFaces, faces } = grid;
  for (let b = 0, face = interiorFaces; face < faces; b++, face++) {
    const [vector, adjoint] = [itemOf(bandVectors, dimension, b), itemOf(byBand, dimension, b)];
    const strength = magnitude(vector);
    if (strength === 0) continue;
    const turn = moved(adjoint, -inner(adjoint, vector) / strength ** 2, vector);
    for (let k = 0; k < dimension; k++)
      byArea[face * dimension + k] -= (strength / faceSize(grid, face)) * turn[k];
  }
}

/** After `differentiate`. It is complete for these cells and their faces, but leaves out the sources. */
export function byGeometry(
  adjoint: Adjoint,
  x: Vector,
  scratch: Vector,
  moving: Iterable<number>,
): GeometryAdjoint {
  const equations = adjoint.equations as FlowEquations;
  const { dimension: n, cells, faces, interiorFaces, sides } = equations.grid;
  equations.residual(x, scratch);
  return withArena((arena) => {
    const reach = arena.u8(cells);
    for (const cell of moving) reach[cell] = Reach.moving;
    for (let ring = 0; ring < FIT_RINGS; ring++) {
      const before = reach.slice();
      for (let i = 0; i < 2 * interiorFaces; i++) if (before[sides[i]]) reach[sides[i ^ 1]] ||= Reach.near;
    }
    const byCell = [1, n, n * n, 1, 1].map((width) => arena.f64(cells * width));
    const byFace = [n, n, n * n].map((width) => arena.f64(faces * width));
    const byBand = arena.f64(equations.bandVectors.length);
    const weights = arena.f64(adjoint.seeds?.centres ?? equations.size);
    const table = arena.table([...adjoint.arrays, reach, weights, ...byCell, ...byFace, byBand]);
    kernels.flow_reverse_shape(equations.prepared(), table);
    const [volumes, centres] = byCell.slice(0, 2).map((sums) => sums.slice());
    const [areas, faceCentres, faceSecondMoments] = byFace.map((sums) => sums.slice());
    addBandTurns(equations, byBand, areas);
    return { volumes, centres, areas, faceCentres, faceSecondMoments };
  });
}

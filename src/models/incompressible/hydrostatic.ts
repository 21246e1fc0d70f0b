// The part of a body force that pressure alone balances. A uniform g moves no fluid of uniform density, so the
// equations leave out both g and the pressure ρ g·x. Otherwise that pressure would drown the flow's own in the
// residual, and every inexact solve would leave an error of velocity in proportion to g.
import type { Outline } from "../../fvlbm/grid/grid.ts";
import { boundsOf, inner, itemOf, magnitude, minus, moved, type Point, unit } from "../../mesh/points.ts";
import type { Mesh } from "../../mesh/types.ts";

/** Relative to a period, a part of it that is smaller than this is rounding error in the mesh's file. */
const NEGLIGIBLE = 1e-9;

/** Whether a translation is next to nothing beside a face, as that between the two sides of a baffle is. */
export function isNoPeriod({ dimension, faceAreas }: Mesh, face: number, period: Point): boolean {
  const width = magnitude(itemOf(faceAreas, dimension, face)) ** (1 / (dimension - 1));
  return magnitude(period) < Math.sqrt(NEGLIGIBLE) * width;
}

/** An orthonormal basis of the translations between periodic faces. No periodic pressure has a slope along them. */
export function periodicDirections({ mesh, periodicPairs }: Outline): Point[] {
  const centre = (face: number) => itemOf(mesh.faceCentres, mesh.dimension, face);
  const basis: Point[] = [];
  for (let i = 0; i < periodicPairs.length; i += 2) {
    const period = minus(centre(periodicPairs[i + 1]), centre(periodicPairs[i]));
    if (isNoPeriod(mesh, periodicPairs[i], period)) continue;
    const rest = withoutParts(period, basis);
    if (magnitude(rest) < Math.sqrt(NEGLIGIBLE) * magnitude(period)) continue;
    basis.push(unit(rest.map((part) => (Math.abs(part) < NEGLIGIBLE * magnitude(period) ? 0 : part))));
  }
  return basis;
}

export function withoutParts(vector: Point, basis: readonly Point[]): Point {
  return basis.reduce((rest, direction) => moved(rest, -inner(rest, direction), direction), vector);
}

/** The middle of the range of an acceleration by cell, which is exact for a uniform one. Undefined if it is zero. */
export function balancedGravity(
  acceleration: Float64Array,
  dimension: number,
  periodic: readonly Point[],
): Point | undefined {
  const { min, max } = boundsOf(acceleration, dimension);
  const middle = min.map((least, k) => (least + max[k]) / 2);
  const gravity = withoutParts(middle, periodic);
  return gravity.some((part) => part !== 0) ? gravity : undefined;
}

/** g·x, the hydrostatic pressure over the density, at one of a flat array of points. */
export function head(gravity: Point | undefined, points: Float64Array, index: number): number {
  let sum = 0;
  if (gravity)
    for (let k = 0; k < gravity.length; k++) sum += gravity[k] * points[index * gravity.length + k];
  return sum;
}

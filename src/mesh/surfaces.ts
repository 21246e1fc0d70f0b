// Where each boundary lies, so that those which have only numbers for names can be told apart.
import { listAt } from "./lists.ts";
import { boundsOf, distance, itemOf, magnitude, minus, moved } from "./points.ts";
import type { Mesh } from "./types.ts";

export interface Surface {
  /** A length in 2D. */
  readonly area: number;
  readonly centre: number[];
  /** Along each axis. */
  readonly extent: number[];
  /** Out of the fluid. Only a flat surface has one. */
  readonly normal: number[] | undefined;
}

/** Rounding errors are under this part of the whole, and are shown as zero. */
const NOISE = 1e-9;

export function describeSurfaces(mesh: Mesh): Record<string, Surface> {
  const { dimension } = mesh;
  const whole = boundsOf(mesh.nodes, dimension);
  const span = distance(whole.min, whole.max);
  const tidy = (vector: number[], size: number) => vector.map((x) => (Math.abs(x) < NOISE * size ? 0 : x));
  const describe = (faces: Int32Array): Surface => {
    const zero = new Array<number>(dimension).fill(0);
    let [area, moment, sum] = [0, zero, zero];
    const corners: number[] = [];
    for (const face of faces) {
      const vector = itemOf(mesh.faceAreas, dimension, face);
      area += magnitude(vector);
      moment = moved(moment, magnitude(vector), itemOf(mesh.faceCentres, dimension, face));
      sum = moved(sum, 1, vector);
      for (const node of listAt(mesh.faceNodes, face)) corners.push(...itemOf(mesh.nodes, dimension, node));
    }
    const { min, max } = boundsOf(corners, dimension);
    return {
      area,
      centre: tidy(moved(zero, 1 / area, moment), span),
      extent: tidy(minus(max, min), span),
      normal: magnitude(sum) > (1 - NOISE) * area ? tidy(moved(zero, 1 / magnitude(sum), sum), 1) : undefined,
    };
  };
  return Object.fromEntries(mesh.boundaries.map(({ name, faces }) => [name, describe(faces)]));
}

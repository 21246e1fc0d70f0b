// Cell fields that follow from the velocity.
import { once } from "../mesh/adjacency.ts";
import type { FlowFields } from "./fields.ts";

/** By dimension, the (i, j) of each component ∂u_i/∂x_j − ∂u_j/∂x_i of the curl. */
const CURL = {
  2: [[1, 0]],
  3: [
    [2, 1],
    [0, 2],
    [1, 0],
  ],
};

export const vorticityOf = once(
  ({ mesh, gradients: { velocity: velocityGradient } }: FlowFields): Float64Array => {
    const { dimension: n, cellCount } = mesh;
    const size = CURL[n].length;
    const curl = new Float64Array(cellCount * size);
    CURL[n].forEach(([i, j], component) => {
      for (let cell = 0; cell < cellCount; cell++) {
        curl[cell * size + component] =
          velocityGradient[(cell * n + i) * n + j] - velocityGradient[(cell * n + j) * n + i];
      }
    });
    return curl;
  },
);

/** The length of each vector in a flat array. */
export function magnitudes(vectors: ArrayLike<number>, size: number): Float64Array {
  const squares = new Float64Array(vectors.length / size);
  for (let k = 0; k < vectors.length; k++) squares[Math.floor(k / size)] += vectors[k] ** 2;
  return squares.map(Math.sqrt);
}

export const greatestSpeed = once(({ mesh, cells: { velocity } }: FlowFields) =>
  magnitudes(velocity, mesh.dimension).reduce((most, speed) => Math.max(most, speed), 0),
);

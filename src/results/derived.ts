// Cell fields that follow from the velocity.
import { once } from "../mesh/adjacency.ts";
import { type Fields, need } from "./fields.ts";

/** By dimension, the (i, j) of each component ∂u_i/∂x_j − ∂u_j/∂x_i of the curl. */
const CURL = {
  2: [[1, 0]],
  3: [
    [2, 1],
    [0, 2],
    [1, 0],
  ],
};

export const vorticityOf = once((fields: Fields): Float64Array => {
  need(fields, "cells", "velocity", "The vorticity");
  const gradient = need(fields, "gradients", "velocity", "The vorticity");
  const { dimension: n, cellCount } = fields.mesh;
  const size = CURL[n].length;
  const curl = new Float64Array(cellCount * size);
  CURL[n].forEach(([i, j], component) => {
    for (let cell = 0; cell < cellCount; cell++) {
      curl[cell * size + component] = gradient[(cell * n + i) * n + j] - gradient[(cell * n + j) * n + i];
    }
  });
  return curl;
});

/** The solution's own cell fields, and then the vorticity if it can be found. */
export function cellFields(fields: Fields): Fields["cells"] {
  return "velocity" in fields.gradients ? { ...fields.cells, vorticity: vorticityOf(fields) } : fields.cells;
}

/** The length of each vector in a flat array. */
export function magnitudes(vectors: ArrayLike<number>, size: number): Float64Array {
  const squares = new Float64Array(vectors.length / size);
  for (let k = 0; k < vectors.length; k++) squares[Math.floor(k / size)] += vectors[k] ** 2;
  return squares.map(Math.sqrt);
}

export const greatestSpeed = once(({ mesh, cells: { velocity } }: Fields) =>
  magnitudes(velocity, mesh.dimension).reduce((most, speed) => Math.max(most, speed), 0),
);

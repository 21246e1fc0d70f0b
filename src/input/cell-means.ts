// Averages over cells, exact for quadratics. A cell is cut into simplices between its centre and its faces.

import type { Mesh } from "../mesh/types.ts";
import { type Field, moveTo } from "./values.ts";

/** Each quadrature point has this barycentric weight for all corners of a simplex but one. */
const FAR_WEIGHT = { 2: 1 / 6, 3: (5 - Math.sqrt(5)) / 20 };

/** A multiple of the signed volume between the origin and a face's corners, which are `edges`. */
function determinant(e: Float64Array, dimension: number): number {
  if (dimension === 2) return e[0] * e[3] - e[1] * e[2];
  return (
    e[0] * (e[4] * e[8] - e[5] * e[7]) -
    e[1] * (e[3] * e[8] - e[5] * e[6]) +
    e[2] * (e[3] * e[7] - e[4] * e[6])
  );
}

/** At t = 0. */
export function cellMeans(mesh: Mesh, field: Field): Float64Array {
  const { dimension: n, nodes, cellCentres } = mesh;
  const { offsets, items } = mesh.faceNodes;
  const width = field.components;
  const [sums, weights] = [new Float64Array(mesh.cellCount * width), new Float64Array(mesh.cellCount)];
  const [edges, point, at] = [new Float64Array(n * n), new Float64Array(n), { x: 0, y: 0, z: 0, t: 0 }];
  const [far, nearer] = [FAR_WEIGHT[n], 1 - (n + 1) * FAR_WEIGHT[n]];

  function addSimplex(cell: number, sign: number, first: number, last: number) {
    for (let corner = 0; corner < n; corner++) {
      const node = items[corner === 0 ? first : last - n + 1 + corner];
      for (let k = 0; k < n; k++) edges[corner * n + k] = nodes[node * n + k] - cellCentres[cell * n + k];
    }
    const weight = sign * determinant(edges, n);
    for (let near = 0; near <= n; near++) {
      for (let k = 0; k < n; k++) {
        point[k] = cellCentres[cell * n + k] + (near < n ? nearer * edges[near * n + k] : 0);
        for (let corner = 0; corner < n; corner++) point[k] += far * edges[corner * n + k];
      }
      field.add(moveTo(at, point, 0, n), weight, sums, cell * width);
      weights[cell] += weight;
    }
  }

  for (let face = 0; face < mesh.faceCount; face++) {
    for (let last = offsets[face] + n - 1; last < offsets[face + 1]; last++) {
      addSimplex(mesh.owners[face], 1, offsets[face], last);
      if (face < mesh.interiorFaceCount) addSimplex(mesh.neighbours[face], -1, offsets[face], last);
    }
  }
  return sums.map((sum, i) => sum / weights[Math.floor(i / width)]);
}

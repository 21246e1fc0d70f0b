// The corners of an image's pixels, and the cells between them.
import { InputError } from "../../errors.ts";
import { uniformLists } from "../lists.ts";

/** A little more than those of 512³ voxels. Numbering them takes four bytes each. */
const MAX_CORNERS = 140_000_000;

/** Those of a square, and then the rest of a cube's, in the order of a cell's nodes. Bit k is the place on axis k. */
export const CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];

/** Refuses an image whose cells, solid ones included, would have too many corners. */
export function checkLattice(shape: readonly number[], subdivide = 1): void {
  if (shape.reduce((count, side) => count * (side * subdivide + 1), 1) <= MAX_CORNERS) return;
  const cut = subdivide > 1 ? `, each cut in ${subdivide} along a side,` : "";
  throw new InputError(
    `${shape.join(" × ")} pixels${cut} have more than the limit of ${MAX_CORNERS} corners. Take a part of the image.`,
  );
}

/** The cells of the `count` pixels that are not 0, in their order, with nodes in units of a pixel. */
export function layCells(shape: readonly number[], pores: Uint8Array, count: number, subdivide: number) {
  const dimension = shape.length;
  const [nx, ny, nz = 1] = shape.map((side) => side * subdivide);
  const strides = [1, nx + 1, (nx + 1) * (ny + 1)];
  const steps = CORNERS.slice(0, 2 ** dimension).map((bits) =>
    strides.reduce((sum, stride, k) => sum + ((bits >> k) & 1) * stride, 0),
  );
  // By corner: one more than its node's number.
  const numbers = new Int32Array(strides[2] * (dimension === 3 ? nz + 1 : 1));
  const items = new Int32Array(count * subdivide ** dimension * steps.length);
  let [at, nodeCount] = [0, 0];
  for (let row = 0; row < ny * nz; row++) {
    const [y, z] = [row % ny, Math.floor(row / ny)];
    const firstPixel = (Math.floor(z / subdivide) * shape[1] + Math.floor(y / subdivide)) * shape[0];
    for (let x = 0, corner = y * strides[1] + z * strides[2]; x < nx; x++, corner++) {
      if (!pores[firstPixel + Math.floor(x / subdivide)]) continue;
      for (const step of steps) {
        numbers[corner + step] ||= ++nodeCount;
        items[at++] = numbers[corner + step] - 1;
      }
    }
  }
  const [nodes, ticks] = [new Float64Array(nodeCount * dimension), [nx + 1, ny + 1, nz + 1]];
  for (let corner = 0; corner < numbers.length; corner++) {
    for (let k = 0; numbers[corner] > 0 && k < dimension; k++)
      nodes[(numbers[corner] - 1) * dimension + k] = (Math.floor(corner / strides[k]) % ticks[k]) / subdivide;
  }
  return { nodes, cellNodes: uniformLists(items, steps.length), numbers, strides };
}

/** Moves `nodes`, which lie in the pixels' cells, by the shifts of those cells' corners. */
export function followCorners(
  { numbers, strides }: ReturnType<typeof layCells>,
  shifts: Float64Array,
  nodes: Float64Array,
  dimension: number,
): Float64Array {
  const moved = nodes.slice();
  for (let at = 0; at < nodes.length; at += dimension) {
    for (let bits = 0; bits < 2 ** dimension; bits++) {
      let [corner, weight] = [0, 1];
      for (let k = 0; k < dimension; k++) {
        const [low, high] = [Math.floor(nodes[at + k]), (bits >> k) & 1];
        corner += (low + high) * strides[k];
        weight *= high ? nodes[at + k] - low : 1 + low - nodes[at + k];
      }
      for (let k = 0; weight > 0 && k < dimension; k++)
        moved[at + k] += weight * shifts[(numbers[corner] - 1) * dimension + k];
    }
  }
  return moved;
}

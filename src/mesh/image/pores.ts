// A mesh of squares or cubes over the pores of an image. Pores connect through the sides of pixels, not their corners.
import { InputError } from "../../errors.ts";
import { buildTidyMesh } from "../build.ts";
import { uniformLists } from "../lists.ts";
import { checkCellCount, checkCoordinates } from "../source.ts";
import type { Dimension, Mesh, MeshWarning } from "../types.ts";

const SIDES = ["left", "right", "bottom", "top", "back", "front"];
export const SOLID = "solid";

/** The corners of a square, and then the rest of a cube's. Bit k is the coordinate on axis k. */
const CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];

/** What a pore's 1 becomes once a way to it from a side has been found. */
const OPEN = 2;

/** Areas are squared, which must leave them well above zero. */
const LEAST_CELL = 1e-30;

/**
 * Marks the pores that reach a side of the image, and counts them. Any side may be open or periodic, so only the
 * rest are closed whatever the conditions.
 */
function markOpen(shape: readonly number[], pores: Uint8Array): number {
  const strides = [1, shape[0], shape[0] * shape[1]];
  const queue = new Int32Array(pores.length);
  let count = 0;
  const reach = (pixel: number) => {
    if (pores[pixel] !== 1) return;
    pores[pixel] = OPEN;
    queue[count++] = pixel;
  };
  for (const [k, side] of shape.entries()) {
    for (let block = 0; block < pores.length; block += side * strides[k]) {
      for (let pixel = block; pixel < block + strides[k]; pixel++) {
        reach(pixel);
        reach(pixel + (side - 1) * strides[k]);
      }
    }
  }
  for (let next = 0; next < count; next++) {
    const pixel = queue[next];
    for (let k = 0; k < shape.length; k++) {
      const place = Math.floor(pixel / strides[k]) % shape[k];
      if (place > 0) reach(pixel - strides[k]);
      if (place < shape[k] - 1) reach(pixel + strides[k]);
    }
  }
  return count;
}

/** The open pores' cells, and their nodes in units of a cell. */
function layCells(shape: readonly number[], pores: Uint8Array, subdivide: number, cellCount: number) {
  const dimension = shape.length;
  const [nx, ny, nz = 1] = shape.map((side) => side * subdivide);
  const strides = [1, nx + 1, (nx + 1) * (ny + 1)];
  const steps = CORNERS.slice(0, 2 ** dimension).map((bits) =>
    strides.reduce((sum, stride, k) => sum + ((bits >> k) & 1) * stride, 0),
  );
  // By corner of the lattice: one more than its node's number.
  const numbers = new Int32Array(strides[2] * (dimension === 3 ? nz + 1 : 1));
  const items = new Int32Array(cellCount * steps.length);
  let [at, nodeCount] = [0, 0];
  for (let row = 0; row < ny * nz; row++) {
    const [y, z] = [row % ny, Math.floor(row / ny)];
    const firstPixel = (Math.floor(z / subdivide) * shape[1] + Math.floor(y / subdivide)) * shape[0];
    for (let x = 0, corner = y * strides[1] + z * strides[2]; x < nx; x++, corner++) {
      if (pores[firstPixel + Math.floor(x / subdivide)] !== OPEN) continue;
      for (const step of steps) {
        numbers[corner + step] ||= ++nodeCount;
        items[at++] = numbers[corner + step] - 1;
      }
    }
  }
  const [nodes, ticks] = [new Float64Array(nodeCount * dimension), [nx + 1, ny + 1, nz + 1]];
  for (let corner = 0; corner < numbers.length; corner++) {
    for (let k = 0; numbers[corner] > 0 && k < dimension; k++)
      nodes[(numbers[corner] - 1) * dimension + k] = Math.floor(corner / strides[k]) % ticks[k];
  }
  return { nodes, cellNodes: uniformLists(items, steps.length) };
}

/** `extent` is the image's, and `size` a cell's. */
function nameSides(
  { dimension, faceCentres, faceCount, interiorFaceCount }: Mesh,
  extent: readonly number[],
  size: number,
) {
  const names = [...SIDES.slice(0, 2 * dimension), SOLID];
  const lists = names.map((): number[] => []);
  const isOn = (face: number, side: number) =>
    Math.abs(faceCentres[face * dimension + (side >> 1)] - (side & 1) * extent[side >> 1]) < size / 4;
  for (let face = interiorFaceCount; face < faceCount; face++) {
    let side = 0;
    while (side < 2 * dimension && !isOn(face, side)) side++;
    lists[side].push(face);
  }
  return names.flatMap((name, side) =>
    lists[side].length > 0 ? { name, faces: Int32Array.from(lists[side]) } : [],
  );
}

function closedPores(closed: number, open: number, all: number): MeshWarning {
  const porosity = (count: number) => Number((count / all).toPrecision(4));
  const message =
    `${closed} of the image's ${closed + open} pore pixels reach none of its sides, and were dropped. That leaves a ` +
    `porosity of ${porosity(open)}, of ${porosity(closed + open)} in all. Pixels that meet only at corners do not connect.`;
  return { code: "closedPores", message };
}

/** `pores` has a 1 for each pore and a 0 for each solid pixel, with x running fastest. It is overwritten. */
export function meshPores(
  shape: readonly number[],
  pores: Uint8Array,
  {
    pixelSize,
    subdivide,
    warnings,
  }: { pixelSize: number; subdivide: number; warnings: readonly MeshWarning[] },
): Mesh {
  const dimension = shape.length as Dimension;
  const [size, extent] = [pixelSize / subdivide, shape.map((side) => side * pixelSize)];
  checkCoordinates(Float64Array.from(extent), dimension);
  if (size < LEAST_CELL)
    throw new InputError(`its cells have the size ${size}, and the limit is ${LEAST_CELL}.`);
  const open = markOpen(shape, pores);
  if (open === 0)
    throw new InputError(
      "no pore reaches a side of the image. Crop its frame, or check which shade is solid.",
    );
  const cellCount = open * subdivide ** dimension;
  checkCellCount(cellCount);
  const { nodes, cellNodes } = layCells(shape, pores, subdivide, cellCount);
  const mesh = buildTidyMesh({
    dimension,
    nodes: nodes.map((tick) => tick * size),
    cellNodes,
    disjoint: true,
  });
  let closed = 0;
  for (let i = 0; i < pores.length; i++) closed += pores[i] & 1;
  const all = closed > 0 ? [...warnings, closedPores(closed, open, pores.length)] : warnings;
  return {
    ...mesh,
    boundaries: nameSides(mesh, extent, size),
    solid: SOLID,
    ...(all.length > 0 && { warnings: all }),
  };
}

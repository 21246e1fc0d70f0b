// A mesh of squares or cubes over the pores of an image. Pores connect through the sides of pixels, not their corners.
import { InputError } from "../../errors.ts";
import { buildTidyMesh } from "../build.ts";
import { checkCellCount, checkCoordinates } from "../source.ts";
import type { Dimension, Mesh, MeshWarning } from "../types.ts";
import { followCorners, layCells } from "./lattice.ts";
import { smoothingShifts } from "./smooth.ts";

const SIDES = ["left", "right", "bottom", "top", "back", "front"];
const SOLID = "solid";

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

/** `extent` is the image's, and `size` a cell's. */
function nameSides(
  { dimension, faceCentres, faceCount, interiorFaceCount }: Mesh,
  extent: readonly number[],
  size: number,
) {
  const names = [...SIDES.slice(0, 2 * dimension), SOLID];
  const lists = names.map((): number[] => []);
  const isOn = (face: number, side: number) =>
    Math.abs(faceCentres[face * dimension + (side >> 1)] - (side & 1) * extent[side >> 1]) < 1e-3 * size;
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

export interface PoreOptions {
  readonly pixelSize: number;
  readonly subdivide: number;
  readonly smooth: boolean;
  readonly warnings: readonly MeshWarning[];
}

/** In units of a pixel. */
function cellsOf(
  shape: readonly number[],
  pores: Uint8Array,
  count: number,
  { subdivide, smooth }: PoreOptions,
) {
  const cells = layCells(shape, pores, count, subdivide);
  if (!smooth) return { ...cells, stepped: false };
  const dimension = shape.length as Dimension;
  const pixels = subdivide === 1 ? cells : layCells(shape, pores, count, 1);
  const mesh = buildTidyMesh({ dimension, nodes: pixels.nodes, cellNodes: pixels.cellNodes, disjoint: true });
  const walls = nameSides(mesh, shape, 1).find(({ name }) => name === SOLID);
  const shifts = walls && smoothingShifts(mesh, walls.faces, shape, pores);
  const nodes = shifts ? followCorners(pixels, shifts, cells.nodes, dimension) : cells.nodes;
  return { ...cells, nodes, stepped: shifts !== undefined };
}

/** `pores` has a 1 for each pore and a 0 for each solid pixel, with x running fastest. It is overwritten. */
export function meshPores(shape: readonly number[], pores: Uint8Array, options: PoreOptions): Mesh {
  const { pixelSize, subdivide } = options;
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
  checkCellCount(open * subdivide ** dimension);
  let closed = 0;
  for (let i = 0; i < pores.length; i++) {
    closed += Number(pores[i] === 1);
    pores[i] = Number(pores[i] === OPEN);
  }
  const { nodes, cellNodes, stepped } = cellsOf(shape, pores, open, options);
  const mesh = buildTidyMesh({
    dimension,
    nodes: nodes.map((x) => x * pixelSize),
    cellNodes,
    disjoint: true,
  });
  const warnings = [...options.warnings, ...(closed > 0 ? [closedPores(closed, open, pores.length)] : [])];
  return {
    ...mesh,
    boundaries: nameSides(mesh, extent, size),
    image: { solid: SOLID, pixelSize, stepped },
    ...(warnings.length > 0 && { warnings }),
  };
}

// Takes the steps out of an image's walls. A creeping flow feels a staircase as a wall through its outer corners, which
// at 64 pixels to a grain costs 5% to 10% of the permeability. Lengths here are in pixels.
import { invert } from "../adjacency.ts";
import { listAt, uniformLists } from "../lists.ts";
import { itemOf, magnitude } from "../points.ts";
import type { Lists, Mesh } from "../types.ts";
import { keepCellsSound, restoreVolume } from "./mend.ts";

/**
 * The filters' widths, as passes of averaging. One takes out the zigzag of a slope of 45°, and the last, of about
 * four pixels, the terraces at the pole of a grain.
 */
const PASSES = [2, 8, 32];

/** A filter that moves the wall as a whole by this much has met a real feature, and gives way to a narrower one. */
const FEATURE_SHIFT = 0.12;

/** Along each axis. The wall never passes a pixel's centre. */
const MAX_SHIFT = 0.45;

/** Nodes more edges than this from any step stay, so that blocks and straight channels keep their corners. */
const STEP_REACH = 10;

/** The nodes of the walls, less those on the image's sides, and for each the wall's nodes that share an edge with it. */
class Wall {
  readonly nodes: Int32Array;
  /** Numbered as in `nodes`. One that is held on a side comes after those. */
  private readonly around: Lists;
  readonly freeCount: number;

  constructor(mesh: Mesh, faces: Int32Array, shape: readonly number[]) {
    const { dimension } = mesh;
    const size = 2 * dimension - 2;
    const corners = new Int32Array(faces.length * size).map(
      (_, i) => mesh.faceNodes.items[size * faces[Math.floor(i / size)] + (i % size)],
    );
    const numbers = new Int32Array(mesh.nodeCount);
    for (const node of corners) numbers[node] = 1;
    const all = numbers.map((_, node) => node).filter((node) => numbers[node]);
    const isHeld = (node: number) => shape.some((side, k) => mesh.nodes[node * dimension + k] % side === 0);
    const free = all.filter((node) => !isHeld(node));
    this.freeCount = free.length;
    this.nodes = new Int32Array(all.length);
    this.nodes.set(free);
    this.nodes.set(all.filter(isHeld), free.length);
    for (const [i, node] of this.nodes.entries()) numbers[node] = i;
    // Each corner of a face leads to the next, and in 3D the face beyond that edge leads back.
    const items = corners.map((node) => numbers[node]);
    const uses = invert(uniformLists(items, 1), 0, all.length);
    const next = (i: number) => items[i - (i % size) + ((i + 1) % size)];
    this.around = { offsets: uses.offsets, items: uses.items.map(next) };
  }

  /** Averages each free node's values with its neighbours', this many times. */
  blur(values: Float64Array, passes: number): Float64Array {
    const { offsets, items } = this.around;
    const width = values.length / this.nodes.length;
    let [from, to] = [values.slice(), values.slice()];
    for (let pass = 0; pass < passes; pass++) {
      for (let i = 0; i < this.freeCount; i++) {
        const share = 0.5 / (offsets[i + 1] - offsets[i]);
        for (let k = 0; k < width; k++) {
          let sum = 0;
          for (let at = offsets[i]; at < offsets[i + 1]; at++) sum += from[items[at] * width + k];
          to[i * width + k] = 0.5 * from[i * width + k] + share * sum;
        }
      }
      [from, to] = [to, from];
    }
    return from;
  }

  /** Gives each free node the greatest value within so many edges. */
  spread(values: Float64Array, edges: number): Float64Array {
    const { offsets, items } = this.around;
    const result = values.slice();
    for (let pass = 0; pass < edges; pass++) {
      const from = result.slice();
      for (let i = 0; i < this.freeCount; i++) {
        for (let at = offsets[i]; at < offsets[i + 1]; at++) result[i] = Math.max(result[i], from[items[at]]);
      }
    }
    return result;
  }
}

/** By node: 1 on a riser, which is a face with a hollow at one end and a ridge at the other. */
function markSteps(mesh: Mesh, faces: Int32Array, shape: readonly number[], pores: Uint8Array): Uint8Array {
  const { dimension, cellCentres, faceAreas, faceNodes, owners } = mesh;
  const strides = [1, shape[0], shape[0] * shape[1]];
  const marks = new Uint8Array(mesh.nodeCount);
  for (const face of faces) {
    let [pixel, outward] = [0, 0];
    for (let k = 0; k < dimension; k++) {
      pixel += Math.floor(cellCentres[owners[face] * dimension + k]) * strides[k];
      outward += Math.round(faceAreas[face * dimension + k]) * strides[k];
    }
    const climbs = (step: number) =>
      !pores[pixel - step] && pores[pixel + step] && pores[pixel + step + outward];
    for (let k = 0; k < dimension; k++) {
      const place = Math.floor(cellCentres[owners[face] * dimension + k]);
      const isAlong = Math.abs(faceAreas[face * dimension + k]) < 0.5 && place > 0 && place < shape[k] - 1;
      if (!isAlong || !(climbs(strides[k]) || climbs(-strides[k]))) continue;
      for (const node of listAt(faceNodes, face)) marks[node] = 1;
    }
  }
  return marks;
}

/** By node of the wall. Each filter is 2 G − G² for a blur G, which unlike G leaves a circle its size. */
function filteredShifts(wall: Wall, places: Float64Array, dimension: number): Float64Array {
  const shifts = new Float64Array(places.length);
  for (const passes of PASSES) {
    // A pass spreads along each of a surface's two directions by half as much as along a curve.
    const blur = (values: Float64Array) => wall.blur(values, passes * (dimension - 1));
    const lost = blur(places).map((value, i) => places[i] - value);
    const own = blur(lost).map((value, i) => value - lost[i]);
    const drift = blur(own);
    const sizes = new Float64Array(wall.nodes.length).map((_, i) => magnitude(itemOf(drift, dimension, i)));
    const doubt = wall.spread(sizes, Math.round(Math.sqrt(passes / 2)));
    for (let i = 0; i < shifts.length; i++) {
      const trust = Math.max(0, Math.min(1, 2 - (2 * doubt[Math.floor(i / dimension)]) / FEATURE_SHIFT));
      shifts[i] += trust * (own[i] - shifts[i]);
    }
  }
  return shifts;
}

/**
 * How far to move each node of the mesh of an image's pixels, if any should move. Its sides and its volume stay as
 * they are. `faces` are those of its walls.
 */
export function smoothingShifts(mesh: Mesh, faces: Int32Array, shape: readonly number[], pores: Uint8Array) {
  const { dimension } = mesh;
  const steps = markSteps(mesh, faces, shape, pores);
  if (!steps.includes(1)) return undefined;
  const wall = new Wall(mesh, faces, shape);
  const places = new Float64Array(wall.nodes.length * dimension).map(
    (_, i) => mesh.nodes[wall.nodes[Math.floor(i / dimension)] * dimension + (i % dimension)],
  );
  const filtered = filteredShifts(wall, places, dimension);
  const near = wall.spread(
    Float64Array.from(wall.nodes, (node) => steps[node]),
    STEP_REACH,
  );
  const shifts = new Float64Array(mesh.nodes.length);
  for (let i = 0; i < wall.freeCount * dimension; i++) {
    const own = Math.floor(i / dimension);
    shifts[wall.nodes[own] * dimension + (i % dimension)] =
      near[own] * Math.max(-MAX_SHIFT, Math.min(MAX_SHIFT, filtered[i]));
  }
  keepCellsSound(mesh, shifts);
  return restoreVolume(mesh, faces, shifts);
}

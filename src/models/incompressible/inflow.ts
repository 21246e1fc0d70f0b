// Bands of extra damping behind the faces that impose the pressure (docs/method.md).
//
// Where fluid enters through such a face its profile is free, and only viscosity holds it. From a cell Reynolds
// number near 10, truncation errors are enough to make it grow. Jumps vanish for a parabola, so damping them hard
// holds the profile and keeps the pressure's meaning. A mesh that is extruded from the face has no such errors.

import { faceSize, type Grid } from "../../fvlbm/grid/grid.ts";
import type { Lists } from "../../mesh/types.ts";
import { indicesByKey } from "../../sparse/groups.ts";
import { imposesPressure } from "./face-kind.ts";

/**
 * A face is damped as if the inflow crossed it at this many times its speed. At Re = 500, strengths of 2, 4 and 8
 * put a coarse pipe's flow rate 15%, 7% and 2% off, but that of a sine profile 8%, 12% and 16%. Below 1.5, solves
 * fail (test/flow/inflow.test.ts).
 */
const STRENGTH = 5;

/** The depth of the band, and that to which the mesh is inspected, in sizes of the open face. */
const DEPTH = 2.3;
const SIGHT = 6;

/** The slant from which the band has its full strength: that of about 3°. */
const FULL_SLANT = 0.1;

/** The strength rises in this many steps, so that it has no derivative with respect to the mesh. */
const STEPS = 8;

/** Ends a walk that a periodic boundary leads in a circle. */
const MAX_WALK = 100;

export interface InflowBands {
  /** By face: the boundary face in whose band it lies, or −1. */
  readonly sources: Int32Array;
  /** By boundary face: its inward normal, times the strength of its band. */
  readonly vectors: Float64Array;
}

/** A link is a place in `grid.sides`: twice a face, plus the side. */
class Surroundings {
  private readonly links: Lists;

  constructor(private readonly grid: Grid) {
    this.links = indicesByKey(grid.sides, grid.cells);
  }

  private linksOf(cell: number): Int32Array {
    return this.links.items.subarray(this.links.offsets[cell], this.links.offsets[cell + 1]);
  }

  /** A component of the way from a link's cell to the point across it. */
  private step(link: number, k: number): number {
    const { offsets, dimension } = this.grid;
    return offsets[link * dimension + k] - offsets[(link ^ 1) * dimension + k];
  }

  /** The largest |sin 2θ| in the column of cells behind an open face, for the angle θ of a face to it. */
  slant(open: number, inward: Float64Array, sight: number): number {
    const { grid } = this;
    const { dimension, areas, sides } = grid;
    let [cell, depth, most] = [sides[2 * open], 0, 0];
    for (let walked = 0; walked < MAX_WALK && cell < grid.cells && depth <= sight; walked++) {
      let [ahead, best] = [0, -1];
      for (const link of this.linksOf(cell)) {
        let cosine = 0;
        for (let k = 0; k < dimension; k++) cosine += areas[(link >> 1) * dimension + k] * inward[k];
        cosine *= (link & 1 ? -1 : 1) / faceSize(grid, link >> 1);
        if (cosine > best) [ahead, best] = [link, cosine];
        if (link < 2 * grid.interiorFaces)
          most = Math.max(most, 2 * Math.abs(cosine) * Math.sqrt(Math.max(0, 1 - cosine * cosine)));
      }
      if (most >= FULL_SLANT) break;
      for (let k = 0; k < dimension; k++) depth += this.step(ahead, k) * inward[k];
      cell = sides[ahead ^ 1];
    }
    return most;
  }

  /** Visits the interior faces of the cells whose centres lie within `radius` of an open face's. */
  flood(open: number, radius: number, visit: (face: number) => void): void {
    const { dimension, sides, offsets, interiorFaces } = this.grid;
    const start = Array.from(offsets.subarray(2 * open * dimension, (2 * open + 1) * dimension), (x) => -x);
    const places = new Map([[sides[2 * open], start]]);
    for (const [cell, place] of places) {
      for (const link of this.linksOf(cell)) {
        if (link >= 2 * interiorFaces) continue;
        visit(link >> 1);
        if (places.has(sides[link ^ 1])) continue;
        const next = place.map((x, k) => x + this.step(link, k));
        if (Math.hypot(...next) < radius) places.set(sides[link ^ 1], next);
      }
    }
  }
}

/** It takes the whole grid, as a band can reach beyond a rank's halo. Where bands overlap, the strongest counts. */
export function inflowBands(grid: Grid): InflowBands {
  const { dimension, interiorFaces, faces, tags, areas } = grid;
  const sources = new Int32Array(faces).fill(-1);
  const [vectors, strengths] = [new Float64Array(tags.length * dimension), new Float64Array(tags.length)];
  let around: Surroundings | undefined;
  for (let b = 0, open = interiorFaces; open < faces; b++, open++) {
    if (!imposesPressure(tags[b])) continue;
    around ??= new Surroundings(grid);
    const area = faceSize(grid, open);
    const inward = areas.subarray(open * dimension, (open + 1) * dimension).map((part) => -part / area);
    const size = Math.max(
      area ** (1 / (dimension - 1)),
      grid.volumes[grid.sides[2 * open]] ** (1 / dimension),
    );
    const share = Math.min(1, around.slant(open, inward, SIGHT * size) / FULL_SLANT);
    strengths[b] = (STRENGTH * Math.round(STEPS * share)) / STEPS;
    if (strengths[b] === 0) continue;
    for (let k = 0; k < dimension; k++) vectors[b * dimension + k] = strengths[b] * inward[k];
    around.flood(open, DEPTH * size, (face) => {
      if (sources[face] < 0 || strengths[b] > strengths[sources[face]]) sources[face] = b;
    });
  }
  return { sources, vectors };
}

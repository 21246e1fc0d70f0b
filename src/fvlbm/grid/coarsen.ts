// A coarser grid from any grid, by merging cells. Its flow is a cheap first guess for the finer one.
import { address, outOfMemory, view, withArena } from "../../sparse/arena.ts";
import { kernels } from "../../sparse/runtime.ts";
import { gridLayout } from "../equations.ts";
import { type Forcing, faceSize, type Grid } from "./grid.ts";

export interface Coarsening {
  readonly grid: Grid;
  /** By fine cell: its coarse cell, and the way from that one's centre to its own. */
  readonly parents: Int32Array;
  readonly offsets: Float64Array;
  restrict(forcing: Forcing): Forcing;
}

/** Volume-weighted means of a vector over each coarse cell. */
function average({ dimension, volumes }: Grid, cells: number, parents: Int32Array, values: Float64Array) {
  const [means, sums] = [new Float64Array(cells * dimension), new Float64Array(cells)];
  for (let cell = 0; cell < parents.length; cell++) {
    sums[parents[cell]] += volumes[cell];
    for (let k = 0; k < dimension; k++)
      means[parents[cell] * dimension + k] += volumes[cell] * values[cell * dimension + k];
  }
  return means.map((sum, i) => sum / sums[Math.floor(i / dimension)]);
}

/** Means over the merged boundary faces, with the normal velocity that keeps each one's flow rate. */
function restrictImposed(fine: Grid, coarse: Grid, groups: Int32Array, values: Float64Array): Float64Array {
  const { dimension } = fine;
  const block = dimension + 1;
  const count = coarse.faces - coarse.interiorFaces;
  const [means, sizes, rates] = [count * block, count, count].map((length) => new Float64Array(length));
  for (let face = fine.interiorFaces, at = 0; face < fine.faces; face++, at += block) {
    const b = groups[face] - coarse.interiorFaces;
    const size = faceSize(fine, face);
    sizes[b] += size;
    for (let k = 0; k < block; k++) means[b * block + k] += size * values[at + k];
    for (let k = 0; k < dimension; k++) rates[b] += values[at + 1 + k] * fine.areas[face * dimension + k];
  }
  for (let b = 0, face = coarse.interiorFaces; b < count; b++, face++) {
    const area = coarse.areas.subarray(face * dimension, (face + 1) * dimension);
    for (let k = 0; k < block; k++) means[b * block + k] /= sizes[b];
    for (let k = 0; k < dimension; k++) rates[b] -= means[b * block + 1 + k] * area[k];
    for (let k = 0; k < dimension; k++)
      means[b * block + 1 + k] += (rates[b] * area[k]) / faceSize(coarse, face) ** 2;
  }
  return means;
}

export function coarsen(fine: Grid): Coarsening {
  const { dimension } = fine;
  return withArena((arena) => {
    const [layout, fineCentres] = [gridLayout(arena, fine), arena.f64(fine.centres)].map(address);
    const made = kernels.CoarseGrid.create(dimension, layout, fineCentres);
    if (!made) throw outOfMemory(`coarsening ${fine.cells} cells`);
    arena.own(made);
    let index = 0;
    const next = () => made.field(index++);
    const numbers = (length: number) => view(Float64Array, next(), length).slice();
    const indices = (length: number) => view(Int32Array, next(), length).slice();
    const [cells, interiorFaces, periodicFaces, faces] = [next(), next(), next(), next()];
    const grid: Grid = {
      dimension,
      cells,
      interiorFaces,
      periodicFaces,
      faces,
      volumes: numbers(cells),
      centres: numbers(cells * dimension),
      sides: indices(2 * faces),
      areas: numbers(faces * dimension),
      offsets: numbers(2 * faces * dimension),
      spreads: numbers(faces * dimension ** 2),
      kinds: view(Uint8Array, next(), faces - interiorFaces).slice(),
      regions: new Int32Array(cells),
      openRegions: fine.openRegions,
      doubleFits: false,
    };
    const [parents, offsets, groups] = [
      indices(fine.cells),
      numbers(fine.cells * dimension),
      indices(fine.faces),
    ];
    if (fine.openRegions.length > 1) {
      for (let cell = 0; cell < fine.cells; cell++) grid.regions[parents[cell]] = fine.regions[cell];
    }
    const restrict = ({ imposed, acceleration, held }: Forcing) => ({
      held,
      imposed: restrictImposed(fine, grid, groups, imposed),
      acceleration: acceleration && average(fine, cells, parents, acceleration),
    });
    return { grid, parents, offsets, restrict };
  });
}

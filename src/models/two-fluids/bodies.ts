// The connected bodies of each fluid, and their volumes.
import { type Grid, sweptVolumes } from "../../fvlbm/grid/grid.ts";
import { join } from "../../input/regions.ts";
import { once } from "../../mesh/adjacency.ts";
import { fractionAt, slopeAt, stepAt, VARIANCE } from "../../results/profile.ts";
import { fading } from "./widths.ts";

export interface Body {
  /** 1 for the first fluid, and −1 for the second. */
  readonly sign: number;
  /** Those to which it is the nearest body of its fluid. */
  readonly cells: number[];
  /** No fluid enters or leaves it. */
  isClosed: boolean;
  volume: number;
}

export interface Bodies {
  readonly all: readonly Body[];
  /** Those of them whose volumes are fixed, and fix those of the rest. */
  readonly held: readonly Body[];
  /** By cell: the same number wherever the nearest bodies of both fluids are the same. */
  readonly territories: Int32Array;
}

/** In widths: how far a body reaches into the other fluid. The tip of a thin wedge may touch the rest at a corner alone. */
const REACH = 0.7;

export const neighboursOn = once(({ cells, sides, interiorFaces }: Grid) => {
  const lists = Array.from({ length: cells }, (): number[] => []);
  for (let side = 0; side < 2 * interiorFaces; side++) lists[sides[side]].push(sides[side ^ 1]);
  return lists;
});

export class Interface {
  readonly volumes: Float64Array;

  /** `distances` are by cell of the whole grid, and change in place. */
  constructor(
    readonly grid: Grid,
    readonly widths: Float64Array,
    readonly distances: Float64Array,
  ) {
    this.volumes = sweptVolumes(grid);
  }

  depth(cell: number): number {
    return this.distances[cell] / this.widths[cell];
  }

  /** Σ V f(depth), where the depth is positive in the body. */
  private sum(
    { cells, sign }: Pick<Body, "cells" | "sign">,
    f: (depth: number, cell: number) => number,
  ): number {
    return cells.reduce((sum, cell) => sum + this.volumes[cell] * f(sign * this.depth(cell), cell), 0);
  }

  /** The bodies of one fluid, and by cell the place among them of the nearest, or −1. */
  private bodiesOf(sign: number, isOpen: (b: number) => boolean): [Body[], Int32Array] {
    const { grid } = this;
    const { cells, sides, interiorFaces } = grid;
    const isWithin = (cell: number) => sign * this.depth(cell) > -REACH;
    const parents = Int32Array.from({ length: cells }, (_, cell) => cell);
    for (let side = 0; side < 2 * interiorFaces; side += 2)
      if (isWithin(sides[side]) && isWithin(sides[side + 1])) join(parents, sides[side], sides[side + 1]);
    const [byRoot, nearest, front]: [Map<number, number>, Int32Array, number[]] = [
      new Map(),
      new Int32Array(cells).fill(-1),
      [],
    ];
    for (let cell = 0; cell < cells; cell++) {
      parents[cell] = parents[parents[cell]];
      if (sign * this.distances[cell] <= 0) continue;
      if (!byRoot.has(parents[cell])) byRoot.set(parents[cell], byRoot.size);
      nearest[cell] = byRoot.get(parents[cell]) as number;
      front.push(cell);
    }
    const bodies = Array.from(byRoot, (): Body => ({ sign, cells: [], isClosed: true, volume: 0 }));
    for (let face = interiorFaces; face < grid.faces; face++)
      if (nearest[sides[2 * face]] >= 0 && isOpen(face - interiorFaces))
        bodies[nearest[sides[2 * face]]].isClosed = false;
    const neighbours = neighboursOn(grid);
    for (const cell of front) {
      bodies[nearest[cell]].cells.push(cell);
      for (const other of neighbours[cell]) {
        if (nearest[other] >= 0) continue;
        nearest[other] = nearest[cell];
        front.push(other);
      }
    }
    for (const body of bodies) body.volume = this.sum(body, fractionAt);
    return [bodies, nearest];
  }

  /** `isOpen` says whether fluid may pass a boundary face. */
  findBodies(isOpen: (b: number) => boolean): Bodies {
    const [[firsts, ofFirst], [seconds, ofSecond]] = [this.bodiesOf(1, isOpen), this.bodiesOf(-1, isOpen)];
    const all = [...firsts, ...seconds];
    // In a closed region the largest body takes what the others leave.
    const regionOf = (body: Body) => this.grid.regions[body.cells[0]];
    const rank = (body: Body) => (body.isClosed ? body.volume : Number.MAX_VALUE);
    const takers = new Map(all.toSorted((a, b) => rank(a) - rank(b)).map((body) => [regionOf(body), body]));
    return {
      all,
      held: all.filter((body) => body.isClosed && takers.get(regionOf(body)) !== body),
      territories: ofFirst.map((first, cell) => first * (seconds.length + 1) + ofSecond[cell]),
    };
  }

  /** The volume within d = 0. It is Σ V (c − v c″/2) for the profile's variance v, as c alone errs with the curvature. */
  sharpVolume(body: Body): number {
    return this.sum(body, (depth) => fractionAt(depth) - VARIANCE * slopeAt(depth) * (1 - 2 * stepAt(depth)));
  }

  /** Moves the edge of each body along its normal, until it has its `volume`, as the sum of this function of the depth. */
  restore(bodies: readonly Body[], amount = fractionAt): void {
    const { widths, distances } = this;
    for (let pass = 0, isDone = false; pass < 30 && !isDone; pass++) {
      isDone = true;
      for (const body of bodies) {
        const lack = body.volume - this.sum(body, amount);
        if (Math.abs(lack) < 1e-14 * body.volume) continue;
        const shift = Math.max(-1, Math.min(1, lack / this.sum(body, slopeAt)));
        for (const cell of body.cells)
          distances[cell] += body.sign * shift * widths[cell] * fading(this.depth(cell));
        isDone = false;
      }
    }
  }
}

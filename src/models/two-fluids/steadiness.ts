// What a steady solve holds fixed: each body's volume, and its place where nothing else sets that.
import { boundsOf, inner, itemOf, magnitude, type Point, unit } from "../../mesh/points.ts";
import { slopeAt } from "../../results/profile.ts";
import { imposesPressure } from "../incompressible/face-kind.ts";
import { withoutParts } from "../incompressible/hydrostatic.ts";
import { type Bodies, type Body, Interface } from "./bodies.ts";
import { openingsOf, SURFACE, type TwoFluidForcing } from "./forcing.ts";

import type { TwoFluidSetup } from "./types.ts";

/** In widths: a wall nearer than this to an interface holds it. */
const TOUCHING = 3;

/** A direction at a smaller angle than this to those that are held adds none. */
const PARALLEL = 1e-6;

/** Pressures that differ by less than this part are the same. */
const ROUNDING = 1e-10;

export class Steadiness {
  /**
   * By cell: what is added to the curvature in d's row. The discrete curvature of a closed interface has a slight net
   * force, under which a free drop at rest would drift for ever. A bias that is linear over each body takes that force away.
   */
  readonly biases: Float64Array;
  bodies: Bodies | undefined;
  /** Nothing but gravity and a uniform tension acts, and no body lies between two different pressures. */
  isStatic = false;

  constructor(private readonly setup: TwoFluidSetup) {
    this.biases = new Float64Array(setup.grid.cells);
  }

  /** An orthonormal basis of the directions in which a body may slide with no change of energy. */
  private freeDirections(shape: Interface, body: Body, { gravity, surfaces }: TwoFluidForcing): Point[] {
    const { dimension: n, interiorFaces, sides, areas, axisymmetric, tags } = shape.grid;
    const held: Point[] = [];
    const hold = (direction: Point) => {
      const rest = withoutParts(direction, held);
      if (magnitude(rest) > PARALLEL * magnitude(direction)) held.push(unit(rest));
    };
    for (const direction of axisymmetric ? [[0, 1], gravity] : [gravity]) hold(direction);
    const [own, cosines] = [new Set(body.cells), new Set<number>()];
    for (let b = 0, face = interiorFaces; b < tags.length; b++, face++) {
      if (Math.abs(shape.depth(sides[2 * face])) > TOUCHING || !own.has(sides[2 * face])) continue;
      hold(itemOf(areas, n, face));
      cosines.add(Math.fround(surfaces[b * SURFACE.width + SURFACE.cosine]));
    }
    if (cosines.size > held.length) return [];
    const count = held.length;
    for (let k = 0; k < n; k++) hold(Array.from({ length: n }, (_, i) => Number(i === k)));
    return held.slice(count);
  }

  /** Moves to the bias the part of k that is linear along a direction, and pushes the body that way. */
  private balance(
    shape: Interface,
    body: Body,
    direction: Point,
    curvatures: Float64Array,
    slopes: Float64Array,
  ): void {
    const { dimension: n, centres } = shape.grid;
    const along = (values: Float64Array, cell: number) => inner(itemOf(values, n, cell), direction);
    const sum = (f: (cell: number) => number) =>
      body.cells.reduce(
        (total, cell) =>
          total + (shape.volumes[cell] * slopeAt(shape.depth(cell)) * f(cell)) / shape.widths[cell],
        0,
      );
    const area = sum(() => 1);
    const [level, centre] = [
      sum((cell) => curvatures[cell]) / area,
      sum((cell) => along(centres, cell)) / area,
    ];
    const force = sum((cell) => (curvatures[cell] - level) * along(slopes, cell));
    const enclosed = sum((cell) => (along(centres, cell) - centre) * along(slopes, cell));
    // A layer that spans the domain encloses nothing, and has no place to keep.
    if (Math.abs(enclosed) < sum((cell) => shape.widths[cell])) return;
    for (const cell of body.cells) {
      const part = (force / enclosed) * (along(centres, cell) - centre);
      this.biases[cell] += part;
      curvatures[cell] -= part;
    }
  }

  private isPushed(
    { grid, distances }: Interface,
    { cells, sign }: Body,
    { imposed }: TwoFluidForcing,
  ): boolean {
    const [own, width] = [new Set(cells), grid.dimension + 3];
    const pressures = Array.from(grid.tags).flatMap((tag, b) => {
      const cell = grid.sides[2 * (grid.interiorFaces + b)];
      const isIn = imposesPressure(tag) && own.has(cell) && sign * distances[cell] > 0;
      return isIn ? [imposed[b * width] + (sign > 0 ? imposed[(b + 1) * width - 1] : 0)] : [];
    });
    const { min, max } = boundsOf(pressures, 1);
    return (
      max[0] - min[0] > ROUNDING * Math.max(-min[0], max[0], this.setup.ownStress(this.setup.forcingAt(0)))
    );
  }

  /** The arrays are by cell of the whole grid: d, k and ∇d. With the last, k may change. */
  follow(
    forcing: TwoFluidForcing,
    distances: Float64Array,
    curvatures: Float64Array,
    slopes?: Float64Array,
  ): Bodies {
    const { grid, widths, variation } = this.setup;
    const shape = new Interface(grid, widths, distances);
    this.bodies = shape.findBodies(openingsOf(grid, forcing));
    this.isStatic =
      variation.tension + variation.acceleration + forcing.drives.speed + forcing.drives.pull === 0 &&
      !this.bodies.all.some((body) => this.isPushed(shape, body, forcing));
    for (const body of slopes && this.isStatic ? this.bodies.held : [])
      for (const direction of this.freeDirections(shape, body, forcing))
        this.balance(shape, body, direction, curvatures, slopes as Float64Array);
    return this.bodies;
  }

  /** Gives k its mean over the interface of each territory that was last followed. */
  even(distances: Float64Array, curvatures: Float64Array): void {
    const [shape, { territories }] = [
      new Interface(this.setup.grid, this.setup.widths, distances),
      this.bodies as Bodies,
    ];
    const sums = new Map<number, [sum: number, weight: number]>();
    for (const [cell, territory] of territories.entries()) {
      const weight = shape.volumes[cell] * (slopeAt(shape.depth(cell)) + 1e-12);
      const [sum, total] = sums.get(territory) ?? [0, 0];
      sums.set(territory, [sum + weight * curvatures[cell], total + weight]);
    }
    for (const [cell, territory] of territories.entries()) {
      const [sum, total] = sums.get(territory) as [number, number];
      curvatures[cell] = sum / total;
    }
  }

  /** Gives the bodies the volumes that they had when last followed. */
  restore(distances: Float64Array): void {
    new Interface(this.setup.grid, this.setup.widths, distances).restore(this.bodies?.held ?? []);
  }
}

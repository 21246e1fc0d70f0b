// A state of two fluids by cell of the whole grid, with what follows from it.
import { sweptVolumes } from "../../fvlbm/grid/grid.ts";
import { itemLength } from "../../input/faces.ts";
import { inner } from "../../mesh/points.ts";
import type { Phase, Phases } from "../../results/fields.ts";
import { EDGE, slopeAt, VARIANCE } from "../../results/profile.ts";
import type { Vector } from "../../sparse/arena.ts";
import { head } from "../incompressible/hydrostatic.ts";
import { MEASURES } from "./amounts.ts";
import type { TwoFluidEquations } from "./equations.ts";
import type { TwoFluidForcing } from "./forcing.ts";
import type { TwoFluidSetup } from "./types.ts";

/** Each of the papers' interfaces has φ for its unknown. Beyond this part of its range, φ says nothing of the distance. */
const PURE = 1e-3;

/** The most that (ε κ)² counts for in the interface's area. */
const SHARPEST = 0.25;

export class Reading {
  readonly setup: TwoFluidSetup;
  readonly width: number;
  readonly hasDistance: boolean;
  readonly state: Float64Array;
  readonly fractions: Float64Array;
  /** The gradient of the interface's unknown. */
  readonly slopes: Float64Array;
  private readonly gravity: readonly number[];
  /** g·x₀ and γ Δρ. */
  private readonly level: number;
  private readonly levelling: number;

  /** It follows a residual. */
  constructor(equations: TwoFluidEquations, x: Vector) {
    const [{ setup }, forcing] = [equations, equations.forcing as TwoFluidForcing];
    [this.setup, this.width, this.hasDistance] = [
      setup,
      equations.blockSize,
      setup.mixture.interface === "distance",
    ];
    this.state = equations.part.gather(x);
    this.fractions = equations.column(equations.stored(x), this.width - 1);
    if (!this.hasDistance)
      this.fractions = this.fractions.map((step) => MEASURES[setup.mixture.interface].amount(step, 1));
    this.slopes = equations.gradientsOf(this.width - 2, 1);
    [this.gravity, this.level] = [forcing.gravity, inner(forcing.gravity, setup.origin)];
    this.levelling = setup.levelling(forcing) * (this.density(1) - this.density(0));
  }

  /** g·(x − x₀) */
  height(points: Float64Array, index: number): number {
    return head(this.gravity, points, index) - this.level;
  }

  density(fraction: number): number {
    const { densities } = this.setup.mixture;
    return densities[1] + (densities[0] - densities[1]) * fraction;
  }

  /** That of the interface near a cell, at this height. */
  private curvature(cell: number, height: number): number {
    return this.state[(cell + 1) * this.width - 1] + this.levelling * height;
  }

  /** What the first fluid adds to the pressure in a cell. */
  jump(cell: number): number {
    return this.setup.mixture.tension * this.curvature(cell, this.height(this.setup.grid.centres, cell));
  }

  /** The fraction as the equations have it, which the papers' interfaces let stray beyond 0 and 1. */
  carried(cell: number): number {
    return this.hasDistance ? this.fractions[cell] : this.state[(cell + 1) * this.width - 2];
  }

  /** Less the datum. */
  pressure(cell: number): number {
    const weight = this.density(0) * this.height(this.setup.grid.centres, cell);
    return this.state[cell * this.width] + this.jump(cell) * this.carried(cell) + weight;
  }

  /** In widths, for the interface's unknown in or beside a cell. */
  depth(cell: number, unknown = this.state[(cell + 1) * this.width - 2]): number {
    return this.hasDistance
      ? unknown / this.setup.widths[cell]
      : Math.log(Math.max(unknown, PURE) / Math.max(1 - unknown, PURE));
  }

  /** What turns `slopes` into the gradient of the distance. */
  steepening(cell: number): number {
    const spread = this.carried(cell) * (1 - this.carried(cell));
    return this.hasDistance ? 1 : spread > PURE ? this.setup.widths[cell] / spread : 0;
  }

  /**
   * Per unit volume. The surface that holds each fluid's volume lies v ε² κ/2 outside that where d = 0, for the profile's
   * variance v.
   */
  private area(cell: number): number {
    const [{ slopes, setup }, depth] = [this, this.depth(cell)];
    if (Math.abs(depth) >= EDGE) return 0;
    const [own, steepness] = [setup.widths[cell], itemLength(slopes, cell, setup.grid.dimension)];
    if (!this.hasDistance) return steepness * 6 * Math.max(0, this.carried(cell) * (1 - this.carried(cell)));
    const curvature = this.curvature(
      cell,
      this.height(setup.grid.centres, cell) - depth * own * head(this.gravity, slopes, cell),
    );
    return (
      ((slopeAt(depth) * steepness) / own) * (1 + (VARIANCE / 2) * Math.min(SHARPEST, (own * curvature) ** 2))
    );
  }

  /** Of the first fluid, or of the second. */
  private phase(isFirst: boolean): Phase {
    const { state, width, fractions, setup } = this;
    const { cells, dimension: n, centres, axisymmetric } = setup.grid;
    const [volumes, sums] = [sweptVolumes(setup.grid), new Float64Array(2 * n)];
    let volume = 0;
    for (let cell = 0; cell < cells; cell++) {
      const part = volumes[cell] * (isFirst ? fractions[cell] : 1 - fractions[cell]);
      volume += part;
      for (let k = 0; k < n; k++) {
        sums[k] += part * centres[cell * n + k];
        sums[n + k] += part * state[cell * width + 1 + k];
      }
    }
    // The radial parts cancel round each ring.
    const mean = (first: number) =>
      Array.from(sums.subarray(first, first + n), (sum, k) =>
        (axisymmetric && k === 1) || volume === 0 ? 0 : sum / volume,
      );
    return { volume, centroid: mean(0), velocity: mean(n) };
  }

  measure(): Phases {
    const { state, width, setup } = this;
    const volumes = sweptVolumes(setup.grid);
    let [interfaceArea, greatest] = [0, 0];
    for (let cell = 0, at = 0; cell < volumes.length; cell++, at += width) {
      let square = 0;
      for (let k = at + 1; k < at + width - 2; k++) square += state[k] * state[k];
      if (square > greatest) greatest = square;
      interfaceArea += volumes[cell] * this.area(cell);
    }
    const phases = setup.mixture.names.map((name, i) => [name, this.phase(i === 0)]);
    return { phases: Object.fromEntries(phases), interfaceArea, maxSpeed: Math.sqrt(greatest) };
  }
}

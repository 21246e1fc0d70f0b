// The equations of two fluids on one grid, by the kernel in wasm/src/models/two_fluids (docs/two-fluids-method.md). A block
// holds p − Ψ₀ c, the velocity, d and k. A face's state is its stabilising flux.
import { copyStrided } from "../../fvlbm/coupled/strided.ts";
import { sweptVolumes } from "../../fvlbm/grid/grid.ts";
import { type Part, pick } from "../../fvlbm/grid/part.ts";
import { KernelEquations } from "../../fvlbm/kernel-equations.ts";
import type { Forcing, Fronts, Term } from "../../fvlbm/model.ts";
import type { Sizes } from "../../fvlbm/variables.ts";
import { magnitude } from "../../mesh/points.ts";
import { type Arena, address, type Vector } from "../../sparse/arena.ts";
import { kernels } from "../../sparse/runtime.ts";
import { inflowBands } from "../incompressible/inflow.ts";
import { Conservation, MEASURES } from "./amounts.ts";
import { INTERFACES } from "./entries.ts";
import { SURFACE, type TwoFluidForcing } from "./forcing.ts";
import { speedUnder } from "./mixture.ts";
import { Steadiness } from "./steadiness.ts";
import type { TwoFluidSetup } from "./types.ts";
import { steepeningsOn } from "./widths.ts";

const { Mode, Stage } = kernels;

/** The mobility is `usual` U ε²/σ, for the interface's speed U. That counts as at least these parts of the capillary speed and of the greatest. */
const MOBILITY = { usual: 4, capillary: 0.25, greatest: 0.1, eased: 100 };

/** Cahn and Hilliard's acts in the bulk too. With all of it, a bubble would rise 12% too far, by diffusion. */
const IN_BULK = 0.1;

interface Motion {
  /** The root of the mean of |u|⁴ over the interface. */
  readonly speed: number;
  /** The greatest speed anywhere. */
  readonly greatest: number;
  readonly isAbsent: boolean;
}

/**
 * Where Σ (c (1 − c))² over the cells is below `FAINT`, there is no interface. Nothing then sets the level of k, and BDF2 may ask
 * for less than none of a fluid that is leaving. So k gets a sink.
 */
const FAINT = 0.1;
const SINK = 1e-3;

/**
 * In the flow's speeds: how fast d adjusts outside the profile. If it did so at once, what a dissolved drop leaves of it would
 * collapse in a step of any length, and Newton's method could not follow.
 */
const SWIFTEST = 10;

/** In widths: the cells nearer than this to the interface show its motion. */
const NEAR = 2;

/** By cell of a part. The one that stands for all beyond its rings gets the first cell's. */
function onPart({ ranks, grid }: Part, whole: ArrayLike<number>, width = 1): Float64Array {
  return ranks
    ? pick(
        whole,
        Int32Array.from({ length: grid.cells }, (_, cell) => ranks.cells[cell] ?? 0),
        width,
      )
    : Float64Array.from(whole);
}

export class TwoFluidEquations extends KernelEquations implements Fronts {
  declare setup: TwoFluidSetup;
  declare forcing: TwoFluidForcing | undefined;
  readonly fronts: Fronts = this;
  /** By cell of the part. */
  readonly widths: Vector;
  private readonly arrays: Record<"surfaces" | "references" | "biases" | "stored", Vector> & {
    territories: Int32Array;
  };
  private readonly volumes: Float64Array;
  private readonly steadiness: Steadiness;
  private readonly conservation: Conservation;
  /** That by which rows are scaled. */
  private speed = 1;
  /** The interface's: at the last step, and for the matrix at the state where that is taken. */
  private motion: Motion = { speed: 0, greatest: 0, isAbsent: false };

  /** With `hasLaws`, the kernel takes coefficients and gives its fractions. */
  constructor(arena: Arena, setup: TwoFluidSetup, part: Part, hasLaws = false) {
    const { dimension: n, cells, faces, interiorFaces, centres } = part.grid;
    const { sources, vectors } = inflowBands(part.whole);
    const bands = [
      vectors.length / n,
      0,
      arena.i32(part.ranks?.faces.map((face) => sources[face]) ?? sources),
      arena.f64(vectors),
      arena.i32(0),
    ];
    const [widths, positions] = [
      arena.f64(onPart(part, setup.widths)),
      arena.f64(centres.map((x, i) => x - setup.origin[i % n])),
    ];
    const arrays = {
      steepenings: arena.f64(onPart(part, steepeningsOn(part.whole, setup.widths))),
      surfaces: arena.f64(SURFACE.width * (faces - interiorFaces)),
      references: arena.f64(cells),
      biases: arena.f64(cells),
      territories: arena.i32(cells),
    };
    super(arena, setup, part, {
      name: "two fluids",
      arrays: [...bands, widths, positions, ...Object.values(arrays), Number(hasLaws)],
      hasFaceStates: true,
      coefficients: hasLaws ? n + 3 : 0,
    });
    this.widths = widths;
    this.arrays = { ...arrays, stored: arena.f64(this.size) };
    this.volumes = sweptVolumes(part.grid);
    this.steadiness = new Steadiness(setup);
    this.conservation = new Conservation(this, widths, MEASURES[setup.mixture.interface]);
  }

  comeToRest(): boolean {
    return this.steadiness.isStatic;
  }

  /** The fluids at the present ease. */
  private get eased() {
    const { mixture } = this.setup;
    const added = (this.ease - 1) * Math.max(...mixture.viscosities);
    return {
      ...mixture,
      viscosities: [mixture.viscosities[0] + added, mixture.viscosities[1] + added] as const,
    };
  }

  /** That which the tension gives the interface, and that which it or gravity does. */
  private ownSpeeds(): [capillary: number, greater: number] {
    const [{ radius }, { eased }] = [this.setup, this];
    const weight =
      Math.abs(eased.densities[0] - eased.densities[1]) * magnitude(this.forcing?.gravity ?? []) * radius;
    const [capillary, heavy] = [eased.tension / radius, weight].map((stress) =>
      speedUnder(stress, radius, eased),
    );
    return [capillary, Math.max(capillary, heavy)];
  }

  pace(): { size: number; time: number } {
    const { setup } = this;
    const [forcing, own] = [this.forcing ?? setup.forcingAt(0), this.ownSpeeds()[1]];
    const driven = this.comeToRest() ? 0 : setup.drivenSpeed(forcing, Infinity);
    const least = setup.sizes(forcing, 0, setup.grid)[0];
    return {
      size: Math.max(least, driven, (this.comeToRest() ? 1 : 0.01) * own),
      time: setup.width / Math.max(least, driven, own),
    };
  }

  /** In time. Unlike the rows' scale, it does not depend on when the factors were made. */
  private flowSpeed(): number {
    const { setup } = this;
    const forcing = this.forcing ?? setup.forcingAt(0);
    return Math.max(
      this.motion.greatest,
      setup.sizes(forcing, 0, setup.grid)[0],
      0.01 * setup.sizes(forcing, Infinity, setup.grid)[0],
    );
  }

  private mobility(): number {
    const [capillary, own] = this.ownSpeeds();
    const moving =
      this.bdfCoefficient > 0
        ? Math.max(this.motion.speed, MOBILITY.greatest * this.flowSpeed())
        : this.pace().size;
    return (
      MOBILITY.usual *
        (this.setup.mixture.interface === "cahnHilliard" ? IN_BULK : 1) *
        Math.max(moving, MOBILITY.capillary * capillary) +
      MOBILITY.eased * own * (1 - 1 / this.ease)
    );
  }

  /** `Medium` in wasm/src/models/two_fluids/medium.rs. */
  protected override parameters(): readonly number[] {
    const { setup, eased } = this;
    const [{ densities, viscosities, tension }, forcing] = [eased, this.forcing ?? setup.forcingAt(0)];
    return [
      ...[
        INTERFACES.indexOf(eased.interface),
        densities[1],
        densities[0] - densities[1],
        viscosities[1],
        viscosities[0],
      ],
      ...[
        tension,
        this.mobility(),
        setup.levelling(forcing),
        this.speed,
        ...forcing.gravity,
        ...(this.bdfCoefficient > 0
          ? [
              this.motion.isAbsent ? SINK : 0,
              1 / (SWIFTEST * Math.max(this.flowSpeed(), this.ownSpeeds()[1])),
            ]
          : [0, 0]),
      ],
    ];
  }

  override force(forcing: Forcing): void {
    this.arrays.surfaces.set(
      this.part.shareFaces((forcing as TwoFluidForcing).surfaces, this.grid.interiorFaces),
    );
    super.force(forcing);
  }

  override scaleRows(scales: Sizes): void {
    [this.speed] = scales;
    super.scaleRows(scales);
  }

  /** The velocity and d, with c in the last place, in a vector that the next call overwrites. */
  stored(x: Vector): Vector {
    this.prepared().storage(Mode.Value, address(x), address(this.arrays.stored));
    return this.arrays.stored;
  }

  /** Of such a vector. */
  private motionOf(stored: Vector): Motion {
    const { blockSize: width, part, volumes } = this;
    const sums = new Float64Array(3);
    for (let cell = 0, at = 0; cell < part.owned; cell++, at += width) {
      const weight = volumes[cell] * (stored[at + width - 1] * (1 - stored[at + width - 1])) ** 2;
      let square = 0;
      for (let k = at + 1; k < at + width - 2; k++) square += stored[k] * stored[k];
      sums[0] += weight;
      sums[2] += weight / volumes[cell];
      sums[1] += weight * square * square;
    }
    part.reduction.sum(sums);
    return {
      speed: (sums[1] / sums[0]) ** 0.25 || 0,
      greatest: this.sizes(stored)[0],
      isAbsent: sums[2] < FAINT,
    };
  }

  private lag(x: Vector): Vector {
    const stored = this.stored(x);
    copyStrided(
      [stored, this.blockSize - 1, this.blockSize],
      [this.arrays.references, 0, 1],
      this.part.owned,
    );
    return stored;
  }

  override setKnown(terms: readonly Term[]): void {
    super.setKnown(terms);
    if (terms.length === 0) return;
    this.conservation.setKnown(terms);
    this.motion = this.motionOf(this.lag(terms[0].values));
    this.scaleRows([this.speed]);
  }

  /** The matrix and the scales of its rows owe nothing to the last step, so that a resumed run can repeat them. */
  override preparedForMatrix(shift: number): kernels.Kernel {
    const kept = this.motion;
    this.motion = this.motionOf(this.lag(this.buffer(Mode.Base, Stage.Cells)));
    this.scaleRows([this.speed]);
    this.part.ranks?.halo(
      (this.blockSize - 1) * this.grid.dimension + 2,
      Infinity,
    )(this.buffer(Mode.Base, Stage.Gradients));
    const kernel = super.preparedForMatrix(shift);
    this.motion = kept;
    return kernel;
  }

  /** By boundary face of the whole grid: c by the stencils of p, at the last residual. */
  boundaryFractions(): Float64Array {
    const { part, blockSize } = this;
    const fitted = this.buffer(Mode.Value, Stage.Boundary).subarray(part.grid.cells * (blockSize + 1));
    return part.gatherFaces(
      fitted.filter((_, i) => i % (blockSize + 1) === blockSize),
      this.grid.interiorFaces,
      1,
    );
  }

  /** One number of each block, by cell of the whole grid. */
  column(x: Float64Array, place: number): Float64Array {
    const own = new Float64Array(this.part.owned);
    copyStrided([x, place, this.blockSize], [own, 0, 1], own.length);
    return this.part.gather(own);
  }

  private setColumn(x: Vector, place: number, whole: Float64Array): void {
    copyStrided([this.part.share(whole), 0, 1], [x, place, this.blockSize], this.part.owned);
  }

  /** Of some neighbouring unknowns, by cell of the whole grid, at the last residual. */
  gradientsOf(first: number, count: number): Float64Array {
    const [all, { cells, dimension: n }] = [super.gradients(), this.grid];
    const own = new Float64Array(cells * count * n);
    copyStrided([all, (first - 1) * n, all.length / cells], [own, 0, count * n], cells, count * n);
    return own;
  }

  follow(x: Vector, isRough: boolean): void {
    this.lag(x);
    const [{ arrays, part, steadiness }, n] = [this, this.grid.dimension];
    const curvatures = this.column(x, n + 2);
    const isMoved = steadiness.bodies !== undefined;
    if (isMoved) this.evaluate(Mode.Value, x, arrays.stored, 0, 3);
    const { territories } = steadiness.follow(
      this.forcing as TwoFluidForcing,
      this.column(x, n + 1),
      curvatures,
      isMoved ? this.gradientsOf(n + 1, 1) : undefined,
    );
    if (isRough) steadiness.even(this.column(x, n + 1), curvatures);
    this.setColumn(x, n + 2, curvatures);
    arrays.territories.set(onPart(part, territories));
    arrays.biases.set(onPart(part, steadiness.biases));
    if (isRough && this.comeToRest())
      for (let at = 0; at < part.owned * (n + 3); at += n + 3) x.fill(0, at + 1, at + 1 + n);
  }

  travel(x: Vector, change: Vector): number {
    const [{ blockSize, widths }, most] = [this, new Float64Array(1)];
    const hasDistance = this.setup.mixture.interface === "distance";
    for (let cell = 0, at = blockSize - 2; cell < this.part.owned; cell++, at += blockSize) {
      const own = hasDistance ? Number(Math.abs(x[at]) < NEAR * widths[cell]) / widths[cell] : 4;
      most[0] = Math.max(most[0], own * Math.abs(change[at]));
    }
    this.part.reduction.max(most);
    return most[0];
  }

  magnitude(x: Vector, change: Vector): number {
    const [{ blockSize: width, volumes, setup }, stored, sum] = [this, this.stored(x), new Float64Array(1)];
    const [first, second] = setup.mixture.densities;
    for (let cell = 0, at = 0; cell < this.part.owned; cell++, at += width) {
      const mass =
        volumes[cell] * (second + (first - second) * Math.max(0, Math.min(1, stored[at + width - 1])));
      for (let k = at + 1; k < at + width - 2; k++) sum[0] += mass * change[k] * change[k];
    }
    this.part.reduction.sum(sum);
    return Math.sqrt(sum[0] / setup.mass);
  }

  settle(x: Vector): void {
    if (this.bdfCoefficient > 0) {
      if (!this.motion.isAbsent) this.conservation.restore(x);
    } else {
      const distances = this.column(x, this.blockSize - 2);
      this.steadiness.restore(distances);
      this.setColumn(x, this.blockSize - 2, distances);
    }
  }
}

// The sizes that a forcing gives a flow and its scalars, by which the engine scales rows and judges errors.
import { type Grid, lengthScale } from "../../fvlbm/grid/grid.ts";
import type { Forcing, Setup } from "../../fvlbm/model.ts";
import type { ResolvedProblem } from "../incompressible/input/resolve.ts";
import type { Conditions, TransportForcing } from "./forcing.ts";
import type { Carried } from "./medium.ts";
import { greatestMean } from "./sampling.ts";
import { SURFACE_WIDTH } from "./scalar-equations.ts";
import { restingTrials } from "./scales.ts";

/** Until a solution shows its size, it is taken to be this part of the estimate. */
const LEAST_SHARE = { speed: 0.03, scalar: 0.01 };

/** The range of a scalar with no bound on one side is taken to be this part of the estimate, which errs high. */
const OPEN_SHARE = 0.1;

/** Means over the mesh. That of |source| is the greatest over the scalars' ranges. */
export type Typical = Readonly<Record<"conductivity" | "capacity" | "source", number>>;

/** That of the fluid alone. */
export type Carrier = Setup & { readonly problem: ResolvedProblem };

const largest = (values: Float64Array) => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

export class Estimates {
  readonly length: number;
  /** The mean rate of Darcy's drag. */
  readonly drag: number;
  /** The fastest that any source changes its own scalar, relative to that scalar. */
  readonly reaction: number;
  /** By scalar. */
  readonly typical: readonly Typical[];
  /** That the flow will reach. */
  readonly speed: number;
  /** By scalar: what its sources and fluxes will add, even where they wait on other scalars. */
  private readonly rises: readonly number[];

  constructor(
    private readonly flow: Carrier,
    private readonly medium: Carried,
    argument: number,
    { trials, surfaces }: Conditions,
  ) {
    const [{ mesh }, resting] = [flow.problem, restingTrials(medium, argument)];
    this.length = lengthScale(flow.grid);
    this.drag = medium.permeability
      ? flow.ease * greatestMean(mesh, medium.permeability, resting, 0, (own) => 1 / own)
      : 0;
    const rates = [0];
    this.typical = medium.scalars.map(({ name, conductivity, capacity, source }) => {
      const c = (capacity && greatestMean(mesh, capacity, resting, 0)) || 1;
      const ends = trials.get(name) as readonly number[];
      const [below, above] = ends.map((end) =>
        source ? greatestMean(mesh, source, new Map([...trials, [name, [end]]]), 0) : 0,
      );
      rates.push(Math.abs(above - below) / (c * (ends[1] - ends[0])) || 0);
      return {
        conductivity: greatestMean(mesh, conductivity, resting, 0),
        capacity: c,
        source: Math.max(below, above),
      };
    });
    this.reaction = Math.max(...rates);
    this.speed = this.speedOf(flow.forcingAt(0), Infinity, flow.grid);
    this.rises = this.typical.map(({ source }, i) =>
      this.rise(i, largest(surfaces[i].flux), source, Infinity, this.speed),
    );
  }

  /** The flow's own size, which drag may limit. Buoyancy starts with the scalars, in no time. */
  speedOf(forcing: TransportForcing, time: number, grid: Grid): number {
    const within = (span: number) => this.flow.sizes(forcing, Math.min(span, 1 / this.drag), grid)[0];
    return Math.max(within(time), forcing.buoyancy ? LEAST_SHARE.speed * within(Infinity) : 0);
  }

  /**
   * What a flux f and a source q add to a scalar within a time τ, or within that of a passage or of diffusion if that is
   * shorter. The source gives q τ/c, and the flux f τ/(c d) over the depth d that it reaches.
   */
  private rise(i: number, flux: number, source: number, time: number, speed: number): number {
    const [{ conductivity, capacity }, { length }, { cells, dimension }] = [
      this.typical[i],
      this,
      this.flow.grid,
    ];
    const diffusivity = conductivity / capacity;
    const span = Math.min(time, length / speed, length ** 2 / (8 * diffusivity));
    const depth = Math.max(Math.sqrt(diffusivity * span), length / cells ** (1 / dimension));
    return ((flux * span) / depth + source * Math.min(span, 1 / this.reaction)) / capacity;
  }

  /** Of a scalar's excess over its datum, by its own forcing. */
  sizeOf(
    i: number,
    { imposed, surfaces = new Float64Array(), sources }: Forcing,
    time: number,
    speed: number,
  ): number {
    let [value, flux] = [largest(imposed), 0];
    for (let at = 0; at < surfaces.length; at += SURFACE_WIDTH) {
      const [transfer, outward] = [surfaces[at + 1], Math.abs(surfaces[at + 2])];
      if (transfer === 0) flux = Math.max(flux, outward);
      else value = Math.max(value, Math.min(outward / transfer, this.rise(i, outward, 0, Infinity, speed)));
    }
    const source = sources ? sources.reduce((sum, own) => sum + Math.abs(own), 0) / sources.length : 0;
    return Math.max(value, this.rise(i, flux, source, time, speed));
  }

  /** Whatever its forcing. Never 0. */
  leastSize(i: number): number {
    return Math.max(
      LEAST_SHARE.scalar * this.rises[i],
      1e-12 * (Math.abs(this.medium.scalars[i].datum) || 1),
    );
  }

  /** The width of a scalar's bounds, or of its given values and what its sources add. */
  spanOf(i: number, { ranges, bounds }: Conditions): number {
    const [low, high] = bounds[i].map((end, side) => (Number.isFinite(end) ? end : ranges[i][side]));
    return Math.max(high - low, bounds[i].every(Number.isFinite) ? 0 : OPEN_SHARE * this.rises[i]);
  }
}

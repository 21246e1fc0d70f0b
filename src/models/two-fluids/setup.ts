// Between a problem with two fluids and its equations.
import { lengthScale, type MeshGrid, sweptVolumes } from "../../fvlbm/grid/grid.ts";
import type { Setup } from "../../fvlbm/model.ts";
import { magnitude, type Point } from "../../mesh/points.ts";
import { spaceDimension } from "../../mesh/revolved.ts";
import { fractionAt, slopeAt } from "../../results/profile.ts";
import { Interface } from "./bodies.ts";
import { TwoFluidEquations } from "./equations.ts";
import { createForcing, drivesOf, type Stage, type TwoFluidForcing } from "./forcing.ts";
import { speedUnder } from "./mixture.ts";
import { startingDistances } from "./start.ts";
import { widthsOn } from "./widths.ts";

/** The range of the surface tension, and the most that the solution adds to the acceleration. */
export type Variation = Readonly<Record<"tension" | "acceleration", number>>;

/** Its ease is the greater viscosity over the stated one. Both gain the same. */
export interface TwoFluidSetup extends Setup<TwoFluidEquations>, Stage {
  /** ε by cell, and its typical value on the interface. */
  readonly widths: Float64Array;
  readonly width: number;
  /** x₀ */
  readonly origin: Point;
  /** By region: the reduced pressure that the equations call zero. */
  readonly datums: Float64Array;
  /** d by cell, at the start. */
  readonly start: Float64Array;
  /** The radius of a drop, or the like: of the interface at the start. */
  readonly radius: number;
  /** The mass that moves with that interface. */
  readonly mass: number;
  readonly variation: Variation;
  forcingAt(t: number): TwoFluidForcing;
  /** The greater of the stresses that the tension and gravity put on the interface. */
  ownStress(forcing: TwoFluidForcing): number;
  /** The speed that the boundaries, the varying tension and the forces other than gravity give. */
  drivenSpeed(forcing: TwoFluidForcing, time: number): number;
  /** The γ of k = curvature + γ Y. */
  levelling(forcing: TwoFluidForcing): number;
}

/** k takes in all of gravity's potential while σ/(Δρ g ε²) is above this. With more, Newton's method fails on large bubbles. */
const LEAST_BOND = 60;

/** A fluid that moves at less than this Reynolds number is at rest. */
const RESTING_REYNOLDS = 1e-9;

export function setUpTwoFluids(
  stage: Stage,
  grid: MeshGrid,
  variation: Variation,
  isSteady: boolean,
): TwoFluidSetup {
  const { problem, mixture } = stage;
  const { dimension: n, centres } = grid;
  const [widths, volumes, length] = [widthsOn(grid), sweptVolumes(grid), lengthScale(grid)];
  const total = (f: (cell: number) => number) =>
    volumes.reduce((sum, volume, cell) => sum + volume * f(cell), 0);
  const origin = Array.from({ length: n }, (_, k) => total((cell) => centres[cell * n + k]) / total(() => 1));
  const { forcingAt, datums } = createForcing(stage, grid, widths, origin);
  const start = startingDistances(stage, grid, widths, forcingAt(0));
  const shape = new Interface(grid, widths, start);
  const area = total((cell) => slopeAt(shape.depth(cell)) / widths[cell]);
  const width = total((cell) => slopeAt(shape.depth(cell))) / area || widths[0];
  const lesser = Math.min(...[1, -1].map((sign) => total((cell) => fractionAt(sign * shape.depth(cell)))));
  const radius = Math.min(
    length,
    Math.max(6 * width, (spaceDimension(problem.mesh) * lesser) / area || length),
  );

  const { densities, viscosities, tension } = mixture;
  const [density, viscosity, contrast] = [
    Math.max(...densities),
    Math.max(...viscosities),
    Math.abs(densities[0] - densities[1]),
  ];
  /** By a stress over a length, within a time. */
  const pushed = (stress: number, over: number, time: number) =>
    stress && Math.min(speedUnder(stress, over / 16, mixture), (stress * time) / (density * over));
  const ownStress = ({ gravity }: TwoFluidForcing) =>
    Math.max(tension / radius, contrast * magnitude(gravity) * radius);
  const drivenSpeed = ({ drives: { speed, range, pull } }: TwoFluidForcing, time: number) =>
    Math.max(
      speed,
      pushed(Math.max(range, density * (pull + variation.acceleration) * length), length, time),
      pushed(variation.tension / length, radius, time),
    );
  const setup: TwoFluidSetup = {
    ...{
      ...stage,
      grid,
      widths,
      width,
      origin,
      datums,
      start,
      radius,
      variation,
      forcingAt,
      ownStress,
      drivenSpeed,
    },
    mass:
      density *
      Math.min(
        total(() => 1),
        area * radius || Infinity,
      ),
    variables: [
      { name: "pressure", components: 1, evolves: false, gauge: true },
      { name: "velocity", components: n, evolves: true },
      { name: "distance", components: 1, evolves: false },
      { name: "curvature", components: 1, evolves: false },
    ],
    steady: problem.steady,
    hasFronts: true,
    // A step of pseudo-time may be a million times the time of a cell.
    hasContrast: isSteady,
    ease: 1,
    firstEase(forcing) {
      const own = forcing as TwoFluidForcing;
      const still = Math.sqrt(density * ownStress(own)) * radius;
      return Math.max(2, Math.max(still, (density * drivenSpeed(own, Infinity) * length) / 30) / viscosity);
    },
    parameters: () => new Array<number>(9 + n).fill(0),
    levelling: ({ gravity }) => {
      const least = Math.max(tension, LEAST_BOND * contrast * magnitude(gravity) * width ** 2);
      return least && 1 / least;
    },
    sizes(forcing, time) {
      const own = forcing as TwoFluidForcing;
      const least = (RESTING_REYNOLDS * viscosity) / (density * length);
      // A difference of forcings has only its arrays.
      if (!own.drives) return [Math.max(least, drivenSpeed({ ...own, drives: drivesOf(own, grid) }, time))];
      return [Math.max(least, drivenSpeed(own, time), pushed(ownStress(own), radius, time))];
    },
    rate: ([own], across, ease) => (own + (ease * viscosity) / (density * across)) / across,
    createEquations: (arena, part) => new TwoFluidEquations(arena, setup, part),
  };
  return setup;
}

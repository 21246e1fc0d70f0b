// Between a problem with two fluids and its equations.
import { lengthScale, type MeshGrid, sweptVolumes } from "../../fvlbm/grid/grid.ts";
import { magnitude } from "../../mesh/points.ts";
import { spaceDimension } from "../../mesh/revolved.ts";
import { fractionAt, slopeAt } from "../../results/profile.ts";
import { Interface } from "./bodies.ts";
import { TwoFluidEquations } from "./equations.ts";
import { createForcing, drivesOf, type Stage, type TwoFluidForcing } from "./forcing.ts";
import { speedUnder } from "./mixture.ts";
import { startingDistances } from "./start.ts";
import type { TwoFluidSetup, Variation } from "./types.ts";
import { FARTHEST, widthsOn } from "./widths.ts";

/**
 * k takes in all of gravity's potential while σ/(Δρ g ε²) is above this, and a meniscus is then exactly at rest. With a
 * lower one, Newton's method fails: on large bubbles in time, and on a tilted surface at rest.
 */
const LEAST_BOND = { steady: 6, inTime: 60 };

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
  const widths = stage.refined?.remesher.widthsOn(stage.refined.tree) ?? widthsOn(grid);
  const [volumes, length] = [sweptVolumes(grid), lengthScale(grid)];
  // A mesh that has followed the interface takes its state from the last one, and its scales from the first.
  const first = stage.refined?.first?.setup as TwoFluidSetup | undefined;
  const total = (f: (cell: number) => number) =>
    volumes.reduce((sum, volume, cell) => sum + volume * f(cell), 0);
  const origin = Array.from({ length: n }, (_, k) => total((cell) => centres[cell * n + k]) / total(() => 1));
  const { forcingAt, datums } = createForcing(stage, grid, widths, origin);
  const start = first
    ? widths.map((own) => FARTHEST * own)
    : startingDistances(stage, grid, widths, forcingAt(0));
  const shape = new Interface(grid, widths, start);
  const area = total((cell) => slopeAt(shape.depth(cell)) / widths[cell]);
  const width = first?.width ?? (total((cell) => slopeAt(shape.depth(cell))) / area || widths[0]);
  const lesser = Math.min(...[1, -1].map((sign) => total((cell) => fractionAt(sign * shape.depth(cell)))));
  const radius =
    first?.radius ??
    Math.min(length, Math.max(6 * width, (spaceDimension(problem.mesh) * lesser) / area || length));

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
      first?.mass ??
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
    parameters: () => new Array<number>(11 + n).fill(0),
    levelling: ({ gravity }) => {
      const least = Math.max(
        tension,
        LEAST_BOND[isSteady ? "steady" : "inTime"] * contrast * magnitude(gravity) * width ** 2,
      );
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

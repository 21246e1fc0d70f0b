// Interfaces that meet a wall at a given angle.
import type { TwoFluidProblem } from "fvlbm";
import type { Recorder, ValidationCase } from "../../case.ts";
import { atMost, within, withinPercent } from "../../expect.ts";
import { mean } from "../../gas/checks.ts";
import { needsGmsh } from "../../triangles.ts";
import {
  AIR,
  contourOf,
  radians,
  SYMMETRY,
  TENSION,
  WALL,
  WATER,
  WATER_IN_AIR,
} from "../../two-fluids/common.ts";
import { KINDS, type Kind, meshOf, sized } from "../../two-fluids/meshes.ts";

/** In degrees, where the circle about (0, b) that fits best meets y = 0. On it x² + y² = 2by + c, which is linear in y. */
function angleOfCap(points: readonly number[][]): number {
  const height = mean(points.map(([, y]) => y));
  const b =
    mean(points.map(([x, y]) => (y - height) * (x * x + y * y))) /
    (2 * mean(points.map(([, y]) => (y - height) ** 2)));
  const radius = mean(points.map(([x, y]) => Math.hypot(x, y - b)));
  return Math.acos(-b / radius) / radians(1);
}

const sessile: ValidationCase = {
  name: "drop-sessile",
  title: "Two fluids: a drop on a wall",
  description: `Half of a plane drop of water in air, without gravity. It starts as a semicircle of radius 1 mm, or 12 cells. The angle, in degrees,
is that of the circle fitted to the whole interface.`,
  skip: needsGmsh,
  async run(record) {
    const radius = 1e-3;
    for (const kind of KINDS) {
      const mesh = await meshOf(kind, sized(3.5 * radius, 2 * radius), radius / 12);
      const steps = [];
      for (const contactAngle of [30, 60, 90, 120, 150]) {
        const flow = await record.steadyTwoFluids({
          mesh,
          ...WATER_IN_AIR,
          initial: { fraction: `hypot(x, y) < ${radius}` },
          boundaries: { bottom: { ...WALL, contactAngle }, left: SYMMETRY, "*": WALL },
        });
        record.check(`${kind}: angle`, angleOfCap(contourOf(flow)), within(contactAngle, 1.5));
        steps.push(flow.newtonIterations);
      }
      record.checkEach(`${kind}: Newton steps`, steps, atMost(25));
    }
  },
};

/** Between plates or in a tube, along x. The radius is half of the plates' gap. */
interface Capillary extends Pick<TwoFluidProblem, "fluids"> {
  axisymmetric: boolean;
  radius: number;
  surfaceTension: number;
  contactAngle: number;
}

/** The mean curvature of the meniscus times σ. */
const suction = ({ axisymmetric, radius, surfaceTension, contactAngle }: Capillary) =>
  ((axisymmetric ? 2 : 1) * surfaceTension * Math.cos(radians(contactAngle))) / radius;

const section = ({ axisymmetric, radius }: Capillary) => (axisymmetric ? Math.PI * radius ** 2 : radius);

/** The first fluid fills it from x = `from` to `level`. Its ends are at the given pressures. */
async function problemOf(
  kind: Kind,
  { radius, contactAngle, ...rest }: Capillary,
  [from, level, to]: readonly number[],
  pressures = [0, 0],
) {
  return {
    mesh: await meshOf(kind, { x: [from, to], y: [0, radius] }, radius / 10),
    ...rest,
    initial: { fraction: `x < ${level}` },
    boundaries: {
      left: { type: "outlet", pressure: pressures[0] },
      right: { type: "outlet", pressure: pressures[1] },
      bottom: SYMMETRY,
      top: { ...WALL, contactAngle },
    },
  } as const;
}

/** The reservoir's level is x = 0, and the capillary reaches 7 radii above and below it. */
async function checkRise(record: Recorder, label: string, kind: Kind, capillary: Capillary, gravity: number) {
  const { radius, fluids, contactAngle } = capillary;
  const [[liquid, gas], depth] = [fluids, 7 * radius];
  const pressures = [liquid.density * gravity * depth, -gas.density * gravity * depth];
  const flow = await record.steadyTwoFluids({
    ...(await problemOf(kind, capillary, [-depth, 0, depth], pressures)),
    acceleration: [-gravity, 0],
  });
  const rise = flow.phases[liquid.name].volume / section(capillary) - depth;
  const exact = suction(capillary) / ((liquid.density - gas.density) * gravity);
  record.check(`${kind}, ${label}, ${contactAngle}°`, rise / radius, withinPercent(exact / radius, 2));
}

const jurin: ValidationCase = {
  name: "capillary-rise",
  title: "Two fluids: capillary rise",
  description: `Jurin's law gives the mean height of a meniscus over its reservoir, here in units of the radius or half-gap R, which is 10 cells.
First, water rises between plates 2.5 mm apart. Then come the plates and the tube of Leclaire et al. (2017), at the two ends of the range of
angles in which they find their method accurate: the density ratio is 10, and Δρ g R²/σ is 0.2 and 0.4. The ends of the capillary are held
at the reservoir's pressures.`,
  skip: needsGmsh,
  async run(record) {
    const fluids = [
      { name: "liquid", density: 10, kinematicViscosity: 0.1 },
      { name: "gas", density: 1, kinematicViscosity: 0.005 },
    ] as const;
    for (const kind of KINDS) {
      for (const contactAngle of [30, 60, 120, 150]) {
        const plates = { ...WATER_IN_AIR, axisymmetric: false, radius: 1.25e-3, contactAngle };
        await checkRise(record, "water", kind, plates, 9.81);
      }
      for (const [label, axisymmetric, bond] of [
        ["Leclaire's plates", false, 0.2],
        ["Leclaire's tube", true, 0.4],
      ] as const) {
        for (const contactAngle of [45, 135]) {
          const capillary = { fluids, surfaceTension: 1, axisymmetric, radius: 1, contactAngle };
          await checkRise(record, label, kind, capillary, bond / (fluids[0].density - fluids[1].density));
        }
      }
    }
  },
};

const washburn: ValidationCase = {
  name: "capillary-filling",
  title: "Two fluids: a capillary that fills",
  description: `After Leclaire et al. (2017): a liquid that wets at 40° draws itself into a tube 20 radii long, at a Laplace number σρR/μ² of 1. For
water the radius is then 14 nm, and it is 10 cells. The figure is the meniscus's travel in radii, from 2 radii inside, by the time at which Washburn's law gives 14:
(μ₁ − μ₂) z²/2 + μ₂ L z grows as σ R cos θ t/4. That law leaves out the friction at the moving contact line. The tolerance is about the
error that Sedahmed and Coelho find in such a tube, 9%.`,
  skip: needsGmsh,
  async run(record) {
    const { density, dynamicViscosity: viscosity } = WATER;
    const radius = viscosity ** 2 / (TENSION * density);
    const [start, stop, length] = [2 * radius, 16 * radius, 20 * radius];
    for (const kind of KINDS) {
      for (const [densities, viscosities] of [
        [1.5094, 3.2277],
        [10, 30],
      ]) {
        const other = {
          name: AIR.name,
          density: density / densities,
          dynamicViscosity: viscosity / viscosities,
        };
        const tube = {
          ...WATER_IN_AIR,
          fluids: [WATER, other] as const,
          axisymmetric: true,
          radius,
          contactAngle: 40,
        };
        const resistance = (z: number) =>
          ((viscosity - other.dynamicViscosity) * z * z) / 2 + other.dynamicViscosity * length * z;
        const flow = await record.transientTwoFluids({
          ...(await problemOf(kind, tube, [0, start, length])),
          time: { end: (resistance(stop) - resistance(start)) / ((suction(tube) * radius ** 2) / 8) },
        });
        const travel = flow.phases.water.volume / section(tube) - start;
        const label = `${kind}, ratios of density ${densities} and viscosity ${viscosities}`;
        record.check(label, travel / radius, withinPercent(14, 10));
        if (kind === "Triangles" && densities === 10)
          await record.picture("capillary-filling", flow, { title: "The tube at the end of the run" });
      }
    }
  },
};

export const WETTING_CASES = [sessile, jurin, washburn];

// Interfaces that are unstable: a heavy fluid over a light one, and a jet.
import type { TwoFluidFlow } from "fvlbm";
import type { ValidationCase } from "../../case.ts";
import { atLeast, atMost, beside, within, withinPercent } from "../../expect.ts";
import { needsGmsh } from "../../triangles.ts";
import { contourOf, type Moment, SYMMETRY, volumeChange, WALL } from "../../two-fluids/common.ts";
import { KINDS, meshOf, sized } from "../../two-fluids/meshes.ts";

/** By Reynolds number, at t/T = 0.5, 1, ... 3, from Table 4 of Ma et al. (2024). */
const SPIKES = [
  [256, [1.859, 1.734, 1.516, 1.258, 1.031, 0.781]],
  [3000, [1.832, 1.645, 1.383, 1.137, 0.887, 0.574]],
] as const;

const rayleighTaylor: ValidationCase = {
  name: "rayleigh-taylor",
  title: "Two fluids: the Rayleigh–Taylor instability",
  description: `The plane case of Ma et al. (2024), in a box of L by 4L: the densities are 3 and 1, ν = L√(gL)/Re, and μ√(gL)/σ = 0.26. Half of a wave
is solved, with 64 cells to L where they have 256. The figure is the height of the spike over L, at times in units of T = √(2L/g). The tolerance
is the spread at t = 3T among the five codes that they compare in 3D.

The paper does not say whose ν that is. Here it is the light fluid's, and the dynamic viscosities are equal, as in the caption of their figure 10.
If it were the heavy fluid's, σ would be three times as great, and would all but hold the wave: linear theory then lets it grow 1.4 times
by t = T, where their table has 2.7. At Re = 256 our spike then ends at 1.21.`,
  skip: needsGmsh,
  async run(record) {
    const unit = Math.SQRT2;
    for (const [kind, reynolds, spike] of KINDS.flatMap((own) =>
      SPIKES.map((row) => [own, ...row] as const),
    )) {
      const heights: number[] = [];
      const flow = await record.transientTwoFluids({
        mesh: await meshOf(kind, sized(0.5, 4), 1 / 64),
        fluids: [
          { name: "heavy", density: 3, dynamicViscosity: 1 / reynolds },
          { name: "light", density: 1, dynamicViscosity: 1 / reynolds },
        ],
        surfaceTension: 1 / (0.26 * reynolds),
        acceleration: [0, -1],
        initial: { fraction: "y > 2 + 0.1 * cos(2 * pi * x)" },
        boundaries: { left: SYMMETRY, right: SYMMETRY, "*": WALL },
        time: { end: 3 * unit, outputTimes: spike.map((_, i) => (unit * (i + 1)) / 2) },
        onOutput: (now) => heights.push(Math.min(...contourOf(now).map(([, y]) => y))),
      });
      for (const [i, published] of spike.entries())
        record.check(
          `${kind}, Re = ${reynolds}: spike at t = ${(i + 1) / 2} T`,
          heights[i],
          within(published, 0.075),
        );
      record.check(
        `${kind}, Re = ${reynolds}: relative change of the volume`,
        volumeChange(flow, "heavy"),
        atMost(1e-4),
      );
      if (kind === "Triangles" && reynolds === 256)
        await record.picture("rayleigh-taylor", flow, {
          title: "Re = 256, t = 3T",
          view: { y: [0.7, 2.7] },
          width: 240,
        });
    }
  },
};

/** Of Saito, Abe and Koyama (2017), case 1, in units of the nozzle's diameter and the jet's speed and density. */
const JET = {
  axisymmetric: true,
  fluids: [
    { name: "jet", density: 1, kinematicViscosity: 1 / 460 },
    { name: "pool", density: 1 / 1.4, kinematicViscosity: 1 / (460 * 4.2) },
  ],
  surfaceTension: 1 / 4.1,
} as const;

/** The wavenumber times the thread's radius, and there I₀/I₁ and K₀/K₁, of the modified Bessel functions. */
const WAVE = { number: 0.7, inner: 3.0287, outer: 0.6289 };

const thread: ValidationCase = {
  name: "thread",
  title: "Two fluids: a wave that grows on a thread",
  description: `A thread of the next case's fluids is at rest, with a radius R of 10 cells and a wave of 0.02 R at kR = 0.7, near the fastest. Without
viscosity the wave grows as cosh nt, where n² = σ kR (1 − k²R²)/(R³ (ρ₁ I₀/I₁ + ρ₂ K₀/K₁)): Rayleigh's law, with the inertia of the outer fluid.
The figure is n, from the growth by nt = 2. The tolerance leaves room for the viscous layers, which are about R/10 thick.`,
  skip: needsGmsh,
  async run(record) {
    const [radius, amplitude, { number, inner, outer }] = [0.5, 0.01, WAVE];
    const inertia = JET.fluids[0].density * inner + JET.fluids[1].density * outer;
    const rate = Math.sqrt((JET.surfaceTension * number * (1 - number ** 2)) / (radius ** 3 * inertia));
    const length = (Math.PI * radius) / number;
    for (const kind of KINDS) {
      const flow = await record.transientTwoFluids({
        mesh: await meshOf(kind, sized(length, 4), radius / 10, sized(length, 2 * radius)),
        ...JET,
        initial: { fraction: `y < ${radius} + ${amplitude} * cos(pi * x / ${length})` },
        boundaries: { "*": SYMMETRY },
        time: { end: 2 / rate },
      });
      // The centroid of half a wave is off its middle in proportion to the amplitude.
      const offset = ({ phases }: Pick<Moment, "phases">) => length / 2 - phases.jet.centroid[0];
      const growth = offset(flow) / offset(flow.history[0]);
      record.check(`${kind}: rate of growth`, Math.acosh(growth) / flow.time, withinPercent(rate, 10));
    }
  },
};

/** The diameter of the sphere that holds as much as the foremost body on the axis, if that has left the nozzle. */
function leadingDrop(flow: Pick<TwoFluidFlow, "mesh" | "fraction" | "sampleLine">, length: number) {
  const axis = flow.sampleLine([0, 0], [length, 0], 1001);
  const tip = axis.findLastIndex(({ fraction }) => fraction > 0.5);
  const gap = axis.findLast(({ fraction }, i) => i < tip && fraction < 0.5);
  if (!gap) return undefined;
  const { cellCentres, cellVolumes } = flow.mesh;
  let volume = 0;
  for (const [cell, area] of cellVolumes.entries()) {
    const [x, y] = cellCentres.subarray(2 * cell);
    if (x > gap.point[0]) volume += 2 * Math.PI * y * area * flow.fraction[cell];
  }
  return Math.cbrt((6 * volume) / Math.PI);
}

const jet: ValidationCase = {
  name: "jet-breakup",
  title: "Two fluids: a jet that breaks into drops",
  description: `Case 1 of Saito, Abe and Koyama (2017): a liquid falls from a nozzle into another at Re = 460, We = 4.1 and Fr = 8.5, with ratios of
density 1.4 and of kinematic viscosity 4.2. The run is axisymmetric, with 12 cells to the nozzle's diameter D where they have 15. The pool is
12 D deep, for their 20, and the run stops at t = 22 D/U. In this
varicose regime, drops no smaller than the nozzle pinch off the jet's tip. The first is held loosely against the 1.89 D of Rayleigh's fastest
wave, which is that of an endless thread in a vacuum. The paper's first drop is free by t = 30 D/U.

The comparison with Rayleigh fails. The jet is too short for his wave: the first drop fills near the nozzle until its weight pulls it off.`,
  skip: needsGmsh,
  async run(record) {
    const length = 12;
    for (const kind of KINDS) {
      let first: { time: number; diameter: number } | undefined;
      const flow = await record.transientTwoFluids({
        mesh: await meshOf(kind, sized(length, 4), 1 / 12, sized(length, 1.5)),
        ...JET,
        acceleration: [1 / 8.5, 0],
        initial: { fraction: 0 },
        boundaries: {
          nozzle: { type: "inlet", where: "x < 1e-9 && y < 0.5", velocity: [1, 0], fraction: 1 },
          right: { type: "outlet" },
          "*": { type: "slip" },
        },
        time: { end: 22, outputInterval: 0.5 },
        onOutput(now) {
          const diameter = leadingDrop(now, length);
          if (diameter) first ??= { time: now.time, diameter };
        },
      });
      const { time = Number.NaN, diameter = Number.NaN } = first ?? {};
      record.check(`${kind}: first drop's diameter over D, for the regime`, diameter, atLeast(1));
      record.check(`${kind}: the same, against Rayleigh`, diameter, withinPercent(1.89, 20));
      record.check(`${kind}: time at which it is free`, time, beside(30));
      if (kind === "Triangles")
        await record.picture("jet-breakup", flow, {
          title: "The jet at t = 22 D/U, with gravity to the right",
          view: { y: [0, 2.5] },
        });
    }
  },
};

export const INSTABILITY_CASES = [rayleighTaylor, thread, jet];

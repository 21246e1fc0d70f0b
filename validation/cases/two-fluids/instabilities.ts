// Interfaces that are unstable: a heavy fluid over a light one, and a jet.
import type { TwoFluidFlow } from "fvlbm";
import type { ValidationCase } from "../../case.ts";
import { atLeast, atMost, beside, within, withinPercent } from "../../expect.ts";
import { needsGmsh } from "../../triangles.ts";
import { contourOf, SYMMETRY, volumeChange, WALL } from "../../two-fluids/common.ts";
import { KINDS, meshOf, sized } from "../../two-fluids/meshes.ts";

/** At t/T = 0.5, 1, ... 3 and Re = 256, from Table 4 of Ma et al. (2024). */
const SPIKE = [1.859, 1.734, 1.516, 1.258, 1.031, 0.781];

const rayleighTaylor: ValidationCase = {
  name: "rayleigh-taylor",
  title: "Two fluids: the Rayleigh–Taylor instability",
  description: `The plane case of Ma et al. (2024), in a box of L by 4L: the Atwood number is 0.5, ν = L√(gL)/256, and μ√(gL)/σ = 0.26 for the heavy
fluid. Half of a wave is solved, with 64 cells to L where they have 256. The figure is the height of the spike over L, at times in units of
T = √(2L/g). The tolerance is the spread at t = 3T among the five codes that they compare in 3D.`,
  skip: needsGmsh,
  async run(record) {
    const [kinematicViscosity, unit] = [1 / 256, Math.SQRT2];
    for (const kind of KINDS) {
      const heights: number[] = [];
      const flow = await record.transientTwoFluids({
        mesh: await meshOf(kind, sized(0.5, 4), 1 / 64, { x: [0, 0.5], y: [0.5, 2.875] }),
        fluids: [
          { name: "heavy", density: 3, kinematicViscosity },
          { name: "light", density: 1, kinematicViscosity },
        ],
        surfaceTension: (3 * kinematicViscosity) / 0.26,
        acceleration: [0, -1],
        initial: { fraction: "y > 2 + 0.1 * cos(2 * pi * x)" },
        boundaries: { left: SYMMETRY, right: SYMMETRY, "*": WALL },
        time: { end: 3 * unit, outputTimes: SPIKE.map((_, i) => (unit * (i + 1)) / 2) },
        onOutput: (now) => heights.push(Math.min(...contourOf(now).map(([, y]) => y))),
      });
      for (const [i, published] of SPIKE.entries())
        record.check(`${kind}: spike at t = ${(i + 1) / 2} T`, heights[i], within(published, 0.075));
      record.check(`${kind}: relative change of the volume`, volumeChange(flow, "heavy"), atMost(1e-4));
      if (kind === "Triangles")
        await record.picture("rayleigh-taylor", flow, {
          title: "At t = 3T",
          view: { y: [0.7, 2.7] },
          streamlines: false,
          width: 240,
        });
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
density 1.4 and of kinematic viscosity 4.2. The run is axisymmetric, with 12 cells to the nozzle's diameter D where they have 15. In this
varicose regime, drops no smaller than the nozzle pinch off the jet's tip. The first is held loosely against the 1.89 D of Rayleigh's fastest
wave, which is that of an endless thread in a vacuum. The paper's first drop is free by t = 30 D/U.`,
  skip: needsGmsh,
  async run(record) {
    const [length, viscosity] = [20, 1 / 460];
    for (const kind of KINDS) {
      let first: { time: number; diameter: number } | undefined;
      const flow = await record.transientTwoFluids({
        mesh: await meshOf(kind, sized(length, 4), 1 / 12, sized(length, 1.5)),
        axisymmetric: true,
        fluids: [
          { name: "jet", density: 1, kinematicViscosity: viscosity },
          { name: "pool", density: 1 / 1.4, kinematicViscosity: viscosity / 4.2 },
        ],
        surfaceTension: 1 / 4.1,
        acceleration: [1 / 8.5, 0],
        initial: { fraction: 0 },
        boundaries: {
          nozzle: { type: "inlet", where: "x < 1e-9 && y < 0.5", velocity: [1, 0], fraction: 1 },
          right: { type: "outlet" },
          "*": { type: "slip" },
        },
        time: { end: 32, outputInterval: 0.5 },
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
          title: "The jet at t = 32 D/U, with gravity to the right",
          view: { y: [0, 2.5] },
          streamlines: false,
        });
    }
  },
};

export const INSTABILITY_CASES = [rayleighTaylor, jet];

// Bubbles and drops that travel through another fluid.
import type { ValidationCase } from "../../case.ts";
import { atMost, beside, withinPercent } from "../../expect.ts";
import { needsGmsh } from "../../triangles.ts";
import { driftSpeed, valueAt, volumeChange, WALL } from "../../two-fluids/common.ts";
import {
  circularity,
  FIRST_BUBBLE,
  firstBubbleFigures,
  firstPeak,
  height,
  hysing,
  riseSpeed,
} from "../../two-fluids/hysing.ts";
import { KINDS, meshOf } from "../../two-fluids/meshes.ts";

const roundBubble: ValidationCase = {
  name: "bubble",
  title: "Two fluids: a rising bubble",
  description: `Case 1 of Hysing et al. (2009), which Safi and Turek and Ma et al. (2024) also run: a plane bubble at Re = 35 and Eo = 10, with
ratios of density and viscosity of 10. Half of the box is solved, with h = 1/80. The reference is the benchmark's finest run of MooNMD.`,
  skip: needsGmsh,
  async run(record) {
    for (const kind of KINDS) {
      const flow = await hysing(record, kind, FIRST_BUBBLE);
      for (const [label, value, reference, percent] of firstBubbleFigures(flow))
        record.check(`${kind}: ${label}`, value, withinPercent(reference, percent));
      record.check(`${kind}: relative change of the volume`, volumeChange(flow, "gas"), atMost(1e-4));
    }
  },
};

/** Time, circularity, centroid and speed, from the series of MooNMD that the FeatFlow group publishes. */
const SKIRTED = [
  [1, 0.9045, 0.68727, 0.23816],
  [2, 0.69009, 0.91535, 0.23847],
];

const skirtedBubble: ValidationCase = {
  name: "bubble-skirted",
  title: "Two fluids: a bubble that grows a skirt",
  description: `Case 2 of the same benchmark and papers, on the same meshes: Eo = 125, and the ratios are 1000 and 100. It stops at t = 2, after which
the benchmark's own codes part. The bound on the volume is that of Safi and Turek.`,
  skip: needsGmsh,
  async run(record) {
    for (const kind of KINDS) {
      const flow = await hysing(record, kind, {
        density: 1,
        dynamicViscosity: 0.1,
        surfaceTension: 1.96,
        end: 2,
      });
      record.check(`${kind}: first peak of the speed of rise`, firstPeak(flow), withinPercent(0.2502, 4));
      for (const [time, ...published] of SKIRTED) {
        for (const [i, [name, signal]] of Object.entries({
          circularity,
          centroid: height,
          speed: riseSpeed,
        }).entries())
          record.check(
            `${kind}: ${name} at t = ${time}`,
            valueAt(flow, signal, time),
            withinPercent(published[i], 4),
          );
      }
      record.check(`${kind}: relative change of the volume`, volumeChange(flow, "gas"), atMost(0.0015));
      if (kind === "Triangles")
        await record.picture("bubble-skirted", flow, {
          title: "Half of the bubble at t = 2",
          view: { y: [0.55, 1.2] },
          width: 320,
        });
    }
  },
};

const creeping: ValidationCase = {
  name: "bubble-round",
  title: "Two fluids: a round bubble's speed",
  description: `The fluids of Becker et al. (2009), whose densities and dynamic viscosities are both as 10 to 1, in creeping flow at Eo = 1. The bubble
is axisymmetric, with 16 cells to its radius R, in a tube of radius 25 R. The reference is Hadamard and Rybczynski's speed, less Haberman and
Sayre's first correction for the wall.`,
  skip: needsGmsh,
  async run(record) {
    const [ratio, tube, gravity] = [0.1, 25, 0.002];
    const drag = (2 + 3 * ratio) / (3 + 3 * ratio);
    const speed = ((2 / 9) * 0.9 * gravity * (1 - (2.105 * drag) / tube)) / drag;
    for (const kind of KINDS) {
      const flow = await record.transientTwoFluids({
        mesh: await meshOf(kind, { x: [-50, 50], y: [0, tube] }, 1 / 16, { x: [-1.5, 2.5], y: [0, 1.5] }),
        axisymmetric: true,
        fluids: [
          { name: "liquid", density: 1, dynamicViscosity: 1 },
          { name: "bubble", density: ratio, dynamicViscosity: ratio },
        ],
        surfaceTension: 4 * 0.9 * gravity,
        acceleration: [-gravity, 0],
        initial: { fraction: "hypot(x, y) > 1" },
        boundaries: { "*": WALL },
        time: { end: 1 / speed },
      });
      record.check(`${kind}: speed`, driftSpeed(flow, "bubble", 0.5 / speed), withinPercent(speed, 3));
      if (kind === "Triangles")
        await record.picture("bubble-round", flow, {
          title: "The bubble rises to the right",
          view: { x: [-2, 4], y: [0, 2.5] },
          streamlines: true,
          width: 400,
        });
    }
  },
};

const cap: ValidationCase = {
  name: "bubble-cap",
  title: "Two fluids: the terminal speed of a bubble",
  description: `After Tölke, Freudiger and Krafczyk (2006): a sphere is let go at Eo = 6062.5 and Mo = 202939, with equal dynamic viscosities. The
density ratio, which they do not give, is 10. Their reference is the correlation 2 Re² + 15 Re = √(Eo³/Mo), and their own speed is 4% below it.
The run is axisymmetric, with 32 cells to the diameter D, in a frame that rises at the correlation's speed. The boundaries are 8 D away. The speed
is the centroid's, from t = 5 to 6 in units of √(ρD/(Δρ g)).

The case fails, because this bubble reaches no terminal speed. It peaks near the paper's figure, and then goes on flattening and slowing.`,
  skip: needsGmsh,
  async run(record) {
    const [eotvos, morton] = [6062.5, 202939];
    const archimedes = Math.sqrt(eotvos ** 3 / morton);
    const reynolds = (Math.sqrt(15 ** 2 + 8 * archimedes) - 15) / 4;
    // The units make D, ρ and Δρ g all 1.
    const dynamicViscosity = 1 / Math.sqrt(archimedes);
    const frame = reynolds * dynamicViscosity;
    for (const kind of KINDS) {
      const flow = await record.transientTwoFluids({
        mesh: await meshOf(kind, { x: [-8, 8], y: [0, 8] }, 1 / 32, { x: [-1.5, 0.75], y: [0, 1] }),
        axisymmetric: true,
        fluids: [
          { name: "liquid", density: 1, dynamicViscosity },
          { name: "bubble", density: 0.1, dynamicViscosity },
        ],
        surfaceTension: 1 / eotvos,
        acceleration: [-1 / 0.9, 0],
        initial: { fraction: "hypot(x, y) > 0.5", velocity: [-frame, 0] },
        boundaries: {
          right: { type: "inlet", velocity: [-frame, 0] },
          left: { type: "outlet" },
          top: { type: "slip" },
        },
        time: { end: 6 },
      });
      const speed = frame + driftSpeed(flow, "bubble", 5);
      record.check(`${kind}: Reynolds number`, speed / dynamicViscosity, withinPercent(reynolds, 5));
      const peak = frame + Math.max(...flow.history.map(({ phases }) => phases.bubble.velocity[0]));
      record.check(`${kind}: the same at its peak`, peak / dynamicViscosity, beside(reynolds));
      record.check(`${kind}: relative change of the volume`, volumeChange(flow, "bubble"), atMost(1e-4));
      if (kind === "Triangles")
        await record.picture("bubble-cap", flow, {
          title: "The bubble at t = 6, rising to the right",
          view: { x: [-2, 0.75], y: [0, 1.25] },
          streamlines: true,
          width: 400,
        });
    }
  },
};

const marangoni: ValidationCase = {
  name: "drop-marangoni",
  title: "Two fluids: a drop driven by its surface tension",
  description: `After Hajabdollahi, Premnath and Welch, in their lattice units: a drop of diameter D = 30 cells, with ρ = 1 and ν = 0.05 in both
fluids. The surface tension is 0.01 at its centre, and falls along x at their least and greatest gradients. A sphere then moves at
|∇σ| D/(15 μ), by the formula of Young, Goldstein and Block. Their run is plane; this one is axisymmetric, as the formula is, with walls 4 D away.
The speed is the centroid's, from t = 15000 to 20000. The mean velocity of the drop's fluid is shown too.

The case fails at the least gradient, and is at the edge of its tolerance at the greatest. The mesh pulls on a drop with a small part of σ, which
varies with the drop's place among the cells. At the least gradient σ differs by only 0.14% across the drop, which moves less than half a cell.`,
  skip: needsGmsh,
  async run(record) {
    const [diameter, dynamicViscosity] = [30, 0.05];
    for (const kind of KINDS) {
      for (const sensitivity of [0.0048, 0.0244]) {
        const gradient = 9.95e-5 * sensitivity;
        const flow = await record.transientTwoFluids({
          mesh: await meshOf(kind, { x: [-120, 120], y: [0, 120] }, 1, { x: [-22, 24], y: [0, 22] }),
          axisymmetric: true,
          fluids: [
            { name: "drop", density: 1, dynamicViscosity },
            { name: "outside", density: 1, dynamicViscosity },
          ],
          surfaceTension: `0.01 - ${gradient} * x`,
          initial: { fraction: `hypot(x, y) < ${diameter / 2}` },
          boundaries: { "*": WALL },
          time: { end: 20000 },
        });
        const [label, young] = [
          `${kind}, σ₀β = ${sensitivity}`,
          (gradient * diameter) / (15 * dynamicViscosity),
        ];
        record.check(`${label}: speed`, driftSpeed(flow, "drop", 15000), withinPercent(young, 4));
        record.check(`${label}: mean velocity`, flow.phases.drop.velocity[0], beside(young));
        if (kind === "Triangles" && sensitivity === 0.0244)
          await record.picture("drop-marangoni", flow, {
            title: "The drop moves to the right, towards lower tension",
            view: { x: [-40, 40], y: [0, 36] },
            streamlines: true,
            width: 400,
          });
      }
    }
  },
};

export const BUBBLE_CASES = [roundBubble, skirtedBubble, creeping, cap, marangoni];

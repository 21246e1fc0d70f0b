// Two layers in a plane channel, with the first fluid below y = 0.
import type { TwoFluidProblem } from "fvlbm";
import type { Recorder, ValidationCase } from "../../case.ts";
import { atMost } from "../../expect.ts";
import { velocityError } from "../../measure.ts";
import { needsGmsh } from "../../triangles.ts";
import { AIR, TENSION, WALL, WATER } from "../../two-fluids/common.ts";
import { KINDS, type Kind, meshOf } from "../../two-fluids/meshes.ts";

type Fluid = typeof WATER;

interface Channel {
  fluids: readonly [Fluid, Fluid];
  surfaceTension: number;
  halfWidth: number;
}

/** From μ u″ = −G in each layer, with u and μ u′ continuous. `forces` are G below and above, and `lid` is the upper wall's speed. */
function profile({ fluids, halfWidth: h }: Channel, forces: readonly number[], lid = 0) {
  const [below, above] = fluids.map(({ dynamicViscosity }) => dynamicViscosity);
  const [sagBelow, sagAbove] = [(forces[0] * h * h) / (2 * below), (forces[1] * h * h) / (2 * above)];
  const shear = (lid + sagAbove - sagBelow) / (h / below + h / above);
  const middle = sagBelow + (shear * h) / below;
  return (y: number) => middle + (shear * y - (forces[y < 0 ? 0 : 1] * y * y) / 2) / (y < 0 ? below : above);
}

/** The error is taken over the middle third of the length. */
async function checkLayers(
  record: Recorder,
  [kind, label]: readonly [Kind, string],
  { halfWidth: h, ...channel }: Channel,
  driving: Pick<TwoFluidProblem, "boundaries" | "acceleration">,
  exact: (y: number) => number,
) {
  const flow = await record.steadyTwoFluids({
    mesh: await meshOf(kind, { x: [0, 3 * h], y: [-h, h] }, h / 16),
    ...channel,
    ...driving,
    initial: { fraction: "y < 0" },
  });
  const error = velocityError(
    flow,
    ([, y]) => [exact(y), 0],
    ([x]) => x > h && x < 2 * h,
  );
  record.check(`${kind}, ${label}`, error, atMost(0.04));
  return flow;
}

const PERIODIC = { left: { type: "periodic", with: "right" }, "*": WALL } as const;

function checkAccelerated(
  record: Recorder,
  label: readonly [Kind, string],
  channel: Channel,
  acceleration: number,
) {
  const forces = channel.fluids.map(({ density }) => density * acceleration);
  const driving = { boundaries: PERIODIC, acceleration: [acceleration, 0] };
  return checkLayers(record, label, channel, driving, profile(channel, forces));
}

const waterAndAir: ValidationCase = {
  name: "layers",
  title: "Two fluids: layers of water and air",
  description: `Each fills half of a channel 1 mm wide, with 32 cells across, and the interface is free. The channel is periodic with an acceleration
of 0.1 m/s² along it, or has an inlet with the exact profile for 10 Pa/m. The figure is the relative L2 error of the velocity, against the exact
flow with a sharp interface.

The periodic channel fails. The diffuse interface puts some of the water's weight where the viscosity is the air's: with the same profiles of
density and viscosity, the exact flow is itself 8% off, and 2% at 64 cells across.`,
  skip: needsGmsh,
  async run(record) {
    const channel = { fluids: [WATER, AIR], surfaceTension: TENSION, halfWidth: 5e-4 } as const;
    const exact = profile(channel, [10, 10]);
    const boundaries: TwoFluidProblem["boundaries"] = {
      left: { type: "inlet", velocity: ({ y }) => [exact(y), 0], fraction: "y < 0" },
      right: { type: "outlet" },
      "*": WALL,
    };
    for (const kind of KINDS) {
      await checkAccelerated(record, [kind, "periodic"], channel, 0.1);
      await checkLayers(record, [kind, "with an inlet"], channel, { boundaries }, exact);
    }
  },
};

const becker: ValidationCase = {
  name: "layers-becker",
  title: "Two fluids: layered Couette and Poiseuille flow",
  description: `The periodic channels of Becker et al. (2009), from y = −1 to 1, with the same error and 32 cells across. The densities are 1, the
upper viscosity is 1/6, and σ is 0.1 here. Their sharp interface is exact in Couette flow, which a diffuse one is not.`,
  skip: needsGmsh,
  async run(record) {
    const channelOf = (ratio: number): Channel => ({
      fluids: [
        { name: "lower", density: 1, dynamicViscosity: ratio / 6 },
        { name: "upper", density: 1, dynamicViscosity: 1 / 6 },
      ],
      surfaceTension: 0.1,
      halfWidth: 1,
    });
    for (const kind of KINDS) {
      const [sheared, lid] = [channelOf(4), 0.1];
      const boundaries = { top: { ...WALL, velocity: [lid, 0] }, ...PERIODIC };
      await checkLayers(
        record,
        [kind, "Couette, viscosity ratio 4"],
        sheared,
        { boundaries },
        profile(sheared, [0, 0], lid),
      );
      for (const ratio of [4, 20, 100]) {
        const label = [kind, `Poiseuille, viscosity ratio ${ratio}`] as const;
        const flow = await checkAccelerated(record, label, channelOf(ratio), 0.1);
        if (kind === "Triangles" && ratio === 20)
          await record.picture("layers-becker", flow, {
            title: "Poiseuille flow at a viscosity ratio of 20",
            field: "speed",
            streamlines: false,
            width: 400,
          });
      }
    }
  },
};

export const LAYER_CASES = [waterAndAir, becker];

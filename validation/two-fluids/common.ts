// The fluids, conditions and measurements that the cases of two fluids share.
import type { TransientTwoFluidFlow, TwoFluidFlow } from "fvlbm";
import { interpolate } from "../measure.ts";

export const WATER = { name: "water", density: 998, dynamicViscosity: 1e-3 };
export const AIR = { name: "air", density: 1.2, dynamicViscosity: 1.8e-5 };
export const TENSION = 0.072;
export const WATER_IN_AIR = { fluids: [WATER, AIR], surfaceTension: TENSION } as const;

export const WALL = { type: "wall" } as const;
export const SYMMETRY = { type: "symmetry" } as const;

/** A quarter of a closed box, about the origin. */
export const QUARTER = { left: SYMMETRY, bottom: SYMMETRY, "*": WALL };

export const radians = (degrees: number) => (Math.PI * degrees) / 180;

export const contourOf = (flow: Pick<TwoFluidFlow, "interfacePoints">) =>
  flow.interfacePoints().map(({ point }) => point);

export type Moment = TransientTwoFluidFlow["history"][number];

/** A signal of a run's history, interpolated to a time. */
export const valueAt = ({ history }: TransientTwoFluidFlow, signal: (now: Moment) => number, time: number) =>
  interpolate(
    history.map((now) => [now.time, signal(now)]),
    Math.min(time, history[history.length - 1].time),
  );

/** The mean speed of a fluid's centroid along x, from a time to the run's end. */
export function driftSpeed(flow: TransientTwoFluidFlow, fluid: string, from: number): number {
  const before = valueAt(flow, ({ phases }) => phases[fluid].centroid[0], from);
  return (flow.phases[fluid].centroid[0] - before) / (flow.time - from);
}

/** The greatest relative change of a fluid's volume during a run. */
export const volumeChange = ({ history }: TransientTwoFluidFlow, fluid: string) =>
  Math.max(
    ...history.map(({ phases }) => Math.abs(phases[fluid].volume / history[0].phases[fluid].volume - 1)),
  );

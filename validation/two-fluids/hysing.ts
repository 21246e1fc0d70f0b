// The rising bubbles of Hysing et al. (2009), in half of the box.
import type { TransientTwoFluidFlow, TransientTwoFluidProblem } from "fvlbm";
import type { Recorder } from "../case.ts";
import { type Moment, SYMMETRY, valueAt, WALL } from "./common.ts";
import { type Kind, meshOf, sized } from "./meshes.ts";

interface Benchmark {
  density: number;
  dynamicViscosity: number;
  surfaceTension: number;
  end: number;
}

export const FIRST_BUBBLE = { density: 100, dynamicViscosity: 1, surfaceTension: 24.5, end: 3 };

export async function hysing(
  record: Recorder,
  kind: Kind,
  { surfaceTension, end, ...gas }: Benchmark,
  h = 1 / 80,
  more: Pick<TransientTwoFluidProblem, "solver" | "refineInterface"> = {},
) {
  return record.transientTwoFluids({
    mesh: await meshOf(kind, sized(0.5, 2), h),
    fluids: [
      { name: "liquid", density: 1000, dynamicViscosity: 10 },
      { name: "gas", ...gas },
    ],
    surfaceTension,
    acceleration: [0, -0.98],
    initial: { fraction: "hypot(x, y - 0.5) > 0.25" },
    boundaries: { left: SYMMETRY, right: { type: "slip" }, "*": WALL },
    time: { end },
    ...more,
  });
}

/** The perimeter of a circle of the bubble's area, over its own. Both measures are of half of the bubble. */
export const circularity = ({ phases, interfaceArea }: Moment) =>
  Math.sqrt(2 * Math.PI * phases.gas.volume) / interfaceArea;
export const riseSpeed = ({ phases }: Moment) => phases.gas.velocity[1];
export const height = ({ phases }: Moment) => phases.gas.centroid[1];

/** The second bubble has another peak, near t = 2. */
export const firstPeak = ({ history }: TransientTwoFluidFlow) =>
  Math.max(...history.filter(({ time }) => time < 1.3).map(riseSpeed));

/** Each has its name, our value, MooNMD's, and a tolerance in percent. */
export const firstBubbleFigures = (flow: TransientTwoFluidFlow) =>
  [
    ["least circularity", Math.min(...flow.history.map(circularity)), 0.9013, 0.5],
    ["greatest speed of rise", firstPeak(flow), 0.2417, 1.5],
    ["centroid at t = 3", valueAt(flow, height, 3), 1.0817, 0.5],
  ] as const;

import { LARGE } from "./large.ts";
import { PARALLEL } from "./parallel.ts";
import { PARTS } from "./parts.ts";
import { PEERS_IN_2D } from "./peers-2d.ts";
import { PEERS_IN_3D } from "./peers-3d.ts";
import { PEERS_WITH_GAS } from "./peers-gas.ts";
import { PEERS_WITH_HEAT } from "./peers-heat.ts";
import { PEERS_WITH_TWO_FLUIDS } from "./peers-two-fluids.ts";
import { SIZES } from "./sizes.ts";

/** By the heading of their table of figures, in the order of the page. */
export const GROUPS = {
  "Against other programs": [
    ...PEERS_IN_3D,
    ...PEERS_IN_2D,
    ...PEERS_WITH_HEAT,
    ...PEERS_WITH_GAS,
    ...PEERS_WITH_TWO_FLUIDS,
  ],
  "Large meshes and analyses": [...LARGE, ...SIZES],
  "Threads and ranks": PARALLEL,
  "Linear solvers and kernels": PARTS,
};

export const BENCHMARKS = Object.values(GROUPS).flat();

// A rising bubble, by us and by interFoam.
import { foamBubble } from "../peers/openfoam-bubble.ts";
import { ratio } from "./figures.ts";
import { OURS, ours } from "./ours.ts";
import type { Accuracy, Benchmark } from "./types.ts";

/** MooNMD's peak speed, last height and least circularity, in Hysing et al. (2009). */
const REFERENCE = { speed: 0.2417, height: 1.0817, circularity: 0.9013 };

/** In percent. interFoam's answer has no circularity. */
const within =
  (limits: number[]): Accuracy =>
  (answer) => {
    const errors = answer.map((value, i) => 100 * (value / Object.values(REFERENCE)[i] - 1));
    return {
      error: errors.map((error, i) => `${Object.keys(REFERENCE)[i]} ${error.toFixed(2)}%`).join(", "),
      accurate: errors.every((error, i) => Math.abs(error) <= (limits[i] ?? Infinity)),
    };
  };

const interFoam = (step: number) =>
  foamBubble({ step, correctors: 2, pressure: { solver: "GAMG", smoother: "DIC", tolerance: 1e-4 } });

const bubble: Benchmark = {
  name: "bubble",
  title: "Hysing's rising bubble",
  method: `Case 1 to t = 3, on square cells in half the box. Each has one thread, and the time is the whole process's. We have our defaults.
interFoam's set-ups come from a search of 23: a momentum predictor, two correctors, multigrid, and steps of two or four times the capillary
limit. None of them, from h = 1/32 to 1/240, has the last height within 1.4%. So only with h = 1/40 are the two about as accurate.`,
  rows: [
    {
      key: "coarse",
      work: "Rising bubble, h = 1/40, speed and height within 2%",
      against: "interFoam",
      unit: "×",
    },
    {
      key: "fine",
      work: "Rising bubble, h = 1/80, ours within 0.5% and the peer within 3%",
      against: "interFoam",
      unit: "×",
    },
  ],
  run(bench) {
    const own = ours({ flow: "bubble", time: { end: 3 }, threads: 1 });
    const times = bench.race({
      coarse: { label: OURS, solver: own, size: 40, accuracy: within([2, 2]) },
      peer: { label: "interFoam", solver: interFoam(2), size: 40, accuracy: within([2, 2]) },
      fine: { label: `${OURS}, h = 1/80`, solver: own, size: 80, accuracy: within([0.5, 0.5, 0.5]) },
      finePeer: { label: "interFoam, h = 1/80", solver: interFoam(4), size: 80, accuracy: within([3, 3]) },
    });
    return { coarse: ratio(times.peer, times.coarse), fine: ratio(times.finePeer, times.fine) };
  },
};

export const PEERS_WITH_TWO_FLUIDS = [bubble];

// Looks for a growing mode of the linearised scheme, by shift-and-invert Arnoldi at a ladder of real poles.
//
// At the pole σ an eigenvalue λ becomes θ = σ / (σ − λ). The modes that decay fill the disc |θ − 1/2| ≤ 1/2, and a
// real one that grows within √10 of σ lies 0.46 or more outside it, where Arnoldi's method finds it in a few steps.
// A Ritz value with Re λ > 0 is only a suspect, as the operator is not normal. It counts once it has converged.
import type { Flow } from "fvlbm";
import { type LinearisedFlow, steadyFlowOf, withLinearised } from "../../src/analysis/solution.ts";
import { Arnoldi, type RitzPair } from "../../src/krylov/arnoldi.ts";
import { type Solution, solutionIn } from "../../src/results/solution.ts";
import type { Arena } from "../../src/sparse/arena.ts";
import { VectorSpace } from "../../src/sparse/vector.ts";
import { StepMap } from "./step-map.ts";

export interface GrowingMode {
  /** Per second. */
  readonly growthRate: number;
  readonly angularFrequency: number;
  /** The cell with the most of its energy. */
  readonly cell: number;
}

const POLE_RATIO = 10;

const SCREEN = { steps: 8, tolerance: 1e-3 };

const CONFIRM = { steps: 40, tolerance: 1e-7 };

/** A Ritz value has converged when its residual is below this share of its growth rate. */
const SETTLED = 0.01;

/** The errors of the solves push θ = 0 and θ = 1 just outside the disc, so a suspect must be clear of it. */
const CLEARANCE = 0.02;

/** For λ in units of the pole, |2θ − 1| = |1 + λ| / |1 − λ|. */
const isSuspect = ({ real, imaginary }: RitzPair) =>
  Math.hypot(1 + real, imaginary) > (1 + CLEARANCE) * Math.hypot(1 - real, imaginary);

/** Growth rates from about `slowest` / 3 to 3 `fastest` are covered. */
export async function findGrowingMode(
  flow: Flow,
  [slowest, fastest]: readonly number[],
  speed: number,
  signal: AbortSignal,
): Promise<GrowingMode | undefined> {
  const { cellCount, dimension } = flow.mesh;
  const search = async (system: LinearisedFlow, arena: Arena) => {
    const map = new StepMap(arena, system, speed);
    const space = new VectorSpace(arena, map.size);

    /** Its eigenvalues are in units of the pole. It goes on past the first steps only while it has a suspect. */
    const iterate = async (pole: number, tolerance: number, leastSteps: number) => {
      map.setPole(pole);
      const arnoldi = new Arnoldi(space, CONFIRM.steps, 1);
      let suspects: RitzPair[] = [];
      while (arnoldi.size < leastSteps || (suspects.length > 0 && arnoldi.size < CONFIRM.steps)) {
        await arnoldi.step((x, y) => map.apply(x, y, tolerance));
        suspects = arnoldi.ritzPairs().filter(isSuspect);
        const share = Math.max(SETTLED, 100 * tolerance);
        const pair = suspects.find(({ real, residual }) => residual < share * real);
        if (pair) return { arnoldi, pair, settled: true };
      }
      return { arnoldi, pair: suspects.at(0), settled: false };
    };

    for (let pole = slowest; pole < fastest * Math.sqrt(POLE_RATIO); pole *= POLE_RATIO) {
      const suspect = (await iterate(pole, SCREEN.tolerance, SCREEN.steps)).pair;
      if (!suspect) continue;
      const near = 1.3 * pole * Math.hypot(suspect.real, suspect.imaginary);
      const { arnoldi, pair, settled } = await iterate(near, CONFIRM.tolerance, 2 * SCREEN.steps);
      if (!pair) continue;
      if (!settled)
        throw new Error(`A mode that may grow at ${(near * pair.real).toPrecision(3)}/s did not settle.`);
      const sizes = arnoldi
        .expand(pair.parts[0], space.create())
        .subarray(0, cellCount * dimension)
        .map(Math.abs);
      const cell = Math.floor(sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b))) / dimension);
      return { growthRate: near * pair.real, angularFrequency: near * pair.imaginary, cell };
    }
    return undefined;
  };
  return withLinearised(steadyFlowOf(solutionIn(flow) as Solution), signal, search);
}

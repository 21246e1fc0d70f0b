// The bounds that a maximum principle sets on each scalar. The given values bound it from above unless a boundary's
// flux comes in, or its source is positive at that value. Failing that, 0 may: a reaction stops where its reactant ends.
import { InputError } from "../../errors.ts";
import type { Mesh } from "../../mesh/types.ts";
import { SHEAR_RATE } from "./entries.ts";
import type { Carried } from "./medium.ts";
import { type Budget, eachSample, type Trials } from "./sampling.ts";
import { hull, type Range, type Scalar, type Surfaces } from "./scalars.ts";

export interface Bounded {
  /** Each is infinite if there is none. */
  readonly bounds: readonly Range[];
  /** The values that the scalars may take, where a side with no bound is a guess. */
  readonly trials: Trials;
}

/** A side with no bound is tried this far out, as a part of the range, or of the value if that is more. */
const REACH = { range: 1, value: 0.1 };

/** A source may be at rest at the ends of another scalar's range and not between, as a (1 − a) is. */
const BETWEEN = [0, 0.1, 0.5, 0.9, 1];

/** Or it may set in only far beyond that guess, as at an ignition temperature. These are multiples of it. */
const FAR = [4, 30, 1000];

/** For those many more values, of which a run in time tries all at each step. */
const FEW_CELLS: Budget = { corners: 1024, cells: 32 };

export function boundScalars(
  mesh: Mesh,
  { scalars, argument }: Carried,
  given: readonly { range: Range; surfaces: Surfaces }[],
  resting: number,
  t: number,
): Bounded {
  const trials = new Map<string, readonly number[]>(scalars.map(({ name }, i) => [name, given[i].range]));
  const isShear = argument === SHEAR_RATE;
  const usual = isShear ? [resting / 100, resting] : [0, 1];
  trials.set(argument, usual);
  const wider = new Map(trials);
  wider.set(argument, isShear ? [...usual, ...FAR.map((factor) => factor * resting)] : BETWEEN);
  const widen = (name: string, [low, high]: Range, far: readonly number[] = []) =>
    wider.set(name, [...BETWEEN.map((part) => low + part * (high - low)), ...far]);
  for (const [i, { name }] of scalars.entries()) widen(name, given[i].range);

  /** `way` is 1 for the upper bound, and −1 for the lower. */
  function bound({ name, source }: Scalar, { range, surfaces }: (typeof given)[number], way: number): number {
    const own = range[Number(way > 0)];
    function holds(value: number): boolean {
      let pushes = false;
      if (!source) return true;
      const visit = ([rate]: Float64Array) => {
        pushes ||= way * rate > 0;
      };
      eachSample(mesh, source, new Map([...trials, [name, [value]]]), t, visit);
      if (pushes || source.uses.every((other) => other === name)) return !pushes;
      try {
        eachSample(mesh, source, new Map([...wider, [name, [value]]]), t, visit, FEW_CELLS);
      } catch (error) {
        // A function may refuse values that it will never meet.
        if (!(error instanceof InputError)) throw error;
      }
      return !pushes;
    }
    if (surfaces.flux.some((flux) => way * flux < 0)) return way * Infinity;
    return [own, ...(way * own < 0 ? [0] : [])].find(holds) ?? way * Infinity;
  }

  // A scalar that leaves its range may drive another out of its own, so each pass can settle one more.
  for (;;) {
    const bounds = scalars.map(
      (scalar, i): Range => [bound(scalar, given[i], -1), bound(scalar, given[i], 1)],
    );
    let hasGrown = false;
    for (const [i, { name }] of scalars.entries()) {
      const [low, high] = given[i].range;
      const reach = Math.max(REACH.range * (high - low), REACH.value * Math.max(-low, high)) || 1;
      const ends = bounds[i].map((end, side) =>
        Number.isFinite(end) ? end : side ? high + reach : low - reach,
      );
      const before = trials.get(name) as Range;
      const after = hull(before, ends);
      hasGrown ||= after[0] < before[0] || after[1] > before[1];
      trials.set(name, after);
      const far = bounds[i].flatMap((end, side) =>
        Number.isFinite(end)
          ? []
          : FAR.map((factor) => (side ? high + factor * reach : low - factor * reach)),
      );
      widen(name, after, far);
    }
    if (!hasGrown) return { bounds, trials };
  }
}

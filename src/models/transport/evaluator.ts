// One coefficient as a function of the kernels' arguments: checked, and sound where a scalar strays beyond its bounds.
import { EntryError, showNumber } from "../../check.ts";
import { type Coefficient, type Local, localFor } from "../../input/coefficients.ts";
import type { Position } from "../../input/statement.ts";
import { showPlace } from "../../input/values.ts";
import { SHEAR_RATE } from "./entries.ts";
import { type Carried, namesOf, readsOf } from "./medium.ts";
import type { Range } from "./scalars.ts";

/** What a coefficient must be. */
export const RULES = {
  finite: { allows: Number.isFinite, wanted: "a finite number" },
  positive: { allows: (value: number) => value > 0 && value < Infinity, wanted: "positive and finite" },
  nonNegative: {
    allows: (value: number) => value >= 0 && value < Infinity,
    wanted: "finite and not negative",
  },
  permeable: { allows: (value: number) => value > 0, wanted: "positive, or infinite in clear fluid" },
};

export type Rule = (typeof RULES)[keyof typeof RULES];

/** The length of the secant along which a law goes on beyond a bound, as a part of the scalar's size. */
const SECANT = 1e-3;

/** A source that drives its own scalar further out goes on for only this many secants, or it would have a root out there. */
const MAX_FEEDING = 20;

/** Where the laws are asked for values. */
export interface Domain {
  /** They see the shear rate √(γ̇² + floor²). */
  readonly floor: number;
  /** By scalar. */
  readonly bounds: readonly Range[];
  /** By scalar: its size. */
  readonly spans: readonly number[];
  /** Whether the bounds hold for sure. In time, what came in earlier may lie beyond them. */
  readonly isSteady: boolean;
}

/** Of the source of the member `own`. */
export interface Reaction {
  readonly own: number;
  /** Members that set its rate and do not feel it. One that strayed below 0 would turn a fast decay into growth for good. */
  readonly catalysts: readonly number[];
}

export function refusal(
  coefficient: Coefficient,
  { allows, wanted }: Rule,
  at: Local,
  dimension: number,
): EntryError {
  const out = new Float64Array(coefficient.components);
  coefficient.evaluate(at, out);
  const state = coefficient.uses.map((name) => `${name} = ${showNumber(at[name])}`).join(" and ");
  const value = showNumber(out.find((own) => !allows(own)) ?? Number.NaN);
  return new EntryError(
    coefficient.path,
    `is ${value} ${showPlace(at, dimension)}${state && `, where ${state}`}. It must be ${wanted}.`,
  );
}

/** Refuses what the rule does not allow, and converts the rest. */
export function evaluator(
  medium: Carried,
  { floor, bounds, spans, isSteady }: Domain,
  coefficient: Coefficient,
  rule: Rule,
  convert = (value: number) => value,
  { own, catalysts }: Reaction = { own: -1, catalysts: [] },
) {
  const [reads, { uses, components: width, uniform }] = [readsOf(medium, coefficient), coefficient];
  const local = localFor(coefficient, namesOf(medium));
  const isShear = medium.argument === SHEAR_RATE;
  const datums = reads.map((member) => medium.scalars[member - 1]?.datum ?? 0);
  const [lows, highs] = [0, 1].map((side) =>
    reads.map((member) => (bounds[member - 1] ?? [0, isShear ? Infinity : 1])[side]),
  );
  const isCatalyst = reads.map((member, i) => catalysts.includes(member) && lows[i] === 0);
  const [given, atBound, inside] = [reads.length, width, width].map((length) => new Float64Array(length));

  /** Says whether a scalar is beyond its bounds. */
  function place({ x, y, z, t }: Position, values: Float64Array): boolean {
    local.x = x;
    local.y = y;
    local.z = z;
    local.t = t;
    let hasStrayed = false;
    for (let i = 0; i < reads.length; i++) {
      let value =
        reads[i] > 0 || !isShear
          ? values[reads[i]] + datums[i]
          : Math.sqrt(Math.max(0, values[0] + floor * floor));
      if (value < 0 && isCatalyst[i]) value = 0;
      hasStrayed ||= value < lows[i] || value > highs[i];
      local[uses[i]] = value;
    }
    return hasStrayed;
  }

  function attempt(out: Float64Array): boolean {
    coefficient.evaluate(local, out);
    for (let k = 0; k < width; k++) if (!rule.allows(out[k])) return false;
    return true;
  }

  /** A law need not hold where a scalar has strayed beyond its bounds, as √c does not. It is then taken at the bound. */
  function attemptWithin(out: Float64Array): boolean {
    for (let i = 0; i < reads.length; i++)
      local[uses[i]] = Math.min(highs[i], Math.max(lows[i], local[uses[i]]));
    return attempt(out);
  }

  /**
   * Nor may it have a false root there, as c/(K + c) has. So it goes on along its secant at the bound, which leaves a linear
   * law as it is.
   */
  function attemptExtended(out: Float64Array): boolean {
    for (let i = 0; i < reads.length; i++) given[i] = local[uses[i]];
    if (!attemptWithin(atBound)) return false;
    out.set(atBound);
    for (let i = 0; i < reads.length; i++) {
      const bound = local[uses[i]];
      const step = Math.sign(bound - given[i]) * SECANT * spans[reads[i] - 1];
      local[uses[i]] = bound + (step || 0);
      if (step && attempt(inside)) {
        const feeds = reads[i] === own && (inside[0] - atBound[0]) * step > 0;
        const steps = Math.max((given[i] - bound) / step, feeds ? -MAX_FEEDING : -Infinity);
        for (let k = 0; k < width; k++) out[k] += (inside[k] - atBound[k]) * steps;
      }
      local[uses[i]] = bound;
    }
    if (!out.every(rule.allows)) out.set(atBound);
    return true;
  }

  return {
    width,
    reads,
    uniform,
    evaluate(at: Position, values: Float64Array, out: Float64Array) {
      const hasStrayed = place(at, values);
      if (!(hasStrayed && isSteady ? attemptExtended(out) : attempt(out) || attemptWithin(out))) return false;
      for (let k = 0; k < width; k++) out[k] = convert(out[k]);
      return true;
    },
    explain(at: Position, values: Float64Array) {
      place(at, values);
      attemptWithin(new Float64Array(width));
      return refusal(coefficient, rule, local, medium.dimension);
    },
  };
}

// What the time loop needs to know of the boundary values and the body force.

import { imposesPressure } from "../../models/incompressible/face-kind.ts";
import type { Model } from "../../models/incompressible/setup.ts";
import { type Forcing, lengthScale } from "../grid/grid.ts";

/** Times at which the forcing is sampled. They are spread by the golden ratio, so that no period hides it. */
const SAMPLES = 12;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Roughly the greatest speed that the forcing gives the fluid between time 0 and `end`. */
export function drivingSpeed({ grid, problem, forcingAt }: Model, end: number): number {
  const block = grid.dimension + 1;
  const length = lengthScale(grid);
  let [speed, pull] = [0, 0];
  for (let sample = 0; sample < (problem.steady ? 1 : SAMPLES); sample++) {
    const { imposed, acceleration, held } = forcingAt(end * ((sample * GOLDEN) % 1));
    for (const mean of held?.speeds ?? []) speed = Math.max(speed, Math.abs(mean));
    let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let b = 0, at = 0; b < grid.kinds.length; b++, at += block) {
      for (let k = 1; k < block; k++) speed = Math.max(speed, Math.abs(imposed[at + k]));
      if (imposesPressure(grid.kinds[b]))
        [low, high] = [Math.min(low, imposed[at]), Math.max(high, imposed[at])];
    }
    pull = Math.max(pull, (high - low) / length);
    for (const value of acceleration ?? []) pull = Math.max(pull, Math.abs(value));
  }
  // A push is limited by inertia, by the time that it has, or by friction as in a channel.
  const friction = length ** 2 / (32 * problem.kinematicViscosity);
  return Math.max(speed, Math.min(Math.sqrt(pull * length), pull * Math.min(end, friction)));
}

const PARTS = ["imposed", "acceleration", "held"] as const;

const partOf = (forcing: Forcing, key: (typeof PARTS)[number]) =>
  key === "held" ? forcing.held?.speeds : forcing[key];

/** The error of velocity that a step of this order makes by the forcing alone, judged by its differences. */
export function forcingError(model: Model, from: number, length: number, order: number): number {
  if (model.problem.steady) return 0;
  const parts = order + 1;
  const samples = Array.from({ length: parts + 1 }, (_, i) => model.forcingAt(from + (length * i) / parts));
  const weights = [1];
  for (let i = 0; i < parts; i++) weights.push((-weights[i] * (parts - i)) / (i + 1));
  const block = model.grid.dimension + 1;
  const perPressure = length / lengthScale(model.grid);
  let most = 0;
  for (const key of PARTS) {
    const arrays = samples.map((sample) => partOf(sample, key) ?? []);
    for (let at = 0; at < arrays[0].length; at++) {
      let difference = 0;
      for (let i = 0; i <= parts; i++) difference += weights[i] * arrays[i][at];
      const effect =
        key === "acceleration" ? length : key === "imposed" && at % block === 0 ? perPressure : 1;
      most = Math.max(most, Math.abs(difference) * effect);
    }
  }
  return most * parts ** order;
}

function distance(a: Float64Array | undefined, b: Float64Array | undefined): number {
  let most = 0;
  if (a && b) for (let i = 0; i < a.length; i++) most = Math.max(most, Math.abs(a[i] - b[i]));
  return most;
}

/** A change is a jump if at least this part of it happens in no time. */
const JUMP_SHARE = 0.2;

/** The time just before the forcing jumps, to within `resolution`, if it does so between these times. */
export function findJump(model: Model, from: number, to: number, resolution: number): number | undefined {
  if (model.problem.steady) return undefined;
  const sample = (time: number): Forcing & { time: number } => ({ time, ...model.forcingAt(time) });
  const ends = [sample(from), sample(to)];
  for (const key of PARTS) {
    const gap = (a: Forcing, b: Forcing) => distance(partOf(a, key), partOf(b, key));
    let [before, after] = ends;
    const least = JUMP_SHARE * gap(before, after);
    while (gap(before, after) > least) {
      if (after.time - before.time <= resolution) return before.time;
      const middle = sample((before.time + after.time) / 2);
      if (gap(before, middle) > gap(middle, after)) after = middle;
      else before = middle;
    }
  }
  return undefined;
}

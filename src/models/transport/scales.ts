// The typical viscosity, shear rate and buoyancy of a problem, before it is solved.
import type { Mesh } from "../../mesh/types.ts";
import type { drivesOf } from "../incompressible/setup.ts";
import { SHEAR_RATE } from "./entries.ts";
import type { Carried, Medium } from "./medium.ts";
import { eachSample, greatestMean, type Trials } from "./sampling.ts";

/** The scalars at their datums, and the fluid's own argument at this value. */
export const restingTrials = ({ scalars, argument }: Carried, resting: number): Trials =>
  new Map([[argument, [resting]], ...scalars.map(({ name, datum }): [string, number[]] => [name, [datum]])]);

/** The geometric mean over the volume, for the scalars at their datums. 0 if it is nowhere positive and finite. */
export function typicalViscosity(mesh: Mesh, medium: Medium, shearRate: number): number {
  const trials = restingTrials(medium, shearRate);
  const isValid =
    greatestMean(mesh, medium.viscosity, trials, 0, (value) => Number(value > 0 && value < Infinity)) > 0;
  return isValid
    ? medium.toKinematic * Math.exp(greatestMean(mesh, medium.viscosity, trials, 0, Math.log))
    : 0;
}

/** Less damping than this part of a Newtonian fluid's leaves wiggles across the shear, and slows the solve. */
const LEAST_INDEX = 0.3;

/** d ln τ/d ln γ̇ about a shear rate, but no more than 1. */
export function flowIndex(mesh: Mesh, medium: Medium, shearRate: number): number {
  if (!medium.viscosity.uses.includes(SHEAR_RATE)) return 1;
  const [below, above] = [0.25, 1].map((part) => typicalViscosity(mesh, medium, part * shearRate));
  return Math.min(1, Math.max(LEAST_INDEX, 1 + Math.log(above / below) / Math.log(4) || 1));
}

/** The most that the acceleration differs from that at the datums. */
export function buoyancyOf(mesh: Mesh, medium: Carried, trials: Trials, t: number): number {
  const { acceleration } = medium;
  if (!acceleration?.uses.length) return 0;
  const resting: Float64Array[] = [];
  eachSample(mesh, acceleration, restingTrials(medium, 0), t, (value, cell) => {
    resting[cell] = value.slice();
  });
  let most = 0;
  eachSample(mesh, acceleration, trials, t, (value, cell) => {
    for (let k = 0; k < value.length; k++) most = Math.max(most, Math.abs(value[k] - resting[cell][k]) || 0);
  });
  return most < Infinity ? most : 0;
}

/** In a channel, the shear rate at the wall is about this many times the greatest speed over the hydraulic diameter. */
const WALL_SHEAR = 8;

/**
 * That of the imposed speeds, or the one whose stress bears the push, a L/4 as on a channel's wall. Inertia limits
 * the second. It is 0 if nothing drives the flow.
 */
export function typicalShearRate(
  mesh: Mesh,
  medium: Medium,
  { speed, range, pull }: ReturnType<typeof drivesOf>,
  length: number,
): number {
  const push = Math.max(pull, range / length);
  const most = (WALL_SHEAR * Math.sqrt(push * length)) / length;
  let rate = most;
  const bears = () => rate * typicalViscosity(mesh, medium, rate) <= (push * length) / 4;
  while (medium.viscosity.uses.includes(SHEAR_RATE) && rate > 1e-15 * most && !bears()) rate /= 2;
  if (!medium.viscosity.uses.includes(SHEAR_RATE))
    rate = Math.min(most, (push * length) / 4 / typicalViscosity(mesh, medium, 0));
  return Math.max((WALL_SHEAR * speed) / length, rate) || 0;
}

/**
 * For a flow that nothing drives at first: 1, or in a long run about the inverse of its length. That is rounded to a
 * power of a thousand, so that a run can be extended.
 */
export const idleShearRate = (end = 1) => 1000 ** -Math.max(0, Math.floor(Math.log10(end) / 3));

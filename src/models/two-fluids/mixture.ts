// A problem's two fluids, and the speeds that they give a flow.
import { EntryError, show } from "../../check.ts";
import type { Coefficient } from "../../input/coefficients.ts";
import type { Mesh } from "../../mesh/types.ts";
import type { Input } from "../model.ts";
import { RULES } from "../transport/evaluator.ts";
import type { Carried } from "../transport/medium.ts";
import { checkGiven } from "../transport/resolve.ts";
import { eachSample, greatestMean, type Trials } from "../transport/sampling.ts";
import { resolveScalars } from "../transport/scalars.ts";
import { restingTrials } from "../transport/scales.ts";
import { FRACTION, type INTERFACES, type twoFluids } from "./entries.ts";
import type { TwoFluidOptions } from "./problem.ts";

export type TwoFluidInput = Input<typeof twoFluids>;

export type Pair<Item> = readonly [first: Item, second: Item];

/** Where a property varies, this has a typical value. */
export interface Mixture {
  readonly names: Pair<string>;
  readonly densities: Pair<number>;
  /** The dynamic ones. */
  readonly viscosities: Pair<number>;
  readonly tension: number;
  readonly interface: (typeof INTERFACES)[number];
}

/** The properties as they are stated. */
export interface Laws extends Carried {
  readonly tension: Coefficient | undefined;
  /** By fluid, each with what turns it into the dynamic one. */
  readonly viscosities: readonly { readonly law: Coefficient; readonly toDynamic: number }[];
}

/** The fraction at which typical values are taken. */
export const HALF = 0.5;

export function lawsOf(input: TwoFluidInput): Laws {
  const { fluids, surfaceTension: tension, acceleration, scalars = {} } = input.values;
  if (fluids[0].name === fluids[1].name)
    throw new EntryError(["fluids", 1, "name"], `both fluids are named ${show(fluids[0].name)}.`);
  if (FRACTION in scalars)
    throw new EntryError(
      ["scalars", FRACTION],
      "that is the first fluid's share of the volume. Choose another name.",
    );
  const viscosities = fluids.map(({ kinematicViscosity, dynamicViscosity, density }, i) => {
    const law = kinematicViscosity ?? dynamicViscosity;
    if (!law || (kinematicViscosity && dynamicViscosity))
      throw new EntryError(["fluids", i], 'give either a "kinematicViscosity" or a "dynamicViscosity".');
    return { law, toDynamic: kinematicViscosity ? density : 1 };
  });
  const laws = {
    dimension: input.mesh.dimension,
    scalars: resolveScalars(input),
    argument: FRACTION,
    acceleration,
    tension,
    viscosities,
  };
  checkGiven(input.mesh, laws, [
    [tension, RULES.nonNegative],
    ...viscosities.map(({ law }) => [law, RULES.positive] as const),
  ]);
  return laws;
}

export function mixtureOf({ mesh, values: { fluids }, solver }: TwoFluidInput, laws: Laws): Mixture {
  const typical = (law: Coefficient) => greatestMean(mesh, law, restingTrials(laws, HALF), 0);
  const [first, second] = laws.viscosities.map(({ law, toDynamic }) => {
    const own = typical(law) * toDynamic;
    if (own > 0) return own;
    throw new EntryError(law.path, "is nowhere positive and finite, for the scalars that are given.");
  });
  return {
    names: [fluids[0].name, fluids[1].name],
    densities: [fluids[0].density, fluids[1].density],
    viscosities: [first, second],
    tension: laws.tension ? typical(laws.tension) : 0,
    interface: (solver as TwoFluidOptions | undefined)?.interface ?? "distance",
  };
}

/** Over the mesh, and over the values that the scalars may take. */
export function tensionRange(mesh: Mesh, { tension }: Laws, trials: Trials): number {
  let [low, high] = [Infinity, -Infinity];
  if (tension)
    eachSample(mesh, tension, trials, 0, ([value]) => {
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    });
  return Math.max(0, high - low);
}

/** That which a stress gives over a length, where inertia or viscosity limits it. */
export function speedUnder(
  stress: number,
  length: number,
  { densities, viscosities }: Pick<Mixture, "densities" | "viscosities">,
): number {
  return Math.min(Math.sqrt(stress / Math.max(...densities)), (stress * length) / Math.max(...viscosities));
}

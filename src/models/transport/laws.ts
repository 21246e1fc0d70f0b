// A problem's coefficients as the kernels take them: wasm/src/models/incompressible/medium.rs and transport/mod.rs.
import type { Law } from "../../fvlbm/coupled/members.ts";
import type { Coefficient } from "../../input/coefficients.ts";
import { type Domain, evaluator, type Reaction, RULES, type Rule } from "./evaluator.ts";
import { buoyantParts, type Carried, groupsOf, isConstant, type Medium, readsOf } from "./medium.ts";

/** The least part of a viscosity that its tangent counts as, in the preconditioner. */
const LEAST_TANGENT = 0.05;

/** What changes along the way from an easy problem to the stated one. */
export interface Easing extends Domain {
  /** The kinematic viscosity of which the kernel takes multiples. */
  readonly reference: number;
  /** By which the kernel's own is greater. Darcy's drag does not follow it. */
  readonly thickening: number;
  /** By scalar: what is added to its conductivity. */
  readonly conductivities: readonly number[];
  /** What multiplies the sources. */
  readonly strength: number;
}

const ONE: Coefficient = {
  path: [],
  components: 1,
  uses: [],
  uniform: true,
  steady: true,
  evaluate: (_, out) => void out.fill(1),
};

function reactionOf(medium: Carried, own: number, source: Coefficient): Reaction {
  const [reads, group] = [readsOf(medium, source), groupsOf(medium).find((members) => members.includes(own))];
  return { own, catalysts: reads.includes(own) ? reads.filter((member) => !group?.includes(member)) : [] };
}

/** What the solution adds to the acceleration, which is among the fluid's coefficients from `slot` on. */
export function buoyancyLaws(medium: Carried, domain: Domain, slot: number): Law[] {
  return buoyantParts(medium).map(({ part, k }) => ({
    ...evaluator(medium, domain, part, RULES.finite),
    member: 0,
    slot: slot + k,
    isExcess: true,
  }));
}

export function scalarLaws(medium: Carried, easing: Domain & Partial<Easing>): Law[] {
  const { conductivities, strength = 1 } = easing;
  return medium.scalars.flatMap(({ conductivity, capacity = ONE, source }, i) => {
    const [member, added] = [i + 1, conductivities?.[i] ?? 0];
    const laws: Law[] = [
      {
        ...evaluator(medium, easing, conductivity, RULES.nonNegative, (value) => value + added),
        member,
        slot: 0,
      },
      { ...evaluator(medium, easing, capacity, RULES.positive), member, slot: 1 },
    ];
    if (!source) return laws;
    const reaction = reactionOf(medium, member, source);
    return [
      ...laws,
      {
        ...evaluator(medium, easing, source, RULES.finite, (value) => value * strength, reaction),
        member,
        slot: 2,
        row: 0,
      },
    ];
  });
}

export function lawsOf(medium: Medium, easing: Easing): Law[] {
  const { viscosity, toKinematic, permeability } = medium;
  const law = (coefficient: Coefficient, rule: Rule, convert: (value: number) => number) =>
    evaluator(medium, easing, coefficient, rule, convert);
  const laws: Law[] = buoyancyLaws(medium, easing, 2).map((own) => ({ ...own, row: own.slot - 1 }));
  if (!isConstant(viscosity)) {
    laws.push({
      ...law(viscosity, RULES.positive, (value) => (value * toKinematic) / easing.reference - 1),
      member: 0,
      slot: 0,
      // Along the shear, the stress answers to the tangent ν + γ̇ ν′, and across it to ν. This is their geometric mean.
      forMatrix: (excess, slope) =>
        (1 + excess) * Math.sqrt(Math.max(LEAST_TANGENT, 1 + (2 * slope) / (1 + excess))) - 1,
    });
  }
  if (permeability)
    laws.push({
      ...law(permeability, RULES.permeable, (value) => 1 / (value * easing.thickening)),
      member: 0,
      slot: 1,
    });
  return [...laws, ...scalarLaws(medium, easing)];
}

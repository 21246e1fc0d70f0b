// Two fluids that carry scalars, or whose properties vary, as coupled equations.
import { CoupledEquations } from "../../fvlbm/coupled/equations.ts";
import type { CoupledForcing, Law, Member } from "../../fvlbm/coupled/members.ts";
import { blockSizeOf } from "../../fvlbm/variables.ts";
import { fixedRegions } from "../transport/balance.ts";
import type { Carriage } from "../transport/carriage.ts";
import { type Domain, evaluator, RULES } from "../transport/evaluator.ts";
import { blocksOf } from "../transport/forcing.ts";
import { buoyancyLaws, scalarLaws } from "../transport/laws.ts";
import { buoyantParts, isConstant } from "../transport/medium.ts";
import type { TransportSetup } from "../transport/setup.ts";
import { TwoFluidEquations } from "./equations.ts";
import { SURFACE } from "./forcing.ts";
import { HALF, type Laws, type Mixture } from "./mixture.ts";
import type { TwoFluidSetup } from "./types.ts";

export const isPlain = (laws: Laws) =>
  laws.scalars.length + buoyantParts(laws).length === 0 &&
  [laws.tension, ...laws.viscosities.map(({ law }) => law)].every((law) => !law || isConstant(law));

/** The coefficients of `Properties` in wasm/src/models/two_fluids/medium.rs. */
function fluidLaws(laws: Laws, mixture: Mixture, domain: Domain): Law[] {
  const found = buoyancyLaws(laws, domain, 3);
  if (laws.tension && !isConstant(laws.tension))
    found.push({
      ...evaluator(laws, domain, laws.tension, RULES.nonNegative, (value) => value - mixture.tension),
      member: 0,
      slot: 0,
    });
  for (const [i, { law, toDynamic }] of laws.viscosities.entries()) {
    const excess = (value: number) => (value * toDynamic) / mixture.viscosities[i] - 1;
    if (!isConstant(law))
      found.push({ ...evaluator(laws, domain, law, RULES.positive, excess), member: 0, slot: 2 - i });
  }
  return found;
}

export function coupledSetup(flow: TwoFluidSetup, laws: Laws, carriage: Carriage): TransportSetup {
  const fluid: Member = {
    setup: flow,
    argumentScale: 1,
    restingArgument: HALF,
    create: (arena, part) => new TwoFluidEquations(arena, flow, part, true),
  };
  const members = [
    fluid,
    ...laws.scalars.map((scalar, i) => carriage.member(i, fixedRegions(flow.problem, scalar))),
  ];
  const [unknown, { speed, typical }] = [[...members.keys()], carriage.estimates];
  const blocks = blocksOf(unknown, blockSizeOf(flow.variables), SURFACE.width);
  const diffusivity = Math.max(0, ...typical.map(({ conductivity, capacity }) => conductivity / capacity));
  const setup: TransportSetup = {
    ...flow,
    members,
    unknown,
    groups: unknown.length > 1 ? [[0], unknown.slice(1)] : [[0]],
    variables: members.flatMap((member) => member.setup.variables),
    easeOf: (member, ease) => (member === 0 ? ease : 1),
    speed: ([own]) => own,
    lawsAt: (t) => [
      ...fluidLaws(laws, flow.mixture, carriage.domainAt(t)),
      ...scalarLaws(laws, carriage.domainAt(t)),
    ],
    forcingAt: (t) =>
      blocks.join([flow.forcingAt(t), ...laws.scalars.map((_, i) => carriage.forcingAt(i, t))], t),
    forcingOf: (member, forcing) =>
      member === 0
        ? blocks.take(0, forcing)
        : carriage.withBounds(member - 1, blocks.take(member, forcing), forcing.time),
    sizes: (forcing: CoupledForcing, time, grid) => [
      ...flow.sizes(blocks.take(0, forcing), time, grid),
      ...laws.scalars.map((_, i) =>
        carriage.sizeOf(i, blocks.take(i + 1, forcing), forcing.time !== undefined, time, speed),
      ),
    ],
    rate: (sizes, across, ease) => Math.max(flow.rate(sizes, across, ease), diffusivity / across ** 2),
    createEquations: (arena, part) => new CoupledEquations(arena, setup, part),
  };
  return setup;
}

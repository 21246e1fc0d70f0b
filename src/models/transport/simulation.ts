// A flow with scalars or varying coefficients, as the registry takes it.
import type { CoupledEquations } from "../../fvlbm/coupled/equations.ts";
import type { FlowFields } from "../../results/fields.ts";
import { resolve as resolveFlow, simulate as simulateFlow } from "../incompressible/simulation.ts";
import { reviewSteady } from "../incompressible/warnings/review.ts";
import type { Resolved, Simulation } from "../model.ts";
import { explainTransport } from "./advice.ts";
import { checkWayOut, fixedRegions } from "./balance.ts";
import { SHEAR_RATE } from "./entries.ts";
import { RULES } from "./evaluator.ts";
import { extractTransport } from "./extract.ts";
import { groupsOf, isConstant, isPlain } from "./medium.ts";
import { checkGiven, mediumOf, plainInput, referenceViscosity } from "./resolve.ts";
import type { TransportInput } from "./scalars.ts";
import { needsDuals, Transport } from "./setup.ts";
import { stiffnessesOf } from "./stiffness.ts";
import { checkTransport } from "./warnings/review.ts";

function simulate(transport: Transport): Simulation<CoupledEquations> {
  const { flow, medium, groups, members } = transport;
  const fluid = simulateFlow(flow);
  const all = [...members.keys()];
  const setup = transport.setupOf(all);
  const first = needsDuals(medium) ? transport.setupOf(groups[0]) : flow;
  return {
    setup,
    turns: {
      whole: setup,
      first,
      later: (group, speed) => transport.setupOf(group, speed),
      check: checkWayOut,
    },
    meansOf(cells, constants) {
      return transport.carriage.meansOf(flow.meansOf(cells, constants), cells);
    },
    fields: (...state) => extractTransport(transport, ...state),
    identity: {
      ...transport.carriage.identity,
      ...fluid.identity,
      "set of coefficients": JSON.stringify(setup.parameters(1)),
    },
    describe: fluid.describe,
    review(fields, forcing, ending, stated) {
      const own = ending.converged
        ? checkTransport(transport, fields as FlowFields, transport.conditionsAt(0).bounds)
        : [];
      return reviewSteady(flow, fields as FlowFields, setup.forcingOf(0, forcing), ending, [
        ...stated,
        ...own,
      ]);
    },
    watch: async (stated) => new (await import("./warnings/watch.ts")).TransportWatch(transport, stated),
    explain: (fields, outcome) => explainTransport(transport, fields as FlowFields, outcome),
  };
}

export async function resolve(input: TransportInput): Promise<Resolved> {
  const medium = mediumOf(input);
  checkGiven(input.mesh, medium, [[medium.viscosity, RULES.positive]]);
  const { scalars, viscosity } = medium;
  const plain = await resolveFlow(
    plainInput(input, medium, isConstant(viscosity) ? referenceViscosity(input, medium, 1) : 1),
  );
  if (isPlain(medium) && scalars.length === 0) return plain;
  const names = scalars.map(({ name }) => name);
  const each = (own: readonly string[], width: number) =>
    Object.fromEntries(own.map((name) => [name, width]));
  const shown = isConstant(viscosity) ? names : [...names, "kinematicViscosity", SHEAR_RATE];
  const fixedIn = scalars.map((scalar) => fixedRegions(plain, scalar));
  return {
    ...plain,
    blockSize: plain.blockSize + scalars.length,
    scalars: names,
    structure: JSON.stringify([names, groupsOf(medium), needsDuals(medium), !medium.permeability, fixedIn]),
    hasOwnFits: stiffnessesOf(medium, 1).some(Boolean),
    widths: {
      ...plain.widths,
      cells: { ...plain.widths.cells, ...each(shown, 1) },
      gradients: { ...plain.widths.gradients, ...each(names, medium.dimension) },
    },
    setUp: (grid) => simulate(new Transport(plain, medium, grid, fixedIn, input.time?.end)),
  };
}

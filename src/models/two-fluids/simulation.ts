// From a problem with two fluids to what the engine takes, and back.
import { EntryError, show } from "../../check.ts";
import type { CoupledEquations } from "../../fvlbm/coupled/equations.ts";
import type { MeshGrid } from "../../fvlbm/grid/grid.ts";
import type { Fields } from "../../results/fields.ts";
import { resolveFlow } from "../incompressible/input/resolve.ts";
import type { Resolved, Simulation } from "../model.ts";
import { Carriage } from "../transport/carriage.ts";
import { withScalars } from "../transport/extract.ts";
import { conditionsOf } from "../transport/forcing.ts";
import { restingAcceleration } from "../transport/resolve.ts";
import { coupledSetup, isPlain } from "./coupled.ts";
import type { TwoFluidEquations } from "./equations.ts";
import { extractFields, rateNames } from "./extract.ts";
import { contactCosines, type Stage } from "./forcing.ts";
import { HALF, type Laws, lawsOf, mixtureOf, type TwoFluidInput, tensionRange } from "./mixture.ts";
import { setUpTwoFluids } from "./setup.ts";
import { checkBothFluids, checkPure, startingMeans, startingTest } from "./start.ts";
import type { TwoFluidSetup } from "./types.ts";
import { Reviewer, TIPS } from "./warnings/review.ts";

function simulate(stage: Stage, laws: Laws, grid: MeshGrid, end: number | undefined): Simulation {
  const { problem, mixture } = stage;
  if (mixture.interface !== "distance" && end === undefined)
    throw new EntryError(
      ["solver", "interface"],
      `${show(mixture.interface)} has no state of rest that keeps the volumes. Solve in time, or leave this entry out.`,
    );
  const conditionsAt = conditionsOf(problem.mesh, problem.tags, laws, HALF, problem.steady);
  const variation = {
    tension: tensionRange(problem.mesh, laws, conditionsAt(0).trials),
    acceleration: conditionsAt(0).buoyancy,
  };
  const flow = setUpTwoFluids(stage, grid, variation, end === undefined);
  const carriage = new Carriage(flow, laws, conditionsAt, HALF, end);
  const setup = isPlain(laws) ? flow : coupledSetup(flow, laws, carriage);
  const reviewer = new Reviewer(flow, carriage);
  return {
    setup,
    // The setup has found the interface, whatever `initial` is.
    meansOf: (cells) => carriage.meansOf(startingMeans(flow, cells.velocity), cells),
    fields(equations, x, only) {
      if (setup === flow) return extractFields(equations as TwoFluidEquations, x, only);
      const coupled = equations as CoupledEquations;
      const [fluid] = coupled.slots;
      coupled.distribute(x);
      return withScalars(
        carriage,
        coupled,
        extractFields(fluid.equations as TwoFluidEquations, fluid.x, only),
        only,
      );
    },
    identity: {
      ...carriage.identity,
      "pair of fluids": JSON.stringify(mixture),
      start: JSON.stringify([flow.width, flow.radius].map(Math.fround)),
    },
    warnings: reviewer.stated(),
    settings: () => ({ interface: mixture.interface, interfaceWidth: flow.width }),
    review: (fields, _, { converged }, stated) => reviewer.steady(fields, converged, stated),
    watch: async (stated) => reviewer.watch(setup, stated),
    explain: () => ({ progress: "", tips: TIPS }),
  };
}

/** Enough of one to try the options of an output on. */
function blankInterface({ problem: { mesh }, mixture }: Stage): Fields["interface"] {
  const zeros = new Array<number>(mesh.dimension).fill(0);
  const phases = Object.fromEntries(
    mixture.names.map((name) => [name, { volume: 0, centroid: zeros, velocity: zeros }]),
  );
  const [widths, slopes] = [1, mesh.dimension].map((width) => new Float64Array(width * mesh.cellCount));
  return {
    measures: { phases, interfaceArea: 0, maxSpeed: 0 },
    widths,
    depths: widths,
    slopes,
    hasProfile: true,
  };
}

export async function resolve(input: TwoFluidInput): Promise<Resolved> {
  const [laws, n] = [lawsOf(input), input.mesh.dimension];
  const { refined, startsFrom } = input;
  const mixture = (refined?.first?.setup as TwoFluidSetup | undefined)?.mixture ?? mixtureOf(input, laws);
  if (mixture.interface !== "distance" && input.time?.fromSteady)
    throw new EntryError(
      ["time", "fromSteady"],
      `${show(mixture.interface)} has no state of rest. Start it from "initial".`,
    );
  for (const { condition } of input.boundaries) checkPure(condition.fraction, condition.path);
  // With no density, a hydrostatic boundary gets no column of one fluid.
  const fluid = { kinematicViscosity: mixture.viscosities[0] / mixture.densities[0], density: 0 };
  const acceleration = laws.acceleration && restingAcceleration(laws, laws.acceleration);
  const problem = await resolveFlow({ ...input, values: { fluid, acceleration } });
  contactCosines(problem, 0);
  const stage = { problem, mixture, test: startingTest(input, mixture.names), startsFrom, refined };
  const depth = refined ? undefined : input.values.refineInterface;
  const remesher = depth ? (await import("./refinement.ts")).createRemesher(stage, depth) : undefined;
  if (!remesher && !refined?.first) checkBothFluids(input, stage);
  const names = laws.scalars.map(({ name }) => name);
  const each = (own: readonly string[], width: number) =>
    Object.fromEntries(own.map((name) => [name, width]));
  return {
    ...problem,
    blockSize: n + 3 + names.length,
    scalars: names,
    widths: {
      cells: { velocity: n, pressure: 1, fraction: 1, ...each(names, 1) },
      gradients: { velocity: n * n, ...each(names, n) },
      fluxes: { force: n, flowRate: 1, ...each(rateNames(mixture), 1) },
      constants: { kinematicViscosity: 1, density: 1 },
    },
    traits: { interface: blankInterface(stage) },
    structure: JSON.stringify([mixture.interface, names]),
    needsOwnStart: true,
    hasOwnFits: true,
    remesher,
    setUp: (grid) => simulate(stage, laws, grid, input.time?.end),
  };
}

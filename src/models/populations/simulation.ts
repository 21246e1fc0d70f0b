// The papers' schemes (docs/papers.md), as the registry takes them. Their problems and results are those of a flow.
import type { Setup } from "../../fvlbm/model.ts";
import { isExplicit } from "../../fvlbm/time/plan.ts";
import type { Snapshot } from "../../fvlbm/time/stepper.ts";
import { withArena } from "../../sparse/arena.ts";
import { FlowEquations } from "../incompressible/equations.ts";
import { extractFields } from "../incompressible/extract.ts";
import type { FlowInput } from "../incompressible/input/resolve.ts";
import type { SolverOptions } from "../incompressible/problem.ts";
import { type FlowSimulation, resolve as resolveFlow } from "../incompressible/simulation.ts";
import type { Migrations, Resolved, Simulation } from "../model.ts";
import { discretise } from "./discretise.ts";
import { PopulationEquations } from "./equations.ts";
import { type ImplicitOptions, reachOf } from "./jacobian.ts";
import { presetOf, steadySchemeOf } from "./options.ts";
import { Populations, populationCount } from "./populations.ts";
import { PaperRecipe } from "./recipe.ts";

/** That of Table 7 of Xu, Chen and Cai. */
const DEFAULT_TOLERANCE = 5e-8;

/** Newton steps where the time step grows, and iterations where it stays short. */
const DEFAULT_MAX_ITERATIONS = { growing: 5000, fixed: 5_000_000 };

/** Snapshots of the first release held the present state first, and measured time by the distance that c covers. */
function migrate({ numbers, arrays }: Snapshot, explicit: boolean): Snapshot {
  if ("leastSpeed" in numbers || "lastStep" in numbers || arrays.length < 2) return { numbers, arrays };
  const [[x, ...past], c] = [arrays, numbers.latticeSpeed];
  return explicit
    ? { numbers: { ...numbers, lastStep: numbers.age0 / c }, arrays: [x, past[0].map((value) => c * value)] }
    : { numbers: { ...numbers, leastSpeed: 0 }, arrays: [...past, x] };
}

function simulate(flow: FlowSimulation, input: FlowInput): Simulation<PopulationEquations> {
  const { time, mesh } = input;
  const options: SolverOptions = input.solver ?? {};
  const { timeStep: fixedStep, overlap = 1, subdomains } = options;
  const preset = presetOf({ solver: options, time }) ?? "xu2023";
  const scheme = time ? time.scheme : steadySchemeOf(options);
  const explicit = isExplicit(scheme);
  // The paper's ILU(0) suits its short steps. On triangles it cannot follow a step that grows.
  const {
    fillLevel = fixedStep || mesh.dimension > 2 ? 0 : 2,
    jacobian = preset === "chew2002" ? "coloured" : "analytic",
  } = options;
  const implicit: ImplicitOptions = { jacobian, fillLevel, overlap, subdomains };
  const setup: Setup<PopulationEquations> = {
    ...flow.setup,
    variables: [{ name: "populations", components: populationCount(mesh.dimension), evolves: true }],
    rings: Math.max(1, overlap) * reachOf(implicit) + 2,
    createEquations(arena, part) {
      const populations = new Populations(
        arena,
        part,
        discretise(arena, flow.setup, part, preset),
        setup.ease,
      );
      const recipe = new PaperRecipe(populations, flow.setup, options, time?.end ?? Infinity);
      return new PopulationEquations(arena, setup, recipe, implicit);
    },
  };
  const migrations = flow.migrations as Migrations;
  /** The default equations fit gradients and point values to the moments. */
  let fitter: { of: PopulationEquations; equations: FlowEquations } | undefined;
  return {
    ...flow,
    setup,
    fields(equations, x, only) {
      const { populations, arena, part, forcing } = equations;
      if (fitter?.of !== equations)
        fitter = { of: equations, equations: new FlowEquations(arena, flow.setup, part) };
      const fitted = fitter.equations;
      if (forcing) fitted.force(forcing);
      const fluxes = populations.boundaryFluxes(x);
      return withArena((own) =>
        extractFields(flow.setup, fitted, own.f64(populations.cellMoments(x)), only, undefined, fluxes),
      );
    },
    identity: { ...flow.identity, preset: options.preset ?? "" },
    settings: ({ populations }, x) => ({
      preset,
      latticeSpeed: populations.latticeSpeed,
      ...(!explicit && { ...implicit, subdomains: subdomains ?? "automatic" }),
      ...(!time && { compression: populations.compression(x) }),
    }),
    marching: {
      scheme: steadySchemeOf(options),
      fixedStep,
      tolerance: DEFAULT_TOLERANCE,
      maxIterations: DEFAULT_MAX_ITERATIONS[explicit || fixedStep ? "fixed" : "growing"],
    },
    migrations: {
      ...migrations,
      without: (marks) => simulate(migrations.without(marks) as FlowSimulation, input),
      snapshot: (saved) => migrate(saved, explicit),
    },
  };
}

export async function resolve(input: FlowInput): Promise<Resolved> {
  const flow = await resolveFlow(input);
  return {
    ...flow,
    blockSize: populationCount(input.mesh.dimension),
    setUp: (grid) => simulate(flow.setUp(grid), input),
  };
}

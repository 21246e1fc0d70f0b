// From a problem with one gas or two to what the engine takes, and back.
import { EntryError, show } from "../../check.ts";
import { Closure, type MeshGrid } from "../../fvlbm/grid/grid.ts";
import { pick } from "../../fvlbm/grid/part.ts";
import { drivenSizes } from "../../fvlbm/time/forcing.ts";
import { greatest, type Variable } from "../../fvlbm/variables.ts";
import { patchesOf } from "../../input/patches.ts";
import { pairPeriodicFaces } from "../../input/periodic.ts";
import { findRegions, type Regions } from "../../input/regions.ts";
import { volumesOf } from "../../mesh/revolved.ts";
import type { Mesh } from "../../mesh/types.ts";
import type { Input, Resolved, Simulation } from "../model.ts";
import { checkSubsonic, createImposed, isClosed, Kind, kindOf } from "./conditions.ts";
import type { Boundary, gas, gases } from "./entries.ts";
import { GasEquations } from "./equations.ts";
import { blankAmounts, extractFields } from "./extract.ts";
import { acousticSizes, amplitudeOf, extremesOf } from "./extremes.ts";
import { fromKernel, type Gas, Matter, toKernel } from "./matter.ts";
import type { GasOptions } from "./problem.ts";
import type { GasSetup } from "./setup.ts";
import { completed, initialMeans, meansOfCells, streamOf } from "./start.ts";
import { checkSteady } from "./steady-state.ts";
import { widthsOf } from "./values.ts";
import { vortexWeights } from "./vortex.ts";
import { explainFailure, lowMach } from "./warnings/advice.ts";
import { type Doubts, Reviewer } from "./warnings/review.ts";
import { createWatch } from "./warnings/watch.ts";

type GasInput = Input<typeof gas> | Input<typeof gases>;

function matterOf({ values, mesh }: GasInput): Matter {
  const all: readonly Gas[] = "gas" in values ? [{ ...values.gas, stiffness: 0 }] : values.gases;
  for (const [i, { gamma, stiffness, name }] of all.entries()) {
    const path = "gas" in values ? ["gas"] : ["gases", i];
    if (gamma <= 1)
      throw new EntryError(
        [...path, "gamma"],
        `must be above 1, but got ${gamma}. It is c_p/c_v: 1.4 for air.`,
      );
    if (stiffness < 0)
      throw new EntryError([...path, "stiffness"], `must not be negative, but got ${stiffness}.`);
    if (i > 0 && name === all[0].name)
      throw new EntryError([...path, "name"], `both gases are named ${show(name)}.`);
  }
  return new Matter(all, mesh.dimension);
}

function variablesOf({ dimension, isMixture }: Matter): Variable[] {
  const names = isMixture
    ? ["p", "velocity", "first mass", "second mass", "fraction"]
    : ["ln p", "velocity", "ln T"];
  return names.map((name) => ({ name, components: name === "velocity" ? dimension : 1, evolves: true }));
}

/** By region, in the user's units. */
function meanDensities(
  mesh: Mesh,
  { regions, openRegions }: Regions,
  matter: Matter,
  means: Float64Array,
): Float64Array {
  const [masses, totals, volumes] = [
    new Float64Array(openRegions.length),
    new Float64Array(openRegions.length),
    volumesOf(mesh),
  ];
  const state = matter.createState();
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    masses[regions[cell]] += volumes[cell] * matter.read(means, cell * matter.blockSize, state).first;
    totals[regions[cell]] += volumes[cell];
  }
  return masses.map((mass, i) => mass / totals[i]);
}

export async function resolve(input: GasInput): Promise<Resolved> {
  if (Reflect.get(input.solver ?? {}, "preset") !== "xu2023dugks") return resolveFluxes(input);
  return (await import("./dugks/simulation.ts")).resolveDugks(input as Input<typeof gas>, resolveFluxes);
}

function resolveFluxes(input: GasInput, doubts?: Doubts): Resolved {
  const { mesh, values, steady } = input;
  const boundaries: readonly Boundary[] = input.boundaries;
  const { preset, limiter = preset === "xu2021" ? "venkatakrishnan" : "smooth" }: GasOptions =
    input.solver ?? {};
  const [matter, viscosity] = [matterOf(input), "gas" in values ? values.gas.dynamicViscosity : undefined];
  if (preset && viscosity)
    throw new EntryError(
      ["solver", "preset"],
      `${show(preset)} is a scheme for an inviscid gas. Remove it, or the viscosity.`,
    );
  const kinds = boundaries.map((boundary) => kindOf(boundary, viscosity !== undefined));
  const tags = new Uint8Array(mesh.faceCount - mesh.interiorFaceCount);
  const known = tags.slice();
  for (const [i, { faces, type }] of boundaries.entries()) {
    for (const face of faces) {
      tags[face - mesh.interiorFaceCount] = kinds[i];
      known[face - mesh.interiorFaceCount] = Number(type !== "periodic");
    }
  }
  const periodicPairs = pairPeriodicFaces(mesh, boundaries);
  const regions = findRegions(mesh, periodicPairs, (b) => !isClosed(tags[b]));
  const suggested = streamOf(mesh, boundaries, kinds, matter);
  if (!input.time || input.time.fromSteady) checkSteady(mesh, matter, tags, regions);
  const startingMeans = initialMeans(input, matter, suggested);
  const stream = completed(suggested, startingMeans, matter);
  const units = matter.unitsOf(stream.pressure, matter.temperatureOf(stream));
  const [scales, imposedAt] = [matter.scalesIn(units), createImposed(mesh, boundaries, matter, stream)];
  const given = imposedAt(0);
  for (const inlet of boundaries.filter((_, i) => kinds[i] === Kind.inflow))
    checkSubsonic(mesh, inlet, given, matter);
  const vortex = vortexWeights(mesh, boundaries, matter, stream, units);
  const meansOf: Simulation["meansOf"] = (cells) => meansOfCells(matter, cells, mesh.cellCount, stream);
  const holdsMass = !matter.isMixture && regions.openRegions.includes(0);
  const outline = { mesh, ...patchesOf(mesh, boundaries) };
  // A steady state owes nothing to its start.
  const extremes = extremesOf(matter, units, given, input.time && startingMeans);

  function setUp(grid: MeshGrid): Simulation<GasEquations> {
    const faces = grid.meshFaces.subarray(grid.interiorFaces).map((face) => face - mesh.interiorFaceCount);
    const [{ gamma }, surfaces] = [matter.gases[0], vortex && pick(vortex, faces, 4)];
    const strong: GasSetup<GasEquations> = {
      grid,
      variables: variablesOf(matter),
      steady,
      ease: 1,
      hasWaves: true,
      rings: 5,
      ...{ matter, units, scales, stream, extremes, viscosity, preset, limiter },
      prandtl: "gas" in values ? values.gas.prandtl : 1,
      amplitude: 1,
      hasVortex: vortex !== undefined,
      densities: holdsMass
        ? meanDensities(mesh, regions, matter, startingMeans ?? meansOf({})).map(
            (density) => density / units.density,
          )
        : undefined,
      forcingAt: (time) => ({
        imposed: toKernel(scales, pick(imposedAt(time), faces, matter.blockSize)),
        surfaces,
        time,
      }),
      parameters: () => [],
      sizes: ({ imposed }) =>
        acousticSizes(
          greatest(
            extremes.sizes,
            steady ? extremes.sizes : extremesOf(matter, units, fromKernel(scales, imposed.slice())).sizes,
          ),
          gamma,
        ),
      rate: ([, speed], length) => ((speed + Math.sqrt(gamma)) * units.speed) / length,
      createEquations: (arena, part) => new GasEquations(arena, setup, part),
    };
    // A steady shock is never far weaker than its stream, but one in time may be mere sound.
    const setup = input.time
      ? { ...strong, amplitude: amplitudeOf(drivenSizes(strong, input.time.end)) }
      : strong;
    const problem = { setup, boundaries, kinds, given };
    const walls = outline.patches.filter(({ type }) => type === "wall").map(({ name }) => name);
    const reviewer = new Reviewer(problem, doubts);
    return {
      setup,
      identity: { gas: JSON.stringify([matter.gases, units, setup.prandtl, preset, limiter, !viscosity]) },
      startingMeans,
      warnings: lowMach(problem),
      meansOf,
      fields: (equations, x, only) => extractFields(equations, x, outline, known, only),
      settings: () => (matter.isMixture ? {} : { ...(preset && { preset }), limiter }),
      review: (fields, _, { converged }, stated) => reviewer.steady(fields, converged, stated),
      watch: async (stated) => createWatch(reviewer, setup, walls, stated),
      explain: (fields) => explainFailure(problem, fields),
    };
  }

  return {
    ...outline,
    ...regions,
    tags,
    closures: Object.values(Kind).map((kind) => (kind === Kind.slip ? Closure.mirror : Closure.dirichlet)),
    periodicPairs,
    blockSize: matter.blockSize,
    widths: widthsOf(matter),
    traits: { stream: [...stream.velocity], amounts: blankAmounts(matter), hasShocks: true },
    hasOwnFits: true,
    setUp,
  };
}

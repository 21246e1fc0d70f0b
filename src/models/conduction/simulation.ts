// The unknown is T − T₀, for the lowest imposed temperature T₀, so that small differences are not drowned.
import { EntryError } from "../../check.ts";
import { Closure, lengthScale, type MeshGrid, onGridFaces } from "../../fvlbm/grid/grid.ts";
import { KernelEquations } from "../../fvlbm/kernel-equations.ts";
import type { Setup } from "../../fvlbm/model.ts";
import { readState } from "../../fvlbm/read-state.ts";
import { outlineOf } from "../../input/outline.ts";
import { cellValues, faceMeans } from "../../input/sampling.ts";
import type { Input, Resolved, Simulation } from "../model.ts";
import type { conduction } from "./entries.ts";

const [TEMPERATURE, FLUX] = [0, 1];

export function resolve({
  mesh,
  values: { solid, heatSource },
  boundaries,
  time,
}: Input<typeof conduction>): Resolved {
  const { conductivity, heatCapacity, temperatureCoefficient: beta, referenceTemperature } = solid;
  const outline = outlineOf(mesh, boundaries, (own) => (own.temperature ? TEMPERATURE : FLUX), [TEMPERATURE]);
  const { tags, patches, groups } = outline;
  if (!time && outline.openRegions.includes(0))
    throw new EntryError(["boundaries"], 'in a steady state, each body needs a wall with a "temperature".');
  const given = (t: number) => faceMeans(mesh, boundaries, (own) => own.temperature ?? own.heatFlux, t);
  const held = given(0).filter((_, b) => tags[b] === TEMPERATURE);
  const datum = held.reduce((least, value) => Math.min(least, value), held[0] ?? 0);
  const k = conductivity * Math.exp(beta * (datum - referenceTemperature));
  const varying = [
    heatSource,
    ...boundaries.map(({ condition }) => condition.temperature ?? condition.heatFlux),
  ];

  function setUp(grid: MeshGrid): Simulation<KernelEquations> {
    const length = lengthScale(grid);
    const setup: Setup<KernelEquations> = {
      grid,
      variables: [{ name: "temperature", components: 1, evolves: true }],
      steady: varying.every((field) => field?.steady ?? true),
      forcingAt: (t) => ({
        imposed: onGridFaces(
          grid,
          mesh,
          given(t).map((value, b) => (tags[b] === TEMPERATURE ? value - datum : value)),
        ),
        sources: heatSource && cellValues(mesh, heatSource, t),
      }),
      ease: 1,
      firstEase: (forcing) => Math.abs(beta) * setup.sizes(forcing, Infinity, grid)[0],
      parameters: (ease) => [k, beta / ease, heatCapacity],
      sizes({ imposed, sources = new Float64Array() }, time, own) {
        const depth = Math.min(length, Math.sqrt((k * time) / heatCapacity));
        const rises = imposed.map((value, b) => (own.tags[b] === FLUX ? (value * depth) / k : value));
        const most = (values: Float64Array) =>
          values.reduce((top, value) => Math.max(top, Math.abs(value)), 0);
        return [Math.max(most(rises), (most(sources) * depth ** 2) / k, 1e-12 * (Math.abs(datum) || 1))];
      },
      rate: (_, across) => k / (heatCapacity * across ** 2),
      createEquations: (arena, part) => new KernelEquations(arena, setup, part, { name: "conduction" }),
    };
    return {
      setup,
      identity: { solid: JSON.stringify([solid, datum]) },
      meansOf: ({ temperature }) =>
        temperature?.map((value) => value - datum) ?? new Float64Array(grid.cells),
      fields(equations, x) {
        const { centres, boundary, fluxes } = readState(equations, mesh, x);
        const whole = (values: Float64Array) => ({ temperature: values.map((value) => value + datum) });
        const [imposed, gradients] = [
          { temperature: tags.map((tag) => Number(tag === TEMPERATURE)) },
          { temperature: equations.gradients() },
        ];
        const arrays = { cells: whole(centres), boundary: whole(boundary), fluxes: { heatFlow: fluxes } };
        return { mesh, patches, groups, ...arrays, imposed, gradients, constants: {}, totals: {} };
      },
    };
  }

  const widths = { cells: { temperature: 1 }, fluxes: { heatFlow: 1 } };
  return { ...outline, closures: [Closure.dirichlet, Closure.free], blockSize: 1, widths, setUp };
}

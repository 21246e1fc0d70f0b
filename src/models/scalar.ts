// The way from a problem to its results, for a model whose one field is its one unknown.
import { Closure, type MeshGrid } from "../fvlbm/grid/grid.ts";
import { KernelEquations } from "../fvlbm/kernel-equations.ts";
import type { Setup } from "../fvlbm/model.ts";
import { readState } from "../fvlbm/read-state.ts";
import { type Boundary, patchesOf } from "../input/patches.ts";
import { pairPeriodicFaces } from "../input/periodic.ts";
import { findRegions } from "../input/regions.ts";
import { cellValues, faceMeans } from "../input/sampling.ts";
import type { Field } from "../input/values.ts";
import type { Input, Resolved, Simulation } from "./model.ts";

/** A face's tag: its value is imposed, or else its outward flux per unit area. */
export const Tag = { value: 0, flux: 1 } as const;

export interface Scalar<Es> {
  readonly names: { readonly kernel: string; readonly field: string; readonly flux: string };
  value(condition: Boundary<Es>["condition"]): Field | undefined;
  /** Zero where neither is given. */
  flux(condition: Boundary<Es>["condition"]): Field | undefined;
  readonly source: Field | undefined;
  /** The datum is the lowest value that is imposed at time 0. */
  physics(grid: MeshGrid, datum: number): Pick<Setup, "ease" | "firstEase" | "parameters" | "sizes" | "rate">;
}

export function resolveScalar<Es>(
  { mesh, boundaries, steady }: Pick<Input, "mesh" | "steady"> & { boundaries: readonly Boundary<Es>[] },
  scalar: Scalar<Es>,
): Resolved {
  const { kernel, field, flux } = scalar.names;
  const { interiorFaceCount: first, faceCount } = mesh;
  const tags = new Uint8Array(faceCount - first).fill(Tag.flux);
  for (const { faces, condition } of boundaries)
    if (scalar.value(condition)) for (const face of faces) tags[face - first] = Tag.value;
  const periodicPairs = pairPeriodicFaces(mesh, boundaries);
  const named = { mesh, ...patchesOf(mesh, boundaries) };
  const given = (t: number) => faceMeans(mesh, boundaries, (own) => scalar.value(own) ?? scalar.flux(own), t);
  const values = given(0).filter((_, b) => tags[b] === Tag.value);
  const datum = values.reduce((least, value) => Math.min(least, value), values[0] ?? 0);

  function setUp(grid: MeshGrid): Simulation<KernelEquations> {
    const setup: Setup<KernelEquations> = {
      ...scalar.physics(grid, datum),
      grid,
      steady,
      variables: [{ name: field, components: 1, evolves: true, datum }],
      forcingAt(t) {
        const excess = given(t).map((value, b) => (tags[b] === Tag.value ? value - datum : value));
        const imposed = Float64Array.from(
          grid.meshFaces.subarray(grid.interiorFaces),
          (face) => excess[face - first],
        );
        return { imposed, sources: scalar.source && cellValues(mesh, scalar.source, t) };
      },
      createEquations: (arena, part) => new KernelEquations(arena, setup, part, { name: kernel }),
    };
    return {
      setup,
      identity: { "set of coefficients": JSON.stringify([datum, setup.parameters(setup.ease)]) },
      meansOf: (cells) => cells[field] ?? new Float64Array(grid.cells).fill(datum),
      fields(equations, x) {
        const { centres, boundary, fluxes } = readState(equations, mesh, x);
        return {
          ...named,
          cells: { [field]: centres },
          gradients: { [field]: equations.gradients() },
          boundary: { [field]: boundary },
          imposed: { [field]: tags.map((tag) => Number(tag === Tag.value)) },
          fluxes: { [flux]: fluxes },
          constants: {},
          totals: {},
        };
      },
    };
  }

  const regions = findRegions(mesh, periodicPairs, (b) => tags[b] === Tag.value);
  const widths = { cells: { [field]: 1 }, gradients: { [field]: mesh.dimension }, fluxes: { [flux]: 1 } };
  return {
    ...named,
    ...regions,
    tags,
    closures: [Closure.dirichlet, Closure.free],
    periodicPairs,
    blockSize: 1,
    widths,
    setUp,
  };
}

// What drives a flow and its scalars at one time, member by member and in one set of blocks.
import type { CoupledForcing } from "../../fvlbm/coupled/members.ts";
import { copyStrided } from "../../fvlbm/coupled/strided.ts";
import type { MeshGrid } from "../../fvlbm/grid/grid.ts";
import { pick } from "../../fvlbm/grid/part.ts";
import type { Forcing } from "../../fvlbm/model.ts";
import type { Mesh } from "../../mesh/types.ts";
import type { FlowForcing } from "../incompressible/setup.ts";
import { type Bounded, boundScalars } from "./bounds.ts";
import type { Carried } from "./medium.ts";
import { eachSample, type Trials } from "./sampling.ts";
import { SURFACE_WIDTH } from "./scalar-equations.ts";
import { givenRange, hull, type Range, type Scalar, type Surfaces } from "./scalars.ts";
import { buoyancyOf, restingTrials } from "./scales.ts";

/** All that does not need the grid. Its arrays are by scalar. */
export interface Conditions extends Bounded {
  readonly surfaces: readonly Surfaces[];
  /** Of the values that are given, at this time and at the start. */
  readonly ranges: readonly Range[];
  readonly buoyancy: number;
}

/** Gives those at any time. It keeps the last, and those at 0. */
export function conditionsOf(
  mesh: Mesh,
  tags: Uint8Array,
  medium: Carried,
  resting: number,
  steady: boolean,
) {
  function find(t: number, before?: Conditions): Conditions {
    const given = medium.scalars.map(({ surfacesAt, start, datum }, i) => {
      const surfaces = surfacesAt(t, tags);
      const known = hull(givenRange(surfaces), before?.ranges[i] ?? start ?? []);
      return { surfaces, range: known[0] <= known[1] ? known : ([datum, datum] as const) };
    });
    const bounded = boundScalars(mesh, medium, given, resting, t);
    const [surfaces, ranges] = [given.map((own) => own.surfaces), given.map((own) => own.range)];
    return { ...bounded, surfaces, ranges, buoyancy: buoyancyOf(mesh, medium, bounded.trials, t) };
  }
  const first = find(0);
  let last = { t: 0, conditions: first };
  return (t: number): Conditions => {
    if (t === 0 || steady) return first;
    if (t !== last.t) last = { t, conditions: find(t, first) };
    return last.conditions;
  };
}

/** A source that waits on other scalars counts for this part of the most that they could make it. */
const WAITING = 0.01;

/**
 * The source is that at the datums. It tells the engine the size and the timing of the true one, which a law gives.
 * A reaction that is switched on may be 0 there, and in a run in time it is then tried over the others' `ranges`.
 */
export function scalarForcing(
  mesh: Mesh,
  grid: MeshGrid,
  medium: Carried,
  { name, datum, source }: Scalar,
  given: Surfaces,
  t: number,
  ranges: Trials | undefined,
): Forcing {
  const faces = grid.meshFaces.subarray(grid.interiorFaces).map((face) => face - mesh.interiorFaceCount);
  const [fixed, value, transfer, ambient, flux] = [
    given.fixed,
    given.value,
    given.transfer,
    given.ambient,
    given.flux,
  ].map((own) => pick(own, faces, 1));
  const surfaces = new Float64Array(SURFACE_WIDTH * faces.length);
  for (let b = 0; b < faces.length; b++)
    surfaces.set([fixed[b], transfer[b], flux[b] - transfer[b] * (ambient[b] - datum)], SURFACE_WIDTH * b);
  const sources = source && new Float64Array(grid.cells);
  if (source && sources) {
    eachSample(mesh, source, restingTrials(medium, 0), t, ([rate], cell) => {
      sources[cell] = Number.isFinite(rate) ? rate : 0;
    });
    if (ranges && !source.steady && source.uses.some((used) => used !== name) && !sources.some(Boolean)) {
      eachSample(mesh, source, new Map([...ranges, [name, [datum]]]), t, ([rate], cell) => {
        if (Number.isFinite(rate)) sources[cell] = Math.max(sources[cell], WAITING * Math.abs(rate));
      });
    }
    if (source.uniform) sources.fill(sources[0]);
  }
  return { imposed: value.map((own, b) => fixed[b] * (own - datum)), surfaces, sources };
}

export interface TransportForcing extends CoupledForcing, FlowForcing {}

type Key = "imposed" | "sources" | "surfaces";

/** Lays the members' arrays side by side in blocks, and takes them apart again. Member 0 is the fluid, which has these widths. */
export function blocksOf(unknown: readonly number[], width: number, surfaceWidth = 0) {
  const widthOf = (key: Key, member: number) =>
    (key === "surfaces" ? [surfaceWidth, SURFACE_WIDTH] : [width, 1])[Math.sign(member)];
  const startOf = (key: Key, count: number) =>
    unknown.slice(0, count).reduce((sum, member) => sum + widthOf(key, member), 0);

  function join(key: Key, parts: readonly Forcing[]): Float64Array | undefined {
    const [block, some] = [startOf(key, unknown.length), parts.findIndex((part) => part[key])];
    if (some < 0) return undefined;
    const count = (parts[some][key] as Float64Array).length / widthOf(key, unknown[some]);
    const joined = new Float64Array(count * block);
    for (const [i, { [key]: own }] of parts.entries()) {
      const width = widthOf(key, unknown[i]);
      if (own) copyStrided([own, 0, width], [joined, startOf(key, i), block], count, width);
    }
    return joined;
  }

  function take(key: Key, member: number, { [key]: joined }: Forcing): Float64Array | undefined {
    const [block, width] = [startOf(key, unknown.length), widthOf(key, member)];
    if (!joined || width === 0) return undefined;
    const own = new Float64Array((joined.length / block) * width);
    copyStrided(
      [joined, startOf(key, unknown.indexOf(member)), block],
      [own, 0, width],
      own.length / width,
      width,
    );
    return own;
  }

  const all = (part: (key: Key) => Float64Array | undefined) => ({
    imposed: part("imposed") as Float64Array,
    sources: part("sources"),
    surfaces: part("surfaces"),
  });
  return {
    join: (parts: readonly Forcing[], time: number): TransportForcing => ({
      ...parts[0],
      ...all((key) => join(key, parts)),
      time,
    }),
    take: (member: number, forcing: Forcing): Forcing => ({
      ...(member === 0 && forcing),
      ...all((key) => take(key, member, forcing)),
    }),
  };
}

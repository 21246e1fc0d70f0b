// A problem's scalars, checked, with their conditions on the mesh's faces.
import { EntryError, show, showNumber, showPoint } from "../../check.ts";
import type { Coefficient } from "../../input/coefficients.ts";
import { isBuiltIn, namesIn, VARIABLES } from "../../input/expression.ts";
import { faceMeans } from "../../input/sampling.ts";
import { volumesOf } from "../../mesh/revolved.ts";
import { checkFieldName } from "../../results/names.ts";
import { FaceKind } from "../incompressible/face-kind.ts";
import type { Input } from "../model.ts";
import type { transport } from "./entries.ts";

export type TransportInput = Input<typeof transport>;

/** What they take of any problem that has them. */
type ScalarInput = Pick<TransportInput, "mesh" | "boundaries" | "time" | "startingValues"> & {
  readonly values: Pick<TransportInput["values"], "scalars">;
};

type Boundaries = TransportInput["boundaries"];

export type Range = readonly [low: number, high: number];

/** By boundary face of the mesh. Where the value is not imposed, the outward flux is transfer (s − ambient) + flux. */
export type Surfaces = Readonly<Record<"fixed" | "value" | "transfer" | "ambient" | "flux", Float64Array>>;

export interface Scalar {
  readonly name: string;
  readonly conductivity: Coefficient;
  readonly capacity: Coefficient | undefined;
  readonly source: Coefficient | undefined;
  /** The value that the equations call zero: that of the fluid which enters, or else one amid the given ones. */
  readonly datum: number;
  /** Of the values in `initial`, for a run in time. */
  readonly start: Range | undefined;
  /** In a run in time for which nothing gives its start. */
  readonly startsAtZero: boolean;
  /** `tags` are the fluid's. */
  surfacesAt(t: number, tags?: Uint8Array): Surfaces;
}

export const EMPTY: Range = [Infinity, -Infinity];

export function hull(
  range: Range,
  values: Iterable<number>,
  counts: (i: number) => unknown = () => true,
): Range {
  let [[low, high], i] = [range, 0];
  for (const value of values) if (counts(i++)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

/** Of the values that a boundary imposes, or draws the scalar towards. */
export const givenRange = ({ fixed, value, transfer, ambient }: Surfaces) =>
  hull(
    hull(EMPTY, value, (b) => fixed[b]),
    ambient,
    (b) => transfer[b],
  );

function checkConditions(boundaries: Boundaries, names: readonly string[]): void {
  for (const { type, condition } of boundaries) {
    const [given, path] = [condition.scalars ?? {}, [...condition.path, "scalars"]];
    for (const name of names) {
      const { value, flux, transfer, ambient } = given[name] ?? {};
      const fail = (fault: string) => new EntryError([...path, name], fault);
      if (value && (flux ?? transfer ?? ambient)) throw fail("give a value or a flux, but not both.");
      if (!transfer !== !ambient) throw fail('"transfer" and "ambient" go together.');
      if (!value && (type === "inlet" || type === "farfield")) {
        const fault = `fluid enters here, so it needs a value of ${show(name)}: give scalars: { ${name}: ... }.`;
        throw given[name] ? fail(fault) : new EntryError(condition.path, fault);
      }
    }
  }
}

function surfacesOf({ mesh, boundaries }: ScalarInput, name: string): Scalar["surfacesAt"] {
  const first = mesh.interiorFaceCount;
  return (t, tags) => {
    const means = (key: "value" | "flux" | "transfer" | "ambient") =>
      faceMeans(mesh, boundaries, ({ scalars }) => scalars?.[name]?.[key], t);
    const [value, transfer, fixed] = [
      means("value"),
      means("transfer"),
      new Float64Array(mesh.faceCount - first),
    ];
    for (const { type, faces, condition } of boundaries) {
      for (const face of condition.scalars?.[name] ? faces : []) {
        // A far field is an outlet where the stream leaves it.
        const isLeft = type === "farfield" && tags?.[face - first] === FaceKind.pressure;
        fixed[face - first] = Number(condition.scalars?.[name].value !== undefined && !isLeft);
        if (transfer[face - first] >= 0) continue;
        const place = showPoint(mesh.faceCentres, face, mesh.dimension);
        throw new EntryError(
          [...condition.path, "scalars", name, "transfer"],
          `is negative (${showNumber(transfer[face - first])}) at ${place}.`,
        );
      }
    }
    return { fixed, value, transfer, ambient: means("ambient"), flux: means("flux") };
  };
}

function datumOf(
  { mesh, boundaries }: ScalarInput,
  surfaces: Surfaces,
  start: Float64Array | undefined,
): number {
  const entering = boundaries
    .filter(({ type }) => type === "inlet" || type === "farfield")
    .flatMap(({ faces }) => Array.from(faces, (face) => surfaces.value[face - mesh.interiorFaceCount]));
  const [low, high] = entering.length > 0 ? hull(EMPTY, entering) : givenRange(surfaces);
  if (low <= high) return (low + high) / 2;
  if (!start) return 0;
  // With nothing given, a steady state keeps the mean of the start. That may be on another mesh.
  const volumes = start.length === mesh.cellCount ? volumesOf(mesh) : start.map(() => 1);
  const sum = (weights: Float64Array) => weights.reduce((total, weight) => total + weight, 0);
  return start[0] + sum(start.map((value, cell) => (value - start[0]) * volumes[cell])) / sum(volumes);
}

export function resolveScalars(input: ScalarInput): Scalar[] {
  const given = Object.entries(input.values.scalars ?? {});
  for (const [name] of given) {
    const path = ["scalars", name];
    if (namesIn(name)[0] !== name)
      throw new EntryError(path, "a name is a letter, then letters, digits or _.");
    if (VARIABLES.has(name) || isBuiltIn(name))
      throw new EntryError(path, "expressions already use this name.");
    checkFieldName(name, path);
  }
  checkConditions(
    input.boundaries,
    given.map(([name]) => name),
  );
  return given.map(([name, { diffusivity, conductivity, capacity, source }]) => {
    const [path, own] = [["scalars", name], diffusivity ?? conductivity];
    if (!own || (diffusivity && conductivity))
      throw new EntryError(path, 'give either a "diffusivity" or a "conductivity".');
    if (diffusivity && capacity)
      throw new EntryError(
        path,
        'a "diffusivity" stands for a conductivity with capacity 1. With a "capacity", give the "conductivity".',
      );
    const [surfacesAt, start] = [surfacesOf(input, name), input.startingValues(name)];
    const datum = datumOf(input, surfacesAt(0), start);
    return {
      name,
      conductivity: own,
      capacity,
      source,
      datum,
      start: input.time && !input.time.fromSteady ? hull(EMPTY, start ?? [0]) : undefined,
      startsAtZero: !start && !input.time?.fromSteady,
      surfacesAt,
    };
  });
}

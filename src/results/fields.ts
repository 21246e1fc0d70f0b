// A solution as plain data in the user's units, by name. Everything that is derived from one starts here.

import { show, showNames } from "../check.ts";
import { InputError } from "../errors.ts";
import { itemOf } from "../mesh/points.ts";
import type { FaceGroup, Mesh } from "../mesh/types.ts";

export type Named<Value> = Readonly<Record<string, Value>>;

/** Boundary faces under one condition. */
export interface Patch extends FaceGroup {
  readonly type: string;
}

/**
 * A field has one number to a cell or face, or `mesh.dimension` if it is a vector.
 * On the boundary, item b belongs to face `interiorFaceCount + b`. Outputs keep the order of the names.
 */
export interface Fields {
  readonly mesh: Mesh;
  /** The boundaries as the problem defines them, after `where` and "*". They cover each face once. */
  readonly patches: readonly Patch[];
  /** What fluxes are summed over, where that is more than the patches: groups of the mesh may overlap. */
  readonly groups?: readonly FaceGroup[];
  /** Values at cell centres. */
  readonly cells: Named<Float64Array>;
  /** Of some of `cells`. For a vector, ∂u_i/∂x_j of cell c is at (c * dimension + i) * dimension + j. */
  readonly gradients: Named<Float64Array>;
  /** For each of `cells`: the imposed value where there is one, else the value that the scheme gives the face. */
  readonly boundary: Named<Float64Array>;
  /** For each of `cells`: 1 where the condition gives the value. */
  readonly imposed: Named<Uint8Array>;
  /** Through each boundary face, positive outward. */
  readonly fluxes: Named<Float64Array>;
  readonly constants: Named<number>;
  /** Of the whole domain, shown in summaries and histories. */
  readonly totals: Named<readonly number[]>;
  /** Conserved amounts in the whole domain, shown as `totals` in summaries and histories. */
  readonly amounts?: Named<number>;
  /** The velocity of a free stream, whose density and pressure are among the `constants`. */
  readonly stream?: readonly number[];
  /** It may jump, so no probe goes beyond the values around it. */
  readonly hasShocks?: boolean;
  /** Those of `cells` that the user has named, and the flow carries. */
  readonly scalars?: Named<ScalarBalance>;
  /** Of two fluids. Their pressure and their fraction jump there, as at a shock. */
  readonly interface?: Interface;
}

export type Phase = { volume: number; centroid: number[]; velocity: number[] };

/** What summaries and histories show of two fluids. */
export interface Phases {
  phases: Record<string, Phase>;
  /** A length in 2D. */
  interfaceArea: number;
  maxSpeed: number;
}

export interface Interface {
  readonly measures: Phases;
  /** By cell: ε, the interface's width; the distance from it in those widths, positive in the first fluid; and the distance's gradient. */
  readonly widths: Float64Array;
  readonly depths: Float64Array;
  readonly slopes: Float64Array;
  /** The fraction is `fractionAt` that depth. */
  readonly hasProfile: boolean;
}

export interface ScalarBalance {
  /** Through each boundary face, carried and diffused, positive outward. */
  readonly fluxes: Float64Array;
  /** What the sources make in the whole domain, per unit time. */
  readonly source: number;
  /** The least and the greatest value that the problem allows, each infinite if it sets none. */
  readonly bounds: readonly [number, number];
}

type Having<Name extends string, Value> = Named<Value> & Readonly<Record<Name, Value>>;

export interface FlowFields extends Fields {
  readonly cells: Having<"velocity" | "pressure", Float64Array>;
  readonly gradients: Having<"velocity", Float64Array>;
  readonly boundary: Having<"velocity" | "pressure", Float64Array>;
  readonly imposed: Having<"velocity" | "pressure", Uint8Array>;
  /** What the fluid exerts on the face, by pressure and viscous stress, and the volume rate. */
  readonly fluxes: Having<"force" | "flowRate", Float64Array>;
  readonly constants: Having<"kinematicViscosity" | "density", number>;
  /** The mean gradient that drives the flow rates of periodic boundaries, if any is given. The pressure includes it. */
  readonly totals: Named<readonly number[]> & { readonly pressureGradient?: readonly number[] };
}

/** Scalars and vectors at one place. */
export type Values = Record<string, number | number[]>;

/** The same as users get them, with a number for each of their own scalars under one key. */
export type Measured = Record<string, Values[string] | Record<string, number>>;

/** The fields that a flow has only if its problem asks for them. */
export type Carried = {
  /** By name. Only in a flow that has scalars. */
  scalars?: Record<string, number>;
  /** These two only where the viscosity varies. */
  kinematicViscosity?: number;
  shearRate?: number;
};

/** `Flow` for a flow's fields, whose names are known, and else `Other`. */
export type Narrowed<Of extends Fields, Flow, Other = Measured> = Of extends FlowFields ? Flow : Other;

export const isGas = ({ stream }: Fields) => stream !== undefined;

/** A gas that draws from a reservoir, or is shut in, has no stream to measure its coefficients by. */
export const hasFreeStream = ({ stream }: Fields) => stream?.some(Boolean) ?? false;

export function mapNamed<From, To>(
  named: Named<From>,
  f: (value: From, name: string) => To,
): Record<string, To> {
  // The copy has each name as its own, so that assignment does not take "__proto__" for the prototype.
  const mapped: Record<string, unknown> = { ...named };
  for (const name in named) mapped[name] = f(named[name], name);
  return mapped as Record<string, To>;
}

export const scalarOrVector = (components: number[]) =>
  components.length === 1 ? components[0] : components;

/** Of one of `count` cells or faces. */
export function valuesAt(arrays: Named<Float64Array>, count: number, index: number): Values {
  return mapNamed(arrays, (values) => scalarOrVector(itemOf(values, values.length / count, index)));
}

const KINDS = { cells: "field", gradients: "gradient of", fluxes: "flux", constants: "constant" };

/** Refuses `what`, such as "A moment", for a solution that lacks the name. */
export function need<Kind extends keyof typeof KINDS>(
  fields: Fields,
  kind: Kind,
  name: string,
  what: string,
) {
  const names = Object.keys(fields[kind]);
  if (names.includes(name)) return fields[kind][name] as Fields[Kind][string];
  const present =
    names.length > 0 ? `only ${kind === "gradients" ? "that of " : ""}${showNames(names)}` : "none";
  throw new InputError(`${what} needs the ${KINDS[kind]} ${show(name)}, but this solution has ${present}.`);
}

// A problem's fluid and scalars, as coefficients, and what depends on what.
import type { Coefficient } from "../../input/coefficients.ts";
import type { Scalar } from "./scalars.ts";

/** What any fluid carries. */
export interface Carried {
  readonly dimension: number;
  readonly scalars: readonly Scalar[];
  /** The name of the fluid's own number that coefficients may read: its shear rate, or with two fluids the fraction. */
  readonly argument: string;
  readonly permeability?: Coefficient;
  readonly acceleration: Coefficient | undefined;
}

export interface Medium extends Carried {
  readonly viscosity: Coefficient;
  /** What turns that into the kinematic one. */
  readonly toKinematic: number;
}

export const namesOf = ({ scalars, argument }: Carried) => [argument, ...scalars.map(({ name }) => name)];

/** The members whose arguments a coefficient reads. */
export const readsOf = (medium: Carried, coefficient: Coefficient | undefined) =>
  coefficient?.uses.map((name) => namesOf(medium).indexOf(name)) ?? [];

export const isConstant = ({ uses, uniform, steady }: Coefficient) => uses.length === 0 && uniform && steady;

/** The parts of the acceleration that depend on the solution, each with its first component. */
export const buoyantParts = ({ acceleration }: Carried) =>
  (acceleration?.parts ?? (acceleration ? [acceleration] : []))
    .map((part, k) => ({ part, k }))
    .filter(({ part }) => part.uses.length > 0);

/** Whether the fluid is a plain one, of one viscosity and with no other coefficient. */
export const isPlain = (medium: Medium) =>
  isConstant(medium.viscosity) && !medium.permeability && buoyantParts(medium).length === 0;

/** By member, of which the fluid is the first: those on which it depends. */
export function dependencies(medium: Carried & Partial<Medium>): number[][] {
  const { viscosity, permeability, acceleration, scalars } = medium;
  const all = [
    [viscosity, permeability, acceleration],
    ...scalars.map((own) => [own.conductivity, own.capacity, own.source]),
  ];
  return all.map((own) => own.flatMap((coefficient) => readsOf(medium, coefficient)));
}

/** The strongly connected components of those dependencies, none of which depends on a later one. */
export function groupsOf(medium: Carried & Partial<Medium>): number[][] {
  const reads = dependencies(medium);
  const needs = reads.map((_, member) => {
    const found = new Set([member, 0]);
    for (const other of found) for (const next of reads[other]) found.add(next);
    return found;
  });
  const members = [...reads.keys()];
  const groups = members.map((own) =>
    members.filter((other) => needs[own].has(other) && needs[other].has(own)),
  );
  return groups
    .filter(([first], member) => first === member)
    .sort(([a], [b]) => needs[a].size - needs[b].size);
}

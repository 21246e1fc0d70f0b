// The conditions that a mesh's file fixes, such as those of OpenFOAM's cyclic and symmetry patches.

import { EntryError, show } from "../check.ts";
import type { Mesh } from "../mesh/types.ts";
import type { Condition } from "./conditions.ts";

/** Adds them for the boundaries that the problem does not name, so that "*" leaves those alone. */
export function withConstraints(
  { constraints }: Mesh,
  stated: ReadonlyMap<string, Condition>,
): ReadonlyMap<string, Condition> {
  if (!constraints) return stated;
  const named = new Set([...stated].flatMap(([name, { partner }]) => [name, partner]));
  const conditions = new Map(stated);
  for (const [name, constraint] of Object.entries(constraints)) {
    if (named.has(name)) continue;
    const path = ["boundaries", name];
    if (constraint.type === "unsupported") {
      throw new EntryError(
        ["boundaries"],
        `the mesh's boundary ${show(name)} ${constraint.cause}. "*" does not cover it: if another condition will do there, give it by name.`,
      );
    }
    if (constraint.type !== "periodic") conditions.set(name, { path, type: "symmetry" });
    else if (!named.has(constraint.with) && Object.hasOwn(constraints, constraint.with)) {
      conditions.set(name, { path, type: "periodic", partner: constraint.with });
    }
  }
  return conditions;
}

// The entries of `boundaries`, checked one by one.
import { checkRecord, EntryError, type Path, show, showNames, suggest } from "../check.ts";
import { checkEntries, type Entries, type Read, readEntries } from "./entries.ts";
import type { Predicate } from "./values.ts";

/** What a model's boundaries may say. Its types must include "symmetry" and "periodic", which a mesh may ask for. */
export interface Conditions<Es extends Entries = Entries> {
  readonly entries: Es;
  /** The keys that each type takes, besides `type` and `where`. Those in an inner list exclude each other. */
  readonly types: Readonly<Record<string, readonly (string | readonly string[])[]>>;
  /** Refuses keys that do not go together. */
  check?(type: string, entry: Record<string, unknown>, path: Path): void;
}

export const COMMON_CONDITIONS = {
  with: { kind: "name", help: "The periodic partner's name." },
  where: { kind: "test", help: 'A test on face centres, such as "x < 0.01", that defines this boundary.' },
} as const;

export type Condition<Es = object> = Partial<Read<Es>> & {
  readonly path: Path;
  readonly type: string;
  readonly where?: Predicate;
  readonly partner?: string;
};

function checkType(value: unknown, path: Path, types: readonly string[]): string {
  const type = typeof value === "string" ? value.toLowerCase() : "";
  if (types.includes(type)) return type;
  const fault = value === undefined ? "missing." : `unknown type ${show(value)}.${suggest(type, types)}`;
  throw new EntryError([...path, "type"], `${fault} The types are ${showNames(types)}.`);
}

async function readCondition(
  { entries, types, check }: Conditions,
  value: unknown,
  path: Path,
  dimension: number,
): Promise<Condition> {
  if (typeof value === "string")
    throw new EntryError(path, `expected an object: { "type": ${show(value)} }.`);
  const keys = [...new Set(Object.values(types).flat(2))];
  const entry = checkRecord(value, path, ["type", "where", ...keys]);
  const type = checkType(entry.type, path, Object.keys(types));
  const stray = keys.find((key) => entry[key] !== undefined && !types[type].flat().includes(key));
  if (stray) {
    const takers = Object.keys(types).filter((name) => types[name].flat().includes(stray));
    throw new EntryError(
      [...path, stray],
      `the type "${type}" takes no "${stray}". These do: ${showNames(takers)}.`,
    );
  }
  check?.(type, entry, path);
  for (const choice of types[type]) {
    const [first, second] = [choice].flat().filter((key) => entry[key] !== undefined);
    if (second) throw new EntryError(path, `give "${first}" or "${second}", but not both.`);
  }
  checkEntries(entries, entry, path);
  if (type === "periodic" && typeof entry.with !== "string" && typeof entry.with !== "number") {
    throw new EntryError(path, 'a periodic boundary needs "with", the name of its partner.');
  }
  const { with: partner, where } = await readEntries(COMMON_CONDITIONS, entry, path, dimension);
  return { ...(await readEntries(entries, entry, path, dimension)), path, type, where, partner };
}

export async function readConditions(
  declared: Conditions,
  boundaries: unknown,
  dimension: number,
): Promise<Map<string, Condition>> {
  const conditions = new Map<string, Condition>();
  for (const [name, value] of Object.entries(checkRecord(boundaries, ["boundaries"]))) {
    conditions.set(name, await readCondition(declared, value, ["boundaries", name], dimension));
  }
  return conditions;
}

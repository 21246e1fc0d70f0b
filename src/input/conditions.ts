// The entries of `boundaries`, checked one by one.

import { checkKeyword, checkRecord, EntryError, type Path, show, showNames, suggest } from "../check.ts";
import type { BoundaryCondition } from "../flow/problem.ts";
import { type Field, type Predicate, predicate, scalarField, vectorField } from "./values.ts";

export type BoundaryType = BoundaryCondition["type"];

/** An inlet takes exactly one of these. */
const INLET_DRIVES = ["velocity", "speed", "flowRate", "pressure", "totalPressure"];

export const PROFILES = ["developed", "uniform"] as const;

/** The keys that each type takes, besides `type` and `where`. */
export const BOUNDARY_KEYS: Readonly<Record<BoundaryType, readonly string[]>> = {
  wall: ["velocity"],
  inlet: [...INLET_DRIVES, "profile", "hydrostatic"],
  outlet: ["pressure", "hydrostatic"],
  slip: [],
  symmetry: [],
  farfield: ["velocity", "pressure", "hydrostatic"],
  periodic: ["with", "flowRate"],
};

const VALUE_KEYS = [...new Set(Object.values(BOUNDARY_KEYS).flat())];

export interface Condition {
  readonly path: Path;
  readonly type: BoundaryType;
  readonly where?: Predicate;
  readonly velocity?: Field;
  readonly speed?: Field;
  /** Inward. It varies only in time. */
  readonly flowRate?: Field;
  readonly profile?: (typeof PROFILES)[number];
  readonly pressure?: Field;
  /** `pressure` is that of a reservoir at rest. */
  readonly total?: boolean;
  readonly hydrostatic?: boolean;
  readonly partner?: string;
}

function checkType(value: unknown, path: Path): BoundaryType {
  const types = Object.keys(BOUNDARY_KEYS);
  const type = typeof value === "string" ? value.toLowerCase() : "";
  if (types.includes(type)) return type as BoundaryType;
  const fault = value === undefined ? "missing." : `unknown type ${show(value)}.${suggest(type, types)}`;
  throw new EntryError([...path, "type"], `${fault} The types are ${showNames(types)}.`);
}

async function readRate(value: unknown, path: Path, dimension: number): Promise<Field> {
  const rate = await scalarField(value, path, dimension);
  if (rate.uniform || typeof value === "function") return rate;
  throw new EntryError(
    path,
    'a rate is that of the whole boundary, so it may vary only with t. For a profile, give "speed".',
  );
}

async function readCondition(value: unknown, path: Path, dimension: number): Promise<Condition> {
  if (typeof value === "string")
    throw new EntryError(path, `expected an object: { "type": ${show(value)} }.`);
  const entry = checkRecord(value, path, ["type", "where", ...VALUE_KEYS]);
  const type = checkType(entry.type, path);
  const { where, velocity, speed, flowRate, profile, hydrostatic, with: partner } = entry;
  const total = entry.totalPressure !== undefined;
  const pressureKey = total ? "totalPressure" : "pressure";
  const pressure = entry[pressureKey];
  for (const key of VALUE_KEYS) {
    if (entry[key] === undefined || BOUNDARY_KEYS[type].includes(key)) continue;
    const takers = Object.entries(BOUNDARY_KEYS).flatMap(([name, keys]) => (keys.includes(key) ? name : []));
    throw new EntryError(
      [...path, key],
      `the type "${type}" takes no "${key}". These do: ${showNames(takers)}.`,
    );
  }
  const drives = INLET_DRIVES.filter((key) => entry[key] !== undefined);
  if (type === "inlet" && drives.length !== 1) {
    const several = drives.length > 1 ? `, but not both "${drives[0]}" and "${drives[1]}"` : "";
    throw new EntryError(path, `an inlet needs one of ${showNames(INLET_DRIVES)}${several}.`);
  }
  if (hydrostatic !== undefined && typeof hydrostatic !== "boolean")
    throw new EntryError([...path, "hydrostatic"], `expected true or false, but got ${show(hydrostatic)}.`);
  if (hydrostatic && type === "inlet" && pressure === undefined)
    throw new EntryError(
      [...path, "hydrostatic"],
      'applies only to an inlet that has a "pressure" or a "totalPressure".',
    );
  if (profile !== undefined && flowRate === undefined)
    throw new EntryError([...path, "profile"], 'applies only to an inlet that has a "flowRate".');
  if (profile !== undefined) checkKeyword(profile, [...path, "profile"], PROFILES);
  if (type === "farfield" && velocity === undefined)
    throw new EntryError(path, 'a farfield needs a "velocity".');
  if (type === "periodic" && typeof partner !== "string" && typeof partner !== "number") {
    throw new EntryError(path, 'a periodic boundary needs "with", the name of its partner.');
  }
  return {
    path,
    type,
    where: where === undefined ? where : await predicate(where, [...path, "where"], dimension),
    velocity:
      velocity === undefined ? velocity : await vectorField(velocity, [...path, "velocity"], dimension),
    pressure:
      pressure === undefined ? pressure : await scalarField(pressure, [...path, pressureKey], dimension),
    speed: speed === undefined ? speed : await scalarField(speed, [...path, "speed"], dimension),
    flowRate: flowRate === undefined ? flowRate : await readRate(flowRate, [...path, "flowRate"], dimension),
    profile: profile as Condition["profile"],
    total,
    hydrostatic,
    partner: partner === undefined ? partner : String(partner),
  };
}

export async function readConditions(
  boundaries: unknown,
  dimension: number,
): Promise<Map<string, Condition>> {
  const conditions = new Map<string, Condition>();
  for (const [name, value] of Object.entries(checkRecord(boundaries, ["boundaries"]))) {
    conditions.set(name, await readCondition(value, ["boundaries", name], dimension));
  }
  return conditions;
}

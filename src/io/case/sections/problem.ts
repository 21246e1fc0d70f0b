// The sections that a model declares. `resolveProblem` checks how they fit the mesh.
import { isRecord } from "../../../check.ts";
import { optionsOf } from "../../../flow/settings.ts";
import { COMMON_CONDITIONS } from "../../../input/conditions.ts";
import type { Entries, Entry } from "../../../input/entries.ts";
import type { Declaration } from "../../../models/declaration.ts";
import { coefficient, expression, positive, quantity, varying, vector, wholeNumber } from "../numbers.ts";
import { described, dictionary, flag, keyword, list, object, type Shape, text } from "../shape.ts";
import { DEGREES } from "../units.ts";

const RATE_KINDS = { 2: "flow rate per unit depth", 3: "flow rate" } as const;

const rate: Shape<number | string> = {
  schema: varying().schema,
  read: (given, path, scope) =>
    varying(scope.dimension && RATE_KINDS[scope.dimension]).read(given, path, scope),
};

function bareShape(entry: Entry): Shape<unknown> {
  switch (entry.kind) {
    case "number":
      return quantity(entry.unit ?? "pure number");
    case "positive":
      return positive(entry.unit);
    case "count":
      return wholeNumber(entry.least, entry.most);
    case "scalar":
      return varying(entry.unit);
    case "vector":
      return vector(varying(entry.unit));
    case "coefficient":
      return coefficient(entry.unit);
    case "vector coefficient":
      return vector(coefficient(entry.unit, false));
    case "share":
      return varying();
    case "list":
      return list(shapeOf(entry.item), entry.length, entry.length);
    case "named":
      return dictionary(shapeOf(entry.each));
    case "word":
      return keyword(entry.words);
    case "group": {
      const whole = object(shapesOf(entry.entries), requiredOf(entry.entries));
      if (!entry.main) return whole;
      const bare = shapeOf(entry.entries[entry.main]);
      return {
        schema: { anyOf: [bare.schema, whole.schema] },
        read: (given, path, scope) => (isRecord(given) ? whole : bare).read(given, path, scope),
      };
    }
    default:
      return { rate, test: expression, flag, name: text }[entry.kind];
  }
}

function shapeOf(entry: Entry): Shape<unknown> {
  const help = [entry.help, "default" in entry && `Default ${entry.default}.`].filter(Boolean).join(" ");
  return help ? described(help, bareShape(entry)) : bareShape(entry);
}

/** With a unit, an angle would otherwise become radians. */
const withUnit = (key: string, entry: Entry): Entry =>
  key === "contactAngle" && entry.kind === "scalar" ? { ...entry, unit: DEGREES } : entry;

const shapesOf = (entries: Entries) =>
  Object.fromEntries(Object.entries(entries).map(([key, entry]) => [key, shapeOf(withUnit(key, entry))]));

const requiredOf = (entries: Entries) => Object.keys(entries).filter((key) => entries[key].required);

/** It reads as the first does, and its schema allows what any of them does. */
function unionOf(shapes: readonly Shape<unknown>[]): Shape<unknown> {
  const schemas = [...new Map(shapes.map(({ schema }) => [JSON.stringify(schema), schema])).values()];
  return schemas.length > 1 ? { ...shapes[0], schema: { anyOf: schemas } } : shapes[0];
}

/** With several models, any entry of one of them is allowed. */
export function modelSections(models: readonly Declaration[]) {
  function all(entriesOf: (model: Declaration) => Entries) {
    const each = models.map((model) => shapesOf(entriesOf(model)));
    const keys = Object.keys(Object.assign({}, ...each));
    return Object.fromEntries(keys.map((key) => [key, unionOf(each.flatMap((shapes) => shapes[key] ?? []))]));
  }
  const types = new Set(models.flatMap(({ conditions }) => Object.keys(conditions.types)));
  const condition = {
    type: keyword([...types]),
    ...all(({ conditions }) => conditions.entries),
    ...shapesOf(COMMON_CONDITIONS),
  };
  return {
    ...all(({ entries }) => entries),
    boundaries: described(
      'Conditions by name in the mesh. "*" covers the boundaries that no other key does.',
      dictionary(object(condition, ["type"])),
    ),
    initial: described("The values to start from. Default: rest.", object(all(({ initial }) => initial))),
    solver: described("Every option has a default that needs no tuning.", object(all(optionsOf))),
  };
}

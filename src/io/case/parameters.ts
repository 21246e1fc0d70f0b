// Named numbers that the rest of a case can use. They may use each other, in any order.
import { checkRecord, EntryError, show, showNames, suggest } from "../../check.ts";
import { isBuiltIn, namesIn, VARIABLES } from "../../input/expression.ts";
import { readQuantity } from "./numbers.ts";
import type { Quantity, Scope } from "./shape.ts";

/** Every expression is compiled against all of them, so their number bounds that work. */
const MAX_PARAMETERS = 200;

export type ParameterValues = Readonly<Record<string, number | string>>;

export async function readParameters(
  stated: unknown,
  overrides: ParameterValues,
  resolve: Scope["resolve"],
): Promise<Scope> {
  const given = new Map(Object.entries(checkRecord(stated ?? {}, ["parameters"])));
  const names = [...given.keys()];
  if (names.length > MAX_PARAMETERS)
    throw new EntryError(["parameters"], `at most ${MAX_PARAMETERS} are allowed.`);
  for (const [name, value] of Object.entries(overrides)) {
    if (!given.has(name)) {
      const known = names.length > 0 ? `It has ${showNames(names)}.` : 'It has no "parameters".';
      throw new EntryError(
        ["parameters"],
        `the case has no parameter ${show(name)}.${suggest(name, names)} ${known}`,
      );
    }
    given.set(name, value);
  }
  const parameters = new Map<string, Quantity>();
  const scope = { parameters, resolve };

  async function define(name: string, waiting: readonly string[]): Promise<void> {
    if (parameters.has(name)) return;
    const path = ["parameters", name];
    if (namesIn(name)[0] !== name)
      throw new EntryError(path, "a name is a letter, then letters, digits or _.");
    if (VARIABLES.has(name) || isBuiltIn(name))
      throw new EntryError(path, "expressions already use this name.");
    if (waiting.includes(name))
      throw new EntryError(path, `depends on itself: ${[...waiting, name].join(" → ")}.`);
    const value = given.get(name);
    for (const used of typeof value === "string" ? namesIn(value) : []) {
      if (given.has(used)) await define(used, [...waiting, name]);
    }
    parameters.set(name, await readQuantity(value, undefined, path, scope));
  }

  for (const name of names) await define(name, []);
  return scope;
}

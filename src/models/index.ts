// The registry of models. Each but the default loads only when a problem asks for it.
// Only OtherProblem is in the public declarations: the rest would bring in those of the kernels.
import type { Statement } from "../input/statement.ts";
import { conduction } from "./conduction/entries.ts";
import type { Declaration, ProblemOf } from "./declaration.ts";
import { gas, gases } from "./gas/entries.ts";
import { incompressible } from "./incompressible/entries.ts";
import * as flow from "./incompressible/simulation.ts";
import type { Input, Resolved } from "./model.ts";
import { populations } from "./populations/entries.ts";
import { transport } from "./transport/entries.ts";
import { twoFluids } from "./two-fluids/entries.ts";

/** @internal */
export interface Model extends Declaration {
  resolve(input: Input): Promise<Resolved>;
}

function register<Own extends Declaration>(
  declaration: Own,
  load: () => Promise<{ resolve(input: Input<Own>): Resolved | Promise<Resolved> }>,
): Model {
  return { ...declaration, resolve: async (input) => (await load()).resolve(input as Input<Own>) };
}

/** A problem gets the first that it chooses. @internal */
export const MODELS: readonly Model[] = [
  register(transport, () => import("./transport/simulation.ts")),
  register(populations, () => import("./populations/simulation.ts")),
  register(incompressible, async () => flow),
  register(conduction, () => import("./conduction/simulation.ts")),
  register(gas, () => import("./gas/simulation.ts")),
  register(gases, () => import("./gas/simulation.ts")),
  register(twoFluids, () => import("./two-fluids/simulation.ts")),
];

/** Those whose solution is no `Flow`. */
export type OtherProblem = ProblemOf<typeof conduction>;

/** The models that share the key which these entries choose. With none of the keys, they are a flow's. @internal */
export function familyOf(has: (key: string) => boolean): Model[] {
  const key = MODELS.find((model) => has(model.key))?.key ?? incompressible.key;
  return MODELS.filter((model) => model.key === key);
}

/** @internal */
export function modelOf(problem: Statement<never>): Model {
  const family = familyOf((key) => Reflect.get(problem, key) !== undefined);
  return family.find((model) => model.selects?.(problem) ?? true) ?? family[0];
}

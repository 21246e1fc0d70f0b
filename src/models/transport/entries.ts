// A flow that carries scalars, or whose coefficients vary (docs/scalars.md). problem.ts has the types of its entries.
import { EntryError, isRecord, type Path, showNames, suggest } from "../../check.ts";
import { namesIn } from "../../input/expression.ts";
import type { Declaration } from "../declaration.ts";
import { incompressible } from "../incompressible/entries.ts";
import { presetOf } from "../populations/options.ts";

export const SHEAR_RATE = "shearRate";

const { entries, initial, conditions } = incompressible;
const { wall, inlet, outlet, slip, symmetry, farfield, periodic } = conditions.types;

const fluid = {
  kinematicViscosity: { kind: "coefficient", unit: "kinematic viscosity", positive: true },
  dynamicViscosity: { kind: "coefficient", unit: ["dynamic viscosity", "Pa s"], positive: true },
  density: entries.fluid.entries.density,
} as const;

const scalar = {
  diffusivity: {
    kind: "coefficient",
    unit: ["diffusivity", "m^2/s"],
    help: "A conductivity with capacity 1.",
  },
  conductivity: { kind: "coefficient" },
  capacity: { kind: "coefficient", positive: true, help: "Per unit volume, such as ρ c. Default 1." },
  source: { kind: "coefficient", help: "Per unit volume and time." },
} as const;

const surface = {
  value: { kind: "scalar" },
  flux: { kind: "scalar", help: "Diffusive, outward, per unit area." },
  transfer: { kind: "scalar", help: "The outward flux is this times the excess over the ambient value." },
  ambient: { kind: "scalar" },
} as const;

const recordOr = (value: unknown) => (isRecord(value) ? value : {});

export const scalarNames = (problem: object) => Object.keys(recordOr(Reflect.get(problem, "scalars")));

/** Whether a problem has anything that a plain flow lacks. */
function selects(problem: object): boolean {
  const { fluid, scalars, permeability, acceleration, boundaries, initial } = recordOr(problem);
  const { kinematicViscosity, dynamicViscosity } = recordOr(fluid);
  const holders = [...Object.values(recordOr(boundaries)), "mesh" in recordOr(initial) ? {} : initial];
  return (
    [scalars, permeability, dynamicViscosity, ...holders.map((own) => recordOr(own).scalars)].some(
      (own) => own !== undefined,
    ) ||
    ["string", "function"].includes(typeof kinematicViscosity) ||
    [acceleration].flat().some((own) => typeof own !== "object" && namesIn(String(own)).includes(SHEAR_RATE))
  );
}

/** Refuses a value of a scalar that is not declared, and a scalar's value that stands outside `scalars`. */
export function checkScalarNames(problem: object): void {
  const { scalars, boundaries, initial } = recordOr(problem);
  const names = Object.keys(recordOr(scalars));
  const holders = Object.entries(recordOr(boundaries)).map(([name, own]): [Path, unknown] => [
    ["boundaries", name],
    own,
  ]);
  if (!("mesh" in recordOr(initial))) holders.push([["initial"], initial]);
  for (const [path, own] of holders) {
    const stray = names.find(
      (name) => Object.hasOwn(recordOr(own), name) && !(name in conditions.entries || name === "type"),
    );
    if (stray)
      throw new EntryError([...path, stray], `belongs inside "scalars": scalars: { ${stray}: ... }.`);
    const unknown = Object.keys(recordOr(recordOr(own).scalars)).find((name) => !names.includes(name));
    if (unknown === undefined) continue;
    const known =
      names.length > 0 ? `The scalars are ${showNames(names)}.` : 'Declare it in the problem\'s "scalars".';
    throw new EntryError(
      [...path, "scalars", unknown],
      `there is no such scalar.${suggest(unknown, names)} ${known}`,
    );
  }
}

export const transport = {
  ...incompressible,
  name: "transport",
  selects,
  names: (problem) => [...scalarNames(problem), SHEAR_RATE],
  entries: {
    fluid: { kind: "group", entries: fluid, required: true, help: "A fluid of constant density." },
    scalars: {
      kind: "named",
      each: { kind: "group", entries: scalar },
      help: "What the fluid carries, by name.",
    },
    acceleration: { ...entries.acceleration, kind: "vector coefficient" },
    permeability: {
      kind: "coefficient",
      unit: "area",
      help: "For Darcy's drag. It is infinite in clear fluid.",
    },
  },
  initial: { ...initial, scalars: { kind: "named", each: { kind: "scalar" } } },
  conditions: {
    ...conditions,
    entries: {
      ...conditions.entries,
      scalars: {
        kind: "named",
        each: { kind: "group", entries: surface, main: "value" },
        help: "By name: a value, a flux, or a transfer coefficient. Default: no diffusive flux.",
      },
    },
    types: {
      ...conditions.types,
      wall: [...wall, "scalars"],
      inlet: [...inlet, "scalars"],
      outlet: [...outlet, "scalars"],
      slip: [...slip, "scalars"],
      symmetry,
      farfield: [...farfield, "scalars"],
      periodic,
    },
  },
  check(problem) {
    checkScalarNames(problem);
    if (presetOf(problem) !== undefined && selects(problem))
      throw new EntryError(
        ["solver", "preset"],
        "the papers' schemes carry no scalars, and their fluid has one kinematic viscosity.",
      );
  },
} as const satisfies Declaration;

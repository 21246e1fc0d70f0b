// The entries of two fluids (docs/two-fluids.md). problem.ts has their types.
import type { Declaration } from "../declaration.ts";
import { incompressible } from "../incompressible/entries.ts";
import { checkScalarNames, scalarNames, transport } from "../transport/entries.ts";

export const FRACTION = "fraction";

/** In the order of `Interface` in wasm/src/models/two_fluids/medium.rs. */
export const INTERFACES = ["distance", "allenCahn", "colourGradient", "cahnHilliard"] as const;

const { entries, initial, conditions } = transport;
const { wall, inlet, outlet, slip, symmetry, farfield } = conditions.types;

const fraction = { kind: "share", help: "A test for where the first fluid is, or 1 or 0." } as const;

export const twoFluids = {
  name: "two fluids",
  key: "fluids",
  subject: "flow",
  names: (problem) => [...scalarNames(problem), FRACTION],
  entries: {
    fluids: {
      kind: "list",
      length: 2,
      required: true,
      help: "Two fluids that do not mix, each of constant density.",
      item: {
        kind: "group",
        entries: {
          name: { kind: "name", required: true },
          ...entries.fluid.entries,
          density: { kind: "positive", unit: "density", required: true },
        },
      },
    },
    surfaceTension: {
      kind: "coefficient",
      unit: ["surface tension", "N/m"],
      help: "It may use the position and the scalars. Default 0.",
    },
    scalars: entries.scalars,
    acceleration: entries.acceleration,
    refineInterface: {
      kind: "count",
      least: 1,
      most: 5,
      help: "Halve a 2D mesh's cells this many times near the interface, wherever it goes.",
    },
  },
  initial: { ...initial, fraction },
  options: {
    interface: {
      kind: "word",
      words: INTERFACES,
      help: "The equation of one of the papers, in place of the default.",
    },
  },
  conditions: {
    entries: {
      ...conditions.entries,
      fraction,
      contactAngle: { kind: "scalar", help: "In degrees, through the first fluid. Default 90." },
    },
    types: {
      wall: [...wall, "contactAngle"],
      inlet: [...inlet, FRACTION],
      outlet: [...outlet, FRACTION],
      slip: [...slip, "contactAngle"],
      symmetry,
      farfield: [...farfield, FRACTION],
      periodic: ["with"],
    },
    check: incompressible.conditions.check,
  },
  check: checkScalarNames,
} as const satisfies Declaration;

// The papers' schemes take a flow's entries, and options of their own.

import type { Declaration } from "../declaration.ts";
import { incompressible } from "../incompressible/entries.ts";
import { checkPresetOptions, JACOBIANS, PRESETS, presetOf, STEADY_SCHEMES } from "./options.ts";

export const populations = {
  ...incompressible,
  name: "populations",
  selects: (problem) => presetOf(problem) !== undefined,
  options: {
    preset: {
      kind: "word",
      words: PRESETS,
      help: "The scheme of one of the papers, in place of the default.",
    },
    latticeSpeed: {
      kind: "positive",
      unit: "velocity",
      help: "For a preset. Default: at least ten times the flow's speed.",
    },
    scheme: { kind: "word", words: STEADY_SCHEMES, help: "How a preset marches to a steady state." },
    timeStep: { kind: "positive", unit: "time", help: "For that march. By default it is chosen." },
    jacobian: { kind: "word", words: JACOBIANS, help: "For a preset's implicit steps. Default analytic." },
    fillLevel: { kind: "count", least: 0, help: "The k of ILU(k), for a preset's implicit steps." },
    overlap: {
      kind: "count",
      least: 0,
      help: "Layers by which each of a preset's subdomains grows. Default 1.",
    },
    subdomains: {
      kind: "count",
      least: 1,
      help: "For a preset's implicit steps. The default goes by the mesh's size.",
    },
  },
  check: checkPresetOptions,
} as const satisfies Declaration;

// Conduction of heat in a solid (docs/conduction.md).
import type { Declaration } from "../declaration.ts";

const KELVIN = ["temperature", "K"] as const;

const solid = {
  conductivity: { kind: "positive", unit: ["thermal conductivity", "W/m/K"], required: true },
  heatCapacity: { kind: "positive", unit: ["heat capacity per volume", "J/m^3/K"], default: 1 },
  temperatureCoefficient: { kind: "number", unit: ["inverse temperature", "K^-1"], default: 0 },
  referenceTemperature: { kind: "number", unit: KELVIN, default: 0 },
} as const;

export const conduction = {
  name: "conduction",
  key: "solid",
  subject: "temperature",
  entries: {
    solid: { kind: "group", entries: solid, required: true, help: "A solid that conducts heat." },
    heatSource: { kind: "scalar", unit: ["power per volume", "W/m^3"] },
  },
  initial: { temperature: { kind: "scalar", unit: KELVIN } },
  conditions: {
    entries: {
      temperature: { kind: "scalar", unit: KELVIN },
      heatFlux: { kind: "scalar", unit: ["heat flux", "W/m^2"], help: "Outward." },
    },
    types: { wall: [["temperature", "heatFlux"]], symmetry: [], periodic: ["with"] },
  },
} as const satisfies Declaration;

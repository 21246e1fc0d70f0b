import { EntryError } from "../../check.ts";
import { lengthScale } from "../../fvlbm/grid/grid.ts";
import type { Setup } from "../../fvlbm/model.ts";
import type { Input, Resolved } from "../model.ts";
import { resolveScalar, Tag } from "../scalar.ts";
import type { conduction } from "./entries.ts";

const largest = (values?: Float64Array) => values?.reduce((most, x) => Math.max(most, Math.abs(x)), 0) ?? 0;

export function resolve(input: Input<typeof conduction>): Resolved {
  const { solid, heatSource } = input.values;
  const { heatCapacity, temperatureCoefficient: beta } = solid;
  const resolved = resolveScalar(input, {
    names: { kernel: "conduction", field: "temperature", flux: "heatFlow" },
    value: ({ temperature }) => temperature,
    flux: ({ heatFlux }) => heatFlux,
    source: heatSource,
    physics(grid, datum) {
      const k = solid.conductivity * Math.exp(beta * (datum - solid.referenceTemperature));
      const length = lengthScale(grid);
      // Within a time, heat reaches a depth d. A flux q then gives a rise of q d/k, and a source s one of s d²/k.
      const sizes: Setup["sizes"] = ({ imposed, sources }, time, { tags }) => {
        const depth = Math.min(length, Math.sqrt((k * time) / heatCapacity));
        const rises = imposed.map((value, b) => (tags[b] === Tag.flux ? (value * depth) / k : value));
        return [Math.max(largest(rises), (largest(sources) * depth ** 2) / k, 1e-12 * Math.abs(datum || 1))];
      };
      return {
        ease: 1,
        firstEase: (forcing) => Math.abs(beta) * sizes(forcing, Infinity, grid)[0],
        parameters: (ease) => [k, beta / ease, heatCapacity],
        sizes,
        rate: (_, across) => k / (heatCapacity * across ** 2),
      };
    },
  });
  if (input.time || !resolved.openRegions.includes(0)) return resolved;
  throw new EntryError(["boundaries"], 'in a steady state, each body needs a wall with a "temperature".');
}

// Tells a mode of the scheme from one of the flow. Viscosity only takes energy from a disturbance, so a true one
// grows no faster than the flow's strain feeds it, together with what is carried in through open boundaries.
import { showNumber } from "../check.ts";
import type { FlowFields } from "../results/fields.ts";
import { describeCell } from "../results/wording.ts";
import type { Disturbance } from "./types.ts";

/** The strain is at most the norm of the velocity gradient. This leaves room for the error of a coarse mesh. */
const MARGIN = 2;

/** By cell: the most that the flow can add to a growth rate. */
function feedingRates({
  mesh,
  gradients: { velocity: velocityGradient },
  fluxes,
  imposed,
}: FlowFields): Float64Array {
  const entries = mesh.dimension ** 2;
  const rates = mesh.cellVolumes.map((_, cell) =>
    Math.hypot(...velocityGradient.subarray(cell * entries, (cell + 1) * entries)),
  );
  for (const [b, flowRate] of fluxes.flowRate.entries()) {
    const cell = mesh.owners[mesh.interiorFaceCount + b];
    if (imposed.pressure[b] && flowRate < 0) rates[cell] -= flowRate / mesh.cellVolumes[cell];
  }
  return rates;
}

/** Says why a growing mode cannot be the flow's, if it cannot. */
export function explainSpurious(fields: FlowFields, mode: Disturbance): string | undefined {
  const { cellCount, cellVolumes, dimension } = fields.mesh;
  const rates = feedingRates(fields);
  let [energy, fed, peak, peakCell] = [0, 0, 0, 0];
  for (let cell = 0; cell < cellCount; cell++) {
    let square = 0;
    for (let i = cell * dimension; i < (cell + 1) * dimension; i++)
      square += mode.real.cells.velocity[i] ** 2 + mode.imaginary.cells.velocity[i] ** 2;
    energy += cellVolumes[cell] * square;
    fed += cellVolumes[cell] * square * rates[cell];
    if (square > peak) [peak, peakCell] = [square, cell];
  }
  if (mode.growthRate <= (MARGIN * fed) / energy) return undefined;
  return (
    `The stability cannot be found on this mesh: a mode grows at a rate of ${showNumber(mode.growthRate)}, ` +
    `but the flow can feed it at ${showNumber(fed / energy)} at most, so it comes from the mesh. ` +
    `It is largest ${describeCell(fields, peakCell)}. Let the cells change in size more gradually.`
  );
}

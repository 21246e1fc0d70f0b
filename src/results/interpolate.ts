// A field's value from the weights of a polynomial fit, without the impossible values that a fit gives at a front.
import type { Fields } from "./fields.ts";
import { fractionAt } from "./profile.ts";
import { scalarNamed } from "./scalars.ts";
import { applyWeights, type Weights } from "./stencil.ts";

type Samples = [ofCells: ArrayLike<number>, ofFaces: ArrayLike<number>];

/** The bounds give way to the samples, so that a solution which breaks them is seen to. */
function keptWithin(
  value: number,
  bounds: readonly number[],
  { cells, faces }: Weights,
  ...samples: Samples
) {
  let [low, high] = bounds;
  if (value >= low && value <= high) return value;
  for (const sample of [...cells.map((cell) => samples[0][cell]), ...faces.map((face) => samples[1][face])])
    [low, high] = [Math.min(low, sample), Math.max(high, sample)];
  return Math.max(low, Math.min(high, value));
}

/** For component k of `width`. */
export function withinSamples(
  value: number,
  k: number,
  width: number,
  { cells, faces }: Weights,
  ...samples: Samples
) {
  let [low, high] = [Infinity, -Infinity];
  for (const [kind, items] of [cells, faces].entries()) {
    for (const item of items) {
      low = Math.min(low, samples[kind][item * width + k]);
      high = Math.max(high, samples[kind][item * width + k]);
    }
  }
  return Math.max(low, Math.min(high, value));
}

/** exp Σ w log ν. It is positive, and the ripples beside a plug stay in proportion to the viscosity there. */
function geometricFit({ cells, cellWeights, faces, faceWeights }: Weights, ...samples: Samples): number {
  const log = (value: number) => Math.log(Math.max(value, Number.MIN_VALUE));
  let sum = 0;
  for (let k = 0; k < cells.length; k++) sum += cellWeights[k] * log(samples[0][cells[k]]);
  for (let k = 0; k < faces.length; k++) sum += faceWeights[k] * log(samples[1][faces[k]]);
  return Math.exp(sum);
}

/** Each component of the field `name`. */
export function interpolate(fields: Fields, name: string, weights: Weights): number[] {
  const samples: Samples = [fields.cells[name], fields.boundary[name]];
  // A law has plateaus, which a fit must not pass, so the samples alone bound it.
  if (name === "kinematicViscosity")
    return [keptWithin(geometricFit(weights, ...samples), [Infinity, -Infinity], weights, ...samples)];
  if (name === "fraction" && fields.interface?.hasProfile)
    return [fractionAt(applyWeights(weights, fields.interface.depths, [], 1)[0])];
  const fitted = applyWeights(weights, ...samples, samples[0].length / fields.mesh.cellCount);
  if (fields.hasShocks || (fields.interface && (name === "pressure" || name === "fraction")))
    return fitted.map((value, k) => withinSamples(value, k, fitted.length, weights, ...samples));
  const bounds = name === "shearRate" ? [0, Infinity] : scalarNamed(fields, name)?.bounds;
  return bounds ? [keptWithin(fitted[0], bounds, weights, ...samples)] : fitted;
}

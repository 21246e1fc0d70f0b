// How much of the first fluid a cell holds, by each equation of the interface, and how a step is made to conserve that.
import { sweptVolumes } from "../../fvlbm/grid/grid.ts";
import type { KernelEquations } from "../../fvlbm/kernel-equations.ts";
import type { Term } from "../../fvlbm/model.ts";
import { fractionAt, slopeAt } from "../../results/profile.ts";
import type { Vector } from "../../sparse/arena.ts";
import type { Mixture } from "./mixture.ts";
import { fading } from "./widths.ts";

/** Each takes the interface's unknown in a cell, and ε. */
type Rule = (unknown: number, width: number) => number;

interface Measure {
  readonly amount: Rule;
  /** What a shift of the interface by one width adds to the unknown, and to the amount. */
  readonly shift: Rule;
  readonly gain: Rule;
}

const spread = (step: number) => Math.max(0, step * (1 - step));
const phaseField: Measure = { amount: (step) => step, shift: spread, gain: spread };

/** From 0 to 1 over the band 0.1 < φ < 0.9, in which Wang and Shu's correction acts. */
const inBand = (step: number) => Math.max(0, Math.min(1, (step - 0.1) / 0.8));

export const MEASURES: Readonly<Record<Mixture["interface"], Measure>> = {
  distance: {
    amount: (d, width) => fractionAt(d / width),
    shift: (d, width) => width * fading(d / width),
    gain: (d, width) => slopeAt(d / width),
  },
  allenCahn: phaseField,
  colourGradient: phaseField,
  // A drop dissolves a little in the bulk. What counts is the volume within φ = ½, by a smooth step.
  cahnHilliard: {
    amount: (step) => inBand(step) ** 2 * (3 - 2 * inBand(step)),
    shift: (step) => (spread(inBand(step)) > 0 ? 0.2 : 0),
    gain: (step) => 1.5 * spread(inBand(step)),
  },
};

/** In widths. A greater shift means that there is next to no interface, and nothing to move. */
const GREATEST_SHIFT = 0.1;

export class Conservation {
  private readonly volumes: Float64Array;
  /** The known part of the amount's time derivative, in this process's cells. */
  private known = 0;

  /** `widths` are by cell of the part. */
  constructor(
    private readonly equations: KernelEquations,
    private readonly widths: Vector,
    private readonly measure: Measure,
  ) {
    this.volumes = sweptVolumes(equations.part.grid);
  }

  private total(rule: Rule, x: Vector): number {
    const { blockSize, part } = this.equations;
    const { volumes, widths } = this;
    let sum = 0;
    for (let cell = 0, at = blockSize - 2; cell < part.owned; cell++, at += blockSize)
      sum += volumes[cell] * rule(x[at], widths[cell]);
    return sum;
  }

  setKnown(terms: readonly Term[]): void {
    this.known = terms.reduce(
      (sum, { weight, values }) => sum + weight * this.total(this.measure.amount, values),
      0,
    );
  }

  /** Moves the whole interface along its normal, so that the first fluid's balance over the domain holds. It follows a residual. */
  restore(x: Vector): void {
    const [{ blockSize, part, bdfCoefficient }, { measure, widths }] = [this.equations, this];
    const [{ interiorFaces, faces, sides }, fluxes] = [part.grid, this.equations.fluxes()];
    const sums = Float64Array.of(
      this.total(measure.amount, x) - this.known / bdfCoefficient,
      this.total(measure.gain, x),
      0,
      0,
      0,
    );
    for (let face = interiorFaces; face < faces; face++) {
      if (sides[2 * face] >= part.owned) continue;
      const [both, first] = [face * blockSize, (face + 1) * blockSize - 1].map(
        (at) => fluxes[at] / bdfCoefficient,
      );
      sums[0] += first;
      sums[2] += both;
      sums[3] += Math.abs(first);
      sums[4] += Math.abs(both);
    }
    part.reduction.sum(sums);
    // An inexact solve leaves a net flow through the openings, which is an error of the fluids that pass there.
    const [excess, gain, net, ofFirst, ofBoth] = sums;
    const shift = ((ofBoth && (net * ofFirst) / ofBoth) - excess) / gain;
    if (!(Math.abs(shift) < GREATEST_SHIFT)) return;
    for (let cell = 0, at = blockSize - 2; cell < part.owned; cell++, at += blockSize)
      x[at] += shift * measure.shift(x[at], widths[cell]);
  }
}

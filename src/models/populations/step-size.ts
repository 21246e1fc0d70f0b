// How large the cells are, and how long an explicit step may be.

import { faceSize, type Grid } from "../../fvlbm/grid/grid.ts";
import { type ExplicitScheme, stableStep } from "../../nonlinear/explicit.ts";
import type { Populations } from "./populations.ts";

/** By cell: the sum of a quantity over its faces, over its volume. */
function perVolume(grid: Grid, quantity: (face: number) => number): Float64Array {
  const sums = new Float64Array(grid.cells);
  for (let face = 0; face < grid.faces; face++) {
    const value = quantity(face);
    sums[grid.sides[2 * face]] += value;
    if (face < grid.interiorFaces) sums[grid.sides[2 * face + 1]] += value;
  }
  return sums.map((sum, cell) => sum / grid.volumes[cell]);
}

/** The size that a twentieth of the cells are below. That of a square or a cube is its side. */
export function smallCellSize(grid: Grid): number {
  const sizes = perVolume(grid, (face) => faceSize(grid, face)).map((ratio) => (2 * grid.dimension) / ratio);
  return sizes.sort()[Math.floor(grid.cells / 20)];
}

/** The most times that a population is flushed out of a cell while the lattice speed covers a unit length. */
function flushingRate({ grid, velocities, blockSize }: Populations): number {
  const { dimension, areas } = grid;
  let most = 0;
  for (let a = 0; a < blockSize; a++) {
    const rates = perVolume(grid, (face) => {
      let along = 0;
      for (let k = 0; k < dimension; k++)
        along += velocities[k * blockSize + a] * areas[face * dimension + k];
      return Math.abs(along) / 2;
    });
    most = rates.reduce((top, rate) => Math.max(top, rate), most);
  }
  return most;
}

/** The part of the estimated limit that a step takes. */
const SAFETY = 0.85;

/** Xu et al.'s U is at most this where the lattice speed is chosen for them, unless the viscosity raises it. */
const ROE_SPEED = 0.2;

/** The stable step, from an outline of the spectrum. It holds while the lattice speed stays the same. */
export function explicitStep(populations: Populations, scheme: ExplicitScheme): number {
  const { freePath: tau, discretisation, latticeSpeed } = populations;
  const rate = flushingRate(populations);
  const share = { upwind: 1, roe: 2 * Math.max(ROE_SPEED, (tau * rate) / 3), none: 0 }[
    discretisation.damping
  ];
  // The shortest waves, whose non-equilibrium part both the collisions and the fluxes damp.
  const spectrum: [number, number][] = [
    [-1 / tau - 2 * share * rate, 0],
    [-1 / tau - share * rate, rate],
  ];
  // Sound, which the viscosity damps at the rate τ ω² until ω τ nears 1.
  for (let part = 0.1; part < 1.05; part += 0.1) {
    const frequency = part * rate;
    spectrum.push([(-tau * frequency ** 2) / (1 + (2 * tau * frequency) ** 2), frequency]);
  }
  return (SAFETY * stableStep(scheme, spectrum)) / latticeSpeed;
}

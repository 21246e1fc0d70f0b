// The transposed Jacobian, and the derivatives that come with it. The loops are in wasm/src/flow/adjoint.
// They differentiate L = y·R + (a weighted sum of fluxes and values), at the state of the last `linearise`.

import type { Equations } from "../../fvlbm/equations.ts";
import { faceSize } from "../../fvlbm/grid/grid.ts";
import type { Operator } from "../../krylov/types.ts";
import { inner, itemOf, magnitude, moved } from "../../mesh/points.ts";
import { type Arena, address, type Vector, withArena } from "../../sparse/arena.ts";

/** The weights of the sum. Each item has one number for mass or pressure, and a vector. */
export interface Seeds {
  /** By face. */
  readonly fluxes: Float64Array;
  /** By point. */
  readonly moments: Float64Array;
  /** By cell, on the value at its centre. */
  readonly centres: Float64Array;
}

/** Derivatives with respect to the geometry of cells and faces. */
export interface GeometryAdjoint {
  readonly volumes: Float64Array;
  readonly centres: Float64Array;
  readonly areas: Float64Array;
  readonly faceCentres: Float64Array;
  readonly faceSpreads: Float64Array;
}

/** How a cell stands to the moving nodes. The kernels use the same numbers. */
const Reach = { near: 1, moving: 2 } as const;

/** The most rings of neighbours that a fit takes in. */
const FIT_RINGS = 4;

/** Relative to the viscosity. The fluxes are nearly linear in it. */
const VISCOSITY_STEP = 1e-4;

/** A band's vector is k = −κ S/|S| for the area vector S of its open face, so it turns with that face. */
function addBandTurns({ grid, bandVectors }: Equations, byBand: Vector, byArea: Float64Array): void {
  const { dimension, interiorFaces, faces } = grid;
  for (let b = 0, face = interiorFaces; face < faces; b++, face++) {
    const [vector, adjoint] = [itemOf(bandVectors, dimension, b), itemOf(byBand, dimension, b)];
    const strength = magnitude(vector);
    if (strength === 0) continue;
    const turn = moved(adjoint, -inner(adjoint, vector) / strength ** 2, vector);
    for (let k = 0; k < dimension; k++)
      byArea[face * dimension + k] -= (strength / faceSize(grid, face)) * turn[k];
  }
}

export class Adjoint {
  /** The Jacobian of the steady equations, transposed. */
  readonly transposed: Operator = {
    apply: (y, out) => this.equations.prepared().reverse(this.work, false, address(y), address(out)),
  };
  /** ∂L/∂(imposed values), after `differentiate`. */
  readonly imposed: Vector;
  /** ∂L/∂(fluxes), likewise. */
  readonly fluxes: Vector;
  private readonly moments: Vector;
  private readonly centres: Vector;
  private readonly work: number;

  /** It adds to `seeds.moments` what `seeds.centres` comes to. */
  constructor(
    arena: Arena,
    private readonly equations: Equations,
    private readonly seeds: Seeds,
  ) {
    const { blockSize, grid } = equations;
    this.fluxes = arena.f64(grid.faces * blockSize);
    this.moments = arena.f64(seeds.moments);
    this.centres = arena.f64(seeds.centres);
    this.imposed = arena.f64(equations.imposed.length);
    const tensors = () => arena.f64((this.moments.length / blockSize) * grid.dimension ** 2);
    this.work = address(
      arena.i32([this.fluxes, this.moments, tensors(), tensors(), this.imposed].map(address)),
    );
    equations.prepared().reverse_centres(this.work, address(this.centres));
    seeds.moments.set(this.moments);
  }

  /** out = ∂L/∂x */
  differentiate(y: Vector, out: Vector): void {
    this.fluxes.set(this.seeds.fluxes);
    this.moments.set(this.seeds.moments);
    this.equations.prepared().reverse(this.work, true, address(y), address(out));
  }

  /** ∂L/∂ν, after `differentiate`. Only the fluxes depend on the viscosity. */
  byViscosity(x: Vector, scratch: Vector): number {
    const { equations, fluxes } = this;
    const { viscosity } = equations;
    const fluxesAt = (factor: number) => {
      equations.viscosity = factor * viscosity;
      equations.residual(x, scratch);
      equations.viscosity = viscosity;
      return equations.details().fluxes;
    };
    const [below, above] = [fluxesAt(1 - VISCOSITY_STEP).slice(), fluxesAt(1 + VISCOSITY_STEP)];
    let sum = 0;
    for (let i = 0; i < fluxes.length; i++) sum += fluxes[i] * (above[i] - below[i]);
    return sum / (2 * VISCOSITY_STEP * viscosity);
  }

  /** After `differentiate`. It is complete for these cells and their faces, but leaves out the sources. */
  byGeometry(x: Vector, scratch: Vector, moving: Iterable<number>): GeometryAdjoint {
    const { equations } = this;
    const { dimension: n, cells, faces, interiorFaces, sides } = equations.grid;
    equations.residual(x, scratch);
    return withArena((arena) => {
      const reach = arena.u8(cells);
      for (const cell of moving) reach[cell] = Reach.moving;
      for (let ring = 0; ring < FIT_RINGS; ring++) {
        const before = reach.slice();
        for (let i = 0; i < 2 * interiorFaces; i++) if (before[sides[i]]) reach[sides[i ^ 1]] ||= Reach.near;
      }
      const byCell = [1, n, n * n, 1, 1].map((width) => arena.f64(cells * width));
      const byFace = [n, n, n * n].map((width) => arena.f64(faces * width));
      const byBand = arena.f64(equations.bandVectors.length);
      const shape = arena.i32([reach, ...byCell, ...byFace, byBand].map(address));
      equations.prepared().reverse_shape(this.work, address(shape), address(this.centres));
      const [volumes, centres] = byCell.slice(0, 2).map((sums) => sums.slice());
      const [areas, faceCentres, faceSpreads] = byFace.map((sums) => sums.slice());
      addBandTurns(equations, byBand, areas);
      return { volumes, centres, areas, faceCentres, faceSpreads };
    });
  }
}

// The discrete Boltzmann equation at a finite lattice speed c, by any of the discretisations.
// A state holds, site by site, the populations less their values at rest. All else is in the user's units.

import type { Forcing, Grid } from "../../fvlbm/grid/grid.ts";
import { type Arena, address, type Vector, view, withArena } from "../../sparse/arena.ts";
import type { BlockMatrix } from "../../sparse/block-matrix.ts";
import { kernels } from "../../sparse/runtime.ts";
import { VectorSpace } from "../../sparse/vector.ts";
import type { Discretisation } from "./types.ts";

export class Populations {
  readonly blockSize: number;
  readonly sites: number;
  readonly space: VectorSpace;
  /** The populations at rest. */
  readonly weights: Float64Array;
  /** By component, for a lattice speed of 1. */
  readonly velocities: Float64Array;

  constructor(
    arena: Arena,
    readonly grid: Grid,
    readonly discretisation: Discretisation,
    readonly viscosity: number,
    /** After a change, `force` must be called again. */
    public latticeSpeed: number,
  ) {
    const { kernel, volumes } = discretisation;
    this.blockSize = kernel.populations();
    this.sites = volumes.length;
    this.space = new VectorSpace(arena, this.sites * this.blockSize);
    const lattice = view(Float64Array, kernel.lattice(), this.blockSize * (grid.dimension + 1));
    this.weights = lattice.slice(0, this.blockSize);
    this.velocities = lattice.slice(this.blockSize);
  }

  /** The relaxation time 3ν/c², times c. The kernels measure time by the distance that c covers. */
  get freePath(): number {
    return (3 * this.viscosity) / this.latticeSpeed;
  }

  /** Multiplies the first number of each block of moments by one factor, and the rest by another. */
  private scaled(blocks: Float64Array, first: number, rest: number): Float64Array {
    const block = this.grid.dimension + 1;
    return blocks.map((value, i) => value * (i % block === 0 ? first : rest));
  }

  private toLattice(moments: Float64Array): Float64Array {
    return this.scaled(moments, 3 / this.latticeSpeed ** 2, 1 / this.latticeSpeed);
  }

  force({ imposed, acceleration }: Forcing): void {
    this.discretisation.force({
      imposed: this.toLattice(imposed),
      acceleration: acceleration?.map((value) => value / this.latticeSpeed ** 2),
    });
  }

  /** out = −(dx/dt)/c */
  residual(x: Vector, out: Vector): void {
    this.discretisation.kernel.residual(address(x), address(out), this.freePath);
  }

  /** The derivative of inertia · x + residual, on the discretisation's pattern. */
  assemble(
    x: Vector,
    { rowPointers, columns, values }: BlockMatrix,
    inertia: number,
    firstOrder: boolean,
  ): void {
    withArena((arena) => {
      const matrix = arena.i32([rowPointers, columns, values].map(address));
      this.discretisation.kernel.assemble(address(x), address(matrix), this.freePath, inertia, firstOrder);
    });
  }

  /** By site: the density less 1, and the velocity over c. The next call of any method overwrites them. */
  latticeMoments(x: Vector): Vector {
    const length = this.sites * (this.grid.dimension + 1);
    return view(Float64Array, this.discretisation.kernel.moments(address(x)), length);
  }

  largestSpeed(x: Vector): number {
    const moments = address(this.latticeMoments(x));
    return this.latticeSpeed * kernels.flow_largest_speed(this.sites, this.grid.dimension, moments);
  }

  /** The root mean square of the density less 1. */
  compression(x: Vector): number {
    const [moments, { volumes }] = [this.latticeMoments(x), this.discretisation];
    const squares = volumes.reduce(
      (sum, v, site) => sum + v * moments[site * (this.grid.dimension + 1)] ** 2,
      0,
    );
    return Math.sqrt(squares / volumes.reduce((sum, v) => sum + v));
  }

  /** By cell: the pressure over the density, and the velocity. */
  cellMoments(x: Vector): Float64Array {
    const c = this.latticeSpeed;
    return this.scaled(this.discretisation.toCells(this.latticeMoments(x)), (c * c) / 3, c);
  }

  private equilibrium(latticeMoments: Float64Array, x: Vector): void {
    withArena((arena) =>
      this.discretisation.kernel.equilibrium(address(arena.f64(latticeMoments)), address(x)),
    );
  }

  /** Sets x to the equilibrium of such moments. */
  start(cellMoments: Float64Array, x: Vector): void {
    this.equilibrium(this.discretisation.fromCells(this.toLattice(cellMoments)), x);
  }

  /** Takes another lattice speed, and rewrites x so that it keeps its pressure, velocity and stress. */
  changeSpeed(latticeSpeed: number, x: Vector): void {
    const ratio = this.latticeSpeed / latticeSpeed;
    const moments = this.latticeMoments(x).slice();
    withArena((arena) => {
      const equilibrium = arena.f64(x.length);
      this.equilibrium(moments, equilibrium);
      this.space.combine(1, x, -1, equilibrium, x);
      this.equilibrium(this.scaled(moments, ratio ** 2, ratio), equilibrium);
      this.space.combine(ratio ** 2, x, 1, equilibrium, x);
    });
    this.latticeSpeed = latticeSpeed;
  }

  /** By boundary face of the grid: the flow of mass and of momentum, over the fluid's density. */
  boundaryFluxes(x: Vector): Float64Array {
    const { kinds, dimension } = this.grid;
    return withArena((arena) => {
      const fluxes = arena.f64(kinds.length * (dimension + 1));
      this.discretisation.kernel.boundary_fluxes(address(x), address(fluxes), this.freePath);
      return this.scaled(fluxes, this.latticeSpeed, this.latticeSpeed ** 2);
    });
  }
}

// The discrete Boltzmann equation at a finite lattice speed c, by any of the discretisations.
// A state holds, site by site, the populations less their values at rest. All else is in the user's units.

import type { Grid } from "../../fvlbm/grid/grid.ts";
import type { Part } from "../../fvlbm/grid/part.ts";
import { matrixTable } from "../../fvlbm/grid/table.ts";
import type { Halo } from "../../mpi/halo.ts";
import { type Arena, address, type Vector, view, withArena } from "../../sparse/arena.ts";
import type { BlockMatrix } from "../../sparse/block-matrix.ts";
import { kernels } from "../../sparse/runtime.ts";
import { VectorSpace } from "../../sparse/vector.ts";
import type { FlowForcing } from "../incompressible/setup.ts";
import type { Discretisation } from "./types.ts";

/** D2Q9 or D3Q19. */
export const populationCount = (dimension: number) => 2 * dimension ** 2 + 1;

export class Populations {
  forcing: FlowForcing | undefined;
  private speed = 1;
  readonly grid: Grid;
  readonly blockSize: number;
  readonly sites: number;
  readonly space: VectorSpace;
  /** The populations at rest. */
  readonly weights: Float64Array;
  /** By component, for a lattice speed of 1. */
  readonly velocities: Float64Array;
  /** Under MPI: a state of all the part's cells, and what fills in those of other ranks. */
  private readonly extended: { x: Vector; halo: Halo } | undefined;

  constructor(
    arena: Arena,
    readonly part: Part,
    readonly discretisation: Discretisation,
    readonly viscosity: number,
  ) {
    const { kernel, volumes } = discretisation;
    const { dimension } = part.whole;
    this.grid = part.whole;
    this.blockSize = populationCount(dimension);
    this.sites = volumes.length;
    this.space = new VectorSpace(arena, this.sites * this.blockSize, part.reduction);
    const row = (index: number) => [...view(Float64Array, kernel.lattice(index), this.blockSize)];
    this.weights = Float64Array.from(row(0));
    this.velocities = Float64Array.from([1, 2, 3].slice(0, dimension).flatMap(row));
    this.extended = part.ranks && {
      x: arena.f64(discretisation.sites * this.blockSize),
      halo: part.ranks.halo(this.blockSize, Infinity, (point) => point < part.grid.cells),
    };
  }

  /** x with the other ranks' cells around its own. It lasts until the next call. */
  extend(x: Vector): Vector {
    if (!this.extended) return x;
    this.extended.x.set(x);
    this.extended.halo(this.extended.x);
    return this.extended.x;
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

  get latticeSpeed(): number {
    return this.speed;
  }

  /** For a state that already goes with it. */
  set latticeSpeed(speed: number) {
    this.speed = speed;
    if (this.forcing) this.force(this.forcing);
  }

  force(forcing: FlowForcing): void {
    const { imposed, acceleration } = forcing;
    this.forcing = forcing;
    this.discretisation.force({
      imposed: this.toLattice(imposed),
      acceleration: acceleration?.map((value) => value / this.latticeSpeed ** 2),
    });
  }

  /** out = −(dx/dt)/c */
  residual(x: Vector, out: Vector): void {
    this.discretisation.kernel.residual(address(this.extend(x)), address(out), out.length, this.freePath);
  }

  /** The derivative of coefficient · x + residual, on the discretisation's pattern. */
  assemble(x: Vector, matrix: BlockMatrix, coefficient: number, firstOrder: boolean): void {
    const { kernel } = this.discretisation;
    withArena((arena) =>
      kernel.assemble(
        address(this.extend(x)),
        arena.table(matrixTable(matrix)),
        this.freePath,
        coefficient,
        firstOrder,
      ),
    );
  }

  /** By site: the density less 1, and the velocity over c. The next call of any method overwrites them. */
  latticeMoments(x: Vector): Vector {
    const length = this.sites * (this.grid.dimension + 1);
    return view(Float64Array, this.discretisation.kernel.moments(address(this.extend(x))), length);
  }

  largestSpeed(x: Vector): number {
    const [moments, { dimension }] = [this.latticeMoments(x), this.grid];
    const most = Float64Array.of(
      kernels.variable_largest(address(moments), moments.length, dimension + 1, 1, dimension),
    );
    this.part.reduction.max(most);
    return this.latticeSpeed * most[0];
  }

  /** The largest |Σ e f| c, which is linear, and so serves for a change of state too. */
  largestMomentum(x: Vector): number {
    const { blockSize, velocities } = this;
    const most = new Float64Array(1);
    for (let at = 0; at < x.length; at += blockSize) {
      let square = 0;
      for (let row = 0; row < velocities.length; row += blockSize) {
        let momentum = 0;
        for (let a = 0; a < blockSize; a++) momentum += velocities[row + a] * x[at + a];
        square += momentum * momentum;
      }
      most[0] = Math.max(most[0], square);
    }
    this.part.reduction.max(most);
    return Math.sqrt(most[0]) * this.latticeSpeed;
  }

  /** The root mean square of the density less 1. */
  compression(x: Vector): number {
    const [moments, sums] = [this.latticeMoments(x), new Float64Array(2)];
    for (const [site, volume] of this.discretisation.volumes.entries()) {
      sums[0] += volume * moments[site * (this.grid.dimension + 1)] ** 2;
      sums[1] += volume;
    }
    this.part.reduction.sum(sums);
    return Math.sqrt(sums[0] / sums[1]);
  }

  /** By own cell: the pressure over the density, and the velocity. */
  cellMoments(x: Vector): Float64Array {
    const c = this.latticeSpeed;
    return this.scaled(this.discretisation.toCells(this.latticeMoments(x)), (c * c) / 3, c);
  }

  private equilibrium(latticeMoments: Float64Array, x: Vector): void {
    withArena((arena) =>
      this.discretisation.kernel.equilibrium(this.sites, address(arena.f64(latticeMoments)), address(x)),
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
    const { tags, dimension } = this.part.grid;
    return withArena((arena) => {
      const fluxes = arena.f64(tags.length * (dimension + 1));
      this.discretisation.kernel.boundary_fluxes(address(this.extend(x)), address(fluxes), this.freePath);
      const whole = this.part.gatherFaces(fluxes, this.grid.interiorFaces, dimension + 1);
      return this.scaled(whole, this.latticeSpeed, this.latticeSpeed ** 2);
    });
  }
}

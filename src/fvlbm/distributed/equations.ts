// The equations of one rank's cells. States hold those cells alone; all else is numbered as on the whole grid.

import type { Halo } from "../../mpi/halo.ts";
import type { MultigridLevel } from "../../precond/multigrid/level.ts";
import { type Arena, address, type Vector, view, withArena } from "../../sparse/arena.ts";
import type { BlockMatrix } from "../../sparse/block-matrix.ts";
import { Equations, Mode, Phase } from "../equations.ts";
import type { RankPart } from "./rank-part.ts";
import { pick } from "./subgrid.ts";

const READ_BY_BOUNDARY = 2;

export class RankEquations extends Equations {
  override readonly jacobian = {
    apply: (x: Vector, y: Vector) => this.evaluate(Mode.tangent, x, y, this.shift),
  };
  /** Views of the kernel's arrays by point. */
  private readonly current: { moments: Vector; gradients: Vector };
  private readonly base: { moments: Vector; gradients: Vector };
  private readonly evenParts: Vector;
  /** Each holds just the points that the stencils read, but `all` holds every ring. */
  private readonly halos: Record<"cells" | "boundary" | "gradients" | "evenParts" | "all", Halo>;
  /** For `details`, which touches only their ends. */
  private gathered: Record<"moments" | "fluxes", Float64Array> | undefined;

  constructor(
    arena: Arena,
    override readonly part: RankPart,
  ) {
    super(arena, part.whole, part);
    const { cells, faces, interiorFaces, dimension } = part.grid;
    const [kernel, points] = [this.prepared(), cells + faces - interiorFaces];
    const field = (pointer: number, width: number) => view(Float64Array, pointer, points * width);
    const state = (moments: number, gradients: number) => ({
      moments: field(moments, this.blockSize),
      gradients: field(gradients, dimension ** 2),
    });
    this.current = state(kernel.moments(), kernel.gradients());
    this.base = state(kernel.base_moments(), kernel.base_gradients());
    const symmetric = (dimension * (dimension + 1)) / 2;
    this.evenParts = field(kernel.even_parts(), symmetric);
    this.halos = withArena((scratch) => {
      const marks = scratch.u8(points);
      kernel.mark_stencils(address(marks));
      const halo = (width: number, wanted?: (point: number) => unknown) => part.halo(width, Infinity, wanted);
      return {
        cells: halo(this.blockSize, (point) => marks[point] && point < cells),
        boundary: halo(this.blockSize, (point) => marks[point] && point >= cells),
        gradients: halo(dimension ** 2, (point) => marks[point] & READ_BY_BOUNDARY),
        evenParts: halo(symmetric, (point) => marks[point]),
        all: halo(this.blockSize),
      };
    });
  }

  private evaluate(mode: number, x: Vector, out: Vector, shift = 0): void {
    const { halos } = this;
    const { moments, gradients } = mode === Mode.base ? this.base : this.current;
    const run = (phase: number) => this.prepared(shift).phase(mode, phase, address(x), address(out));
    run(Phase.cells);
    halos.cells(moments);
    run(Phase.boundary);
    halos.boundary(moments);
    run(Phase.gradients);
    halos.gradients(gradients);
    run(Phase.evenParts);
    if (mode === Mode.base) return;
    halos.evenParts(this.evenParts);
    run(Phase.result);
    this.held?.close(out, mode === Mode.tangent);
  }

  /** A fit reads more points than the stencils do, which drop the weights that are zero. */
  protected override loadPoints(x: Vector): void {
    for (const phase of [Phase.cells, Phase.boundary]) {
      this.prepared().phase(Mode.value, phase, address(x), address(x));
      this.halos.all(this.current.moments);
    }
  }

  override impose(imposed: Float64Array): void {
    const { grid, faces } = this.part;
    const boundary = faces.subarray(grid.interiorFaces).map((face) => face - this.grid.interiorFaces);
    this.imposed.set(pick(imposed, boundary, this.blockSize));
  }

  override residual(x: Vector, out: Vector): void {
    this.evaluate(Mode.value, x, out);
  }

  override linearise(x: Vector): void {
    this.evaluate(Mode.base, x, x);
  }

  override linearisePoints(x: Vector): void {
    this.linearise(x);
  }

  /** The matrix may hold rings of overlap too. */
  override assemble(matrix: BlockMatrix, upwinding: number, shift: number): void {
    this.halos.all(this.base.moments);
    super.assemble(matrix, upwinding, shift);
  }

  override assembleLevel(level: MultigridLevel, area: number, speed: number, shift: number): void {
    this.halos.all(this.base.moments);
    super.assembleLevel(level, area, speed, shift);
  }

  override interpolate(
    states: readonly Float64Array[],
    cells: Int32Array,
    offsets: Float64Array,
  ): Float64Array[] {
    const { pointOf, owned, reduction } = this.part;
    const { blockSize } = this;
    const items = cells.map((_, item) => item).filter((item) => pointOf[cells[item]] >>> 0 < owned);
    const here = items.map((item) => pointOf[cells[item]]);
    return super.interpolate(states, here, pick(offsets, items, this.grid.dimension)).map((own) => {
      const all = new Float64Array(cells.length * blockSize);
      for (let i = 0; i < items.length; i++) {
        for (let k = 0; k < blockSize; k++) all[items[i] * blockSize + k] = own[i * blockSize + k];
      }
      reduction.sum(all);
      return all;
    });
  }

  /** Moments and fluxes are those of the boundary and periodic faces alone. Gradients are by own cell. */
  override details(): ReturnType<Equations["details"]> {
    const { blockSize, grid: whole } = this;
    const { grid, owned, faces, reduction } = this.part;
    const ownFluxes = view(Float64Array, this.prepared().fluxes(), grid.faces * blockSize);
    this.gathered ??= {
      moments: new Float64Array((whole.cells + whole.faces - whole.interiorFaces) * blockSize),
      fluxes: new Float64Array(whole.faces * blockSize),
    };
    const { moments, fluxes } = this.gathered;
    const shared = [
      moments.subarray(whole.cells * blockSize).fill(0),
      fluxes.subarray((whole.interiorFaces - whole.periodicFaces) * blockSize).fill(0),
    ];
    const copy = (from: Vector, item: number, to: Float64Array, place: number) => {
      for (let k = 0; k < blockSize; k++) to[place * blockSize + k] = from[item * blockSize + k];
    };
    for (let face = grid.interiorFaces - grid.periodicFaces; face < grid.faces; face++) {
      if (grid.sides[2 * face] >= owned) continue;
      copy(ownFluxes, face, fluxes, faces[face]);
      if (face >= grid.interiorFaces)
        copy(this.current.moments, grid.sides[2 * face + 1], moments, whole.sides[2 * faces[face] + 1]);
    }
    for (const values of shared) reduction.sum(values);
    return { moments, fluxes, gradients: this.current.gradients };
  }
}

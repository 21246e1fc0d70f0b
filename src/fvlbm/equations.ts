// The discrete equations on one grid (docs/method.md). The loops are in wasm/src/flow.
// A state holds, cell by cell, the means of the pressure over the density and of the velocity.
import type { Operator } from "../krylov/types.ts";
import type { HeldRates } from "../models/incompressible/held-rates.ts";
import { inflowBands } from "../models/incompressible/inflow.ts";
import { type Arena, address, outOfMemory, type Vector, view, withArena } from "../sparse/arena.ts";
import type { BlockMatrix } from "../sparse/block-matrix.ts";
import { indicesByKey } from "../sparse/groups.ts";
import { kernels } from "../sparse/runtime.ts";
import type { Forcing, Grid } from "./grid/grid.ts";
import { type Part, wholePart } from "./grid/part.ts";

/** As in wasm/src/flow/residual.rs and part.rs. */
export const Mode = { value: 0, base: 1, tangent: 2 } as const;
export const Phase = { cells: 0, boundary: 1, gradients: 2, evenParts: 3, result: 4 } as const;

/** The grid as the kernels' `Layout`. */
export function gridLayout(arena: Arena, grid: Grid): Int32Array {
  const geometry = [
    arena.f64(grid.volumes),
    arena.i32(grid.sides),
    arena.f64(grid.areas),
    arena.f64(grid.offsets),
    arena.f64(grid.spreads),
    arena.u8(grid.kinds),
  ];
  return arena.i32([
    grid.cells,
    grid.interiorFaces,
    grid.periodicFaces,
    grid.faces,
    Number(grid.doubleFits),
    ...geometry.map(address),
  ]);
}

export class Equations {
  readonly grid: Grid;
  readonly blockSize: number;
  readonly size: number;
  /** By boundary face: the pressure and the velocity, of which its kind picks what it needs. */
  readonly imposed: Vector;
  /** By cell: the acceleration, and the known part of a time derivative. */
  readonly sources: Vector;
  /** By cell: what multiplies the mass and the momentum equations. */
  readonly rowScales: Vector;
  /** By face: the flux of mass that damps jumps of pressure, at the last `residual`. In time it is part of the state. */
  readonly leaks: Vector;
  /** By face: the known part of its time derivative. */
  readonly leakSources: Vector;
  /** By boundary face of the whole grid: see `InflowBands`. */
  readonly bandVectors: Vector;
  /** That of the `Forcing`. The equations do not use it, but it says what their pressure means. */
  gravity: Forcing["gravity"];
  /** Where periodic boundaries give flow rates. It must close every residual and product. */
  held: HeldRates | undefined;
  viscosity = 1;
  /** The factor of the velocity in its time derivative: 1/Δt for backward Euler, and 0 in a steady flow. */
  inertia = 0;
  /** Inertia that the Jacobian and the moment matrix have besides, as in pseudo-time. */
  shift = 0;
  /** At the state of the last `linearise`. */
  readonly jacobian: Operator = {
    apply: (x, y) => {
      this.prepared(this.shift).multiply(address(x), address(y));
      this.held?.close(y, true);
    },
  };
  private readonly parameters: Vector;
  private readonly kernel: kernels.FlowKernel;

  constructor(
    arena: Arena,
    whole: Grid,
    readonly part: Part = wholePart(whole),
  ) {
    const { grid, owned } = part;
    const { dimension, cells, interiorFaces, faces } = grid;
    this.grid = whole;
    this.blockSize = dimension + 1;
    this.size = owned * this.blockSize;
    this.parameters = arena.f64(3);
    this.imposed = arena.f64((faces - interiorFaces) * this.blockSize);
    this.sources = arena.f64(owned * dimension);
    this.rowScales = arena.f64(2 * cells);
    this.leakSources = arena.f64(faces);
    this.leaks = arena.f64(faces);
    const layout = gridLayout(arena, grid);
    const { sources, vectors } = inflowBands(whole);
    const bands = arena.i32(part.faces?.map((face) => sources[face]) ?? sources);
    this.bandVectors = arena.f64(vectors);
    const state = [this.parameters, this.imposed, this.sources, this.rowScales, this.leakSources, this.leaks];
    const inputs = arena.i32([...state, bands, this.bandVectors].map(address));
    const kernel = kernels.FlowKernel.create(dimension, owned, address(layout), address(inputs));
    if (!kernel) throw outOfMemory(`the equations of ${cells} cells`);
    this.kernel = arena.own(kernel);
  }

  /** The kernel, with the present parameters in it. */
  prepared(shift = 0): kernels.FlowKernel {
    this.parameters[0] = this.viscosity;
    this.parameters[1] = this.inertia + shift;
    this.parameters[2] = this.inertia;
    return this.kernel;
  }

  impose(imposed: Float64Array): void {
    this.imposed.set(imposed);
  }

  force({ imposed, acceleration, gravity, held }: Forcing): void {
    this.held = held?.on(this);
    this.impose(imposed);
    this.gravity = gravity;
    if (acceleration) this.sources.set(this.part.share(acceleration));
    else this.sources.fill(0);
  }

  /** Makes each equation's residual about the change of velocity that would remove it, in a flow this fast. */
  scaleRows(speed: number): void {
    this.prepared().scale_rows(speed);
  }

  /** Of mass and of momentum, over all ranks. */
  largestRowScales(): Float64Array {
    const { rowScales, part } = this;
    const largest = new Float64Array(2);
    for (let i = 0; i < 2 * part.owned; i++) if (rowScales[i] > largest[i & 1]) largest[i & 1] = rowScales[i];
    part.reduction.max(largest);
    return largest;
  }

  residual(x: Vector, out: Vector): void {
    this.prepared().residual(address(x), address(out));
    this.held?.close(out, false);
  }

  linearise(x: Vector): void {
    this.prepared().linearise(address(x));
  }

  /** As much of `linearise` as a preconditioner needs. It leaves `jacobian` unfit for use. */
  linearisePoints(x: Vector): void {
    for (const phase of [Phase.cells, Phase.boundary])
      this.prepared().phase(Mode.base, phase, address(x), address(x));
  }

  /** The Jacobian with two-point fluxes, on `facePattern`. `upwinding` times the crossing speed damps jumps. */
  assemble({ rows, rowPointers, columns, values }: BlockMatrix, upwinding: number, shift: number): void {
    this.prepared(shift).assemble(rows, address(rowPointers), address(columns), address(values), upwinding);
  }

  /** The same as multigrid takes it, in units of an area and a speed. */
  assembleLevel(level: kernels.MultigridLevel, area: number, speed: number, shift: number): void {
    this.prepared(shift).assemble_level(level, area, speed);
  }

  /** In a state, a change of state, or the imposed values. */
  largestSpeed(blocks: Vector): number {
    return kernels.flow_largest_speed(blocks.length / this.blockSize, this.grid.dimension, address(blocks));
  }

  sumOfSquaredSpeeds(blocks: Vector): number {
    return kernels.flow_sum_of_squared_speeds(
      blocks.length / this.blockSize,
      this.grid.dimension,
      address(blocks),
    );
  }

  /** Gives the kernel a state at every point that a fit reads. */
  protected loadPoints(x: Vector): void {
    this.prepared().load(address(x));
  }

  /** From the cells' means to the values at their centres. */
  centreValues(x: Vector, out: Vector): void {
    this.loadPoints(x);
    this.prepared().centre_values(address(out));
  }

  /** For each state, the values at points that are given by a cell and an offset from its centre. */
  interpolate(states: readonly Float64Array[], cells: Int32Array, offsets: Float64Array): Float64Array[] {
    return withArena((arena) => {
      const { grid, owned } = this.part;
      const points = grid.cells + grid.faces - grid.interiorFaces;
      const loaded = view(Float64Array, this.kernel.moments(), points * this.blockSize);
      const [x, all] = [arena.f64(this.size), arena.f64(states.length * loaded.length)];
      states.forEach((state, index) => {
        x.set(state);
        this.loadPoints(x);
        all.set(loaded, index * loaded.length);
      });
      const { offsets: starts, items } = indicesByKey(cells, owned);
      const length = cells.length * this.blockSize;
      const out = arena.f64(states.length * length);
      const [a, b, c] = [arena.i32(starts), arena.i32(items), arena.f64(offsets)].map(address);
      this.prepared().interpolate(states.length, address(all), a, b, c, address(out));
      return states.map((_, index) => out.slice(index * length, (index + 1) * length));
    });
  }

  /** Views of what the last `residual` found: moments and velocity gradients by point, and fluxes by face. */
  details(): { moments: Vector; gradients: Vector; fluxes: Vector } {
    const { cells, faces, interiorFaces, dimension } = this.grid;
    const points = cells + faces - interiorFaces;
    return {
      moments: view(Float64Array, this.kernel.moments(), points * this.blockSize),
      gradients: view(Float64Array, this.kernel.gradients(), points * dimension ** 2),
      fluxes: view(Float64Array, this.kernel.fluxes(), faces * this.blockSize),
    };
  }
}

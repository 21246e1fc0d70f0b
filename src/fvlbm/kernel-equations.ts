// A model's equations on one grid, by its kernel in wasm/src/models. Under MPI, ranks exchange each stage's results.
import type { Operator } from "../krylov/types.ts";
import type { Halo } from "../mpi/halo.ts";
import {
  type Arena,
  address,
  outOfMemory,
  type TableItem,
  type Vector,
  view,
  withArena,
} from "../sparse/arena.ts";
import type { BlockMatrix } from "../sparse/block-matrix.ts";
import { kernels } from "../sparse/runtime.ts";
import { VectorSpace } from "../sparse/vector.ts";
import { type Grid, pointCount, sweptVolumes } from "./grid/grid.ts";
import type { Part } from "./grid/part.ts";
import { gridTable, matrixTable } from "./grid/table.ts";
import type { Assembled, Constraints, FittedEquations, Forcing, Setup, Term } from "./model.ts";
import { defaultRungs } from "./preconditioner/index.ts";
import { addDatums, blockSizeOf, byComponent, placed, type Sizes } from "./variables.ts";

const { Mode, Stage } = kernels;
const STAGES = [Stage.Cells, Stage.Boundary, Stage.Gradients, Stage.Arguments, Stage.Carried, Stage.Fluxes];

/** How many of them give the points' values, and how many come before any coefficient is read. */
export const STAGES_TO = { points: 2, arguments: 4 };

/** The bit of `mark_stencils` for a cell whose gradient a face reads. */
const GRADIENT_READ = 2;

export interface KernelOptions {
  /** In the registry of wasm/src/models/mod.rs. */
  readonly name: string;
  /** What the model's `Physics::new` reads. */
  readonly arrays?: readonly TableItem[];
  readonly hasFaceStates?: boolean;
  /** The `A` and the `IS_ADVECTED` of its `Physics`. */
  readonly coefficients?: number;
  readonly isAdvected?: boolean;
  /** By face of the part, if it has any: see grid/seams.ts. */
  readonly seams?: Float64Array;
  /** Equations on the same part, whose fits serve these too if neither has a seam. They must not be freed first. */
  readonly beside?: KernelEquations;
}

/** `Coupling` in wasm/src/fv/generic/mod.rs. */
export interface Coupling {
  readonly arguments: Vector;
  readonly coefficients: Vector;
  readonly carriers: Vector;
}

/** `Assembled.largestRowScales`, for scales in the kernels' memory. */
export function largestByRow({ rowScales, blockSize, size, part }: Assembled): Float64Array {
  const largest = new Float64Array(blockSize).map((_, k) =>
    kernels.variable_largest(address(rowScales), size, blockSize, k, 1),
  );
  part.reduction.max(largest);
  return largest;
}

export class KernelEquations implements FittedEquations, Assembled {
  readonly matrixName: string = "compact matrix";
  readonly grid: Grid;
  readonly blockSize: number;
  readonly size: number;
  /** By boundary face of the part. */
  readonly imposed: Vector;
  readonly rowScales: Vector;
  readonly faceStates: Vector;
  /** Of the last evaluation, and of the base state. */
  readonly coupling: Readonly<Record<"current" | "base", Coupling>>;
  readonly seams: Float64Array | undefined;
  forcing: Forcing | undefined;
  held: Constraints | undefined;
  ease: number;
  bdfCoefficient = 0;
  shift = 0;
  readonly jacobian: Operator = { apply: (x, y) => this.evaluate(Mode.Tangent, x, y) };
  private readonly kernel: kernels.Kernel;
  private readonly numbers: Vector;
  /** These two hold the known parts of the time derivatives too. */
  private readonly sources: Vector;
  private readonly faceSources: Vector;
  private readonly variables: ReturnType<typeof placed>;
  /** Under MPI. Each stage's holds just the points that the stencils read, and `all` holds every ring. */
  private readonly halos: { stages: Halo[]; all: Halo } | undefined;

  constructor(
    arena: Arena,
    public setup: Setup,
    readonly part: Part,
    { name, arrays = [], hasFaceStates, coefficients = 0, isAdvected, seams, beside }: KernelOptions,
  ) {
    const { grid, owned } = part;
    const { dimension, cells, interiorFaces, faces } = grid;
    this.grid = part.whole;
    this.ease = setup.ease;
    this.variables = placed(setup.variables).filter(({ evolves }) => evolves);
    this.blockSize = blockSizeOf(setup.variables);
    this.size = owned * this.blockSize;
    this.numbers = arena.f64(3 + setup.parameters(setup.ease).length);
    this.imposed = arena.f64((faces - interiorFaces) * this.blockSize);
    this.sources = arena.f64(this.size);
    this.rowScales = arena.f64(cells * this.blockSize);
    this.faceSources = arena.f64(faces);
    const states = arena.f64(faces);
    this.faceStates = hasFaceStates ? states : states.subarray(0, 0);
    const inputs = [this.numbers, this.imposed, this.sources, this.rowScales, this.faceSources, states];
    const [current, base] = [0, 1].map(() => ({
      arguments: arena.f64(coefficients && pointCount(grid)),
      coefficients: arena.f64(coefficients * pointCount(grid)),
      carriers: arena.f64(isAdvected ? faces : 0),
    }));
    this.coupling = { current, base };
    const own = [this.numbers.length, ...inputs, ...arrays, ...[current, base].flatMap(Object.values)];
    this.seams = seams;
    const kernel =
      beside && !seams && !beside.seams
        ? kernels.create_kernel_beside(name, dimension, arena.table(own), beside.kernel)
        : kernels.create_kernel(
            name,
            dimension,
            arena.table([...gridTable(arena, grid, seams), owned, ...own]),
          );
    if (!kernel) throw outOfMemory(`the equations of ${cells} cells`);
    this.kernel = arena.own(kernel);
    this.halos = this.createHalos();
  }

  private createHalos() {
    const { ranks, grid } = this.part;
    if (!ranks) return undefined;
    return withArena((arena) => {
      const marks = arena.u8(pointCount(grid));
      this.kernel.mark_stencils(address(marks), marks.length);
      const tests = [
        (point: number) => marks[point] && point < grid.cells,
        (point: number) => marks[point] && point >= grid.cells,
        (point: number) => marks[point] & GRADIENT_READ,
        () => this.coupling.current.arguments.length > 0,
        (point: number) => marks[point],
      ];
      const widthOf = (i: number) => this.buffer(Mode.Value, STAGES[i]).length / marks.length;
      const stages = tests.map((wanted, i) => ranks.halo(widthOf(i), Infinity, wanted));
      return { stages, all: ranks.halo(this.blockSize, Infinity) };
    });
  }

  protected parameters(): readonly number[] {
    return this.setup.parameters(this.ease);
  }

  /** The kernel, with the present parameters in it. */
  prepared(shift = this.shift): kernels.Kernel {
    this.numbers[0] = this.bdfCoefficient;
    this.numbers[1] = shift;
    this.numbers.set(this.parameters(), 3);
    return this.kernel;
  }

  /** A view of what a stage last left. */
  buffer(mode: kernels.Mode, stage: kernels.Stage): Vector {
    return view(Float64Array, this.kernel.buffer(mode, stage), this.kernel.buffer_length(mode, stage));
  }

  /** The stages from one count of them to another. */
  evaluate(mode: kernels.Mode, x: Vector, out: Vector, from = 0, to = STAGES.length): void {
    const kernel = this.prepared();
    for (let i = from; i < to; i++) {
      kernel.run(mode, STAGES[i], address(i === 0 ? x : out));
      const results = this.halos?.stages[i] && this.buffer(mode, STAGES[i]);
      if (results?.length) this.halos?.stages[i](results);
    }
    if (mode !== Mode.Base && to === STAGES.length) this.held?.close(out, mode === Mode.Tangent);
  }

  residual(x: Vector, out: Vector): void {
    this.evaluate(Mode.Value, x, out);
  }

  linearise(x: Vector): void {
    this.evaluate(Mode.Base, x, x);
  }

  linearisePoints(x: Vector): void {
    this.evaluate(Mode.Base, x, x, 0, STAGES_TO.points);
  }

  force(forcing: Forcing): void {
    const { imposed, held } = forcing;
    if (held?.on !== this.forcing?.held?.on) this.held = held?.on(this);
    if (held && this.held) this.held.targets = held.targets;
    this.forcing = forcing;
    this.imposed.set(this.part.shareFaces(imposed, this.grid.interiorFaces));
    this.setKnown([]);
  }

  setKnown(terms: readonly Term[]): void {
    const { sources, faceSources, size } = this;
    this.numbers[2] = 0;
    if (this.forcing?.sources) sources.set(this.part.share(this.forcing.sources));
    else sources.fill(0);
    faceSources.fill(0);
    withArena((arena) => {
      const [cells, faces] = [size, this.faceStates.length].map((length) => new VectorSpace(arena, length));
      const stored = terms.length > 0 ? cells.create() : sources;
      for (const { weight, values } of terms) {
        this.prepared().storage(Mode.Value, address(values), address(stored));
        cells.combine(1, sources, weight, stored, sources);
        if (faces.size > 0) faces.combine(1, faceSources, weight, values.subarray(size), faceSources);
      }
    });
  }

  holdFaces(states: Vector): void {
    this.numbers[2] = 1;
    this.faceSources.set(states);
  }

  applyMass(x: Vector, out: Vector): void {
    const { rowScales, blockSize, part } = this;
    const volumes = sweptVolumes(part.grid);
    this.prepared().storage(Mode.Tangent, address(x), address(out));
    for (let cell = 0, i = 0; cell < part.owned; cell++) {
      for (let k = 0; k < blockSize; k++, i++) out[i] *= rowScales[i] * volumes[cell];
    }
  }

  /** Any more sizes than the variables have go to the kernel after theirs. */
  scaleRows(scales: Sizes): void {
    const all = [
      ...byComponent(this.setup.variables, scales, scales[0]),
      ...scales.slice(this.variables.length),
    ];
    withArena((arena) => this.prepared().scale_rows(address(arena.f64(all)), all.length));
  }

  largestRowScales(): Float64Array {
    return largestByRow(this);
  }

  private measure(x: Vector, kernel: typeof kernels.variable_largest): Float64Array {
    const { size, blockSize } = this;
    return Float64Array.from(this.variables, (own) =>
      kernel(address(x), size, blockSize, own.first, own.components),
    );
  }

  sizes(x: Vector): Sizes {
    const sizes = this.measure(x, kernels.variable_largest);
    this.part.reduction.max(sizes);
    return [...sizes];
  }

  norms(x: Vector): Sizes {
    const squares = this.measure(x, kernels.variable_squares);
    this.part.reduction.sum(squares);
    return Array.from(squares, Math.sqrt);
  }

  load(means: Float64Array | undefined, x: Vector): void {
    if (!means) return void x.fill(0);
    x.set(this.part.share(means));
    addDatums(this.setup.variables, x, -1);
  }

  means(x: Vector): Float64Array {
    return addDatums(this.setup.variables, this.halos ? this.part.gather(x) : x.slice(), 1);
  }

  preconditioners(...options: Parameters<FittedEquations["preconditioners"]>) {
    return defaultRungs(this, ...options);
  }

  /** The kernel, for a matrix that may hold rings of overlap too. */
  preparedForMatrix(shift: number): kernels.Kernel {
    this.halos?.all(this.buffer(Mode.Base, Stage.Cells));
    return this.prepared(shift);
  }

  assemble(matrix: BlockMatrix, upwinding: number, shift: number): void {
    withArena((arena) => this.preparedForMatrix(shift).assemble(arena.table(matrixTable(matrix)), upwinding));
  }

  /** Gives the kernel a state at every point that a fit reads, which is more than the stencils do. */
  private loadPoints(x: Vector): Vector {
    const values = this.buffer(Mode.Value, Stage.Cells);
    for (const stage of [Stage.Cells, Stage.Boundary]) {
      this.prepared().run(Mode.Value, stage, address(x));
      this.halos?.all(values);
    }
    return values;
  }

  /** From the cells' means to the values at their centres. */
  centreValues(x: Vector, out: Vector): void {
    this.loadPoints(x);
    this.kernel.centre_values(this.blockSize, address(out));
  }

  interpolate(states: readonly Float64Array[], cells: Int32Array, offsets: Float64Array): Float64Array[] {
    const { grid, ranks, reduction } = this.part;
    const [{ blockSize }, points] = [this, pointCount(grid)];
    if (states.length === 0) return [];
    return withArena((arena) => {
      const [from, to] = [points * blockSize, cells.length * blockSize];
      const [x, loaded, out] = [this.size, states.length * from, states.length * to].map((n) => arena.f64(n));
      for (const [i, state] of states.entries()) {
        x.set(state);
        loaded.set(this.loadPoints(x), i * from);
      }
      const here = arena.i32(ranks ? cells.map((cell) => ranks.pointOf[cell]) : cells);
      const counts = [blockSize, grid.dimension, states.length, points, cells.length];
      if (!this.kernel.interpolate(arena.table([...counts, loaded, here, arena.f64(offsets), out])))
        throw outOfMemory(`values at ${cells.length} points`);
      return states.map((_, i) => {
        const values = out.slice(i * to, (i + 1) * to);
        reduction.sum(values);
        return values;
      });
    });
  }

  /** Of the last residual or product, by boundary face of the whole grid. */
  boundaryValues(): Float64Array {
    const values = this.buffer(Mode.Value, Stage.Cells).subarray(this.part.grid.cells * this.blockSize);
    return this.part.gatherFaces(values, this.grid.interiorFaces, this.blockSize);
  }

  /** Likewise by face, from its periodic faces on. */
  outerFluxes(): Float64Array {
    const { grid } = this.part;
    const fluxes = this.fluxes().subarray((grid.interiorFaces - grid.periodicFaces) * this.blockSize);
    return this.part.gatherFaces(fluxes, this.grid.interiorFaces - this.grid.periodicFaces, this.blockSize);
  }

  /** Likewise by face of the part. */
  fluxes(): Vector {
    return this.buffer(Mode.Value, Stage.Fluxes);
  }

  /** Likewise by cell of the whole grid, as the kernel holds them. */
  gradients(): Float64Array {
    const { grid, owned, gather } = this.part;
    const gradients = this.buffer(Mode.Value, Stage.Gradients);
    return gather(gradients.slice(0, (gradients.length / pointCount(grid)) * owned));
  }
}

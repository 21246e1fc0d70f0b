// The compact matrix of coupled members: their own on the diagonal, and between them the terms within each cell.
import { withArena } from "../../sparse/arena.ts";
import type { BlockMatrix } from "../../sparse/block-matrix.ts";
import { kernels } from "../../sparse/runtime.ts";
import { ringOf, sweptVolumes } from "../grid/grid.ts";
import type { Part } from "../grid/part.ts";
import type { KernelEquations } from "../kernel-equations.ts";
import type { Assembled, Equations } from "../model.ts";
import type { Coefficients } from "./coefficients.ts";
import { type CoupledSetup, placesOf } from "./members.ts";
import { copyStrided } from "./strided.ts";

export interface Placed {
  readonly member: number;
  readonly equations: KernelEquations;
  readonly first: number;
}

/** What the matrix takes of `CoupledEquations`. */
export interface Coupled extends Pick<Equations, "grid" | "blockSize" | "ease" | "bdfCoefficient" | "shift"> {
  readonly setup: CoupledSetup;
  readonly part: Part;
  readonly members: readonly KernelEquations[];
  readonly slots: readonly Placed[];
  readonly coefficients: Coefficients;
  readonly rowScales: Float64Array;
  synchronise(): void;
}

/** By cell: one entry of its diagonal block, with the row's scale. */
export interface CellTerm {
  readonly row: number;
  readonly column: number;
  readonly values: Float64Array;
}

/** −V ∂source/∂q for each argument q that is an unknown itself, and V c ∇q for the fluid's velocity. */
function cellTerms({ setup, part, slots, coefficients, rowScales, blockSize }: Coupled): CellTerm[] {
  const { cells, dimension } = part.grid;
  const volumes = sweptVolumes(part.grid);
  const firstOf = (member: number) => (slots.find((slot) => slot.member === member) as Placed).first;
  function term(row: number, column: number, at: (cell: number) => number): CellTerm {
    const values = new Float64Array(cells);
    for (let cell = 0; cell < cells; cell++)
      values[cell] = volumes[cell] * rowScales[cell * blockSize + row] * at(cell);
    return { row, column, values };
  }
  const ofSources = coefficients.slopes.flatMap(({ law, component, by, values }) =>
    law.row === undefined || by === 0
      ? []
      : term(firstOf(law.member) + law.row + component, firstOf(by), (cell) => -values[cell]),
  );
  const carried = slots[0].member === 0 ? slots.slice(1) : [];
  const ofAdvection = carried.flatMap(({ member, equations, first }) => {
    const gradients = equations.buffer(kernels.Mode.Base, kernels.Stage.Gradients);
    part.ranks?.halo(dimension, Infinity)(gradients);
    const own = equations.coupling.base.coefficients;
    const [width, slot] = [(own.length * dimension) / gradients.length, setup.members[member].capacity ?? 0];
    return Array.from({ length: dimension }, (_, k) =>
      term(first, 1 + k, (cell) => own[cell * width + slot] * gradients[cell * dimension + k]),
    );
  });
  return [...ofSources, ...ofAdvection];
}

/**
 * By face: the fluid's flux at the base state. In time that depends on past steps, and a resumed run could not repeat the
 * matrix. So there it is u·S, for the mean of the velocities on the two sides.
 */
function carriersOf(
  { slots: [first], members: [fluid], part, bdfCoefficient }: Coupled,
  own: Float64Array,
): Float64Array {
  const { grid, ranks } = part;
  // A rank has found the fluxes of its own cells alone, and its matrix may hold others.
  if (bdfCoefficient === 0 || first.member > 0)
    return ranks ? part.shareFaces(part.gatherFaces(own, 0, 1), 0) : own;
  const { dimension, sides, areas, interiorFaces } = grid;
  const [values, n] = [fluid.buffer(kernels.Mode.Base, kernels.Stage.Cells), fluid.blockSize];
  ranks?.halo(n, Infinity)(values);
  return own.map((_, face) => {
    const [left, right] = [n * sides[2 * face + Number(face >= interiorFaces)], n * sides[2 * face + 1]];
    let sum = 0;
    for (let k = 1; k <= dimension; k++)
      sum += (values[left + k] + values[right + k]) * areas[face * dimension + k - 1];
    return 0.5 * sum * ringOf(grid, face);
  });
}

/** Gives the members what their matrices are made from, and returns the terms between them. */
export function prepareMatrices(coupled: Coupled): CellTerm[] {
  coupled.synchronise();
  coupled.coefficients.prepareMatrix();
  let carriers: Float64Array | undefined;
  for (const { current, base } of coupled.slots.map(({ equations }) => equations.coupling)) {
    if (base.carriers.length === 0) continue;
    carriers ??= carriersOf(coupled, base.carriers);
    current.carriers.set(carriers);
  }
  return cellTerms(coupled);
}

export const placesOfSlots = ({ setup }: Coupled, slots: readonly Placed[]) =>
  placesOf(
    setup,
    slots.map(({ member }) => member),
  );

/** The matrix of some members. `terms` gives those of `prepareMatrices`, which it must have called. */
export function matrixOf(
  coupled: Coupled,
  slots: readonly Placed[],
  terms: () => readonly CellTerm[],
): Assembled {
  const { grid, part } = coupled;
  const places = placesOfSlots(coupled, slots);
  const n = places.length;

  function assemble(matrix: BlockMatrix, upwinding: number, shift: number): void {
    const [{ rows, rowPointers, columns, values }, own] = [matrix, terms()];
    if (slots.length === 1) slots[0].equations.assemble(matrix, upwinding, shift);
    else values.fill(0);
    for (const { equations, first } of slots.length > 1 ? slots : []) {
      const [m, at] = [equations.blockSize, places.indexOf(first)];
      withArena((arena) => {
        const alone = { ...matrix, blockSize: m, values: arena.f64(columns.length * m * m) };
        equations.assemble(alone, upwinding, shift);
        for (let k = 0; k < m; k++)
          copyStrided([alone.values, k * m, m * m], [values, (at + k) * n + at, n * n], columns.length, m);
      });
    }
    for (const term of own) {
      const [i, j] = [places.indexOf(term.row), places.indexOf(term.column)];
      if (i < 0 || j < 0) continue;
      for (let row = 0; row < rows; row++)
        values[columns.indexOf(row, rowPointers[row]) * n * n + j * n + i] += term.values[row];
    }
  }

  return {
    grid,
    part,
    blockSize: n,
    size: n * part.owned,
    matrixName: slots[0].equations.matrixName,
    get setup() {
      const { members, rate } = coupled.setup;
      return {
        hasContrast: slots.some(({ member }) => members[member].setup.hasContrast),
        hasFronts: slots.some(({ member }) => members[member].setup.hasFronts),
        variables: slots.flatMap(({ member }) => members[member].setup.variables),
        rate,
      };
    },
    get ease() {
      return coupled.ease;
    },
    get bdfCoefficient() {
      return coupled.bdfCoefficient;
    },
    get shift() {
      return coupled.shift;
    },
    get rowScales() {
      const own = new Float64Array(part.grid.cells * n);
      for (const [k, place] of places.entries())
        copyStrided([coupled.rowScales, place, coupled.blockSize], [own, k, n], part.grid.cells);
      return own;
    },
    largestRowScales: () =>
      Float64Array.from(slots.flatMap(({ equations }) => [...equations.largestRowScales()])),
    assemble,
  };
}

// A field that jumps at the interface between two fluids, as one smooth field for each side.
// The solver spreads the jump over a few cells, as p = p₂ + c J for the fraction c. So p₂ = p − c J, and p₁ = p₂ + J.
import { cellsOfNodes } from "../../mesh/adjacency.ts";
import { listAt } from "../../mesh/lists.ts";
import { inner, itemOf, minus, moved } from "../../mesh/points.ts";
import type { Fields } from "../../results/fields.ts";
import { withinSamples } from "../../results/interpolate.ts";
import { applyWeights, stencilAround, type Weights } from "../../results/stencil.ts";

/** By dimension, cells enough to span the interface's profile: three rings round those at a node. */
const STENCIL_SIZE = { 2: 36, 3: 120 };

/** A fraction within this of 0 or 1 holds too little of the jump to show in a colour. */
const PURE = 1e-3;

/** A column that keeps less than this part of its square adds nothing to those before it. */
const DEPENDENT = 1e-6;

/** In a least-squares fit of the values by the columns, the last one's coefficient, by modified Gram–Schmidt. */
function lastCoefficient(columns: readonly number[][], values: readonly number[]): number {
  const basis: number[][] = [];
  let coefficient = 0;
  for (const column of columns) {
    const rest = basis.reduce(
      (own, other) => moved(own, -inner(own, other) / inner(other, other), other),
      column,
    );
    const isNew = inner(rest, rest) > DEPENDENT * inner(column, column);
    if (isNew) basis.push(rest);
    coefficient = isNew ? inner(rest, values) / inner(rest, rest) : 0;
  }
  return coefficient;
}

/** Gives p₁ and p₂ at a node. `weightsOf` interpolates to it from the cells that touch it. */
export function sidesAtNodes(fields: Fields, name: string, weightsOf: (node: number) => Weights) {
  const [{ mesh }, values, { fraction }] = [fields, fields.cells[name], fields.cells];
  const n = mesh.dimension;
  const known = new Array<number[] | undefined>(mesh.nodeCount);

  function sidesAt(node: number): number[] {
    const weights = weightsOf(node);
    const [[value], [share]] = [values, fraction].map((field) => applyWeights(weights, field, [], 1));
    const isPure = (end: number) => weights.cells.every((cell) => Math.abs(fraction[cell] - end) < PURE);
    if (isPure(0) || isPure(1)) return [value, value];
    const { cells } = stencilAround(mesh, Array.from(listAt(cellsOfNodes(mesh), node)), STENCIL_SIZE[n]);
    // Both p₂ and J are taken to be linear around the node.
    const offsets = cells.map((cell) =>
      minus(itemOf(mesh.cellCentres, n, cell), itemOf(mesh.nodes, n, node)),
    );
    const shares = cells.map((cell) => fraction[cell]);
    const slopes = Array.from({ length: n }, (_, i) => offsets.map((offset) => offset[i]));
    const jump = lastCoefficient(
      [cells.map(() => 1), ...slopes, ...slopes.map((slope) => slope.map((x, k) => x * shares[k])), shares],
      cells.map((cell) => values[cell] - value),
    );
    return [1, 0].map((side) =>
      withinSamples(value + (side - share) * jump, 0, 1, { ...weights, cells }, values, []),
    );
  }

  return (node: number) => {
    known[node] ??= sidesAt(node);
    return known[node];
  };
}

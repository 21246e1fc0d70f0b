// From a state of the coupled equations to fields in the user's units.
import type { CoupledEquations, Slot } from "../../fvlbm/coupled/equations.ts";
import { pointCount } from "../../fvlbm/grid/grid.ts";
import { pick } from "../../fvlbm/grid/part.ts";
import { readState } from "../../fvlbm/read-state.ts";
import type { FlowFields, ScalarBalance } from "../../results/fields.ts";
import type { Vector } from "../../sparse/arena.ts";
import type { FlowEquations } from "../incompressible/equations.ts";
import { extractFields } from "../incompressible/extract.ts";
import { madeInCells } from "./balance.ts";
import type { Carriage } from "./carriage.ts";
import { SHEAR_RATE } from "./entries.ts";
import { isConstant } from "./medium.ts";
import type { ScalarEquations } from "./scalar-equations.ts";
import type { Range } from "./scalars.ts";
import type { Transport } from "./setup.ts";

interface Field {
  readonly cells: Float64Array;
  readonly boundary: Float64Array;
  readonly imposed: Uint8Array;
}

/** A number by point of the part, on the cells and the boundary faces of the mesh. A periodic face takes its cell's. */
export function onMesh({ flow }: Carriage, { part }: CoupledEquations, at: (point: number) => number): Field {
  const { grid } = flow;
  const { interiorFaceCount: first, owners } = flow.problem.mesh;
  const values = new Float64Array(pointCount(part.grid));
  for (let point = 0; point < values.length; point++) values[point] = at(point);
  const cells = part.gather(values.slice(0, part.owned));
  const boundary = pick(cells, owners.subarray(first), 1);
  const faces = part.gatherFaces(values.subarray(part.grid.cells), grid.interiorFaces, 1);
  for (const [b, value] of faces.entries()) boundary[grid.meshFaces[grid.interiorFaces + b] - first] = value;
  return { cells, boundary, imposed: new Uint8Array(boundary.length) };
}

/** A fit overshoots at a sharp front. So it is kept within the bounds, or within its cell's mean where that is beyond them. */
function confine(values: Float64Array, [low, high]: Range, meanAt: (item: number) => number): Float64Array {
  return values.map((value, i) =>
    Math.min(Math.max(high, meanAt(i)), Math.max(Math.min(low, meanAt(i)), value)),
  );
}

function scalarField(
  carriage: Carriage,
  coupled: CoupledEquations,
  slot: Slot,
  flow: FlowFields,
  only?: Int32Array,
) {
  const { mesh } = flow;
  const equations = slot.equations as ScalarEquations;
  const [{ datum }, first] = [carriage.medium.scalars[slot.member - 1], mesh.interiorFaceCount];
  const { fixed } = carriage.conditionsAt(coupled.forcing?.time ?? 0).surfaces[slot.member - 1];
  const state = readState(equations, mesh, slot.x, only?.length !== 0);
  const [means, bounds] = [
    equations.means(slot.x),
    equations.bounds.map((end) => end + datum) as unknown as Range,
  ];
  const capacities = onMesh(
    carriage,
    coupled,
    (point) => equations.coupling.current.coefficients[3 * point + 1],
  ).boundary;
  const source = Float64Array.of(madeInCells(equations).reduce((sum, rate) => sum + rate, 0));
  coupled.part.reduction.sum(source);
  // The equations carry the excess over the datum.
  const fluxes = state.fluxes.map((flux, b) => flux + capacities[b] * datum * flow.fluxes.flowRate[b]);
  const balance: ScalarBalance = { fluxes, source: source[0], bounds };
  return {
    cells: state.centres.length > 0 ? confine(state.centres, bounds, (cell) => means[cell]) : means,
    boundary: confine(state.boundary, bounds, (b) => means[mesh.owners[first + b]]),
    imposed: Uint8Array.from(fixed),
    gradient: only ? new Float64Array() : equations.gradients(),
    balance,
  };
}

/** A fluid's fields with those of its scalars, and then any `more`. It follows the fluid's last residual. */
export function withScalars(
  carriage: Carriage,
  coupled: CoupledEquations,
  flow: FlowFields,
  only: Int32Array | undefined,
  more: readonly (readonly [string, Field])[] = [],
): FlowFields {
  coupled.handOnFluxes();
  const scalars = coupled.slots
    .slice(1)
    .map(
      (slot) =>
        [
          carriage.medium.scalars[slot.member - 1].name,
          scalarField(carriage, coupled, slot, flow, only),
        ] as const,
    );
  const all = [...scalars, ...more];
  const named = <Item, Value>(list: readonly (readonly [string, Item])[], part: (item: Item) => Value) =>
    Object.fromEntries(list.map(([name, item]) => [name, part(item)]));
  return {
    ...flow,
    cells: { ...flow.cells, ...named(all, (own) => own.cells) },
    boundary: { ...flow.boundary, ...named(all, (own) => own.boundary) },
    imposed: { ...flow.imposed, ...named(all, (own) => own.imposed) },
    gradients: { ...flow.gradients, ...named(scalars, (own) => own.gradient) },
    ...(scalars.length > 0 && { scalars: named(scalars, (own) => own.balance) }),
  };
}

/** See `Simulation.fields`. */
export function extractTransport(
  { medium, carriage, flow }: Transport,
  coupled: CoupledEquations,
  x: Vector,
  only?: Int32Array,
  pushes?: readonly number[],
): FlowFields {
  const [{ equations, x: own }] = coupled.slots;
  coupled.distribute(x);
  const fields = extractFields(flow, equations as FlowEquations, own, only, pushes);
  if (isConstant(medium.viscosity)) return withScalars(carriage, coupled, fields, only);
  const [{ coefficients, arguments: squares }, width] = [equations.coupling.current, medium.dimension + 2];
  return withScalars(carriage, coupled, fields, only, [
    [
      "kinematicViscosity",
      onMesh(carriage, coupled, (point) => equations.ease * (1 + coefficients[width * point])),
    ],
    [SHEAR_RATE, onMesh(carriage, coupled, (point) => Math.sqrt(Math.max(0, squares[point])))],
  ]);
}

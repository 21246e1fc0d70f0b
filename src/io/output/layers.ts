// The scalar fields that a picture can show, at cells and at nodes.
import { InputError } from "../../errors.ts";
import { boundaryFacesOfNodes, cellsOfNodes } from "../../mesh/adjacency.ts";
import { listAt } from "../../mesh/lists.ts";
import { inner, itemOf, magnitude, type Point } from "../../mesh/points.ts";
import type { Mesh } from "../../mesh/types.ts";
import { magnitudes, vorticityOf } from "../../results/derived.ts";
import type { FlowFields } from "../../results/fields.ts";
import { patchOfFaces } from "../../results/probe.ts";
import { applyWeights, stencilAround, weightsAt } from "../../results/stencil.ts";
import { streamFunctionOf } from "../../results/stream-function.ts";
import { checkChoice } from "./options.ts";

export type FieldName =
  | "speed"
  | "pressure"
  | "vorticity"
  | "streamFunction"
  | `velocity${"X" | "Y" | "Z"}`
  | `vorticity${"X" | "Y" | "Z"}`;

export interface Layer {
  label: string;
  /** Absent for a field that lives at the nodes. */
  cells?: ArrayLike<number>;
  atNode(node: number): number;
  /** The part of the values at each end that may be singular. */
  tail: number;
  /** Zero is the natural middle. */
  signed?: boolean;
}

/** By dimension, cells enough for a quadratic: two rings of quadrilaterals or hexahedra. */
const STENCIL_SIZE = { 2: 10, 3: 20 };

/** Interpolates cell fields to a node. The weights are kept for as long as the function is. */
function nodeInterpolator(mesh: Mesh) {
  const weights = new Array<ReturnType<typeof weightsAt> | undefined>(mesh.nodeCount);
  return (values: ArrayLike<number>, size: number, node: number): number[] => {
    const cell = listAt(cellsOfNodes(mesh), node)[0];
    if (cell === undefined) return new Array(size).fill(Number.NaN);
    weights[node] ??= weightsAt(
      mesh,
      { ...stencilAround(mesh, [cell], STENCIL_SIZE[mesh.dimension]), faces: [] },
      itemOf(mesh.nodes, mesh.dimension, node),
      2,
    );
    return applyWeights(weights[node], values, [], size);
  };
}

/** The layers of one flow, which share their interpolation weights. */
export function layersOf(fields: FlowFields) {
  const { mesh, boundary } = fields;
  const { dimension, cellCount } = mesh;
  const interpolate = nodeInterpolator(mesh);

  function velocityAtNode(node: number): number[] {
    const walls = Array.from(
      listAt(boundaryFacesOfNodes(mesh), node),
      (face) => face - mesh.interiorFaceCount,
    ).filter((face) => fields.patches[patchOfFaces(fields)[face]].type === "wall");
    if (walls.length === 0) return interpolate(fields.cells.velocity, dimension, node);
    const mean = { cells: [], cellWeights: [], faces: walls, faceWeights: walls.map(() => 1 / walls.length) };
    return applyWeights(mean, [], boundary.velocity, dimension);
  }

  const scalar = (label: string, cells: ArrayLike<number>, tail: number): Layer => ({
    label,
    cells,
    tail,
    atNode: (node) => interpolate(cells, 1, node)[0],
  });

  const component = (vectors: Float64Array, along: Point) =>
    new Float64Array(cellCount).map((_, cell) => inner(itemOf(vectors, along.length, cell), along));

  const velocityAlong = (along: Point, label = ""): Layer => ({
    label,
    cells: component(fields.cells.velocity, along),
    tail: 0,
    atNode: (node) => inner(velocityAtNode(node), along),
  });

  // Vorticity peaks in thin layers on walls, where meshes also put many of their cells.
  const vorticity = (label: string, cells: ArrayLike<number>): Layer => ({
    ...scalar(label, cells, 0.08),
    signed: true,
  });

  const named: Record<string, () => Layer> = {
    speed: () => ({
      label: "Speed",
      cells: magnitudes(fields.cells.velocity, dimension),
      tail: 0,
      atNode: (node) => magnitude(velocityAtNode(node)),
    }),
    pressure: () => scalar("Pressure", fields.cells.pressure, 0.02),
    vorticity: () =>
      dimension === 2
        ? vorticity("Vorticity", vorticityOf(fields))
        : scalar("Vorticity magnitude", magnitudes(vorticityOf(fields), 3), 0.08),
  };
  if (dimension === 2) {
    named.streamFunction = () => {
      const psi = streamFunctionOf(fields);
      return { label: "Stream function", tail: 0, atNode: (node) => psi[node] };
    };
  }
  [..."xyz".slice(0, dimension)].forEach((axis, i) => {
    const along = Array.from({ length: dimension }, (_, j) => Number(i === j));
    named[`velocity${axis.toUpperCase()}`] = () => velocityAlong(along, `Velocity along ${axis}`);
    if (dimension === 2) return;
    named[`vorticity${axis.toUpperCase()}`] = () =>
      vorticity(`Vorticity about ${axis}`, component(vorticityOf(fields), along));
  });

  function layer(field: FieldName | ArrayLike<number>): Layer {
    if (typeof field !== "object" || field === null) {
      checkChoice(`The field of a ${dimension}D picture`, field, Object.keys(named));
      return named[field]();
    }
    if (field.length === cellCount) return scalar("", field, 0.01);
    if (field.length === cellCount * dimension) return scalar("", magnitudes(field, dimension), 0.01);
    throw new InputError(
      `The field has ${field.length} values, but needs a number or a vector for each of ${cellCount} cells.`,
    );
  }

  return { layer, velocityAlong };
}

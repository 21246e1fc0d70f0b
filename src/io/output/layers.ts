// The scalar fields that a picture can show, at cells and at nodes.
import { InputError } from "../../errors.ts";
import { boundaryFacesOfNodes, cellsOfNodes } from "../../mesh/adjacency.ts";
import { listAt } from "../../mesh/lists.ts";
import { boundsOf, inner, itemOf, magnitude, type Point } from "../../mesh/points.ts";
import type { Mesh } from "../../mesh/types.ts";
import { referenceScales } from "../../results/coefficients.ts";
import { hasSchlieren, magnitudes, schlierenOf, vorticityOf } from "../../results/derived.ts";
import { type Fields, hasFreeStream, type Interface, isGas } from "../../results/fields.ts";
import { distanceAtNode } from "../../results/interface.ts";
import { interpolate, withinSamples } from "../../results/interpolate.ts";
import { knownFaces, patchOfFaces } from "../../results/probe.ts";
import { fractionAt } from "../../results/profile.ts";
import { scalarNamed, scalarNames } from "../../results/scalars.ts";
import { applyWeights, stencilAround, type Weights, weightsAt } from "../../results/stencil.ts";
import { canFindStreamFunction, streamFunctionOf } from "../../results/stream-function.ts";
import type { ColourMap } from "./colours.ts";
import { asLabel } from "./columns.ts";
import { sidesAtNodes } from "./jump.ts";
import { checkChoice } from "./options.ts";

/** A flow's, or any other field's own name. A vector gives its magnitude, and its components as `nameX` and so on. */
export type FieldName = "speed" | "pressure" | "streamFunction" | Components | OfGas | (string & {});
type OfGas = "mach" | "density" | "temperature" | "fraction" | "schlieren" | "pressureCoefficient";
type Components = `velocity${"X" | "Y" | "Z"}` | `vorticity${"" | "X" | "Y" | "Z"}`;

export interface Layer {
  label: string;
  /** Absent for a field that lives at the nodes. */
  cells?: ArrayLike<number>;
  atNode(node: number): number;
  /** The part of the values at each end that may be singular. */
  tail: number;
  /** Zero is the natural middle. */
  signed?: boolean;
  /** Of a user's scalar, whose zero may mean nothing. */
  bounds?: readonly [number, number];
  /** The values are positive, and span too many powers of ten for a linear scale. */
  logarithmic?: boolean;
  colours?: ColourMap;
  /** Of the colour bar, whatever the values. */
  range?: readonly [number, number];
  /** Smooth shading takes the nodes' values alone, since the cells' own would speckle it. */
  isRough?: boolean;
  /** The values are those of a smooth field, and what is shown is this function of it. */
  profile?(value: number): number;
  /** Of a field that jumps, at the nodes: smooth shading shows the first where the distance is positive, and else the second. */
  sides?: Record<"first" | "second" | "distance", Layer["atNode"]>;
}

/** By dimension, cells enough for a quadratic: two rings of quadrilaterals or hexahedra. */
const STENCIL_SIZE = { 2: 10, 3: 20 };

/** The shear rate is singular at corners, and a thinning fluid's viscosity where nothing shears. */
const LAW_TAIL = 0.02;

/** A viscosity gets a logarithmic scale when it varies by this factor, its tails left out. */
const WIDE_RATIO = 10;

function isWide(values: Float64Array): boolean {
  const [sorted, tail] = [values.toSorted(), Math.round(LAW_TAIL * (values.length - 1))];
  return sorted[sorted.length - 1 - tail] > WIDE_RATIO * sorted[tail];
}

const NOWHERE: Weights = { cells: [0], cellWeights: [Number.NaN], faces: [], faceWeights: [] };

/**
 * The weights that interpolate cell fields to a node. They are kept for as long as the function is. A wide fit would ring at
 * a shock and smear it, so there they are those of a plane through the cells that touch the node.
 */
function nodeWeights(mesh: Mesh, hasShocks = false) {
  const weights = new Array<Weights | undefined>(mesh.nodeCount);
  return (node: number): Weights => {
    if (weights[node]) return weights[node];
    const cells = Array.from(listAt(cellsOfNodes(mesh), node));
    if (cells.length === 0) return NOWHERE;
    const stencil = hasShocks
      ? stencilAround(mesh, cells, 0)
      : stencilAround(mesh, [cells[0]], STENCIL_SIZE[mesh.dimension]);
    const point = itemOf(mesh.nodes, mesh.dimension, node);
    weights[node] = weightsAt(mesh, { ...stencil, faces: [] }, point, hasShocks ? 1 : 2);
    return weights[node];
  };
}

/** The layer of each of the solution's own fields: the chief field of a gas or of two fluids, the scalars, the speed, and the rest. */
export function mainLayers(fields: Fields): string[] {
  const { velocity, ...others } = fields.cells;
  const first = isGas(fields) ? ["fraction" in others ? "density" : "mach"] : scalarNames(fields);
  if (fields.interface) first.unshift("fraction");
  return [...new Set([...first, ...(velocity ? ["speed"] : []), ...Object.keys(others)])];
}

export type Layers = ReturnType<typeof layersOf>;

/** The layers of one solution, which share their interpolation weights. */
export function layersOf(fields: Fields) {
  const { mesh, patches, cells, boundary } = fields;
  const known = knownFaces(fields);
  const { dimension, cellCount } = mesh;
  const weightsOf = nodeWeights(mesh, fields.hasShocks);

  /** A node on the boundary takes the values that are imposed there; for the velocity, only those of walls. */
  function atNode(name: string, node: number): number[] {
    const size = cells[name].length / cellCount;
    const holds = (b: number) =>
      name === "velocity" ? patches[patchOfFaces(fields)[b]].type === "wall" : known[name][b];
    const around = listAt(boundaryFacesOfNodes(mesh), node);
    const faces = Array.from(around, (face) => face - mesh.interiorFaceCount).filter(holds);
    if (faces.length === 0) return interpolate(fields, name, weightsOf(node));
    const mean = { cells: [], cellWeights: [], faces, faceWeights: faces.map(() => 1 / faces.length) };
    return applyWeights(mean, [], boundary[name], size);
  }

  const scalar = (label: string, cells: ArrayLike<number>, tail: number): Layer => ({
    label,
    cells,
    tail,
    atNode(node) {
      const [value] = applyWeights(weightsOf(node), cells, [], 1);
      return fields.hasShocks ? withinSamples(value, 0, 1, weightsOf(node), cells, []) : value;
    },
  });

  const component = (vectors: Float64Array, along: Point) =>
    new Float64Array(cellCount).map((_, cell) => inner(itemOf(vectors, along.length, cell), along));

  const vectorAlong = (name: string, along: Point, label = ""): Layer => ({
    label,
    cells: component(cells[name], along),
    tail: 0,
    atNode: (node) => inner(atNode(name, node), along),
  });

  const narrowWeightsOf = nodeWeights(mesh, true);

  const bounded = (name: string, label: string): Layer => ({
    label,
    cells: cells[name],
    tail: 0,
    atNode: (node) => interpolate(fields, name, narrowWeightsOf(node))[0],
  });

  /** It has no tail: a bubble's pressure is no outlier, however small the bubble is. */
  function jumping(name: string, label: string): Layer {
    const sidesAt = sidesAtNodes(fields, name, narrowWeightsOf);
    const [first, second] = [0, 1].map((side) => (node: number) => sidesAt(node)[side]);
    return {
      ...bounded(name, label),
      sides: { first, second, distance: (node) => distanceAtNode(fields, node) },
    };
  }

  function fraction({ measures, depths, widths, hasProfile }: Interface): Layer {
    const label = `Fraction of ${Object.keys(measures.phases)[0]}`;
    const layer: Layer = { ...bounded("fraction", label), range: [0, 1], colours: "blue" };
    if (!hasProfile) return { ...layer, isRough: true };
    const atNode = (node: number) =>
      distanceAtNode(fields, node) / widths[listAt(cellsOfNodes(mesh), node)[0]];
    return { ...layer, cells: depths, atNode, profile: fractionAt };
  }

  function own(name: string, label: string): Layer {
    const values = cells[name];
    if (fields.interface && name === "fraction") return fraction(fields.interface);
    if (fields.interface && name === "pressure") return jumping(name, label);
    if (name === "pressure" && !isGas(fields)) return scalar(label, values, 0.02);
    if (values.length > cellCount) {
      const lengths = magnitudes(values, dimension);
      return { label, cells: lengths, tail: 0, atNode: (node) => magnitude(atNode(name, node)) };
    }
    // The fit overshoots at a front, and would show a fraction below 0 or above 1.
    const [inside, outside] = [boundsOf(values, 1), boundsOf(boundary[name], 1)];
    const [low, high] = [Math.min(...inside.min, ...outside.min), Math.max(...inside.max, ...outside.max)];
    const clamped = (node: number) => Math.max(low, Math.min(high, atNode(name, node)[0]));
    const layer = { label, cells: values, tail: 0, atNode: clamped };
    if (name === "shearRate") return { ...layer, tail: LAW_TAIL };
    if (name === "kinematicViscosity")
      return { ...layer, tail: LAW_TAIL, logarithmic: low > 0 && isWide(values) };
    const bounds = scalarNamed(fields, name)?.bounds;
    if (!bounds) return layer;
    const [least, greatest] = bounds;
    return { ...layer, bounds, signed: Math.abs(least + greatest) < 0.01 * (greatest - least) };
  }

  // Vorticity peaks in thin layers on walls, where meshes also put many of their cells.
  const vorticity = (label: string, cells: ArrayLike<number>): Layer => ({
    ...scalar(label, cells, 0.08),
    signed: true,
  });

  const named = new Map<string, () => Layer>();
  for (const key of mainLayers(fields))
    named.set(key, () => own(key === "speed" ? "velocity" : key, asLabel(key)));
  const hasVorticity = "velocity" in fields.gradients;
  if (hasVorticity) {
    named.set("vorticity", () =>
      dimension === 2
        ? vorticity("Vorticity", vorticityOf(fields))
        : scalar("Vorticity magnitude", magnitudes(vorticityOf(fields), 3), 0.08),
    );
  }
  if (hasSchlieren(fields)) {
    named.set("schlieren", () => ({
      ...scalar("Schlieren", schlierenOf(fields), 0),
      range: [0, 1],
      colours: "blackWhite",
      isRough: true,
    }));
  }
  if (hasFreeStream(fields)) {
    named.set("pressureCoefficient", () => {
      const { dynamicPressure, pressure } = referenceScales(fields, {});
      const scaled = (value: number) => (value - pressure) / dynamicPressure;
      const atNode = own("pressure", "").atNode;
      const label = asLabel("pressureCoefficient");
      return { label, cells: cells.pressure.map(scaled), tail: 0, atNode: (node) => scaled(atNode(node)) };
    });
  }
  if (canFindStreamFunction(fields)) {
    named.set("streamFunction", () => {
      const psi = streamFunctionOf(fields);
      return { label: "Stream function", tail: 0, atNode: (node) => psi[node] };
    });
  }
  const vectors = Object.keys(cells).filter((name) => cells[name].length > cellCount);
  [..."xyz".slice(0, dimension)].forEach((axis, i) => {
    const along = Array.from({ length: dimension }, (_, j) => Number(i === j));
    for (const name of vectors)
      named.set(name + axis.toUpperCase(), () => vectorAlong(name, along, asLabel(`${name}_${axis}`)));
    if (dimension === 2 || !hasVorticity) return;
    named.set(`vorticity${axis.toUpperCase()}`, () =>
      vorticity(`Vorticity about ${axis}`, component(vorticityOf(fields), along)),
    );
  });

  function layer(field: FieldName | ArrayLike<number>): Layer {
    if (typeof field !== "object" || field === null) {
      checkChoice(`The field of a ${dimension}D picture`, field, [...named.keys()]);
      return (named.get(field) as () => Layer)();
    }
    if (field.length === cellCount) return scalar("", field, 0.01);
    if (field.length === cellCount * dimension) return scalar("", magnitudes(field, dimension), 0.01);
    throw new InputError(
      `The field has ${field.length} values, but needs a number or a vector for each of ${cellCount} cells.`,
    );
  }

  return { layer, vectorAlong };
}

// Fields of any names, filled in from formulas.
import { itemOf, magnitude, type Point } from "../../src/mesh/points.ts";
import type { Mesh } from "../../src/mesh/types.ts";
import { type Fields, mapNamed, type Named } from "../../src/results/fields.ts";
import type { Report } from "../../src/results/summary.ts";
import { REPORT } from "../support/exact-flow.ts";

type Formula = (point: Point) => number | number[];

/** Adds fields, which every boundary imposes, and fluxes, given for unit area, to `base`. */
export function madeFields(mesh: Mesh, cells: Named<Formula>, fluxes: Named<Formula>, base?: Fields): Fields {
  const { dimension, cellCount, faceCount, interiorFaceCount } = mesh;
  const centres = Array.from({ length: cellCount }, (_, cell) => itemOf(mesh.cellCentres, dimension, cell));
  const faces = Array.from({ length: faceCount - interiorFaceCount }, (_, b) => ({
    point: itemOf(mesh.faceCentres, dimension, interiorFaceCount + b),
    area: magnitude(itemOf(mesh.faceAreas, dimension, interiorFaceCount + b)),
  }));
  const onFaces = (f: Formula) => Float64Array.from(faces.flatMap(({ point }) => f(point)));
  const through = (f: Formula) =>
    Float64Array.from(faces.flatMap(({ point, area }) => [f(point)].flat().map((value) => value * area)));
  return {
    mesh,
    patches: mesh.boundaries.map((group) => ({ ...group, type: "fixed" })),
    gradients: {},
    constants: { conductivity: 2 },
    totals: {},
    ...base,
    cells: { ...base?.cells, ...mapNamed(cells, (f) => Float64Array.from(centres.flatMap(f))) },
    boundary: { ...base?.boundary, ...mapNamed(cells, onFaces) },
    imposed: { ...base?.imposed, ...mapNamed(cells, () => new Uint8Array(faces.length).fill(1)) },
    fluxes: { ...base?.fluxes, ...mapNamed(fluxes, through) },
  };
}

/** Of a model with no viscosity and no Reynolds number. */
export const PLAIN_REPORT: Report = {
  ...REPORT,
  history: REPORT.history.map(({ kinematicViscosity: _, ...step }) => step),
  warnings: [],
};

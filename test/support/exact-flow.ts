// Flows filled in from formulas, so that results can be tested apart from any solver.

import { createFlow } from "../../src/api/flow.ts";
import type { Flow } from "../../src/api/types.ts";
import { inner, itemOf, moved, type Point } from "../../src/mesh/points.ts";
import type { Mesh } from "../../src/mesh/types.ts";
import type { FlowFields, Patch } from "../../src/results/fields.ts";
import type { SolveReport } from "../../src/results/summary.ts";
import { reviewOf } from "../../src/results/warnings.ts";
import { loadRuntime } from "../../src/sparse/runtime.ts";

await loadRuntime();

export interface Formulas {
  velocity(point: Point): number[];
  pressure?(point: Point): number;
  /** By boundary name. The default is "wall". */
  types?: Record<string, Patch["type"]>;
  /** The step of the differences that give the velocity gradient. */
  step?: number;
}

export const VISCOSITY = 0.1;
export const DENSITY = 2;

export const REPORT: SolveReport = {
  converged: true,
  reason: "tolerance",
  newtonIterations: 3,
  linearIterations: 21,
  residual: 1e-9,
  seconds: 0.25,
  history: [1, 2, 3].map((iteration) => ({
    iteration,
    cells: 4,
    kinematicViscosity: VISCOSITY,
    residual: 10 ** -(iteration ** 2),
    update: 10 ** -iteration,
    stepLength: 1,
    linearIterations: 7,
    seconds: iteration / 12,
  })),
  timings: { residual: 0.1 },
  settings: { tolerance: 1e-8 },
};

export function exactFields(
  mesh: Mesh,
  { velocity, pressure = () => 0, types = {}, step = 1e-6 }: Formulas,
): FlowFields {
  const n = mesh.dimension;
  const axes = [0, 1, 2].slice(0, n);
  const gradient = (point: Point) => {
    const shifted = (sign: number) => axes.map((j) => velocity(point.with(j, point[j] + sign * step)));
    const [ahead, behind] = [shifted(1), shifted(-1)];
    return axes.map((i) => axes.map((j) => (ahead[j][i] - behind[j][i]) / (2 * step)));
  };
  const cells = Array.from({ length: mesh.cellCount }, (_, cell) => itemOf(mesh.cellCentres, n, cell));
  const patches = mesh.boundaries.map(
    (group): Patch => ({ ...group, type: Object.hasOwn(types, group.name) ? types[group.name] : "wall" }),
  );
  const faces = patches
    .flatMap(({ faces, type }) => Array.from(faces, (face) => ({ face, type })))
    .sort((a, b) => a.face - b.face)
    .map(({ face, type }) => {
      const [point, area] = [itemOf(mesh.faceCentres, n, face), itemOf(mesh.faceAreas, n, face)];
      const g = gradient(point);
      const viscous = axes.map((i) => axes.reduce((sum, j) => sum + (g[i][j] + g[j][i]) * area[j], 0));
      const force = axes.map((i) => pressure(point) * area[i] - DENSITY * VISCOSITY * viscous[i]);
      // Two Gauss points along an edge; the centre of a polygon.
      const samples =
        n === 2 ? [-1, 1].map((side) => moved(point, side / Math.sqrt(12), [-area[1], area[0]])) : [point];
      const flowRate = samples.reduce((sum, at) => sum + inner(velocity(at), area) / samples.length, 0);
      return { point, type, force, flowRate: type === "wall" ? 0 : flowRate };
    });
  return {
    mesh,
    patches,
    cells: {
      velocity: Float64Array.from(cells.flatMap((point) => velocity(point))),
      pressure: Float64Array.from(cells, (point) => pressure(point)),
    },
    gradients: { velocity: Float64Array.from(cells.flatMap((point) => gradient(point).flat())) },
    boundary: {
      velocity: Float64Array.from(faces.flatMap(({ point }) => velocity(point))),
      pressure: Float64Array.from(faces, ({ point }) => pressure(point)),
    },
    imposed: {
      velocity: Uint8Array.from(faces, ({ type }) => Number(type === "wall" || type === "inlet")),
      pressure: Uint8Array.from(faces, ({ type }) => Number(type === "outlet")),
    },
    fluxes: {
      force: Float64Array.from(faces.flatMap(({ force }) => force)),
      flowRate: Float64Array.from(faces, ({ flowRate }) => flowRate),
    },
    constants: { kinematicViscosity: VISCOSITY, density: DENSITY },
    totals: {},
  };
}

export function exactFlow(mesh: Mesh, formulas: Formulas, report: Partial<SolveReport> = {}): Flow {
  return createFlow({
    key: "fluid",
    fields: exactFields(mesh, formulas),
    report: { ...REPORT, ...report, ...reviewOf({ speed: 0, length: 0 }, 1, []) },
  });
}

/** u = ∂ψ/∂y and v = −∂ψ/∂x, by differences. */
export function curlOf(psi: (x: number, y: number) => number, h = 1e-5) {
  return ([x, y]: Point) => [
    (psi(x, y + h) - psi(x, y - h)) / (2 * h),
    (psi(x - h, y) - psi(x + h, y)) / (2 * h),
  ];
}

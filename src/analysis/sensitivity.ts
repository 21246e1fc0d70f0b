// The derivatives of one quantity with respect to everything that the problem states.

import { inner, itemOf, moved } from "../mesh/points.ts";
import type { Mesh } from "../mesh/types.ts";
import { FaceKind, imposesPressure } from "../models/incompressible/face-kind.ts";
import type { Patch } from "../results/fields.ts";
import { type Dual, setupOf, solveDual } from "./dual.ts";
import { inletTerms } from "./inlet-terms.ts";
import { checkOptions, QUANTITY_KEYS } from "./options.ts";
import { gridFaces, quantityValue, termsOf } from "./quantity.ts";
import { normalDensity, shapeGradient } from "./shape.ts";
import { type SteadyFlow, withLinearised } from "./solution.ts";
import type { BoundarySensitivity, Derivatives, Quantity } from "./types.ts";

/** Of the adjoint solve. It leaves the derivatives about six digits. */
const TOLERANCE = 1e-7;

/** By boundary face of the mesh, the derivatives with respect to what is imposed on it. */
function byFace({ fields, setup, adjoint }: Dual) {
  const { mesh, patches } = fields;
  const { density } = fields.constants;
  const { grid, problem } = setup;
  const { dimension } = mesh;
  const { faces } = gridFaces(fields, grid, problem.periodicPairs);
  const [velocity, pressure] = [new Float64Array(faces.length * dimension), new Float64Array(faces.length)];
  for (const patch of patches) {
    for (const face of patch.faces) {
      const b = face - mesh.interiorFaceCount;
      if (problem.tags[b] === FaceKind.periodic) continue;
      const [byPressure, ...byVelocity] = itemOf(
        adjoint.imposed,
        dimension + 1,
        faces[b] - grid.interiorFaces,
      );
      const area = itemOf(mesh.faceAreas, dimension, face);
      const through = patch.type === "wall" ? inner(byVelocity, area) / inner(area, area) : 0;
      velocity.set(moved(byVelocity, -through, area), b * dimension);
      pressure[b] = byPressure / density;
    }
  }
  return { velocity, pressure };
}

function byPatch({ fields, setup }: Dual, faces: Derivatives["faces"], patch: Patch): BoundarySensitivity {
  const { dimension, interiorFaceCount } = fields.mesh;
  const sums: { velocity?: number[]; velocityScale?: number; pressure?: number } = {};
  for (const face of patch.faces) {
    const b = face - interiorFaceCount;
    if (imposesPressure(setup.problem.tags[b])) sums.pressure = (sums.pressure ?? 0) + faces.pressure[b];
    if (setup.problem.tags[b] !== FaceKind.velocity) continue;
    const own = itemOf(faces.velocity, dimension, b);
    sums.velocity = sums.velocity ? moved(sums.velocity, 1, own) : own;
    sums.velocityScale =
      (sums.velocityScale ?? 0) + inner(own, itemOf(fields.boundary.velocity, dimension, b));
  }
  return sums;
}

/** By cell: the derivative with respect to the acceleration there, per unit volume. */
function adjointVelocity({ weights, setup: { grid } }: Dual): Float64Array {
  const { dimension, cells } = grid;
  const velocity = new Float64Array(cells * dimension);
  for (let i = 0; i < velocity.length; i++) velocity[i] = -weights[i + Math.floor(i / dimension) + 1];
  return velocity;
}

export async function analyseSensitivity(
  flow: SteadyFlow,
  options: Quantity & { signal?: AbortSignal },
): Promise<Derivatives> {
  const start = performance.now();
  const { fields } = flow;
  const { mesh } = fields;
  checkOptions(options, QUANTITY_KEYS);
  const terms = termsOf(fields, options);
  const found = await withLinearised(flow, options.signal, async (system, arena) => {
    const dual = await solveDual(arena, system, { fields, terms, setup: await setupOf(flow) }, TOLERANCE);
    const { derivatives, terms: inlets } = await inletTerms(dual);
    const held = dual.setup.problem.boundaries.filter(
      ({ type, condition }) => type === "periodic" && condition.flowRate,
    );
    for (const [i, { name }] of held.entries()) derivatives.set(name, { flowRate: dual.byHeldRates[i] });
    const faces = byFace(dual);
    const patches = fields.patches.map(
      (patch) => [patch.name, { ...byPatch(dual, faces, patch), ...derivatives.get(patch.name) }] as const,
    );
    const kinematicViscosity = dual.adjoint.byEase(system.solver.x, dual.scratch);
    const { gradient, byGravity } = await shapeGradient(dual, system.solver.x, flow.origin.problem, inlets);
    return {
      kinematicViscosity,
      acceleration: byGravity ? [...byGravity] : new Array<number>(mesh.dimension).fill(0),
      boundaries: Object.fromEntries(patches.filter(([, sums]) => Object.keys(sums).length > 0)),
      faces,
      shape: gradient,
      adjointVelocity: adjointVelocity(dual),
      linearIterations: system.linearIterations,
    };
  });
  for (let i = 0; i < found.adjointVelocity.length; i++) {
    found.acceleration[i % mesh.dimension] +=
      found.adjointVelocity[i] * mesh.cellVolumes[Math.floor(i / mesh.dimension)];
  }
  return {
    value: quantityValue(fields, terms),
    ...found,
    seconds: (performance.now() - start) / 1000,
  };
}

/** For a VTU file. */
export function asFields(mesh: Mesh, { adjointVelocity, shape }: Derivatives) {
  return {
    cellData: { adjointVelocity },
    pointData: { shapeGradient: shape, normalShapeGradient: normalDensity(mesh, shape) },
  };
}

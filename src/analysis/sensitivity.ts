// The derivatives of one quantity with respect to everything that the problem states.

import { type Flow, fieldsOf } from "../flow/flow.ts";
import { inner, itemOf, moved } from "../mesh/points.ts";
import { FaceKind, imposesPressure } from "../models/incompressible/face-kind.ts";
import type { Patch } from "../results/fields.ts";
import { withArenaAsync } from "../sparse/arena.ts";
import { type Dual, modelOf, solveDual } from "./dual.ts";
import { inletTerms } from "./inlet-terms.ts";
import { withLinearised } from "./linearised.ts";
import { checkOptions, QUANTITY_KEYS } from "./options.ts";
import { gridFaces, quantityValue, termsOf } from "./quantity.ts";
import { normalDensity, shapeGradient } from "./shape.ts";
import type { BoundarySensitivity, Quantity, Sensitivity } from "./types.ts";
import { vtuWriter } from "./vtu-writer.ts";

/** Of the adjoint solve. It leaves the derivatives about six digits. */
const TOLERANCE = 1e-7;

/** By boundary face of the mesh, the derivatives with respect to what is imposed on it. */
function byFace({ fields, model, adjoint }: Dual) {
  const { mesh, patches } = fields;
  const { density } = fields.constants;
  const { grid, problem } = model;
  const { dimension } = mesh;
  const { faces } = gridFaces(fields, grid, problem.periodicPairs);
  const [velocity, pressure] = [new Float64Array(faces.length * dimension), new Float64Array(faces.length)];
  for (const patch of patches) {
    for (const face of patch.faces) {
      const b = face - mesh.interiorFaceCount;
      if (problem.kinds[b] === FaceKind.periodic) continue;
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

function byPatch({ fields, model }: Dual, faces: Sensitivity["faces"], patch: Patch): BoundarySensitivity {
  const { dimension, interiorFaceCount } = fields.mesh;
  const sums: { velocity?: number[]; velocityScale?: number; pressure?: number } = {};
  for (const face of patch.faces) {
    const b = face - interiorFaceCount;
    if (imposesPressure(model.problem.kinds[b])) sums.pressure = (sums.pressure ?? 0) + faces.pressure[b];
    if (model.problem.kinds[b] !== FaceKind.velocity) continue;
    const own = itemOf(faces.velocity, dimension, b);
    sums.velocity = sums.velocity ? moved(sums.velocity, 1, own) : own;
    sums.velocityScale =
      (sums.velocityScale ?? 0) + inner(own, itemOf(fields.boundary.velocity, dimension, b));
  }
  return sums;
}

/** By cell: the derivative with respect to the acceleration there, per unit volume. */
function adjointVelocity({ weights, model: { grid } }: Dual): Float64Array {
  const { dimension, cells } = grid;
  const velocity = new Float64Array(cells * dimension);
  for (let i = 0; i < velocity.length; i++) velocity[i] = -weights[i + Math.floor(i / dimension) + 1];
  return velocity;
}

export async function analyseSensitivity(
  flow: Flow,
  options: Quantity & { signal?: AbortSignal },
): Promise<Sensitivity> {
  const start = performance.now();
  const fields = fieldsOf(flow);
  const { mesh } = fields;
  checkOptions(options, QUANTITY_KEYS);
  const terms = termsOf(fields, options);
  const found = await withLinearised(fields, options.signal, (system, solution) =>
    withArenaAsync(async (arena) => {
      const dual = await solveDual(
        arena,
        system,
        { fields, terms, model: await modelOf(solution) },
        TOLERANCE,
      );
      const { derivatives, terms: inlets } = await inletTerms(dual);
      const held = dual.model.problem.boundaries.filter(
        ({ type, condition }) => type === "periodic" && condition.flowRate,
      );
      for (const [i, { name }] of held.entries()) derivatives.set(name, { flowRate: dual.byHeldRates[i] });
      const faces = byFace(dual);
      const patches = fields.patches.map(
        (patch) => [patch.name, { ...byPatch(dual, faces, patch), ...derivatives.get(patch.name) }] as const,
      );
      const kinematicViscosity = dual.adjoint.byViscosity(system.level.x, dual.scratch);
      const { gradient, byGravity } = await shapeGradient(dual, system.level.x, solution.problem, inlets);
      return {
        kinematicViscosity,
        acceleration: byGravity ? [...byGravity] : new Array<number>(mesh.dimension).fill(0),
        boundaries: Object.fromEntries(patches.filter(([, sums]) => Object.keys(sums).length > 0)),
        faces,
        shape: gradient,
        adjointVelocity: adjointVelocity(dual),
        linearIterations: system.linearIterations,
      };
    }),
  );
  for (let i = 0; i < found.adjointVelocity.length; i++) {
    found.acceleration[i % mesh.dimension] +=
      found.adjointVelocity[i] * mesh.cellVolumes[Math.floor(i / mesh.dimension)];
  }
  return {
    value: quantityValue(fields, terms),
    ...found,
    seconds: (performance.now() - start) / 1000,
    write: vtuWriter(flow, () => ({
      cellData: { adjointVelocity: found.adjointVelocity },
      pointData: { shapeGradient: found.shape, normalShapeGradient: normalDensity(mesh, found.shape) },
    })),
  };
}

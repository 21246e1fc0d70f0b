// A flow as plain data in the user's units. Everything that is derived from a flow starts here.

import type { BoundaryCondition } from "../flow/problem.ts";
import type { FaceGroup, Mesh } from "../mesh/types.ts";

/** Boundary faces under one condition. */
export interface Patch extends FaceGroup {
  readonly type: BoundaryCondition["type"];
}

/** Values on the mesh's boundary faces: item b belongs to face `interiorFaceCount + b`. */
export interface BoundaryFields {
  /** The imposed value where there is one, else the value that the scheme gives the face. */
  readonly velocity: Float64Array;
  readonly pressure: Float64Array;
  /** 1 where the velocity is imposed. */
  readonly velocityImposed: Uint8Array;
  /** 1 where the pressure is imposed. */
  readonly pressureImposed: Uint8Array;
  /** What the fluid exerts on the face, by pressure and viscous stress. */
  readonly force: Float64Array;
  /** Volume rate, positive outward. */
  readonly flowRate: Float64Array;
}

/** Values at cell centres, with `mesh.dimension` numbers to a vector. */
export interface FlowFields {
  readonly mesh: Mesh;
  readonly kinematicViscosity: number;
  readonly density: number;
  readonly velocity: Float64Array;
  readonly pressure: Float64Array;
  /** ∂u_i/∂x_j of cell c is at (c * dimension + i) * dimension + j. */
  readonly velocityGradient: Float64Array;
  /** The boundaries as the problem defines them, after `where` and "*". They cover each face once. */
  readonly patches: readonly Patch[];
  /** What forces and rates are given for, where that is more than the patches: groups of the mesh may overlap. */
  readonly groups?: readonly FaceGroup[];
  readonly boundary: BoundaryFields;
  /** The mean gradient that drives the flow rates of periodic boundaries, if any is given. `pressure` includes it. */
  readonly pressureGradient?: readonly number[];
}

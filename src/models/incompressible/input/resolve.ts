// Checks a problem and turns it into flat arrays, still in the user's units.
// Boundary face b is face `interiorFaceCount + b` of the mesh.

import { checkRecord, type Path } from "../../../check.ts";
import { fieldsOf, isFlow } from "../../../flow/flow.ts";
import type { Problem } from "../../../flow/problem.ts";
import { checkSettings } from "../../../flow/settings.ts";
import type { Forcing } from "../../../fvlbm/grid/grid.ts";
import type { PreconditionerName } from "../../../fvlbm/preconditioner/types.ts";
import { type BoundaryType, readConditions } from "../../../input/conditions.ts";
import { addFaceMean, dotItems, itemLength } from "../../../input/faces.ts";
import { assignBoundaries, type Boundary, measuredGroups } from "../../../input/patches.ts";
import { pairPeriodicFaces } from "../../../input/periodic.ts";
import { type Field, moveTo, scalarField, vectorField } from "../../../input/values.ts";
import type { FaceGroup, Mesh } from "../../../mesh/types.ts";
import type { Patch } from "../../../results/fields.ts";
import { transferFlow } from "../../../results/transfer.ts";
import { FaceKind } from "../face-kind.ts";
import { addHydrostaticPressure } from "./hydrostatic-boundary.ts";
import { balanceClosedRegions, findRegions, type Regions } from "./regions.ts";
import { wallProjector } from "./walls.ts";

export interface ImposedValues {
  /** By boundary face: its mean, or zero where the condition gives none. */
  readonly velocity: Float64Array;
  /** Likewise. */
  readonly pressure: Float64Array;
  /** By cell. */
  readonly acceleration: Float64Array | undefined;
  readonly held: Forcing["held"];
}

export interface ResolvedProblem extends Regions {
  readonly mesh: Mesh;
  readonly kinematicViscosity: number;
  readonly density: number;
  readonly patches: Patch[];
  /** As in `FlowFields`. */
  readonly groups: readonly FaceGroup[];
  /** The same, with their conditions. */
  readonly boundaries: readonly Boundary[];
  /** The `FaceKind` of each boundary face. A farfield's are settled by its velocity at t = 0. */
  readonly kinds: Uint8Array;
  /** Face, partner face, face, ..., as numbered in the mesh. Each pair comes once. */
  readonly periodicPairs: Int32Array;
  /** True where `valuesAt` is known not to depend on t. */
  readonly steady: boolean;
  readonly preconditioner: PreconditionerName | undefined;
  readonly doubleFits: boolean;
  /** Gives new arrays at each call. */
  valuesAt(t: number): ImposedValues;
  /** By cell. */
  initial(): { velocity?: Float64Array; pressure?: Float64Array };
}

/** Single precision moves a flow by about 10⁻⁸, at random from mesh to mesh. A tighter tolerance than this would see it. */
const SINGLE_FIT_TOLERANCE = 1e-10;

const KINDS: Readonly<Record<BoundaryType, FaceKind>> = {
  wall: FaceKind.velocity,
  inlet: FaceKind.velocity,
  farfield: FaceKind.velocity,
  outlet: FaceKind.pressure,
  slip: FaceKind.slip,
  symmetry: FaceKind.slip,
  periodic: FaceKind.periodic,
};

/** A farfield face is an outlet where the stream leaves it at more than about 6°, the sine of which this is. */
const LEAVING_SINE = 0.1;

/** Relative to the problem's speeds, a velocity this small is what rounding leaves of zero, as in sin(π). */
const ROUNDING = 1e-10;

function faceMeans(mesh: Mesh, boundaries: readonly Boundary[], key: "velocity" | "pressure", t: number) {
  const components = key === "velocity" ? mesh.dimension : 1;
  const means = new Float64Array((mesh.faceCount - mesh.interiorFaceCount) * components);
  const at = { x: 0, y: 0, z: 0, t };
  for (const { faces, condition } of boundaries) {
    const field = condition[key];
    if (field) for (const face of faces) addFaceMean(mesh, face, field, at, means);
  }
  return means;
}

function cellValues(mesh: Mesh, field: Field | undefined, t: number): Float64Array | undefined {
  if (!field) return undefined;
  const values = new Float64Array(mesh.cellCount * field.components);
  const at = { x: 0, y: 0, z: 0, t };
  const evaluated = field.uniform ? 1 : mesh.cellCount;
  for (let cell = 0; cell < evaluated; cell++) {
    field.add(moveTo(at, mesh.cellCentres, cell, mesh.dimension), 1, values, cell * field.components);
  }
  for (let filled = evaluated * field.components; filled < values.length; filled *= 2) {
    values.copyWithin(filled, 0, filled);
  }
  return values;
}

function faceKinds(mesh: Mesh, boundaries: readonly Boundary[]): Uint8Array {
  const { dimension, faceAreas, interiorFaceCount } = mesh;
  const kinds = new Uint8Array(mesh.faceCount - interiorFaceCount);
  const farfields = boundaries.filter(({ type }) => type === "farfield");
  const stream = faceMeans(mesh, farfields, "velocity", 0);
  for (const { type, faces, condition } of boundaries) {
    const inletKind = condition.total ? FaceKind.reservoir : FaceKind.pressureInlet;
    const kind = type === "inlet" && condition.pressure ? inletKind : KINDS[type];
    for (const face of faces) {
      const b = face - interiorFaceCount;
      const leaves =
        type === "farfield" &&
        dotItems(stream, b, faceAreas, face, dimension) >
          LEAVING_SINE * itemLength(stream, b, dimension) * itemLength(faceAreas, face, dimension);
      kinds[b] = leaves ? FaceKind.pressure : kind;
    }
  }
  return kinds;
}

/** ν/L, with L from the boundary's size: the problem's one speed where nothing else moves. */
function viscousSpeed(
  { dimension, faceAreas, faceCount, interiorFaceCount }: Mesh,
  viscosity: number,
): number {
  let area = 0;
  for (let face = interiorFaceCount; face < faceCount; face++) area += itemLength(faceAreas, face, dimension);
  return viscosity / area ** (1 / (dimension - 1));
}

async function layOutBoundaries({ mesh, boundaries: stated }: Problem) {
  const named = assignBoundaries(mesh, await readConditions(stated, mesh.dimension));
  const blind = mesh.image ? await import("./blind-faces.ts") : undefined;
  const paired = blind?.sealUnpaired(mesh, named) ?? named;
  const periodicPairs = pairPeriodicFaces(mesh, paired);
  const kinds = faceKinds(mesh, paired);
  const regions = findRegions(mesh, kinds, periodicPairs);
  const boundaries = blind?.sealDeadEnds(mesh, paired, regions) ?? paired;
  return { boundaries, periodicPairs, kinds: blind ? faceKinds(mesh, boundaries) : kinds, regions };
}

export async function resolveProblem(problem: Problem): Promise<ResolvedProblem> {
  const fluid = checkSettings(problem);
  const { mesh } = problem;
  const optional = (read: typeof scalarField, value: unknown, path: Path) =>
    value === undefined ? undefined : read(value, path, mesh.dimension);
  const acceleration = await optional(vectorField, problem.acceleration, ["acceleration"]);
  const flow = isFlow(problem.initial) ? problem.initial : undefined;
  const initial = checkRecord(flow ? {} : (problem.initial ?? {}), ["initial"], ["velocity", "pressure"]);
  const initialVelocity = await optional(vectorField, initial.velocity, ["initial", "velocity"]);
  const initialPressure = await optional(scalarField, initial.pressure, ["initial", "pressure"]);

  const { boundaries, periodicPairs, kinds, regions } = await layOutBoundaries(problem);
  const projectWall = wallProjector(mesh);
  const leastSpeed = viscousSpeed(mesh, fluid.kinematicViscosity);
  const gives = (wanted: BoundaryType) =>
    boundaries.some(({ type, condition }) => type === wanted && (condition.flowRate ?? condition.speed));
  const addInflow =
    gives("inlet") &&
    (await (await import("./normal-inflow.ts")).normalInflow(mesh, boundaries, periodicPairs));
  const heldAt = gives("periodic")
    ? (await import("./periodic-rates.ts")).periodicRates(
        mesh,
        boundaries,
        periodicPairs,
        regions.openRegions.includes(1),
      )
    : undefined;
  const noiseIn = (velocity: Float64Array) =>
    ROUNDING * velocity.reduce((top, value) => Math.max(top, Math.abs(value)), leastSpeed);

  function evaluate(t: number): ImposedValues {
    const velocity = faceMeans(mesh, boundaries, "velocity", t);
    let noise = noiseIn(velocity);
    for (const boundary of boundaries) {
      if (boundary.type === "wall" && boundary.condition.velocity) projectWall(boundary, velocity, noise);
    }
    if (addInflow) {
      addInflow(t, velocity);
      noise = noiseIn(velocity);
    }
    balanceClosedRegions(mesh, boundaries, regions, velocity, noise, t);
    const pressure = faceMeans(mesh, boundaries, "pressure", t);
    for (const { faces, condition } of boundaries) {
      if (acceleration && condition.hydrostatic)
        addHydrostaticPressure(mesh, faces, { acceleration, density: fluid.density, t }, pressure);
    }
    return { velocity, pressure, acceleration: cellValues(mesh, acceleration, t), held: heldAt?.(t) };
  }

  // Evaluated now so that bad values are refused at once, and kept for the first caller.
  let atStart: ImposedValues | undefined = evaluate(0);
  const fields = [
    acceleration,
    ...boundaries.flatMap(({ condition: { velocity, speed, flowRate, pressure } }) => [
      velocity,
      speed,
      flowRate,
      pressure,
    ]),
  ];
  return {
    mesh,
    ...fluid,
    ...regions,
    patches: boundaries.map(({ name, type, faces }) => ({ name, type, faces })),
    boundaries,
    groups: measuredGroups(mesh, boundaries),
    kinds,
    periodicPairs,
    preconditioner: problem.solver?.preconditioner,
    doubleFits: (problem.solver?.tolerance ?? 1) < SINGLE_FIT_TOLERANCE,
    steady: fields.every((field) => field?.steady ?? true),
    valuesAt(t) {
      const values = (t === 0 && atStart) || evaluate(t);
      atStart = undefined;
      return values;
    },
    initial: () =>
      flow
        ? transferFlow(fieldsOf(flow), mesh, fluid.density)
        : {
            velocity: cellValues(mesh, initialVelocity, 0),
            pressure: cellValues(mesh, initialPressure, 0),
          },
  };
}

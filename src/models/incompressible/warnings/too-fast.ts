// A flow that is far too fast for a laminar setup, or for its mesh.
import { show, showPoint } from "../../../check.ts";
import type { FlowFields, Patch } from "../../../results/fields.ts";
import type { Warning } from "../../../results/warnings.ts";
import { roughly } from "../../../results/wording.ts";
import type { Motion } from "./motion.ts";
import type { Scaling } from "./reynolds.ts";

/**
 * Each is well beyond the laminar flows that are commonly computed: pipes turn turbulent near 2300 and channels are
 * unstable from 7700; cavities are solved up to 21000, and cylinders started at 9500. A body's goes by its thickness.
 */
const LAMINAR_LIMITS = { duct: 9e3, wall: 3e4, vessel: 3e4, body: 3e4, stream: 1e5 };

/** By its length, the layer on a flat plate is turbulent beyond this even in a quiet stream. */
const PLATE_LIMIT = 3e6;

/**
 * On a wall's mean of Δu d/ν, for the slip Δu of the cell whose centre is d away. A cavity's vortex was 3%, 45% and
 * 70% too strong at 17, 81 and 158 (16² cells, Re = 1000, 5000, 10000). Poiseuille flow at Re = 2000 on 12 cells has 20.
 */
const WALL_LIMIT = 100;

/**
 * Away from walls a uniform stream may cross huge cells, so only a jump between neighbours counts: one of this part
 * of the greatest speed, with this Δu h/ν, on this part of the faces.
 */
const JUMP = { share: 0.2, reynolds: 1000, faces: 0.01 };

/** Enough to tell that share. An odd stride meets faces of every direction in a structured mesh. */
const SAMPLED_FACES = 3000;

const CHECK_UNITS =
  "check the mesh's scale (is it drawn in millimetres?) and that the viscosity is kinematic";

export function notLaminar(scaling: Scaling, viscosity: number): Warning[] {
  const { kind, speed, length, thickness = length, patch } = scaling;
  const reynolds = (speed * length) / viscosity;
  if (!(reynolds > PLATE_LIMIT || (speed * thickness) / viscosity > LAMINAR_LIMITS[kind])) return [];
  const message =
    `The Reynolds number is ${roughly(reynolds)}, for a speed of ${roughly(speed)} and a length of ` +
    `${roughly(length)} ${patch ? `at ${show(patch.name)}` : "across the domain"}. A real flow this fast is ` +
    `turbulent, and this setup is laminar. Lower the speed, or ${CHECK_UNITS}.`;
  return [{ code: "notLaminar", message }];
}

function slipReynolds(
  { mesh, cells: { velocity }, boundary, constants: { kinematicViscosity } }: FlowFields,
  { name, faces }: Patch,
) {
  const { dimension, faceAreas, faceCentres, cellCentres } = mesh;
  let sum = 0;
  let area = 0;
  let most = 0;
  let worst = 0;
  for (let i = 0; i < faces.length; i++) {
    const face = faces[i];
    const cell = mesh.owners[face];
    const b = face - mesh.interiorFaceCount;
    let slip = 0;
    let size = 0;
    let depth = 0;
    for (let k = 0; k < dimension; k++) {
      const normal = faceAreas[face * dimension + k];
      const jump = velocity[cell * dimension + k] - boundary.velocity[b * dimension + k];
      slip += jump * jump;
      size += normal * normal;
      depth += normal * (faceCentres[face * dimension + k] - cellCentres[cell * dimension + k]);
    }
    const own = (Math.sqrt(slip / size) * depth) / kinematicViscosity;
    sum += own * Math.sqrt(size);
    area += Math.sqrt(size);
    if (own <= most) continue;
    most = own;
    worst = cell;
  }
  return { reynolds: sum / area, cell: worst, name };
}

function jumpReynolds(
  { mesh, cells: { velocity }, constants: { kinematicViscosity } }: FlowFields,
  speed: number,
) {
  const { dimension, cellCentres, owners, neighbours } = mesh;
  const least = (JUMP.share * speed) ** 2;
  let [count, reynolds, cell] = [0, 0, 0];
  const stride = Math.ceil(neighbours.length / SAMPLED_FACES) | 1;
  for (let face = 0; face < neighbours.length; face += stride) {
    const a = owners[face] * dimension;
    const b = neighbours[face] * dimension;
    let jump = 0;
    for (let k = 0; k < dimension; k++) jump += (velocity[a + k] - velocity[b + k]) ** 2;
    if (!(jump > least)) continue;
    let gap = 0;
    for (let k = 0; k < dimension; k++) gap += (cellCentres[a + k] - cellCentres[b + k]) ** 2;
    const own = Math.sqrt(jump * gap) / kinematicViscosity;
    if (own > JUMP.reynolds) count++;
    if (own > reynolds) [reynolds, cell] = [own, owners[face]];
  }
  return count * stride > JUMP.faces * neighbours.length ? { reynolds, cell } : undefined;
}

/** `size` is the domain's hydraulic diameter. */
export function underResolved(fields: FlowFields, { speed }: Motion, size: number): Warning[] {
  const [wall] = fields.patches
    .flatMap((patch) => (patch.type === "wall" ? slipReynolds(fields, patch) : []))
    .filter(({ reynolds }) => reynolds > WALL_LIMIT)
    .sort((a, b) => b.reynolds - a.reynolds);
  // No cell is as much as half the domain.
  const mayJump = (speed * size) / fields.constants.kinematicViscosity > 2 * JUMP.reynolds;
  const found = wall ?? (mayJump ? jumpReynolds(fields, speed) : undefined);
  if (!found) return [];
  const { cellCentres, dimension } = fields.mesh;
  const layer = wall ? `boundary layer on ${show(wall.name)}` : "shear layer";
  const message =
    `The flow is far too fast for the mesh near ${showPoint(cellCentres, found.cell, dimension)}: the ` +
    `${layer} is thinner than the cells, whose Reynolds number is ${roughly(found.reynolds)}. Refine the mesh there, ` +
    `or ${CHECK_UNITS}.`;
  return [{ code: "underResolved", message }];
}

// Puts a flow through every check.

import { ignoredKeys } from "../../../flow/ignored-keys.ts";
import type { Problem } from "../../../flow/problem.ts";
import type { Forcing } from "../../../fvlbm/grid/grid.ts";
import type { FlowFields } from "../../../results/fields.ts";
import { flowRate } from "../../../results/loads.ts";
import { type Review, reviewOf, type Warning } from "../../../results/warnings.ts";
import type { Model } from "../setup.ts";
import { backflow } from "./backflow.ts";
import { coarseImage } from "./coarse-image.ts";
import { illConditioned } from "./conditioning.ts";
import { type Drive, driveOf, wholeGravity } from "./drive.ts";
import { findGaps, type Gaps, oneCellGap } from "./gaps.ts";
import { findImbalances } from "./hydrostatics.ts";
import { interiorFaces } from "./interior-faces.ts";
import { readerWarnings, wedgeSwirl } from "./mesh-file.ts";
import { type Motion, motionOf } from "./motion.ts";
import { bernoulliSpeed, diagonalOf, throughSpeed, unexplainedSpeed } from "./overshoot.ts";
import { severalRegions } from "./regions.ts";
import { Ruler, type Scaling } from "./reynolds.ts";
import { type Ending, roundingError } from "./rounding.ts";
import { bulkOf } from "./surfaces.ts";
import { notLaminar, underResolved } from "./too-fast.ts";

/** What the checks need that does not change with the flow. */
export interface Setting {
  readonly model: Model;
  /** The domain's hydraulic diameter. */
  readonly size: number;
  readonly ruler: Ruler;
  readonly gaps: Gaps;
  /** Whether there is both a body force and a boundary that imposes the pressure. */
  readonly forced: boolean;
  /** Of the problem as it is stated. */
  readonly warnings: readonly Warning[];
}

export function settingOf(
  problem: Pick<Problem, "boundaries" | "acceleration">,
  model: Model,
  inTime: boolean,
): Setting {
  const { mesh } = model.problem;
  const bulk = bulkOf(mesh, model.problem.kinds);
  const forced = problem.acceleration !== undefined && model.grid.openRegions.includes(1);
  const warnings = [
    ...ignoredKeys(problem, inTime),
    ...severalRegions(mesh),
    ...readerWarnings(mesh, problem.boundaries),
    ...interiorFaces(mesh, problem.boundaries),
  ];
  return {
    model,
    size: bulk.size,
    ruler: new Ruler(model.problem, bulk),
    gaps: findGaps(model.problem),
    forced,
    warnings,
  };
}

/** The checks that hold alike for a steady flow and for one instant of a run. */
export function checkInstant(
  { model, size, gaps, forced }: Setting,
  fields: FlowFields,
  { motion, scaling, time }: { motion: Motion; scaling: Scaling; time: number },
): Warning[] {
  const imbalances = forced
    ? findImbalances(fields, motion, size, wholeGravity(model, time), model.problem.kinds)
    : [];
  return [
    ...oneCellGap(fields, gaps, Math.max(motion.speed, motion.noise)),
    ...wedgeSwirl(fields, motion.speed),
    ...notLaminar(scaling, fields.constants.kinematicViscosity),
    ...underResolved(fields, motion, size),
    ...backflow(fields, motion, imbalances),
  ];
}

/** A steady push a gives at most about a D²/ν. A sparse periodic array of spheres allows this many times more. */
const PERIODIC_SLACK = 100;

/** Whether the flow is out of proportion to what drives it. */
function checkBalance({ model }: Setting, fields: FlowFields, motion: Motion, drive: Drive): Warning[] {
  // With neither, the fluid may keep any uniform drift.
  if (!fields.imposed.velocity.includes(1) && !fields.imposed.pressure.includes(1)) return [];
  const reach = drive.push > 0 ? diagonalOf(fields.mesh) : 0;
  const slack = model.grid.periodicFaces > 0 ? PERIODIC_SLACK : 1;
  const free =
    Math.sqrt(2 * drive.head) + (slack * drive.push * reach ** 2) / fields.constants.kinematicViscosity;
  const causes = { imposed: drive.speed, free, through: throughSpeed(fields) };
  const squeezed = () => bernoulliSpeed(fields, wholeGravity(model, 0));
  return [
    ...illConditioned(model, fields, drive, drive.drop + drive.push * reach, motion.noise),
    ...unexplainedSpeed(fields, motion, causes, squeezed),
  ];
}

/**
 * The last iterate of a solve that failed is no flow, so only its problem and its speed are judged. A caller that
 * has the greatest `speed` at hand spares a cold process the loop over the cells.
 */
export function reviewSteady(
  problem: Problem,
  model: Model,
  forcing: Forcing,
  fields: FlowFields,
  { converged, speed, ending }: { converged: boolean; speed?: number; ending?: Ending },
): Review {
  const setting = settingOf(problem, model, false);
  // Continuation may have stopped short of it.
  const viscosity = model.problem.kinematicViscosity;
  const drive = driveOf(model, forcing);
  const motion = motionOf(fields, setting.size, speed);
  const trusted = converged || drive.speed === 0 ? motion : { speed: drive.speed, noise: 0 };
  const scaling = setting.ruler.measure(drive, (name) => flowRate(fields, name), trusted);
  const found = converged
    ? [
        ...checkInstant(setting, fields, { motion, scaling, time: 0 }),
        ...checkBalance(setting, fields, motion, drive),
        ...coarseImage(fields, motion),
        ...roundingError(motion, drive.speed, ending),
      ]
    : [...oneCellGap(fields, setting.gaps, Infinity), ...notLaminar(scaling, viscosity)];
  return reviewOf(scaling, viscosity, [...setting.warnings, ...found]);
}

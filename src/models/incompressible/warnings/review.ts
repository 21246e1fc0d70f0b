// Puts a flow through every check.

import type { Forcing } from "../../../fvlbm/model.ts";
import type { FlowFields } from "../../../results/fields.ts";
import { flowRate } from "../../../results/loads.ts";
import { type Review, reviewOf, type Warning } from "../../../results/warnings.ts";
import type { Ending } from "../../model.ts";
import type { FlowSetup } from "../setup.ts";
import { backflow } from "./backflow.ts";
import { coarseImage } from "./coarse-image.ts";
import { illConditioned } from "./conditioning.ts";
import { type Drive, driveOf, wholeGravity } from "./drive.ts";
import { findGaps, type Gaps, oneCellGap } from "./gaps.ts";
import { findImbalances } from "./hydrostatics.ts";
import { type Motion, motionOf } from "./motion.ts";
import { bernoulliSpeed, diagonalOf, throughSpeed, unexplainedSpeed } from "./overshoot.ts";
import { Ruler, type Scaling } from "./reynolds.ts";
import { roundingError } from "./rounding.ts";
import { bulkOf } from "./surfaces.ts";
import { notLaminar, underResolved } from "./too-fast.ts";
import { wedgeSwirl } from "./wedge.ts";

/** What the checks need that does not change with the flow. */
export interface Setting {
  readonly setup: FlowSetup;
  /** The domain's hydraulic diameter. */
  readonly size: number;
  readonly ruler: Ruler;
  readonly gaps: Gaps;
  /** Whether there is both a body force and a boundary that imposes the pressure. */
  readonly forced: boolean;
  /** Of the problem as it is stated. */
  readonly warnings: readonly Warning[];
}

export function settingOf(setup: FlowSetup, warnings: readonly Warning[]): Setting {
  const { mesh } = setup.problem;
  const bulk = bulkOf(mesh, setup.problem.tags);
  const forced = setup.problem.hasAcceleration && setup.grid.openRegions.includes(1);
  return {
    setup,
    size: bulk.size,
    ruler: new Ruler(setup.problem, bulk),
    gaps: findGaps(setup.problem),
    forced,
    warnings,
  };
}

/** The checks that hold alike for a steady flow and for one instant of a run. */
export function checkInstant(
  { setup, size, gaps, forced }: Setting,
  fields: FlowFields,
  { motion, scaling, time }: { motion: Motion; scaling: Scaling; time: number },
): Warning[] {
  const imbalances = forced
    ? findImbalances(fields, motion, size, wholeGravity(setup, time), setup.problem.tags)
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
function checkBalance({ setup }: Setting, fields: FlowFields, motion: Motion, drive: Drive): Warning[] {
  // With neither, the fluid may keep any uniform drift.
  if (!fields.imposed.velocity.includes(1) && !fields.imposed.pressure.includes(1)) return [];
  const reach = drive.push > 0 ? diagonalOf(fields.mesh) : 0;
  const slack = setup.grid.periodicFaces > 0 ? PERIODIC_SLACK : 1;
  const free =
    Math.sqrt(2 * drive.head) + (slack * drive.push * reach ** 2) / fields.constants.kinematicViscosity;
  const causes = { imposed: drive.speed, free, through: throughSpeed(fields) };
  const squeezed = () => bernoulliSpeed(fields, wholeGravity(setup, 0));
  return [
    ...illConditioned(setup, fields, drive, drive.drop + drive.push * reach, motion.noise),
    ...unexplainedSpeed(fields, motion, causes, squeezed),
  ];
}

/**
 * The last iterate of a solve that failed is no flow, so only its problem and its speed are judged. A caller that
 * has the greatest speed at hand spares a cold process the loop over the cells.
 */
export function reviewSteady(
  setup: FlowSetup,
  fields: FlowFields,
  forcing: Forcing,
  ending: Ending,
  stated: readonly Warning[],
): Review {
  const { converged, sizes: [speed] = [] } = ending;
  const setting = settingOf(setup, stated);
  // Continuation may have stopped short of it.
  const viscosity = setup.problem.kinematicViscosity;
  const drive = driveOf(setup, forcing);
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

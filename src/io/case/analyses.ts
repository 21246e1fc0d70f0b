// A case's analyses, checked before the solve.

import {
  checkCriticalOptions,
  checkRefineOptions,
  checkStabilityOptions,
  checkVtuPath,
  withCircles,
} from "../../analysis/options.ts";
import { termsOf } from "../../analysis/quantity.ts";
import { checkRecord, EntryError } from "../../check.ts";
import type { Checked } from "../../flow/prepare.ts";
import { presetOf } from "../../models/populations/options.ts";
import { outputFormat } from "../output/options.ts";
import { atRest, checkTargets } from "./requests.ts";
import { isGasKey } from "./schema.ts";
import { blame } from "./shape.ts";
import type { Case } from "./types.ts";

const SECTIONS = ["stability", "sensitivity", "errorEstimate"] as const;

const ONLY_OF_GAS = ["lift", "drag", "length", "area", "massFlowRate", "heatFlow"] as const;

/** The file of a mode, counted from 0. */
export const modePath = (path: string, index: number) => path.replace(/\.[^./\\]+$/, `.${index + 1}$&`);

/** Any of its keys beyond the quantity asks for refinement. */
export function asksToRefine({
  tolerance,
  absoluteTolerance,
  maxCells,
}: NonNullable<Case["errorEstimate"]>): boolean {
  return (tolerance ?? absoluteTolerance ?? maxCells) !== undefined;
}

export function analysisFiles(stated: Case): { key: string; path: string }[] {
  return SECTIONS.flatMap((key): { key: string; path: string }[] => {
    const path = stated[key]?.output;
    if (path === undefined) return [];
    if (key !== "stability") return [{ key, path }];
    return Array.from({ length: stated.stability?.modes ?? 1 }, (_, i) => ({ key, path: modePath(path, i) }));
  });
}

async function checkFiles(stated: Case, inputs: readonly (string | undefined)[]): Promise<void> {
  const outputs = [...stated.output];
  for (const { key, path } of analysisFiles(stated)) {
    await blame([key, "output"], () => (key === "stability" ? outputFormat(path) : checkVtuPath(path)));
    outputs.push({ path, options: {} });
    await checkTargets(outputs, inputs).catch((error) => {
      throw error instanceof EntryError ? new EntryError([key, "output"], error.fault) : error;
    });
  }
}

async function checkForGas({ stability, errorEstimate, sensitivity }: Case, problem: Checked["resolved"]) {
  const lacking = stability ? "stability" : errorEstimate && "errorEstimate";
  if (lacking)
    throw new EntryError(
      [lacking],
      'a gas does not have this analysis. It is for an incompressible "fluid".',
    );
  if (!sensitivity) return;
  const { GAS_QUANTITY_KEYS, gasQuantity } = await import("../../analysis/gas/quantity.ts");
  await blame(["sensitivity"], () => {
    const given = Object.fromEntries(Object.entries(sensitivity).filter(([, value]) => value !== undefined));
    checkRecord(given, [], [...GAS_QUANTITY_KEYS, "parameters"]);
    gasQuantity(atRest(problem), sensitivity);
  });
}

export async function checkAnalyses(
  stated: Case,
  { model, resolved: problem }: Checked,
  inputs: readonly (string | undefined)[],
): Promise<void> {
  const { stability, sensitivity, errorEstimate } = stated;
  const first = SECTIONS.find((key) => stated[key]);
  if (first && stated.time) throw new EntryError([first], 'is for a steady flow, but the case has "time".');
  if (isGasKey(model.key)) return checkForGas(stated, problem);
  if (first && model.key === "fluids")
    throw new EntryError([first], 'two fluids do not have this analysis. It is for a single "fluid".');
  const ofGas = ONLY_OF_GAS.find((key) => sensitivity?.[key] !== undefined);
  if (ofGas)
    throw new EntryError(
      ["sensitivity", ofGas],
      'is only for a gas. For a "fluid", give "force" or "flowRate".',
    );
  if (first && model.key !== "fluid")
    throw new EntryError([first], `is for a flow, but the case has "${model.key}".`);
  const preset = presetOf(stated);
  if (first && preset)
    throw new EntryError([first], `is for the default scheme, but the case uses the preset "${preset}".`);
  if (stability) {
    const { modes, tolerance, critical } = stability;
    await blame(["stability"], () => checkStabilityOptions(problem.mesh, { modes, tolerance }));
    if (critical) {
      const { parameter: _, ...range } = critical;
      await blame(["stability", "critical"], () => checkCriticalOptions(range));
    }
  }
  if (sensitivity) await blame(["sensitivity"], () => termsOf(problem, sensitivity));
  if (errorEstimate) {
    const { output: _, ...options } = errorEstimate;
    await blame(["errorEstimate"], () => termsOf(problem, options));
    await blame(["errorEstimate", "circles"], () => withCircles(problem.mesh, options.circles));
    if (asksToRefine(options))
      await blame(["errorEstimate"], () => checkRefineOptions(problem.mesh, options));
  }
  await checkFiles(stated, inputs);
}

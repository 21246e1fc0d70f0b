// The time schemes by name. Each loads only when a run asks for it.

import type { StepperFactory } from "../../fvlbm/time/stepper.ts";
import { EXPLICIT_SCHEMES, presetOf } from "../../models/populations/options.ts";

/** The first is the default. */
export const TIME_SCHEMES = ["bdf2", "backwardEuler", ...EXPLICIT_SCHEMES] as const;

export type TimeScheme = (typeof TIME_SCHEMES)[number];

/** Other discretisations and schemes are chosen here, by `task.problem` and `task.scheme`. @internal */
export const createStepper: StepperFactory = async (task) =>
  presetOf(task.problem)
    ? (await import("../../models/populations/stepper.ts")).createPresetStepper(task)
    : (await import("../../fvlbm/time/implicit.ts")).createImplicitStepper(task);

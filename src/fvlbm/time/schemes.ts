// The stepper of each time scheme. Each loads only when a run asks for it.
import type { Arena } from "../../sparse/arena.ts";
import { isExplicit } from "./plan.ts";
import type { Stepper, StepperTask } from "./stepper.ts";

export async function createStepper(arena: Arena, task: StepperTask): Promise<Stepper> {
  const { scheme } = task;
  if (scheme === "automatic" || scheme === "heun")
    return (await import("./cheaper.ts")).createWaveStepper(arena, task);
  if (isExplicit(scheme)) return new (await import("./explicit.ts")).ExplicitStepper(arena, task, scheme);
  const kind = task.setup.hasFronts ? (await import("./fronts.ts")).FrontStepper : undefined;
  return (await import("./implicit.ts")).createImplicitStepper(arena, task, kind);
}

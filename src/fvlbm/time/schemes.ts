// The time schemes by name. Each loads only when a run asks for it.
import type { Arena } from "../../sparse/arena.ts";
import type { Stepper, StepperTask } from "./stepper.ts";

export const EXPLICIT_SCHEMES = [
  "forwardEuler",
  "adamsBashforth2",
  "rungeKutta4",
  "rungeKutta4Chew",
] as const;

/** The first is the default. */
export const TIME_SCHEMES = ["bdf2", "backwardEuler", ...EXPLICIT_SCHEMES] as const;

export type TimeScheme = (typeof TIME_SCHEMES)[number];

export function isExplicit(scheme: unknown): scheme is (typeof EXPLICIT_SCHEMES)[number] {
  return EXPLICIT_SCHEMES.some((name) => name === scheme);
}

export async function createStepper(arena: Arena, task: StepperTask): Promise<Stepper> {
  const { scheme } = task;
  if (isExplicit(scheme)) return new (await import("./explicit.ts")).ExplicitStepper(arena, task, scheme);
  return (await import("./implicit.ts")).createImplicitStepper(arena, task);
}

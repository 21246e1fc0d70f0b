// What the studies share: a march that can stop early, and tables in Markdown.
import { cpuSeconds } from "../../bench/kernels.ts";
import { prepare } from "../../src/flow/prepare.ts";
import { type Marched, marchToSteady } from "../../src/fvlbm/steady/march.ts";
import { createStepper } from "../../src/fvlbm/time/schemes.ts";
import type { Problem } from "../../src/index.ts";
import { withArenaAsync } from "../../src/sparse/arena.ts";

/** The paper's units: the lattice speed is 1, and the flow's is this. */
export const SPEED = 0.1;

/** Marches as `solveSteady` does, until `isDone`. Throws if it ends for any other reason. */
export function marchUntil(problem: Problem, isDone: (progress: Marched) => boolean) {
  return withArenaAsync(async (arena) => {
    const task = await prepare(problem);
    const { scheme = "", fixedStep } = task.simulation.marching ?? {};
    const start = cpuSeconds();
    const run = {
      ...task,
      tolerance: 0,
      stepsLeft: 1e7,
      newtonIterations: 0,
      linearIterations: 0,
      onStep() {},
    };
    const stepper = await createStepper(arena, {
      ...run,
      scheme,
      controlled: !fixedStep,
      time: 0,
      end: Infinity,
    });
    const result = await marchToSteady(arena, stepper, run, { fixedStep, isDone });
    const { newtonIterations, linearIterations } = run;
    if (result.reason !== "stopped") throw new Error(`The march ended early: ${result.reason}.`);
    return { ...result, newtonIterations, linearIterations, seconds: cpuSeconds() - start };
  });
}

export function table(heads: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const line = (cells: readonly (string | number)[]) => `| ${cells.join(" | ")} |`;
  return [line(heads), `|${"---|".repeat(heads.length)}`, ...rows.map(line)].join("\n");
}

export const whole = (value: number) => Math.round(value).toLocaleString("en-GB");

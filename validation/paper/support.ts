// What the studies share: a march that can stop early, and tables in Markdown.
import { cpuSeconds } from "../../bench/kernels.ts";
import type { Problem } from "../../src/flow/problem.ts";
import { resolveProblem } from "../../src/models/incompressible/input/resolve.ts";
import { createModel } from "../../src/models/incompressible/setup.ts";
import { marchToSteady, type Progress } from "../../src/models/populations/march.ts";
import { PresetScheme } from "../../src/models/populations/scheme.ts";
import { Profile } from "../../src/profile.ts";
import { withArenaAsync } from "../../src/sparse/arena.ts";

/** The paper's units: the lattice speed is 1, and the flow's is this. */
export const SPEED = 0.1;

/** Marches as `solveSteady` does, until `isDone`. Throws if it ends for any other reason. */
export function marchUntil(problem: Problem, isDone: (progress: Progress) => boolean) {
  return withArenaAsync(async (arena) => {
    const model = createModel(await resolveProblem(problem));
    const start = cpuSeconds();
    const scheme = new PresetScheme(arena, model, problem, undefined);
    const result = await marchToSteady(arena, scheme, {
      ...problem.solver,
      tolerance: 0,
      maxIterations: 1e7,
      profile: new Profile(),
      onStep: (progress) => (isDone(progress) ? "stop" : undefined),
    });
    if (result.reason !== "stopped") throw new Error(`The march ended early: ${result.reason}.`);
    return { ...result, seconds: cpuSeconds() - start };
  });
}

export function table(heads: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  const line = (cells: readonly (string | number)[]) => `| ${cells.join(" | ")} |`;
  return [line(heads), `|${"---|".repeat(heads.length)}`, ...rows.map(line)].join("\n");
}

export const whole = (value: number) => Math.round(value).toLocaleString("en-GB");

// Table 7 of Xu, Chen and Cai (2023), with two more ways to the same steady flow past a cylinder.
import { cpuSeconds } from "../../bench/kernels.ts";
import type { Problem, SolverOptions } from "../../src/index.ts";
import { solveSteady } from "../../src/index.ts";
import { polygon } from "../../src/mesh/polygon/index.ts";
import { SPEED, table, whole } from "./support.ts";

/** The paper's 5e-8 is a change in one step, and its steps are some 30 times shorter. */
const XU: SolverOptions = { preset: "xu2023", latticeSpeed: 1, tolerance: 1.5e-6 };

/** The paper's implicit step over its explicit one. It does not give its cell size. */
const STEP_RATIO = 30;

/** By Re: the time steps and the seconds, explicit and implicit. */
const TABLE_7 = new Map([
  [10, ["27,000,000 / 25,000", "89,000 / 11,000"]],
  [20, ["990,000 / 9,300", "3,300 / 5,800"]],
  [40, ["1,200,000 / 12,000", "40,000 / 6,900"]],
]);

/** Schäfer and Turek's channel, cut short, for a cylinder of unit diameter. Its walls damp sound. */
async function cylinder(reynolds: number): Promise<Problem> {
  const mesh = await polygon({
    outline: { rectangle: { size: [10, 4.1] }, names: { left: "inlet", right: "outlet" } },
    holes: [{ circle: { centre: [2, 2], radius: 0.5 }, name: "cylinder", size: Math.PI / 24, layers: 3 }],
    size: 0.55,
    growth: 1.35,
  });
  const velocity = [`6 * ${SPEED} * y * (4.1 - y) / 4.1^2`, 0];
  return {
    mesh,
    fluid: { kinematicViscosity: SPEED / reynolds },
    boundaries: { inlet: { type: "inlet", velocity }, outlet: { type: "outlet" }, "*": { type: "wall" } },
    initial: { velocity },
  };
}

export async function cylinders(): Promise<string> {
  const rows: (string | number)[][] = [];
  for (const [reynolds, published] of TABLE_7) {
    const problem = await cylinder(reynolds);
    const run = async (name: string, solver: SolverOptions, paper = "") => {
      const start = cpuSeconds();
      const flow = await solveSteady({ ...problem, solver });
      const seconds = (cpuSeconds() - start).toFixed(2);
      const counts = [Number(flow.settings.timeSteps ?? 0), flow.newtonIterations].map(whole);
      const drag = flow.force("cylinder")[0] / (0.5 * SPEED ** 2);
      rows.push([reynolds, name, paper, ...counts, seconds, drag.toFixed(3)]);
      return flow;
    };
    const explicit = await run("forward Euler", { ...XU, scheme: "forwardEuler" }, published[0]);
    const timeStep = STEP_RATIO * Number(explicit.settings.timeStep);
    await run("backward Euler", { ...XU, timeStep, overlap: 0, subdomains: 2 }, published[1]);
    await run("the same, growing step", XU);
    await run("default scheme, direct", {});
  }
  const heads = [
    "Re",
    "Method",
    "Paper: steps / seconds",
    "Time steps",
    "Newton steps",
    "CPU seconds",
    "Drag coefficient",
  ];
  return table(heads, rows);
}

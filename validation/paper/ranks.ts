// The paper's own way to run: restricted additive Schwarz with one subdomain to each rank of MPI.
import { runOnRanks } from "../../bench/on-ranks.ts";
import { isAbsent } from "../../test/mpi/launch.ts";
import { table } from "./support.ts";

const RANKS = [1, 2, 4];

/** Of the answer on one rank. It is far above the solves' tolerances, and far below the scheme's error. */
const AGREEMENT = 1e-6;

/** Prints what one run found. */
const PROGRAM = `
const { readCase, solveSteady, solveTransient } = await import(${JSON.stringify(new URL("../../dist/lib/index.js", import.meta.url))});
const problem = await readCase(process.argv[1]);
const flow = await (problem.time ? solveTransient : solveSteady)(problem);
const { newtonIterations: newton, linearIterations: linear, settings } = flow;
const steps = flow.steps ?? settings.timeSteps;
if (settings.rank === 0) console.log(JSON.stringify({ steps, newton, linear, velocity: [...flow.velocity] }));`;

const cavity = {
  mesh: { polygon: { outline: { rectangle: { size: [1, 1] } }, size: 1 / 36 } },
  fluid: { kinematicViscosity: 1e-4 },
  boundaries: { top: { type: "wall", velocity: [0.1, 0] }, "*": { type: "wall" } },
};
const solver = { preset: "xu2023", latticeSpeed: 1, mpi: true, subdomains: 1 };
const tenSteps = { end: 0.5, step: 0.05, scheme: "backwardEuler" };

const RUNS = {
  "Ten steps, ILU(0), overlap 0": {
    ...cavity,
    time: tenSteps,
    solver: { ...solver, fillLevel: 0, overlap: 0 },
  },
  "Ten steps, ILU(0), overlap 1": { ...cavity, time: tenSteps, solver: { ...solver, fillLevel: 0 } },
  "To the steady state at Re = 100, ILU(2), overlap 1": {
    ...cavity,
    fluid: { kinematicViscosity: 1e-3 },
    solver,
  },
};

export async function onRanks(): Promise<string | undefined> {
  if (isAbsent("Open MPI")) return undefined;
  const rows = [];
  for (const [name, problem] of Object.entries(RUNS)) {
    const runs: { steps: number; newton: number; linear: number; velocity: number[] }[] = [];
    for (const ranks of RANKS) {
      const { out } = await runOnRanks(ranks, problem, (path) => [
        "--input-type=module",
        "-e",
        PROGRAM,
        path,
      ]);
      runs.push(JSON.parse(out));
    }
    const apart = runs.map(({ velocity }) =>
      velocity.reduce((most, u, i) => Math.max(most, Math.abs(u - runs[0].velocity[i]) / 0.1), 0),
    );
    if (Math.max(...apart) > AGREEMENT) process.exitCode = 1;
    const counts = runs.map(
      ({ steps, newton, linear }) =>
        `${steps} / ${(newton / steps).toFixed(1)} / ${(linear / newton).toFixed(1)}`,
    );
    rows.push([name, ...counts, Math.max(...apart).toExponential(0)]);
  }
  return table(["Run", "1 rank", "2 ranks", "4 ranks", "Largest difference"], rows);
}

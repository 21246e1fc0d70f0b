// The model of a time step on a cluster (docs/mpi.md), for Grid 4 of Xu, Chen and Cai's Table 9. It measures the
// work on one core of this machine, and assumes the network: npx tsx bench/cluster.ts

import { prepare } from "../src/flow/prepare.ts";
import { OVERLAP } from "../src/fvlbm/distributed/methods.ts";
import { GridSolver } from "../src/fvlbm/grid-solver.ts";
import { type Problem, rectangle, solveTransient } from "../src/index.ts";
import { MAX_DIRECT_ROWS } from "../src/precond/multigrid/cycle.ts";
import { MIN_ROWS_PER_RANK } from "../src/precond/multigrid/ranks.ts";
import { withArenaAsync } from "../src/sparse/arena.ts";

const CELLS = 1_289_065;
const RANKS = [1, 16, 64, 256, 480, 1920, 7680];
const STEPS = 10;

/** The paper's step of 0.0019, at a lid speed of 0.1, in times for the lid to pass a cell. */
const COURANT = 0.22;

/** In seconds, and in bytes a second. */
const LATENCY = 2e-6;
const BANDWIDTH = 1e10;

/** To an iteration outside multigrid, and to a visit of one of its levels. Each exchange is with some six neighbours. */
const MESSAGES = { exchanges: 6 * 6, reductions: 4, byVisit: 3 * 6 };

/** Beside those of the LU in one process: a bound on what bench/subdomains.ts finds. */
const MORE_ITERATIONS = 1.25;

const cavity = (across: number): Problem => ({
  mesh: rectangle({ size: [1, 1], cells: [across, across] }),
  fluid: { kinematicViscosity: 1e-3 },
  boundaries: { top: { type: "wall", velocity: [1, 0] }, "*": { type: "wall" } },
  solver: { threads: 1 },
});

const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

async function timed(work: () => unknown): Promise<number> {
  const start = cpuSeconds();
  await work();
  return cpuSeconds() - start;
}

/** The steps after the first, which pays for the set-up. */
async function measureSteps(across: number) {
  const step = COURANT / across;
  const ends: number[] = [];
  let iterations = 0;
  await solveTransient({
    ...cavity(across),
    time: { end: (STEPS + 1) * step, step },
    onProgress({ linearIterations }) {
      if (ends.push(cpuSeconds()) > 1) iterations += linearIterations / STEPS;
    },
  });
  return { perCell: (ends[STEPS] - ends[0]) / STEPS / across ** 2, iterations };
}

/** A cycle of multigrid, for each cell. */
async function measureCycle(across: number): Promise<number> {
  const task = await prepare(cavity(across));
  return withArenaAsync(async (arena) => {
    const solver = new GridSolver(arena, { ...task, preconditioner: "multigrid" });
    const { equations, preconditioner, x, space } = solver;
    const z = space.create();
    equations.scaleRows([1]);
    await equations.linearise(x);
    await solver.factor(undefined);
    x.fill(1);
    const times: number[] = [];
    while (times.length < 10) times.push(await timed(() => preconditioner.apply(x, z)));
    return Math.min(...times) / equations.grid.cells;
  });
}

const { perCell, iterations } = await measureSteps(384);
const cycle = await measureCycle(384);

function secondsPerStep(ranks: number): number {
  if (ranks === 1) return perCell * CELLS;
  const overlapped = (Math.sqrt(CELLS / ranks) + 2 * OVERLAP.direct) ** 2;
  const shared = Math.ceil(Math.log2(CELLS / Math.max(MAX_DIRECT_ROWS[2], MIN_ROWS_PER_RANK * ranks)) / 2);
  const [visits, gathered] = [2 ** shared, CELLS / 4 ** shared];
  const reductions = (MESSAGES.reductions + visits / 2) * Math.log2(ranks);
  const latency = LATENCY * (MESSAGES.exchanges + MESSAGES.byVisit * visits + reductions);
  const repeated = visits * gathered * (cycle + 32 / BANDWIDTH);
  return (
    MORE_ITERATIONS * (perCell * overlapped + iterations * ((cycle * CELLS) / ranks + repeated + latency))
  );
}

console.log(
  `w = ${(1e6 * perCell).toFixed(2)} µs, k = ${iterations.toFixed(1)}, m = ${(1e6 * cycle).toFixed(2)} µs`,
);
for (const ranks of RANKS) console.log(`${ranks} ranks: ${secondsPerStep(ranks).toPrecision(2)} s a step`);

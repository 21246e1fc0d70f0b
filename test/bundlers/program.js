// What a server might do with the package. It reaches the kernels, the threads, and code that is loaded late.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseMesh, readCase, solveSteady } from "fvlbm";
import { solveLinear } from "fvlbm/solvers";

const CHANNEL = `
mesh: { rectangle: { size: [2 mm, 1 mm], cells: [16, 16] } }
fluid: { kinematicViscosity: 1 cSt }
boundaries:
  left: { type: inlet, velocity: ["erf(9) * 6e3 * y * (1e-3 - y)", 0] }
  right: { type: outlet }
  "*": { type: wall }
`;

const TRIANGLE = "NDIME= 2\nNELEM= 1\n5 0 1 2\nNPOIN= 3\n0 0\n1 0\n0 1\nNMARK= 0\n";

/** A worker that fails only costs speed, so the solve would not show it. One that has joined the pool never ends. */
async function isAtWork(worker) {
  await new Promise((resolve) => setTimeout(resolve, 2000));
  return worker !== undefined && worker.threadId > 0;
}

export async function exercise() {
  let worker;
  process.once("worker", (started) => (worker = started));
  const folder = mkdtempSync(join(tmpdir(), "fvlbm-bundled-"));
  writeFileSync(join(folder, "channel.yaml"), CHANNEL);
  const problem = await readCase(join(folder, "channel.yaml"));
  rmSync(folder, { recursive: true });
  const flow = await solveSteady({ ...problem, solver: { threads: 2 } });
  return {
    x: (await solveLinear([[2]], [4])).x[0],
    centreSpeed: Number(flow.summary([[1e-3, 5e-4]]).probes[0].velocity[0].toPrecision(2)),
    parsedCells: (await parseMesh(TRIANGLE)).cellCount,
    picture: (await flow.render("png")).length > 1000,
    threads: flow.settings.threads,
    workerAtWork: await isAtWork(worker),
  };
}

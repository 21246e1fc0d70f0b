// Solves on several ranks, against the same solves in one process.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as fvlbm from "fvlbm";
import { describe, expect, test } from "vitest";
import { saveCase } from "../cases/support.ts";
import { CLI, isAbsent, launch } from "./launch.ts";
import { numbersOf, PROBLEMS, pulsing } from "./problems.js";
import { runTask } from "./task.ts";

const solver = { tolerance: 1e-10 };

/** Each list, to a millionth of its largest entry. */
function expectAgreement(actual, expected, label) {
  for (const [key, values] of Object.entries<number[]>(expected)) {
    const largest = Math.max(...values.map(Math.abs));
    const error = Math.max(...values.map((value, i) => Math.abs(value - actual[key][i])));
    expect(error / largest, `${label}: ${key}`).toBeLessThan(1e-6);
  }
}

describe.skipIf(isAbsent("Open MPI"))("under Open MPI", () => {
  test.each([
    [2, /cavity|periodic|time|warm/],
    [4, /triangles|tetrahedra/],
  ])("%i ranks agree with one process, and each gets the whole flow", async (ranks, chosen) => {
    const names = Object.keys(PROBLEMS).filter((name) => chosen.test(name));
    const { status, err, found } = await runTask(ranks, "problems", undefined, names);
    expect(status, err).toBe(0);
    const first = found(0);
    expect(found(ranks - 1)).toEqual(first);
    for (const name of names) expectAgreement(first[name], await PROBLEMS[name](fvlbm, solver), name);
  });

  test("a failure that all ranks share is thrown on each, and an abort's checkpoint resumes on others", async () => {
    const { status, err, found, folder } = await runTask(2, "together");
    expect(status, err).toBe(0);
    for (const rank of [0, 1]) {
      expect(found(rank)).toMatchObject({
        unconverged: expect.stringMatching(/^ConvergenceError: .* largest at \(/),
        badInput: expect.stringMatching(/no boundary "tpo"/),
        otherMesh: "InputError: The ranks do not all have the same mesh.",
        otherFluid: "InputError: The ranks do not all have the same problem.",
        preset: expect.stringMatching(/"chew2002" .* do not run under MPI/),
        tooSmall: expect.stringMatching(/cannot be shared by 2 ranks/),
        aborted: rank === 1 ? "Error: enough" : "AbortError: The solve was aborted on rank 1.",
        afterwards: { rank, ranks: 2, threads: 1 },
      });
    }
    const resumed = await runTask(3, "resume", folder);
    expect(resumed.status, resumed.err).toBe(0);
    expect([resumed.found(0).steps, resumed.found(1).steps]).toEqual([[4, 5, 6], []]);
    expect(readFileSync(join(folder, "run.pvd"), "utf8")).toContain('timestep="0.6"');
    const whole = await fvlbm.solveTransient({ ...pulsing(fvlbm, 0.7), solver });
    const checkpoint = { path: join(folder, "run.checkpoint"), resume: true };
    const continued = await fvlbm.solveTransient({ ...pulsing(fvlbm, 0.7), solver, checkpoint });
    expectAgreement(numbersOf(continued), numbersOf(whole), "on 2 ranks, then 3, then 1");
  });

  test.each([
    ["failInside", "the pump broke"],
    ["failBetween", "the script broke"],
  ])("an error on one rank ends them all with its message: %s", async (task, message) => {
    const { status, err, folder } = await runTask(2, task);
    expect(status).toBeGreaterThan(0);
    expect(err).toContain(`fvlbm: rank 1: Error: ${message}`);
    expect(existsSync(join(folder, "0.json"))).toBe(false);
  });

  test("the command tells of bad input once", async () => {
    const path = saveCase({ boundaries: { tpo: { type: "wall" } } });
    const { status, err } = await launch("Open MPI", 2, [CLI, "run", path, "--mpi"]);
    expect(status).toBe(2);
    expect(err.match(/line 4: boundaries.tpo/g)).toHaveLength(1);
  });
});

for (const launcher of ["Open MPI", "MPICH"] as const) {
  test.skipIf(isAbsent(launcher))(`the command gives its output once under ${launcher}`, async () => {
    const byFlag = launcher === "Open MPI";
    const path = saveCase({ output: ["flow.vtu"], solver: byFlag ? undefined : { mpi: true } });
    const { status, out, err } = await launch(launcher, 2, [
      CLI,
      "run",
      path,
      "--json",
      ...(byFlag ? ["--mpi"] : []),
    ]);
    expect(status, err).toBe(0);
    expect(err.match(/Wrote/g)).toHaveLength(1);
    expect(readdirSync(dirname(path)).sort()).toEqual(["case.json", "flow.vtu"]);
    const flow = await fvlbm.solveSteady({ ...(await fvlbm.readCase(path)), solver });
    expectAgreement(JSON.parse(out).boundaries.top, { force: flow.force("top") }, launcher);
  });
}

test.skipIf(isAbsent("MPICH") || process.platform !== "linux")(
  "loading MPICH's UCX takes nothing from a heap that cannot grow",
  async () => {
    const { status, err, found } = await runTask(2, "heapBlocked", undefined, [], "MPICH");
    expect(status, err).toBe(0);
    expect([found(0), found(1)]).toEqual([{ bytesLost: 0 }, { bytesLost: 0 }]);
  },
);

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ConvergenceError, rectangle, solveTransient } from "fvlbm";
import { describe, expect, it } from "vitest";
import { planTime } from "../../src/flow/transient/options.ts";
import { START, StepControl } from "../../src/fvlbm/time/step-control.ts";
import { heapBytesInUse } from "../../src/sparse/arena.ts";
import { CAVITY, freshPath, saveCase } from "../cases/support.ts";
import { fvlbm } from "../loops/support.ts";

const cavity = { ...CAVITY, mesh: rectangle(CAVITY.mesh.rectangle), probes: [[0.5, 0.9]] };

describe("a run", () => {
  it("lands on each output time and on the end, and reports each step", async () => {
    const [outputs, steps] = [[], []];
    const flow = await solveTransient({
      ...cavity,
      time: { end: 1, step: 0.1, outputInterval: 0.4, outputTimes: [0.55] },
      onOutput: ({ time }) => outputs.push(time),
      onProgress: (step) => steps.push(step),
    });
    expect(outputs).toEqual([0, 0.4, 0.55, 0.8, 1]);
    expect(flow.history.slice(0, 6).map(({ time }) => time)).toEqual([0.1, 0.2, 0.3, 0.4, 0.475, 0.55]);
    expect(steps.map(({ time }) => time)).toEqual(flow.history.map(({ time }) => time));
    expect([steps[0].secondsLeft > 0, steps.at(-1).secondsLeft, flow.time]).toEqual([true, 0, 1]);
    const { probes, boundaries, reynoldsNumber, reynoldsScales } = flow.summary();
    expect(flow.history.at(-1)).toEqual({
      time: 1,
      probes,
      boundaries,
      reynoldsNumber,
      reynoldsScales,
      warnings: [],
    });
    const lines = (await flow.render("csv", { table: "history" })).trim().split("\n");
    expect(lines[0]).toMatch(/^time,.*top_force_x,top_force_y,top_flowRate,.*probe1_pressure$/);
    expect(lines).toHaveLength(flow.steps + 1);
  });

  it("stops when it is aborted, and frees its memory", async () => {
    await solveTransient({ ...cavity, time: { end: 0.1, step: 0.1 } });
    const before = heapBytesInUse();
    const solving = solveTransient({
      ...cavity,
      time: { end: 1e5, step: 0.01 },
      signal: AbortSignal.timeout(30),
    });
    await expect(solving).rejects.toMatchObject({ name: "TimeoutError" });
    expect(heapBytesInUse()).toBe(before);
  });

  it("that cannot reach the end throws, with the last good state", async () => {
    const time = { end: 1, step: 0.1 };
    const error = await solveTransient({ ...cavity, time, solver: { maxIterations: 15 } }).catch((e) => e);
    expect(error).toBeInstanceOf(ConvergenceError);
    expect([error.reason, error.result.converged]).toEqual(["maxIterations", false]);
    const good = await solveTransient({ ...cavity, time: { ...time, end: error.result.time } });
    expect(error.result.probe([0.5, 0.9]).velocity[0]).toBeCloseTo(good.probe([0.5, 0.9]).velocity[0], 10);
    const unreachable = solveTransient({ ...cavity, time, solver: { tolerance: 1e-30 } });
    await expect(unreachable).rejects.toThrow(/stopped at t = 0: Newton's method failed/);
  });

  it.each([undefined, "xu2023"])("keeps within solver.maxIterations with the preset %s", async (preset) => {
    const solver = { preset, maxIterations: 2, allowUnconverged: true };
    const flow = await solveTransient({ ...cavity, time: { end: 1, step: 0.1 }, solver });
    expect([flow.reason, flow.newtonIterations]).toEqual(["maxIterations", 2]);
  });

  it.each([1e-3, 1e-2])(
    "stays below the lid's speed where cells thicken abruptly, in steps of %f",
    async (step) => {
      const mesh = rectangle({ size: [1, 1], cells: [16, 16], clustering: 4 });
      const fluid = { kinematicViscosity: 0.01 };
      const boundaries = { top: { type: "wall", velocity: [1, 0] }, "*": { type: "wall" } };
      const flow = await solveTransient({ mesh, fluid, boundaries, time: { end: 60 * step, step } });
      expect(Math.max(...flow.velocity.map(Math.abs))).toBeLessThan(1.02);
    },
  );

  it("repeats a failed step with a shorter one, and returns to the user's", async () => {
    const taken = [];
    let last = 0;
    const stepper = {
      order: 2,
      async attempt(time, step) {
        last = step;
        const failure = time === 1 && step > 0.3 ? "lineSearchFailed" : undefined;
        return { failure, update: 1, residual: 0, newtonIterations: 1, linearIterations: 1 };
      },
      accept: () => taken.push(last),
      adapt: () => false,
    };
    const clock = { ...START };
    const march = new StepControl(stepper, {}, planTime({ time: { end: 8, step: 1 } }), clock, 100);
    while (clock.time < 8) await march.advance(8);
    expect(taken.slice(0, 2)).toEqual([1, 0.25]);
    expect(Math.max(...taken.slice(2))).toBeGreaterThan(0.85);
    expect([clock.time, clock.rejectedSteps]).toEqual([8, 2]);
  });

  it.each([
    [{ time: undefined }, /^time: expected an object/],
    [{ time: { end: -1 } }, /^time.end: must be a positive/],
    [{ time: { end: 1, dt: 0.1 } }, /Did you mean "step"/],
    [{ time: { end: 1, step: 1e-12 } }, /^time.step: would take more than/],
    [{ time: { end: 1, scheme: "bdf" } }, /Did you mean "bdf2"/],
    [{ time: { end: 1, outputTimes: [2] } }, /^time.outputTimes\[0\]: must be a time from 0/],
    [{ time: { end: 1 }, series: "a.vtu" }, /^series: expected a path that ends in .pvd/],
    [{ time: { end: 1 }, probes: [[2, 2]] }, /outside the mesh/],
    [{ time: { end: 1 }, acceleration: ["t > 0.5 ? 1 / 0 : 0", 0] }, /^acceleration\[0\]: .* t = /],
  ])("refuses %j", async (changes, message) => {
    await expect(solveTransient({ ...cavity, ...changes })).rejects.toThrow(message);
  });
});

describe("the command", () => {
  it("prints the history and its statistics, and writes a series, a table and a plot", async () => {
    const path = saveCase({
      boundaries: { ...CAVITY.boundaries, top: { type: "wall", velocity: ["sin(2 * pi * t)", 0] } },
      time: { end: "4 s", step: 0.05, outputInterval: 2 },
      statistics: { from: 1, length: 3, speed: 1 },
      output: [
        "a&b.pvd",
        { path: "h.csv", table: "history" },
        { path: "h.svg", table: "history", x: "time", y: "top_force_x" },
      ],
    });
    const { status, out, err } = await fvlbm("run", path, "--json");
    const { history, statistics, boundaries, converged } = JSON.parse(out);
    expect([status, converged, history.length]).toEqual([0, true, 80]);
    expect(history.at(-1)).toMatchObject({ time: 4, probes: [], boundaries, warnings: [] });
    expect(statistics.top_force_x.strouhal).toBeCloseTo(3, 2);
    expect(err).toMatch(/^\[ {20}\] +t 0.05.* s left\n[\s\S]*\[#{20}\]/);
    const folder = dirname(path);
    expect(readdirSync(folder).sort()).toEqual(["a&b", "a&b.pvd", "case.json", "h.csv", "h.svg"]);
    expect(readFileSync(join(folder, "a&b.pvd"), "utf8")).toContain('timestep="4" file="a&#38;b/00002.vtu"');
    expect(existsSync(join(folder, "a&b/00002.vtu"))).toBe(true);
  });

  it("exits with 1 if the run stops short", async () => {
    const { status, out } = await fvlbm(
      "run",
      saveCase({ time: { end: 1 }, solver: { maxIterations: 1 } }),
      "--json",
    );
    expect([status, JSON.parse(out).converged]).toEqual([1, false]);
  });

  it.each([
    [{ output: "a.pvd" }, /line 5: output.*needs "time"/],
    [{ time: { end: 1 }, statistics: { from: 2 } }, /line 6: statistics: .* no part of the run/],
    [{ time: { end: "1 m" } }, /line 5: time.end: expected a unit of time/],
    [
      { time: { end: 1 }, output: { path: freshPath("h.svg"), table: "history", x: "time", y: "lift" } },
      /"lift"/,
    ],
  ])("refuses a fault before the solve (%#)", async (changes, message) => {
    const { status, err } = await fvlbm("run", saveCase(changes));
    expect([status, err]).toEqual([2, expect.stringMatching(message)]);
    expect(err).toMatch(/^fvlbm: /);
  });
});

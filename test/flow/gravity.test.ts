// Gravity cannot move a uniform fluid. It adds ρ g·x to the pressure, and nothing else.
import fc from "fast-check";
import { createSolver, rectangle, solveSteady, solveTransient } from "fvlbm";
import { expect, test } from "vitest";
import { freshPath } from "../cases/support.ts";
import { resumingFrom } from "../support/checkpoints.ts";
import { irregularTriangles, jitteredBox } from "../support/meshes.ts";
import { cavity, largestDifference, peakSpeed, relative, wall } from "./support.ts";

test.each([
  [1e10, 1e-8],
  [1e4, 1e-4],
  [9.81, 1e-2],
  [9.81, 1e-13],
])("g = %d costs a cavity neither a digit nor an iteration, at a tolerance of %d", async (g, tolerance) => {
  const problem = cavity(24, 1000, { solver: { tolerance } });
  const [plain, heavy] = [
    await solveSteady(problem),
    await solveSteady({ ...problem, acceleration: [0.3 * g, -g] }),
  ];
  expect(heavy.velocity).toEqual(plain.velocity);
  expect(heavy.linearIterations).toBe(plain.linearIterations);
  expect(heavy.warnings).toEqual([]);
});

test("a vessel stays at rest, and its walls bear its weight, whatever its faces and the direction of g", async () => {
  const part = fc.double({ min: -10, max: 10, noNaN: true });
  const property = fc.asyncProperty(fc.nat(), fc.tuple(part, part, part), async (seed, g) => {
    const mesh = jitteredBox({ size: [2, 1, 1], cells: [4, 3, 3], elements: "hexahedra", seed });
    const fluid = { kinematicViscosity: 1e-6, density: 1000 };
    const flow = await solveSteady({ mesh, fluid, boundaries: { "*": wall }, acceleration: g });
    expect(peakSpeed(flow)).toBe(0);
    const weight = flow.force(mesh.boundaries.map(({ name }) => name));
    for (const [k, value] of g.entries()) expect(weight[k]).toBeCloseTo(2000 * value, 6);
    const expected = 1000 * (0.5 * g[0] - 0.2 * g[1] + 0.1 * g[2]);
    expect(flow.probe([1.5, 0.3, 0.6]).pressure).toBeCloseTo(expected, 0);
  });
  await fc.assert(property, { seed: 3, numRuns: 8 });
});

const water = {
  mesh: irregularTriangles({ size: [0.02, 0.002], cells: [40, 10] }),
  fluid: { kinematicViscosity: 1e-6, density: 1000 },
  boundaries: { left: { type: "inlet", velocity: [0.01, 0] }, right: { type: "outlet" }, "*": wall },
};

test.each([
  ["hydrostatic", { pressure: 1e5, hydrostatic: true }],
  ["an expression", { pressure: "1e5 - 9810 * (y - 0.001)" }],
])("a level channel is not changed by gravity where its outlet's pressure is %s", async (_, outlet) => {
  const plain = await solveSteady(water);
  const boundaries = { ...water.boundaries, right: { type: "outlet", ...outlet } };
  const heavy = await solveSteady({ ...water, boundaries, acceleration: [0, -9.81] });
  expect(largestDifference(heavy.velocity, plain.velocity)).toBeLessThan(1e-10);
  expect(heavy.newtonIterations).toBe(plain.newtonIterations);
  const at = [0.011, 0.0004];
  expect(heavy.probe(at).pressure - plain.probe(at).pressure).toBeCloseTo(1e5 + 9810 * 0.0006, 6);
  expect(heavy.warnings).toEqual([]);
});

test("a pool that is open on two sides is at rest, not stirred by rounding error", async () => {
  const open = { type: "outlet", pressure: "-9810 * y" };
  const boundaries = { left: open, top: open, "*": wall };
  const flow = await solveSteady({ ...water, boundaries, acceleration: [0, -9.81] });
  expect([peakSpeed(flow), flow.warnings]).toEqual([0, []]);
});

test("a spinning pool, open on one side, is at rest if that side follows the force as it varies", async () => {
  const flow = await solveSteady({
    mesh: rectangle({ size: [1, 1], cells: [12, 12] }),
    fluid: { kinematicViscosity: 0.01, density: 2 },
    acceleration: ["4 * x", "4 * y - 1"],
    boundaries: { right: { type: "outlet", pressure: 7, hydrostatic: true }, "*": wall },
  });
  expect(Math.max(...flow.velocity.map(Math.abs))).toBeLessThan(1e-6);
  const head = (x, y) => 2 * (x * x + y * y) - y;
  expect(flow.probe([0.3, 0.9]).pressure).toBeCloseTo(7 + 2 * (head(0.3, 0.9) - head(1, 0.5)), 2);
});

test("a slope drives a periodic channel by the part of gravity along it, however small", async () => {
  const flow = await solveSteady({
    mesh: rectangle({ size: [2, 1], cells: [4, 8] }),
    fluid: { kinematicViscosity: 0.1 },
    boundaries: { left: { type: "periodic", with: "right" }, "*": wall },
    acceleration: [1.2, -1e10],
  });
  expect(flow.flowRate("right")).toBeCloseTo(1, 7);
  expect(relative(flow.force("bottom")[1], -1e10)).toBeLessThan(1e-12);
});

test("shaking a closed box changes only its pressure, at each instant", async () => {
  const problem = { ...cavity(8, 100), probes: [[0.5, 0.75]], time: { end: 0.5, step: 0.1 } };
  const plain = await solveTransient(problem);
  const shaken = await solveTransient({ ...problem, acceleration: [0, "1e6 * sin(5 * t)"] });
  expect(shaken.velocity).toEqual(plain.velocity);
  for (const [i, { time, probes }] of shaken.history.entries()) {
    expect(probes[0].pressure - plain.history[i].probes[0].pressure).toBeCloseTo(
      0.25e6 * Math.sin(5 * time),
      5,
    );
  }
});

test("a warm solve needs no more steps for a change of gravity", async () => {
  const solver = createSolver(cavity(16, 400));
  const [first, second] = [await solver.solve(), await solver.solve({ acceleration: [0, -1e6] })];
  expect(second.newtonIterations).toBeLessThanOrEqual(1);
  expect(largestDifference(first.velocity, second.velocity)).toBeLessThan(1e-6);
});

test("hydrostatic is refused where no pressure is imposed", async () => {
  const withLeft = (left) => solveSteady({ ...water, boundaries: { ...water.boundaries, left } });
  await expect(withLeft({ ...water.boundaries.left, hydrostatic: true })).rejects.toThrow(/has a "pressure"/);
  await expect(withLeft({ ...wall, hydrostatic: true })).rejects.toThrow(/takes no "hydrostatic"/);
  await expect(withLeft({ type: "outlet", hydrostatic: "yes" })).rejects.toThrow(/true or false/);
});

/** The fixtures are this problem's steady flow, and its run at t = 0.2, with the hydrostatic pressure in their states. */
const stored = {
  mesh: rectangle({ size: [2, 1], cells: [4, 3] }),
  fluid: { kinematicViscosity: 0.1, density: 2 },
  boundaries: {
    left: { type: "inlet", velocity: ["6*y*(1 - y)", 0] },
    right: { type: "outlet", pressure: "7 - 200 * y" },
    "*": wall,
  },
  acceleration: [0, -100],
};

test("a steady checkpoint whose state has the whole pressure is the solution at once", async () => {
  const flow = await solveSteady({ ...stored, checkpoint: resumingFrom("whole-pressure-steady") });
  expect(flow.newtonIterations).toBeLessThanOrEqual(1);
  expect(flow.probe([1, 0.5]).pressure).toBeCloseTo(7 - 100 + 2.4, 5);
});

test("a run goes on from such a checkpoint, and from those that it then writes", async () => {
  const run = (end, checkpoint) =>
    solveTransient({ ...stored, probes: [[1, 0.5]], time: { end, step: 0.1 }, checkpoint });
  const checkpoint = resumingFrom("whole-pressure-in-time");
  await run(0.4, checkpoint);
  const [resumed, whole] = [await run(0.6, checkpoint), await run(0.6)];
  expect(resumed.history.map(({ time }) => time)).toEqual(whole.history.map(({ time }) => time));
  expect(largestDifference(resumed.velocity, whole.velocity)).toBeLessThan(0.01);
  expect(resumed.probe([1, 0.5]).pressure).toBeCloseTo(whole.probe([1, 0.5]).pressure, 1);
});

test("a run is not resumed under another gravity", async () => {
  const checkpoint = { path: freshPath("run"), resume: true };
  const run = (g, end) =>
    solveTransient({ ...cavity(3, 10), acceleration: [0, g], time: { end, step: 0.1 }, checkpoint });
  await run(-1, 0.2);
  await expect(run(-2, 0.4)).rejects.toThrow(/another forcing/);
});

// Periodic flow at a given rate, whose pressure gradient is found.
import { complex, divide, multiply, sqrt, subtract, tanh } from "mathjs";
import { expect, test } from "vitest";
import { box, createSolver, polygon, rectangle, solveSteady, solveTransient } from "../../src/index.ts";
import { flatten } from "../../src/results/history.ts";
import { freshPath } from "../cases/support.ts";
import { transform } from "../support/meshes.ts";
import { largestDifference, relative, wall } from "./support.ts";

const driven = (flowRate, partner = "right") => ({ type: "periodic", with: partner, flowRate });

const channel = (flowRate, more = {}) => ({
  mesh: rectangle({ size: [0.5, 1], cells: [4, 24] }),
  fluid: { kinematicViscosity: 0.05, density: 2 },
  boundaries: { left: driven(flowRate), "*": wall },
  ...more,
});

test("a channel of water has Poiseuille's gradient, in its summary and in its pressure", async () => {
  const flow = await solveSteady({
    mesh: rectangle({ size: [3e-3, 1e-3], cells: [60, 24], elements: "triangles" }),
    fluid: { kinematicViscosity: 1e-6, density: 1000 },
    boundaries: { right: driven(3e-4, "left"), "*": wall },
    acceleration: [2, -9.81],
  });
  expect(relative(flow.flowRate("left"), 3e-4)).toBeLessThan(1e-7);
  // Gravity along the channel works against the flow, so the pressure must bear that too.
  const gradient = (12 * 1e-3 * 3e-4) / 1e-9 + 2000;
  expect(relative(flow.summary().pressureGradient[0], gradient)).toBeLessThan(1e-6);
  const drop = flow.probe([3e-3, 5e-4]).pressure - flow.probe([0, 5e-4]).pressure;
  expect(relative(drop, gradient * 3e-3)).toBeLessThan(1e-6);
  expect(flow.warnings).toEqual([]);
  expect(flow.reynoldsNumber).toBeGreaterThan(299);
});

test("a square duct has the friction of the series, by multigrid", async () => {
  const mesh = box({ size: [1, 1, 1], cells: [4, 16, 16] });
  const flow = await solveSteady(channel(1, { mesh, solver: { preconditioner: "multigrid" } }));
  expect(relative(flow.pressureGradient[0], -28.454 * 0.1)).toBeLessThan(2e-3);
});

const cell = () =>
  polygon({
    outline: { rectangle: { size: [1, 1] } },
    holes: [{ circle: { centre: [0.4, 0.55], radius: 0.2 }, name: "disc" }],
    size: 0.08,
    periodic: [
      ["left", "right"],
      ["bottom", "top"],
    ],
  });

test("two rates in a skew lattice give the flow of the body force that they find, and the disc bears it all", async () => {
  const mesh = transform(await cell(), ([x, y]) => [x + 0.3 * y, y]);
  const problem = (across, along) => ({
    mesh,
    fluid: { kinematicViscosity: 0.02, density: 2 },
    boundaries: { left: driven(along), bottom: driven(across, "top"), disc: wall },
  });
  const flow = await solveSteady(problem(-0.2, 0.7));
  expect([flow.flowRate("top"), flow.flowRate("right")]).toEqual([
    expect.closeTo(-0.2, 7),
    expect.closeTo(0.7, 7),
  ]);
  expect(flow.force("disc")).toEqual(flow.pressureGradient.map((part) => expect.closeTo(-part, 6)));
  const pushed = await solveSteady({
    ...problem(),
    acceleration: flow.pressureGradient.map((part) => -part / 2),
  });
  expect(largestDifference(pushed.velocity, flow.velocity)).toBeLessThan(1e-5);
  expect(pushed.summary()).not.toHaveProperty("pressureGradient");
  const [x, y] = (await solveSteady(problem(undefined, 0.7))).pressureGradient;
  expect(0.3 * x + y, "the drop over the period that has no rate").toBeCloseTo(0, 10);
});

test("a warm solver takes up a rate, changes it and drops it", async () => {
  const solver = createSolver(channel(undefined, { acceleration: [0.6, 0] }));
  for (const rate of [undefined, 2, 2.1, 0, undefined]) {
    const flow = await solver.solve({ boundaries: { left: driven(rate) } });
    expect(flow.flowRate("right")).toBeCloseTo(rate ?? 1, 6);
    expect(flow.pressureGradient?.[0] ?? 0).toBeCloseTo(1.2 * (1 - (rate ?? 1)), 5);
  }
});

test("between slip sides no gradient is needed", async () => {
  const flow = await solveSteady({ ...channel(), boundaries: { left: driven(2), "*": { type: "slip" } } });
  expect([flow.flowRate("right"), flow.pressureGradient[0]]).toEqual([
    expect.closeTo(2, 7),
    expect.closeTo(0, 7),
  ]);
});

test("a pulsing rate has Womersley's gradient, and a resumed run repeats every digit", async () => {
  const run = (end, more) =>
    solveTransient(channel("sin(2 * pi * t)", { time: { end, step: 1 / 64 }, ...more }));
  const { history } = await run(2);
  // The rate exp(iωt) takes the push iω / (1 − tanh(k) / k), where k² = iω H² / 4ν.
  const iOmega = complex(0, 2 * Math.PI);
  const k = sqrt(divide(iOmega, 0.2));
  const push = divide(iOmega, subtract(1, divide(tanh(k), k)));
  for (const { time, boundaries, pressureGradient } of history) {
    expect(boundaries.right.flowRate).toBeCloseTo(Math.sin(2 * Math.PI * time), 4);
    const exact = -2 * multiply(push, complex({ r: 1, phi: 2 * Math.PI * time })).im;
    if (time > 1) expect(Math.abs(pressureGradient[0] - exact) / (2 * push.abs())).toBeLessThan(0.01);
  }
  const checkpoint = { path: freshPath("run.checkpoint"), resume: true };
  const first = await run(0.25, { checkpoint });
  expect((await run(0.25, { checkpoint })).pressureGradient).toEqual(first.pressureGradient);
  const resumed = await run(0.5, { checkpoint });
  expect(resumed.history.map(flatten)).toEqual(history.slice(0, 32).map(flatten));
  expect(await resumed.render("csv", { table: "history" })).toMatch(
    /,pressureGradient_x,pressureGradient_y\r?\n/,
  );
  await expect(solveTransient(channel("t", { time: { end: 1 }, checkpoint }))).rejects.toThrow(
    /another forcing/,
  );
});

test("a run from the steady flow keeps its gradient from the start", async () => {
  const gradients = [];
  const time = { end: 0.2, step: 0.1, outputInterval: 0.1, fromSteady: true };
  await solveTransient(channel(1, { time, onOutput: (flow) => gradients.push(flow.pressureGradient[0]) }));
  expect(gradients).toEqual(Array(3).fill(expect.closeTo(-1.2, 4)));
});

test("disturbances carry no net flow, so the slowest is not the cosine of a fixed gradient", async () => {
  const { eigenvalues } = await (await solveSteady(channel(0.1))).stability({ modes: 2 });
  // The second has tan(k/2) = k/2.
  for (const [i, k] of [2 * Math.PI, 8.9868].entries())
    expect(relative(eigenvalues[i].growthRate, -0.05 * k * k)).toBeLessThan(0.04);
});

test("an error estimate keeps the rate", async () => {
  const mesh = box({ size: [1, 1, 1], cells: [3, 6, 6] });
  const flow = await solveSteady(channel(1, { mesh }));
  const { value, corrected } = await flow.errorEstimate({ force: ["top", "bottom", "back", "front"] });
  expect(relative(corrected, 2.8454)).toBeLessThan(0.5 * relative(value, 2.8454));
});

test.each([
  [{ boundaries: { left: driven(1), right: driven(-1, "left"), "*": wall } }, /"right" has one too/],
  [
    { boundaries: { left: driven(1), top: { type: "outlet" }, "*": wall } },
    /no other boundary can impose it/,
  ],
  [{ solver: { preset: "xu2023" } }, /"xu2023" cannot hold the "flowRate"/],
  [
    {
      boundaries: {
        a: { ...driven(1, "b"), where: "x == 0 and y < 0.5" },
        b: { ...driven(undefined, "a"), where: "x == 0.5 and y < 0.5" },
        left: driven(undefined),
        "*": wall,
      },
    },
    /same period/,
  ],
])("%j is refused", async (more, message) => {
  await expect(solveSteady(channel(1, more))).rejects.toThrow(message);
});

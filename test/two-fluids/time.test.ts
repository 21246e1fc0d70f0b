// Two fluids in time, against exact solutions and Hysing et al. (2009).
import { solveTransient } from "fvlbm";
import { expect, test } from "vitest";
import { mapped } from "../../validation/meshes.ts";
import { dropOn, offBy, pair, quads, SYMMETRY, triangles, WALL } from "./support.ts";

test("Hysing's first bubble rises as it should on coarse triangles, and keeps its volume", async () => {
  const { history, phases } = await solveTransient({
    mesh: await triangles([0.5, 2], 1 / 32),
    fluids: pair([100, 1000], [1, 10]),
    surfaceTension: 24.5,
    acceleration: [0, -0.98],
    initial: { fraction: "hypot(x, y - 0.5) < 0.25" },
    boundaries: { left: SYMMETRY, right: SYMMETRY, "*": WALL },
    time: { end: 3 },
  });
  expect(offBy(Math.max(...history.map((step) => step.phases.first.velocity[1])), 0.2417)).toBeLessThan(0.04);
  expect(offBy(phases.first.centroid[1], 1.0817)).toBeLessThan(0.005);
  expect(offBy(phases.first.volume, history[0].phases.first.volume)).toBeLessThan(1e-6);
});

test("a drop swings with Rayleigh's period", async () => {
  const period = 2 * Math.PI * Math.sqrt((1.001 * 0.25 ** 3) / 6);
  const { history } = await solveTransient({
    mesh: await quads([0.45, 0.45], 1 / 40),
    fluids: pair([1, 0.001], [0.002, 2e-5]),
    surfaceTension: 1,
    initial: { fraction: "hypot(x, y) < 0.25 * (1 + 0.05 * cos(2 * atan2(y, x)))" },
    boundaries: { "*": SYMMETRY },
    time: { end: 0.9 * period },
  });
  const stretch = history.map(({ phases: { first } }) => first.centroid[0] - first.centroid[1]);
  const round = history.slice(1).flatMap(({ time }, i) => {
    const part = stretch[i + 1] / (stretch[i + 1] - stretch[i]);
    return stretch[i] * stretch[i + 1] < 0 ? [time - part * (time - history[i].time)] : [];
  });
  expect(offBy(2 * (round[1] - round[0]), period)).toBeLessThan(0.03);
});

test("a drop moves with a uniform stream, keeps its volume among cells that grow fast, and leaves", async () => {
  const stretched = (x, y) => [x, y < 0.375 ? y : 0.375 + (1.2 ** (32 * y - 12) - 1) / (32 * 0.2)];
  const { history } = await solveTransient({
    mesh: mapped(await quads([1, 0.75], 1 / 32), stretched),
    fluids: pair([0.5, 1], [0.02, 0.01]),
    surfaceTension: 0.05,
    initial: { fraction: "hypot(x - 0.4, y) > 0.18", velocity: [1, 0] },
    boundaries: { left: { type: "inlet", velocity: [1, 0] }, right: { type: "outlet" }, "*": SYMMETRY },
    time: { end: 1, outputTimes: [0.2] },
  });
  const { second } = history.find(({ time }) => time === 0.2).phases;
  expect(second.centroid[0]).toBeCloseTo(0.6, 2);
  expect(offBy(second.volume, (Math.PI * 0.18 ** 2) / 2)).toBeLessThan(0.005);
  expect(history.at(-1).phases.second.volume).toBeLessThan(1e-4 * second.volume);
});

test("an inlet that changes its fluid brings in what it should", async () => {
  const flow = await solveTransient({
    mesh: await quads([1, 0.25], 1 / 24),
    fluids: pair([1, 0.5], [0.01, 0.02]),
    surfaceTension: 0.05,
    initial: { fraction: 0 },
    boundaries: {
      left: { type: "inlet", velocity: [1, 0], fraction: "t > 0.1" },
      right: { type: "outlet" },
      "*": SYMMETRY,
    },
    time: { end: 0.6, outputTimes: [0.1] },
  });
  expect(offBy(flow.phases.first.volume, 0.5 * 0.25)).toBeLessThan(0.03);
});

test("a meniscus rests on an inlet whose pressure is too low, and nothing leaks", async () => {
  const flow = await solveTransient({
    mesh: await quads([12e-6, 4e-6], 1e-6),
    fluids: pair([1000, 1000], [1e-3, 5e-3]),
    surfaceTension: 0.02,
    initial: { fraction: "x > 4e-6" },
    boundaries: {
      left: { type: "inlet", pressure: 1500, fraction: 0 },
      right: { type: "outlet" },
      bottom: SYMMETRY,
      top: { ...WALL, contactAngle: 60 },
    },
    time: { end: 4e-4 },
  });
  const rates = flow.history.map(({ boundaries }) => Math.abs(boundaries.left.flowRate));
  expect(rates.at(-1)).toBeLessThan(1e-3 * Math.max(...rates));
});

test("a drop swims up a gradient of temperature, as it does down the same one of tension", async () => {
  const problem = {
    mesh: await quads([8, 4], 1 / 6),
    axisymmetric: true,
    fluids: pair([0.01, 0.01], [1, 1]),
    initial: { fraction: "hypot(x - 4, y) < 1" },
    boundaries: { "*": WALL },
    time: { end: 1, step: 0.25 },
  };
  const direct = await solveTransient({ ...problem, surfaceTension: "3 - 0.3 * x" });
  const heated = await solveTransient({
    ...problem,
    surfaceTension: "3 - 0.3 * heat",
    scalars: { heat: { diffusivity: 100 } },
    initial: { ...problem.initial, scalars: { heat: "x" } },
    boundaries: { "*": { ...WALL, scalars: { heat: "x" } } },
  });
  // Young, Goldstein and Block (1959). Six cells to the radius and near walls both slow it.
  expect(offBy(direct.phases.first.velocity[0], (2 * 0.3) / 15)).toBeLessThan(0.2);
  expect(offBy(heated.phases.first.velocity[0], direct.phases.first.velocity[0])).toBeLessThan(0.01);
});

test.each(["allenCahn", "colourGradient", "cahnHilliard"])(
  "%s keeps a drop's volume and Laplace's jump",
  async (name) => {
    const flow = await solveTransient({
      ...dropOn(await quads([1.8e-3, 1.8e-3], 1e-4)),
      fluids: pair([1000, 100], [0.1, 0.01]),
      time: { end: 0.02 },
      solver: { interface: name },
    });
    expect(offBy(flow.probe([1e-4, 1e-4]).pressure - flow.probe([1.7e-3, 1.7e-3]).pressure, 72)).toBeLessThan(
      0.05,
    );
    expect(offBy(flow.phases.first.volume, (Math.PI * 1e-6) / 4)).toBeLessThan(1e-3);
    expect(flow.settings.interface).toBe(name);
  },
);

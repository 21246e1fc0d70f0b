// One gas and two in time, against exact solutions.
import { rectangle, solveTransient } from "fvlbm";
import { describe, expect, it } from "vitest";
import { riemann } from "../../validation/gas/exact-riemann.ts";
import { freshPath } from "../cases/support.ts";
import { jitteredBox } from "../support/meshes.ts";
import { codes, OPEN_ENDS, offBy, PRESSURE, riemannState, triangles, tube } from "./support.ts";

const gas = { gasConstant: 1 };
const [SOD_LEFT, SOD_RIGHT] = [
  [1, 0, 1],
  [0.125, 0, 0.1],
];
const stateOf = ([density, velocity, pressure]: number[], more = {}) => ({
  density,
  velocity,
  pressure,
  ...more,
});
const PERIODIC = {
  left: { type: "periodic", with: "right" },
  bottom: { type: "periodic", with: "top" },
} as const;

/** At two places of the star region, on either side of the contact. */
function expectStar(flow, exact, places: number[]) {
  for (const x of places) {
    const [found, wanted] = [flow.probe([x, 1e-3]), exact.at(x / flow.time)];
    expect(wanted.pressure).toBeCloseTo(exact.star.pressure, 6);
    expect(
      offBy(
        [found.pressure, found.velocity[0], found.density],
        (i) => [wanted.pressure, wanted.velocity, wanted.density][i],
      ),
    ).toBeLessThan(0.01);
  }
}

describe("one gas", () => {
  const sod = (mesh, more = {}) =>
    solveTransient({
      mesh,
      gas,
      boundaries: OPEN_ENDS,
      initial: riemannState(SOD_LEFT, SOD_RIGHT),
      time: { end: 0.45 },
      ...more,
    });
  const exact = riemann(stateOf(SOD_LEFT), stateOf(SOD_RIGHT));

  it.each([{}, { limiter: "venkatakrishnan" }, { preset: "xu2021" }, { preset: "joshi2010" }])(
    "has Sod's star states with %j",
    async (solver) => {
      const flow = await sod(tube(200), { solver });
      expectStar(flow, exact, [0.22, 0.6]);
      expect(flow.settings.implicitSteps).toBe(0);
    },
  );

  it("has them by implicit steps too", async () => {
    expectStar(
      await sod(tube(200), { time: { end: 0.45, scheme: "bdf2", step: 0.003 } }),
      exact,
      [0.22, 0.6],
    );
  });

  it.each([1, 5])(
    "has a peak load near the reflected shock's, where it meets a wall at the speed %d",
    async (speed) => {
      const incoming = [1, speed, 1];
      const flow = await solveTransient({
        mesh: tube(100, 3),
        gas,
        boundaries: { left: { type: "outlet" }, "*": { type: "wall" } },
        initial: riemannState(incoming, incoming),
        time: { end: 0.2 },
      });
      const wanted = riemann(stateOf(incoming), stateOf([1, -speed, 1])).star.pressure;
      const loads = flow.history.map(({ boundaries }) => boundaries.right.force[0] / 0.06 / wanted);
      expect(Math.max(...loads)).toBeLessThan(1.15);
      expect(Math.abs(loads.at(-1) - 1)).toBeLessThan(0.02);
    },
  );

  it.each([
    [0.5, ["loadPeak"]],
    [0.1, []],
  ])("warns of a load's peak only where it is large, at the speed %d", async (speed, wanted) => {
    const flow = await solveTransient({
      mesh: tube(100),
      gas,
      boundaries: { left: { type: "outlet" }, "*": { type: "wall" } },
      initial: { density: 1, velocity: [speed, 0], pressure: 1 },
      time: { end: 0.3 },
    });
    expect(flow.warnings.map(({ code }) => code)).toEqual(wanted);
  });

  it("warns that Joshi's scheme oscillates at a jump, and not in smooth sound", async () => {
    const solver = { preset: "joshi2010" };
    const smooth = { temperature: 1, pressure: "1 + 0.01 * cos(pi * x)" };
    expect((await sod(tube(100), { solver })).warnings.map(({ code }) => code)).toEqual(["oscillation"]);
    expect((await sod(tube(100), { solver, initial: smooth })).warnings).toEqual([]);
  });

  it("limits a shock as weak as sound no less than a strong one", async () => {
    const ripple = async (ratio: number) => {
      const flow = await sod(tube(100), { initial: { temperature: 1, pressure: `x < 0 ? ${ratio} : 1` } });
      return (1 - Math.min(...flow.pressure)) / (ratio - 1);
    };
    expect(await ripple(1.0001)).toBeLessThan(1.2 * (await ripple(1.2)));
    expect(await ripple(1.0001)).toBeLessThan(0.08);
  });

  it.each([
    ["a near vacuum", [1, -2, 0.4], [1, 2, 0.4], 0.2],
    ["a blast", [1, 0, 1000], [1, 0, 0.01], 0.02],
    ["a real vacuum", [1, -8, 0.4], [1, 8, 0.4], 0.05],
  ])("stays positive in %s", async (_, left, right, end) => {
    const flow = await solveTransient({
      mesh: tube(100),
      gas,
      boundaries: OPEN_ENDS,
      initial: riemannState(left, right),
      time: { end },
    });
    for (const values of [flow.pressure, flow.density, flow.temperature])
      expect(values.every((value) => value > 0 && value < Infinity)).toBe(true);
  });

  it("follows a jet far faster than the gas that it enters", async () => {
    const flow = await solveTransient({
      mesh: tube(200),
      gas,
      boundaries: { ...OPEN_ENDS, left: { type: "inlet", velocity: [8.25, 0], pressure: 116.5, density: 8 } },
      initial: { velocity: [0, 0], pressure: 1, density: 1.4 },
      time: { end: 0.1 },
    });
    // It is the state behind a shock of speed 10.
    expect(
      flow.sampleLine([-1, 0.005], [1, 0.005], 201).find(({ pressure }) => pressure < 58).point[0],
    ).toBeCloseTo(0, 1);
    expect(flow.rejectedSteps).toBe(0);
  });

  it.each([undefined, "bdf2"] as const)(
    "keeps its mass and energy in an explosion on tetrahedra, by %s",
    async (scheme) => {
      const inside = "hypot(x - 0.4, y - 0.4, z - 0.4) < 0.3 ? 5 : 1";
      const flow = await solveTransient({
        mesh: jitteredBox({ size: [1, 1, 1], cells: [4, 4, 4] }),
        gas,
        boundaries: { "*": { type: "wall" } },
        initial: { pressure: inside, density: inside },
        time: { end: 0.3, step: 0.02, scheme },
      });
      const { mass, energy } = flow.history[0].totals;
      expect(flow.totals.mass / mass).toBeCloseTo(1, 12);
      expect(flow.totals.energy / energy).toBeCloseTo(1, scheme ? 4 : 12);
      expect(energy / mass).toBeCloseTo(2.5, scheme ? 3 : 12);
    },
  );

  describe("that moves slowly", () => {
    // A shear wave decays as exp(−ν k² t), some ten thousand explicit steps later.
    const problem = (end: number, more = {}) => ({
      mesh: rectangle({ size: [1e-4, 1e-3], cells: [2, 32] }),
      gas: { dynamicViscosity: 1.8e-5 },
      boundaries: PERIODIC,
      initial: { velocity: ["20 * sin(2 * pi * y / 1e-3)", 0], pressure: PRESSURE, density: 1.2 },
      time: { end, maxStep: 2e-5, outputTimes: [5e-4] },
      ...more,
    });

    it("goes over to implicit steps", async () => {
      const flow = await solveTransient(problem(1e-3));
      expect(
        flow.probe([5e-5, 2.5e-4]).velocity[0] / (20 * Math.exp(-1.5e-5 * (2e3 * Math.PI) ** 2 * 1e-3)),
      ).toBeCloseTo(1, 1);
      expect(flow.settings.implicitSteps).toBeGreaterThan(10);
      expect(flow.steps).toBeLessThan(300);
    });

    it("resumes among them to the last digit", async () => {
      const path = freshPath("run.checkpoint");
      await solveTransient(problem(5e-4, { checkpoint: path }));
      const resumed = await solveTransient(problem(1e-3, { checkpoint: { path, resume: true } }));
      expect(resumed.velocity).toEqual((await solveTransient(problem(1e-3))).velocity);
    });
  });
});

describe("two gases", () => {
  const helium = { name: "helium", gamma: 5 / 3, gasConstant: 2077 };
  const water = { name: "water", gamma: 4.4, gasConstant: 2000, stiffness: 6e8 };

  it.each([helium, water])(
    "keep pressure and velocity uniform round a moving drop of $name",
    async (drop) => {
      const flow = await solveTransient({
        mesh: await triangles([1, 1], 0.1, [
          ["left", "right"],
          ["bottom", "top"],
        ]),
        gases: [drop, { name: "air" }],
        boundaries: PERIODIC,
        initial: {
          velocity: [200, 100],
          pressure: 1e5,
          temperature: 300,
          fraction: ({ x, y }) => Math.hypot(x - 0.5, y - 0.5) < 0.25,
        },
        time: { end: 1.5e-3 },
      });
      expect(offBy(flow.pressure, () => 1e5)).toBeLessThan(1e-10);
      expect(offBy(flow.velocity, (i) => [200, 100][i % 2])).toBeLessThan(1e-10);
      expect(flow.probe([0.8, 0.65]).fraction).toBeGreaterThan(0.9);
      const key = `${drop.name}Mass`;
      expect(flow.totals[key] / flow.history[0].totals[key]).toBeCloseTo(1, 12);
    },
  );

  it("have the star states of compressed air against water", async () => {
    const [left, right] = [
      [1250, 0, 1e9],
      [1000, 0, 1e5],
    ];
    const flow = await solveTransient({
      mesh: tube(300),
      gases: [{ name: "air" }, water],
      boundaries: OPEN_ENDS,
      initial: { ...riemannState(left, right), fraction: "x < 0" },
      time: { end: 3e-4 },
    });
    expectStar(flow, riemann(stateOf(left), stateOf(right, { gamma: 4.4, stiffening: 6e8 })), [-0.07, 0.35]);
  });

  it("show no negative pressure where water is pulled apart, and say so", async () => {
    const flow = await solveTransient({
      mesh: tube(50),
      gases: [water, { name: "air" }],
      boundaries: OPEN_ENDS,
      initial: { ...riemannState([1000, -10, 1e5], [1000, 10, 1e5]), fraction: 1 },
      time: { end: 2e-4 },
    });
    expect(Math.min(...flow.pressure)).toBeGreaterThan(0);
    expect(codes(flow)).toEqual(["cavitation"]);
    expect(codes(flow.history.at(-1))).toEqual(["cavitation"]);
  });
});

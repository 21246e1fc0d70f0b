import { box, polygon, rectangle, solveSteady, solveTransient } from "fvlbm";
import { describe, expect, it } from "vitest";
import { cellMeans } from "../../src/input/cell-means.ts";
import { vectorField } from "../../src/input/values.ts";
import { statisticsOf } from "../../src/results/statistics.ts";
import { distance } from "../loops/support.ts";

const { PI, sin, cos, exp } = Math;

function largestError(flow, exact) {
  const { dimension: n, cellCentres, cellCount } = flow.mesh;
  let most = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    const [x, y, z] = cellCentres.subarray(cell * n, (cell + 1) * n);
    for (const [k, u] of exact({ x, y, z, t: flow.time }).entries())
      most = Math.max(most, Math.abs(flow.velocity[cell * n + k] - u));
  }
  return most;
}

const channel = (top, cells = 32) => ({
  mesh: rectangle({ size: [0.25, 1], cells: [4, cells] }),
  fluid: { kinematicViscosity: 1 },
  boundaries: {
    left: { type: "periodic", with: "right" },
    top: { type: "wall", velocity: [top, 0] },
    bottom: { type: "wall" },
  },
});

/** Start-up Couette flow, as a Fourier series. */
function couette({ y, t }) {
  let u = y;
  for (let n = 1; n < 200; n++)
    u += ((2 * (-1) ** n) / (n * PI)) * sin(n * PI * y) * exp(-((n * PI) ** 2) * t);
  return [u, 0];
}

/** The Taylor-Green vortex, carried by a uniform stream. */
const vortex = ({ x, y, t }) => {
  const [a, b, decay] = [x - t, y - 0.5 * t, exp(-0.2 * t)];
  return [1 + sin(a) * cos(b) * decay, 0.5 - cos(a) * sin(b) * decay];
};

const taylorGreen = (cells) => ({
  mesh: rectangle({ size: [2 * PI, 2 * PI], cells: [cells, cells] }),
  fluid: { kinematicViscosity: 0.1 },
  boundaries: { left: { type: "periodic", with: "right" }, bottom: { type: "periodic", with: "top" } },
  initial: { velocity: vortex },
});

describe("start-up Couette flow", () => {
  it("matches the series at each output time, with steps of its own choice", async () => {
    const errors = [];
    const flow = await solveTransient({
      ...channel(1),
      time: { end: 0.3, outputTimes: [0.02, 0.1, 0.3] },
      onOutput: (now) => errors.push([now.time, largestError(now, couette)]),
    });
    expect(errors.map(([time]) => time)).toEqual([0.02, 0.1, 0.3]);
    for (const [, error] of errors) expect(error).toBeLessThan(3e-3);
    expect(flow.steps).toBeLessThan(150);
    const shear = 1 + 2 * (exp(-0.3 * PI ** 2) + exp(-1.2 * PI ** 2));
    expect(flow.force("top")[0] / 0.25).toBeCloseTo(-shear, 2);
  });

  it("is the same when the wall starts later, by a jump", async () => {
    for (const top of ["t < 0.37 ? 0 : 1", "t <= 0.37 ? 0 : 1"]) {
      for (const outputTimes of [[], [0.37]]) {
        const flow = await solveTransient({ ...channel(top), time: { end: 0.47, outputTimes } });
        expect(largestError(flow, ({ y }) => couette({ y, t: 0.1 }))).toBeLessThan(2e-3);
        expect(flow.rejectedSteps).toBeLessThan(10);
      }
    }
  });
});

describe("the Taylor-Green vortex", () => {
  it("matches the exact velocity and pressure, and converges with the mesh and the step", async () => {
    const solve = (cells) => solveTransient({ ...taylorGreen(cells), time: { end: 1, step: 0.8 / cells } });
    const [coarse, fine] = [await solve(16), await solve(32)];
    expect(largestError(fine, vortex)).toBeLessThan(3e-3);
    expect(largestError(coarse, vortex) / largestError(fine, vortex)).toBeGreaterThan(3.5);
    expect(fine.probe([1.5, 1]).pressure).toBeCloseTo((exp(-0.4) * cos(1)) / 2, 2);
    expect(fine.newtonIterations / fine.steps).toBeLessThan(1.5);
    expect(fine.settings.factorisations).toBeLessThan(fine.steps / 4);
  });

  it.each([
    ["backwardEuler", 1],
    ["bdf2", 2],
  ])("shows %s to be of order %i", async (scheme, order) => {
    const problem = taylorGreen(12);
    const flows = [];
    for (const step of [0.05, 0.025, 0.0125])
      flows.push(await solveTransient({ ...problem, time: { end: 1, step, scheme } }));
    expect(flows.map(({ steps }) => steps)).toEqual([20, 40, 80]);
    const observed = Math.log2(distance(flows[0], flows[1]) / distance(flows[1], flows[2]));
    expect(Math.abs(observed - order)).toBeLessThan(0.1);
  });

  it("errs less as the tolerance falls", async () => {
    const problem = taylorGreen(12);
    const solve = (time) => solveTransient({ ...problem, time: { end: 2, ...time } });
    const truth = await solve({ step: 0.004 });
    const [loose, tight] = [
      await solve({ tolerance: 1e-3, maxStep: 1 }),
      await solve({ tolerance: 1e-5, maxStep: 1 }),
    ];
    expect(distance(loose, truth)).toBeLessThan(3e-2);
    expect(distance(tight, truth)).toBeLessThan(distance(loose, truth) / 10);
  });

  it("loses the part of its initial field that is a gradient, with no trace in the pressure", async () => {
    const time = { end: 0.4, step: 0.05 };
    const clean = { ...taylorGreen(24), time, probes: [[1, 2]] };
    const velocity = (at) => [vortex(at)[0] + 0.5 * sin(at.x), vortex(at)[1]];
    const [a, b] = [await solveTransient(clean), await solveTransient({ ...clean, initial: { velocity } })];
    expect(distance(a, b)).toBeLessThan(5e-3);
    expect(b.history[0].probes[0].pressure).toBeCloseTo(a.history[0].probes[0].pressure, 1);
  });
});

describe("forcing that varies in time", () => {
  it("gives Womersley's flow under an oscillating body force, with its frequency and amplitude", async () => {
    const omega = 8 * PI;
    const flow = await solveTransient({
      ...channel(0, 24),
      acceleration: [({ t }) => omega * cos(omega * t), 0],
      probes: [[0.1, 0.5]],
      time: { end: 2 },
    });
    // On the centre line the amplitude is |1 − 1/cosh((1 + i) k)|.
    const k = Math.sqrt(omega / 2) / 2;
    const [re, im] = [Math.cosh(k) * cos(k), Math.sinh(k) * sin(k)];
    const amplitude = Math.hypot(re - 1, im) / Math.hypot(re, im);
    const found = flow.statistics("probe1_velocity_x", { length: 2, speed: 4 });
    expect(found.amplitude / amplitude).toBeCloseTo(1, 2);
    expect((found.rms * Math.SQRT2) / amplitude).toBeCloseTo(1, 2);
    expect(found.mean).toBeCloseTo(0, 3);
    expect(found.strouhal).toBeCloseTo(2, 3);
  });

  it("keeps the flow rate along a long channel, and does not take the solver's own error for the step's", async () => {
    const flow = await solveTransient({
      mesh: rectangle({ size: [8, 1], cells: [64, 6] }),
      fluid: { kinematicViscosity: 0.01 },
      boundaries: {
        left: { type: "inlet", velocity: ["t^2", 0] },
        right: { type: "outlet" },
        "*": { type: "wall" },
      },
      time: { end: 1 },
    });
    for (const { time, boundaries } of flow.history)
      expect(boundaries.right.flowRate).toBeCloseTo(time ** 2, 4);
    expect(flow.steps).toBeLessThan(150);
  });

  it("accelerates a plug of fluid in 3D by the pressure that Newton's law asks for", async () => {
    const flow = await solveTransient({
      mesh: box({ size: [2, 1, 1], cells: [8, 4, 4] }),
      fluid: { kinematicViscosity: 0.1, density: 3 },
      boundaries: {
        left: { type: "inlet", velocity: ["1 + t^2", 0, 0] },
        right: { type: "outlet", pressure: ({ t }) => 100 + t },
        "*": { type: "slip" },
      },
      probes: [[0.5, 0.5, 0.5]],
      time: { end: 1, step: 0.1 },
    });
    for (const { time, probes, boundaries } of flow.history.slice(2)) {
      expect(probes[0].pressure).toBeCloseTo(100 + time + 3 * 2 * time * 1.5, 1);
      expect(boundaries.right.flowRate).toBeCloseTo(1 + time ** 2, 4);
    }
    expect(flow.history.at(-1).probes[0].pressure).toBeCloseTo(flow.probe([0.5, 0.5, 0.5]).pressure, 10);
  });
});

it("follows the decay of a Beltrami flow in 3D", async () => {
  const exact = ({ x, y, z, t }) =>
    [sin(z) + cos(y), sin(x) + cos(z), sin(y) + cos(x)].map((u) => u * exp(-0.5 * t));
  const pairs = { left: "right", bottom: "top", back: "front" };
  const flow = await solveTransient({
    mesh: box({ size: [2 * PI, 2 * PI, 2 * PI], cells: [10, 10, 10] }),
    fluid: { kinematicViscosity: 0.5 },
    boundaries: Object.fromEntries(
      Object.entries(pairs).map(([name, other]) => [name, { type: "periodic", with: other }]),
    ),
    initial: { velocity: exact },
    time: { end: 1, step: 0.125 },
  });
  expect(largestError(flow, exact)).toBeLessThan(0.05);
});

it("stays smooth on stretched wall cells, in short steps from rest", async () => {
  const problem = {
    mesh: rectangle({ size: [3, 1], cells: [24, 10], clustering: 2 }),
    fluid: { kinematicViscosity: 2e-4 },
    boundaries: { left: { type: "inlet", pressure: 1 }, right: { type: "outlet" }, "*": { type: "wall" } },
  };
  for (const step of [3e-4, undefined]) {
    const flow = await solveTransient({ ...problem, time: { end: 0.01, step } });
    // The fluid gains speed as a whole, and only along the channel.
    const speed = flow.time / 3;
    expect(flow.probe([1.5, 0.5]).velocity[0] / speed).toBeCloseTo(1, 2);
    expect(Math.max(...flow.velocity.filter((_, i) => i % 2 === 1).map(Math.abs)) / speed).toBeLessThan(0.01);
  }
});

describe("steady flows", () => {
  const cavity = {
    mesh: rectangle({ size: [1, 1], cells: [12, 12] }),
    fluid: { kinematicViscosity: 0.02 },
    boundaries: { top: { type: "wall", velocity: [1, 0] }, "*": { type: "wall" } },
  };

  it("are reached from rest, and kept", async () => {
    const steady = await solveSteady(cavity);
    expect(distance(await solveTransient({ ...cavity, time: { end: 60 } }), steady)).toBeLessThan(1e-6);
    expect(
      distance(await solveTransient({ ...cavity, initial: steady, time: { end: 1 } }), steady),
    ).toBeLessThan(1e-6);
    expect(
      distance(await solveTransient({ ...cavity, time: { end: 1, step: 0.5, fromSteady: true } }), steady),
    ).toBeLessThan(1e-6);
  });

  it("include rest, with or without gravity", async () => {
    const still = { ...cavity, boundaries: { "*": { type: "wall" } }, time: { end: 5 } };
    for (const acceleration of [undefined, [0, -9.81]]) {
      const flow = await solveTransient({ ...still, acceleration });
      expect(largestError(flow, () => [0, 0])).toBeLessThan(1e-6);
      expect(flow.steps).toBeLessThan(100);
    }
  });
});

it("takes the means of a quadratic over cells exactly", async () => {
  const triangles = await polygon({ outline: { rectangle: { size: [1, 1] } }, size: 0.3 });
  for (const mesh of [triangles, box({ size: [1, 1, 1], cells: [2, 3, 2], clustering: 1 })]) {
    const means = cellMeans(
      mesh,
      await vectorField(["x^2", "x * y", "z^2"].slice(0, mesh.dimension), [], mesh.dimension),
    );
    const integral = (k) =>
      mesh.cellVolumes.reduce((sum, volume, cell) => sum + volume * means[cell * mesh.dimension + k], 0);
    expect(integral(0)).toBeCloseTo(1 / 3, 13);
    expect(integral(1)).toBeCloseTo(1 / 4, 13);
  }
});

describe("statistics", () => {
  const sample = (f) => Array.from({ length: 400 }, (_, i) => (i + 0.3 * sin(i)) / 40).map((t) => [t, f(t)]);

  it("hold over whole periods of unevenly sampled signals, ripples aside", () => {
    const plain = statisticsOf(
      sample((t) => 3 + 2 * sin(5 * t)),
      1,
      9,
    );
    for (const [key, value] of Object.entries({
      mean: 3,
      rms: Math.SQRT2,
      amplitude: 2,
      max: 5,
      frequency: 2.5 / PI,
    }))
      expect(plain[key], key).toBeCloseTo(value, 3);
    expect(
      statisticsOf(
        sample((t) => sin(3 * t) - 0.2 * sin(27 * t)),
        0,
        9,
      ).periods,
    ).toBe(3);
  });

  it("give no frequency to a signal that settles, or to noise", () => {
    const settling = statisticsOf(
      sample((t) => exp(-t)),
      1,
      2,
    );
    expect(settling.mean).toBeCloseTo(exp(-1) - exp(-2), 4);
    expect(settling.frequency).toBeUndefined();
    expect(
      statisticsOf(
        sample((t) => 1 + 1e-10 * sin(9 * t)),
        0,
        9,
      ).frequency,
    ).toBeUndefined();
  });
});

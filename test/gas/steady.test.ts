// Steady flows of a gas, against exact solutions.
import { box, polygon, rectangle, solveSteady } from "fvlbm";
import { describe, expect, it } from "vitest";
import {
  cone,
  couette,
  nozzle,
  obliqueShock,
  pitotPressure,
  powerViscosity,
} from "../../validation/gas/exact.ts";
import { supersonicCylinder, wedge } from "../../validation/gas/meshes.ts";
import { jitteredBox, seededRandom } from "../support/meshes.ts";
import {
  DENSITY,
  finestSteps,
  offBy,
  PRESSURE,
  SOUND_SPEED,
  smallAerofoil,
  stream,
  TEMPERATURE,
  triangles,
  viscousAir,
} from "./support.ts";

const ANGLE = (15 * Math.PI) / 180;
const slope = Math.tan(ANGLE);

const onWedge = (mach: number, mesh, solver = {}) =>
  solveSteady({
    mesh,
    gas: {},
    solver,
    boundaries: {
      floor: { type: "wall" },
      wedge: { type: "wall" },
      outlet: { type: "outlet" },
      "*": { type: "farfield", ...stream(mach) },
    },
  });

const onAerofoil = async (mach: number, degrees: number, more = {}, vortex?: boolean) =>
  solveSteady({
    mesh: await smallAerofoil(),
    gas: {},
    boundaries: { wing: { type: "wall" }, far: { type: "farfield", ...stream(mach, degrees), vortex } },
    ...more,
  });

describe("an inviscid gas", () => {
  it.each(["quads", "triangles"] as const)(
    "has an oblique shock's pressure on a wedge of %s",
    async (elements) => {
      const flow = await onWedge(2, wedge({ elements, scale: 1e-3 }));
      expect(
        flow.probe([1.3e-3, 0.8e-3 * slope]).pressure / PRESSURE / obliqueShock(2, ANGLE).pressure,
      ).toBeCloseTo(1, 2);
      expect(flow.residual).toBeLessThan(1e-10);
      expect(finestSteps(flow)).toBeLessThanOrEqual(25);
      expect(flow.warnings).toEqual([]);
    },
  );

  it.each(["smooth", "venkatakrishnan"])(
    "overshoots little on a wedge at Mach 5, with the limiter %s",
    async (limiter) => {
      const flow = await onWedge(5, wedge(), { limiter });
      const peak = Math.max(...flow.pressure.filter((_, cell) => flow.mesh.cellCentres[2 * cell] > 0.9));
      expect(peak / PRESSURE).toBeLessThan(1.05 * obliqueShock(5, ANGLE).pressure);
    },
  );

  it.each([3, 10])("has a pitot tube's pressure on a cylinder at Mach %d, and no lift", async (mach) => {
    const flow = await solveSteady({
      mesh: supersonicCylinder(),
      gas: {},
      boundaries: {
        cylinder: { type: "wall" },
        inlet: { type: "inlet", ...stream(mach) },
        outlet: { type: "outlet" },
      },
    });
    expect(Math.abs(flow.probe([-1, 0]).pressure / PRESSURE / pitotPressure(mach) - 1)).toBeLessThan(0.015);
    expect(Math.abs(flow.coefficients("cylinder", { length: 2 }).lift)).toBeLessThan(1e-6);
    // No probe across the shock leaves the range of the cells.
    const line = flow.sampleLine([-2.9, 0], [-1, 0], 200).map(({ pressure }) => pressure);
    expect(Math.min(...line)).toBeGreaterThanOrEqual(Math.min(...flow.pressure));
  });

  it("has Taylor and Maccoll's pressure on a cone", async () => {
    const mesh = await polygon({
      outline: [
        [-0.2, 0],
        [0, 0],
        [1, slope],
        [1, 0.9],
        [-0.2, 0.9],
      ],
      size: 0.04,
    });
    const flow = await solveSteady({
      mesh,
      axisymmetric: true,
      gas: {},
      boundaries: {
        cone: { type: "wall", where: "x > 0 and x < 0.999 and y < 0.3" },
        out: { type: "outlet", where: "x > 0.999" },
        "*": { type: "farfield", ...stream(2) },
      },
    });
    expect(flow.force("cone")[0] / (Math.PI * slope ** 2 * PRESSURE) / cone(2, ANGLE).pressure).toBeCloseTo(
      1,
      2,
    );
  });

  it("chokes a nozzle, and puts its shock where the back pressure asks", async () => {
    const height = (x: number) => 0.01 * (1 + 0.8 * ((x - 0.08) / 0.1) ** 2);
    const wall = Array.from({ length: 51 }, (_, i) => [0.2 - 0.004 * i, height(0.2 - 0.004 * i)]);
    const flow = await solveSteady({
      mesh: await polygon({ outline: [[0, 0], [0.2, 0], ...wall], size: 0.002 }),
      gas: {},
      boundaries: {
        in: { type: "inlet", where: "x < 1e-9", totalPressure: 3e5, totalTemperature: 300 },
        out: { type: "outlet", where: "x > 0.19999", pressure: 2.1e5 },
        "*": { type: "wall" },
      },
    });
    const exact = nozzle({ area: height, throat: 0.08, exit: 0.2, backPressure: 0.7 });
    expect(flow.massFlowRate("out") / ((exact.massFlow * 3e5) / Math.sqrt(287.05 * 300))).toBeCloseTo(1, 3);
    expect(Math.abs(flow.massFlowRate(["in", "out"]))).toBeLessThan(1e-8);
    expect(flow.heatFlow("out") / flow.massFlowRate("out") / (3.5 * 287.05 * 300)).toBeCloseTo(1, 3);
    const shock = flow.sampleLine([0.1, 0.007], [0.2, 0.007], 201).find(({ mach }) => mach < 1);
    expect(Math.abs(shock.point[0] - exact.shock)).toBeLessThan(0.004);
  });

  it.each([0.1, 0.5])(
    "has next to no drag at Mach %d, and with a far vortex the lift of theory",
    async (mach) => {
      const [plain, free] = [await onAerofoil(mach, 2), await onAerofoil(mach, 2, {}, true)];
      const [near, far] = [plain, free].map((flow) => flow.coefficients("wing", { length: 1 }));
      expect(Math.abs(far.drag)).toBeLessThan(1e-3);
      // Panel methods give 0.2414 in an incompressible stream. Prandtl and Glauert's rule is a little low.
      expect(Math.abs((far.lift * Math.sqrt(1 - mach ** 2)) / 0.2414 - 1)).toBeLessThan(0.04);
      expect(near.lift).toBeLessThan(far.lift);
      expect(finestSteps(free)).toBeLessThanOrEqual(25);
    },
  );

  it("keeps a uniform stream, at any speed and in any direction", async () => {
    const random = seededRandom(3);
    for (const preset of [undefined, "xu2021", "joshi2010"]) {
      const velocity = [0, 1, 2].map(() => 1500 * (random() - 0.5));
      const flow = await solveSteady({
        mesh: jitteredBox({ size: [1, 1, 1], cells: [3, 3, 3] }),
        gas: { gamma: 1.1 + random() / 2 },
        solver: { preset },
        boundaries: { "*": { type: "farfield", velocity, pressure: 2e4, density: 0.3 } },
      });
      expect(offBy(flow.density, () => 0.3)).toBeLessThan(1e-12);
      expect(offBy(flow.velocity, (i) => velocity[i % 3])).toBeLessThan(1e-12);
    }
  });

  it("is the same in any units", async () => {
    const inSI = await onWedge(3, wedge({ cells: [24, 16], scale: 1e-4 }));
    const plain = await solveSteady({
      mesh: wedge({ cells: [24, 16] }),
      gas: { gasConstant: 1 },
      boundaries: {
        floor: { type: "wall" },
        wedge: { type: "wall" },
        outlet: { type: "outlet" },
        "*": { type: "farfield", velocity: [3 * Math.sqrt(1.4), 0], pressure: 1, temperature: 1 },
      },
    });
    const forces = [inSI.coefficients("wedge", { length: 1e-4 }), plain.coefficients("wedge", { length: 1 })];
    expect(forces[0].drag / forces[1].drag).toBeCloseTo(1, 8);
  });

  it("is the same on any number of threads, and soon found again from its own solution", async () => {
    const [one, two] = [
      await onAerofoil(0.8, 1, { solver: { threads: 1 } }),
      await onAerofoil(0.8, 1, { solver: { threads: 2 } }),
    ];
    expect(two.pressure).toEqual(one.pressure);
    expect((await onAerofoil(0.8, 1, { initial: one })).newtonIterations).toBeLessThan(2);
  });

  it("has nearly the default's forces by the preset xu2021", async () => {
    const [usual, paper] = [
      await onAerofoil(0.63, 2),
      await onAerofoil(0.63, 2, { solver: { preset: "xu2021" } }),
    ];
    const [a, b] = [usual, paper].map((flow) => flow.coefficients("wing", { length: 1 }).lift);
    expect(Math.abs(b / a - 1)).toBeLessThan(0.03);
    expect(b).not.toBe(a);
  });
});

describe("a viscous gas", () => {
  it("has Couette's exact flow with a viscosity that varies, and keeps its mass", async () => {
    const [gap, viscosity, speed] = [1e-5, 1.8e-5, 2 * SOUND_SPEED];
    const flow = await solveSteady({
      mesh: await triangles([gap / 4, gap], gap / 24, [["left", "right"]]),
      gas: { dynamicViscosity: ({ temperature }) => viscosity * (temperature / TEMPERATURE) ** 0.76 },
      initial: { pressure: PRESSURE },
      boundaries: {
        bottom: { type: "wall" },
        top: { type: "wall", velocity: [speed, 0], temperature: TEMPERATURE },
        left: { type: "periodic", with: "right" },
      },
    });
    const exact = couette({ mach: 2, prandtl: 0.72, viscosity: powerViscosity(0.76) });
    expect(flow.force("bottom")[0] / ((exact.shear * viscosity * speed) / 4)).toBeCloseTo(1, 2);
    expect(flow.probe([gap / 8, 0]).temperature / TEMPERATURE / exact.wallTemperature).toBeCloseTo(1, 2);
    expect(flow.heatFlow("top") / (flow.force("bottom")[0] * speed)).toBeCloseTo(1, 6);
    expect(flow.totals.mass / ((DENSITY * gap ** 2) / 4)).toBeCloseTo(1, 9);
  });

  it("does not damp the shear of a hot layer at a Reynolds number of 7000", async () => {
    const [gap, viscosity, speed] = [1e-4, 1.8e-5, 3 * SOUND_SPEED];
    const flow = await solveSteady({
      mesh: await triangles([gap / 4, gap], gap / 20, [["left", "right"]]),
      gas: { dynamicViscosity: `${viscosity} * (temperature / ${TEMPERATURE})^0.76` },
      initial: { pressure: PRESSURE },
      boundaries: {
        bottom: { type: "wall" },
        top: { type: "wall", velocity: [speed, 0], temperature: TEMPERATURE },
        left: { type: "periodic", with: "right" },
      },
    });
    const { shear } = couette({ mach: 3, prandtl: 0.72, viscosity: powerViscosity(0.76) });
    expect(Math.abs(flow.force("bottom")[0] / ((shear * viscosity * speed) / 4) - 1)).toBeLessThan(0.01);
  });

  it.each([false, true])("has Poiseuille's fall of pressure, with axisymmetric: %s", async (axisymmetric) => {
    const flow = await solveSteady({
      mesh: await triangles([1e-2, 1e-3], 1.25e-4),
      axisymmetric,
      gas: { dynamicViscosity: 1e-3 },
      boundaries: {
        left: { type: "inlet", velocity: ["25 * (1 - (y/1e-3)^2)", 0], temperature: TEMPERATURE },
        right: { type: "outlet", pressure: PRESSURE },
        bottom: { type: "symmetry" },
        top: { type: "wall", temperature: TEMPERATURE },
      },
    });
    const fall = (flow.probe([0.004, 5e-4]).pressure - flow.probe([0.006, 5e-4]).pressure) / 0.002;
    expect(
      Math.abs(fall / ((axisymmetric ? 4 : 2) * 1e3 * flow.probe([0.005, 0]).velocity[0]) - 1),
    ).toBeLessThan(0.015);
    expect(finestSteps(flow)).toBeLessThanOrEqual(25);
  });

  it("is the same in a slab of hexahedra as in the plane", async () => {
    const solve = async (mesh) =>
      solveSteady({
        mesh,
        gas: viscousAir(0.5, 20),
        boundaries: {
          left: { type: "inlet", velocity: [170, 0, 0].slice(0, mesh.dimension), temperature: 300 },
          right: { type: "outlet", pressure: PRESSURE },
          top: { type: "wall", temperature: 400 },
          "*": { type: "symmetry" },
        },
      });
    const plane = await solve(rectangle({ size: [2, 1], cells: [12, 8] }));
    const slab = await solve(box({ size: [2, 1, 0.5], cells: [12, 8, 1] }));
    expect((2 * slab.heatFlow("top")) / plane.heatFlow("top")).toBeCloseTo(1, 6);
    expect((2 * slab.force("top")[0]) / plane.force("top")[0]).toBeCloseTo(1, 6);
  });
});

// Inlets by flow rate, by speed and by total pressure.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { box, polygon, readCase, rectangle, solveSteady, solveTransient, sweep } from "../../src/index.ts";
import { itemOf } from "../../src/mesh/points.ts";
import { saveCase } from "../cases/support.ts";
import { annulus, extruded, irregularTriangles, mixedPolygons, transform } from "../support/meshes.ts";
import { resolved } from "../support/set-up.ts";
import { relative, velocityError, wall } from "./support.ts";

const [outlet, slip] = [{ type: "outlet" }, { type: "slip" }];
const byRate = (flowRate, more = {}) => ({ type: "inlet", flowRate, ...more });
const fluid = { kinematicViscosity: 0.1 };

/** The faces of a boundary, each with its centre, its area and the inward speed that is imposed on it. */
async function imposedOn(name, mesh, boundaries) {
  const { patches, valuesAt } = await resolved({ mesh, fluid, boundaries });
  const { velocity } = valuesAt(0);
  return Array.from(patches.find((patch) => patch.name === name).faces, (face) => {
    const vector = itemOf(mesh.faceAreas, mesh.dimension, face);
    const u = itemOf(velocity, mesh.dimension, face - mesh.interiorFaceCount);
    const area = Math.hypot(...vector);
    const speed = -u.reduce((sum, part, k) => sum + part * vector[k], 0) / area;
    expect(Math.hypot(...u)).toBeCloseTo(Math.abs(speed), 10);
    return { at: itemOf(mesh.faceCentres, mesh.dimension, face), area, speed };
  });
}

/** The greatest difference from the face means of an exact profile with the same rate, relative to its peak. */
async function profileError(mesh, name, others, exact) {
  const { dimension } = mesh;
  const along = (at) =>
    Array.from({ length: dimension }, (_, k) => (k === (name === "left" ? 0 : 2) ? exact(at) : 0));
  const truth = await imposedOn(name, mesh, { ...others, [name]: { type: "inlet", velocity: along } });
  const rate = truth.reduce((sum, { area, speed }) => sum + area * speed, 0);
  const found = await imposedOn(name, mesh, { ...others, [name]: byRate(rate) });
  const errors = found.map(({ speed }, i) => Math.abs(speed - truth[i].speed));
  return Math.max(...errors) / Math.max(...truth.map(({ speed }) => speed));
}

/** −∇²w = 1 in the unit square, by its Fourier series. */
function squareDuct(y, z) {
  let w = (y * (1 - y)) / 2;
  for (let k = Math.PI; k < 200; k += 2 * Math.PI)
    w -= (4 * Math.sin(k * y) * Math.cosh(k * (z - 0.5))) / (k ** 3 * Math.cosh(k / 2));
  return w;
}

describe("the developed profile", () => {
  const plane = rectangle({ size: [1, 1], cells: [2, 7], clustering: 1 });
  const walled = { right: outlet, "*": wall };

  test.each([
    ["between walls", {}, ({ y }) => y * (1 - y)],
    ["beside a plane of symmetry", { top: { type: "symmetry" } }, ({ y }) => y * (2 - y)],
    ["between slip sides", { "*": slip }, () => 1],
    ["across a period", { top: { type: "periodic", with: "bottom" } }, () => 1],
    ["under a sliding wall", { top: { ...wall, velocity: [0.7, 0] } }, ({ y }) => 0.7 * y + y * (1 - y)],
  ])("is exact in 2D %s", async (_, sides, exact) => {
    expect(await profileError(plane, "left", { ...walled, ...sides }, exact)).toBeLessThan(1e-9);
  });

  test.each([
    ["rectangles", (grid) => rectangle({ ...grid, clustering: 2 })],
    ["triangles", irregularTriangles],
    ["mixed polygons", mixedPolygons],
  ])(
    "of a square duct of %s tends to that of the series, at second order in its corners",
    async (_, make) => {
      for (const n of [6, 18]) {
        const mesh = extruded(make({ size: [1, 1], cells: [n, n] }), 1);
        const error = await profileError(mesh, "back", { front: outlet, "*": wall }, ({ x, y }) =>
          squareDuct(x, y),
        );
        expect(error).toBeLessThan(0.25 / n ** 2);
      }
    },
  );

  test.each([1, 2, 5])(
    "of a slot is a parabola, with %i cells across its periodic or slip sides",
    async (cells) => {
      const mesh = box({ size: [1, 1, 0.3], cells: [1, 6, cells], elements: "tetrahedra" });
      for (const sides of [{ back: { type: "periodic", with: "front" } }, { back: slip, front: slip }])
        expect(
          await profileError(mesh, "left", { ...walled, ...sides }, ({ y }) => y * (1 - y)),
        ).toBeLessThan(1e-9);
    },
  );

  test("of an annulus has the logarithm", async () => {
    const mesh = extruded(annulus(rectangle({ size: [1, 1], cells: [6, 96] }), 0.25, 1), 1);
    const exact = ({ x, y }) =>
      1 - x * x - y * y - ((1 - 0.25 ** 2) * Math.log(Math.hypot(x, y))) / Math.log(0.25);
    expect(await profileError(mesh, "back", { front: outlet, "*": wall }, exact)).toBeLessThan(5e-3);
  });

  test("goes on across a period: a slot that the sides cut in two is one slot", async () => {
    const boundaries = {
      jet: byRate(1, { where: "x == 0 and (y < 0.2 or y > 0.6)" }),
      top: { type: "periodic", with: "bottom" },
      ...walled,
    };
    for (const mesh of [
      rectangle({ size: [1, 1], cells: [1, 10] }),
      box({ size: [1, 1, 1], cells: [1, 10, 2] }),
    ]) {
      const sides = mesh.dimension === 3 ? { back: slip, front: slip } : {};
      for (const { at, speed } of await imposedOn("jet", mesh, { ...boundaries, ...sides })) {
        const s = (at[1] + 0.4) % 1;
        expect(speed).toBeCloseTo((6 * (s * (0.6 - s) - 0.1 ** 2 / 12)) / 0.6 ** 3, 9);
      }
    }
  });

  test("shares the rate among slots as the cubes of their widths", async () => {
    const jets = byRate(9, { where: "x == 0 and (y < 0.3 or y > 0.4)" });
    const faces = await imposedOn("jets", rectangle({ size: [1, 1], cells: [1, 10] }), { jets, ...walled });
    const lower = faces
      .filter(({ at }) => at[1] < 0.3)
      .reduce((sum, { area, speed }) => sum + area * speed, 0);
    expect(lower).toBeCloseTo(1, 9);
  });

  test("does not change as a duct is turned, moved and scaled, and has the given rate to rounding", async () => {
    const duct = box({ size: [1, 1, 2], cells: [1, 3, 4], elements: "tetrahedra" });
    const sorted = (faces) => faces.map(({ area, speed }) => area * speed).sort((a, b) => a - b);
    const upright = sorted(await imposedOn("left", duct, { left: byRate(1), ...walled }));
    const angle = fc.double({ min: 0, max: 6, noNaN: true });
    const turn = (a, u, v) => [u * Math.cos(a) - v * Math.sin(a), u * Math.sin(a) + v * Math.cos(a)];
    const property = fc.asyncProperty(angle, angle, fc.integer({ min: -6, max: 2 }), async (a, b, power) => {
      const size = 10 ** power;
      const mesh = transform(duct, ([x, y, z]) => {
        const [u, v] = turn(a, x, y);
        return [u, ...turn(b, v, z)].map((part) => size * (part + 30));
      });
      const rates = sorted(await imposedOn("left", mesh, { left: byRate(size ** 2), ...walled }));
      for (const [i, rate] of rates.entries()) expect(rate / size ** 2).toBeCloseTo(upright[i], 8);
      expect(
        relative(
          rates.reduce((sum, rate) => sum + rate),
          size ** 2,
        ),
      ).toBeLessThan(1e-14);
    });
    await fc.assert(property, { seed: 1, numRuns: 10 });
  });
});

const channel = (left, more = {}) => ({
  mesh: rectangle({ size: [3, 1], cells: [12, 8] }),
  fluid,
  boundaries: { left, right: outlet, "*": wall },
  ...more,
});

test("a flow rate gives Poiseuille's flow, and a sweep follows it", async () => {
  for await (const [rate, flow] of sweep([2, 2.1, 0.5], (rate) => channel(byRate(rate)))) {
    expect(relative(flow.flowRate("left"), -rate)).toBeLessThan(1e-14);
    expect(relative(flow.probe([1, 0.5]).pressure, 12 * 0.1 * rate * 2)).toBeLessThan(1e-5);
    expect(flow.warnings).toEqual([]);
  }
});

test("a flat profile is that of a speed, and a rate may vary in time", async () => {
  const time = { end: 0.3, step: 0.1 };
  const flat = await solveTransient(channel(byRate("2 * t", { profile: "uniform" }), { time }));
  const bySpeed = await solveTransient(channel({ type: "inlet", speed: ({ t }) => 2 * t }, { time }));
  for (const [i, record] of flat.history.entries()) {
    expect(record.boundaries.left.flowRate).toBeCloseTo(-2 * record.time, 14);
    expect(record.boundaries.top.force[0]).toBeCloseTo(bySpeed.history[i].boundaries.top.force[0], 8);
  }
});

test("a speed on a circle gives the flow of a source", async () => {
  const mesh = annulus(rectangle({ size: [1, 1], cells: [12, 64] }), 1, 2);
  const flow = await solveSteady({
    mesh,
    fluid,
    boundaries: { left: { type: "inlet", speed: 3 }, right: { type: "inlet", speed: -1.5 } },
  });
  expect(velocityError(flow, ({ x, y }) => [x, y].map((part) => (3 * part) / (x * x + y * y)))).toBeLessThan(
    0.01,
  );
});

test("in a closed region a stated rate stays, and other inlets make way", async () => {
  const withRight = (right) => ({ ...channel(), boundaries: { left: byRate(1), right, "*": wall } });
  for (const right of [byRate(-1), { type: "inlet", speed: -1.0005 }])
    expect((await solveSteady(withRight(right))).flowRate("right")).toBeCloseTo(1, 14);
  await expect(solveSteady(withRight(byRate(-1.0005)))).rejects.toThrow(/leaves through "right".*no way in/);
  await expect(solveSteady(withRight(wall))).rejects.toThrow(/enters through "left".*no way out/);
});

describe("a reservoir", () => {
  const reservoir = (totalPressure) => ({ type: "inlet", totalPressure });
  const water = { kinematicViscosity: 1e-6, density: 1000 };

  test("gives Torricelli's speed between slip sides, whichever way the fluid goes", async () => {
    const mesh = await polygon({ outline: { rectangle: { size: [0.02, 0.01] } }, size: 0.002 });
    for (const sign of [1, -1]) {
      const boundaries = { left: reservoir(1e5 + 5 * sign), right: reservoir(1e5), "*": slip };
      const flow = await solveSteady({ mesh, fluid: water, boundaries });
      expect(flow.flowRate("right") / 0.01).toBeCloseTo(0.1 * sign, 7);
      expect(flow.probe([0.01, 0.005]).pressure).toBeCloseTo(1e5 + Math.min(0, 5 * sign), 5);
    }
  });

  test("starts a column of length L as U tanh(U t / 2L)", async () => {
    const boundaries = { left: reservoir(2), right: outlet, "*": slip };
    const { history } = await solveTransient({ ...channel(), boundaries, time: { end: 4, step: 0.1 } });
    for (const { time, boundaries } of history)
      expect(boundaries.right.flowRate).toBeCloseTo(2 * Math.tanh(time / 3), 2);
  });

  test("brings a disturbed column back at the rate U / L", async () => {
    const boundaries = { left: reservoir(2), right: outlet, "*": slip };
    const flow = await solveSteady({ ...channel(), fluid: { kinematicViscosity: 1 }, boundaries });
    expect((await flow.stability()).eigenvalues[0].growthRate).toBeCloseTo(-2 / 3, 3);
  });

  test("is hydrostatic on request, and is warned of where it is not", async () => {
    const heavy = (hydrostatic) => ({
      ...channel(),
      acceleration: [0, -3],
      boundaries: {
        left: { ...reservoir(2), hydrostatic },
        right: { ...outlet, hydrostatic: true },
        "*": wall,
      },
    });
    const [light, level] = [await solveSteady(channel(reservoir(2))), await solveSteady(heavy(true))];
    expect(level.flowRate("right")).toBeCloseTo(light.flowRate("right"), 7);
    expect(level.warnings).toEqual([]);
    expect((await solveSteady(heavy(false))).warnings.map(({ code }) => code)).toContain("notHydrostatic");
  });
});

test("a case gives rates in units that suit its dimension", async () => {
  const duct = { box: { size: [1, 1, 1], cells: [2, 2, 2] } };
  const read = (left, more) =>
    readCase(saveCase({ boundaries: { left, right: outlet, "*": wall }, ...more }));
  const rateOf = async (...given) => (await read(...given)).boundaries.left.flowRate;
  expect(await rateOf(byRate("6 ml/min"), { mesh: duct })).toBeCloseTo(1e-7, 20);
  expect(await rateOf(byRate("3.6 L/h"), { mesh: duct })).toBeCloseTo(1e-6, 19);
  expect(await rateOf(byRate("Q"), { mesh: duct, parameters: { Q: "60 µl/min" } })).toBeCloseTo(1e-9, 22);
  expect(await rateOf(byRate("6 ml/min/mm"))).toBeCloseTo(1e-4, 17);
  await expect(read(byRate("6 ml/min"))).rejects.toThrow(/left.flowRate: .*per unit depth, such as m\^2\/s/);
  await expect(read(byRate("6 kg/s"), { mesh: duct })).rejects.toThrow(/flow rate, such as m\^3\/s/);
  expect((await read({ type: "inlet", speed: "2 cm/s" })).boundaries.left.speed).toBe(0.02);
  expect((await read({ type: "inlet", totalPressure: "2 kPa" })).boundaries.left.totalPressure).toBe(2000);
});

test.each([
  [byRate(1, { speed: 1 }), /needs one of .* not both "speed".*"flowRate"/],
  [{ type: "inlet" }, /needs one of "velocity"/],
  [byRate("y"), /flowRate: .* only with t/],
  [byRate(Number.NaN), /flowRate: expected a finite number/],
  [byRate(1, { profile: "flat" }), /profile: "flat" is not one of/],
  [{ type: "inlet", speed: 1, profile: "uniform" }, /profile: applies only/],
  [byRate(1, { hydrostatic: true }), /hydrostatic: applies only/],
  [{ type: "outlet", flowRate: 1 }, /takes no "flowRate". These do: "inlet".*"periodic"/],
])("%j is refused", async (left, message) => {
  await expect(solveSteady(channel(left))).rejects.toThrow(message);
});

test("a piece without friction beside one with it is refused", async () => {
  const boundaries = {
    jets: byRate(1, { where: "x == 0 and (y < 0.3 or y > 0.6)" }),
    right: outlet,
    bottom: wall,
    "*": slip,
  };
  await expect(solveSteady({ ...channel(), boundaries })).rejects.toThrow(/touches no wall/);
});

test("the papers' schemes take a flow rate, and refuse a reservoir", async () => {
  const solver = { preset: "xu2023", tolerance: 1e-5 };
  expect((await solveSteady(channel(byRate(0.1), { solver }))).flowRate("right")).toBeCloseTo(0.1, 2);
  await expect(solveSteady(channel({ type: "inlet", totalPressure: 1 }, { solver }))).rejects.toThrow(
    /totalPressure: "xu2023" has no such inlet/,
  );
});

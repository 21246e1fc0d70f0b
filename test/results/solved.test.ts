import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readCase, rectangle, solveSteady } from "fvlbm";
import { expect, test, vi } from "vitest";
import { distance } from "../../src/mesh/points.ts";
import { saveCase } from "../cases/support.ts";
import { annulus } from "../support/meshes.ts";
import { parseCsv, textsOf } from "./readers.ts";

const errorOf = (value: number, exact: number) => Math.abs(value / exact - 1);

test("the cavity at Re = 1000 has the vortices and wall shear of Botella and Peyret (1998)", async () => {
  const flow = await solveSteady({
    mesh: rectangle({ size: [1, 1], cells: [64, 64], clustering: 1.5 }),
    fluid: { kinematicViscosity: 1e-3 },
    boundaries: { top: { type: "wall", velocity: [1, 0] }, "*": { type: "wall" } },
  });
  const found = flow.vortices();
  const published = [
    [-0.1189366, 0.5308, 0.5652],
    [1.729717e-3, 0.864, 0.1118],
    [2.334528e-4, 0.0833, 0.0781],
  ];
  published.forEach(([psi, ...point], k) => {
    expect(distance(found[k].point, point)).toBeLessThan(0.003);
    expect(errorOf(found[k].streamFunction, psi)).toBeLessThan(k === 0 ? 0.01 : 0.05);
  });
  expect(errorOf(found[0].vorticity, -2.067753)).toBeLessThan(0.01);
  // On the floor, the shear is −νω.
  const floor = flow.sampleBoundary("bottom");
  expect(errorOf((floor[31].shear + floor[32].shear) / 2, -4.16648e-3)).toBeLessThan(0.03);
  const inner = flow.separationPoints("bottom").filter(({ distance }) => Math.abs(distance - 0.5) < 0.4);
  expect(inner.map(({ type }) => type)).toEqual(["separation", "reattachment"]);
});

test("a turning cylinder feels the torque of Couette flow", async () => {
  const flow = await solveSteady({
    mesh: annulus(rectangle({ size: [1, 1], cells: [16, 96] }), 1, 2),
    fluid: { kinematicViscosity: 0.1, density: 2 },
    boundaries: { left: { type: "wall", velocity: ({ x, y }) => [-y, x] }, "*": { type: "wall" } },
  });
  const torque = (16 * Math.PI * 0.2) / 3;
  expect(errorOf(flow.moment("right")[0], torque)).toBeLessThan(0.01);
  expect(errorOf(flow.moment("left")[0], -torque)).toBeLessThan(0.01);
});

test("a case asks for tables, plots and a report", async () => {
  const path = saveCase({
    output: [
      { path: "vortices.csv", table: "Vortices" },
      {
        path: "u.svg",
        from: [0.5, 0],
        to: ["50 cm", 1],
        y: "speed",
        compare: { label: "Lid", x: [1], y: [1] },
      },
      {
        path: "report.html",
        reference: { speed: 1, length: 1 },
        pictures: [{ boundary: "bottom", y: "shear" }],
      },
    ],
  });
  const problem = await readCase(path);
  const flow = await solveSteady(problem);
  for (const { path, options } of problem.output) await flow.write(path, options);
  const read = (name: string) => readFileSync(join(dirname(path), name), "utf8");
  expect(Number(parseCsv(read("vortices.csv"))[0].y)).toBe(flow.vortices()[0].point[1]);
  expect(textsOf(read("u.svg"))).toEqual(expect.arrayContaining(["Speed", "Lid"]));
  expect(read("report.html")).toMatch(
    /Converged.*Wall shear stress.*coefficient drag.*Newton step.*tolerance/s,
  );
});

test("a case's lines and histories are checked before any solve has loaded the kernels", async () => {
  vi.resetModules();
  const fresh = await import("../../src/io/case/index.ts");
  const inTime = (...output: object[]) =>
    fresh.readCase(saveCase({ time: { end: 1 }, probes: [[0.5, 0.5]], output }));
  const history = { path: "history.svg", table: "history", y: "probe1_pressure" };
  await inTime(history, { path: "line.csv", from: [0, 0], to: [1, 1] });
  await expect(inTime({ ...history, y: "probe2_pressure" })).rejects.toThrow('"probe1_pressure"');
});

// What two fluids refuse, and what they warn of.
import { solveSteady, solveTransient } from "fvlbm";
import { expect, test } from "vitest";
import { mapped } from "../../validation/meshes.ts";
import { codes, dropOn, pair, quads, WALL, WATER_AND_AIR } from "./support.ts";

const mesh = await quads([2e-3, 2e-3], 1e-4);
const [water, air] = WATER_AND_AIR;

test.each([
  [{ boundaries: { "*": { ...WALL, contactAngle: 0 } } }, /contactAngle.*between 0 and 180/],
  [
    { boundaries: { "*": { ...WALL, contactAngle: "90 + 1e5 * x" } } },
    /contactAngle.*between 0 and 180.* at \(/,
  ],
  [{ initial: { fraction: 1 } }, /every cell holds "water", and no inlet feeds "air"/],
  [{ initial: { fraction: "hypot(x, y) < 1" } }, /Check the test and its units/],
  [{ initial: { fraction: 0.5 } }, /do not mix/],
  [{ initial: {} }, /initial.fraction.*missing/],
  [{ fluids: [water, water] }, /both fluids are named "water"/],
  [{ fluids: [water] }, /fluids/],
  [{ fluids: [water, { ...air, dynamicViscosity: 1e-5 }] }, /either a "kinematicViscosity" or/],
  [{ surfaceTension: -1 }, /surfaceTension/],
  [{ solver: { interface: "allenCahn" } }, /solver.interface.*Solve in time/],
  [{ solver: { interface: "sharp" } }, /solver.interface/],
])("refuses %j", (more, message) => expect(solveSteady(dropOn(mesh, more))).rejects.toThrow(message));

const warningsOf = async (more) =>
  (await solveTransient(dropOn(mesh, { time: { end: 1e-7, step: 1e-7 }, ...more }))).warnings;

test("a drop that is too small for the mesh is told the cells that it needs", async () => {
  const [{ code, message }] = await warningsOf({
    initial: { fraction: "hypot(x - 1e-3, y - 1e-3) < 2.2e-4" },
  });
  expect(code).toBe("smallFeature");
  expect(Number(/Use cells of (\S+) or less/.exec(message)[1])).toBeLessThan(2.2e-4 / 4);
  expect(await warningsOf({ initial: { fraction: "hypot(x - 1e-3, y - 1e-3) < 5e-4" } })).toEqual([]);
});

test("so is a gap", async () => {
  const narrow = {
    mesh: await quads([2e-3, 4e-4], 1e-4),
    initial: { fraction: "x < 1e-3" },
    boundaries: { "*": WALL },
  };
  expect((await warningsOf(narrow))[0].message).toMatch(/The gap that the interface spans .* Use cells of/);
});

test("so are cells that grow abruptly beside the interface", async () => {
  const abrupt = mapped(mesh, (x, y) => [x, y + 1e4 * Math.max(0, y - 1.1e-3) ** 2]);
  const { warnings } = await solveSteady(
    dropOn(abrupt, { solver: { maxIterations: 1, allowUnconverged: true } }),
  );
  expect(codes({ warnings })).toContain("steepGrading");
});

test("a uniform pressure on a side under gravity is warned of", async () => {
  const sided = (hydrostatic) => ({
    acceleration: [0, -9.81],
    initial: { fraction: "y < 1e-3" },
    boundaries: { right: { type: "outlet", hydrostatic }, "*": WALL },
  });
  expect(codes({ warnings: await warningsOf(sided(false)) })).toEqual(["notHydrostatic"]);
  expect(await warningsOf(sided(true))).toEqual([]);
});

test("a free drop that is barely driven is warned of", async () => {
  const driven = (gravity) => warningsOf({ acceleration: [0, gravity] });
  expect(codes({ warnings: await driven(0.01) })).toEqual(["weakDrive"]);
  expect(await driven(9.81)).toEqual([]);
});

test("a drop that the flow carries away gives no steady solution without a word", async () => {
  const flow = await solveSteady({
    mesh: await quads([4, 2], 1 / 6),
    fluids: pair([0.1, 0.1], [1, 1]),
    surfaceTension: 30,
    initial: { fraction: "hypot(x - 2.5, y) < 0.9" },
    boundaries: {
      top: { ...WALL, velocity: [1, 0] },
      bottom: WALL,
      "*": { type: "farfield", velocity: ["y / 2", 0] },
    },
    solver: { allowUnconverged: true, maxIterations: 80 },
  });
  expect(flow.converged && !codes(flow).includes("bodyLeft")).toBe(false);
});

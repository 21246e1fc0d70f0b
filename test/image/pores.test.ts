// The mesh of an image's pores, and flow through it.
import fc from "fast-check";
import { describeMesh, image, solveSteady } from "fvlbm";
import { expect, test } from "vitest";
import { DRAGS, permeabilityOf, unitCell } from "../../validation/cases/images.ts";
import { relative, wall } from "../flow/support.ts";
import { seededRandom } from "../support/meshes.ts";
import { drawn } from "./support.ts";

const fluid = { kinematicViscosity: 1 };
const periodic = (partner, flowRate) => ({ type: "periodic", with: partner, flowRate });
const solveOn = (mesh, boundaries) => solveSteady({ mesh, fluid, boundaries: { ...boundaries, "*": wall } });

test.each(DRAGS[2].slice(0, 6))(
  "discs that fill %f of 64² pixels have the published permeability",
  async (...row) => {
    const { problem, published } = await unitCell(2, row, 64, 0);
    const flow = await solveSteady(problem);
    expect(relative(permeabilityOf(flow), published)).toBeLessThan(0.05);
    expect(flow.warnings).toEqual([]);
  },
);

test("denser discs, whose throats the image does not fix to 5%, are warned of", async () => {
  const { problem } = await unitCell(2, DRAGS[2][6], 64, 0.5);
  expect((await solveSteady(problem)).warnings).toMatchObject([{ code: "coarseImage" }]);
});

test("so have spheres, in 24³ voxels and across the sides of the image", async () => {
  const { problem, published } = await unitCell(3, DRAGS[3][3], 24, 7.3);
  expect(relative(permeabilityOf(await solveSteady(problem)), published)).toBeLessThan(0.05);
});

test("closed pores are dropped, and the user is told", async () => {
  // One pore meets the channel only at a corner. That on the top row may go on beyond the image.
  const mesh = await image({ file: drawn("####.## #..#### ###.### ......."), subdivide: 3 });
  expect(describeMesh(mesh)).toMatchObject({ cells: 9 * 9, pieces: 2, measure: expect.closeTo(9, 9) });
  const flow = await solveOn(mesh, { left: { type: "inlet", pressure: 1 }, right: { type: "outlet" } });
  expect(flow.warnings).toContainEqual({
    code: "closedPores",
    message: expect.stringMatching(/^2 of the image's 11 pore pixels/),
  });
});

test("a pore may connect through periodic sides, wherever the image is cut from its array", async () => {
  const tile = ["..###...", "#.###.##", "#.....##", "########", "########"];
  const gradients = [];
  for (const [dx, dy] of [
    [0, 0],
    [2, 2],
    [5, 1],
    [6, 4],
  ]) {
    const rolled = tile.map((_, y) => tile[(y + dy) % 5]).map((row) => row.slice(dx) + row.slice(0, dx));
    const mesh = await image({ file: drawn(rolled.join(" ")), subdivide: 4, smooth: false });
    const sides = mesh.boundaries.filter(({ name }) => name === "top" || name === "bottom");
    const flow = await solveOn(mesh, {
      left: periodic("right", 0.01),
      ...(sides.length === 2 && { bottom: periodic("top") }),
    });
    gradients.push(flow.pressureGradient[0]);
  }
  for (const gradient of gradients) expect(relative(gradient, gradients[0])).toBeLessThan(1e-3);
});

test("an inlet passes by the pores that lead nowhere, and a blocked image is refused", async () => {
  const mesh = await image({ file: drawn("..## #### .... ####"), subdivide: 4 });
  const inlet = { type: "inlet", flowRate: 2 };
  const flow = await solveOn(mesh, { left: inlet, right: { type: "outlet" } });
  expect(relative(flow.probe([1, 1.5]).pressure, 12 * 2 * 3)).toBeLessThan(1e-6);
  const { corrected } = await flow.errorEstimate({ pressureAt: [1, 1.5] });
  expect(relative(corrected, 72)).toBeLessThan(1e-5);
  const blocked = await image({ file: drawn("..#. ..#.") });
  await expect(solveOn(blocked, { left: inlet, right: { type: "outlet" } })).rejects.toThrow(/no way out/);
  await expect(solveOn(blocked, { left: periodic("right", 1) })).rejects.toThrow(/no path through the fluid/);
  const pushed = await solveOn(blocked, { left: { type: "inlet", pressure: 1 }, right: { type: "outlet" } });
  expect(pushed.flowRate("right")).toBeCloseTo(0, 8);
});

test("blocks and straight channels keep their corners, and a slope loses its steps", async () => {
  const blocks = await image({ file: drawn("........ .##..#.. .##..... .####... .####.## ......##") });
  expect(blocks.nodes.every(Number.isInteger)).toBe(true);
  const slope = Array.from({ length: 40 }, (_, y) => "#".repeat(2 * y + 1).padEnd(80, "."));
  const mesh = await image({ file: drawn(slope.join(" ")) });
  for (const face of mesh.boundaries.find(({ name }) => name === "solid").faces) {
    const [x, y] = mesh.faceCentres.subarray(2 * face);
    if (x > 20 && x < 60) expect(Math.abs(x / 2 + y - 40)).toBeLessThan(0.1);
  }
});

test("smoothing keeps the volume, the sides and sound cells, in any image", async () => {
  const shapes = fc.constantFrom([14, 11], [30, 3], [7, 6, 5], [9, 8, 1]);
  const property = fc.asyncProperty(
    shapes,
    fc.nat(),
    fc.integer({ min: 1, max: 3 }),
    async (shape, seed, subdivide) => {
      const random = seededRandom(seed);
      const porosity = 0.4 + 0.5 * random();
      const file = new Uint8Array(shape.reduce((a, b) => a * b)).map(() => Number(random() < porosity));
      const [smooth, steps] = [
        await image({ file, shape, subdivide }),
        await image({ file, shape, subdivide, smooth: false }),
      ];
      const { cells, boundaries, bounds, measure, pieces } = describeMesh(steps);
      expect(describeMesh(smooth)).toMatchObject({
        cells,
        boundaries,
        bounds,
        pieces,
        measure: expect.closeTo(measure, 7),
      });
      expect(Math.min(...smooth.cellVolumes) * subdivide ** shape.length).toBeGreaterThan(0.05);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

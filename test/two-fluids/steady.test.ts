// Steady shapes and flows, against exact ones.
import { box, polygon, solveSteady } from "fvlbm";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../support/meshes.ts";
import {
  codes,
  dropOn,
  KINDS,
  offBy,
  pair,
  SYMMETRY,
  TENSION,
  triangles,
  WALL,
  WATER_AND_AIR,
} from "./support.ts";

const R = 1e-3;

const jumpOf = (flow, inside, outside) => flow.probe(inside).pressure - flow.probe(outside).pressure;
const capillaryNumber = (flow) => (flow.maxSpeed * 1e-3) / TENSION;

describe.each(KINDS)("on %s", (_, meshOf) => {
  test.each([1, 2])("a drop with %d curvatures has Laplace's jump, and is at rest", async (count) => {
    const flow = await solveSteady(
      dropOn(await meshOf([2 * R, 2 * R], R / 10), { axisymmetric: count === 2 }),
    );
    expect(offBy(jumpOf(flow, [R / 9, R / 9], [1.8 * R, 1.8 * R]), (count * TENSION) / R)).toBeLessThan(
      0.015,
    );
    expect(capillaryNumber(flow)).toBeLessThan(1e-8);
    expect(offBy(flow.interfaceArea, count === 1 ? (Math.PI * R) / 2 : 2 * Math.PI * R * R)).toBeLessThan(
      0.01,
    );
    expect(codes(flow)).toEqual([]);
  });

  test.each([30, 150])("a sessile drop at %d° is an arc with that angle", async (contactAngle) => {
    const boundaries = { bottom: { ...WALL, contactAngle }, "*": SYMMETRY };
    const flow = await solveSteady(dropOn(await meshOf([3.2 * R, 2 * R], R / 12), { boundaries }));
    const angle = (contactAngle * Math.PI) / 180;
    const radius = R * Math.sqrt(Math.PI / 2 / (angle - Math.sin(angle) * Math.cos(angle)));
    for (const { point } of flow.interfacePoints())
      expect(Math.abs(Math.hypot(point[0], point[1] + radius * Math.cos(angle)) - radius)).toBeLessThan(
        0.02 * R,
      );
    expect(flow.newtonIterations).toBeLessThanOrEqual(25);
  });

  test("water rises between plates by Jurin's height, and the plates bear its weight", async () => {
    const [gravity, level, half] = [20, 3 * R, R];
    const flow = await solveSteady({
      ...dropOn(await meshOf([half, 8 * R], R / 8)),
      acceleration: [0, -gravity],
      initial: { fraction: `y < ${level}` },
      boundaries: {
        left: SYMMETRY,
        right: { ...WALL, contactAngle: 60 },
        bottom: { type: "outlet", pressure: 998 * gravity * level },
        top: { type: "outlet", pressure: -1.2 * gravity * 5 * R },
      },
    });
    expect(
      offBy(flow.phases.water.volume / half - level, (TENSION * 0.5) / (996.8 * gravity * half)),
    ).toBeLessThan(0.02);
    expect(offBy(-flow.force("right")[1], TENSION * 0.5)).toBeLessThan(0.05);
  });
});

test("a sphere has Laplace's jump", async () => {
  const flow = await solveSteady(dropOn(box({ size: [1.5 * R, 1.5 * R, 1.5 * R], cells: [11, 11, 11] })));
  expect(
    offBy(jumpOf(flow, [R / 9, R / 9, R / 9], [1.4 * R, 1.4 * R, 1.4 * R]), (2 * TENSION) / R),
  ).toBeLessThan(0.015);
  expect(capillaryNumber(flow)).toBeLessThan(1e-8);
});

test("each of two bodies keeps its own volume, whatever their shapes", async () => {
  const [mesh, random] = [await triangles([4 * R, 1.6 * R], R / 12), seededRandom(3)];
  for (let trial = 0; trial < 2; trial++) {
    const [a, b, c, d] = Array.from({ length: 4 }, () => R * (0.55 + 0.45 * random()));
    const fraction = `(x < ${a} && y < ${b}) || hypot((x - ${4 * R}) / ${c}, y / ${d}) < 1`;
    const flow = await solveSteady(dropOn(mesh, { initial: { fraction } }));
    const radii = [R / 9, 3.9 * R].map((x) => TENSION / jumpOf(flow, [x, R / 9], [2 * R, 1.5 * R]));
    expect(offBy(radii[0], Math.sqrt((4 * a * b) / Math.PI))).toBeLessThan(0.02);
    expect(offBy(radii[1], Math.sqrt(c * d))).toBeLessThan(0.02);
  }
});

test("a free drop on graded triangles stays where it is", async () => {
  const mesh = await polygon({
    outline: { rectangle: { origin: [-3 * R, 0], size: [6 * R, 3 * R] } },
    regions: [{ rectangle: { origin: [-1.2 * R, 0], size: [1.2 * R, 1.2 * R] }, size: R / 10 }],
    size: R / 2,
  });
  const flow = await solveSteady(dropOn(mesh));
  expect(Math.abs(flow.phases.water.centroid[0])).toBeLessThan(0.05 * R);
  expect(capillaryNumber(flow)).toBeLessThan(1e-8);
});

test("the water in a large tank lies across a tilted gravity", async () => {
  const flow = await solveSteady({
    ...dropOn(await triangles([1, 1], 0.05)),
    acceleration: [-1, -10],
    initial: { fraction: "y < 0.43" },
    boundaries: { "*": WALL },
  });
  for (const { point } of flow.interfacePoints())
    expect(Math.abs(point[1] - 0.43 + (point[0] - 0.5) / 10)).toBeLessThan(0.05 / 4);
});

test("two layers in a periodic channel have Couette's stress", async () => {
  const flow = await solveSteady({
    mesh: await triangles([0.5, 1], 1 / 24, [["left", "right"]]),
    fluids: pair([1, 0.1], [1, 0.05]),
    surfaceTension: 0.1,
    initial: { fraction: "y < 0.5" },
    boundaries: {
      left: { type: "periodic", with: "right" },
      top: { ...WALL, velocity: [1, 0] },
      bottom: WALL,
    },
  });
  expect(offBy(flow.force("bottom")[0], 0.5 / (0.5 / 1 + 0.5 / 0.05))).toBeLessThan(0.02);
});

test("a solution on one mesh starts a solve on another, with its volume", async () => {
  const boundaries = { bottom: { ...WALL, contactAngle: 50 }, "*": SYMMETRY };
  const coarse = await solveSteady(dropOn(await triangles([2.4 * R, 1.5 * R], R / 8), { boundaries }));
  const fine = await solveSteady({
    ...{ mesh: await triangles([2.4 * R, 1.5 * R], R / 14), fluids: WATER_AND_AIR, surfaceTension: TENSION },
    boundaries,
    initial: coarse,
  });
  expect(offBy(fine.phases.water.volume, coarse.phases.water.volume)).toBeLessThan(1e-9);
  expect(fine.newtonIterations).toBeLessThan(coarse.newtonIterations);
});

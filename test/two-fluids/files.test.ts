import { readFileSync, truncateSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { box, rectangle, solveSteady, solveTransient } from "../../src/index.ts";
import { INK } from "../../src/io/output/drawing.ts";
import { CAVITY, freshPath } from "../cases/support.ts";
import { parseCsv, shadingOf, strokesOf, textsOf } from "../results/readers.ts";

const RADIUS = 0.5;

/** A quarter of a drop, or an eighth. Laplace's jump is 1 in 2D. */
const DROP = {
  mesh: rectangle({ size: [1, 1], cells: [16, 16] }),
  fluids: [
    { name: "oil", density: 1, kinematicViscosity: 1 },
    { name: "air", density: 0.1, kinematicViscosity: 1 },
  ],
  surfaceTension: RADIUS,
  initial: { fraction: `x^2 + y^2 + z^2 < ${RADIUS ** 2}` },
  boundaries: { "*": { type: "symmetry" } },
  solver: { threads: 1 },
} as const;

const drop = await solveSteady(DROP);

/** How far the ends of the interface's segments are from the lower left corner of a picture of the unit square. */
function radiiIn(svg: string): number[] {
  const [left, top, side] = (svg.match(/<image x="(.*?)" y="(.*?)" width="(.*?)"/) ?? [])
    .slice(1)
    .map(Number);
  const ends = strokesOf(svg, INK).flat();
  expect(ends.length).toBeGreaterThan(10);
  return ends.map(([x, y]) => Math.hypot(x - left, top + side - y) / side);
}

const farthest = (radii: number[], radius: number) => Math.max(...radii.map((own) => Math.abs(own - radius)));

describe("a picture of two fluids", () => {
  it("shows the fraction, and the interface as a line", async () => {
    const svg = await drop.render("svg", { width: 200 });
    expect(textsOf(svg)).toContain("Fraction of oil");
    expect(farthest(radiiIn(svg), RADIUS)).toBeLessThan(0.015);
  });

  it("has the pressure's whole jump within half a cell, and no overshoot", async () => {
    const outside = drop.probe([0.95, 0.95]).pressure;
    const range = [outside - 0.5, outside + 1.5] as const;
    const { at } = shadingOf(
      await drop.render("svg", { field: "pressure", colours: "blackWhite", range, width: 400 }),
    );
    for (const offset of [-4, -2, -1, -0.25, 0.25, 1, 2, 4]) {
      const radius = RADIUS + offset / 16;
      const excess = (2 * at(0.6 * radius, 0.8 * radius)[0]) / 255 - 0.5;
      expect(excess).toBeCloseTo(Number(offset < 0), 1);
    }
  });

  it("has the interface where a slice cuts it", async () => {
    const mesh = box({ size: [1, 1, 1], cells: [6, 6, 6] });
    const series = freshPath("slice.html");
    const time = { end: 1e-3, step: 1e-3, outputTimes: [0] };
    const initial = { fraction: "x^2 + y^2 + z^2 < 0.7^2" };
    await solveTransient({
      ...DROP,
      mesh,
      initial,
      time,
      series: { path: series, slice: { z: 0.42 }, width: 100 },
    });
    expect(farthest(radiiIn(readFileSync(series, "utf8")), 0.56)).toBeLessThan(0.04);
  });
});

describe("the files of two fluids", () => {
  it("list the interface in order", async () => {
    const rows = parseCsv(await drop.render("csv", { table: "interface" }));
    expect(Object.keys(rows[0])).toEqual(["piece", "x", "y"]);
    expect(
      farthest(
        rows.map(({ x, y }) => Math.hypot(+x, +y)),
        RADIUS,
      ),
    ).toBeLessThan(0.015);
    const angles = rows.map(({ x, y }) => Math.atan2(+y, +x));
    expect(angles).toEqual(angles.toSorted((a, b) => a - b));
  });

  it("hold the fraction, and the report the phases", async () => {
    expect(await drop.render("vtu")).toContain('Name="fraction"');
    expect(parseCsv(await drop.render("csv")).map(({ fraction }) => +fraction)).toEqual([...drop.fraction]);
    expect(await drop.render("html", { pictures: [] })).toMatch(
      /<td>oil<\/td><td class="number">0\.196.*interface area/s,
    );
  });
});

describe("an animation", () => {
  const cavity = {
    mesh: rectangle({ size: [1, 1], cells: [4, 4] }),
    fluid: CAVITY.fluid,
    boundaries: { top: { type: "wall", velocity: [1, 0] }, "*": { type: "wall" } },
    time: { end: 3, step: 1, outputInterval: 1 },
  } as const;
  const timesIn = (path: string) =>
    Array.from(
      readFileSync(path, "utf8").matchAll(/^<template data-time="(.*?)"><svg.*<\/template>$/gm),
      ([, time]) => +time,
    );

  it("is whole when the run stops, and goes on from a checkpoint past a frame that was cut short", async () => {
    const [path, checkpoint] = ["run.html", "run.checkpoint"].map(freshPath);
    const problem = { ...cavity, series: { path, field: "pressure", streamlines: false, width: 100 } };
    const controller = new AbortController();
    const onOutput = ({ time }: { time: number }) => time === 2 && controller.abort();
    const stopped = solveTransient({
      ...problem,
      checkpoint: { path: checkpoint },
      signal: controller.signal,
      onOutput,
    });
    await expect(stopped).rejects.toThrow(/abort/);
    expect(timesIn(path)).toEqual([0, 1, 2]);
    truncateSync(path, readFileSync(path).length - 100);
    await solveTransient({ ...problem, checkpoint: { path: checkpoint, resume: true } });
    expect(timesIn(path)).toEqual([0, 1, 3]);
  });

  it.each([
    [{ path: "a.pvd", field: "speed" }, /takes no options/],
    [["a.html", "a.html"], /series\[1\].*already/],
    [{ path: "a.html", table: "history" }, /one moment/],
    [{ path: "a.html", feild: "speed" }, /Did you mean "field"/],
  ])("refuses %j", async (series, message) => {
    await expect(solveTransient({ ...cavity, series: series as never })).rejects.toThrow(message);
  });
});

it("refuses one fluid beside two", async () => {
  await expect(solveSteady({ ...DROP, fluid: CAVITY.fluid } as never)).rejects.toThrow(
    /fluids: does not go with "fluid"/,
  );
});

import { describe, expect, it } from "vitest";
import { prepare } from "../../src/flow/prepare.ts";
import { remesh } from "../../src/flow/remesh/move.ts";
import { startingState } from "../../src/flow/start.ts";
import { box, rectangle, solveSteady, solveTransient } from "../../src/index.ts";
import { volumesOf } from "../../src/mesh/revolved.ts";
import { fractionAt } from "../../src/results/profile.ts";
import { CAVITY, freshPath } from "../cases/support.ts";
import { irregularTriangles } from "../support/meshes.ts";

const FLUIDS = {
  fluids: [
    { name: "oil", density: 1, kinematicViscosity: 0.1 },
    { name: "air", density: 0.1, kinematicViscosity: 0.1 },
  ],
  surfaceTension: 0.1,
  solver: { threads: 1 },
} as const;

/** A slug that a uniform stream carries through the ends of a periodic channel, to x = 2. */
const SLUG = {
  ...FLUIDS,
  mesh: rectangle({ size: [20, 1], cells: [20, 1] }),
  refineInterface: 2,
  initial: { fraction: "abs(x - 15) < 1.5", velocity: [1, 0] },
  boundaries: { left: { type: "periodic", with: "right" }, "*": { type: "slip" } },
  probes: [[2, 0.5]],
  time: { end: 7, maxStep: 0.25, outputTimes: [0, 3, 7] },
} as const;

/** A flat interface that two reservoirs lift from y = 5 to y = 13. */
const COLUMN = {
  ...FLUIDS,
  mesh: rectangle({ size: [1, 20], cells: [1, 20] }),
  refineInterface: 2,
  acceleration: [0, -0.001],
  initial: { fraction: "y < 5" },
  boundaries: {
    bottom: { type: "outlet", pressure: 0.013 },
    top: { type: "outlet", pressure: -0.0007 },
    "*": { type: "symmetry" },
  },
} as const;

/** Whether the cell that is nearest to a place along an axis is of the finest, which are a quarter across. */
function isFineAt({ mesh }, axis: number, place: number): boolean {
  const gaps = mesh.cellVolumes.map((_, cell) => Math.abs(mesh.cellCentres[2 * cell + axis] - place));
  return mesh.cellVolumes[gaps.indexOf(Math.min(...gaps))] < 0.07;
}

/** Aborts at this report of progress. */
function stoppingAt(count: number) {
  const controller = new AbortController();
  let seen = 0;
  return { signal: controller.signal, onProgress: () => void (++seen === count && controller.abort()) };
}

describe("a mesh that follows the interface in time", async () => {
  const [frames, lengths] = [[], []];
  const run = await solveTransient({
    ...SLUG,
    onOutput: (frame) => void frames.push(frame),
    onProgress: ({ stepLength }) => lengths.push(stepLength),
  });

  it("is fine at the interface, and coarse again behind it", () => {
    const places = [3.5, 13.5];
    expect(frames.map(({ time }) => time)).toEqual([0, 3, 7]);
    expect(places.map((x) => isFineAt(frames[0], 0, x))).toEqual([false, true]);
    expect(places.map((x) => isFineAt(run, 0, x))).toEqual([true, false]);
    expect(run.mesh).toBe(frames[2].mesh);
  });

  it("gives what the finest cells give everywhere, in as many steps", async () => {
    const mesh = rectangle({ size: [20, 1], cells: [80, 4] });
    const uniform = await solveTransient({ ...SLUG, mesh, refineInterface: undefined });
    expect(run.phases.oil.centroid[0]).toBeCloseTo(uniform.phases.oil.centroid[0], 2);
    expect(run.phases.oil.volume).toBeCloseTo(3, 4);
    expect(run.steps).toBeLessThanOrEqual(uniform.steps + 1);
    expect(Math.min(...lengths.slice(10))).toBeGreaterThan(0.15);
  });

  it("has one history", () => {
    expect(run.history).toHaveLength(run.steps);
    expect(run.history.at(-1).probes[0].fraction).toBeCloseTo(1, 4);
    expect(run.history[0].probes[0].fraction).toBe(0);
    expect(run.timings.remeshing).toBeGreaterThan(0);
  });

  it("resumes on its tree, and repeats every digit", async () => {
    const checkpoint = { path: freshPath("slug.checkpoint"), resume: true };
    await expect(solveTransient({ ...SLUG, checkpoint, ...stoppingAt(20) })).rejects.toThrow(/abort/);
    for (const refineInterface of [undefined, 1])
      await expect(solveTransient({ ...SLUG, checkpoint, refineInterface })).rejects.toThrow(
        'from a run with "refineInterface": 2',
      );
    const resumed = await solveTransient({ ...SLUG, checkpoint });
    expect(resumed.fraction).toEqual(run.fraction);
    expect(resumed.history.map(({ phases }) => phases)).toEqual(run.history.map(({ phases }) => phases));
  });

  it("is ready for what an inlet feeds, and keeps the faces that a `where` chose", async () => {
    const jet = await solveTransient({
      ...FLUIDS,
      mesh: rectangle({ size: [8, 2], cells: [8, 2] }),
      refineInterface: 2,
      initial: { fraction: 0 },
      boundaries: {
        nozzle: { type: "inlet", where: "x < 0.01 and y < 0.6", velocity: [1, 0], fraction: 1 },
        right: { type: "outlet" },
        "*": { type: "slip" },
      },
      time: { end: 0.5, step: 0.1 },
    });
    expect([0, 7].map((x) => isFineAt(jet, 0, x))).toEqual([true, false]);
    expect(jet.phases.oil.volume).toBeCloseTo(0.5, 1);
  });
});

describe("a change of mesh", () => {
  // The farther move takes the interface into cells that are not of the finest.
  it.each([3, 14])("keeps the volumes and a scalar's amount, after a move by %i widths", async (move) => {
    const problem = {
      ...FLUIDS,
      mesh: irregularTriangles({ size: [16, 2], cells: [16, 2] }),
      axisymmetric: true,
      refineInterface: 2,
      scalars: { dye: { diffusivity: 1 } },
      initial: { fraction: "x < 6", velocity: ["sin(x)", 0], scalars: { dye: "(x > 11) + y" } },
      boundaries: { "*": { type: "slip" } },
    };
    const task = await prepare(problem, { time: { end: 1 } });
    const means = startingState(task);
    for (const [cell, width] of task.setup.widths.entries()) {
      const distance = 6 - task.problem.mesh.cellCentres[2 * cell] + move * task.setup.width;
      means[6 * cell + 3] = Math.max(-12 * width, Math.min(12 * width, distance));
    }
    const { task: next, states } = await remesh(task, [means]);
    const amounts = ({ problem: { mesh }, setup }, state) =>
      [(cell) => fractionAt(state[6 * cell + 3] / setup.widths[cell]), (cell) => state[6 * cell + 5]].map(
        (f) => volumesOf(mesh).reduce((sum, volume, cell) => sum + volume * f(cell), 0),
      );
    expect(next.refined.tree.code).not.toBe(task.refined.tree.code);
    for (const [i, amount] of amounts(next, states[0]).entries())
      expect(amount / amounts(task, means)[i]).toBeCloseTo(1, 13);

    const changes = [];
    task.refined.tree.overlay(next.refined.tree, (olds, news) => {
      for (let k = 0; k < 6 && olds.length === news.length; k++)
        if (states[0][6 * news[0] + k] !== means[6 * olds[0] + k]) changes.push(k);
    });
    expect([...new Set(changes)]).toEqual(move === 3 ? [] : [3]);
  });
});

describe("a mesh that follows the interface to a steady state", () => {
  it("goes as far as the interface does, and resumes on the way", async () => {
    const checkpoint = { path: freshPath("column.checkpoint"), resume: true };
    await expect(solveSteady({ ...COLUMN, checkpoint, ...stoppingAt(12) })).rejects.toThrow(/abort/);
    const [column, resumed] = [await solveSteady(COLUMN), await solveSteady({ ...COLUMN, checkpoint })];
    for (const { phases } of [column, resumed]) expect(phases.oil.volume).toBeCloseTo(13, 2);
    expect([5, 13].map((y) => isFineAt(column, 1, y))).toEqual([false, true]);
    expect(column.history.map(({ iteration }) => iteration - 1)).toEqual([
      ...Array(column.newtonIterations).keys(),
    ]);
    expect(resumed.newtonIterations).toBeLessThan(column.newtonIterations);
  });

  it("finds a drop that holds no centre of the user's cells, and starts a run from it", async () => {
    const drop = await solveTransient({
      ...FLUIDS,
      mesh: rectangle({ size: [2, 2], cells: [2, 2] }),
      refineInterface: 4,
      initial: { fraction: "hypot(x, y) < 0.4" },
      boundaries: { "*": { type: "symmetry" } },
      time: { end: 0.1, step: 0.1, fromSteady: true },
    });
    const jump = drop.probe([0.05, 0.05]).pressure - drop.probe([1.9, 1.9]).pressure;
    expect(jump / (0.1 / 0.4)).toBeCloseTo(1, 1);
    expect(drop.maxSpeed).toBeLessThan(1e-7);
    expect(drop.warnings).toEqual([]);
  });
});

it.each([
  [{ ...COLUMN, refineInterface: 6 }, "from 1 to 5"],
  [{ ...COLUMN, solver: { interface: "allenCahn" } }, "needs fine cells in the pure fluids"],
  [{ ...COLUMN, initial: { fraction: "y < 50" }, boundaries: { "*": { type: "wall" } } }, "every cell holds"],
  [
    { ...COLUMN, mesh: box({ size: [1, 20, 1], cells: [1, 4, 1] }), acceleration: undefined },
    "only a 2D mesh",
  ],
  [{ ...CAVITY, mesh: COLUMN.mesh, refineInterface: 1 }, 'only a problem with "fluids"'],
])("refuses what it cannot follow: %#", async (problem, message) => {
  await expect(solveSteady(problem)).rejects.toThrow(message);
});

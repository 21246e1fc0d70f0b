// A face that is in several groups.
import { expect, test } from "vitest";
import { describeMesh, meshFromArrays, rectangle, solveSteady, solveTransient } from "../../src/index.ts";
import { refine } from "../../src/mesh/refine/refine.ts";
import { freshPath } from "../cases/support.ts";
import { resumingFrom } from "../support/checkpoints.ts";
import { toArrays } from "../support/meshes.ts";
import { velocityError, wall } from "./support.ts";

const arrays = toArrays(rectangle({ size: [4, 1], cells: [8, 4], elements: "triangles" }));
const { left, right, bottom, top } = arrays.boundaries;
const sides = [...bottom, ...top];
const mesh = meshFromArrays({
  ...arrays,
  boundaries: { left, right, sides, top, all: [...left, ...right, ...sides] },
});

const slip = { type: "slip" };
const channel = (more) => ({
  mesh,
  fluid: { kinematicViscosity: 0.1 },
  boundaries: { left: { type: "inlet", flowRate: 1 }, right: { type: "outlet", pressure: 2 }, ...more },
});

test.each(["sides", "all"])(
  'takes the condition of "%s" before that of "*", also once it is refined',
  async (name) => {
    const flow = await solveSteady(channel({ [name]: slip, "*": wall }));
    expect(velocityError(flow, () => [1, 0])).toBeLessThan(1e-7);
    const { boundaries } = flow.summary();
    expect(boundaries.top.force).toEqual([expect.closeTo(0, 6), expect.closeTo(8, 6)]);
    expect(boundaries.sides.force).toEqual([expect.closeTo(0, 6), expect.closeTo(0, 6)]);
    expect((await flow.errorEstimate({ force: "top" })).corrected).toBeCloseTo(0, 6);
  },
);

test("counts in the force and the rate of each, and once in those of a list", async () => {
  const flow = await solveSteady(channel({ "*": wall }));
  const drag = (names) => flow.force(names)[0];
  expect([drag("top"), drag("sides"), drag(["top", "sides"])]).toEqual(
    [2.4, 4.8, 4.8].map((x) => expect.closeTo(x, 2)),
  );
  expect(flow.flowRate("all")).toBeCloseTo(0, 7);
  expect(drag("all")).toBeCloseTo(drag(["left", "right", "sides"]), 12);
  expect((await flow.render("csv", { table: "forces" })).match(/^\w+/gm)).toContain("all");
  expect(describeMesh(mesh).overlaps).toEqual({ left: 4, right: 4, top: 8, sides: 16, all: 24 });
});

test("belongs to the smaller of two groups that are both named", async () => {
  const flow = await solveSteady(channel({ sides: wall, top: slip }));
  expect(flow.force("top")[0]).toBeCloseTo(0, 6);
  expect(flow.sampleBoundary("sides")).toHaveLength(8);
  await expect(solveSteady(channel({ sides: wall, all: slip }))).rejects.toThrow(
    /boundaries.all: every face of "all" has its condition from/,
  );
});

test("leaves every group for a `where`", async () => {
  const flow = await solveSteady(channel({ patch: { ...wall, where: "y == 1 and x < 1" }, "*": wall }));
  expect(["patch", "top", "sides"].map((name) => flow.sampleBoundary(name).length)).toEqual([2, 6, 14]);
});

test("stays with the group that was the smaller, whichever refinement makes the larger", () => {
  const two = meshFromArrays({ ...arrays, boundaries: { a: top.slice(0, 4), b: top.slice(3) } });
  let fine = two;
  for (let round = 0; round < 2; round++) {
    const [{ faces }] = fine.boundaries;
    fine = refine(
      fine,
      faces.map((face) => fine.owners[face]),
    ).mesh;
  }
  const [a, b] = fine.overlaps;
  expect([a.name, a.faces.length > b.faces.length]).toEqual(["a", true]);
  expect(fine.boundaries[0]).toEqual(a);
});

test("is in the history of a run that is resumed", async () => {
  const run = (end, checkpoint) =>
    solveTransient({ ...channel({ sides: wall }), time: { end, step: 0.1 }, checkpoint });
  const checkpoint = { path: freshPath("run.checkpoint"), resume: true };
  await run(0.1, checkpoint);
  const [resumed, whole] = [await run(0.2, checkpoint), await run(0.2)];
  expect(resumed.history.map(({ boundaries }) => boundaries)).toEqual(
    whole.history.map(({ boundaries }) => boundaries),
  );
  expect(Object.keys(whole.history[0].boundaries)).toEqual(["left", "right", "sides", "top", "all"]);
});

test("leaves the columns of a stored history that has none for a wholly covered group", async () => {
  const edges = (first) => [0, 1].map((i) => [first + i, first + i + 1]);
  const square = meshFromArrays({
    nodes: [0, 1, 2].flatMap((y) => [0, 1, 2].map((x) => [x, y])),
    cells: [0, 1, 3, 4].map((i) => [i, i + 1, i + 4, i + 3]),
    boundaries: { lid: edges(6), floor: edges(0), level: [...edges(6), ...edges(0)] },
  });
  const checkpoint = resumingFrom("covered-group");
  const run = (end) =>
    solveTransient({
      mesh: square,
      fluid: { kinematicViscosity: 1 },
      boundaries: { lid: { ...wall, velocity: [1, 0] }, "*": wall },
      time: { end, step: 0.1 },
      checkpoint,
    });
  await run(0.3);
  const flow = await run(0.4);
  expect(flow.history.map(({ boundaries }) => Object.keys(boundaries).join())).toEqual(
    Array(4).fill("lid,floor,unnamed"),
  );
  expect(flow.history[1].boundaries.floor.force[0]).toBeCloseTo(-0.13669, 5);
  expect(flow.force("level")).toEqual(flow.force(["lid", "floor"]));
});

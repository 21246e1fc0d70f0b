import { box, meshFromArrays, readMesh, rectangle, solveSteady, solveTransient } from "fvlbm";
import { beforeAll, describe, expect, test } from "vitest";
import { withArenaAsync } from "../../src/sparse/arena.ts";
import { loadRuntime } from "../../src/sparse/runtime.ts";
import { inRepository } from "../support/install.ts";
import { irregularTriangles, seededRandom, toArrays, transform } from "../support/meshes.ts";
import { setUp, solverOf } from "../support/set-up.ts";
import { cavity, largestDifference, peakSpeed, velocityError, wall } from "./support.ts";

beforeAll(loadRuntime);

const multigrid = { preconditioner: "multigrid" };
const fixture = (name) => readMesh(inRepository(`test/fixtures/meshes/${name}.msh`));

const cube = (across, reynolds) => ({
  mesh: box({ size: [1, 1, 1], cells: [across, across, across], clustering: 1.5 }),
  fluid: { kinematicViscosity: 1 / reynolds },
  boundaries: { top: { ...wall, velocity: [1, 0, 0] }, "*": wall },
});

/** Of diameter `size`, with a mean speed `speed`. */
const pipe = async (reynolds, size = 1, speed = 1) => ({
  mesh: transform(await fixture("pipe"), (point) => point.map((x) => size * x)),
  fluid: { kinematicViscosity: (speed * size) / reynolds },
  boundaries: {
    inlet: { type: "inlet", velocity: [speed, 0.3 * speed, 0], where: ({ x }) => x < 1e-3 * size },
    outlet: { type: "outlet", where: ({ x }) => x > 1.999 * size },
    "*": wall,
  },
});

function twoCavities() {
  const { nodes, cells } = toArrays(rectangle({ size: [1, 1], cells: [24, 24] }));
  const mesh = meshFromArrays({
    nodes: [...nodes, ...nodes.map(([x, y]) => [x + 2, y])],
    cells: [...cells, ...cells.map((cell) => cell.map((node) => node + nodes.length))],
  });
  const lid = { ...wall, velocity: ({ x }) => [x, 0], where: ({ y }) => y > 0.999 };
  return { mesh, fluid: { kinematicViscosity: 0.02 }, boundaries: { lid, "*": wall } };
}

const finestIterations = ({ history, mesh }) =>
  history.reduce((sum, step) => sum + (step.cells === mesh.cellCount ? step.linearIterations : 0), 0);

const PROBLEMS = {
  "Gmsh's tetrahedra": () => pipe(100),
  "two closed regions": twoCavities,
  "a box that is periodic all round": () => ({
    mesh: rectangle({ size: [2 * Math.PI, 2 * Math.PI], cells: [30, 30] }),
    fluid: { kinematicViscosity: 0.5 },
    boundaries: { left: { type: "periodic", with: "right" }, top: { type: "periodic", with: "bottom" } },
    acceleration: ({ x, y }) => [Math.sin(y), 0.3 * Math.cos(x)],
  }),
  "a periodic channel between slip walls": () => ({
    mesh: irregularTriangles({ size: [2, 1], cells: [30, 16], jitter: 0 }),
    fluid: { kinematicViscosity: 0.1 },
    boundaries: { left: { type: "periodic", with: "right" }, "*": { type: "slip" } },
    acceleration: ({ y }) => [1 - 2 * y, 0],
  }),
  "triangles with a slip wall": () => ({
    mesh: irregularTriangles({ size: [3, 1], cells: [36, 12] }),
    fluid: { kinematicViscosity: 0.02 },
    boundaries: {
      left: { type: "inlet", pressure: 0.3 },
      right: { type: "outlet" },
      top: { type: "slip" },
      "*": wall,
    },
  }),
};

describe.each(Object.keys(PROBLEMS))("%s", (name) => {
  test("give one flow by each preconditioner", async () => {
    const problem = await PROBLEMS[name]();
    const exact = await solveSteady({ ...problem, solver: { preconditioner: "lu" } });
    expect(exact.settings.preconditioner).toMatch(/^LU/);
    for (const preconditioner of ["multigrid", "schwarz"]) {
      const flow = await solveSteady({ ...problem, solver: { preconditioner } });
      expect(flow.settings.preconditioner.toLowerCase()).toContain(preconditioner);
      expect(largestDifference(flow.velocity, exact.velocity) / peakSpeed(exact)).toBeLessThan(2e-6);
      expect(finestIterations(flow)).toBeLessThan(3 * finestIterations(exact));
    }
  });

  test("have s·(M r) = r·(Mᵀ s) for the cycle M", async () => {
    const problem = await PROBLEMS[name]();
    const setup = await setUp(problem);
    await withArenaAsync(async (arena) => {
      const { solver } = solverOf(arena, setup, { preconditioner: "multigrid" });
      const { equations, preconditioner, method, x, space } = solver;
      const random = seededRandom(3);
      const [r, s, z] = [0, 1, 2].map(() => arena.f64(x.map(() => random() - 0.5)));
      x.set(x.map((_, i) => 0.3 * (i % equations.blockSize) + 0.01 * random()));
      equations.bdfCoefficient = 0.1;
      equations.scaleRows([1]);
      equations.linearise(x);
      await solver.factor();
      const products = [false, true, false].map((transposed) => {
        (transposed ? method.applyTranspose : preconditioner.apply)(transposed ? s : r, z);
        return space.dot(transposed ? r : s, z);
      });
      expect(products[1] / products[0]).toBeCloseTo(1, 3);
      expect(products[2]).toBe(products[0]);
    });
  });
});

describe("multigrid", () => {
  test("is the default in 3D, and takes no more iterations on a finer mesh", async () => {
    const [coarse, fine] = [await solveSteady(cube(20, 100)), await solveSteady(cube(32, 100))];
    expect(fine.settings.preconditioner).toMatch(/^multigrid/);
    expect(finestIterations(fine)).toBeLessThan(Math.min(40, 1.15 * finestIterations(coarse)));
  });

  test("is stable in a duct of long cells", async () => {
    const flow = await solveSteady({
      mesh: box({ size: [50, 1, 1], cells: [84, 14, 14], clustering: [0, 1.5, 1.5] }),
      fluid: { kinematicViscosity: 0.01 },
      boundaries: { left: { type: "inlet", velocity: [1, 0, 0] }, right: { type: "outlet" }, "*": wall },
    });
    expect(finestIterations(flow)).toBeLessThan(45);
    // The peak of a square duct's flow is 2.096 times its mean (Shah and London 1978).
    expect(flow.probe([45, 0.5, 0.5]).velocity[0]).toBeCloseTo(2.096, 1);
  });

  test("keeps near the LU's iterations on convected tetrahedra, in any units", async () => {
    const exact = await solveSteady({ ...(await pipe(500)), solver: { preconditioner: "lu" } });
    for (const [size, speed] of [
      [1, 1],
      [1e-7, 1e-5],
      [1e4, 1e3],
    ]) {
      const flow = await solveSteady({ ...(await pipe(500, size, speed)), solver: multigrid });
      expect(flow.settings.preconditioner).toMatch(/^multigrid/);
      expect(flow.linearIterations).toBeLessThan(1.6 * exact.linearIterations);
    }
  });

  test("gives the same bits on any number of threads", async () => {
    const [one, three] = [1, 3].map((threads) => ({ ...cube(18, 100), solver: { threads } }));
    await solveSteady(three);
    expect(largestDifference((await solveSteady(three)).velocity, (await solveSteady(one)).velocity)).toBe(0);
  });

  test("gives the LU's derivatives", async () => {
    const by = async (preconditioner) =>
      (await solveSteady({ ...cavity(32, 400), solver: { preconditioner } })).sensitivity({
        velocityAt: [0.5, 0.2],
      });
    expect((await by("multigrid")).kinematicViscosity / (await by("lu")).kinematicViscosity).toBeCloseTo(
      1,
      5,
    );
  });

  test.each([0.05, 0.002])("follows Taylor and Green's vortex in steps of %d", async (step) => {
    const vortex = (t) => (x, y) =>
      [Math.sin(x) * Math.cos(y), -Math.cos(x) * Math.sin(y)].map((u) => u * Math.exp(-0.2 * t));
    const flow = await solveTransient({
      mesh: rectangle({ size: [Math.PI, Math.PI], cells: [40, 40] }),
      fluid: { kinematicViscosity: 0.1 },
      boundaries: { "*": { type: "slip" } },
      initial: { velocity: ({ x, y }) => vortex(0)(x, y) },
      time: { end: 10 * step, step },
      solver: multigrid,
    });
    expect(velocityError(flow, ({ x, y }) => vortex(10 * step)(x, y))).toBeLessThan(1e-3);
    expect(flow.linearIterations).toBeLessThan(150);
  });
});

test("a preconditioner that is unknown, or has no effect, is refused", async () => {
  const by = (solver) => solveSteady({ ...cavity(8, 10), solver });
  await expect(by({ preconditioner: "multigird" })).rejects.toThrow(
    /preconditioner.*Did you mean "multigrid"/,
  );
  await expect(by({ ...multigrid, preset: "xu2023" })).rejects.toThrow(/no effect on a preset/);
});

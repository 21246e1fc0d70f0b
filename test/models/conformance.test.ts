// What every model of the registry must do. samples/index.js says what each is tried on.
import { spawnSync } from "node:child_process";
import * as fvlbm from "fvlbm";
import { describe, expect, test } from "vitest";
import { prepare } from "../../src/flow/prepare.ts";
import { startingState } from "../../src/flow/start.ts";
import { CoupledAdjoint } from "../../src/fvlbm/coupled/adjoint.ts";
import { GridSolver } from "../../src/fvlbm/grid-solver.ts";
import { KernelEquations } from "../../src/fvlbm/kernel-equations.ts";
import { Adjoint } from "../../src/fvlbm/linearised/adjoint.ts";
import { MODELS } from "../../src/models/index.ts";
import { withArenaAsync } from "../../src/sparse/arena.ts";
import { freshPath, save } from "../cases/support.ts";
import { CLI, isAbsent } from "../mpi/launch.ts";
import { runTask } from "../mpi/task.ts";
import { jitteredBox, mixedPolygons, seededRandom } from "../support/meshes.ts";
import { fieldsOf, inTime, results, SAMPLES, triangles } from "./samples/index.js";

const { readCase, solveSteady, solveTransient } = fvlbm;

const MESHES = [
  ["polygons", mixedPolygons({ size: [1, 1], cells: [7, 6] })],
  ["tetrahedra", jitteredBox({ size: [1, 1, 1], cells: [3, 3, 3] })],
];

/** A gas keeps its Jacobian so. */
const SINGLE_PRECISION = 2e-6;

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const gap = (a, b) => largest(a.map((value, i) => value - b[i])) / largest(b);

/** Calls `work` with the problem's solver, whose x is the state of `initial`. */
async function withSolver(problem, work) {
  const task = await prepare(problem);
  await withArenaAsync(async (arena) => {
    const solver = new GridSolver(arena, task);
    const { equations, x } = solver;
    const forcing = task.setup.forcingAt(0);
    equations.load(startingState(task), x);
    equations.force(forcing);
    const scales = task.setup.sizes(forcing, Infinity, task.setup.grid);
    equations.scaleRows(scales);
    const random = seededRandom(5);
    const noise = () => arena.f64(x.map(() => random() - 0.5));
    // Noise that is about as large as the solution.
    const unit = scales[0] / equations.sizes(noise())[0];
    await work(solver, () => arena.f64(noise().map((value) => unit * value)), arena);
  });
}

describe.each(MODELS.map(({ name, isExplicit }) => [name, isExplicit]))("%s", (name, isExplicit) => {
  const sample = SAMPLES[name];
  const solve = (problem) =>
    isExplicit ? solveTransient({ time: { end: 0.2 }, ...problem }) : solveSteady(problem);
  const typical = async (more = {}) => ({ ...sample.typical(2), mesh: await triangles(fvlbm, 0.1), ...more });

  test("is the model that its sample chooses", async () => {
    expect((await prepare(await typical(), isExplicit ? { time: { end: 1 } } : {})).model.name).toBe(name);
  });

  // A model with no Jacobian has no steady solve either. Its own tests show what it conserves and keeps uniform.
  describe.skipIf(isExplicit).each(MESHES)("on %s", (_, mesh) => {
    const problem = { ...sample.typical(mesh.dimension), mesh };

    test.each([0, 30])("has the Jacobian that differences give, with c = %d", (coefficient) =>
      withSolver(problem, async ({ equations }, random) => {
        const [x, v, product, moved, above, below] = Array.from({ length: 6 }, random);
        equations.bdfCoefficient = coefficient;
        await equations.linearise(x);
        equations.jacobian.apply(v, product);
        const h = 1e-6;
        for (const [sign, out] of [
          [1, above],
          [-1, below],
        ]) {
          moved.set(x.map((value, i) => value + sign * h * v[i]));
          equations.residual(moved, out);
        }
        expect(
          gap(
            above.map((value, i) => (value - below[i]) / (2 * h)),
            product,
          ),
        ).toBeLessThan(equations.waves ? SINGLE_PRECISION : 1e-7);
      }),
    );

    test("has true transposes", () =>
      withSolver(problem, async (solver, random, arena) => {
        const { equations, space, method } = solver;
        const [x, v, y, out] = Array.from({ length: 4 }, random);
        equations.bdfCoefficient = 30;
        await equations.linearise(x);
        await solver.factor();
        const mismatch = (forward, backward) => {
          forward(v, out);
          const product = space.dot(y, out);
          backward(y, out);
          return Math.abs(space.dot(v, out) / product - 1);
        };
        expect(mismatch(method.apply, method.applyTranspose)).toBeLessThan(1e-3);
        // The papers' schemes have no adjoint, and nor have a gas and two fluids.
        if (equations.recipe || equations.waves || equations.fronts) return;
        const adjoint = new (equations instanceof KernelEquations ? Adjoint : CoupledAdjoint)(
          arena,
          equations,
        );
        expect(mismatch(equations.jacobian.apply, adjoint.transposed.apply)).toBeLessThan(1e-11);
      }));

    test.skipIf(!sample.uniform)("keeps a uniform state", () =>
      withSolver({ ...sample.uniform(mesh.dimension), mesh }, ({ equations, x }, random) => {
        const [steady, other] = [random(), random()];
        equations.residual(x, steady);
        equations.residual(random(), other);
        expect(largest(steady)).toBeLessThan(1e-12 * largest(other));
      }),
    );
  });

  test.skipIf(isExplicit)("conserves what it should", async () => {
    const problem = await typical();
    const result = await solveSteady({ ...problem, solver: { ...problem.solver, tolerance: 1e-11 } });
    const [flux, total] = sample.conserved;
    const sums = Object.values(result.summary().boundaries).map((own) =>
      [flux].flat().reduce((inner, key) => inner[key], own),
    );
    expect(Math.abs(sums.reduce((sum, part) => sum + part) - total)).toBeLessThan(1e-8 * largest(sums));
  });

  test.skipIf(isExplicit)("converges to a manufactured solution at its order", async () => {
    const { problem, periodic, field, exact, order, sizes = [0.06, 0.03] } = sample.manufactured;
    const runs = [];
    for (const size of sizes) {
      const mesh = await triangles(fvlbm, size, periodic);
      const values = fieldsOf(await solveSteady({ ...problem, mesh }))[field];
      const square = mesh.cellVolumes.reduce((sum, volume, cell) => {
        const known = exact({ x: mesh.cellCentres[2 * cell], y: mesh.cellCentres[2 * cell + 1] });
        return (
          sum + volume * Math.hypot(...known.map((value, k) => value - values[cell * known.length + k])) ** 2
        );
      }, 0);
      runs.push({ square, cells: mesh.cellCount });
    }
    expect(
      Math.log(runs[0].square / runs[1].square) / Math.log(runs[1].cells / runs[0].cells),
    ).toBeGreaterThan(order);
  });

  test("resumes a run to the last digit, and a steady solve near its end", async () => {
    const problem = await typical();
    const path = freshPath("run.checkpoint");
    const whole = await solveTransient({
      ...inTime(problem, 0.4),
      time: { end: 0.4, step: 0.05, outputTimes: [0.2] },
    });
    await solveTransient({ ...inTime(problem, 0.2), checkpoint: path });
    const resumed = await solveTransient({ ...inTime(problem, 0.4), checkpoint: { path, resume: true } });
    expect(fieldsOf(resumed)).toEqual(fieldsOf(whole));
    expect(resumed.history.map(({ probes }) => probes)).toEqual(whole.history.map(({ probes }) => probes));
    if (isExplicit) return;

    const checkpoint = { path: freshPath("steady.checkpoint"), resume: true };
    const [first, again] = [
      await solveSteady({ ...problem, checkpoint }),
      await solveSteady({ ...problem, checkpoint }),
    ];
    expect(again.history.at(0)?.residual ?? 0).toBeLessThan(0.1 * first.history[0].residual);
    for (const [field, values] of Object.entries(fieldsOf(first)))
      expect(gap(fieldsOf(again)[field], values)).toBeLessThan(1e-4);
  });

  test.skipIf(isAbsent("Open MPI"))("gives the same on two ranks as on one", async () => {
    const { status, err, found } = await runTask(2, "samples", undefined, [name]);
    expect(status, err).toBe(0);
    const alone = await results(fvlbm, name);
    for (const [i, values] of found(1).entries()) expect(gap(values, alone[i])).toBeLessThan(1e-6);
  });

  const mesh = "mesh: { polygon: { outline: { rectangle: { size: [1, 1] } }, size: 0.1 } }";

  test("runs by the command, which shows its progress", () => {
    const words = [CLI, "run", save("case.yaml", mesh + sample.caseFile)];
    const { status, stdout, stderr } = spawnSync(process.execPath, words, { encoding: "utf8" });
    expect(stderr).toMatch(isExplicit ? /step 1 of/ : /Newton +1 .* residual/);
    expect(stdout).toMatch(/converged +true/);
    expect(status).toBe(0);
  });

  test("reads a case file with units, and writes every format", async () => {
    const stated = await readCase(save("case.yaml", mesh + sample.caseFile));
    const [read, scripted] = [await solve(stated), await solve(await typical())];
    for (const [field, values] of Object.entries(fieldsOf(scripted))) {
      expect(gap(fieldsOf(read)[field], values)).toBeLessThan(1e-7);
      for (const format of ["vtu", "csv"])
        expect(Buffer.from(await read.render(format)).toString()).toContain(field);
    }
    expect(await read.render("html")).toContain("<svg");
    expect((await read.render("png")).length).toBeGreaterThan(1000);
  });
});

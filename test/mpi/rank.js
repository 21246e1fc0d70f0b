// What each rank runs: `node rank.js TASK FOLDER [PROBLEM...]`. It leaves its findings in FOLDER/RANK.json.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fvlbm from "../../dist/lib/index.js";
import { cavity, numbersOf, PROBLEMS, pulsing } from "./problems.js";

const [task, folder, ...names] = process.argv.slice(2);
const rank = Number(process.env.OMPI_COMM_WORLD_RANK ?? process.env.PMI_RANK);
const solver = { mpi: true, tolerance: 1e-10 };
const steady = (changes) => fvlbm.solveSteady({ ...cavity(fvlbm), solver, ...changes });
const messageOf = (solve) => solve.then(() => "solved").catch((error) => `${error.name}: ${error.message}`);

const TASKS = {
  async problems() {
    const results = {};
    for (const name of names) results[name] = await PROBLEMS[name](fvlbm, solver);
    return results;
  },

  async samples() {
    const { results } = await import("../models/samples/index.js");
    return results(fvlbm, names[0], { mpi: true });
  },

  /** Failures after which all the ranks go on. */
  async together() {
    const controller = new AbortController();
    const onOutput = ({ time }) => rank === 1 && time > 0.25 && controller.abort(new Error("enough"));
    const checkpoint = { path: join(folder, "run.checkpoint"), atEnd: false };
    const stopped = { ...pulsing(fvlbm, 0.6), onOutput, solver, checkpoint, signal: controller.signal };
    return {
      unconverged: await messageOf(steady({ solver: { mpi: true, maxIterations: 1 } })),
      badInput: await messageOf(steady({ boundaries: { tpo: { type: "wall" } } })),
      otherMesh: await messageOf(steady(cavity(fvlbm, 10 + rank))),
      otherFluid: await messageOf(steady({ fluid: { kinematicViscosity: 1 + rank } })),
      preset: await messageOf(steady({ solver: { mpi: true, preset: "chew2002" } })),
      tooSmall: await messageOf(steady(cavity(fvlbm, 1))),
      aborted: await messageOf(fvlbm.solveTransient(stopped)),
      afterwards: (await steady()).settings,
    };
  },

  async resume() {
    const checkpoint = { path: join(folder, "run.checkpoint"), resume: true, interval: 0 };
    const steps = [];
    const onProgress = ({ step }) => steps.push(step);
    const problem = {
      ...pulsing(fvlbm, 0.6),
      solver,
      checkpoint,
      onProgress,
      series: join(folder, "run.pvd"),
    };
    return { steps, ...numbersOf(await fvlbm.solveTransient(problem)) };
  },

  /** Starts MPI when the C heap cannot grow, as happens by chance when it ends at V8's code. Linux only. */
  async heapBlocked() {
    const libc = (await import("koffi")).default.load("libc.so.6");
    const sbrk = libc.func("intptr_t sbrk(intptr_t)");
    const mmap = libc.func("intptr_t mmap(intptr_t, size_t, int, int, int, long)");
    const [page, privateAnonymousAtAddress] = [4096, 0x100022];
    // malloc never gives back a page that it did not take.
    const end = sbrk(page) + page;
    mmap(end, page, 0, privateAnonymousAtAddress, -1, 0);
    await steady();
    return { bytesLost: Math.max(0, end - sbrk(0)) };
  },

  async failInside() {
    const onOutput = ({ time }) => {
      if (rank === 1 && time > 0.25) throw new Error("the pump broke");
    };
    const checkpoint = join(folder, "run.checkpoint");
    await messageOf(fvlbm.solveTransient({ ...pulsing(fvlbm, 1), onOutput, solver, checkpoint }));
  },

  async failBetween() {
    await steady();
    if (rank === 1) throw new Error("the script broke");
    await steady();
  },
};

writeFileSync(join(folder, `${rank}.json`), JSON.stringify((await TASKS[task]()) ?? null));

// What a validation case is, and the record that it fills as it runs.

import type {
  TransientGasFlow,
  TransientGasProblem,
  TransientTwoFluidFlow,
  TransientTwoFluidProblem,
  TwoFluidFlow,
  TwoFluidProblem,
} from "fvlbm";
import {
  type Flow,
  type GasFlow,
  type GasProblem,
  type Mesh,
  solveSteady,
  solveTransient,
  type TransientFlow,
  type TransientProblem,
  type TransportProblem,
  type WriteOptions,
} from "fvlbm";
import UPNG from "upng-js";
import { type Expectation, overMeshes, type Verdict } from "./expect.ts";
import { orders, type Refinement } from "./measure.ts";

export interface ValidationCase {
  /** As typed after `npm run validate --`. */
  name: string;
  title: string;
  /** Markdown: the problem, the mesh, and whose figures it is held against. */
  description: string;
  /** Part of `--quick`. */
  quick?: boolean;
  /** Why the case cannot run on this machine, if so. */
  skip?: () => string | undefined;
  /** A long case does only a part of its work if `quick`. */
  run(record: Recorder, quick: boolean): Promise<void>;
}

export interface Row extends Verdict {
  quantity: string;
  /** Of the largest mesh solved since the row before; absent if there was no solve. */
  cells?: number;
  /** CPU time of those solves. */
  seconds?: number;
}

export interface Picture {
  file: string;
  caption: string;
}

/** The pictures are committed, and a palette makes them a third of the size. */
function withPalette(png: Uint8Array): Uint8Array {
  const image = UPNG.decode(png.slice().buffer);
  return new Uint8Array(UPNG.encode(UPNG.toRGBA8(image), image.width, image.height, 128));
}

export class Recorder {
  readonly rows: Row[] = [];
  readonly pictures: (Picture & { bytes: Uint8Array })[] = [];
  #cost: Pick<Row, "cells" | "seconds"> = {};
  readonly #onRow: (row: Row) => void;
  readonly #draws: boolean;

  constructor(onRow: (row: Row) => void, draws: boolean) {
    this.#onRow = onRow;
    this.#draws = draws;
  }

  /** To the next row. */
  charge(cells: number, seconds: number): void {
    const { cells: most = 0, seconds: spent = 0 } = this.#cost;
    this.#cost = { cells: Math.max(most, cells), seconds: spent + seconds };
  }

  async #timed<Result>(mesh: Mesh, work: () => Promise<Result>): Promise<Result> {
    const start = process.cpuUsage();
    const result = await work();
    const { user, system } = process.cpuUsage(start);
    this.charge(mesh.cellCount, (user + system) / 1e6);
    return result;
  }

  /** On one thread, so that CPU time means the same on any machine. */
  steady(problem: TransportProblem): Promise<Flow> {
    return this.#timed(problem.mesh, () =>
      solveSteady({ ...problem, solver: { threads: 1, ...problem.solver } }),
    );
  }

  /** One after another. */
  async steadyOnEach<Size>(
    sizes: readonly Size[],
    problemOf: (size: Size) => Promise<TransportProblem>,
  ): Promise<Flow[]> {
    const flows = [];
    for (const size of sizes) flows.push(await this.steady(await problemOf(size)));
    return flows;
  }

  transient(problem: TransientProblem): Promise<TransientFlow> {
    return this.#timed(problem.mesh, () =>
      solveTransient({ ...problem, solver: { threads: 1, ...problem.solver } }),
    );
  }

  /** To a residual of 1e-10. It returns an unconverged flow too, so that the case can judge that and go on. */
  steadyGas(problem: GasProblem): Promise<GasFlow> {
    const solver = { threads: 1, tolerance: 1e-10, allowUnconverged: true, ...problem.solver };
    return this.#timed(problem.mesh, () => solveSteady({ ...problem, solver }));
  }

  transientGas(problem: TransientGasProblem): Promise<TransientGasFlow> {
    return this.#timed(problem.mesh, () =>
      solveTransient({ ...problem, solver: { threads: 1, ...problem.solver } }),
    );
  }

  steadyTwoFluids(problem: TwoFluidProblem): Promise<TwoFluidFlow> {
    return this.#timed(problem.mesh, () =>
      solveSteady({ ...problem, solver: { threads: 1, ...problem.solver } }),
    );
  }

  transientTwoFluids(problem: TransientTwoFluidProblem): Promise<TransientTwoFluidFlow> {
    return this.#timed(problem.mesh, () =>
      solveTransient({ ...problem, solver: { threads: 1, ...problem.solver } }),
    );
  }

  check(quantity: string, ours: number, expectation: Expectation): void {
    this.add(quantity, expectation(ours));
  }

  /** One figure, as each of several meshes gives it. The first `coarse` of them get a row that is not judged. */
  checkEach(quantity: string, ours: readonly number[], expectation: Expectation, coarse = 0): void {
    this.add(quantity, overMeshes(ours.slice(coarse), expectation));
    if (coarse === 0) return;
    const shown = overMeshes(ours.slice(0, coarse), expectation);
    this.add("The same, too coarse", { ...shown, tolerance: "", passed: undefined });
  }

  /** Of runs from coarse to fine, the last pair is judged: a fit over all would hide an order that falls. */
  checkOrder(quantity: string, runs: readonly Refinement[], expectation: Expectation): void {
    const all = orders(runs);
    const coarser = all.slice(0, -1).map((order) => order.toFixed(2));
    const label = coarser.length > 0 ? `${quantity} (coarser: ${coarser.join(", ")})` : quantity;
    this.check(label, all[all.length - 1], expectation);
  }

  add(quantity: string, verdict: Verdict): void {
    const { cells, seconds } = this.#cost;
    const row = { quantity, ...verdict, cells, seconds: seconds && Number(seconds.toFixed(2)) };
    this.#cost = {};
    this.rows.push(row);
    this.#onRow(row);
  }

  async picture(name: string, flow: Pick<Flow, "render">, options: WriteOptions & { title: string }) {
    if (!this.#draws) return;
    const bytes = withPalette(await flow.render("png", { width: 560, ...options }));
    this.pictures.push({ file: `${name}.png`, caption: options.title, bytes });
  }
}

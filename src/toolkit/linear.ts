// solveLinear and createLinearSolver: one matrix, and the WASM state that its solves share.
import { ConvergenceError, InputError } from "../errors.ts";
import { Profile } from "../profile.ts";
import { Arena } from "../sparse/arena.ts";
import { checkIn, checkOut, releaseWith } from "../sparse/idle.ts";
import { loadRuntime } from "../sparse/runtime.ts";
import { useThreads } from "../sparse/threads.ts";
import { checkSquare, type RawMatrix, readMatrix, readVector } from "./input.ts";
import { describeAttempts } from "./ladder.ts";
import { LinearSystem, type Source } from "./linear-system.ts";
import { checkOptions } from "./options.ts";
import type {
  LinearOptions,
  LinearResult,
  LinearSolver,
  MatrixInput,
  VectorFunction,
  VectorInput,
} from "./types.ts";

function readSquare(matrix: unknown): RawMatrix {
  const raw = readMatrix(matrix, "matrix");
  checkSquare(raw, "matrix");
  return raw;
}

function explain(result: LinearResult): string {
  const headline = {
    singular: "The matrix is singular, or too nearly so for double precision.",
    aborted: "The linear solve was aborted.",
  }[result.reason as string];
  const reached = `The relative residual is ${result.residual.toPrecision(3)}.`;
  return `${headline ?? "The linear solve did not converge."} ${reached} ${describeAttempts(result.attempts)}`;
}

/** The solves of one solver, which run in the order that they were asked for. */
function createSession(matrix: MatrixInput | VectorFunction, settings: LinearOptions, repeated: boolean) {
  checkOptions("linear", settings);
  const defaults = { ...settings };
  const arena = new Arena();
  let source: Source = typeof matrix === "function" ? matrix : readSquare(matrix);
  let rebuild = false;
  let system: LinearSystem | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  function free(): void {
    arena.free();
    system = undefined;
  }

  const solve: LinearSolver["solve"] = async (right, overrides = {}) => {
    checkOptions("solve", overrides);
    const options = { ...defaults, ...overrides };
    const b = readVector(right, "b", typeof source === "function" ? undefined : source.rows);
    const guess = options.initialGuess
      ? readVector(options.initialGuess, "initialGuess", b.length)
      : undefined;
    const [current, refactor] = [source, rebuild];
    rebuild = false;

    async function run(): Promise<LinearResult> {
      await loadRuntime();
      await useThreads(options.threads, b.length);
      checkOut(free);
      try {
        const profile = new Profile();
        const ready = await profile.timeAsync("setup", () => {
          if (system?.adopt(current, b.length, refactor)) return system;
          free();
          return LinearSystem.create(arena, current, b.length, options, repeated);
        });
        system = ready;
        const result = await ready.solve(b, guess, options, profile);
        if (result.converged || options.allowUnconverged) return result;
        throw new ConvergenceError(
          explain(result) + ready.advice(result),
          result.reason,
          result.history,
          result,
        );
      } finally {
        checkIn(free);
      }
    }
    const running = queue.then(run);
    queue = running.catch(() => {});
    return running;
  };

  const update: LinearSolver["update"] = (next, options = {}) => {
    checkOptions("update", options);
    if (typeof source === "function")
      throw new InputError("Only a solver made from a matrix can be updated.");
    source = readSquare(next);
    rebuild ||= !options.keepFactors;
  };

  function close(): void {
    checkOut(free);
    free();
  }

  // The collector must not free the memory under a solve that is still running.
  return { solve, update, close, closeWhenIdle: () => void queue.then(close) };
}

/** Solves A x = b, for a matrix or for a function that writes A x into its second argument. */
export async function solveLinear(
  matrix: MatrixInput | VectorFunction,
  b: VectorInput,
  options: LinearOptions = {},
): Promise<LinearResult> {
  const session = createSession(matrix, options, false);
  try {
    return await session.solve(b);
  } finally {
    session.close();
  }
}

/** For many right-hand sides, or many matrices of one pattern. The matrix is copied. */
export function createLinearSolver(
  matrix: MatrixInput | VectorFunction,
  options: LinearOptions = {},
): LinearSolver {
  const { solve, update, closeWhenIdle } = createSession(matrix, options, true);
  const solver = { solve, update };
  releaseWith(solver, closeWhenIdle);
  return solver;
}

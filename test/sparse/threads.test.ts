import { setTimeout } from "node:timers/promises";
import { beforeAll, describe, expect, it } from "vitest";
import { createSchwarz } from "../../src/precond/schwarz.ts";
import { type Arena, address, withArena, withArenaAsync } from "../../src/sparse/arena.ts";
import { createBlockMatrix } from "../../src/sparse/block-matrix.ts";
import { multiply } from "../../src/sparse/product.ts";
import { kernels, loadRuntime } from "../../src/sparse/runtime.ts";
import { startedWorkers, useThreads } from "../../src/sparse/threads.ts";

const ROWS = 1_000_000;
const counting = Int32Array.from({ length: ROWS + 1 }, (_, i) => i);

/** Twice the identity. */
function doubling(arena: Arena) {
  const matrix = createBlockMatrix(
    arena,
    { rows: ROWS, rowPointers: counting, columns: counting.slice(0, -1) },
    1,
  );
  matrix.values.fill(2);
  return matrix;
}

async function useWorker(): Promise<void> {
  await useThreads(2, 0);
  while (startedWorkers() < 1) await setTimeout(5);
}

/** Either thread may take the task that traps, so this tries until the one that is named does. */
async function failureOn(thread: string, work: (arena: Arena) => unknown): Promise<string> {
  for (;;) {
    await useWorker();
    const error = await withArenaAsync(async (arena) => work(arena)).catch((caught) => caught);
    expect(error).toBeInstanceOf(Error);
    expect(error.message).toMatch(/^A kernel of fvlbm failed on /);
    if (error.message.includes(thread)) return error.message;
  }
}

function expectSoundProduct(): void {
  withArena((arena) => {
    const [x, y] = [arena.f64(ROWS).fill(3), arena.f64(ROWS)];
    multiply(doubling(arena), x, y);
    expect(y.every((value) => value === 6)).toBe(true);
  });
}

beforeAll(loadRuntime);

describe.each(["a worker thread", "the main thread"])("a trap on %s", (thread) => {
  it("reports a failed check of bounds, and leaves the pool working", async () => {
    const message = await failureOn(thread, (arena) => {
      const matrix = doubling(arena);
      matrix.columns[ROWS - 1] = ROWS + 7;
      multiply(matrix, arena.f64(ROWS), arena.f64(ROWS));
    });
    expect(message).toContain("RuntimeError: unreachable");
    if (thread.includes("worker")) expect(message).toMatch(/in wasm-function\[\d+]/);
    expectSoundProduct();
    await useWorker();
    expectSoundProduct();
    expect(startedWorkers()).toBe(1);
  });

  it("gives the engine's message for any other", async () => {
    const beyondMemory = 2 ** 32 - 16 * ROWS;
    const message = await failureOn(thread, (arena) =>
      kernels.vector_scale(ROWS, 1, beyondMemory, address(arena.f64(ROWS))),
    );
    expect(message).toMatch(/thread: RuntimeError: memory access out of bounds/);
    expectSoundProduct();
  });

  it("is not hidden by the object that it leaves in use", async () => {
    const message = await failureOn(thread, async (arena) => {
      const matrix = doubling(arena);
      const factors = createSchwarz(arena, matrix, {
        subdomains: counting.slice(1).map((i) => i >> 16),
        overlap: 0,
      });
      matrix.values[ROWS - 1] = 0;
      matrix.rowPointers[ROWS - 1] = 3 * ROWS;
      await factors.update();
    });
    expect(message).toContain("RuntimeError: unreachable");
    expectSoundProduct();
  });
});

import fc from "fast-check";
import { LuDecomposition, Matrix } from "ml-matrix";
import { beforeAll, expect, test, vi } from "vitest";
import { gridGraph, oseenMatrix } from "../../bench/oseen.ts";
import { InputError, MemoryError } from "../../src/errors.ts";
import { createMultifrontalLU } from "../../src/precond/multifrontal.ts";
import { heapBytesInUse, takePeakHeapBytes, withArena, withArenaAsync } from "../../src/sparse/arena.ts";
import { createBlockMatrix } from "../../src/sparse/block-matrix.ts";
import { loadRuntime } from "../../src/sparse/runtime.ts";
import { startedWorkers, useThreads } from "../../src/sparse/threads.ts";

beforeAll(loadRuntime);

const TOLERANCE = { single: 1e-4, double: 1e-12 };
const wave = (n, k = 1) => Float64Array.from({ length: n }, (_, i) => Math.sin(i * i * 0.37 + i * k + k));
const largest = (x) => x.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const relativeError = (x, exact) => largest(x.map((value, i) => value - exact[i])) / largest(exact);

function forEachEntry({ rows, rowPointers, columns, blockSize: b }, visit) {
  for (let row = 0; row < rows; row++) {
    for (let k = rowPointers[row]; k < rowPointers[row + 1]; k++) {
      for (let e = 0; e < b * b; e++)
        visit(row * b + (e % b), columns[k] * b + Math.floor(e / b), k * b * b + e);
    }
  }
}

function multiply(matrix, x, transposed = false) {
  const y = new Float64Array(x.length);
  forEachEntry(matrix, (i, j, k) => {
    y[transposed ? j : i] += matrix.values[k] * x[transposed ? i : j];
  });
  return y;
}

/** Each row is dominated by one entry of its diagonal block, `shift` columns off the diagonal. */
function dominantMatrix(arena, rows, edges, b, shift = 0) {
  const sets = Array.from({ length: rows }, (_, i) => new Set([i]));
  for (const [i, j] of edges) sets[i % rows].add(j % rows);
  const lists = sets.map((set) => [...set].sort((i, j) => i - j));
  const rowPointers = new Int32Array(rows + 1);
  for (let i = 0; i < rows; i++) rowPointers[i + 1] = rowPointers[i] + lists[i].length;
  const matrix = createBlockMatrix(arena, { rows, rowPointers, columns: Int32Array.from(lists.flat()) }, b);
  forEachEntry(matrix, (i, j, k) => {
    const row = Math.floor(i / b);
    if (j === row * b + ((i + shift) % b)) matrix.values[k] = 1.5 * b * lists[row].length;
    else if (i !== j) matrix.values[k] = Math.sin(k * k + 1);
  });
  return matrix;
}

const bothWays = (edges) =>
  edges.flatMap(([i, j]) => [
    [i, j],
    [j, i],
  ]);

/** The error in recovering a known vector, the worse of A and its transpose. */
async function recoveryError(arena, matrix, options) {
  const lu = createMultifrontalLU(arena, matrix, options);
  await lu.update();
  const exact = wave(matrix.rows * matrix.blockSize);
  const [x, y] = [arena.f64(multiply(matrix, exact)), arena.f64(multiply(matrix, exact, true))];
  lu.apply(x, x);
  lu.applyTranspose(y, y);
  expect(lu.perturbedPivots).toBe(0);
  return Math.max(relativeError(x, exact), relativeError(y, exact));
}

const precisions = fc.constantFrom("single", "double");
const edgeLists = (maxLength) => fc.array(fc.tuple(fc.nat(9999), fc.nat(9999)), { maxLength, size: "max" });

test("solutions agree with a dense LU for any pattern and block size", async () => {
  const blocks = fc.constantFrom(1, 2, 3, 4, 5, 9, 11);
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 150 }),
    edgeLists(200),
    blocks,
    fc.nat(2),
    precisions,
    (size, edges, b, shift, precision) =>
      withArenaAsync(async (arena) => {
        const matrix = dominantMatrix(arena, Math.ceil(size / b), edges, b, shift);
        const n = matrix.rows * b;
        const dense = Matrix.zeros(n, n);
        forEachEntry(matrix, (i, j, k) => dense.set(i, j, matrix.values[k]));
        const twin = (a) => new LuDecomposition(a).solve(Matrix.columnVector([...wave(n)])).to1DArray();
        const lu = createMultifrontalLU(arena, matrix, { precision });
        await lu.update();
        const [r, z] = [arena.f64(wave(n)), arena.f64(n)];
        lu.apply(r, z);
        expect(relativeError(z, twin(dense))).toBeLessThan(TOLERANCE[precision]);
        lu.applyTranspose(r, z);
        expect(relativeError(z, twin(dense.transpose()))).toBeLessThan(TOLERANCE[precision]);
      }),
  );
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test("grids with holes, periodic links and meaningless coordinates are solved", async () => {
  const side = fc.integer({ min: 1, max: 45 });
  const points = fc.constantFrom(
    undefined,
    wave,
    (n) => new Float64Array(n),
    (n) => wave(n).map(Math.log),
  );
  const property = fc.asyncProperty(
    side,
    side,
    fc.double({ min: -1, max: 0.5, noNaN: true }),
    edgeLists(30),
    points,
    precisions,
    (nx, ny, holes, links, point, precision) =>
      withArenaAsync(async (arena) => {
        const edges = gridGraph([nx, ny]).neighbours.flatMap((list, i) => list.map((j) => [i, j]));
        const kept = edges.filter(([i, j]) => Math.sin((i + j) ** 2) >= holes);
        const matrix = dominantMatrix(arena, nx * ny, [...kept, ...bothWays(links)], 1 + (nx % 4));
        const error = await recoveryError(arena, matrix, { precision, coordinates: point?.(2 * nx * ny) });
        expect(error).toBeLessThan(TOLERANCE[precision]);
      }),
  );
  await fc.assert(property, { seed: 2, numRuns: 60 });
});

const range = (n) => Array.from({ length: n }, (_, i) => i);

test.each([
  ["a diagonal", 20_000, [], 1],
  ["a star", 20_000, range(20_000).map((i) => [7, i]), 1],
  ["a ring", 20_000, range(20_000).map((i) => [i, i + 1]), 2],
  ["a clique", 150, range(150 * 150).map((k) => [k, Math.floor(k / 150)]), 2],
  ["blocks wider than a panel", 5, range(5).map((i) => [i, i + 1]), 70],
])("%s is solved with little fill", (_, rows, edges, b) =>
  withArenaAsync(async (arena) => {
    const matrix = dominantMatrix(arena, rows, bothWays(edges), b);
    expect(await recoveryError(arena, matrix, { precision: "double" })).toBeLessThan(1e-11);
    const { factorBytes } = createMultifrontalLU(arena, matrix, { precision: "double" });
    expect(factorBytes).toBeLessThan(12 * matrix.values.byteLength);
  }),
);

test.each([[[60, 60]], [[300, 7]], [[9, 10, 11]]])("the Oseen operator on %j cells is solved", (counts) =>
  withArenaAsync(async (arena) => {
    const graph = gridGraph(counts);
    const matrix = oseenMatrix(arena, graph);
    const { coordinates } = graph;
    expect(await recoveryError(arena, matrix, { precision: "single", coordinates })).toBeLessThan(2e-3);
    expect(await recoveryError(arena, matrix, { precision: "double" })).toBeLessThan(1e-11);
  }),
);

test("a grid takes less work than George's dissection, 829/84 n³ products for Cholesky", () =>
  withArena((arena) => {
    const { flops } = createMultifrontalLU(arena, oseenMatrix(arena, gridGraph([100, 100])), {
      precision: "single",
    });
    expect(flops / (4 * 3 ** 3)).toBeLessThan(0.7 * (829 / 84) * 100 ** 3);
  }));

test("single precision works in any units, and with cells of very different sizes", async () => {
  const exponents = fc.array(fc.integer({ min: -40, max: 40 }), { minLength: 7, maxLength: 7 });
  const property = fc.asyncProperty(exponents, (powers) =>
    withArenaAsync(async (arena) => {
      const matrix = oseenMatrix(arena, gridGraph([20, 20]));
      const exact = wave(1200);
      const cellSize = (i) => 1e4 ** (i / 1200);
      const rowScale = (i) => 10 ** powers[i % 3] * cellSize(i) ** 2;
      const columnScale = (j) => 10 ** powers[3 + (j % 3)] * cellSize(j);
      const x = arena.f64(multiply(matrix, exact).map((value, i) => value * rowScale(i) * 100 ** powers[6]));
      forEachEntry(matrix, (i, j, k) => {
        matrix.values[k] *= rowScale(i) * columnScale(j);
      });
      const lu = createMultifrontalLU(arena, matrix, { precision: "single" });
      await lu.update();
      lu.apply(x, x);
      expect(lu.perturbedPivots).toBe(0);
      expect(
        relativeError(
          x.map((value, j) => (value * columnScale(j)) / 100 ** powers[6]),
          exact,
        ),
      ).toBeLessThan(1e-3);
    }),
  );
  await fc.assert(property, { seed: 3, numRuns: 40 });
});

test("a zero pivot is replaced and reported, and NaN spreads but does not stay", () =>
  withArenaAsync(async (arena) => {
    const matrix = oseenMatrix(arena, gridGraph([15, 15]));
    const original = matrix.values.slice();
    const lu = createMultifrontalLU(arena, matrix, { precision: "single" });
    const [r, z] = [arena.f64(wave(675)), arena.f64(675)];
    const solve = async () => {
      await lu.update();
      lu.apply(r, z);
      matrix.values.set(original);
      return z.slice();
    };
    const clean = await solve();
    forEachEntry(matrix, (i, j, k) => {
      if ([i, j].includes(100) || [i, j].includes(431)) matrix.values[k] = 0;
    });
    expect((await solve()).every(Number.isFinite)).toBe(true);
    expect([lu.perturbedPivots, lu.firstPerturbedRow]).toEqual([2, 100]);
    for (const bad of [Number.NaN, Number.POSITIVE_INFINITY]) {
      matrix.values[1234] = bad;
      expect((await solve()).every(Number.isFinite)).toBe(false);
    }
    expect(await solve()).toEqual(clean);
    expect([lu.perturbedPivots, lu.firstPerturbedRow]).toEqual([0, undefined]);
    r.fill(0);
    expect(largest(await solve())).toBe(0);
    r[5] = Number.NaN;
    expect(largest(await solve())).toBeNaN();
  }));

test.each(["single", "double"])(
  "memory is as announced in %s precision, and only the first update allocates",
  async (precision) => {
    const empty = heapBytesInUse();
    await withArenaAsync(async (arena) => {
      const matrix = oseenMatrix(arena, gridGraph([50, 50]));
      const x = arena.f64(7500);
      const before = heapBytesInUse();
      const lu = createMultifrontalLU(arena, matrix, { precision });
      expect(heapBytesInUse() - before).toBeLessThan(lu.factorBytes / 4);
      expect(() => lu.apply(x, x)).toThrow("update");
      await lu.update();
      expect((heapBytesInUse() - before) / lu.peakBytes).toBeCloseTo(1, 2);
      takePeakHeapBytes();
      await lu.update();
      lu.apply(x, x);
      expect(takePeakHeapBytes()).toBe(heapBytesInUse());
      const coordinates = new Float64Array(7);
      expect(() => createMultifrontalLU(arena, matrix, { precision: "single", coordinates })).toThrow(
        InputError,
      );
    });
    expect(heapBytesInUse()).toBe(empty);
  },
);

test("factors that cannot fit are announced, and refused", () =>
  withArenaAsync(async (arena) => {
    const rows = 20_000;
    const edges = range(3 * rows).map((k) => [k, Math.floor(rows * Math.abs(Math.sin(k * k) * 1e3))]);
    const lu = createMultifrontalLU(arena, dominantMatrix(arena, rows, edges, 5), { precision: "double" });
    expect(lu.peakBytes).toBeGreaterThan(2 ** 32);
    await expect(lu.update()).rejects.toThrow(MemoryError);
  }));

test("an abort stops the work, and three threads give the same bits as one", () =>
  withArenaAsync(async (arena) => {
    const matrix = oseenMatrix(arena, gridGraph([14, 14, 14]));
    const lu = createMultifrontalLU(arena, matrix, { precision: "single" });
    const r = arena.f64(wave(4 * matrix.rows));
    const solve = async () => {
      const [x, y] = [arena.f64(r.length), arena.f64(r.length)];
      await lu.update();
      lu.apply(r, x);
      lu.applyTranspose(r, y);
      return Buffer.concat([x, y].map((v) => new Uint8Array(v.slice().buffer)));
    };
    const serial = await solve();
    const controller = new AbortController();
    const running = lu.update(controller.signal);
    controller.abort(new Error("enough"));
    await expect(running).rejects.toThrow("enough");
    expect(() => lu.apply(r, r)).toThrow("update");

    await useThreads(3, 0);
    await vi.waitFor(() => expect(startedWorkers()).toBe(2), { timeout: 20_000 });
    const parallel = await solve();
    await useThreads(1, 0);
    expect(parallel.equals(serial)).toBe(true);
  }));

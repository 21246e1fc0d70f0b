// The ways to invert a moment matrix whose rows are spread over ranks. They have no transpose.

import { cycleMethod, fineSweeps, finestLevel } from "../../models/incompressible/multigrid.ts";
import { createIlu } from "../../precond/ilu.ts";
import { createMultifrontalLU } from "../../precond/multifrontal.ts";
import { createRankCycle } from "../../precond/multigrid/ranks.ts";
import type { Arena, Vector } from "../../sparse/arena.ts";
import { type BlockMatrix, createBlockMatrix, type Pattern } from "../../sparse/block-matrix.ts";
import { multiply } from "../../sparse/product.ts";
import { VectorSpace } from "../../sparse/vector.ts";
import { facePattern } from "../grid/pattern.ts";
import { momentAssembler, UPWINDING } from "../preconditioner/compact-matrix.ts";
import type { Method, Methods } from "../preconditioner/types.ts";
import type { RankEquations } from "./equations.ts";

/** Rings of cells by which a rank's subdomain grows. */
export const OVERLAP = { direct: 2, incomplete: 1 };

function rankMultigrid(arena: Arena, equations: RankEquations, sweeps: number): Method {
  const { reduction, ringEnds, grid, neighbours } = equations.part;
  const level = finestLevel(arena, equations, ringEnds[1]);
  const cycle = createRankCycle(arena, level, grid.dimension, reduction, neighbours(), sweeps);
  const method = cycleMethod(equations, cycle);
  return {
    ...method,
    name: `${method.name}, on ${reduction.size} ranks`,
    // An abort that only this rank has seen would leave the others waiting.
    update: () => method.update(),
    applyTranspose() {
      throw new Error("A preconditioner across ranks has no transpose.");
    },
  };
}

/** The first rows and columns. */
function leading({ rowPointers, columns }: Pattern, rows: number): Pattern {
  const pointers = new Int32Array(rows + 1);
  const kept = new Int32Array(rowPointers[rows]);
  for (let row = 0, end = 0; row < rows; pointers[++row] = end) {
    for (let k = rowPointers[row]; k < rowPointers[row + 1] && columns[k] < rows; k++)
      kept[end++] = columns[k];
  }
  return { rows, rowPointers: pointers, columns: kept.subarray(0, pointers[rows]) };
}

interface LocalSolver {
  update(): Promise<void>;
  apply(r: Vector, z: Vector): void;
}

/** A cycle of multigrid, and then restricted additive Schwarz on what it leaves, with one subdomain to a rank. */
function rankSchwarz<Local extends LocalSolver>(
  arena: Arena,
  equations: RankEquations,
  kind: keyof typeof OVERLAP,
  createLocal: (matrix: BlockMatrix) => Local,
) {
  const { part, blockSize, size } = equations;
  const rows = part.ringEnds[OVERLAP[kind]];
  const matrix = createBlockMatrix(arena, leading(facePattern(part.grid), rows), blockSize);
  const assemble = momentAssembler(equations, matrix, (cell) => part.pointOf[cell]);
  const [local, coarse] = [createLocal(matrix), rankMultigrid(arena, equations, 1)];
  const overlap = part.halo(blockSize, OVERLAP[kind], (point) => point < rows);
  const ownRows = { ...matrix, rows: part.owned };
  const space = new VectorSpace(arena, size);
  const [correction, rest] = [arena.f64(rows * blockSize), arena.f64(rows * blockSize)];
  const method: Method = {
    ...coarse,
    name: `Schwarz with ${kind === "direct" ? "LU" : "ILU(1)"}, after ${coarse.name}`,
    updateCost: 8,
    bytes: matrix.values.byteLength,
    async update() {
      assemble(UPWINDING[kind]);
      await local.update();
      await coarse.update();
    },
    apply(r, z) {
      coarse.apply(r, correction);
      overlap(correction);
      multiply(ownRows, correction, rest);
      space.combine(1, r, -1, rest, rest);
      overlap(rest);
      local.apply(rest, rest);
      space.combine(1, rest, 1, correction, z);
    },
  };
  return { method, local };
}

export function rankMethods(equations: RankEquations): Methods {
  const { dimension, centres } = equations.part.grid;
  return {
    multigrid: (arena) => rankMultigrid(arena, equations, fineSweeps(equations.grid)),
    schwarz: (arena) =>
      rankSchwarz(arena, equations, "incomplete", (matrix) =>
        createIlu(arena, matrix, { level: 1, precision: "single" }),
      ).method,
    lu(arena) {
      const { method, local: lu } = rankSchwarz(arena, equations, "direct", (matrix) => {
        const coordinates = centres.subarray(0, matrix.rows * dimension);
        return createMultifrontalLU(arena, matrix, { precision: "single", coordinates });
      });
      return {
        ...method,
        lu,
        get bytes() {
          return lu.peakBytes;
        },
      };
    },
  };
}

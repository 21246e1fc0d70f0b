// The Jacobian of an implicit step, and restricted additive Schwarz with ILU on its blocks of populations: section 3
// of Xu, Chen and Cai (2023). Under MPI each rank's cells, with their overlap, are a subdomain.
import { leading } from "../../fvlbm/grid/pattern.ts";
import type { Method } from "../../fvlbm/preconditioner/types.ts";
import { createColouredJacobian } from "../../jacobian/finite-difference.ts";
import { createSchwarz } from "../../precond/schwarz.ts";
import type { Arena, Vector } from "../../sparse/arena.ts";
import { type BlockMatrix, createBlockMatrix } from "../../sparse/block-matrix.ts";
import { multiply } from "../../sparse/product.ts";
import type { PresetOptions } from "./options.ts";
import type { Populations } from "./populations.ts";
import { createRankSubdomain } from "./rank-subdomain.ts";

export type ImplicitOptions = Required<Pick<PresetOptions, "jacobian" | "fillLevel" | "overlap">> &
  Pick<PresetOptions, "subdomains">;

/** The rings of cells in a layer of the matrix's graph. A residual always reads two. */
export const reachOf = ({ jacobian }: ImplicitOptions) => (jacobian === "approximate" ? 1 : 2);

export class StepJacobian {
  /** Under MPI it has the rows of the cells that its own rows read, or that the overlap holds. */
  readonly matrix: BlockMatrix;
  private readonly coloured: { update(x: Vector): Promise<void> } | undefined;

  constructor(
    arena: Arena,
    private readonly populations: Populations,
    private readonly options: ImplicitOptions,
    residual: (x: Vector, out: Vector) => void,
  ) {
    const { space, discretisation, blockSize, part } = populations;
    const pattern = discretisation.pattern(options.jacobian === "approximate");
    const rows = part.ranks?.ringEnds[Math.max(1, options.overlap) * reachOf(options)];
    this.matrix = createBlockMatrix(arena, rows === undefined ? pattern : leading(pattern, rows), blockSize);
    if (options.jacobian !== "coloured") return;
    const [differences, r] = [createColouredJacobian(space, this.matrix, residual), space.create()];
    this.coloured = {
      async update(x) {
        residual(x, r);
        await differences.update(x, r);
      },
    };
  }

  /** `coefficient` multiplies x in the residual. */
  async update(x: Vector, coefficient: number): Promise<void> {
    if (this.coloured) return this.coloured.update(x);
    this.populations.assemble(x, this.matrix, coefficient, this.options.jacobian === "approximate");
  }

  apply(x: Vector, y: Vector): void {
    multiply({ ...this.matrix, rows: this.populations.sites }, this.populations.extend(x), y);
  }

  preconditioner(arena: Arena): Method {
    const { populations, matrix, options } = this;
    const { ranks } = populations.part;
    const { fillLevel: level, overlap, subdomains = ranks && 1 } = options;
    const own =
      ranks && createRankSubdomain(arena, matrix, ranks, ranks.ringEnds[overlap * reachOf(options)]);
    const schwarz = createSchwarz(arena, own?.matrix ?? matrix, { level, overlap, subdomains });
    return {
      name: `restricted additive Schwarz with ILU(${level})`,
      updateCost: 0,
      bytes: 0,
      update(signal) {
        own?.update();
        // An abort that only one rank has seen would leave the others waiting.
        return schwarz.update(ranks ? undefined : signal);
      },
      apply: own ? (r, z) => own.apply((x) => schwarz.apply(x, x), populations.extend(r), z) : schwarz.apply,
      applyTranspose: schwarz.applyTranspose,
    };
  }
}

// The ways to invert the compact matrix, in the order in which they are tried.
import { EntryError } from "../../check.ts";
import { createCycle } from "../../precond/multigrid/cycle.ts";
import type { Arena } from "../../sparse/arena.ts";
import { onEveryRank } from "../../sparse/vector.ts";
import { fitsOnAll, leastKrylovBytes } from "../memory.ts";
import type { Assembled } from "../model.ts";
import { directMethod } from "./direct.ts";
import { schwarzBytes, schwarzMethod } from "./schwarz.ts";
import type { DirectMethod, Methods, Precision, PreconditionerName, Rung } from "./types.ts";

/** The most cells of a process that get the LU. In 2D no more would fit, and in 3D multigrid is then quicker. */
export const MAX_DIRECT_CELLS = { 2: 600_000, 3: 1000 };

/** As a last resort, an LU may take about a minute. */
const BEARABLE_FLOPS = 2e12;

function wholeMethods(equations: Assembled): Methods {
  const { multigrid, grid } = equations;
  return {
    multigrid: (arena) =>
      multigrid?.method(
        createCycle(arena, multigrid.finest(arena, grid.cells), grid.dimension, multigrid.sweeps),
      ),
    lu: (arena, precision) => directMethod(arena, equations, precision),
    schwarz: (arena) => schwarzMethod(arena, equations),
  };
}

/**
 * An LU for a small grid, and else multigrid, or Schwarz for a model that has none. Waves begin with Schwarz on any grid,
 * and so do fronts in time, which outdate the factors at each step. Those give way to the LU, in ever higher precision, and multigrid to Schwarz where no LU fits.
 */
export function defaultRungs(equations: Assembled, choice?: PreconditionerName, make = wholeMethods): Rung[] {
  const { part, size } = equations;
  if (choice === "multigrid" && !equations.multigrid)
    throw new EntryError(
      ["solver", "preconditioner"],
      'this model has no multigrid. Give "lu" or "schwarz", or none.',
    );
  const methods = make(equations);
  const fits = (bytes: number) => fitsOnAll(part, bytes + leastKrylovBytes(size));
  let direct: DirectMethod | "refused" | undefined;

  function lu(arena: Arena, precision: Precision, isForced = false): DirectMethod | undefined {
    if (direct === "refused" || direct?.lu.precision === precision) return undefined;
    if (!isForced && !fits(schwarzBytes(equations))) return undefined;
    const tried = methods.lu(arena, precision);
    const suits =
      isForced || (onEveryRank(part.reduction, tried.lu.flops <= BEARABLE_FLOPS) && fits(tried.bytes));
    direct = suits ? tried : (direct ?? "refused");
    return suits ? tried : undefined;
  }

  const isDirect = () => typeof direct === "object";
  const single: Rung = (arena) =>
    isDirect() ? undefined : lu(arena, equations.setup.hasContrast ? "double" : "single", choice === "lu");
  const isSmall =
    !choice &&
    !equations.setup.hasWaves &&
    !(equations.setup.hasFronts && !equations.setup.hasContrast) &&
    onEveryRank(part.reduction, part.owned <= MAX_DIRECT_CELLS[part.grid.dimension]);
  const hasMultigrid = choice !== "schwarz" && equations.multigrid;
  return [
    (arena) => (isSmall || choice === "lu" ? single(arena) : undefined),
    (arena) => (isDirect() ? undefined : methods[hasMultigrid ? "multigrid" : "schwarz"](arena)),
    single,
    (arena) => (isDirect() ? lu(arena, "double") : undefined),
    (arena) =>
      hasMultigrid && !isDirect() && fits(schwarzBytes(equations)) ? methods.schwarz(arena) : undefined,
  ];
}

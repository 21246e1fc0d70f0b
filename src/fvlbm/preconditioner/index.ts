// Chooses how to invert the moment matrix, and what to turn to where that fails.

import { driftRemover } from "../../models/incompressible/drift.ts";
import { multigridMethod } from "../../models/incompressible/multigrid.ts";
import { Arena } from "../../sparse/arena.ts";
import { onEveryRank } from "../../sparse/vector.ts";
import type { Equations } from "../equations.ts";
import { fitsOnAll, leastKrylovBytes } from "../memory.ts";
import { directMethod } from "./direct.ts";
import { schwarzBytes, schwarzMethod } from "./schwarz.ts";
import type { DirectMethod, FlowPreconditioner, Method, Methods, PreconditionerName } from "./types.ts";

/** The most cells of a process that get the LU. In 2D no more would fit, and in 3D multigrid is then quicker. */
const MAX_DIRECT_CELLS = { 2: 600_000, 3: 1000 };

/** As a last resort, an LU may take about a minute. */
const BEARABLE_FLOPS = 2e12;

const wholeMethods = (equations: Equations): Methods => ({
  multigrid: (arena) => multigridMethod(arena, equations),
  lu: (arena) => directMethod(arena, equations),
  schwarz: (arena) => schwarzMethod(arena, equations),
});

/** By default an LU for a small grid, and else multigrid. Either gives way to the LU, in ever higher precision. */
export function createFlowPreconditioner(
  arena: Arena,
  equations: Equations,
  choice?: PreconditionerName,
  methods = wholeMethods(equations),
): FlowPreconditioner {
  const { grid, owned, reduction } = equations.part;
  const fits = (bytes: number) => fitsOnAll(equations.part, bytes + leastKrylovBytes(equations.size));
  const iterative = arena.own(new Arena());
  let direct: DirectMethod | undefined;
  let [directRefused, schwarzTried] = [false, choice === "schwarz"];

  /** The ordering is made only to be asked, so it is given back if the answer is no. */
  function takeDirect(): DirectMethod | undefined {
    if (directRefused || !fits(schwarzBytes(grid))) return undefined;
    const own = arena.own(new Arena());
    const tried = methods.lu(own);
    directRefused = !onEveryRank(reduction, tried.lu.flops <= BEARABLE_FLOPS) || !fits(tried.bytes);
    if (directRefused) own.free();
    else direct = tried;
    return direct;
  }

  if (choice === "lu") direct = methods.lu(arena);
  else if (!choice && onEveryRank(reduction, owned <= MAX_DIRECT_CELLS[grid.dimension])) takeDirect();
  const removeDrift = driftRemover(equations);
  let method: Method = direct ?? methods[choice ?? "multigrid"](iterative);
  return {
    get name() {
      return method.name;
    },
    get updateCost() {
      return method.updateCost;
    },
    get bytes() {
      return method.bytes;
    },
    update(signal) {
      equations.held?.forget();
      return method.update(signal);
    },
    apply(r, z) {
      method.apply(r, z);
      removeDrift(z);
      equations.held?.precondition(method, r, z);
    },
    applyTranspose: (r, z) => method.applyTranspose(r, z),
    strengthen() {
      if (direct) {
        if (direct.lu.precision === "double" || !fits(direct.bytes)) return false;
        direct.lu.setPrecision("double");
        return true;
      }
      const exact = takeDirect();
      if (!exact && (schwarzTried || !fits(schwarzBytes(grid)))) return false;
      iterative.free();
      schwarzTried = true;
      method = exact ?? methods.schwarz(iterative);
      return true;
    },
  };
}

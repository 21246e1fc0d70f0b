import { PRECONDITIONERS } from "../../../fvlbm/preconditioner/types.ts";
import { JACOBIANS, PRESETS, STEADY_SCHEMES } from "../../../models/populations/options.ts";
import { MAX_THREADS } from "../../../sparse/threads.ts";
import { positive, wholeNumber } from "../numbers.ts";
import { described, flag, keyword, object } from "../shape.ts";

export const solver = described(
  "Every option has a default that needs no tuning.",
  object({
    tolerance: described("On the residual, relative to that of the fluid at rest.", positive()),
    maxIterations: described("Newton steps in all.", wholeNumber()),
    threads: described(
      "Default: one for a small mesh, and one to a core for a large one.",
      wholeNumber(1, MAX_THREADS),
    ),
    preconditioner: described(
      "Default: lu on a small mesh, and multigrid on a large one.",
      keyword(PRECONDITIONERS),
    ),
    mpi: described("Share the solve among the ranks that mpirun starts.", flag),
    preset: described("The scheme of one of the papers, in place of the default.", keyword(PRESETS)),
    latticeSpeed: described(
      "For a preset. Default: at least ten times the flow's speed.",
      positive("velocity"),
    ),
    scheme: described("How a preset marches to a steady state.", keyword(STEADY_SCHEMES)),
    timeStep: described("For that march. By default it is chosen.", positive("time")),
    jacobian: described("For a preset's implicit steps. Default analytic.", keyword(JACOBIANS)),
    fillLevel: described("The k of ILU(k), for a preset's implicit steps.", wholeNumber(0)),
    overlap: described("Layers by which each of a preset's subdomains grows. Default 1.", wholeNumber(0)),
    subdomains: described(
      "For a preset's implicit steps. The default goes by the mesh's size.",
      wholeNumber(),
    ),
  }),
);

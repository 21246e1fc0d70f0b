// Marches a preset in time until it is steady, by the test (4.1) of Xu, Chen and Cai (2023).
import { lengthScale } from "../../fvlbm/grid/grid.ts";
import { createExplicit, type ExplicitScheme } from "../../nonlinear/explicit.ts";
import { breathe } from "../../platform.ts";
import type { Profile } from "../../profile.ts";
import type { Arena, Vector } from "../../sparse/arena.ts";
import { createImplicitSolver } from "./implicit.ts";
import { isExplicit, type PresetOptions } from "./options.ts";
import type { Populations } from "./populations.ts";
import type { PresetScheme } from "./scheme.ts";
import { explicitStep, smallCellSize } from "./step-size.ts";

export interface MarchOptions extends Pick<PresetOptions, "scheme" | "timeStep"> {
  /** On ‖Xⁿ − Xⁿ⁻¹‖/‖Xⁿ‖. */
  readonly tolerance: number;
  /** Newton steps, or the time steps of an explicit scheme. */
  readonly maxIterations: number;
  readonly profile: Profile;
  readonly signal?: AbortSignal;
  /** Sees each accepted step, whose result is in the scheme's `x`, and may end the march. */
  onStep?(progress: Readonly<Progress>): "stop" | undefined;
}

export interface Progress {
  steps: number;
  newtonIterations: number;
  linearIterations: number;
  /** The length of the last step. */
  timeStep: number;
  /** ‖Xⁿ − Xⁿ⁻¹‖/‖Xⁿ‖ */
  change: number;
  /** ‖Xⁿ − Xⁿ⁻¹‖/Δt, which is the steady equations' residual, relative to that of the fluid at rest. */
  residual: number;
}

/** Goes from the scheme's x to `out`, counts its work, and gives the reason if it fails. */
type Advance = (out: Vector, progress: Progress) => Promise<string | undefined> | undefined;

/** The paper's c Δt over the cell size: 0.0032 on 570,902 cells in the unit square. */
const PAPER_STEP_RATIO = 2.4;

/** A chosen step doubles while GMRES takes fewer iterations than the first to a Newton step, and shrinks above the second. */
const LINEAR_ITERATIONS = { easy: 30, hard: 80 };

/** A step that fails is cut by this factor, this many times. */
const CUT = { factor: 4, times: 8 };

/**
 * The paper's test passes at once if the step is short enough. So the change over the flow's own time scale,
 * relative to the departure from rest, must also be within this multiple of the tolerance.
 */
const DRIFT_ALLOWANCE = 2000;

/** No step needs to be longer than this many of the flow's time scales. */
const LONGEST_STEP = 100;

function timeScale({ populations: { grid, viscosity }, speed }: PresetScheme): number {
  const length = lengthScale(grid);
  return length / Math.max(speed, viscosity / length);
}

function implicitSteps(
  arena: Arena,
  scheme: PresetScheme,
  { timeStep, profile, signal }: MarchOptions,
): Advance {
  const { populations, x } = scheme;
  const solver = profile.time("ordering", () =>
    createImplicitSolver(arena, populations, scheme.implicitOptions, timeStep !== undefined),
  );
  let step = timeStep ?? (PAPER_STEP_RATIO * smallCellSize(populations.grid)) / populations.latticeSpeed;
  return async (out, progress) => {
    for (let cuts = 0; ; cuts++, step /= CUT.factor) {
      populations.space.copy(x, out);
      const result = await solver.solve(out, x, step, scheme.speed, { profile, signal });
      progress.newtonIterations += result.iterations;
      progress.linearIterations += result.linearIterations;
      progress.timeStep = step;
      if (timeStep || result.reason === "aborted" || (!result.converged && cuts === CUT.times)) {
        return result.converged ? undefined : `${result.reason}InStep`;
      }
      if (!result.converged) continue;
      const effort = result.linearIterations / Math.max(1, result.iterations);
      const easy = effort < LINEAR_ITERATIONS.easy && result.iterations <= solver.limit / 2 && cuts === 0;
      const factor = easy ? 2 : effort > LINEAR_ITERATIONS.hard ? 0.6 : 1;
      step = Math.min(factor * step, LONGEST_STEP * timeScale(scheme));
      return undefined;
    }
  };
}

function explicitSteps(
  { populations, x }: PresetScheme,
  name: ExplicitScheme,
  { timeStep }: MarchOptions,
): Advance {
  const integrator = createExplicit(populations.space, name, (_, state, out) =>
    populations.residual(state, out),
  );
  let [speed, step] = [0, 0];
  return (out, progress) => {
    if (speed !== populations.latticeSpeed) {
      [speed, step, integrator.last.step] = [
        populations.latticeSpeed,
        timeStep ?? explicitStep(populations, name),
        0,
      ];
    }
    integrator.attempt(0, step * speed, x, out);
    integrator.accept();
    progress.timeStep = step;
    return undefined;
  };
}

/** The change of the moments by cell. It overlooks the nodes' checkerboards, which central fluxes never settle. */
function cellChange(populations: Populations, before: Vector, after: Vector): number {
  const [a, b] = [before, after].map((x) =>
    populations.discretisation.toCells(populations.latticeMoments(x)),
  );
  return Math.sqrt(a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0));
}

/** An explicit march is tested once in this many steps. */
const EXPLICIT_LOOK = 50;

/** Leaves the last state in the scheme's `x`. The reason is "tolerance" if that is steady. */
export async function marchToSteady(arena: Arena, scheme: PresetScheme, options: MarchOptions) {
  const { populations, x } = scheme;
  const { space, weights, blockSize, sites } = populations;
  const { tolerance, scheme: name, signal } = options;
  const explicit = isExplicit(name);
  const advance = explicit ? explicitSteps(scheme, name, options) : implicitSteps(arena, scheme, options);
  const [next, work, rest] = [space.create(), space.create(), space.create()];
  for (let site = 0; site < sites; site++) rest.set(weights, site * blockSize);
  const restSquare = space.dot(rest, rest);
  const products = new Float64Array(2);
  const progress = {
    steps: 0,
    newtonIterations: 0,
    linearIterations: 0,
    timeStep: 0,
    change: 0,
    residual: 1,
  };
  /** ‖dX/dt‖ at rest, or failing that at the start; and the largest departure from rest so far. */
  let [restRate, size] = [0, 0];
  function calibrate() {
    populations.residual(next.fill(0), work);
    if (space.norm(work) === 0) populations.residual(x, work);
    [restRate, size] = [populations.latticeSpeed * space.norm(work), space.norm(x)];
  }
  scheme.force(0);
  calibrate();

  async function run(): Promise<string> {
    const scale = timeScale(scheme);
    while ((explicit ? progress.steps : progress.newtonIterations) < options.maxIterations) {
      await breathe();
      const failure = await advance(next, progress);
      signal?.throwIfAborted();
      if (failure) return failure;
      space.dots([next, rest], 2, next, products);
      if (!scheme.isBounded(products[0])) return "unstable";
      const look = !explicit || (progress.steps + 1) % EXPLICIT_LOOK === 0;
      space.combine(1, next, -1, x, work);
      const change = space.norm(work);
      const seen =
        look && populations.discretisation.damping === "none" ? cellChange(populations, x, next) : change;
      space.copy(next, x);
      size = Math.max(size, Math.sqrt(products[0]));
      progress.steps++;
      progress.change = seen / Math.sqrt(products[0] + 2 * products[1] + restSquare);
      progress.residual = change && change / progress.timeStep / restRate;
      if (options.onStep?.(progress)) return "stopped";
      if (!look) continue;
      const drift = (seen * scale) / progress.timeStep;
      const steady = progress.change <= tolerance && drift <= DRIFT_ALLOWANCE * tolerance * size;
      if (scheme.keepUp(0, x, steady)) calibrate();
      else if (steady) return "tolerance";
    }
    return "maxIterations";
  }
  const reason = await (explicit ? options.profile.timeAsync("explicit steps", run) : run());
  return { ...progress, reason };
}

// Linear stability: a small disturbance x e^(λt) of the steady flow has (J + λ M) x = 0, where J is the Jacobian
// and M multiplies the time derivative. The eigenvalue search sees only √V u, whose square is the kinetic energy.
import { ConvergenceError } from "../errors.ts";
import { lengthScale } from "../fvlbm/grid/grid.ts";
import type { Eigenproblem } from "../krylov/eigen-iteration.ts";
import type { Complex } from "../krylov/hessenberg.ts";
import {
  type Eigenpair,
  findRightmost,
  type Verified,
  type VerifiedEigenproblem,
} from "../krylov/rightmost.ts";
import type { FlowFields } from "../results/fields.ts";
import { type Arena, type Vector, withArenaAsync } from "../sparse/arena.ts";
import { VectorSpace } from "../sparse/vector.ts";
import { type Linearised, withLinearised } from "./linearised.ts";
import { createMode } from "./mode.ts";
import { checkStabilityOptions } from "./options.ts";
import { explainSpurious } from "./spurious.ts";
import type { Stability, StabilityOptions } from "./types.ts";

const MAX_STEPS = { first: 600, perMode: 100 };

/** Solves to a smaller tolerance take too many iterations for the rough solver. */
const LEAST_ROUGH_TOLERANCE = 1e-4;

/** The true residual may exceed the tolerance by this factor, since it is measured in another norm. */
const RESIDUAL_ALLOWANCE = 300;

/** Bounds the work in a stream that is all but uniform. */
const MAX_DRIFT = 10;

/** A wave on a shear layer passes this many times as often as it would if the layer were not carried along. */
function drift(speed: number, { mesh, cells: { velocity } }: FlowFields): number {
  let range = 0;
  for (let k = 0; k < mesh.dimension; k++) {
    let [low, high] = [Infinity, -Infinity];
    for (let i = k; i < velocity.length; i += mesh.dimension) {
      low = Math.min(low, velocity[i]);
      high = Math.max(high, velocity[i]);
    }
    range = Math.max(range, high - low);
  }
  return range > 0 ? Math.min(MAX_DRIFT, Math.max(1, speed / range)) : 1;
}

/** The slowest rate is that of crossing the region. The fastest is that of the shear, where most of it is. */
function rateScales(system: Linearised, fields: FlowFields) {
  const { mesh } = fields;
  const { velocity: velocityGradient } = fields.gradients;
  const { kinematicViscosity } = fields.constants;
  const length = lengthScale(system.level.equations.grid);
  const speed = system.speed();
  const slow = speed / length + (Math.PI / length) ** 2 * kinematicViscosity;
  const entries = mesh.dimension ** 2;
  let [squares, cubes] = [0, 0];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    let square = 0;
    for (let k = cell * entries; k < (cell + 1) * entries; k++) square += velocityGradient[k] ** 2;
    squares += mesh.cellVolumes[cell] * square;
    cubes += mesh.cellVolumes[cell] * square ** 1.5;
  }
  const shear = squares > 0 ? cubes / (2 * squares) : 0;
  return [slow, Math.max(slow, shear * drift(speed, fields))] as const;
}

interface Disturbance extends Verified {
  /** The real part of the whole state, and its imaginary part unless the eigenvalue is real. */
  readonly parts: readonly Float64Array[];
}

class Disturbances implements VerifiedEigenproblem<Disturbance> {
  readonly scales: Eigenproblem["scales"];
  private readonly solveRoughly: Linearised["solve"];
  private readonly roots: Float64Array;
  private readonly load: Vector;
  private readonly state: Vector;
  private readonly product: Vector;

  constructor(
    arena: Arena,
    private readonly system: Linearised,
    fields: FlowFields,
  ) {
    this.scales = rateScales(system, fields);
    this.solveRoughly = system.roughSolver(arena);
    this.roots = fields.mesh.cellVolumes.map(Math.sqrt);
    [this.load, this.state, this.product] = [0, 1, 2].map(() => arena.f64(system.level.equations.size));
  }

  /** Leaves the whole disturbance, with its pressure, in `state`. */
  async invert(pole: number, x: Vector, y: Vector, tolerance: number): Promise<void> {
    const { roots, load, state } = this;
    const { rowScales, blockSize, grid } = this.system.level.equations;
    const { dimension, cells } = grid;
    for (let cell = 0; cell < cells; cell++) {
      const factor = rowScales[2 * cell + 1] * roots[cell];
      for (let k = 0; k < dimension; k++) load[cell * blockSize + 1 + k] = factor * x[cell * dimension + k];
    }
    this.system.level.equations.held?.project(load);
    if (tolerance >= LEAST_ROUGH_TOLERANCE) await this.solveRoughly(pole, load, state, tolerance);
    else await this.system.solve(pole, load, state, tolerance);
    for (let cell = 0; cell < cells; cell++) {
      for (let k = 0; k < dimension; k++)
        y[cell * dimension + k] = roots[cell] * state[cell * blockSize + 1 + k];
    }
  }

  /** One more solve gives a Ritz vector its pressure. */
  async verify(pair: Eigenpair, pole: number, tolerance: number): Promise<Disturbance> {
    const parts: Float64Array[] = [];
    for (const velocities of pair.vectors) {
      await this.invert(pole, velocities, this.product, tolerance);
      parts.push(this.state.slice());
    }
    return { real: pair.real, imaginary: pair.imaginary, residual: this.residual(pair, parts), parts };
  }

  /** ‖(J + λM) x‖ / ‖λ M x‖, from the equations themselves. */
  private residual({ real, imaginary }: Complex, parts: readonly Float64Array[]): number {
    const { jacobian, rowScales, blockSize, grid, held } = this.system.level.equations;
    let [square, size] = [0, 0];
    for (const [index, part] of parts.entries()) {
      const [other, turn] = [parts[1 - index] ?? part, index === 0 ? -imaginary : imaginary];
      this.state.set(part);
      jacobian.apply(this.state, this.product);
      for (let i = 0; i < part.length; i++) {
        const cell = Math.floor(i / blockSize);
        const mass = i % blockSize === 0 ? 0 : rowScales[2 * cell + 1] * grid.volumes[cell];
        this.state[i] = mass * (real * part[i] + turn * other[i]);
        size += (mass * part[i]) ** 2;
      }
      held?.project(this.state);
      for (let i = 0; i < part.length; i++) square += (this.product[i] + this.state[i]) ** 2;
    }
    return Math.sqrt(square / size) / Math.max(Math.hypot(real, imaginary), this.scales[0]);
  }
}

export async function analyseStability(
  fields: FlowFields,
  options: StabilityOptions = {},
): Promise<Stability> {
  const start = performance.now();
  const { modes: count, tolerance } = checkStabilityOptions(fields.mesh, options);
  const { cellCount, dimension } = fields.mesh;
  const analyse = async (system: Linearised, arena: Arena): Promise<Stability> => {
    const problem = new Disturbances(arena, system, fields);
    const space = new VectorSpace(arena, cellCount * dimension);
    const { converged, steps, pairs } = await findRightmost(space, problem, {
      count,
      tolerance,
      maxSteps: MAX_STEPS.first + MAX_STEPS.perMode * count,
      monitor: (steps, [{ real, imaginary }]) =>
        options.onProgress?.({ steps, growthRate: real, frequency: imaginary / (2 * Math.PI) }),
    });
    const modes = pairs.map(({ real, imaginary, residual, parts }) => {
      const eigenvalue = { growthRate: real, frequency: imaginary / (2 * Math.PI) };
      return createMode(fields, system.level, eigenvalue, residual, parts);
    });
    const result = {
      stable: modes[0].growthRate <= tolerance * problem.scales[0],
      eigenvalues: modes.map(({ growthRate, frequency }) => ({ growthRate, frequency })),
      modes,
      steps,
      linearIterations: system.linearIterations,
      seconds: (performance.now() - start) / 1000,
    };
    const spurious = result.stable ? undefined : explainSpurious(fields, modes[0]);
    if (spurious) throw new ConvergenceError(spurious, "spuriousMode", [], result);
    const worst = Math.max(...modes.map(({ residual }) => residual));
    if (converged && worst <= RESIDUAL_ALLOWANCE * tolerance) return result;
    const doubt =
      worst > tolerance
        ? `a residual is still ${worst.toExponential(1)}`
        : "a less stable one may still be hidden";
    const message =
      `The search for the least stable modes had not settled after ${steps} steps: ${doubt}. ` +
      "Ask for fewer modes, or give a larger tolerance.";
    throw new ConvergenceError(message, converged ? "stagnation" : "maxIterations", [], result);
  };
  return withLinearised(fields, options.signal, (system) =>
    withArenaAsync((arena) => analyse(system, arena)),
  );
}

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
import { heldRatesOf } from "../models/incompressible/extract.ts";
import type { FlowFields } from "../results/fields.ts";
import type { Arena, Vector } from "../sparse/arena.ts";
import { VectorSpace } from "../sparse/vector.ts";
import { checkStabilityOptions } from "./options.ts";
import { type LinearisedFlow, type SteadyFlow, withLinearised } from "./solution.ts";
import { explainSpurious } from "./spurious.ts";
import { modeFields } from "./state-fields.ts";
import type { Spectrum, StabilityOptions } from "./types.ts";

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
function rateScales(system: LinearisedFlow, fields: FlowFields) {
  const { mesh } = fields;
  const { velocity: velocityGradient } = fields.gradients;
  const { kinematicViscosity } = fields.constants;
  const length = lengthScale(system.solver.equations.grid);
  const [speed] = system.scales;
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

interface Eigenvector extends Verified {
  /** The real part of the whole state, and its imaginary part unless the eigenvalue is real. */
  readonly parts: readonly Float64Array[];
}

class Disturbances implements VerifiedEigenproblem<Eigenvector> {
  readonly scales: Eigenproblem["scales"];
  private readonly solveRoughly: LinearisedFlow["solve"];
  private readonly roots: Float64Array;
  private readonly load: Vector;
  private readonly state: Vector;
  private readonly product: Vector;
  private readonly massive: Vector;

  constructor(
    arena: Arena,
    private readonly system: LinearisedFlow,
    fields: FlowFields,
  ) {
    this.scales = rateScales(system, fields);
    this.solveRoughly = system.roughSolver(arena);
    this.roots = fields.mesh.cellVolumes.map(Math.sqrt);
    [this.load, this.state, this.product, this.massive] = [0, 1, 2, 3].map(() =>
      arena.f64(system.solver.equations.size),
    );
  }

  /** Leaves the whole disturbance, with its pressure, in `state`. */
  async invert(pole: number, x: Vector, y: Vector, tolerance: number): Promise<void> {
    const { roots, load, state } = this;
    const { rowScales, blockSize, grid } = this.system.solver.equations;
    const { dimension, cells } = grid;
    for (let cell = 0; cell < cells; cell++) {
      const factor = rowScales[cell * blockSize + 1] * roots[cell];
      for (let k = 0; k < dimension; k++) load[cell * blockSize + 1 + k] = factor * x[cell * dimension + k];
    }
    heldRatesOf(this.system.solver.equations)?.project(load);
    if (tolerance >= LEAST_ROUGH_TOLERANCE) await this.solveRoughly(pole, load, state, tolerance);
    else await this.system.solve(pole, load, state, tolerance);
    for (let cell = 0; cell < cells; cell++) {
      for (let k = 0; k < dimension; k++)
        y[cell * dimension + k] = roots[cell] * state[cell * blockSize + 1 + k];
    }
  }

  /** One more solve gives a Ritz vector its pressure. */
  async verify(pair: Eigenpair, pole: number, tolerance: number): Promise<Eigenvector> {
    const parts: Float64Array[] = [];
    for (const velocities of pair.vectors) {
      await this.invert(pole, velocities, this.product, tolerance);
      parts.push(this.state.slice());
    }
    return { real: pair.real, imaginary: pair.imaginary, residual: this.residual(pair, parts), parts };
  }

  /** ‖(J + λM) x‖ / ‖λ M x‖, from the equations themselves. */
  private residual({ real, imaginary }: Complex, parts: readonly Float64Array[]): number {
    const { equations, space } = this.system.solver;
    const { state, product, massive } = this;
    let [square, size] = [0, 0];
    for (const [index, part] of parts.entries()) {
      const [other, turn] = [parts[1 - index] ?? part, index === 0 ? -imaginary : imaginary];
      state.set(part);
      equations.jacobian.apply(state, product);
      equations.applyMass(state, massive);
      size += space.dot(massive, massive);
      state.set(part.map((value, i) => real * value + turn * other[i]));
      equations.applyMass(state, massive);
      heldRatesOf(equations)?.project(massive);
      space.combine(1, product, 1, massive, product);
      square += space.dot(product, product);
    }
    return Math.sqrt(square / size) / Math.max(Math.hypot(real, imaginary), this.scales[0]);
  }
}

export async function analyseStability(flow: SteadyFlow, options: StabilityOptions = {}): Promise<Spectrum> {
  const start = performance.now();
  const { fields } = flow;
  const { modes: count, tolerance } = checkStabilityOptions(fields.mesh, options);
  const { cellCount, dimension } = fields.mesh;
  const analyse = async (system: LinearisedFlow, arena: Arena): Promise<Spectrum> => {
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
      return { ...eigenvalue, residual, ...modeFields(fields, system.solver.equations, parts) };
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
  return withLinearised(flow, options.signal, analyse);
}

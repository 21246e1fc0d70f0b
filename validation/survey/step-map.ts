// What one step of backward Euler does to a small disturbance of a steady flow.
//
// The state is that of a time-dependent run: the velocities, and the faces' leaks, which have inertia. With the steady
// leaks, as in `flow.stability`, most 3D meshes have fast modes that no run would ever show.
import { Linearised } from "../../src/analysis/linearised.ts";
import { faceSize } from "../../src/fvlbm/grid/grid.ts";
import { imposesPressure } from "../../src/models/incompressible/face-kind.ts";
import type { Arena, Vector } from "../../src/sparse/arena.ts";

/** The disturbance in the central differences that give the new leaks, over the flow's speed. */
const NUDGE = 1e-4;

/** Gives each part of a disturbance times the root of its mass, so that its squared length is an energy. */
export class StepMap {
  /** The velocities come first, cell by cell. */
  readonly size: number;
  readonly #weights: Float64Array;
  readonly #steady: { values: Float64Array; acceleration: Float64Array };
  readonly #work: Record<"residual" | "load" | "change" | "state", Vector>;
  #system: Linearised;

  /** It leaves the system's equations as those of a time step. `speed` is typical of the flow, and not zero. */
  constructor(
    arena: Arena,
    system: Linearised,
    private readonly speed: number,
  ) {
    const { equations, x } = system.level;
    const { grid, sources, leaks } = equations;
    const [residual, load, change, state] = [0, 1, 2, 3].map(() => arena.f64(x.length));
    this.#system = system;
    this.#work = { residual, load, change, state };
    this.size = sources.length + leaks.length;
    this.#weights = new Float64Array(this.size).map((_, i) => {
      const face = i - sources.length;
      if (face < 0) return Math.sqrt(grid.volumes[Math.floor(i / grid.dimension)]);
      return Math.sqrt(grid.volumes[grid.sides[2 * face]]) / faceSize(grid, face);
    });
    equations.residual(x, residual);
    this.#steady = { values: this.#gather(x, leaks), acceleration: sources.slice() };
  }

  #gather(state: Vector, leaks: Float64Array): Float64Array {
    const { blockSize } = this.#system.level.equations;
    const values = new Float64Array(this.size);
    let count = 0;
    for (let i = 0; i < state.length; i++) if (i % blockSize > 0) values[count++] = state[i];
    values.set(leaks, count);
    return values;
  }

  /** Makes the step start from the steady flow plus `factor` times a disturbance. */
  #startFrom(disturbance: Float64Array, factor: number): void {
    const { grid, sources, leakSources, inertia } = this.#system.level.equations;
    const { values, acceleration } = this.#steady;
    const known = (i: number) => inertia * (values[i] + (factor * disturbance[i]) / this.#weights[i]);
    for (let i = 0; i < sources.length; i++) sources[i] = acceleration[i] + known(i);
    for (let face = 0; face < leakSources.length; face++) {
      // Nothing leaks where the flux is imposed. If it did, a closed region would have no solution.
      const leaks = face < grid.interiorFaces || imposesPressure(grid.kinds[face - grid.interiorFaces]);
      leakSources[face] = leaks ? known(sources.length + face) : 0;
    }
  }

  /** The step's length is 1/σ. */
  setPole(pole: number): void {
    const { level, signal } = this.#system;
    level.equations.inertia = pole;
    level.equations.scaleRows(this.#system.speed());
    this.#startFrom(this.#weights, 0);
    level.equations.residual(level.x, this.#work.residual);
    level.equations.linearise(level.x);
    this.#system = new Linearised(level, false, signal);
  }

  /** y = σ (σ − A)⁻¹ x, where the disturbance obeys dx/dt = A x. */
  async apply(x: Vector, y: Vector, tolerance: number): Promise<void> {
    const { equations, x: steady } = this.#system.level;
    const { residual, load, change, state } = this.#work;
    const scale =
      this.speed / x.reduce((most, value, i) => Math.max(most, Math.abs(value) / this.#weights[i]), 0);
    // The residual is linear in the state that the step starts from.
    this.#startFrom(x, scale);
    equations.residual(steady, load);
    for (let i = 0; i < load.length; i++) load[i] = residual[i] - load[i];
    await this.#system.solve(0, load, change, tolerance);
    const [ahead, behind] = [NUDGE, -NUDGE].map((nudge) => {
      this.#startFrom(x, nudge * scale);
      for (let i = 0; i < state.length; i++) state[i] = steady[i] + nudge * change[i];
      equations.residual(state, load);
      return equations.leaks.slice();
    });
    const leaks = ahead.map((leak, face) => (leak - behind[face]) / (2 * NUDGE));
    y.set(this.#gather(change, leaks).map((value, i) => (value * this.#weights[i]) / scale));
  }
}

// What one step of backward Euler does to a small disturbance of a steady flow.
//
// The state is that of a time-dependent run: the velocities, and the faces' stabilising fluxes. With the steady
// fluxes, as in `flow.stability`, most 3D meshes have fast modes that no run would ever show.
import type { LinearisedFlow } from "../../src/analysis/solution.ts";
import { faceSize } from "../../src/fvlbm/grid/grid.ts";
import { imposesPressure } from "../../src/models/incompressible/face-kind.ts";
import type { Arena, Vector } from "../../src/sparse/arena.ts";

/** The disturbance in the central differences that give the new fluxes, over the flow's speed. */
const NUDGE = 1e-4;

/** Gives each part of a disturbance times the root of its mass, so that its squared length is an energy. */
export class StepMap {
  /** The velocities come first, cell by cell. */
  readonly size: number;
  readonly #weights: Float64Array;
  readonly #steady: Float64Array;
  readonly #work: Record<"residual" | "load" | "change" | "state" | "past", Vector>;
  readonly #system: LinearisedFlow;

  /** It leaves the system's equations as those of a time step. `speed` is typical of the flow, and not zero. */
  constructor(
    arena: Arena,
    system: LinearisedFlow,
    private readonly speed: number,
  ) {
    const { equations, x } = system.solver;
    const { grid, faceStates } = equations;
    const velocities = grid.cells * grid.dimension;
    const [residual, load, change, state] = [0, 1, 2, 3].map(() => arena.f64(x.length));
    this.#system = system;
    this.#work = { residual, load, change, state, past: arena.f64(x.length + grid.faces) };
    this.size = velocities + grid.faces;
    this.#weights = new Float64Array(this.size).map((_, i) => {
      const face = i - velocities;
      if (face < 0) return Math.sqrt(grid.volumes[Math.floor(i / grid.dimension)]);
      return Math.sqrt(grid.volumes[grid.sides[2 * face]]) / faceSize(grid, face);
    });
    equations.residual(x, residual);
    this.#steady = this.#gather(x, faceStates);
  }

  #gather(state: Vector, fluxes: Float64Array): Float64Array {
    const { blockSize } = this.#system.solver.equations;
    const values = new Float64Array(this.size);
    let count = 0;
    for (let i = 0; i < state.length; i++) if (i % blockSize > 0) values[count++] = state[i];
    values.set(fluxes, count);
    return values;
  }

  /** Makes the step start from the steady flow plus `factor` times a disturbance. */
  #startFrom(disturbance: Float64Array, factor: number): void {
    const { equations } = this.#system.solver;
    const { grid, blockSize, size } = equations;
    const { past } = this.#work;
    for (let at = 0, i = 0; at < past.length; at++) {
      if (at < size && at % blockSize === 0) continue;
      const b = at - size - grid.interiorFaces;
      // A face whose flux is imposed has no stabilising flux. If it had, a closed region would have no solution.
      const isFree = b < 0 || imposesPressure(grid.tags[b]);
      past[at] = isFree ? this.#steady[i] + (factor * disturbance[i]) / this.#weights[i] : 0;
      i++;
    }
    equations.setKnown([{ weight: equations.bdfCoefficient, values: past }]);
  }

  /** The step's length is 1/σ. */
  setPole(pole: number): void {
    const { equations, x, ladder } = this.#system.solver;
    equations.bdfCoefficient = pole;
    equations.scaleRows(this.#system.scales);
    this.#startFrom(this.#weights, 0);
    equations.residual(x, this.#work.residual);
    equations.linearise(x);
    ladder.changed(true);
  }

  /** y = σ (σ − A)⁻¹ x, where the disturbance obeys dx/dt = A x. */
  async apply(x: Vector, y: Vector, tolerance: number): Promise<void> {
    const { equations, x: steady } = this.#system.solver;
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
      return equations.faceStates.slice();
    });
    const fluxes = ahead.map((flux, face) => (flux - behind[face]) / (2 * NUDGE));
    y.set(this.#gather(change, fluxes).map((value, i) => (value * this.#weights[i]) / scale));
  }
}

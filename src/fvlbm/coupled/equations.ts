// The equations of coupled members on one grid. A block holds the unknowns of one member after another.
import type { Operator } from "../../krylov/types.ts";
import { type Arena, type Vector, withArena } from "../../sparse/arena.ts";
import { kernels } from "../../sparse/runtime.ts";
import { closedMeans } from "../gauge.ts";
import type { Grid } from "../grid/grid.ts";
import type { Part } from "../grid/part.ts";
import { type KernelEquations, STAGES_TO } from "../kernel-equations.ts";
import type { Constraints, FittedEquations, Fronts, Setup, Term } from "../model.ts";
import { placed, type Sizes } from "../variables.ts";
import { Coefficients } from "./coefficients.ts";
import { type Strain, temperSlopes } from "./dual-stress.ts";
import type { CoupledForcing, CoupledSetup } from "./members.ts";
import { coupledRungs } from "./preconditioner.ts";
import { copyStrided } from "./strided.ts";

const { Mode } = kernels;

/** An unknown member, with the place in a block at which it starts, and room for a state and a result of its own. */
export interface Slot {
  readonly member: number;
  readonly equations: KernelEquations & Pick<FittedEquations, "removeDrift" | "fronts">;
  readonly first: number;
  readonly x: Vector;
  readonly out: Vector;
}

export class CoupledEquations implements FittedEquations {
  readonly grid: Grid;
  readonly blockSize: number;
  readonly size: number;
  readonly rowScales: Float64Array;
  readonly slots: readonly Slot[];
  readonly coefficients: Coefficients;
  readonly faceStates: Vector;
  readonly jacobian: Operator = { apply: (x, y) => this.evaluate(Mode.Tangent, x, y) };
  forcing: CoupledForcing | undefined;
  ease: number;
  bdfCoefficient = 0;
  shift = 0;
  /** The first member, if it is unknown. */
  private readonly fluid: Slot | undefined;
  /** The last linearisation of a solve, where the fluid's stress depends on its strain. */
  private last: { strain: Strain; x: Float64Array } | undefined;
  /** What the laws were last taken for. */
  private lawsFor: readonly unknown[] = [];

  /** `members` gains those of the unknown ones that it lacks. Any others must hold their last residual. */
  constructor(
    arena: Arena,
    public setup: CoupledSetup & Setup,
    readonly part: Part,
    readonly members: KernelEquations[] = [],
  ) {
    let next = 0;
    this.slots = setup.unknown.map((member) => {
      members[member] ??= setup.members[member].create(arena, part, members[0]);
      const equations = members[member];
      next += equations.blockSize;
      const [x, out] = [arena.f64(equations.size), arena.f64(equations.size)];
      return { member, equations, first: next - equations.blockSize, x, out };
    });
    this.grid = part.whole;
    this.blockSize = next;
    this.size = next * part.owned;
    this.ease = setup.ease;
    this.rowScales = new Float64Array(next * part.grid.cells);
    this.coefficients = new Coefficients(members, setup.unknown, setup.members.length);
    this.fluid = this.slots.find(({ member }) => member === 0);
    this.faceStates = this.fluid?.equations.faceStates ?? arena.f64(0);
  }

  get fault(): Error | undefined {
    return this.coefficients.fault;
  }

  /** A member's part of an array of blocks. */
  take({ equations: { blockSize }, first }: Slot, from: Float64Array, to?: Float64Array): Float64Array {
    const count = to ? to.length / blockSize : from.length / this.blockSize;
    const own = to ?? new Float64Array(count * blockSize);
    copyStrided([from, first, this.blockSize], [own, 0, blockSize], count, blockSize);
    return own;
  }

  /** The reverse. */
  put({ equations: { blockSize }, first }: Slot, from: Float64Array, to: Float64Array): void {
    copyStrided([from, 0, blockSize], [to, first, this.blockSize], from.length / blockSize, blockSize);
  }

  /** Gives the members and their laws the present time, ease and shift. */
  synchronise(): void {
    const { setup, ease, bdfCoefficient, shift, forcing } = this;
    for (const { member, equations } of this.slots)
      Object.assign(equations, { ease: setup.easeOf(member, ease), bdfCoefficient, shift });
    const key = [setup, ease, forcing?.time ?? 0] as const;
    if (key.every((item, i) => item === this.lawsFor[i])) return;
    const resting = Float64Array.from(setup.members, ({ restingArgument }) => restingArgument);
    this.coefficients.use(setup.lawsAt(key[2], ease), key[2], resting);
    this.lawsFor = key;
  }

  /** Hands the others the fluid's last flux, or its change. */
  handOnFluxes(mode = Mode.Value): void {
    const [fluid] = this.members;
    for (const { member, equations } of this.slots) {
      const { carriers } = equations.coupling.current;
      if (member === 0) continue;
      if (mode === Mode.Tangent && !this.fluid) carriers.fill(0);
      else copyStrided([fluid.fluxes(), 0, fluid.blockSize], [carriers, 0, 1], carriers.length);
    }
  }

  /** Puts each member's own state in its slot, and gives it its coefficients. With its carriers, it can then stand alone. */
  distribute(x: Vector, mode = Mode.Value): void {
    this.synchronise();
    for (const slot of this.slots)
      slot.equations.evaluate(mode, this.take(slot, x, slot.x), slot.out, 0, STAGES_TO.arguments);
    if (mode === Mode.Tangent) this.coefficients.propagate();
    else this.coefficients.evaluate();
  }

  private evaluate(mode: kernels.Mode, x: Vector, out: Vector | undefined): void {
    this.distribute(x, mode);
    if (!this.fluid) this.handOnFluxes(mode);
    for (const slot of this.slots) {
      slot.equations.evaluate(mode, slot.x, slot.out, STAGES_TO.arguments);
      if (slot === this.fluid) this.handOnFluxes(mode);
      if (out) this.put(slot, slot.out, out);
    }
  }

  residual(x: Vector, out: Vector): void {
    this.evaluate(Mode.Value, x, out);
  }

  /** Leaves each member as after a residual, with its own state in its slot. */
  visit(x: Vector): void {
    this.evaluate(Mode.Value, x, undefined);
  }

  linearise(x: Vector): void {
    const { last, fluid, coefficients } = this;
    let changes: Float64Array | undefined;
    if (last && fluid) {
      const step = this.take(fluid, x, fluid.x);
      for (let i = 0; i < step.length; i++) step[i] -= last.x[i];
      fluid.equations.evaluate(Mode.Tangent, step, fluid.out, 0, STAGES_TO.arguments);
      changes = fluid.equations.coupling.current.arguments.slice();
    }
    this.distribute(x);
    if (fluid && this.slots.length > 1)
      fluid.equations.evaluate(Mode.Value, fluid.x, fluid.out, STAGES_TO.arguments);
    this.handOnFluxes();
    coefficients.differentiate(this.setup.members.map((own) => own.argumentScale));
    const strain = coefficients.strain();
    if (strain && last && changes) temperSlopes(strain, last.strain, changes);
    this.last = strain && fluid && { strain, x: fluid.x.slice() };
    for (const { equations, x: own } of this.slots) {
      const { current, base } = equations.coupling;
      base.coefficients.set(current.coefficients);
      base.carriers.set(current.carriers);
      equations.linearise(own);
    }
  }

  linearisePoints(x: Vector): void {
    this.linearise(x);
  }

  force(forcing: CoupledForcing): void {
    this.forcing = forcing;
    for (const { member, equations } of this.slots) {
      equations.setup = this.setup.members[member].setup;
      equations.force(this.setup.forcingOf(member, forcing));
    }
  }

  setKnown(terms: readonly Term[]): void {
    this.synchronise();
    this.last = undefined;
    withArena((arena) => {
      for (const slot of this.slots) {
        const { size, faceStates } = slot.equations;
        const own = terms.map(({ weight, values }) => {
          const both = arena.f64(size + faceStates.length);
          this.take(slot, values, both.subarray(0, size));
          if (faceStates.length > 0) both.set(values.subarray(this.size), size);
          return { weight, values: both };
        });
        slot.equations.setKnown(own);
      }
    });
  }

  holdFaces(states: Vector): void {
    this.fluid?.equations.holdFaces(states);
  }

  /** Each member has one variable that evolves. All rows come to the unit of the first's. */
  scaleRows(scales: Sizes): void {
    this.synchronise();
    this.last = undefined;
    this.coefficients.rest();
    for (const [i, slot] of this.slots.entries()) {
      const { rowScales } = slot.equations;
      slot.equations.scaleRows([scales[i], this.setup.speed(scales)]);
      if (i > 0) for (let at = 0; at < rowScales.length; at++) rowScales[at] *= scales[0] / scales[i];
      this.put(slot, rowScales, this.rowScales);
    }
  }

  /** Calls `work` with each member's part of x, and joins what it leaves in `out`. */
  private byMember(x: Float64Array, out: Float64Array, work: (slot: Slot) => void): void {
    for (const slot of this.slots) {
      this.take(slot, x, slot.x);
      work(slot);
      this.put(slot, slot.out, out);
    }
  }

  applyMass(x: Vector, out: Vector): void {
    this.byMember(x, out, (slot) => slot.equations.applyMass(slot.x, slot.out));
  }

  sizes(x: Vector): Sizes {
    return this.slots.flatMap((slot) => slot.equations.sizes(this.take(slot, x, slot.x)));
  }

  norms(x: Vector): Sizes {
    return this.slots.flatMap((slot) => slot.equations.norms(this.take(slot, x, slot.x)));
  }

  load(means: Float64Array | undefined, x: Vector): void {
    for (const slot of this.slots) {
      slot.equations.load(means && this.take(slot, means), slot.x);
      this.put(slot, slot.x, x);
    }
  }

  means(x: Vector): Float64Array {
    const means = new Float64Array(this.grid.cells * this.blockSize);
    for (const slot of this.slots) this.put(slot, slot.equations.means(this.take(slot, x, slot.x)), means);
    return means;
  }

  interpolate(states: readonly Float64Array[], cells: Int32Array, offsets: Float64Array): Float64Array[] {
    const results = states.map(() => new Float64Array(cells.length * this.blockSize));
    for (const slot of this.slots) {
      const own = states.map((state) => this.take(slot, state));
      for (const [i, values] of slot.equations.interpolate(own, cells, offsets).entries())
        this.put(slot, values, results[i]);
    }
    return results;
  }

  /** Those of the fluid. */
  get fronts(): Fronts | undefined {
    const { fluid } = this;
    const own = fluid?.equations.fronts;
    if (!fluid || !own) return undefined;
    this.synchronise();
    const alter =
      (method: "follow" | "settle") =>
      (x: Vector, isRough = false) => {
        own[method](this.take(fluid, x, fluid.x), isRough);
        this.put(fluid, fluid.x, x);
      };
    const measure = (method: "travel" | "magnitude") => (x: Vector, change: Vector) =>
      own[method](this.take(fluid, x, fluid.x), this.take(fluid, change, fluid.out));
    return {
      follow: alter("follow"),
      settle: alter("settle"),
      travel: measure("travel"),
      magnitude: measure("magnitude"),
      pace: () => {
        this.synchronise();
        return own.pace();
      },
      comeToRest: () => own.comeToRest(),
    };
  }

  /** Those of the fluid, which the others do not feel. */
  get held(): Constraints | undefined {
    const { fluid } = this;
    const own = fluid?.equations.held;
    if (!fluid || !own) return undefined;
    const alone = (inverse: Operator): Operator => ({
      apply: (r, z) =>
        withArena((arena) => {
          const [load, state] = [arena.f64(this.size), arena.f64(this.size)];
          this.put(fluid, r, load);
          inverse.apply(load, state);
          this.take(fluid, state, z);
        }),
    });
    return {
      targets: own.targets,
      multipliers: own.multipliers,
      close() {},
      forget: () => own.forget(),
      precondition: (inverse, r, z) => {
        own.precondition(alone(inverse), this.take(fluid, r, fluid.x), this.take(fluid, z, fluid.out));
        this.put(fluid, fluid.out, z);
      },
    };
  }

  removeDrift(z: Vector): void {
    const { fluid, part, blockSize } = this;
    if (fluid?.equations.removeDrift) {
      fluid.equations.removeDrift(this.take(fluid, z, fluid.out));
      this.put(fluid, fluid.out, z);
    }
    if (this.bdfCoefficient + this.shift > 0) return;
    for (const { first, fixedIn } of placed(this.setup.variables)) {
      if (!fixedIn?.includes(0)) continue;
      const means = closedMeans(part, (cell) => z[cell * blockSize + first], fixedIn);
      for (let cell = 0; cell < part.owned; cell++)
        z[cell * blockSize + first] -= means[part.grid.regions[cell]];
    }
  }

  preconditioners(...options: Parameters<FittedEquations["preconditioners"]>) {
    return coupledRungs(this, ...options);
  }
}

// The scalars that a fluid carries, as members of coupled equations. The fluid is member 0, so scalar i is member i + 1.
import type { Member } from "../../fvlbm/coupled/members.ts";
import { copyStrided } from "../../fvlbm/coupled/strided.ts";
import type { Part } from "../../fvlbm/grid/part.ts";
import type { Forcing, Setup } from "../../fvlbm/model.ts";
import type { Fields, Named } from "../../results/fields.ts";
import { type Carrier, Estimates } from "./estimates.ts";
import type { Domain } from "./evaluator.ts";
import { type Conditions, scalarForcing } from "./forcing.ts";
import type { Carried } from "./medium.ts";
import { ScalarEquations, type ScalarForcing } from "./scalar-equations.ts";

export class Carriage {
  readonly estimates: Estimates;
  /** By scalar: its size. */
  private readonly spans: readonly number[];

  /** `resting` is a typical value of the fluid's argument. A run in time has an `end`. */
  constructor(
    readonly flow: Carrier,
    readonly medium: Carried,
    readonly conditionsAt: (t: number) => Conditions,
    resting: number,
    private readonly end: number | undefined,
  ) {
    this.estimates = new Estimates(flow, medium, resting, conditionsAt(0));
    this.spans = medium.scalars.map(
      ({ datum }, i) => this.estimates.spanOf(i, conditionsAt(0)) || Math.abs(datum) || 1,
    );
  }

  /** For `Simulation.identity`. */
  get identity(): Named<string> {
    const given = this.medium.scalars.map(({ name, datum }) => [name, datum]);
    return { "set of scalars, or of their given values": JSON.stringify(given) };
  }

  /** `fixedIn` is as in a `Variable`. */
  member(
    i: number,
    fixedIn: Uint8Array,
    hasContrast = false,
    seamsOn?: (part: Part) => Float64Array | undefined,
  ): Member {
    const { name, datum } = this.medium.scalars[i];
    const setup: Setup = {
      ...this.flow,
      variables: [{ name, components: 1, evolves: true, datum, fixedIn }],
      // Room for those that its equations set.
      parameters: () => [0, 0, 0],
      hasContrast,
    };
    return {
      setup,
      argumentScale: this.spans[i],
      restingArgument: 0,
      capacity: 1,
      create: (arena, part, first) => new ScalarEquations(arena, setup, part, first, seamsOn?.(part)),
    };
  }

  domainAt(t: number): Domain {
    return {
      floor: 0,
      bounds: this.conditionsAt(t).bounds,
      spans: this.spans,
      isSteady: this.end === undefined,
    };
  }

  forcingAt(i: number, t: number): Forcing {
    const [{ flow, medium, end }, { surfaces, trials }] = [this, this.conditionsAt(t)];
    return scalarForcing(
      flow.problem.mesh,
      flow.grid,
      medium,
      medium.scalars[i],
      surfaces[i],
      t,
      end === undefined ? undefined : trials,
    );
  }

  /** The forcing's source only tells the engine of the true one, which a law gives. */
  withBounds(i: number, forcing: Forcing, time = 0): ScalarForcing {
    const [conditions, { datum }] = [this.conditionsAt(time), this.medium.scalars[i]];
    const [low, high] = conditions.bounds[i];
    return {
      ...forcing,
      sources: undefined,
      bounds: [low - datum, high - datum],
      span: this.estimates.spanOf(i, conditions),
    };
  }

  /** As in `Setup.sizes`. A forcing that is not whole is a difference of some, and may give no size at all. */
  sizeOf(i: number, forcing: Forcing, isWhole: boolean, time: number, speed: number): number {
    return Math.max(
      isWhole ? this.estimates.leastSize(i) : 0,
      this.estimates.sizeOf(i, forcing, time, speed),
    );
  }

  /** The fluid's means, with those of the scalars after them in each block. */
  meansOf(fluid: Float64Array, cells: Partial<Fields["cells"]>): Float64Array {
    const [{ scalars }, count] = [this.medium, this.flow.grid.cells];
    const [width, block] = [fluid.length / count, fluid.length / count + scalars.length];
    const means = new Float64Array(count * block);
    copyStrided([fluid, 0, width], [means, 0, block], count, width);
    for (const [i, { name, datum }] of scalars.entries()) {
      const own = cells[name] ?? new Float64Array(count).fill(this.end === undefined ? datum : 0);
      copyStrided([own, 0, 1], [means, width + i, block], count);
    }
    return means;
  }
}

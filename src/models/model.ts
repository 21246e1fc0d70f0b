// What a model gives besides its equations and its entries: the way between a user's problem and the engine.

import type { Turns } from "../fvlbm/coupled/in-turn.ts";
import type { MeshGrid, Outline } from "../fvlbm/grid/grid.ts";
import type { Equations, Forcing, Setup } from "../fvlbm/model.ts";
import type { Outcome } from "../fvlbm/steady/continuation.ts";
import type { Snapshot } from "../fvlbm/time/stepper.ts";
import type { Read } from "../input/entries.ts";
import type { Boundary } from "../input/patches.ts";
import type { Statement } from "../input/statement.ts";
import type { Field } from "../input/values.ts";
import type { Fields, Named } from "../results/fields.ts";
import type { Measurements } from "../results/summary.ts";
import type { Review, Scales, Warning } from "../results/warnings.ts";
import type { Vector } from "../sparse/arena.ts";
import type { Declaration } from "./declaration.ts";
import type { Refined, Remesher } from "./remesher.ts";

/** A problem whose entries have been checked and read. */
export interface Input<Own extends Declaration = Declaration> extends Pick<Statement, "mesh" | "solver"> {
  readonly values: Read<Own["entries"]>;
  readonly boundaries: readonly Boundary<Own["conditions"]["entries"]>[];
  /** True where the values are known not to depend on t. */
  readonly steady: boolean;
  /** The values that `initial` gives, or the solution that it is. */
  readonly initial: Named<Field | undefined>;
  readonly startsFrom?: Fields;
  /** By name: the cells' values in `initial`. */
  startingValues(name: string): Float64Array | undefined;
  /** Of a run in time. */
  readonly time?: { readonly end: number; readonly scheme?: string; readonly fromSteady?: boolean };
  /** Where the mesh is one of those that follow the fronts. */
  readonly refined?: Refined;
}

/** A problem on its mesh. Nothing so far needs the kernels. */
export interface Resolved extends Outline, Pick<Fields, "patches" | "groups"> {
  /** The unknowns of a cell. */
  readonly blockSize: number;
  /** How many numbers each of a solution's arrays has to an item, for checks before the solve. */
  readonly widths: Partial<Record<"cells" | "gradients" | "fluxes" | "constants" | "totals", Named<number>>>;
  /** What the solution of a gas or of two fluids has besides, for the same checks. Only the names of the amounts count. */
  readonly traits?: Pick<Fields, "stream" | "amounts" | "hasShocks" | "interface">;
  /** Those of `widths.cells` that are the user's scalars. */
  readonly scalars?: readonly string[];
  /** Problems for which this is the same, on one grid, can share their equations and their means. */
  readonly structure?: string;
  /** Its start decides its steady state, so no earlier solution may take the place of `initial`. */
  readonly needsOwnStart?: boolean;
  /** Its fits depend on its coefficients, so it shares its equations with none. */
  readonly hasOwnFits?: boolean;
  /** If the problem is to be solved on meshes that follow its fronts, of which this one is the coarsest. */
  readonly remesher?: Remesher;
  setUp(grid: MeshGrid): Simulation;
}

export interface Simulation<Own extends Equations = Equations> {
  readonly setup: Setup<Own>;
  /** Where a steady solve can take some of its equations after others. */
  readonly turns?: Turns;
  /** The cells' means, from any of the fields of `initial`. Those of a solution come with its `constants`. */
  meansOf(cells: Partial<Fields["cells"]>, constants?: Fields["constants"]): Float64Array;
  /** Those that `initial` stands for, where the model has found them itself. */
  readonly startingMeans?: Float64Array;
  /** Those that need no solution. */
  readonly warnings?: readonly Warning[];
  /**
   * The equations hold the forcing of x. With `only`, no other cell needs its values, and none its gradient. A state in
   * time comes with the multipliers of its constraints.
   */
  fields(equations: Own, x: Vector, only?: Int32Array, multipliers?: readonly number[]): Fields;
  /** What must not change when a run resumes from a checkpoint, by the names that a refusal gives. */
  readonly identity: Named<string>;
  /** The same of the forcing, if not its own arrays. */
  forcingArrays?(t: number): readonly (ArrayLike<number> | undefined)[];
  /** Added to each row of a steady solve's history. */
  describe?(ease: number): Named<number>;
  /** Added to the report's `settings`. */
  settings?(equations: Own, x: Vector): Named<string | number>;
  /** For equations with a recipe: how they march to a steady state. */
  readonly marching?: { scheme: string; fixedStep?: number; tolerance: number; maxIterations: number };
  /** Its preset says how to step in time, so that no scheme may be named. */
  readonly hasOwnSteps?: boolean;
  /** Of a steady solve. `stated` are the warnings about the problem itself, which come first. */
  review?(fields: Fields, forcing: Forcing, ending: Ending, stated: readonly Warning[]): Partial<Review>;
  watch?(stated: readonly Warning[]): Promise<Watch>;
  /** Of a steady solve that failed: a sentence on how far it came, and things to try. */
  explain?(fields: Fields, outcome: Outcome): { progress: string; tips: string[] };
  readonly migrations?: Migrations;
}

export interface Ending extends Partial<Pick<Outcome, "rounded" | "error">> {
  readonly converged: boolean;
  readonly sizes?: readonly number[];
}

/** Reviews a run in time as it goes. */
export interface Watch {
  /** For the stepper, so that the watch sees the forcing of each step without working it out again. */
  forcingAt(t: number): Forcing;
  /** As JSON, for a checkpoint. */
  state: string;
  /** Takes in the state that the run starts from, which need not fit its boundaries. */
  begin(fields: Fields, time: number): void;
  /** Takes in the forcing at the end of a step. */
  note(time: number): void;
  /** Puts the whole solution through the checks. */
  inspect(fields: Fields, time: number): void;
  scalesAt(time: number, measured: Measurements<Fields>): Scales;
  /** With the warnings that had been raised by then. */
  reviewAt(time: number, scales: Scales): Partial<Review>;
}

/** For checkpoints of earlier releases. Marks that a file lacks tell which. */
export interface Migrations {
  /** Among a steady checkpoint's numbers. */
  readonly steadyMarks: Named<number>;
  steadyState(means: Float64Array, numbers: Named<number>): void;
  /** In the set-up of a run's checkpoint. */
  readonly runMarks: Named<string>;
  /** The simulation that goes on as one without these marks did. */
  without(marks: readonly string[]): Simulation;
  snapshot?(saved: Snapshot): Snapshot;
}

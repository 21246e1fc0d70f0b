// A linear system in WASM memory, scaled so that no norm overflows or vanishes, whatever the user's units.
import { trueResidual } from "../krylov/common.ts";
import type { Operator } from "../krylov/types.ts";
import type { Profile } from "../profile.ts";
import { Arena, type Vector } from "../sparse/arena.ts";
import { matrixOperator } from "../sparse/product.ts";
import { VectorSpace } from "../sparse/vector.ts";
import { maxNorm, unitScale, weigh, weightedNorm } from "./equilibration.ts";
import { guarded, type RawMatrix, samePattern } from "./input.ts";
import { type LadderOptions, LinearMethods } from "./ladder.ts";
import { load, probe, type Scales } from "./linear-scales.ts";
import { type Equilibration, LinearTarget } from "./linear-target.ts";
import { matchColumns } from "./matching.ts";
import { chooseRungs, STALE_ITERATIONS } from "./rungs.ts";
import { type EquilibratedSystem, solveScaled } from "./scaled-solve.ts";
import { findsNullVector, termSizes } from "./singular.ts";
import { type StoredMatrix, storeMatrix } from "./stored-matrix.ts";
import { describeStructure } from "./structure.ts";
import type { LinearAttempt, LinearOptions, LinearReason, LinearResult, VectorFunction } from "./types.ts";
import { weightedOperator } from "./weighted-krylov.ts";

export type Source = RawMatrix | VectorFunction;

/** Where rounding error in A x is more than this part of b, x is a null vector blown up, and no solution. */
const SINGULAR_ROUNDING = 0.01;

/** A residual within this factor of the rounding error in A x cannot be made much smaller. */
const ROUNDING_MARGIN = 10;

/** Jacobi sweeps over the penalty rows. The later ones remove the rounding error of the first. */
const PENALTY_SWEEPS = 3;

/** Below this size a pivoting LU is quick whatever the order of the equations. */
const MIN_MATCHED_SIZE = 500;

interface Stored extends StoredMatrix {
  /** Where each of the user's unknowns is, if they were reordered to fill the diagonal. */
  readonly places?: Int32Array;
}

/** Only columns move, so residuals, and the rows that messages name, stay the user's. */
async function store(parent: Arena, source: RawMatrix, options: LinearOptions): Promise<Stored> {
  const { blockSize = 1, preconditioner = "lu" } = options;
  const arena = parent.own(new Arena());
  const stored = storeMatrix(arena, source, blockSize);
  if (blockSize > 1 || preconditioner !== "lu" || source.rows < MIN_MATCHED_SIZE) return stored;
  load(stored, source);
  const places = describeStructure(stored.matrix).needsPivoting ? await matchColumns(source) : undefined;
  if (!places) return stored;
  arena.free();
  const moved = storeMatrix(arena, { ...source, columns: source.columns.map((j) => places[j]) });
  return { ...moved, pattern: source, places };
}

interface Settings extends LadderOptions {
  /** Gets the relative residual of each iteration. */
  report(residual: number): void;
}

interface Outcome {
  attempts: LinearAttempt[];
  reason: LinearReason;
  /** ‖r‖ / ‖b‖, its rounding error, and that of ‖W r‖ / ‖W b‖. */
  residual: number;
  rounding: number;
  equilibratedRounding: number;
}

const isSuccess = (reason: LinearReason) => reason === "tolerance" || reason === "roundingLimit";
const countIterations = (attempts: LinearAttempt[]) =>
  attempts.reduce((sum, { iterations }) => sum + iterations, 0);

export class LinearSystem {
  private readonly space: VectorSpace;
  private readonly b: Vector;
  private readonly x: Vector;
  private readonly operator: Operator;
  private readonly ladder: LinearMethods;
  private work?: Vector;
  private scales: Scales = { matrixScale: 1 };
  /** The rounding error of the last residual, relative to ‖b‖. */
  private rounding = 0;

  static async create(arena: Arena, source: Source, size: number, options: LinearOptions, repeated: boolean) {
    const stored = typeof source === "function" ? undefined : await store(arena, source, options);
    return new LinearSystem(arena, source, stored, size, options, repeated);
  }

  private constructor(
    arena: Arena,
    private source: Source,
    private readonly stored: Stored | undefined,
    size: number,
    options: LinearOptions,
    repeated: boolean,
  ) {
    this.space = new VectorSpace(arena, size);
    this.b = this.space.create();
    this.x = this.space.create();
    if (typeof source === "function") this.operator = { apply: guarded(source, size, "The operator") };
    else {
      this.operator = matrixOperator((stored as Stored).matrix);
      this.scales = load(stored as Stored, source);
    }
    const rungs = chooseRungs(size, stored?.matrix, options, {
      repeated,
      weights: this.scales.rows?.weights,
    });
    this.ladder = arena.own(new LinearMethods(this.space, rungs, true));
  }

  /** Takes the values of another matrix. False if it has another pattern. */
  adopt(source: Source, size: number, rebuild: boolean): boolean {
    if (source === this.source) return size === this.space.size;
    if (typeof source === "function" || !this.stored || !samePattern(source, this.stored.pattern))
      return false;
    this.source = source;
    this.scales = load(this.stored, source);
    this.ladder.changed(rebuild);
    return true;
  }

  async solve(
    right: Float64Array,
    guess: Float64Array | undefined,
    options: LinearOptions,
    profile: Profile,
  ): Promise<LinearResult> {
    const { space, b, x, stored } = this;
    const { tolerance = 1e-8, absoluteTolerance = 0, maxIterations = 10_000 } = options;
    // A function may change between solves, so each one measures its rows.
    if (!stored) this.scales = profile.time("setup", () => probe(this.operator, x, b));
    const { matrixScale, rows } = this.scales;
    b.set(right);
    if (rows) weigh(rows.weights, b);
    const scale = unitScale(b);
    const unknownScale = matrixScale / scale;
    space.scale(scale, b, b);
    const vanished = rows !== undefined && maxNorm(b) === 0 && maxNorm(right) > 0;
    if (guess) {
      for (let j = 0; j < guess.length; j++) x[stored?.places ? stored.places[j] : j] = guess[j];
      space.scale(1 / unknownScale, x, x);
    }
    const history: number[] = [];
    const settings: Settings = {
      tolerance,
      absoluteTolerance: absoluteTolerance * scale,
      maxIterations,
      useInitialGuess: guess !== undefined,
      signal: options.signal,
      profile,
      report(residual) {
        history.push(residual);
        options.monitor?.({ iteration: history.length, residual });
      },
    };
    const outcome = rows
      ? await this.solveEquilibrated(
          rows,
          new LinearTarget(rows, right, scale, tolerance, absoluteTolerance),
          settings,
        )
      : await this.solvePlain(settings);

    const { attempts } = outcome;
    let { reason } = outcome;
    const noPivot = !isSuccess(reason) && attempts.some((attempt) => attempt.reason === "singular");
    const blownUp = outcome.equilibratedRounding > SINGULAR_ROUNDING;
    if ((noPivot || blownUp) && reason !== "aborted") reason = "singular";
    this.rounding = outcome.rounding;
    space.scale(unknownScale, x, x);
    const solution = stored?.places ? Float64Array.from(stored.places, (place) => x[place]) : x.slice();
    const representable = unknownScale > 0 && !vanished && solution.every(Number.isFinite);
    if (isSuccess(reason) && !representable) reason = "notFinite";
    const { method, preconditioner } = attempts[attempts.length - 1];
    return {
      x: solution,
      converged: isSuccess(reason),
      reason,
      iterations: countIterations(attempts),
      residual: outcome.residual,
      method,
      preconditioner,
      attempts,
      history,
      timings: profile.timings,
    };
  }

  /** A sentence to append to the message about a failed solve, or nothing. */
  advice({ reason, residual }: LinearResult): string {
    if (reason === "singular") return "";
    const scaled = this.scales.rows
      ? " The rows differ widely in size, so the tolerance must hold both with and without equilibrating them."
      : "";
    if (!(residual < ROUNDING_MARGIN * this.rounding)) return scaled;
    return `${scaled} Rounding error in A x alone is about ${this.rounding.toPrecision(1)} of b: ask for a larger tolerance.`;
  }

  private async solvePlain(settings: Settings): Promise<Outcome> {
    const { attempts, residualNorm } = await this.climb(this.operator, this.b, settings);
    const rightNorm = this.space.norm(this.b) || 1;
    const rounding = weightedNorm(this.roundingErrors()) / rightNorm;
    const { reason } = attempts[attempts.length - 1];
    return { attempts, reason, residual: residualNorm / rightNorm, rounding, equilibratedRounding: rounding };
  }

  private async solveEquilibrated(
    rows: Equilibration,
    goal: LinearTarget,
    settings: Settings,
  ): Promise<Outcome> {
    const { space, b, x, stored } = this;
    const equilibrated = stored ? this.operator : weightedOperator(this.operator, rows.weights);
    this.work ??= space.create();
    const { work } = this;
    const guess = settings.useInitialGuess ? x.slice() : undefined;
    const attempts: LinearAttempt[] = [];
    const residual = () => {
      trueResidual(space, equilibrated, b, x, work);
      return work;
    };
    const system: EquilibratedSystem = {
      x,
      residual,
      roundingErrors: () => this.roundingErrors(),
      isAtRoundingLimit: () => {
        const error = stored ? weightedNorm(this.roundingErrors()) : Number.EPSILON * space.norm(x);
        return (
          space.norm(residual()) <=
          Math.min(ROUNDING_MARGIN * error, Math.sqrt(Number.EPSILON) * space.norm(b))
        );
      },
      hasPreconditioner: this.ladder.rung.create !== undefined,
      relaxPenalties() {
        for (let sweep = 0; sweep < PENALTY_SWEEPS && rows.penalties?.length; sweep++) {
          const r = residual();
          for (const { row, diagonal } of rows.penalties)
            x[stored?.places?.[row] ?? row] += r[row] / (rows.weights[row] * diagonal);
        }
      },
      iterate: async (weights, from, standIn) => {
        if (from === "guess" && guess) x.set(guess);
        weigh(weights, b, work);
        const norm = weights.map((u, i) => u * rows.weights[i]);
        const pass: Settings = {
          ...settings,
          tolerance: 0,
          absoluteTolerance: goal.target,
          maxIterations: settings.maxIterations - countIterations(attempts),
          useInitialGuess: from === "x" || guess !== undefined,
          scaling: { norm, stored: standIn === "UW" ? norm : rows.weights },
        };
        attempts.push(
          ...(await this.climb(weightedOperator(equilibrated, weights), work, pass, weights)).attempts,
        );
        return attempts[attempts.length - 1].reason;
      },
    };
    const reason = await solveScaled(system, goal);
    const errors = this.roundingErrors();
    const [rounding, equilibratedRounding] = [goal.relative(errors), goal.roundingShare(errors, x)];
    return { attempts, reason, residual: goal.relative(residual()), rounding, equilibratedRounding };
  }

  /**
   * Solves for x. Factors kept from an earlier matrix get a short try, and are then redone. The operator's rows
   * are the stored ones times `weights`.
   */
  private async climb(operator: Operator, b: Vector, settings: Settings, weights?: Float64Array) {
    const { ladder, x, stored } = this;
    const rightNorm = this.space.norm(b) || 1;
    const target = weights ? (settings.absoluteTolerance ?? 0) : settings.tolerance * rightNorm;
    const options: LadderOptions = {
      ...settings,
      monitor: (step, norm) => step > 0 && settings.report(norm / rightNorm),
      isSingular: stored && ((inverse) => findsNullVector(stored.matrix, inverse, this.b)),
      isBestPossible: (_, norm) => {
        const error = weightedNorm(this.roundingErrors(), weights);
        const unreachable = error > ROUNDING_MARGIN * target;
        return unreachable && norm < Math.min(error, Math.sqrt(Number.EPSILON) * rightNorm);
      },
    };
    const attempt = (maxIterations: number) => ladder.solve(operator, b, x, { ...options, maxIterations });
    if (!ladder.stale) return attempt(options.maxIterations);
    const guess = options.useInitialGuess ? x.slice() : undefined;
    const half = Math.ceil(options.maxIterations / 2);
    const first = await attempt(ladder.rung.direct ? Math.min(STALE_ITERATIONS, half) : half);
    if (first.reason === "tolerance" || first.reason === "aborted") return first;
    ladder.changed(true);
    if (guess) x.set(guess);
    const second = await attempt(options.maxIterations - first.iterations);
    return { ...second, attempts: [...first.attempts, ...second.attempts] };
  }

  /** ε |A| |x|: how much rounding x to double precision can change each row of A x. Empty for a function. */
  private roundingErrors(): Float64Array {
    if (!this.stored) return new Float64Array(0);
    const errors = termSizes(this.stored.matrix, this.x);
    for (let i = 0; i < errors.length; i++) errors[i] *= Number.EPSILON;
    return errors;
  }
}

// Backward differentiation formulas with variable steps (Hairer, Nørsett and Wanner 1993, section III.5).
// It keeps the past states, and gives the formula, a first guess and an error estimate for each step.
import type { Vector } from "../sparse/arena.ts";
import type { VectorSpace } from "../sparse/vector.ts";
import { LEAST_CHANGES, predictionWeights } from "./linear-prediction.ts";

/** A state, and how long before the present it was. */
export interface PastState {
  readonly age: number;
  readonly values: Vector;
  /** Of the change that led to this state, with the state itself and each older one. Found when first needed. */
  products?: Float64Array;
}

/** Weights the entries for a norm. Those that have no time derivative get zero. */
export type Mask = (vector: Vector) => void;

/** Past states that are kept for the first guess. */
const DEPTH = 10;

/** Steps that differ by less than this part are even. After uneven ones, the guess is a polynomial. */
const EVEN = 1e-6;
const MAX_DEGREE = 4;

/** A state closer than this part of the step to the one after it is passed over: it would magnify errors. */
const LEAST_GAP = 0.2;

/** The polynomial takes one more term only while the terms fall at least this fast. */
const TERM_RATIO = 0.8;

/** The weight of each node in the value, at age −step, of the polynomial through the first `count` of them. */
function extrapolation(nodes: readonly PastState[], count: number, step: number): number[] {
  const used = nodes.slice(0, count);
  return used.map(({ age }, i) =>
    used.reduce(
      (weight, other, j) => (i === j ? weight : (weight * (other.age + step)) / (other.age - age)),
      1,
    ),
  );
}

/** One step from the present. The time derivative at its end is `coefficient` × the new state − the sum of the `terms`. */
export class BdfStep {
  readonly coefficient: number;
  /** Below the scheme's own while too few states are known. */
  readonly order: number;
  private readonly nodes: PastState[] = [];
  private readonly vectors: Vector[];

  constructor(
    private readonly space: VectorSpace,
    private readonly mask: Mask,
    private readonly past: readonly PastState[],
    order: number,
    readonly length: number,
  ) {
    for (const state of past) {
      const newer = this.nodes.at(-1);
      if (!newer || state.age - newer.age >= LEAST_GAP * length) this.nodes.push(state);
    }
    this.vectors = this.nodes.map(({ values }) => values);
    this.order = Math.min(order, this.nodes.length);
    this.coefficient = this.nodes.slice(0, this.order).reduce((sum, { age }) => sum + 1 / (age + length), 0);
  }

  private combine(weights: readonly number[], out: Vector): void {
    this.space.accumulate(1, weights, this.vectors, weights.length, out.fill(0));
  }

  terms(): { weight: number; values: Vector }[] {
    const { nodes, order, length } = this;
    return extrapolation(nodes, order, length).map((weight, i) => ({
      weight: weight / (nodes[i].age + length),
      values: nodes[i].values,
    }));
  }

  /** The norm of what the last of `count` nodes adds to the extrapolation. */
  private term(count: number, scratch: Vector): number {
    const [lower, higher] = [count - 1, count].map((used) => extrapolation(this.nodes, used, this.length));
    this.combine(
      higher.map((weight, i) => weight - (lower[i] ?? 0)),
      scratch,
    );
    this.mask(scratch);
    return this.space.norm(scratch);
  }

  /** The norm that the step's error is expected to have, if enough states are known to tell. */
  expectedError(scratch: Vector): number | undefined {
    const { order, nodes } = this;
    return nodes.length < order + 2 ? undefined : this.term(order + 2, scratch) * this.errorShare(order);
  }

  /** Puts a first guess of the new state in `out`: the polynomial of this degree, or else the best that can be found. */
  predict(out: Vector, degree?: number): void {
    const { past, length, nodes } = this;
    if (degree !== undefined) {
      this.combine(extrapolation(nodes, Math.min(degree + 1, nodes.length), length), out);
      return;
    }
    const uneven = past.findIndex(({ age }, i) => Math.abs(age - i * length) > EVEN * i * length);
    const changes = (uneven < 0 ? past.length : uneven) - 1;
    this.combine(
      changes >= LEAST_CHANGES ? this.learnedWeights(changes, out) : this.polynomialWeights(out),
      out,
    );
  }

  private polynomialWeights(scratch: Vector): number[] {
    const most = Math.min(this.nodes.length, MAX_DEGREE + 1);
    let count = Math.min(most, 2);
    for (let last = Number.POSITIVE_INFINITY; count < most; count++) {
      const term = this.term(count + 1, scratch);
      if (!(term < TERM_RATIO * last)) break;
      last = term;
    }
    return extrapolation(this.nodes, count, this.length);
  }

  private learnedWeights(changes: number, scratch: Vector): number[] {
    const { space, past } = this;
    const products = past.slice(0, changes).map((state, i) => {
      if (state.products) return state.products;
      const vectors = past.slice(i).map(({ values }) => values);
      space.combine(1, vectors[0], -1, vectors[1], scratch);
      this.mask(scratch);
      state.products = new Float64Array(vectors.length);
      space.dots(vectors, vectors.length, scratch, state.products);
      return state.products;
    });
    const rule = predictionWeights(changes, (i, j) => products[i][j - i] - products[i][j - i + 1]);
    return [...rule, 0].map((weight, i) => weight - (i === 0 ? -1 : rule[i - 1]));
  }

  private errorShare(order: number): number {
    return this.length / (this.length + this.nodes[order].age);
  }

  /** Puts in `out` the error that the step to x adds. False if too few states are known to tell. */
  error(x: Vector, out: Vector): boolean {
    const order = Math.min(this.order, this.nodes.length - 1);
    if (order === 0) return false;
    this.combine(extrapolation(this.nodes, order + 1, this.length), out);
    this.space.combine(this.errorShare(order), x, -this.errorShare(order), out, out);
    return true;
  }
}

export class Bdf {
  /** Newest first. The first is the present state. */
  past: PastState[] = [];
  private readonly spare: Vector[] = [];

  constructor(
    private readonly space: VectorSpace,
    readonly order: number,
    private readonly mask: Mask,
    /** May be longer than `space`: each state then has a tail that follows from the rest, and is not guessed. */
    private readonly whole = space,
  ) {}

  /** Replaces the past by copies of these states. */
  load(states: readonly { age: number; values: Float64Array }[]): void {
    const copies = states.slice(0, DEPTH).map(({ age, values }) => ({ age, values: this.copyOf(values) }));
    this.keep(0);
    this.past = copies;
  }

  step(length: number): BdfStep {
    return new BdfStep(this.space, this.mask, this.past, this.order, length);
  }

  /** Makes x, the result of a step of this length, the present state. */
  advance(x: Vector, length: number): void {
    this.keep(DEPTH - 1);
    const older = this.past.map((state) => ({ ...state, age: state.age + length }));
    this.past = [{ age: 0, values: this.copyOf(x) }, ...older];
  }

  /** Forgets all but the newest states. */
  keep(count: number): void {
    this.spare.push(...this.past.splice(count).map(({ values }) => values));
  }

  private copyOf(values: Float64Array): Vector {
    const copy = this.spare.pop() ?? this.whole.create();
    copy.fill(0, values.length).set(values);
    return copy;
  }
}

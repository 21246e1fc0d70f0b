// When a preconditioner is computed anew, and when it gives way to a stronger one.
import { Arena } from "../sparse/arena.ts";

/** Factors are worn once the matrix has changed by this part of itself. */
const STALE_CHANGE = 0.2;

/** The iterations that old factors may waste, in units of the cost of new ones. */
const EXCESS_OVER_UPDATE = 2;

export interface Wear {
  /** Of the matrix since it was factored, relative to itself. */
  readonly change?: number;
  /** Krylov iterations beyond those that new factors would have taken. */
  readonly excess?: number;
}

/** `updateCost` is in Krylov iterations. */
export function isWorn({ change = 0, excess = 0 }: Wear, updateCost = 0): boolean {
  return !(change <= STALE_CHANGE && excess <= EXCESS_OVER_UPDATE * updateCost);
}

/** Methods from the cheapest to the surest. It stays on the first that works, and only that one holds memory. */
export class Ladder<Rung> {
  index = -1;
  /** The factors are those of the present matrix, of an earlier one, or yet to be computed. */
  state: "fresh" | "stale" | "due" = "due";
  rung!: Rung;
  private arena = new Arena();

  /** A maker gives nothing if its method does not suit, or would not fit. The last of them must give one at first. */
  constructor(private readonly makers: readonly ((arena: Arena) => Rung | undefined)[]) {
    this.climb();
  }

  /** Notes that the matrix has new values, which may have worn the factors out. */
  changed(worn: boolean): void {
    this.state = worn || this.state === "due" ? "due" : "stale";
  }

  /** Calls `update` if it is due. */
  async prepare(update: (rung: Rung) => unknown): Promise<void> {
    if (this.state !== "due") return;
    await update(this.rung);
    this.state = "fresh";
  }

  /** Goes to the first method from this index on that can be had. False if there is none. */
  climb(from = this.index + 1): boolean {
    for (let index = from; index < this.makers.length; index++) {
      const arena = new Arena();
      let rung: Rung | undefined;
      try {
        rung = this.makers[index](arena);
      } finally {
        if (!rung) arena.free();
      }
      if (!rung) continue;
      this.free();
      [this.index, this.rung, this.arena] = [index, rung, arena];
      return true;
    }
    return false;
  }

  /** After a failed solve: old factors are renewed, and new ones give way. False if nothing is left to try. */
  recover(): boolean {
    if (this.state !== "stale") return this.climb();
    this.state = "due";
    return true;
  }

  free(): void {
    this.arena.free();
    this.state = "due";
  }
}

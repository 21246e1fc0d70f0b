// The warnings of a run in time, each with the time at which it was first seen.
import { showNumber } from "../check.ts";
import type { Warning } from "../results/warnings.ts";

export class Raised {
  /** A checkpoint keeps them. */
  all: (Warning & { time: number })[] = [];

  /** `stated` are those about the problem itself. */
  constructor(private readonly stated: readonly Warning[]) {}

  /** Takes in those whose codes are new. */
  add(found: readonly Warning[], time: number): void {
    for (const { code, message } of found) {
      if (![...this.stated, ...this.all].some((own) => own.code === code))
        this.all.push({ code, message: `${message} It was first seen at t = ${showNumber(time)}.`, time });
    }
  }

  upTo(time: number): Warning[] {
    return [
      ...this.stated,
      ...this.all.filter((own) => own.time <= time).map(({ code, message }) => ({ code, message })),
    ];
  }
}

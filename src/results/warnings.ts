/** A reason to doubt a flow. docs/warnings.md lists the codes. */
export interface Warning {
  readonly code: string;
  /** Names the place and the cure. */
  readonly message: string;
}

export interface Scales {
  readonly speed: number;
  readonly length: number;
}

/** What a user should know before trusting a flow. */
export interface Review {
  /** `speed` × `length` / ν, of `reynoldsScales`. */
  readonly reynoldsNumber: number;
  readonly reynoldsScales: Scales;
  /** Empty when all is well. */
  readonly warnings: readonly Warning[];
}

/** Without the rounding error of sums over faces, so that a unit square has a side of 1. */
const tidy = (value: number) => Number(value.toPrecision(12));

export function reviewOf(scales: Scales, viscosity: number, warnings: readonly Warning[]): Review {
  const [speed, length] = [tidy(scales.speed), tidy(scales.length)];
  return { reynoldsNumber: (speed * length) / viscosity, reynoldsScales: { speed, length }, warnings };
}

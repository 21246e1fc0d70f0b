// The unit class of mathjs, over plain numbers. Its usual arithmetic also serves complex numbers, decimals and
// fractions, and takes longer to set up than a small solve takes to run.
import type { Unit } from "mathjs";
// @ts-expect-error mathjs does not declare its factories.
import { createUnitClass } from "mathjs";

/** The table of units gives a degree Fahrenheit as a fraction. */
class Fraction {
  readonly isFraction = true;
  constructor(
    readonly numerator: number,
    readonly denominator: number,
  ) {}
}

function unused(): never {
  throw new Error("Units are only parsed and compared.");
}

const UnitClass: { parse(text: string, options: { allowNoUnits: boolean }): Unit } = createUnitClass({
  config: { number: "number" },
  isNumeric: (value: unknown) => typeof value === "number",
  number: ({ numerator, denominator }: Fraction) => numerator / denominator,
  multiplyScalar: (a: number, b: number) => a * b,
  pow: Math.pow,
  Fraction,
  // Reactive power is the one unit whose value is imaginary.
  Complex: { I: Number.NaN },
  ...Object.fromEntries(
    [
      "addScalar",
      "subtractScalar",
      "divideScalar",
      "abs",
      "fix",
      "round",
      "equal",
      "format",
      "BigNumber",
    ].map((name) => [name, unused]),
  ),
});

/** Its `value`, plus `offsetOf` it, is in SI. */
export const parseUnit = (text: string) => UnitClass.parse(text, { allowNoUnits: true });

/** Not zero for a temperature in degrees Celsius or Fahrenheit. Within a compound unit, those are differences. */
export function offsetOf({ units }: Unit): number {
  const [only] = units;
  return units.length === 1 && only.power === 1 && only.unit.offset
    ? only.unit.offset * parseUnit(`1 ${only.unit.name}`).value
    : 0;
}

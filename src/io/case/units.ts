// Quantities with units, such as "1.5e-5 m^2/s". They become SI.
import type { Unit } from "mathjs";
import { EntryError, type Path, show } from "../../check.ts";
import { type Unit as Kind, SI_UNITS } from "../../input/entries.ts";

/** Longer than any real quantity, which bounds the work that mathjs is given. */
const MAX_LENGTH = 100;

export const UNITS_IN_PARAMETERS = "To use a unit within an expression, put the quantity in a parameter.";

/** Typeset forms, and the units that mathjs lacks. */
const SPELLINGS: readonly [RegExp, string][] = [
  [/[µμ]/g, "u"],
  [/²/g, "^2"],
  [/³/g, "^3"],
  [/·/g, " "],
  [/ 1\/(\p{L}+)$/gu, " $1^-1"],
  [/°/g, " deg"],
  [/\*\*/g, "^"],
  [/(?<![a-z])cSt\b/gi, "mm^2/s"],
  [/(?<![a-z])cP\b/g, "mPa s"],
  [/(?<![a-z])psia\b/g, "psi"],
  [/(?<![a-z])St\b/g, "cm^2/s"],
];

/** A kind, a unit that is mistaken for one of it, and the cure. */
const SLIPS = [
  [
    "kinematic viscosity",
    "Pa s",
    " Divide the dynamic viscosity by the density, or give it as dynamicViscosity.",
  ],
  ["temperature", "C", " Degrees Celsius are degC."],
  ["temperature", "F", " Degrees Fahrenheit are degF."],
  ["specific gas constant", "J/mol/K", " Divide the universal constant by the molar mass."],
];

function readUnit(text: string, path: Path, parseUnit: (text: string) => Unit): Unit {
  let reason = "it is too long";
  try {
    const plain = SPELLINGS.reduce((result, [from, to]) => result.replace(from, to), text);
    if (text.length <= MAX_LENGTH) return parseUnit(plain);
  } catch (error) {
    reason = (error as Error).message.replace(/\.$/, "");
  }
  throw new EntryError(
    path,
    `cannot read ${show(text)} as a number with a unit (${reason}). ${UNITS_IN_PARAMETERS}`,
  );
}

/** The kind of an entry whose bare number is in degrees. */
export const DEGREES: Kind = ["angle", "deg"];

/** The value in SI, or in `DEGREES`. Where a kind is given, the unit must be one of that kind. */
export async function toSI(text: string, given: Kind | undefined, path: Path): Promise<number> {
  const { offsetOf, parseUnit } = await import("./unit-parser.ts");
  const unit = readUnit(text, path, parseUnit);
  const isOf = (si: string) => unit.equalBase(parseUnit(si === "" ? "m/m" : si));
  const [kind, si] = typeof given === "string" ? [given, SI_UNITS[given]] : (given ?? []);
  if (given === DEGREES && isOf("deg")) return (unit.value * 180) / Math.PI;
  if (si === undefined || isOf(si)) return unit.value + offsetOf(unit);
  const wanted = kind === "pure number" ? "a number without a unit" : `a unit of ${kind}, such as ${si}`;
  const hint = SLIPS.find(([own, mistaken]) => own === kind && isOf(mistaken))?.[2] ?? "";
  throw new EntryError(path, `expected ${wanted}, but got ${show(text)}.${hint}`);
}

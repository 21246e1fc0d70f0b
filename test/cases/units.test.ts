// The small part of mathjs that is loaded, against the whole of it.
import fc from "fast-check";
import * as math from "mathjs";
import { expect, it } from "vitest";
import { compileExpression } from "../../src/input/expression.ts";
import { SPECIAL_FUNCTIONS } from "../../src/input/expression-scope.ts";
import { readCase } from "../../src/io/case/index.ts";
import { parseUnit } from "../../src/io/case/unit-parser.ts";
import { saveCase } from "./support.ts";

const ORIGIN = { x: 0, y: 0, z: 0, t: 0 };

/** Reactive power is imaginary, and so was never a valid entry. */
const NAMES = Object.entries(math.Unit.UNITS).flatMap(([name, { prefixes }]) =>
  name === "VAR" ? [] : Object.keys(prefixes).map((prefix) => prefix + name),
);

function expectSame(text) {
  const [ours, theirs] = [parseUnit(text), math.unit(text)];
  expect([text, ours.value, ours.dimensions]).toEqual([text, theirs.value, theirs.dimensions]);
}

it("reads every unit of mathjs, with each of its prefixes, to the last bit", () => {
  expect(NAMES.length).toBeGreaterThan(2000);
  for (const name of NAMES) expectSame(`-2.5 ${name}`);
});

it("reads products, quotients and powers of them", () => {
  const factor = fc.tuple(fc.constantFrom(...NAMES), fc.constantFrom("", "^2", "^-1", "^0.5"));
  const factors = fc.array(factor, { minLength: 3, maxLength: 3 });
  const check = (parts) => {
    const [a, b, c] = parts.map((part) => part.join(""));
    expectSame(`1.5e-3 ${a} / (${b} * ${c})`);
  };
  fc.assert(fc.property(factors, check), { seed: 1, numRuns: 300 });
});

it.each(SPECIAL_FUNCTIONS)("%s is that of mathjs", async (name) => {
  const formula = await compileExpression(`${name}(x)`, []);
  for (const x of [-2.5, 0.3, 1, 7.2]) expect(formula({ ...ORIGIN, x })).toBe(math.evaluate(`${name}(${x})`));
});

const BROKEN = ["1.5 e-3", "1.5e -3", "1.5e- 3", "1.5 e - 3", "1.5 e+3", "1.5 E-3", "1.5E -3", ".5 e-3"];
const BROKEN_TOO = [
  "1.5\u00a0e−3",
  "1.5e(-3)",
  "1.5e-(3)",
  "1.5e(3)",
  "1.5 e-n",
  "1.5 e-3 m/s",
  "2 * 1. e-3",
];

it.each([...BROKEN, ...BROKEN_TOO])("%s is refused wherever a number can stand", async (text) => {
  const parameters = { E: 2, n: 3 };
  for (const changes of [
    { parameters, boundaries: { "*": { type: "wall", velocity: [text, 0] } } },
    { parameters, fluid: { kinematicViscosity: text } },
    { parameters: { ...parameters, a: text } },
  ])
    await expect(readCase(saveCase(changes))).rejects.toThrow(/an exponent is a whole number/);
  await expect(compileExpression(`y * (${text})`, [])).rejects.toThrow(/an exponent|unexpected "−"/);
});

it.each([
  ["1.5e-3", 0.0015],
  ["1.5 * e - 3", 1.5 * Math.E - 3],
  ["2 e^-1", 2 / Math.E],
  ["2 e - n", 2 * Math.E - 3],
  ["2 E - 1", 3],
  ["1e-3 erg", 1e-10],
])("%s is still %d", async (a, value) => {
  const { parameters } = await readCase(saveCase({ parameters: { E: 2, n: 3, a } }));
  expect(parameters.a / value).toBeCloseTo(1, 14);
});

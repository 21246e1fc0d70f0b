// The schemes of the three papers, which are not the default, and the explicit time schemes.
import type { ValidationCase } from "../case.ts";
import { atMost, within } from "../expect.ts";
import { velocityError } from "../measure.ts";
import { cavityProblem, checkExtrema, square } from "./cavity.ts";
import { EXTREMA } from "./cavity-figures.ts";
import { rotatingProblem, rotatingVelocity } from "./exact-steady.ts";
import { couetteProblem, couetteVelocity, halveSteps } from "./exact-transient.ts";

const presets: ValidationCase = {
  name: "presets",
  title: "The papers' own schemes",
  description: `Each [preset](papers.md) on a case of its paper: the cavity at Re = 100 against Botella and Peyret (1998), and the two
Couette flows against their exact solutions.`,
  quick: true,
  async run(record) {
    const xu = await record.steady({ ...cavityProblem(square(64), 100), solver: { preset: "xu2023" } });
    checkExtrema(record, "`xu2023`, cavity", xu, EXTREMA[100], 2);
    const wang = await record.transient({
      ...couetteProblem(40),
      solver: { preset: "wang2018" },
      time: { end: 0.5, scheme: "adamsBashforth2" },
    });
    record.check(
      "`wang2018`, start-up Couette flow: error at t = 0.5",
      velocityError(wang, couetteVelocity(0.5)),
      atMost(0.01),
    );
    const chew = await record.steady({ ...rotatingProblem(90), solver: { preset: "chew2002" } });
    record.check(
      "`chew2002`, rotating Couette flow: error",
      velocityError(chew, rotatingVelocity),
      atMost(0.01),
    );
  },
};

const EXPLICIT_ORDERS = [
  ["forwardEuler", 1],
  ["adamsBashforth2", 2],
  ["rungeKutta4", 4],
  ["rungeKutta4Chew", 1],
] as const;

const explicit: ValidationCase = {
  name: "explicit",
  title: "Order of the explicit schemes",
  description: `Start-up Couette flow on 10 cells with a lattice speed of 10, and steps that halve from 0.001. This flow is linear,
so \`rungeKutta4\` has order 4; in general it has order 2. Chew, Shu and Peng's coefficients give order 1.`,
  quick: true,
  async run(record) {
    for (const [scheme, expected] of EXPLICIT_ORDERS) {
      const runs = await halveSteps(
        record,
        { ...couetteProblem(10), solver: { latticeSpeed: 10 } },
        { end: 0.1, step: 0.001, scheme },
      );
      record.checkOrder(`Order of \`${scheme}\``, runs, within(expected, 0.2));
    }
  },
};

export const PRESET_CASES = [presets, explicit];

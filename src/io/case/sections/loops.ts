// Runs that take many solves: in time, or over a parameter.
import { EntryError, isRecord, show, suggest } from "../../../check.ts";
import { TIME_SCHEMES } from "../../../fvlbm/time/plan.ts";
import { positive, quantity, wholeNumber } from "../numbers.ts";
import {
  described,
  either,
  filePath,
  flag,
  keyword,
  list,
  object,
  refined,
  type Shape,
  text,
} from "../shape.ts";

const MAX_SWEEP_VALUES = 10_000;

const duration = positive("time");

export const time = described(
  "Makes the run time-dependent, from t = 0.",
  object(
    {
      end: duration,
      step: described("A fixed step. By default each is chosen to meet the tolerance.", duration),
      scheme: described("Default bdf2, and for a gas automatic.", keyword(TIME_SCHEMES)),
      tolerance: described("On the error of velocity in one step, relative to the flow's speed.", positive()),
      maxStep: described("For a chosen step. Default: a fiftieth of the end.", duration),
      outputInterval: described(
        "Between the flows of a .pvd output, and the frames of an animation.",
        duration,
      ),
      outputTimes: list(quantity("time")),
      fromSteady: described("Start from the steady flow under the forcing at t = 0.", flag),
    },
    ["end"],
  ),
);

export const statistics = described(
  "Asks for the mean, r.m.s., amplitude and frequency of each force and probe in a time-dependent run.",
  object({
    from: described("Default: half way.", quantity("time")),
    to: quantity("time"),
    length: described("With the speed, this gives Strouhal numbers.", positive("length")),
    speed: positive("velocity"),
  }),
);

export const checkpoint = described(
  "Where the run saves its state, for --resume.",
  either(
    isRecord,
    object({ path: filePath, interval: described("Seconds between saves. Default 30.", quantity("time")) }, [
      "path",
    ]),
    refined(filePath, (path) => ({ path })),
  ),
);

/** Checks a value, but keeps it as it was written, with any unit. */
const stated = {
  ...quantity(),
  read: (async (given, path, scope) => {
    const value = await quantity().read(given, path, scope);
    return typeof given === "string" && Number.isNaN(Number(given)) ? given : value;
  }) satisfies Shape<number | string>["read"],
};

export const sweep = described(
  "Solves the case for each value of one of its parameters.",
  refined(
    object(
      {
        parameter: text,
        values: list(stated, 1, MAX_SWEEP_VALUES),
        from: quantity(),
        to: quantity(),
        count: wholeNumber(2),
        spacing: keyword(["linear", "log"]),
      },
      ["parameter"],
    ),
    ({ parameter, values, from, to, count, spacing }, path, { parameters }) => {
      if (!parameters.has(parameter)) {
        const advice = suggest(parameter, [...parameters.keys()]);
        throw new EntryError(
          [...path, "parameter"],
          `${show(parameter)} is not among the case's "parameters".${advice}`,
        );
      }
      if (values && [from, to, count, spacing].every((entry) => entry === undefined))
        return { parameter, values };
      if (values || from === undefined || to === undefined || count === undefined)
        throw new EntryError(path, 'give either "values", or "from", "to" and "count".');
      if (count > MAX_SWEEP_VALUES)
        throw new EntryError([...path, "count"], `at most ${MAX_SWEEP_VALUES} are allowed.`);
      if (spacing === "log" && !(from * to > 0))
        throw new EntryError([...path, "spacing"], '"log" needs "from" and "to" of one sign, and not zero.');
      const at = (share: number) =>
        spacing === "log" ? from * (to / from) ** share : from * (1 - share) + to * share;
      return {
        parameter,
        values: Array.from({ length: count }, (_, i) => Number(at(i / (count - 1)).toPrecision(12))),
      };
    },
  ),
);

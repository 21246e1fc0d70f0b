// Reviews a gas's run in time as it goes.
import { showNumber } from "../../../check.ts";
import type { Setup } from "../../../fvlbm/model.ts";
import type { Warning } from "../../../results/warnings.ts";
import type { Watch } from "../../model.ts";
import { type Loads, loadPeak, withLoad } from "./overshoots.ts";
import type { Reviewer } from "./review.ts";

/** Every boundary layer and every wave starts thinner than its cells, so these last only as long as their causes. */
const PASSING = ["underResolved", "oscillation"];

export function createWatch(
  reviewer: Reviewer,
  { forcingAt }: Setup,
  walls: readonly string[],
  stated: readonly Warning[],
): Watch {
  let known = {
    scales: { speed: 0, length: 0 },
    raised: [] as (Warning & { time: number })[],
    loads: [] as Loads,
  };
  const isNew = ({ code }: Warning) => !known.raised.some((own) => own.code === code);
  return {
    forcingAt,
    get state() {
      return JSON.stringify(known);
    },
    set state(text) {
      known = { ...known, ...JSON.parse(text) };
    },
    begin(fields) {
      known.scales = reviewer.scalesOf(fields);
    },
    note() {},
    inspect(fields, time) {
      const found = reviewer.check(fields, false);
      known.raised = known.raised.filter(
        ({ code }) => !PASSING.includes(code) || found.some((own) => own.code === code),
      );
      const dated = found.filter(isNew).map(({ code, message }) => ({
        code,
        message: `${message} It was first seen at t = ${showNumber(time)}.`,
        time,
      }));
      known.raised.push(...dated);
      known.scales = reviewer.scalesOf(fields);
    },
    scalesAt(time, { boundaries }) {
      const forces = walls.map((name) => [
        name,
        Math.hypot(...[(boundaries[name]?.force as number[]) ?? 0].flat()),
      ]);
      known.loads = withLoad(known.loads, { time, forces: Object.fromEntries(forces) });
      const [peak] = loadPeak(known.loads).filter(isNew);
      if (peak) known.raised.push({ ...peak, time });
      return known.scales;
    },
    reviewAt(time, scales) {
      const raised = known.raised
        .filter((own) => own.time <= time)
        .map(({ code, message }) => ({ code, message }));
      return reviewer.reviewWith(scales, [...stated, ...raised]);
    },
  };
}

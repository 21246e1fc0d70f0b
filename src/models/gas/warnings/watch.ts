// Reviews a gas's run in time as it goes.
import type { Setup } from "../../../fvlbm/model.ts";
import type { Warning } from "../../../results/warnings.ts";
import type { Watch } from "../../model.ts";
import { Raised } from "../../raised.ts";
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
  const raised = new Raised(stated);
  let [scales, loads]: [ReturnType<Watch["scalesAt"]>, Loads] = [{ speed: 0, length: 0 }, []];
  return {
    forcingAt,
    get state() {
      return JSON.stringify({ scales, raised: raised.all, loads });
    },
    set state(text) {
      ({ scales, raised: raised.all, loads = [] } = JSON.parse(text));
    },
    begin(fields) {
      scales = reviewer.scalesOf(fields);
    },
    note() {},
    inspect(fields, time) {
      const found = reviewer.check(fields, false);
      raised.all = raised.all.filter(
        ({ code }) => !PASSING.includes(code) || found.some((own) => own.code === code),
      );
      raised.add(found, time);
      scales = reviewer.scalesOf(fields);
    },
    scalesAt(time, { boundaries }) {
      const forces = walls.map((name) => [
        name,
        Math.hypot(...((boundaries[name]?.force ?? []) as number[])),
      ]);
      loads = withLoad(loads, { time, forces: Object.fromEntries(forces) });
      raised.add(loadPeak(loads), time);
      return scales;
    },
    reviewAt: (time, own) => reviewer.reviewWith(own, raised.upTo(time)),
  };
}

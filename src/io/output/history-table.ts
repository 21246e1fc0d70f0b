import { InputError } from "../../errors.ts";
import type { Fields } from "../../results/fields.ts";
import { historyRows, type Reading } from "../../results/history.ts";
import type { WriteOptions } from "./write.ts";

/** Makes the table "history" that of the fluxes and probes. */
export function withHistory(options: WriteOptions | undefined, history: readonly Reading<Fields>[]) {
  if (typeof options !== "object" || options === null) return options;
  const replace = <Options extends WriteOptions>(own: Options): Options => {
    if (own?.table !== "history") return own;
    if (history.length === 0) throw new InputError("The history is empty: no step was completed.");
    return { ...own, table: historyRows(history) };
  };
  return {
    ...replace(options),
    ...(Array.isArray(options.pictures) && { pictures: options.pictures.map(replace) }),
  };
}

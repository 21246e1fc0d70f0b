// A steady solve that rounding error stopped while its velocity was still uncertain.
import type { Warning } from "../../../results/warnings.ts";
import type { Ending } from "../../model.ts";
import type { Motion } from "./motion.ts";

/** Of the flow's speed. A sound solve is left with about 1e-12. */
const TELLING_ERROR = 1e-3;

/** A fluid at rest has an error as large as its speed, and that is no fault. */
export function roundingError(
  { speed, noise }: Motion,
  imposedSpeed: number,
  { rounded, error = 0 }: Ending,
): Warning[] {
  const uncertain = rounded && Number.isFinite(error) && error > TELLING_ERROR;
  if (!uncertain || (imposedSpeed === 0 && speed <= noise)) return [];
  const message =
    "Rounding error stopped the solve while the velocity was still changing, throughout the domain: the pressure " +
    "is too large beside the stresses of the flow. Leave out the part of the body force that pressure balances.";
  return [{ code: "roundingError", message }];
}

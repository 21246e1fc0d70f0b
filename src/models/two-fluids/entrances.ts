// Where an inlet feeds a fluid that is not yet there.
import type { Grid } from "../../fvlbm/grid/grid.ts";
import type { Entrance } from "./distance.ts";
import { SURFACE, type TwoFluidForcing } from "./forcing.ts";

/** In widths: how far behind an inlet the fluid that it feeds starts, if that is not yet in the domain. */
export const BEHIND = 2.5;

/** The faces through which a fluid is fed to a cell of the other. */
export function entrances(
  grid: Grid,
  widths: Float64Array,
  { imposed, surfaces }: TwoFluidForcing,
  isFirst: readonly boolean[],
): Entrance[] {
  const { dimension: n, interiorFaces, sides } = grid;
  return Array.from(grid.tags).flatMap((_, b): Entrance[] => {
    const [cell, fed] = [sides[2 * (interiorFaces + b)], imposed[b * (n + 3) + n + 1]];
    const isNew =
      surfaces[b * SURFACE.width + SURFACE.wets] && Math.abs(fed) > widths[cell] && fed > 0 !== isFirst[cell];
    return isNew ? [[interiorFaces + b, BEHIND * widths[cell]]] : [];
  });
}

import { InputError } from "../../errors.ts";

/** A little more than those of 512³ voxels. Numbering them takes four bytes each. */
const MAX_CORNERS = 140_000_000;

/** Refuses an image whose cells, solid ones included, would have too many corners. */
export function checkLattice(shape: readonly number[], subdivide = 1): void {
  if (shape.reduce((count, side) => count * (side * subdivide + 1), 1) <= MAX_CORNERS) return;
  const cut = subdivide > 1 ? `, each cut in ${subdivide} along a side,` : "";
  throw new InputError(
    `${shape.join(" × ")} pixels${cut} have more than the limit of ${MAX_CORNERS} corners. Take a part of the image.`,
  );
}

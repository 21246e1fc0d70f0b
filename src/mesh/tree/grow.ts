// The tree whose finest cells cover some discs, and grow coarser by degrees away from them.
import { itemOf, magnitude, minus, moved, type Point } from "../points.ts";
import { type Branch, Forest } from "./forest.ts";
import { CellTree, type Roots, splitAs } from "./tree.ts";

export interface Disc {
  readonly x: number;
  readonly y: number;
  readonly radius: number;
}

/** In its own radii: a cell this near to a disc is split. Each level then has a band of about two cells. */
const REACH = 3;

/** Shifts that differ by less than this part are the same. */
const SAME_SHIFT = 1e-3;

/** With their images beyond each pair of periodic boundaries. */
function withImages(
  { base: { faceCentres }, periodicPairs }: Roots,
  discs: readonly Disc[],
): readonly Disc[] {
  const shifts: Point[] = [];
  for (let i = 0; i < periodicPairs.length; i += 2) {
    const shift = minus(
      itemOf(faceCentres, 2, periodicPairs[i]),
      itemOf(faceCentres, 2, periodicPairs[i + 1]),
    );
    const isSame = (known: Point) =>
      [-1, 1].some((sign) => magnitude(moved(known, sign, shift)) < SAME_SHIFT * magnitude(shift));
    if (!shifts.some(isSame)) shifts.push(shift);
  }
  return shifts.reduce(
    (all, [dx, dy]) =>
      all.flatMap(({ x, y, radius }) => [-1, 0, 1].map((k) => ({ x: x + k * dx, y: y + k * dy, radius }))),
    discs,
  );
}

/** It is nowhere coarser than `kept`. */
export function growTree(roots: Roots, discs: readonly Disc[], kept?: CellTree): CellTree {
  const forest = new Forest(roots.base, roots.periodicPairs);
  if (kept) splitAs(forest, kept.code, roots.depth);

  /** Where a disc must reach for the branch to be split. */
  function surroundings({ corners, level }: Branch): Disc {
    const [[x, y], { nodes }] = [forest.meanOf(corners), forest];
    const own = Math.max(...corners.map((node) => Math.hypot(nodes[2 * node] - x, nodes[2 * node + 1] - y)));
    return { x, y, radius: (level === roots.depth - 1 ? 1 : REACH) * own };
  }
  const meeting =
    ({ x, y, radius }: Disc) =>
    (disc: Disc) =>
      (disc.x - x) ** 2 + (disc.y - y) ** 2 < (disc.radius + radius) ** 2;

  function grow(branch: Branch, near: readonly Disc[]): void {
    const meets = meeting(surroundings(branch));
    if (branch.level === roots.depth - 1) {
      if (near.some(meets)) forest.split(branch);
      return;
    }
    const own = near.filter(meets);
    if (own.length > 0) for (const child of forest.split(branch)) grow(child, own);
  }

  const around = forest.roots.map(surroundings);
  /** The roots follow a space-filling curve, so those of a range lie together. */
  function bisect(first: number, end: number, near: readonly Disc[]): void {
    const middle = (first + end) >> 1;
    if (middle === first) grow(forest.roots[first], near);
    if (middle === first || near.length === 0) return;
    const { x, y } = around[middle];
    const radius = around
      .slice(first, end)
      .reduce((most, disc) => Math.max(most, Math.hypot(disc.x - x, disc.y - y) + disc.radius), 0);
    const own = near.filter(meeting({ x, y, radius }));
    bisect(first, middle, own);
    bisect(middle, end, own);
  }
  bisect(0, around.length, withImages(roots, discs));
  return new CellTree(roots, forest);
}

// Where a mesh that follows the interface must be fine (docs/two-fluids-refinement.md). ε is that of the finest cells
// everywhere: d has levelled off in the coarse ones, and needs no resolution there.
import { EntryError, show } from "../../check.ts";
import { gridOf, sweptVolumes } from "../../fvlbm/grid/grid.ts";
import { cellsOfNodes } from "../../mesh/adjacency.ts";
import { listAt } from "../../mesh/lists.ts";
import { growTree } from "../../mesh/tree/grow.ts";
import type { CellTree } from "../../mesh/tree/tree.ts";
import { EDGE, fractionAt } from "../../results/profile.ts";
import type { Placed, Remesher } from "../remesher.ts";
import { Interface } from "./bodies.ts";
import { testOf } from "./distance.ts";
import { type Boundary, isFed, type Stage } from "./forcing.ts";
import { startingEdge } from "./search.ts";
import type { TwoFluidSetup } from "./types.ts";
import { FARTHEST, widthsOn } from "./widths.ts";

/**
 * In widths: a cell nearer than this to the interface must be of the finest. It allows for the travel of one more step.
 * With 7.5, Hysing's bubble is as accurate but takes 30% more Newton steps.
 */
const NEAR = 9;

/**
 * In widths: how far the finest cells of a new mesh reach, and on the way to a steady state, whose steps are longer.
 * With 14 that bubble has 13% fewer cells, and twice the cost of remeshing.
 */
const BAND = { usual: 18, wide: 30 };

/** In a block, after the pressure and the velocity. */
const DISTANCE = 3;

function shapeOf({ setup, means }: Placed): Interface {
  const { grid, widths } = setup as TwoFluidSetup;
  const block = means.length / grid.cells;
  return new Interface(
    grid,
    widths,
    widths.map((_, cell) => means[cell * block + DISTANCE]),
  );
}

/** By cell: how many widths it lies from the interface, or 0 beside a boundary that may feed it the other fluid. */
function nearness(state: Placed): Float64Array {
  const [{ problem, test }, shape] = [state.setup as TwoFluidSetup, shapeOf(state)];
  const [{ owners, faceCentres }, depths] = [
    problem.mesh,
    shape.widths.map((_, cell) => Math.abs(shape.depth(cell))),
  ];
  for (const { faces, condition } of (problem.boundaries as readonly Boundary[]).filter(isFed)) {
    const feedsFirst = condition.fraction ? testOf(condition.fraction) : test;
    for (const face of faces) {
      const isOther =
        feedsFirst([faceCentres[2 * face], faceCentres[2 * face + 1]]) !== shape.distances[owners[face]] > 0;
      if (isOther || condition.fraction?.steady === false) depths[owners[face]] = 0;
    }
  }
  return depths;
}

/** Pure fluid stays pure. The interface moves only if a step has taken it into cells that have changed. */
function mend(from: Placed, to: Placed): void {
  const [before, after] = [shapeOf(from), shapeOf(to)];
  let isExact = true;
  from.tree.overlay(to.tree, (olds, news) => {
    if (olds.length === news.length) return;
    const sign = Math.sign(before.distances[olds[0]]);
    const isPure = olds.every((cell) => sign * before.depth(cell) >= EDGE);
    isExact &&= isPure;
    for (const cell of isPure ? news : [])
      after.distances[cell] =
        sign * after.widths[cell] * Math.max(EDGE, Math.min(FARTHEST, sign * after.depth(cell)));
  });
  if (!isExact) {
    const volume = sweptVolumes(before.grid).reduce(
      (sum, own, cell) => sum + own * fractionAt(before.depth(cell)),
      0,
    );
    if (after.distances.some((_, cell) => Math.abs(after.depth(cell)) < 1))
      after.restore([{ sign: 1, cells: [...after.widths.keys()], isClosed: true, volume }]);
  }
  const block = to.means.length / after.grid.cells;
  for (const [cell, distance] of after.distances.entries()) to.means[cell * block + DISTANCE] = distance;
}

/** `stage` is on the user's mesh. */
export function createRemesher(stage: Stage, depth: number): Remesher {
  const { problem, mixture } = stage;
  const { mesh: base, periodicPairs } = problem;
  if (base.dimension !== 2)
    throw new EntryError(
      ["refineInterface"],
      "only a 2D mesh can follow the interface, and this one is 3D. Leave the entry out, and make the mesh fine where the interface goes.",
    );
  if (mixture.interface !== "distance")
    throw new EntryError(
      ["refineInterface"],
      `${show(mixture.interface)} needs fine cells in the pure fluids too. Leave out this entry, or solver.interface.`,
    );
  const roots = { base, periodicPairs, depth };
  const widths = widthsOn(gridOf(problem)).map((width) => width / 2 ** depth);
  const atNodes = new Float64Array(base.nodeCount).map((_, node) => {
    const cells = listAt(cellsOfNodes(base), node);
    return cells.reduce((sum, cell) => sum + widths[cell], 0) / cells.length;
  });
  return {
    plant: () =>
      growTree(
        roots,
        startingEdge(stage, depth).map(([[x, y], cell]) => ({ x, y, radius: BAND.usual * widths[cell] })),
      ),
    widthsOn: (tree: CellTree) => tree.interpolate(atNodes),
    isOutgrown: (state) => nearness(state).some((own, cell) => own < NEAR && state.tree.fineness(cell) < 1),
    regrow(state, widens) {
      const [{ grid, widths }, band] = [state.setup as TwoFluidSetup, widens ? BAND.wide : BAND.usual];
      const discs = Array.from(nearness(state)).flatMap((own, cell) =>
        own < NEAR
          ? { x: grid.centres[2 * cell], y: grid.centres[2 * cell + 1], radius: (band - own) * widths[cell] }
          : [],
      );
      return growTree(roots, discs, widens ? state.tree : undefined);
    },
    mend,
  };
}

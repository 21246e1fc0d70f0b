// A level of multigrid too small to share among ranks: each gathers all of it, and goes on alone.
import type { Communicator } from "../../mpi/communicator.ts";
import type { Ghost } from "../../mpi/halo.ts";
import { type Arena, address, withArena } from "../../sparse/arena.ts";
import { kernels } from "../../sparse/runtime.ts";
import { createCycle } from "./cycle.ts";
import type { Cycle } from "./level.ts";
import { arraysOf, type MultigridLevel, ownLevel, WIDTH } from "./level.ts";

/** Where each rank's items start among those of all, and where the last rank's end. */
function rankStarts(communicator: Communicator, count: number): Float64Array {
  const starts = new Float64Array(communicator.size + 1);
  starts[communicator.rank + 1] = count;
  communicator.sum(starts);
  for (let rank = 0; rank < communicator.size; rank++) starts[rank + 1] += starts[rank];
  return starts;
}

/** Returns a function that fills `whole` with every rank's `own`, whose items go to `places`. */
function gatherer(
  communicator: Communicator,
  places: Int32Array,
  width: number,
  whole: Float32Array | Int32Array,
) {
  const sums = new Float64Array(whole.length);
  return (own: ArrayLike<number>): void => {
    sums.fill(0);
    for (let item = 0, at = 0; item < places.length; item++) {
      for (let k = places[item] * width, end = k + width; k < end; k++) sums[k] = own[at++];
    }
    communicator.sum(sums);
    whole.set(sums);
  };
}

const range = (first: number, length: number) => Int32Array.from({ length }, (_, i) => first + i);

export function gatheredCycle(
  arena: Arena,
  level: MultigridLevel,
  dimension: number,
  communicator: Communicator,
  ghosts: readonly Ghost[],
): Cycle {
  const { rank, size } = communicator;
  const own = arraysOf(level);
  const [rowStarts, linkStarts] = [level.rows(), level.link_count()].map((n) => rankStarts(communicator, n));
  const wholeRows = range(rowStarts[rank], level.points());
  for (const { point, owner, key } of ghosts) wholeRows[point] = rowStarts[owner] + key;
  const rows = wholeRows.subarray(0, level.rows());
  const linksByRow = Array.from(rows, (_, row) => own.linksOf(row));

  const whole = withArena((scratch) => {
    const [places, ends] = [new Int32Array(own.others.length), new Int32Array(rows.length)];
    let end = linkStarts[rank];
    linksByRow.forEach((links, row) => {
      for (const link of links) places[link] = end++;
      ends[row] = end;
    });
    const [starts, others] = [scratch.i32(rowStarts[size] + 1), scratch.i32(linkStarts[size])];
    const [weights, ownWeights] = [scratch.f32(others.length), scratch.f32(places.length)];
    level.copy_weights(address(ownWeights));
    gatherer(communicator, rows, 1, starts.subarray(1))(ends);
    gatherer(communicator, places, 1, others)(own.others.map((point) => wholeRows[point]));
    gatherer(communicator, places, 1, weights)(ownWeights);
    const [s, o, w] = [starts, others, weights].map((array) => address(array));
    return ownLevel(arena, kernels.MultigridLevel.from_links(dimension, rowStarts[size], s, o, w));
  });
  const all = arraysOf(whole);
  const links = new Int32Array(own.others.length);
  rows.forEach((wholeRow, row) => {
    const byEnd = new Map(all.linksOf(wholeRow).map((link) => [all.others[link], link]));
    for (const link of linksByRow[row]) links[link] = byEnd.get(wholeRows[own.others[link]]) as number;
  });
  const cycle = createCycle(arena, whole, dimension);
  const gatherResidual = gatherer(communicator, rows, WIDTH.value, all.r);
  const solution = all.x.subarray(WIDTH.value * rowStarts[rank], WIDTH.value * rowStarts[rank + 1]);

  return {
    ...cycle,
    level,
    update(signal) {
      gatherer(communicator, links, WIDTH.arrow, all.arrows)(own.arrows);
      gatherer(communicator, links, WIDTH.damping, all.damping)(own.damping);
      gatherer(communicator, rows, WIDTH.block, all.sums)(own.sums);
      return cycle.update(signal);
    },
    run(fromZero) {
      if (fromZero) gatherResidual(own.r);
      cycle.run(fromZero);
      own.x.set(solution);
    },
  };
}

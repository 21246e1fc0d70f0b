// A level of multigrid as wasm/src/multigrid holds it: a velocity-pressure matrix A, and the vectors of A x = r.
import { type Arena, address, outOfMemory, view, withArena } from "../../sparse/arena.ts";
import { kernels } from "../../sparse/runtime.ts";

export type MultigridLevel = kernels.MultigridLevel;

/** Numbers to an item. A value is (p, u, v, w), also in 2D. */
export const WIDTH = { value: 4, arrow: 8, damping: 3, block: 16 } as const;

/** A row has its links in this many lists, of which list k starts at `starts[k * rows + row]`. */
const LISTS = 3;

export function ownLevel(arena: Arena, level: MultigridLevel | undefined): MultigridLevel {
  if (!level) throw outOfMemory("a level of multigrid");
  return arena.own(level);
}

/** Views of a level's arrays. Until it is factored, `sums` holds the sum of each row's blocks. */
export function arraysOf(level: MultigridLevel) {
  const { MultigridArray: Name } = kernels;
  const [rows, links] = [level.rows(), level.link_count()];
  const floats = (name: kernels.MultigridArray, length: number) =>
    view(Float32Array, level.address(name), length);
  const starts = view(Int32Array, level.address(Name.Starts), LISTS * rows + 1);
  return {
    others: view(Int32Array, level.address(Name.Others), links),
    arrows: floats(Name.Arrows, WIDTH.arrow * links),
    damping: floats(Name.Damping, WIDTH.damping * links),
    sums: floats(Name.Diagonal, WIDTH.block * rows),
    r: floats(Name.R, WIDTH.value * rows),
    x: floats(Name.X, WIDTH.value * level.points()),
    linksOf(row: number): number[] {
      const found: number[] = [];
      for (let at = row; at < LISTS * rows; at += rows) {
        for (let link = starts[at]; link < starts[at + 1]; link++) found.push(link);
      }
      return found;
    },
  };
}

/** Groups the rows. `parents` gives each row's group, and has room for the ghosts' too. */
export function aggregateRows(level: MultigridLevel): { parents: Int32Array; count: number } {
  return withArena((scratch) => {
    const parents = scratch.i32(level.points());
    const count = level.aggregate(address(parents));
    if (count === undefined) throw outOfMemory(`the aggregates of ${level.rows()} cells`);
    return { parents: parents.slice(), count };
  });
}

export function coarserLevel(
  arena: Arena,
  level: MultigridLevel,
  parents: Int32Array,
  rows: number,
  points = rows,
): MultigridLevel {
  return withArena((scratch) => ownLevel(arena, level.coarser(address(scratch.i32(parents)), rows, points)));
}

/** Solves A x = r roughly on a level, by way of all those below it. */
export interface Cycle {
  readonly level: MultigridLevel;
  /** The rows of this level and of each below, over all ranks. */
  readonly sizes: readonly number[];
  /** A second run would gain nothing. */
  readonly exact: boolean;
  /** Follows each change of the level's matrix. */
  update(signal?: AbortSignal): Promise<void>;
  /** Makes the cycle its own transpose, until the next call or `update`. */
  transpose(): void;
  /** Starts from x = 0, or goes on from the last run. */
  run(fromZero: boolean): void;
}

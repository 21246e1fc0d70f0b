// What a model gives for a mesh that follows its fronts. Each such mesh is a tree on the user's cells.
import type { Setup } from "../fvlbm/model.ts";
import type { CellTree } from "../mesh/tree/tree.ts";

/** The cells' means, with the problem on their mesh. */
export interface Placed {
  readonly tree: CellTree;
  readonly setup: Setup;
  readonly means: Float64Array;
}

export interface Remesher {
  /** The tree for the problem's `initial`. */
  plant(): CellTree;
  /** By cell: the fronts' width, which at any one place is the same in every tree. */
  widthsOn(tree: CellTree): Float64Array;
  /** Whether a front is about to leave the finest cells. */
  isOutgrown(state: Placed): boolean;
  /** The tree for a state. One that `widens` has a broad margin, and keeps all the fine cells that there are. */
  regrow(state: Placed, widens?: boolean): CellTree;
  /** Gives the fronts of a transferred state the amounts that they enclosed before. */
  mend(from: Placed, to: Placed): void;
}

/** One mesh of such a problem. */
export interface Refined {
  readonly remesher: Remesher;
  readonly tree: CellTree;
  /** Unless this is the first mesh: what the start gave there, which a later one may not resolve. */
  readonly first?: { readonly setup: Setup; startingValues(name: string): Float64Array | undefined };
}

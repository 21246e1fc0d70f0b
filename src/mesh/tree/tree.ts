// The mesh of a forest's leaves. A hanging node is one more corner of the coarser cell. New nodes of a boundary lie on its
// chords, so that all such meshes fill the same domain.
import { buildTidyMesh } from "../build.ts";
import { inheritRegions, namedFaces } from "../groups.ts";
import { ListsBuilder, uniformLists } from "../lists.ts";
import { inheritConstraints } from "../refine/refine.ts";
import { checkCellCount } from "../source.ts";
import type { Mesh } from "../types.ts";
import { type Branch, type Edge, Forest } from "./forest.ts";

/** What all the trees of one problem share. */
export interface Roots {
  readonly base: Mesh;
  /** Face, partner face, face, ... They still match face for face in each tree. */
  readonly periodicPairs: Int32Array;
  /** Of the finest cells. */
  readonly depth: number;
}

/** For each branch, depth first: 1 if it is split, and else 0. */
export function codeOf({ roots }: Forest): string {
  const code = ({ children }: Branch): string => (children ? `1${children.map(code).join("")}` : "0");
  return roots.map(code).join("");
}

const leavesOf = (branch: Branch): Branch[] => branch.children?.flatMap(leavesOf) ?? [branch];

/** Its mesh depends on which branches are split, and not on the order in which they were. */
export class CellTree {
  readonly mesh: Mesh;
  readonly code: string;
  /** By cell. */
  private readonly leaves: readonly Branch[];
  private readonly cellOf: ReadonlyMap<Branch, number>;
  /** By boundary face: the face of the base that it is part of. */
  private readonly baseFaces: Int32Array;

  /** The forest must grow no more. */
  constructor(
    readonly roots: Roots,
    private readonly forest: Forest,
  ) {
    const { base } = roots;
    const families = forest.roots.map(leavesOf);
    const [leaves, parents] = [families.flat(), families.flatMap((own, root) => own.map(() => root))];
    checkCellCount(leaves.length);
    const [numbers, nodes] = [new Int32Array(forest.nodes.length / 2).fill(-1), [] as number[]];
    const numbered = (node: number) => {
      if (numbers[node] < 0) numbers[node] = nodes.push(...forest.meanOf([node])) / 2 - 1;
      return numbers[node];
    };
    const [cellNodes, pieces] = [new ListsBuilder(), Array.from(base.owners, (): Edge[] => [])];
    for (const { corners, sides } of leaves) {
      for (const [i, side] of sides.entries()) {
        cellNodes.push(numbered(corners[i]));
        if (side.halves) cellNodes.push(numbered(side.halves[0].to));
        pieces[side.face]?.push(...(side.halves ?? [side]));
      }
      cellNodes.close();
    }
    const endsOn = (face: number) => pieces[face].flatMap(({ from, to }) => [numbers[from], numbers[to]]);
    const groups = namedFaces(base).map(({ name, faces, rank }) => ({
      name,
      rank,
      faceNodes: uniformLists(Int32Array.from(Array.from(faces).flatMap(endsOn)), 2),
    }));
    const source = { nodes: Float64Array.from(nodes), cellNodes: cellNodes.finish(), groups };
    const mesh = buildTidyMesh({ dimension: 2, ...source, ...inheritRegions(base, parents), disjoint: true });
    this.mesh = inheritConstraints(mesh, base);
    this.code = codeOf(forest);
    this.leaves = Array.from(mesh.sourceCells, (leaf) => leaves[leaf]);
    this.cellOf = new Map(this.leaves.map((leaf, cell) => [leaf, cell]));

    const [key, byEnds] = [
      (from: number, to: number) => from * mesh.nodeCount + to,
      new Map<number, number>(),
    ];
    for (let face = base.interiorFaceCount; face < base.faceCount; face++)
      for (const { from, to } of pieces[face]) byEnds.set(key(numbers[from], numbers[to]), face);
    const ends = mesh.faceNodes.items.subarray(2 * mesh.interiorFaceCount);
    this.baseFaces = new Int32Array(ends.length / 2).map(
      (_, b) => byEnds.get(key(ends[2 * b], ends[2 * b + 1])) as number,
    );
  }

  /** The size of the finest cells over that of this one. */
  fineness(cell: number): number {
    return 2 ** (this.leaves[cell].level - this.roots.depth);
  }

  /** The parts of some boundary faces of the base. */
  facesOn(faces: Int32Array): Int32Array {
    const [own, first] = [new Set(faces), this.mesh.interiorFaceCount];
    return this.baseFaces.map((face, b) => (own.has(face) ? first + b : -1)).filter((face) => face >= 0);
  }

  /** By cell, from values at the nodes of the base. A cell has the same value in every tree. */
  interpolate(atNodes: Float64Array): Float64Array {
    const values = Array.from(atNodes);
    const mean = (nodes: readonly number[]) =>
      nodes.reduce((sum, node) => sum + values[node], 0) / nodes.length;
    for (const sources of this.forest.sources) values.push(mean(sources));
    return Float64Array.from(this.leaves, ({ corners }) => mean(corners));
  }

  /** Visits each place where this tree or the other ends, with the cells that each has there. One list has a single cell. */
  overlay(other: CellTree, visit: (own: number[], others: number[]) => void): void {
    const cellsIn = (tree: CellTree, branch: Branch) =>
      leavesOf(branch).map((leaf) => tree.cellOf.get(leaf) as number);
    const descend = (own: readonly Branch[], others: readonly Branch[]) => {
      for (const [i, branch] of own.entries()) {
        const { children } = others[i];
        if (branch.children && children) descend(branch.children, children);
        else visit(cellsIn(this, branch), cellsIn(other, others[i]));
      }
    };
    descend(this.forest.roots, other.forest.roots);
  }
}

/** Splits what a code says, besides what is split already. False if it is no code for these roots. */
export function splitAs(forest: Forest, code: string, depth: number): boolean {
  let at = 0;
  function read(branch: Branch): boolean {
    const digit = code[at++];
    return digit === "1" ? branch.level < depth && forest.split(branch).every(read) : digit === "0";
  }
  return forest.roots.every(read) && at === code.length;
}

export function treeFromCode(roots: Roots, code: string): CellTree | undefined {
  const forest = new Forest(roots.base, roots.periodicPairs);
  return splitAs(forest, code, roots.depth) && codeOf(forest) === code
    ? new CellTree(roots, forest)
    : undefined;
}

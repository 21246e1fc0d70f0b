// The cells of a 2D mesh as the roots of trees. A triangle or a quadrilateral splits in four, and any other polygon into
// quadrilaterals about its centre. Cells that share a side differ by one level at most.
import { showPoint } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { facesOfCells } from "../adjacency.ts";
import { listAt } from "../lists.ts";
import { itemOf, type Point } from "../points.ts";
import type { Mesh } from "../types.ts";

export interface Edge {
  readonly from: number;
  readonly to: number;
  /** The face of the roots' mesh that it is part of, or −1. */
  readonly face: number;
  readonly parent?: Edge;
  /** Those of its own level. */
  readonly cells: Branch[];
  /** The first starts at `from`. */
  halves?: readonly [Edge, Edge];
  /** Its periodic image, which runs the other way. */
  twin?: Edge;
}

export interface Branch {
  readonly level: number;
  /** Anticlockwise. Side i starts at corner i. */
  readonly corners: readonly number[];
  readonly sides: readonly Edge[];
  /** Of a root with more than four. */
  centre?: Point;
  children?: readonly Branch[];
}

function branchOf(level: number, corners: readonly number[], sides: readonly Edge[]): Branch {
  const branch = { level, corners, sides };
  for (const side of sides) side.cells.push(branch);
  return branch;
}

const edgeOf = (from: number, to: number, parent?: Edge, face = parent?.face ?? -1): Edge => ({
  from,
  to,
  face,
  parent,
  cells: [],
});

export class Forest {
  readonly nodes: number[];
  /** For each node after those of the mesh: the earlier ones whose mean it is. */
  readonly sources: (readonly number[])[] = [];
  readonly roots: readonly Branch[];

  /** `periodicPairs` is face, partner face, face, ... */
  constructor(
    readonly base: Mesh,
    periodicPairs: Int32Array,
  ) {
    const { items } = base.faceNodes;
    const edges = Array.from(base.owners, (_, face) =>
      edgeOf(items[2 * face], items[2 * face + 1], undefined, face),
    );
    for (const [i, face] of periodicPairs.entries()) edges[face].twin = edges[periodicPairs[i ^ 1]];
    this.nodes = Array.from(base.nodes);
    this.roots = Array.from({ length: base.cellCount }, (_, cell) => {
      const [corners, faces] = [Array.from(listAt(base.cellNodes, cell)), listAt(facesOfCells(base), cell)];
      const startOf = (face: number) => items[2 * face + Number(base.owners[face] !== cell)];
      const sides = corners.map((corner) => edges[faces.find((face) => startOf(face) === corner) as number]);
      const root = branchOf(0, corners, sides);
      if (corners.length <= 4) return root;
      const centre = itemOf(base.cellCentres, 2, cell);
      if (corners.every((corner, i) => this.turn(centre, corner, corners[(i + 1) % corners.length]) > 0))
        return Object.assign(root, { centre });
      throw new InputError(
        `The cell at ${showPoint(base.cellCentres, cell, 2)} cannot be refined, as it is too far from convex: its centre does not see all its sides.`,
      );
    });
  }

  meanOf(nodes: readonly number[]): [x: number, y: number] {
    let [x, y] = [0, 0];
    for (const node of nodes) {
      x += this.nodes[2 * node];
      y += this.nodes[2 * node + 1];
    }
    return [x / nodes.length, y / nodes.length];
  }

  private addNode(sources: readonly number[], point: Iterable<number> = this.meanOf(sources)): number {
    this.sources.push(sources);
    return this.nodes.push(...point) / 2 - 1;
  }

  private halve(edge: Edge): readonly [Edge, Edge] {
    if (edge.halves) return edge.halves;
    const middle = this.addNode([edge.from, edge.to]);
    const halves = [edgeOf(edge.from, middle, edge), edgeOf(middle, edge.to, edge)] as const;
    edge.halves = halves;
    if (edge.twin) [halves[1].twin, halves[0].twin] = this.halve(edge.twin);
    return halves;
  }

  /** Twice the area of the triangle from a point to two nodes, which is negative if it runs clockwise. */
  private turn([x, y]: Point, a: number, b: number): number {
    const { nodes } = this;
    return (nodes[2 * a] - x) * (nodes[2 * b + 1] - y) - (nodes[2 * a + 1] - y) * (nodes[2 * b] - x);
  }

  /** A new node from which each side can be seen. */
  private centreOf({ corners, centre }: Branch): number {
    if (centre) return this.addNode(corners, centre);
    const at = (i: number) => corners[i % corners.length];
    const reflex = corners.findIndex(
      (corner, i) => this.turn(this.meanOf([corner]), at(i + 1), at(i + 3)) < 0,
    );
    return this.addNode(reflex < 0 ? corners : [at(reflex), at(reflex + 2)]);
  }

  /** Splits its coarser neighbours first. Child i has corner i. */
  split(branch: Branch): readonly Branch[] {
    if (branch.children) return branch.children;
    const { corners, sides } = branch;
    for (const { parent } of sides) {
      for (const other of parent?.cells ?? []) this.split(other);
      for (const other of parent?.twin?.cells ?? []) this.split(other);
    }
    const [level, before] = [branch.level + 1, (i: number) => (i || corners.length) - 1];
    const middles = sides.map((side) => this.halve(side)[0].to);
    const half = (side: number, corner: number) =>
      this.halve(sides[side])[Number(sides[side].from !== corners[corner])];
    if (corners.length === 3) {
      const cuts = middles.map((middle, i) => edgeOf(middle, middles[before(i)]));
      const tips = corners.map((corner, i) =>
        branchOf(level, [corner, middles[i], middles[before(i)]], [half(i, i), cuts[i], half(before(i), i)]),
      );
      branch.children = [...tips, branchOf(level, middles, [cuts[1], cuts[2], cuts[0]])];
    } else {
      const centre = this.centreOf(branch);
      const spokes = middles.map((middle) => edgeOf(middle, centre));
      branch.children = corners.map((corner, i) =>
        branchOf(
          level,
          [corner, middles[i], centre, middles[before(i)]],
          [half(i, i), spokes[i], spokes[before(i)], half(before(i), i)],
        ),
      );
    }
    return branch.children;
  }
}

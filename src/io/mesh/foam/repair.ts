// OpenFOAM says which faces join cells, but here the nodes must tell. These steps make the two agree.

import { invert } from "../../../mesh/adjacency.ts";
import { listAt } from "../../../mesh/lists.ts";
import { SetTable } from "../../../mesh/match-faces.ts";
import { itemOf, moved } from "../../../mesh/points.ts";
import { concatenate } from "../concatenate.ts";
import { type PatchedMesh, replaceFaces } from "./patched-mesh.ts";

/** Sets that are joined one pair at a time. */
class Partition {
  readonly parents = new Map<number, number>();

  root(item: number): number {
    let root = item;
    while (this.parents.has(root)) root = this.parents.get(root) as number;
    for (let at = item; at !== root; ) {
      const next = this.parents.get(at) as number;
      this.parents.set(at, root);
      at = next;
    }
    return root;
  }

  join(a: number, b: number): void {
    const [first, second] = [this.root(a), this.root(b)];
    if (first !== second) this.parents.set(Math.max(first, second), Math.min(first, second));
  }
}

/** Joins the ends of edges that have no length, as on the axis of a wedge, and drops the faces that vanish. */
export function collapseEdges(mesh: PatchedMesh): PatchedMesh {
  const {
    nodes,
    faces: { offsets, items },
  } = mesh;
  const same = new Partition();
  let found = false;
  for (let face = 0; face < offsets.length - 1; face++) {
    for (let i = offsets[face], a = items[offsets[face + 1] - 1]; i < offsets[face + 1]; a = items[i++]) {
      const b = items[i];
      let k = 0;
      while (k < 3 && nodes[3 * a + k] === nodes[3 * b + k]) k++;
      if (k < 3) continue;
      same.join(a, b);
      found = true;
    }
  }
  if (!found) return mesh;
  return replaceFaces(mesh, (corners, _, faces) => {
    const kept = corners.map((node) => same.root(node)).filter((node, i, all) => node !== all.at(i - 1));
    if (kept.length > 2) faces.add(kept);
  });
}

/** The boundary faces that have the same nodes as another. */
function twinsOf({ faces, patchOf }: PatchedMesh): Set<number> {
  const table = new SetTable(faces);
  const twins = new Set<number>();
  for (let face = 0; face < patchOf.length; face++) {
    const first = patchOf[face] < 0 ? face : table.add(face);
    if (first !== face) twins.add(first).add(face);
  }
  return twins;
}

/** Gives the two sides of each baffle nodes of their own, so that it is a thin wall. */
export function slitBaffles(whole: PatchedMesh): PatchedMesh {
  const twins = twinsOf(whole);
  if (twins.size === 0) return whole;
  const { dimension, nodes, sides, faces } = whole;
  const added: number[] = [];
  const addNode = (point: number[]) => (nodes.length + added.push(...point)) / 3 - 1;

  // Round a node of a baffle, each set of cells that interior faces join takes one copy.
  const around = invert(faces, 0, nodes.length / 3);
  const slit = { ...whole, faces: { offsets: faces.offsets, items: faces.items.slice() } };
  for (const node of new Set([...twins].flatMap((face) => [...listAt(faces, face)]))) {
    const cells = new Partition();
    for (const face of listAt(around, node)) {
      if (sides[2 * face + 1] >= 0) cells.join(sides[2 * face], sides[2 * face + 1]);
    }
    const copies = new Map<number, number>();
    for (const face of listAt(around, node)) {
      const set = cells.root(sides[2 * face]);
      const copy = copies.get(set) ?? (copies.size === 0 ? node : addNode(itemOf(nodes, 3, node)));
      copies.set(set, copy);
      slit.faces.items[faces.items.indexOf(node, faces.offsets[face])] = copy;
    }
  }

  // A face whose nodes are all on the baffle's rim has gained none. Each side is cut about a middle node of its own.
  const left = twinsOf(slit);
  const mesh =
    left.size === 0
      ? slit
      : replaceFaces(slit, (corners, face, pieces) => {
          if (!left.has(face)) return pieces.add(corners);
          const mean = listAt(faces, face).reduce(
            (sum, node) => moved(sum, 1 / corners.length, itemOf(nodes, 3, node)),
            [0, 0, 0],
          );
          const middle = addNode(mean);
          for (const [i, node] of corners.entries()) {
            pieces.add(dimension === 2 ? [node, middle] : [node, corners[(i + 1) % corners.length], middle]);
          }
        });
  return { ...mesh, nodes: concatenate([nodes, Float64Array.from(added)], Float64Array) };
}

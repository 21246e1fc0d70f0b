// Control volumes around the nodes of a 2D mesh: section 2 of Chew, Shu and Peng (2002), for any polygon.
// In a cell, node P has the quadrilateral PABC, with A and C the middles of its edges and B the mean of the nodes.
import { listAt } from "../../mesh/lists.ts";
import type { Mesh } from "../../mesh/types.ts";
import type { Pattern } from "../../sparse/block-matrix.ts";
import { entryRows, placeEntries } from "../../sparse/csr.ts";

export interface Covolumes extends Pattern {
  /** The site of each node of the mesh. Periodic images share one. */
  readonly sites: Int32Array;
  readonly volumes: Float64Array;
  /** By entry: the area vector and the volume that multiply the column's value, over the row's volume. */
  readonly couplings: Float64Array;
}

/** Numbers in each entry of `couplings`. */
const COUPLING = 3;

function sitesOf({ nodeCount, faceNodes, cellNodes }: Mesh, periodicPairs: Int32Array) {
  const parents = Int32Array.from({ length: nodeCount }, (_, node) => node);
  const root = (node: number): number => (parents[node] === node ? node : root(parents[node]));
  for (let i = 0; i < periodicPairs.length; i += 2) {
    const [a, b] = [listAt(faceNodes, periodicPairs[i]), listAt(faceNodes, periodicPairs[i + 1])];
    parents[root(a[0])] = root(b[1]);
    parents[root(a[1])] = root(b[0]);
  }
  // In the order of the cells, which is good for the cache and for ILU.
  const numbers = new Int32Array(nodeCount).fill(-1);
  let count = 0;
  for (const node of cellNodes.items) if (numbers[root(node)] < 0) numbers[root(node)] = count++;
  return { sites: parents.map((_, node) => numbers[root(node)]), count };
}

export function covolumesOf(mesh: Mesh, periodicPairs: Int32Array): Covolumes {
  const { sites, count } = sitesOf(mesh, periodicPairs);
  const volumes = new Float64Array(count);
  const [rowOf, columnOf, terms]: number[][] = [[], [], []];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const corners = listAt(mesh.cellNodes, cell);
    const n = corners.length;
    const [x, y] = [0, 1].map((k) => Array.from(corners, (node) => mesh.nodes[2 * node + k]));
    const [bx, by] = [x, y].map((values) => values.reduce((sum, value) => sum + value) / n);
    for (let p = 0; p < n; p++) {
      const [next, last] = [(p + 1) % n, (p + n - 1) % n];
      const [ax, ay] = [(x[p] + x[next]) / 2, (y[p] + y[next]) / 2];
      const [cx, cy] = [(x[p] + x[last]) / 2, (y[p] + y[last]) / 2];
      const volume = ((bx - x[p]) * (cy - ay) - (by - y[p]) * (cx - ax)) / 2;
      volumes[sites[corners[p]]] += volume;
      for (let k = 0; k < n; k++) {
        // Node k's share in the values at P, A, B and C.
        const inP = Number(k === p);
        const [inA, inB, inC] = [(inP + Number(k === next)) / 2, 1 / n, (inP + Number(k === last)) / 2];
        const [onAB, onBC] = [(inA + inB) / 2, (inB + inC) / 2];
        rowOf.push(sites[corners[p]]);
        columnOf.push(sites[corners[k]]);
        // The fluxes (4) and the collision (5).
        terms.push(onAB * (by - ay) + onBC * (cy - by), onAB * (ax - bx) + onBC * (bx - cx));
        terms.push((volume * (inP + inA + inB + inC)) / 4);
      }
    }
  }
  const { slots, ...pattern } = placeEntries(count, Int32Array.from(rowOf), Int32Array.from(columnOf));
  const couplings = new Float64Array(COUPLING * pattern.columns.length);
  const rows = entryRows(pattern);
  for (let i = 0; i < terms.length; i++) {
    const slot = slots[Math.floor(i / COUPLING)];
    couplings[COUPLING * slot + (i % COUPLING)] += terms[i] / volumes[rows[slot]];
  }
  return { ...pattern, sites, volumes, couplings };
}

// The cell-vertex scheme of Chew, Shu and Peng. Its loops are in wasm/src/models/populations/vertices.rs.

import type { MeshGrid } from "../../fvlbm/grid/grid.ts";
import { listAt } from "../../mesh/lists.ts";
import type { Mesh } from "../../mesh/types.ts";
import { type Arena, outOfMemory } from "../../sparse/arena.ts";
import { placeEntries } from "../../sparse/csr.ts";
import { kernels } from "../../sparse/runtime.ts";
import { FaceKind } from "../incompressible/face-kind.ts";
import { boundaryNodesOf, imposeOnNodes } from "./boundary-nodes.ts";
import { productPattern } from "./cells.ts";
import { covolumesOf } from "./covolumes.ts";
import type { Discretisation } from "./types.ts";

/** The mesh is 2D. `walls` has a 1 for each of the grid's boundary faces that is on a wall. */
export function onVertices(
  arena: Arena,
  mesh: Mesh,
  grid: MeshGrid,
  walls: Uint8Array,
  periodicPairs: Int32Array,
): Discretisation {
  const { dimension, cells, tags } = grid;
  const block = dimension + 1;
  const covolumes = covolumesOf(mesh, periodicPairs);
  const { rows, sites, volumes } = covolumes;
  const { nodes, ends } = boundaryNodesOf(mesh, grid, sites, walls);
  const imposed = arena.f64(nodes.length * block);
  const acceleration = arena.f64(rows * dimension);
  const arrays = [
    arena.f64(volumes),
    arena.i32(covolumes.rowPointers),
    arena.i32(covolumes.columns),
    arena.f64(covolumes.couplings),
    arena.i32(nodes.flatMap(({ site, inner }) => [site, ...inner])),
    arena.f64(nodes.flatMap(({ normals, reach }) => [...normals, reach])),
    arena.u8(nodes.map(({ kind }) => kind)),
    arena.i32(ends),
    arena.f64(grid.areas.subarray(grid.interiorFaces * dimension)),
    arena.u8(walls.map((wall, b) => wall || Number(tags[b] === FaceKind.slip))),
    imposed,
    acceleration,
  ];
  const counts = [rows, nodes.length, tags.length, covolumes.columns.length];
  const kernel = kernels.PopulationKernel.create(dimension, true, arena.table([...counts, ...arrays]));
  if (!kernel) throw outOfMemory(`the populations of ${rows} nodes`);

  /** Each site's mean over its cells, weighted by nearness. */
  function fromCells(values: Float64Array): Float64Array {
    const width = values.length / cells;
    const [sums, totals] = [new Float64Array(rows * width), new Float64Array(rows)];
    for (let cell = 0; cell < cells; cell++) {
      const weight = 1 / grid.volumes[cell];
      for (const node of listAt(mesh.cellNodes, cell)) {
        totals[sites[node]] += weight;
        for (let k = 0; k < width; k++) sums[sites[node] * width + k] += weight * values[cell * width + k];
      }
    }
    return sums.map((sum, i) => sum / totals[Math.floor(i / width)]);
  }

  function toCells(moments: Float64Array): Float64Array {
    const means = new Float64Array(cells * block);
    for (let cell = 0; cell < cells; cell++) {
      const corners = listAt(mesh.cellNodes, cell);
      for (const node of corners) {
        for (let k = 0; k < block; k++)
          means[cell * block + k] += moments[sites[node] * block + k] / corners.length;
      }
    }
    return means;
  }

  return {
    kernel: arena.own(kernel),
    volumes,
    sites: rows,
    damping: "none",
    assembles: false,
    pattern() {
      // Corners and outlets look at their inner nodes.
      const looking = nodes.filter(({ corner, kind }) => corner || kind === FaceKind.pressure);
      const pairs = looking.flatMap(({ site, inner, corner }) =>
        inner.slice(0, corner ? 2 : 1).map((to) => [site, to]),
      );
      const [from, to] = [0, 1].map((k) => Int32Array.from(pairs, (pair) => pair[k]));
      return productPattern(covolumes, placeEntries(rows, from, to, true));
    },
    force(forcing) {
      imposeOnNodes(grid, walls, nodes, forcing.imposed, imposed);
      if (forcing.acceleration) acceleration.set(fromCells(forcing.acceleration));
    },
    fromCells,
    toCells,
  };
}

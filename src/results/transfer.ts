// A flow's values at the cell centres of another mesh.

import { EntryError } from "../check.ts";
import { facesOfCells } from "../mesh/adjacency.ts";
import { findCell } from "../mesh/locate.ts";
import { itemOf } from "../mesh/points.ts";
import type { Mesh } from "../mesh/types.ts";
import type { FlowFields } from "./fields.ts";

/** Gives each cell without a source that of a neighbour, spreading out from the cells that have one. */
function spread(mesh: Mesh, sources: Int32Array): void {
  const { offsets, items } = facesOfCells(mesh);
  const queue = Array.from(sources.keys()).filter((cell) => sources[cell] >= 0);
  if (queue.length === 0)
    throw new EntryError(["initial"], "this flow's mesh does not overlap the problem's.");
  for (const cell of queue) {
    for (let k = offsets[cell]; k < offsets[cell + 1]; k++) {
      if (items[k] >= mesh.interiorFaceCount) continue;
      const other = mesh.owners[items[k]] + mesh.neighbours[items[k]] - cell;
      if (sources[other] >= 0) continue;
      sources[other] = sources[cell];
      queue.push(other);
    }
  }
}

/** The velocity is linear within each of the flow's cells. Beyond the flow's mesh, the nearest values go on. */
export function transferFlow(from: FlowFields, mesh: Mesh, density: number) {
  const { dimension: n, cellCount, cellCentres } = mesh;
  if (from.mesh.dimension !== n)
    throw new EntryError(["initial"], `this flow is ${from.mesh.dimension}D, but the mesh is ${n}D.`);
  const inside = new Int32Array(cellCount);
  for (let cell = 0, near: number | undefined; cell < cellCount; cell++) {
    inside[cell] = from.mesh === mesh ? cell : findCell(from.mesh, itemOf(cellCentres, n, cell), near);
    if (inside[cell] >= 0) near = inside[cell];
  }
  const sources = inside.slice();
  if (inside.includes(-1)) spread(mesh, sources);
  const [velocity, pressure] = [new Float64Array(cellCount * n), new Float64Array(cellCount)];
  for (let cell = 0; cell < cellCount; cell++) {
    const source = sources[cell];
    if (source < 0) continue;
    pressure[cell] = (from.cells.pressure[source] * density) / from.constants.density;
    for (let i = 0; i < n; i++) {
      let value = from.cells.velocity[source * n + i];
      for (let j = 0; j < n && inside[cell] >= 0; j++) {
        const offset = cellCentres[cell * n + j] - from.mesh.cellCentres[source * n + j];
        value += from.gradients.velocity[(source * n + i) * n + j] * offset;
      }
      velocity[cell * n + i] = value;
    }
  }
  return { velocity, pressure };
}

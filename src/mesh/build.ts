import { checkContacts } from "./contacts.ts";
import { measureCells, measureFaces } from "./geometry.ts";
import { groupFaces, inheritRegions } from "./groups.ts";
import { matchFaces } from "./match-faces.ts";
import { spaceFillingOrder } from "./order.ts";
import { outwardFaces, separatePolyhedra } from "./polyhedra.ts";
import { SHAPES } from "./shapes.ts";
import { isPolyhedral, type MeshSource, nameCell, tidySource } from "./source.ts";
import { connectCells } from "./topology.ts";
import type { Mesh } from "./types.ts";

/** Checks, orients, renumbers and connects the cells. The mesh may keep `nodes`, so do not change it later. */
export function buildMesh(input: MeshSource): Mesh {
  return buildTidyMesh(tidySource(separatePolyhedra(input)));
}

/** The same, for a source that is known to be as `tidySource` leaves it. */
export function buildTidyMesh(source: MeshSource): Mesh {
  const { dimension, nodes } = source;
  const nodeCount = nodes.length / dimension;
  const { centres, volumes } = measureCells(source);
  const sourceCells = spaceFillingOrder(centres, dimension);
  const cells = arrangeCells(source, sourceCells, centres, volumes);
  const name = (cell: number) => nameCell(source, sourceCells[cell]);
  const uses = source.polyhedra && outwardFaces(source.polyhedra, sourceCells, cells.cellNodes, volumes);
  const topology = uses
    ? matchFaces(uses.faces, uses.cells, name)
    : connectCells(dimension, nodeCount, cells.cellNodes, name);
  const { faceNodes, owners, neighbours } = topology;
  const mesh: Mesh = {
    dimension,
    nodeCount,
    cellCount: sourceCells.length,
    faceCount: owners.length,
    interiorFaceCount: neighbours.length,
    nodes,
    ...cells,
    ...(uses && { polyhedral: Uint8Array.from(sourceCells, (cell) => Number(isPolyhedral(source, cell))) }),
    faceNodes,
    owners,
    neighbours,
    ...measureFaces(dimension, nodes, faceNodes),
    ...groupFaces(source, topology),
    ...inheritRegions(source, sourceCells),
    sourceCells,
  };
  if (!source.disjoint) checkContacts(mesh, source, name);
  return mesh;
}

/** Puts the cells in the given order, and mirrors those of negative volume. */
function arrangeCells(source: MeshSource, order: Int32Array, centres: Float64Array, volumes: Float64Array) {
  const { dimension } = source;
  const { offsets: sourceOffsets, items: sourceItems } = source.cellNodes;
  const offsets = new Int32Array(sourceOffsets.length);
  const items = new Int32Array(sourceItems.length);
  const cellCentres = new Float64Array(centres.length);
  const cellVolumes = new Float64Array(volumes.length);
  for (let cell = 0, at = 0; cell < order.length; cell++) {
    const from = order[cell];
    const start = sourceOffsets[from];
    const size = sourceOffsets[from + 1] - start;
    const mirrored = volumes[from] < 0 && !isPolyhedral(source, from);
    for (let i = 0; i < size; i++) {
      const corner = !mirrored ? i : dimension === 2 ? size - 1 - i : SHAPES[size].mirror[i];
      items[at++] = sourceItems[start + corner];
    }
    offsets[cell + 1] = at;
    cellVolumes[cell] = Math.abs(volumes[from]);
    for (let k = 0; k < dimension; k++) cellCentres[cell * dimension + k] = centres[from * dimension + k];
  }
  return { cellNodes: { offsets, items }, cellCentres, cellVolumes };
}

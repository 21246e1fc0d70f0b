// Seeded meshes for tests. All keep the side names of `rectangle` and `box`.

import { outwardFacesOf } from "../../src/mesh/adjacency.ts";
import { meshFromArrays } from "../../src/mesh/arrays.ts";
import { type BoxOptions, box, type RectangleOptions, rectangle } from "../../src/mesh/grid.ts";
import { listAt } from "../../src/mesh/lists.ts";
import type { Mesh } from "../../src/mesh/types.ts";

/** Numbers in [0, 1): a counter passed through an integer hash. */
export function seededRandom(seed: number): () => number {
  let counter = Math.imul(seed, 0x632be5ab);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    let x = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return ((x ^ (x >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** The mesh as the nested arrays that `meshFromArrays` takes, with its cells in the source's order. */
export function toArrays(mesh: Mesh) {
  const { dimension: d } = mesh;
  const nodes = Array.from({ length: mesh.nodeCount }, (_, i) => [...mesh.nodes.subarray(d * i, d * i + d)]);
  const cells = new Array<number[]>(mesh.cellCount);
  for (const [cell, source] of mesh.sourceCells.entries()) cells[source] = [...listAt(mesh.cellNodes, cell)];
  const boundaries: Record<string, number[][]> = {};
  for (const { name, faces } of mesh.boundaries) {
    boundaries[name] = Array.from(faces, (face) => [...listAt(mesh.faceNodes, face)]);
  }
  return { nodes, cells, boundaries };
}

/**
 * Moves every node. Boundary nodes that land on each other are joined, so a rectangle bent into an
 * annulus has no seam, and the two sides that met are no longer boundaries.
 */
export function transform(mesh: Mesh, move: (point: number[]) => number[]): Mesh {
  const arrays = toArrays(mesh);
  const nodes = arrays.nodes.map((point) => move(point));
  const extent = nodes.reduce((most, p) => Math.max(most, ...p.map((x, k) => Math.abs(x - nodes[0][k]))), 0);
  const firstAt = new Map<string, number>();
  const joined = nodes.map((_, node) => node);
  for (const node of Object.values(arrays.boundaries).flat(2)) {
    const key = nodes[node].map((x, k) => Math.round(((x - nodes[0][k]) / extent) * 1e10)).join();
    joined[node] = firstAt.get(key) ?? node;
    firstAt.set(key, joined[node]);
  }
  const join = (lists: number[][]) => lists.map((list) => list.map((node) => joined[node]));
  const boundaries = Object.entries(arrays.boundaries).map(([name, faces]) => [name, join(faces)]);
  return meshFromArrays({ nodes, cells: join(arrays.cells), boundaries: Object.fromEntries(boundaries) });
}

/** An annulus about the origin, from a mesh of the unit square: `left` is the inner circle, `right` the outer. */
export function annulus(square: Mesh, inner: number, outer: number): Mesh {
  return transform(square, ([s, t]) => {
    const radius = inner + s * (outer - inner);
    return [radius * Math.cos(2 * Math.PI * t), radius * Math.sin(2 * Math.PI * t)];
  });
}

interface Irregular {
  readonly seed?: number;
  /** The most that a node moves along each axis, as a fraction of the spacing there. */
  readonly jitter?: number;
}

/** Boundary nodes stay where they are, so that opposite sides can be periodic. */
function jitteredArrays(grid: Mesh, jitter: number, random: () => number) {
  const arrays = toArrays(grid);
  const fixed = new Set(Object.values(arrays.boundaries).flat(2));
  for (let k = 0; k < grid.dimension; k++) {
    const ticks = [...new Set(arrays.nodes.map((point) => point[k]))].sort((a, b) => a - b);
    const spacing = new Map(ticks.map((x, i) => [x, Math.min(x - ticks[i - 1], ticks[i + 1] - x)]));
    for (const [node, point] of arrays.nodes.entries()) {
      if (!fixed.has(node)) point[k] += jitter * (2 * random() - 1) * (spacing.get(point[k]) as number);
    }
  }
  return arrays;
}

function splitQuad([a, b, c, d]: number[], random: () => number): number[][] {
  const rising = random() < 0.5;
  return [rising ? [a, b, c] : [a, b, d], rising ? [a, c, d] : [b, c, d]];
}

/** Jittered nodes and random diagonals: two triangles to each division. */
export function irregularTriangles({ seed = 1, jitter = 0.2, ...grid }: RectangleOptions & Irregular): Mesh {
  const random = seededRandom(seed);
  const arrays = jitteredArrays(rectangle({ ...grid, elements: "quads" }), jitter, random);
  return meshFromArrays({ ...arrays, cells: arrays.cells.flatMap((quad) => splitQuad(quad, random)) });
}

/** Jittered triangles, quads, pentagons and hexagons, of which about half are given clockwise. */
export function mixedPolygons({ seed = 1, jitter = 0.2, ...grid }: RectangleOptions & Irregular): Mesh {
  const random = seededRandom(seed);
  const arrays = jitteredArrays(rectangle({ ...grid, elements: "quads" }), jitter, random);
  const cells: number[][] = [];
  for (let i = 0; i < arrays.cells.length; i++) {
    const [a, b, c, d] = arrays.cells[i];
    const choice = random();
    if (choice < 0.3 && arrays.cells[i + 1]?.[0] === b) {
      const [, e, f] = arrays.cells[++i];
      if (choice < 0.15) cells.push([a, b, e, f, c, d]);
      else cells.push([a, b, e, c, d], [e, f, c]);
    } else if (choice < 0.65) cells.push([a, b, c, d]);
    else cells.push(...splitQuad([a, b, c, d], random));
  }
  return meshFromArrays({ ...arrays, cells: cells.map((cell) => (random() < 0.5 ? cell.reverse() : cell)) });
}

/** Six tetrahedra to each division; or, with `elements: "hexahedra"`, hexahedra with warped faces. */
export function jitteredBox({ seed = 1, jitter = 0.15, ...grid }: BoxOptions & Irregular): Mesh {
  return meshFromArrays(jitteredArrays(box({ elements: "tetrahedra", ...grid }), jitter, seededRandom(seed)));
}

/** The unit square in equal divisions, and one layer round them that is `jump` times thinner. */
export function withThinLayer(
  divisions: number,
  jump: number,
  make: (grid: RectangleOptions) => Mesh = rectangle,
): Mesh {
  const [count, thickness] = [divisions + 2, 1 / divisions / jump];
  const place = (index: number) =>
    index < 0.5 ? 0 : index > count - 0.5 ? 1 : thickness + ((1 - 2 * thickness) * (index - 1)) / divisions;
  return transform(make({ size: [count, count], cells: [count, count] }), (point) => point.map(place));
}

/** Joins neighbouring cells at random, up to three at a time: concave polyhedra that share several faces. */
export function agglomerated(mesh: Mesh, seed = 1): Mesh {
  const random = seededRandom(seed);
  const groups = Array.from({ length: mesh.cellCount }, (_, cell) => [cell]);
  for (const [face, b] of mesh.neighbours.entries()) {
    const joined = [...new Set([...groups[mesh.owners[face]], ...groups[b]])];
    if (random() < 0.3 && joined.length <= 3) for (const cell of joined) groups[cell] = joined;
  }
  const cells = [...new Set(groups)].map((group) => {
    const faces = group.flatMap((cell) => outwardFacesOf(mesh, cell).map((face) => [...face]));
    const keys = faces.map((face) => face.toSorted().join());
    return faces.filter((_, i) => keys.indexOf(keys[i]) === keys.lastIndexOf(keys[i]));
  });
  return meshFromArrays({ ...toArrays(mesh), cells });
}

/** Layers of prisms over any polygons, from `back` at z = 0 to `front` at `depth`. Each is given by its faces. */
export function extruded(plane: Mesh, layers: number, depth = 1): Mesh {
  const flat = toArrays(plane);
  const levels = Array.from({ length: layers }, (_, layer) => layer);
  const lift = (ring: number[], layer: number) => ring.map((node) => node + layer * plane.nodeCount);
  const side = ([a, b]: number[], layer: number) => [...lift([a, b], layer), ...lift([b, a], layer + 1)];
  const prism = (ring: number[], layer: number) => [
    lift(ring, layer),
    lift(ring, layer + 1),
    ...ring.map((node, i) => side([node, ring[(i + 1) % ring.length]], layer)),
  ];
  const sides = Object.entries(flat.boundaries).map(([name, edges]) => [
    name,
    levels.flatMap((layer) => edges.map((edge) => side(edge, layer))),
  ]);
  return meshFromArrays({
    nodes: [...levels, layers].flatMap((layer) =>
      flat.nodes.map((point) => [...point, (depth * layer) / layers]),
    ),
    cells: levels.flatMap((layer) => flat.cells.map((ring) => prism(ring, layer))),
    boundaries: {
      ...Object.fromEntries(sides),
      back: flat.cells,
      front: flat.cells.map((ring) => lift(ring, layers)),
    },
  });
}

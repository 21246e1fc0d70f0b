// Samples a layer at every pixel. Each polygon is a fan of triangles about its centre, shaded linearly.
import type { Mesh } from "../../mesh/types.ts";
import type { Range } from "./axes.ts";
import type { Layer } from "./layers.ts";
import type { Surface } from "./surface.ts";

/** A window on the plane, and the pixels that span it. */
export interface Grid {
  x: Range;
  y: Range;
  width: number;
  height: number;
}

/** Values by rows from the top, and NaN outside the fluid. */
export interface Samples {
  width: number;
  height: number;
  values: Float64Array;
  /** The value of each cell that shows. */
  shown: number[];
}

/** The even-odd rule. `ends` has two points to an edge, and the edges in any order. */
function encloses(ends: number[][], x: number, y: number): boolean {
  let inside = false;
  for (let k = 0; k < ends.length; k += 2) {
    const [[ax, ay], [bx, by]] =
      ends[k][1] < ends[k + 1][1] ? [ends[k], ends[k + 1]] : [ends[k + 1], ends[k]];
    if (ay <= y && y < by && x < ax + ((y - ay) / (by - ay)) * (bx - ax)) inside = !inside;
  }
  return inside;
}

/** Whether the fan about a point covers a polygon once and no more, so that its angles add up to one turn. */
function isSeenFrom(ends: number[][], [x, y]: number[]): boolean {
  let angle = 0;
  for (let k = 0; k < ends.length; k += 2) {
    const [ax, ay, bx, by] = [ends[k][0] - x, ends[k][1] - y, ends[k + 1][0] - x, ends[k + 1][1] - y];
    angle += Math.abs(Math.atan2(ax * by - ay * bx, ax * bx + ay * by));
  }
  return Math.abs(angle - 2 * Math.PI) < 1e-6;
}

/** Corners are (x, y, value), with pixel centres at whole numbers. Pixels outside `outline` are left alone. */
function fillTriangle(
  { width, height, values }: Samples,
  a: number[],
  b: number[],
  c: number[],
  outline?: number[][],
): void {
  const [bx, by, cx, cy] = [b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1]];
  const area = bx * cy - by * cx;
  // Leaves no gap where a pixel's centre is on the edge between two triangles.
  const slack = 1e-9;
  const firstColumn = Math.max(0, Math.ceil(Math.min(a[0], b[0], c[0]) - slack));
  const lastColumn = Math.min(width - 1, Math.max(a[0], b[0], c[0]) + slack);
  const lastRow = Math.min(height - 1, Math.max(a[1], b[1], c[1]) + slack);
  for (let y = Math.max(0, Math.ceil(Math.min(a[1], b[1], c[1]) - slack)); y <= lastRow; y++) {
    for (let x = firstColumn; x <= lastColumn; x++) {
      const s = ((x - a[0]) * cy - (y - a[1]) * cx) / area;
      const t = ((y - a[1]) * bx - (x - a[0]) * by) / area;
      if (s >= -slack && t >= -slack && s + t <= 1 + slack && (!outline || encloses(outline, x, y)))
        values[y * width + x] = a[2] + s * (b[2] - a[2]) + t * (c[2] - a[2]);
    }
  }
}

/** The edges of each cell that the surface passes through. */
export function polygonsOf(mesh: Mesh, { faces }: Surface): Map<number, number[]> {
  const polygons = new Map<number, number[]>();
  const add = (cell: number, edge: number) => polygons.get(cell)?.push(edge) ?? polygons.set(cell, [edge]);
  faces.forEach((face, edge) => {
    add(mesh.owners[face], edge);
    if (face < mesh.interiorFaceCount) add(mesh.neighbours[face], edge);
  });
  return polygons;
}

function shadeSides(mesh: Mesh, surface: Surface, sides: NonNullable<Layer["sides"]>, grid: Grid): Samples {
  const [first, second, distance] = [sides.first, sides.second, sides.distance].map((atNode) =>
    shade(mesh, surface, { label: "", tail: 0, atNode }, grid),
  );
  return {
    ...distance,
    values: distance.values.map((own, k) => (own > 0 ? first : second).values[k]),
    shown: distance.shown.map((own, k) => (own > 0 ? first : second).shown[k]),
  };
}

/** With `flat`, each cell has its own value all over. */
export function shade(mesh: Mesh, surface: Surface, layer: Layer, grid: Grid, flat = false): Samples {
  if (layer.sides && !flat) return shadeSides(mesh, surface, layer.sides, grid);
  const { width, height } = grid;
  const values = new Float64Array(width * height).fill(Number.NaN);
  const samples: Samples = { width, height, values, shown: [] };
  const place = (points: ArrayLike<number>, k: number) => [
    ((points[2 * k] - grid.x[0]) / (grid.x[1] - grid.x[0])) * width - 0.5,
    ((grid.y[1] - points[2 * k + 1]) / (grid.y[1] - grid.y[0])) * height - 0.5,
    Number.NaN,
  ];
  const vertices = surface.sources.map((_, vertex) => place(surface.points, vertex));
  for (const [cell, edges] of polygonsOf(mesh, surface)) {
    const ends = edges.flatMap((edge) => [surface.edges[2 * edge], surface.edges[2 * edge + 1]]);
    const beyond = (axis: number, limit: number) =>
      ends.every((end) => vertices[end][axis] < -0.5) ||
      ends.every((end) => vertices[end][axis] > limit - 0.5);
    if (beyond(0, width) || beyond(1, height)) continue;
    let centre = [0, 0, 0];
    for (const end of ends) {
      const vertex = vertices[end];
      if (Number.isNaN(vertex[2])) {
        const [from, to, fraction] = surface.sources[end];
        vertex[2] =
          from === to
            ? layer.atNode(from)
            : (1 - fraction) * layer.atNode(from) + fraction * layer.atNode(to);
      }
      for (let i = 0; i < 3; i++) centre[i] += vertex[i] / ends.length;
    }
    const own = layer.cells?.[cell] ?? centre[2];
    if (mesh.dimension === 2 && layer.cells)
      centre = place(mesh.cellCentres, cell).with(2, layer.isRough ? centre[2] : own);
    samples.shown.push(mesh.dimension === 2 || flat ? own : centre[2]);
    const corner = (vertex: number[]) => (flat ? vertex.with(2, own) : vertex);
    const points = ends.map((end) => vertices[end]);
    const outline = edges.length > 4 && !isSeenFrom(points, centre) ? points : undefined;
    for (let k = 0; k < ends.length; k += 2) {
      fillTriangle(samples, corner(centre), corner(points[k]), corner(points[k + 1]), outline);
    }
  }
  const { profile } = layer;
  return profile
    ? { width, height, values: values.map(profile), shown: samples.shown.map(profile) }
    : samples;
}

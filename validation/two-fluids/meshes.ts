// The two kinds of mesh on which the cases of two fluids run. Their sides have the names of `rectangle`.
import { box, type Mesh, rectangle } from "fvlbm";
import { mapped } from "../meshes.ts";
import { gmshMesh, triangles } from "../triangles.ts";

export const KINDS = ["Quads", "Triangles"] as const;
export type Kind = (typeof KINDS)[number];

type Span = readonly [low: number, high: number];

export interface Region {
  x: Span;
  y: Span;
}

/** An equilateral triangle with a side of 1.52 h has the area h², so both kinds have about as many cells. */
const SIDE = 1.52;

/** How fast the cells' size grows with the distance from the fine part. */
const GROWTH = 0.2;

const trianglesIn = ({ x: [left, right], y: [bottom, top] }: Region, size: number | string) =>
  triangles(
    [
      [left, bottom, "bottom"],
      [right, bottom, "right"],
      [right, top, "top"],
      [left, top, "left"],
    ],
    size,
  );

/** The nodes along one axis: `h` apart in the fine part, and in geometric progression beyond it. */
function nodesAlong([low, high]: Span, [from, to]: Span, h: number): number[] {
  const count = Math.round((to - from) / h);
  const beyond = (length: number) => {
    const cells = Math.ceil(Math.log1p((GROWTH * length) / h) / Math.log1p(GROWTH));
    const reach = (i: number) => (1 + GROWTH) ** i - 1;
    return Array.from({ length: cells }, (_, i) => (length * reach(i + 1)) / reach(cells));
  };
  return [
    ...beyond(from - low)
      .map((distance) => from - distance)
      .reverse(),
    ...Array.from({ length: count + 1 }, (_, i) => from + ((to - from) * i) / count),
    ...beyond(high - to).map((distance) => to + distance),
  ];
}

/** Cells of area h² in the `fine` part, by default everywhere, and larger ones away from it. */
export async function meshOf(kind: Kind, region: Region, h: number, fine?: Region): Promise<Mesh> {
  if (kind === "Quads") {
    const [xs, ys] = (["x", "y"] as const).map((axis) => nodesAlong(region[axis], (fine ?? region)[axis], h));
    const cells = [xs.length - 1, ys.length - 1];
    return mapped(rectangle({ size: cells, cells }), (i, j) => [xs[Math.round(i)], ys[Math.round(j)]]);
  }
  if (!fine) return trianglesIn(region, SIDE * h);
  const outside = (axis: "x" | "y") =>
    `Max(0, Max((${fine[axis][0]}) - ${axis}, ${axis} - (${fine[axis][1]})))`;
  return trianglesIn(region, `${SIDE} * (${h} + ${GROWTH} * Max(${outside("x")}, ${outside("y")}))`);
}

/** From the origin. */
export const sized = (width: number, height: number): Region => ({ x: [0, width], y: [0, height] });

export const SOLID_KINDS = ["Hexahedra", "Tetrahedra"] as const;

/** A cube from the origin, in cells with edges of length h. */
export async function cube(kind: (typeof SOLID_KINDS)[number], side: number, h: number): Promise<Mesh> {
  const size = [side, side, side];
  if (kind === "Hexahedra") return box({ size, cells: size.map((length) => Math.round(length / h)) });
  return gmshMesh(['SetFactory("OpenCASCADE");', `Box(1) = {0, 0, 0, ${size}}; Mesh.MeshSizeMax = ${h};`], 3);
}

import type { Mesh } from "./types.ts";

/** A kind of polyhedron, with its nodes in VTK's order. */
export interface Shape {
  readonly name: string;
  /** Each is anticlockwise seen from outside. */
  readonly faces: readonly (readonly number[])[];
  /** The permutation of the nodes that changes the handedness. */
  readonly mirror: readonly number[];
}

const digits = (word: string) => Array.from(word, Number);

function shape(name: string, faces: string, mirror: string): Shape {
  return { name, faces: faces.split(" ").map(digits), mirror: digits(mirror) };
}

/** By the number of nodes. */
export const SHAPES: Readonly<Record<number, Shape>> = {
  4: shape("tetrahedron", "013 123 203 021", "0213"),
  5: shape("pyramid", "0321 014 124 234 304", "03214"),
  6: shape("prism", "012 354 0341 1452 2530", "021354"),
  8: shape("hexahedron", "0473 1265 0154 3762 0321 4567", "03214765"),
};

/** No face of any shape has more nodes. */
export const MAX_FACE_NODES = 4;

export function shapeName({ dimension, cellNodes: { offsets }, polyhedral }: Mesh, cell: number): string {
  const size = offsets[cell + 1] - offsets[cell];
  if (dimension === 2) return size === 3 ? "triangle" : size === 4 ? "quadrilateral" : "polygon";
  return polyhedral?.[cell] ? "polyhedron" : SHAPES[size].name;
}

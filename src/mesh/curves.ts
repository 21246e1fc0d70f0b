// The known geometry of curved boundaries.
import { InputError } from "../errors.ts";
import { wholeBoundaries } from "./groups.ts";
import { formatPosition } from "./position.ts";
import type { Circle, Mesh } from "./types.ts";

/** How far from its circle a node may be, in radii. It allows for coordinates saved with six digits. */
const ON_CIRCLE = 1e-4;

function nodeOffCircle({ nodes, faceNodes }: Mesh, face: number, { centre, radius }: Circle) {
  return faceNodes.items.subarray(2 * face, 2 * face + 2).find((node) => {
    const distance = Math.hypot(nodes[2 * node] - centre[0], nodes[2 * node + 1] - centre[1]);
    return !(Math.abs(distance - radius) <= ON_CIRCLE * radius);
  });
}

/** The circle of each curved face. A face whose nodes have been moved off its circle counts as straight. */
export function circlesOfFaces(mesh: Mesh): Map<number, Circle> {
  const circles = new Map<number, Circle>();
  for (const { faces, ...circle } of mesh.curves ?? []) {
    for (const face of faces) if (nodeOffCircle(mesh, face, circle) === undefined) circles.set(face, circle);
  }
  return circles;
}

/** A boundary face by its nodes, with the fluid on the left, and the circle that it follows. */
export type Chord = readonly [from: number, to: number, circle: Circle];

export function withChords(mesh: Mesh, chords: readonly Chord[]): Mesh {
  if (chords.length === 0) return mesh;
  const byEnds = new Map(chords.map(([from, to, circle]) => [from * mesh.nodeCount + to, circle]));
  const faces = new Map<Circle, number[]>(chords.map(([, , circle]) => [circle, []]));
  const { items } = mesh.faceNodes;
  for (let face = mesh.interiorFaceCount; face < mesh.faceCount; face++) {
    const circle = byEnds.get(items[2 * face] * mesh.nodeCount + items[2 * face + 1]);
    if (circle) faces.get(circle)?.push(face);
  }
  const curves = Array.from(faces, ([circle, list]) => ({ ...circle, faces: Int32Array.from(list) }));
  return { ...mesh, curves };
}

/** The circle x² + y² = 2ax + 2by + c that fits the faces' nodes in the least-squares sense. */
function fitCircle({ nodes, faceNodes }: Mesh, faces: Int32Array): Circle {
  const ends = Array.from(faces).flatMap((face) => [
    faceNodes.items[2 * face],
    faceNodes.items[2 * face + 1],
  ]);
  const mean = (of: (node: number) => number) => ends.reduce((sum, node) => sum + of(node), 0) / ends.length;
  const [x0, y0] = [mean((node) => nodes[2 * node]), mean((node) => nodes[2 * node + 1])];
  const moment = (i: number, j: number) =>
    mean((node) => (nodes[2 * node] - x0) ** i * (nodes[2 * node + 1] - y0) ** j);
  const [xx, xy, yy] = [moment(2, 0), moment(1, 1), moment(0, 2)];
  const [u, v] = [moment(3, 0) + moment(1, 2), moment(2, 1) + moment(0, 3)];
  const determinant = xx * yy - xy * xy;
  const scale = determinant > 1e-12 * (xx + yy) ** 2 ? 0.5 / determinant : Number.NaN;
  const [a, b] = [(u * yy - v * xy) * scale, (v * xx - u * xy) * scale];
  return { centre: [x0 + a, y0 + b], radius: Math.sqrt(a * a + b * b + xx + yy) };
}

/**
 * The same mesh, with the knowledge that a boundary is a circle or an arc of one, so that `refine` and
 * `remesh` put new nodes on it. Without `circle`, one is fitted to the boundary's nodes.
 */
export function withCircle(mesh: Mesh, boundary: string, circle?: Circle): Mesh {
  requirePlane(mesh, "withCircle");
  const { faces } = boundaryNamed(mesh, boundary);
  const { centre, radius } = circle ?? fitCircle(mesh, faces);
  const subject = `The boundary ${JSON.stringify(boundary)}`;
  if (!(centre?.length === 2 && centre.every(Number.isFinite) && Number.isFinite(radius) && radius > 0)) {
    throw new InputError(
      `${subject} ${circle ? "needs a circle as { centre: [x, y], radius }" : "is straight"}.`,
    );
  }
  const curve = { centre: [centre[0], centre[1]], radius, faces };
  for (const face of faces) {
    const node = nodeOffCircle(mesh, face, curve);
    if (node === undefined) continue;
    throw new InputError(
      `${subject} has a node at ${formatPosition(mesh.nodes.subarray(2 * node, 2 * node + 2))}, which is not ` +
        `on the circle of radius ${Number(radius.toPrecision(9))} about ${formatPosition(centre)}.`,
    );
  }
  const replaced = new Set(faces);
  const others = (mesh.curves ?? []).map((old) => ({
    ...old,
    faces: old.faces.filter((f) => !replaced.has(f)),
  }));
  return { ...mesh, curves: [...others.filter((old) => old.faces.length > 0), curve] };
}

export function boundaryNamed(mesh: Mesh, name: string) {
  const boundaries = wholeBoundaries(mesh);
  const boundary = boundaries.find((group) => group.name === name);
  if (boundary) return boundary;
  const names = boundaries.map((group) => JSON.stringify(group.name)).join(", ");
  throw new InputError(`The mesh has no boundary ${JSON.stringify(name)}. It has ${names}.`);
}

export function requirePlane(mesh: Mesh, caller: string): void {
  if (mesh?.dimension === 2) return;
  const advice = mesh instanceof Promise ? ", but got a promise: await it first" : "";
  throw new InputError(`${caller} takes a 2D mesh${advice}.`);
}

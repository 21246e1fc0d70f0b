// Finds the interface of a start within the cells of a coarse mesh, which may each hold a whole drop.
import { endsOfFace } from "../../mesh/periodic.ts";
import { itemOf, minus, moved, type Point } from "../../mesh/points.ts";
import { testOf } from "./distance.ts";
import type { Boundary, Stage } from "./forcing.ts";

/** Of the way from a cell's centre to its side. A ray ends this far beyond the side, or short of a wall. */
const HAIR = 1e-4;

/**
 * Points near the interface, or where a boundary may feed the other fluid, each with its cell. The test is tried along rays
 * from each centre, at about the spacing of cells that are `depth` levels finer.
 */
export function startingEdge({ problem, test }: Stage, depth: number): [Point, number][] {
  const { mesh, periodicPairs } = problem;
  const [found, count]: [[Point, number][], number] = [[], 2 ** (depth - 1)];
  const partners = new Map(Array.from(periodicPairs, (face, i) => [face, periodicPairs[i ^ 1]]));
  const feeds = new Map(
    (problem.boundaries as readonly Boundary[]).flatMap(({ faces, condition: { fraction } }) => {
      const feed = fraction && { isSteady: fraction.steady, test: testOf(fraction) };
      return Array.from(faces, (face) => [face, feed] as const);
    }),
  );

  function scan(face: number, cell: number): void {
    const [centre, [from, to]] = [itemOf(mesh.cellCentres, 2, cell), endsOfFace(mesh, face)];
    const [partner, feed] = [partners.get(face), feeds.get(face)];
    const shift = minus(itemOf(mesh.faceCentres, 2, partner ?? face), itemOf(mesh.faceCentres, 2, face));
    const values = new Array<boolean>(count + 1).fill(test(centre));
    for (let ray = 0; ray < count; ray++) {
      const end = moved(from, (ray + 0.5) / count, minus(to, from));
      const way = minus(end, centre);
      for (let i = 1; i <= count; i++) {
        const point = moved(centre, ((1 - HAIR) * i) / count, way);
        const value = test(point);
        if (value !== values[i - 1] || (ray > 0 && value !== values[i])) found.push([point, cell]);
        values[i] = value;
      }
      const differs =
        face < mesh.interiorFaceCount || partner !== undefined
          ? test(moved(moved(end, HAIR, way), 1, shift)) !== values[count]
          : feed && (!feed.isSteady || feed.test(end) !== values[count]);
      if (differs) found.push([end, cell]);
    }
  }

  for (const cells of [mesh.owners, mesh.neighbours])
    for (const [face, cell] of cells.entries()) scan(face, cell);
  return found;
}

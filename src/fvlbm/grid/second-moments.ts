// The mean of x xᵀ over each face, about its centre.
import type { Mesh } from "../../mesh/types.ts";

/** From their area vectors. */
function ofEdges(areas: Float64Array): Float64Array {
  const moments = new Float64Array(2 * areas.length);
  for (let i = 0; i < areas.length; i += 2) {
    moments[2 * i] = (areas[i + 1] * areas[i + 1]) / 12;
    moments[2 * i + 1] = moments[2 * i + 2] = (-areas[i] * areas[i + 1]) / 12;
    moments[2 * i + 3] = (areas[i] * areas[i]) / 12;
  }
  return moments;
}

/** Twelve times the mean of xᵢ xⱼ over the triangle with corners 0, a and b. */
const fanMoment = (ai: number, aj: number, bi: number, bj: number) =>
  ai * aj + bi * bj + (ai + bi) * (aj + bj);

/** The polygon is a fan of triangles about its centre. */
function ofPolygon(
  { nodes, faceCentres, faceNodes }: Mesh,
  face: number,
  moments: Float64Array,
  at: number,
): void {
  const { offsets, items } = faceNodes;
  const x = faceCentres[3 * face];
  const y = faceCentres[3 * face + 1];
  const z = faceCentres[3 * face + 2];
  const end = offsets[face + 1];
  let total = 0;
  let xx = 0;
  let xy = 0;
  let xz = 0;
  let yy = 0;
  let yz = 0;
  let zz = 0;
  for (let n = offsets[face], a = 3 * items[end - 1]; n < end; a = 3 * items[n++]) {
    const ax = nodes[a] - x;
    const ay = nodes[a + 1] - y;
    const az = nodes[a + 2] - z;
    const bx = nodes[3 * items[n]] - x;
    const by = nodes[3 * items[n] + 1] - y;
    const bz = nodes[3 * items[n] + 2] - z;
    const sx = ay * bz - az * by;
    const sy = az * bx - ax * bz;
    const sz = ax * by - ay * bx;
    const area = Math.sqrt(sx * sx + sy * sy + sz * sz);
    total += area;
    xx += area * fanMoment(ax, ax, bx, bx);
    xy += area * fanMoment(ax, ay, bx, by);
    xz += area * fanMoment(ax, az, bx, bz);
    yy += area * fanMoment(ay, ay, by, by);
    yz += area * fanMoment(ay, az, by, bz);
    zz += area * fanMoment(az, az, bz, bz);
  }
  const scale = 1 / (12 * total);
  moments[at] = scale * xx;
  moments[at + 1] = moments[at + 3] = scale * xy;
  moments[at + 2] = moments[at + 6] = scale * xz;
  moments[at + 4] = scale * yy;
  moments[at + 5] = moments[at + 7] = scale * yz;
  moments[at + 8] = scale * zz;
}

function ofPolygons(mesh: Mesh, meshFaces: Int32Array): Float64Array {
  const moments = new Float64Array(9 * meshFaces.length);
  for (let f = 0; f < meshFaces.length; f++) ofPolygon(mesh, meshFaces[f], moments, 9 * f);
  return moments;
}

/** Of these faces of the mesh, which have these area vectors. */
export function faceSecondMoments(mesh: Mesh, meshFaces: Int32Array, areas: Float64Array): Float64Array {
  return mesh.dimension === 2 ? ofEdges(areas) : ofPolygons(mesh, meshFaces);
}

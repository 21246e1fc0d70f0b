// Finds cells that overlap or touch without sharing a face. Once neighbours are known to lie on opposite
// sides of their faces, only the boundary matters: a ray that leaves the mesh must enter it before it can
// leave it again.

import { InputError } from "../errors.ts";
import { UNNAMED } from "./groups.ts";
import { itemOf } from "./points.ts";
import { formatPosition } from "./position.ts";
import { castRay, FACET, type Ray, skinOf } from "./skin.ts";
import type { MeshSource } from "./source.ts";
import type { Mesh } from "./types.ts";

/** Faces touch if they are closer than this fraction of the cell's thickness and of the face's width. */
const TOUCHING = 1e-4;

/** How far the sides of a snapped thin wall may cross, in face widths. 7% of the faces of snappyHexMesh's motorBike do. */
const CROSSING = 0.5;

/** Where on a facet its ray starts. No simple fractions, so that rays in a regular grid miss the edges. */
const [ALONG_FIRST, ALONG_SECOND] = [Math.SQRT2 - 1, 1 / Math.PI];

/** A ray from a facet this much smaller than the next might start on a neighbouring face. */
const SLIVER = 0.1;

/** Twice the area, in the sum norm. */
function facetArea(facets: Float64Array, facet: number): number {
  let sum = 0;
  for (let i = 0, at = FACET * facet; i < 3; i++) {
    const j = (i + 1) % 3;
    sum += Math.abs(facets[at + 3 + i] * facets[at + 6 + j] - facets[at + 3 + j] * facets[at + 6 + i]);
  }
  return sum;
}

/** Visits each boundary face that lies inside the mesh, or back to back with `other`. */
export function findContacts(
  mesh: Mesh,
  visit: (face: number, other: number, overlaps: boolean, point: ArrayLike<number>) => void,
): void {
  const { dimension, faceAreas } = mesh;
  const skin = skinOf(mesh);
  const { facets, faces } = skin;
  const origin = new Float64Array(3);
  const direction = new Float64Array(3);
  const ray: Ray = { origin, direction, start: -0.5, from: 0, face: 0, distance: Infinity, enters: false };
  for (let facet = 0; facet < faces.length; facet++) {
    const face = faces[facet];
    if (facet > 0 && face === faces[facet - 1]) continue;
    let square = 0;
    for (let k = 0; k < dimension; k++) square += faceAreas[dimension * face + k] ** 2;
    const area = Math.sqrt(square);
    // A quadrilateral with three nodes on a line may be cut into itself and a sliver.
    const sliver =
      faces[facet + 1] === face && facetArea(facets, facet) < SLIVER * facetArea(facets, facet + 1);
    for (let k = 0, at = FACET * (sliver ? facet + 1 : facet); k < dimension; k++, at++) {
      origin[k] = facets[at] + ALONG_FIRST * facets[at + 3] + ALONG_SECOND * facets[at + 6];
      direction[k] = faceAreas[dimension * face + k] / area;
    }
    const width = dimension === 2 ? area : Math.sqrt(area);
    const gap = TOUCHING * Math.min(width, mesh.cellVolumes[mesh.owners[face]] / area);
    ray.from = face;
    ray.start = -gap;
    castRay(skin, ray);
    if (ray.face < 0 || (ray.enters && ray.distance > gap)) continue;
    const [other, overlaps] = [ray.face, !ray.enters];
    if (overlaps && mesh.polyhedral) {
      // The two sides of a sheet are snapped to it apart, so one may pass a little through the other.
      for (let k = 0; k < 3; k++) direction[k] = -direction[k];
      castRay(skin, ray);
      if (!ray.enters && ray.distance < CROSSING * width && mesh.owners[ray.face] !== mesh.owners[face]) {
        visit(face, ray.face, false, origin);
        continue;
      }
    }
    visit(face, other, overlaps, origin.subarray(0, dimension));
  }
}

/**
 * Polyhedra that were snapped to a surface leave a few faces folded over their neighbours, as 1 in 9000 is on
 * snappyHexMesh's flange. This part of the boundary may be so.
 */
const FOLDED = 0.005;

/** Refuses overlaps, and seams that would silently act as walls. A seam that the source names is meant. */
export function checkContacts(mesh: Mesh, source: MeshSource, name: (cell: number) => string): void {
  const madeUp = new Set([UNNAMED, ...(source.groups ?? []).filter((g) => g.automatic).map((g) => g.name)]);
  const named = new Uint8Array(mesh.faceCount);
  for (const group of mesh.boundaries) {
    if (!madeUp.has(group.name)) for (let i = 0; i < group.faces.length; i++) named[group.faces[i]] = 1;
  }
  let folds = mesh.polyhedral ? FOLDED * (mesh.faceCount - mesh.interiorFaceCount) : 0;
  findContacts(mesh, (face, other, overlaps, point) => {
    if (overlaps) {
      if (--folds >= 0) return;
      throw new InputError(
        `The mesh overlaps itself: ${name(mesh.owners[face])} has a boundary face that lies inside other ` +
          `cells, at ${formatPosition(point)}. If a shape was meant as a hole, cut it out before meshing.`,
      );
    }
    if (named[face] || named[other]) return;
    throw new InputError(
      `The mesh has a seam at ${formatPosition(itemOf(mesh.faceCentres, mesh.dimension, face))}: ` +
        `${name(mesh.owners[face])} and ${name(mesh.owners[other])} touch but share no face, because of ` +
        'doubled or hanging nodes. Join them (in Gmsh, with "Coherence;"), or name the faces to make a thin wall.',
    );
  });
}

// An image's sides cut through its pores, and some of the faces there lead nowhere. They join its solid.

import { itemLength } from "../../../input/faces.ts";
import type { Regions } from "../../../input/regions.ts";
import { itemOf } from "../../../mesh/points.ts";
import type { Mesh } from "../../../mesh/types.ts";
import type { Boundary } from "../entries.ts";

/** A boundary that would lose every face keeps them, so that its own fault is told. */
function sealed(
  mesh: Mesh,
  boundaries: readonly Boundary[],
  blindOn: (side: Boundary) => ((face: number) => boolean) | undefined,
) {
  const solid = boundaries.find(({ name }) => name === mesh.image?.solid);
  if (!solid) return boundaries;
  const lost: number[] = [];
  const kept = boundaries.map((side) => {
    const isBlind = side === solid ? undefined : blindOn(side);
    if (!isBlind || side.faces.every(isBlind)) return side;
    for (const face of side.faces) if (isBlind(face)) lost.push(face);
    return { ...side, faces: side.faces.filter((face) => !isBlind(face)) };
  });
  return kept.map((side) =>
    side === solid ? { ...side, faces: Int32Array.from([...side.faces, ...lost]).sort() } : side,
  );
}

/** Where a pore on a periodic side faces a solid pixel on the other. */
export function sealUnpaired(mesh: Mesh, boundaries: readonly Boundary[]): readonly Boundary[] {
  const { dimension, faceAreas, faceCentres } = mesh;
  /** The place within the side, in halves of the face's width. */
  const placeOf = (face: number) => {
    const size = itemLength(faceAreas, face, dimension);
    const half = size ** (1 / (dimension - 1)) / 2;
    const isAcross = (k: number) => Math.abs(faceAreas[face * dimension + k]) > size / 2;
    return itemOf(faceCentres, dimension, face)
      .map((x, k) => (isAcross(k) ? "" : Math.round(x / half)))
      .join();
  };
  return sealed(mesh, boundaries, ({ condition }) => {
    const partner = boundaries.find(({ name }) => name === condition.partner);
    const places = partner && new Set(Array.from(partner.faces, placeOf));
    return places && ((face) => !places.has(placeOf(face)));
  });
}

/** Where an inlet would force fluid into a pore that has no other opening. */
export function sealDeadEnds(
  mesh: Mesh,
  boundaries: readonly Boundary[],
  { regions, openRegions }: Regions,
): readonly Boundary[] {
  const isOpening = ({ type }: Boundary) => type === "inlet" || type === "farfield";
  const openings = new Int32Array(openRegions.length);
  for (const { faces } of boundaries.filter(isOpening)) {
    for (const region of new Set(faces.map((face) => regions[mesh.owners[face]]))) openings[region]++;
  }
  const isBlind = (face: number) => {
    const region = regions[mesh.owners[face]];
    return !openRegions[region] && openings[region] === 1;
  };
  return sealed(mesh, boundaries, (side) => (isOpening(side) ? isBlind : undefined));
}

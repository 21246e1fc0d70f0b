// Cells with walls on opposite sides, between which no profile of velocity fits.
import { showNames, showPoint } from "../../../check.ts";
import { dotItems, itemLength } from "../../../input/faces.ts";
import { boundaryFacesOfNodes } from "../../../mesh/adjacency.ts";
import { listAt } from "../../../mesh/lists.ts";
import { inner, itemOf, magnitude, moved } from "../../../mesh/points.ts";
import type { Mesh } from "../../../mesh/types.ts";
import type { FlowFields } from "../../../results/fields.ts";
import type { Warning } from "../../../results/warnings.ts";
import type { Domain } from "./bodies.ts";
import { areaOf, facesOfType, markNodes, piecesOf } from "./surfaces.ts";

/** Walls whose normals have a lower cosine are opposite, as in the flux: they are within 37° of parallel. */
const OPPOSITE = -0.8;

/** Of the walls' area. The tip of a wedge, however sharp, has less. */
const WIDESPREAD = 0.25;

/** Of the greatest speed. A gap in which the fluid is slower carries too little to matter. */
const STAGNANT = 0.05;

/** A wall face whose cell reaches the wall opposite. */
interface Span {
  readonly face: number;
  readonly opposite: number;
}

export interface Gaps {
  readonly spans: readonly Span[];
  /** Whether they are so many that they matter whatever the flow. */
  readonly widespread: boolean;
}

/** The wall faces whose cells have no node off the walls. */
function hemmedIn({ owners, cellNodes: { offsets, items } }: Mesh, walls: number[], onWall: Uint8Array) {
  return walls.filter((face) => {
    let at = offsets[owners[face]];
    const end = offsets[owners[face] + 1];
    while (at < end && onWall[items[at]]) at++;
    return at === end;
  });
}

export function findGaps({ mesh, patches }: Domain): Gaps {
  const { dimension, faceAreas, owners } = mesh;
  const walls = facesOfType(patches, "wall");
  const suspects = hemmedIn(mesh, walls, markNodes(mesh, walls));
  if (suspects.length === 0) return { spans: [], widespread: false };
  const isWall = new Set(walls);
  const size = (face: number) => itemLength(faceAreas, face, dimension);
  const facing = (face: number, node: number) =>
    listAt(boundaryFacesOfNodes(mesh), node).find(
      (other) =>
        isWall.has(other) &&
        dotItems(faceAreas, face, faceAreas, other, dimension) < OPPOSITE * size(face) * size(other),
    );
  const spans = suspects.flatMap((face) => {
    const own = listAt(mesh.faceNodes, face);
    const far = listAt(mesh.cellNodes, owners[face]).filter((node) => !own.includes(node));
    const opposite = Array.from(far, (node) => facing(face, node)).find((other) => other !== undefined);
    return opposite === undefined ? [] : [{ face, opposite }];
  });
  const faces = spans.map(({ face }) => face);
  if (areaOf(mesh, faces) > WIDESPREAD * areaOf(mesh, walls)) return { spans, widespread: true };
  // In a wedge the opposite walls meet, and the cells at its tip must span it.
  const meets = (face: number) =>
    listAt(mesh.faceNodes, face).some((node) => facing(face, node) !== undefined);
  const tips = new Set(faces.filter(meets).map((face) => owners[face]));
  const pieces = piecesOf(mesh.cellNodes, [...new Set(faces.map((face) => owners[face]))], mesh.nodeCount);
  const inWedge = new Set(pieces.filter((cells) => cells.some((cell) => tips.has(cell))).flat());
  return { spans: spans.filter(({ face }) => !inWedge.has(owners[face])), widespread: false };
}

export function oneCellGap(fields: FlowFields, { spans, widespread }: Gaps, topSpeed: number): Warning[] {
  const { mesh, patches } = fields;
  const { velocity } = fields.cells;
  // Along the gap: a stream also crosses the mouth of a dead end.
  const speedAt = ({ face }: Span) => {
    const [u, area] = [
      itemOf(velocity, mesh.dimension, mesh.owners[face]),
      itemOf(mesh.faceAreas, mesh.dimension, face),
    ];
    return magnitude(moved(u, -inner(u, area) / inner(area, area), area));
  };
  if (!widespread && !spans.some((span) => speedAt(span) > STAGNANT * topSpeed)) return [];
  const fastest = spans.reduce((best, span) => (speedAt(span) > speedAt(best) ? span : best));
  const sides = new Set(spans.map(({ face }) => face)).add(fastest.opposite);
  const names = patches.filter(({ faces }) => faces.some((face) => sides.has(face))).map(({ name }) => name);
  const count = new Set(spans.map(({ face }) => mesh.owners[face])).size;
  const flat =
    mesh.dimension === 3 && count > mesh.cellCount / 2
      ? ' If the mesh stands for a 2D flow, as OpenFOAM\'s do, give those sides the type "slip".'
      : "";
  const message =
    `${count} ${count > 1 ? "cells have" : "cell has"} walls on opposite sides (${showNames(names)}), as at ` +
    `${showPoint(mesh.cellCentres, mesh.owners[fastest.face], mesh.dimension)}, so the flow between them is not ` +
    `resolved.${flat} Refine a real gap to at least three cells across.`;
  return [{ code: "oneCellGap", message }];
}

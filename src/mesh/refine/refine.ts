// Conforming refinement of the marked cells of a 2D mesh.
import { InputError } from "../../errors.ts";
import { buildMesh } from "../build.ts";
import { type Chord, circlesOfFaces, requirePlane, withChords } from "../curves.ts";
import { inheritRegions, namedFaces } from "../groups.ts";
import { ListsBuilder, listAt, uniformLists } from "../lists.ts";
import { periodicFaces } from "../periodic.ts";
import { itemOf } from "../points.ts";
import type { Mesh } from "../types.ts";
import {
  clipEars,
  isConvex,
  ringOf,
  type SplitCell,
  splitAbout,
  splitQuad,
  splitTriangle,
  turned,
} from "./split-cell.ts";
import { bulgesOf, facesToSplit, longestSide, sidesOf } from "./split-faces.ts";

export interface RefineOptions {
  /** Pairs of boundaries whose faces must still match afterwards. */
  readonly periodic?: readonly (readonly string[])[];
}

export interface Refinement {
  readonly mesh: Mesh;
  /** For each cell, the cell of the old mesh that it was cut from. */
  readonly parents: Int32Array;
  /** Faces of known curves that were split on their chords, because the cells beside them are too thin. */
  readonly flattenedFaces: number;
}

/** The middle of the patch between a quadrilateral's four sides, even if they are bent. */
function middleOfPatch(nodes: readonly number[], { corners, middles }: SplitCell): number[] {
  return [0, 1].map((k) =>
    corners.reduce((sum, corner, i) => sum + nodes[2 * middles[i] + k] / 2 - nodes[2 * corner + k] / 4, 0),
  );
}

/** It may add a node. */
function piecesOf(mesh: Mesh, cell: number, nodes: number[], split: SplitCell): number[][] {
  const { corners, middles } = split;
  if (corners.length === 3) {
    return splitTriangle(turned(split, sidesOf(mesh, cell).indexOf(longestSide(mesh, cell))));
  }
  const centre = nodes.length / 2;
  const fit = (pieces: number[][]) => pieces.every((piece) => isConvex(nodes, piece));
  if (corners.length === 4 && middles.includes(-1)) {
    const pieces = splitQuad(split);
    if (fit(pieces)) return pieces;
  } else if (corners.length === 4) {
    nodes.push(...middleOfPatch(nodes, split));
    const pieces = splitAbout(split, centre);
    if (fit(pieces)) return pieces;
  }
  nodes.splice(2 * centre, 2, ...itemOf(mesh.cellCentres, 2, cell));
  const ring = ringOf(split);
  const fan = ring.map((node, k) => [node, ring[(k + 1) % ring.length], centre]);
  if (fit(fan)) return fan;
  nodes.length = 2 * centre;
  return clipEars(nodes, ring);
}

/**
 * Halves the size of the marked cells, and cuts their neighbours so that no node hangs. Old nodes keep their
 * places and numbers, and faces keep their names. New nodes of known curves lie on them.
 */
export function refine(mesh: Mesh, cells: Iterable<number>, options: RefineOptions = {}): Refinement {
  requirePlane(mesh, "refine");
  const marked = Array.from(cells);
  for (const cell of marked) {
    if (Number.isInteger(cell) && cell >= 0 && cell < mesh.cellCount) continue;
    throw new InputError(
      `There is no cell ${cell} to refine: they are numbered from 0 to ${mesh.cellCount - 1}.`,
    );
  }
  const split = facesToSplit(mesh, marked, periodicFaces(mesh, options.periodic ?? []));
  const circles = circlesOfFaces(mesh);
  const bulges = bulgesOf(mesh, split, circles);
  const nodes = Array.from(mesh.nodes);
  const middleOf = Int32Array.from(split, (isSplit, face) => {
    if (!isSplit) return -1;
    const [x, y] = bulges.get(face) ?? [0, 0];
    return nodes.push(mesh.faceCentres[2 * face] + x, mesh.faceCentres[2 * face + 1] + y) / 2 - 1;
  });

  const cellNodes = new ListsBuilder();
  const parents: number[] = [];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const [corners, sides] = [listAt(mesh.cellNodes, cell), sidesOf(mesh, cell)];
    const pieces = sides.some((face) => split[face])
      ? piecesOf(mesh, cell, nodes, {
          corners: [...corners],
          middles: [...sides].map((face) => middleOf[face]),
        })
      : [corners];
    for (const piece of pieces) {
      cellNodes.add(piece);
      parents.push(cell);
    }
  }

  const halves = (face: number) => {
    const [from, to] = listAt(mesh.faceNodes, face);
    return split[face]
      ? [
          [from, middleOf[face]],
          [middleOf[face], to],
        ]
      : [[from, to]];
  };
  const groups = namedFaces(mesh).map(({ name, faces, rank }) => ({
    name,
    rank,
    faceNodes: uniformLists(Int32Array.from(Array.from(faces, halves).flat(2)), 2),
  }));
  const curved = [...circles].filter(([face]) => !split[face] || bulges.has(face));
  const chords = curved.flatMap(([face, circle]) =>
    halves(face).map(([from, to]): Chord => [from, to, circle]),
  );
  const fine = buildMesh({
    dimension: 2,
    nodes: Float64Array.from(nodes),
    cellNodes: cellNodes.finish(),
    groups,
    ...inheritRegions(mesh, parents),
    disjoint: bulges.size === 0,
  });
  return {
    mesh: inheritConstraints(withChords(fine, chords), mesh),
    parents: fine.sourceCells.map((source) => parents[source]),
    flattenedFaces: circles.size - curved.length,
  };
}

/** A mesh made from another, with what that one's file said of its boundaries. */
export function inheritConstraints(mesh: Mesh, { constraints, warnings, image }: Mesh): Mesh {
  return {
    ...mesh,
    ...(constraints && { constraints }),
    ...(warnings && { warnings }),
    ...(image && { image }),
  };
}

import { describe, expect, it } from "vitest";
import { meshFromArrays } from "../../src/mesh/arrays.ts";
import { buildMesh } from "../../src/mesh/build.ts";
import { boundaryNamed } from "../../src/mesh/curves.ts";
import { rectangle } from "../../src/mesh/grid.ts";
import { periodicFaces } from "../../src/mesh/periodic.ts";
import { growTree } from "../../src/mesh/tree/grow.ts";
import { type CellTree, treeFromCode } from "../../src/mesh/tree/tree.ts";
import type { Mesh } from "../../src/mesh/types.ts";
import { irregularTriangles, mixedPolygons, seededRandom } from "../support/meshes.ts";

const SIDES = [["left", "right"]];

const total = (values: Float64Array, items: Iterable<number> = values.keys()) =>
  Array.from(items).reduce((sum, item) => sum + values[item], 0);

const lengthOf = (mesh: Mesh, faces: Int32Array) =>
  faces.reduce((sum, face) => sum + Math.hypot(...mesh.faceAreas.subarray(2 * face, 2 * face + 2)), 0);

function rootsOf(base: Mesh, depth: number) {
  const pairs = [...periodicFaces(base, SIDES)].filter(([face, partner]) => face < partner);
  return { base, depth, periodicPairs: Int32Array.from(pairs.flat()) };
}

/** The greatest ratio of sizes across a face, periodic ones included. */
function greatestJump(tree: CellTree): number {
  const { owners, neighbours } = tree.mesh;
  const across = [
    ...Array.from(neighbours, (cell, face) => [owners[face], cell]),
    ...Array.from(periodicFaces(tree.mesh, SIDES), (faces) => faces.map((face) => owners[face])),
  ];
  return Math.max(
    ...across.flatMap(([a, b]) => [a, b].map((own) => tree.fineness(own) / tree.fineness(a + b - own))),
  );
}

describe("a tree on a mesh", () => {
  it.each([1, 2, 3, 4, 5, 6])("is a balanced mesh of the same domain, with seed %i", (seed) => {
    const random = seededRandom(seed);
    const plain = [rectangle, irregularTriangles, mixedPolygons][seed % 3]({
      size: [1, 1],
      cells: [5, 4],
      ...(seed % 3 > 0 && { seed }),
    });
    const base = { ...plain, regions: [{ name: "some", cells: Int32Array.of(0, 3, 7) }] };
    const roots = rootsOf(base, 1 + (seed % 4));
    const [discs, others] = [0, 1].map(() =>
      [0, 1].map(() => ({ x: random(), y: random(), radius: 0.1 * random() })),
    );
    const [tree, other] = [discs, others].map((own) => growTree(roots, own));
    const { mesh } = tree;

    // The full checks of a user's mesh, for overlaps and for nodes that hang.
    expect(buildMesh(mesh).interiorFaceCount).toBe(mesh.interiorFaceCount);
    expect(total(mesh.cellVolumes)).toBeCloseTo(1, 13);
    expect(greatestJump(tree)).toBeLessThanOrEqual(2);
    expect(total(mesh.cellVolumes, mesh.regions?.[0].cells)).toBeCloseTo(
      total(base.cellVolumes, [0, 3, 7]),
      13,
    );
    expect(mesh.boundaries.map(({ name }) => name)).toEqual(base.boundaries.map(({ name }) => name));
    for (const { name, faces } of base.boundaries) {
      expect(tree.facesOn(faces)).toEqual(boundaryNamed(mesh, name).faces);
      expect(lengthOf(mesh, tree.facesOn(faces)) / lengthOf(base, faces)).toBeCloseTo(1, 13);
    }

    const isCovered = (cell: number) =>
      discs.some(({ x, y, radius }) =>
        [-1, 0, 1].some(
          (shift) =>
            Math.hypot(mesh.cellCentres[2 * cell] - x - shift, mesh.cellCentres[2 * cell + 1] - y) < radius,
        ),
      );
    expect([...mesh.cellVolumes.keys()].filter((cell) => isCovered(cell) && tree.fineness(cell) < 1)).toEqual(
      [],
    );

    const [seen, gaps] = [[0, 0], [] as number[]];
    tree.overlay(other, (own, theirs) => {
      [seen[0], seen[1]] = [seen[0] + own.length, seen[1] + theirs.length];
      gaps.push(Math.abs(total(mesh.cellVolumes, own) - total(other.mesh.cellVolumes, theirs)));
    });
    expect(seen).toEqual([mesh.cellCount, other.mesh.cellCount]);
    expect(Math.max(...gaps)).toBeLessThan(1e-14);

    // The same cells in the same order, however it was grown.
    const both = growTree(roots, [...discs, ...others]);
    for (const { mesh: same } of [growTree(roots, discs, other), treeFromCode(roots, both.code) as CellTree])
      expect([same.nodes.join(), same.cellNodes.items.join()]).toEqual([
        both.mesh.nodes.join(),
        both.mesh.cellNodes.items.join(),
      ]);
  });

  it("takes no code that is cut short, too long, too deep or not balanced", () => {
    const roots = rootsOf(rectangle({ size: [2, 1], cells: [2, 1] }), 2);
    expect(treeFromCode(roots, "100000")?.mesh.cellCount).toBe(5);
    for (const code of ["10000", "1000000", "1110000000000", "1100000000", "2"])
      expect(treeFromCode(roots, code)).toBeUndefined();
  });

  const single = (nodes: number[][]) => ({
    base: meshFromArrays({ nodes, cells: [[...nodes.keys()]] }),
    periodicPairs: new Int32Array(),
    depth: 3,
  });
  const points = (...flat: number[]) => flat.flatMap((x, i) => (i % 2 ? [] : [[x, flat[i + 1]]]));

  it("splits a dart into cells that do not fold", () => {
    const { mesh } = growTree(single(points(0, 0, 4, 0, 0.5, 0.5, 0, 4)), [{ x: 0, y: 0, radius: 9 }]);
    expect(mesh.cellCount).toBe(64);
    expect(total(mesh.cellVolumes)).toBeCloseTo(2, 13);
  });

  it("refuses at once a polygon whose centre does not see its sides", () => {
    expect(() => growTree(single(points(0, 0, 9, 0, 9, 1, 1, 1, 1, 9, 0, 9)), [])).toThrow(
      /too far from convex/,
    );
  });
});

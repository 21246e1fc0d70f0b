import { describe, expect, it } from "vitest";
import { box, describeMesh, meshFromArrays, solveSteady } from "../../src/index.ts";
import { shade } from "../../src/io/output/shading.ts";
import { surfaceOf } from "../../src/io/output/surface.ts";
import { outwardFacesOf } from "../../src/mesh/adjacency.ts";
import { findCell, locate } from "../../src/mesh/locate.ts";
import {
  agglomerated,
  extruded,
  jitteredBox,
  mixedPolygons,
  seededRandom,
  toArrays,
} from "../support/meshes.ts";

/** A thin U of area 3 · 3 − 2.5 · 2, whose centroid is outside it, and the block that fills it. */
const U = [0, 0, 3, 0, 3, 3, 2.5, 3, 2.5, 0.5, 0.5, 0.5, 0.5, 3, 0, 3];
const RING = [0, 1, 2, 3, 4, 5, 6, 7];
const channel = (...more) => extruded(meshFromArrays({ nodes: U, cells: [RING, ...more] }), 2);

describe("polyhedra", () => {
  it("measures a concave cell and its concave faces", () => {
    const mesh = channel();
    expect(describeMesh(mesh).shapes).toEqual({ polyhedron: 2 });
    expect(mesh.cellVolumes[0]).toBeCloseTo(2, 13);
    const y = (9 * 1.5 - 5 * 1.75) / 4;
    expect([...mesh.cellCentres]).toEqual([1.5, y, 0.25, 1.5, y, 0.75].map((x) => expect.closeTo(x, 13)));
    expect([...mesh.faceCentres.subarray(0, 3)]).toEqual([1.5, y, 0.5].map((x) => expect.closeTo(x, 13)));
    expect(mesh.faceAreas[2]).toBeCloseTo(4, 13);
  });

  it("tells the standard shapes by their faces, and not by their number of nodes", () => {
    const nodes = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0.3, 0.3, 1, 0.3, 0.3, -1];
    const faces = (text) => text.split(" ").map((face) => Array.from(face, Number));
    const shapes = (text) =>
      describeMesh(meshFromArrays({ dimension: 3, nodes, cells: [faces(text)] })).shapes;
    expect(shapes("013 123 203 014 124 204")).toEqual({ polyhedron: 1 });
    expect(shapes("012 013 123 203")).toEqual({ tetrahedron: 1 });
    expect(() => shapes("013 123 203 014 124")).toThrow(/not closed/);
    expect(() => shapes("013 123 203")).toThrow(/has 3 faces/);
    expect(() => shapes("012 013 123 209")).toThrow(/uses node 9/);
    const prisms = describeMesh(extruded(mixedPolygons({ size: [1, 1], cells: [6, 6] }), 1));
    expect(Object.keys(prisms.shapes).sort()).toEqual(["hexahedron", "polyhedron", "prism"]);
  });

  it.each([1, 2, 3])("fills a box, with faces in either direction (seed %i)", (seed) => {
    const random = seededRandom(seed);
    const elements = seed === 1 ? "tetrahedra" : "hexahedra";
    const first = agglomerated(jitteredBox({ size: [1, 1, 1], cells: [4, 4, 4], elements, seed }), seed);
    const cells = Array.from(first.cellVolumes, (_, cell) =>
      outwardFacesOf(first, cell).map((face) => (random() < 0.5 ? face.toReversed() : face)),
    );
    const mesh = meshFromArrays({ ...toArrays(first), cells });
    expect(describeMesh(mesh)).toMatchObject({
      measure: expect.closeTo(1, 13),
      pieces: 1,
      faces: first.faceCount,
    });
    const moment = mesh.cellVolumes.reduce(
      (sum, volume, cell) => sum + volume * mesh.cellCentres[3 * cell],
      0,
    );
    expect(moment).toBeCloseTo(0.5, 13);
    const points = Array.from({ length: 200 }, () => [random(), random(), random()]);
    for (const point of [...points, ...toArrays(mesh).nodes]) expect(locate(mesh, point)).toBeDefined();
  });

  it("refuses a polyhedron that is listed twice", () => {
    const mesh = channel();
    const cell = outwardFacesOf(mesh, 0);
    expect(() => meshFromArrays({ nodes: toArrays(mesh).nodes, cells: [cell, cell] })).toThrow(
      /overlaps itself/,
    );
  });

  it("lets the sides of a thin wall cross a little, as snapping leaves them", () => {
    const block = agglomerated(box({ size: [1, 1, 1], cells: [4, 4, 4] }));
    const { nodes, boundaries } = toArrays(block);
    const cells = Array.from(block.cellVolumes, (_, cell) => outwardFacesOf(block, cell));
    const copy = (faces) => faces.map((face) => face.map((node) => node + nodes.length));
    const crossed = (depth) =>
      meshFromArrays({
        nodes: [...nodes, ...nodes.map(([x, y, z]) => [x + 1 - depth, y, z])],
        cells: [...cells, ...cells.map(copy)],
        boundaries: { near: boundaries.right, far: copy(boundaries.left) },
      });
    expect(describeMesh(crossed(0.01)).thinWalls).toEqual({ near: 16, far: 16 });
    expect(() => crossed(0.3)).toThrow(/overlaps itself/);
  });

  it("finds points in a concave cell, and none in its hollow", () => {
    const [hollow, filled] = [channel(), channel([6, 5, 4, 3])];
    expect(findCell(hollow, [0.2, 2.9, 0.7])).toBe(1);
    expect(locate(hollow, [1.5, 1.2, 0.7])).toBeUndefined();
    expect(locate(hollow, [1.5, 1.2, 1])).toBeUndefined();
    expect(locate(hollow, [2.7, 2, 1])?.faces).toHaveLength(1);
    expect(filled.polyhedral[findCell(filled, [1.5, 1.2, 0.7])]).toBe(0);
    expect(filled.polyhedral[findCell(filled, [2.7, 2, 0.7])]).toBe(1);
  });

  it.each([
    [{ z: 0.2 }, [0, 3], 4 / 9],
    [{ y: 2 }, [0, 1], 1 / 3],
  ])("paints no more than the cells in the slice %j", (slice, y, share) => {
    const mesh = channel();
    const grid = { x: [0, 3], y, width: 60, height: 60 };
    const { values } = shade(mesh, surfaceOf(mesh, slice), { atNode: () => 1 }, grid);
    expect(values.filter(Number.isFinite).length / values.length).toBeCloseTo(share, 10);
  });

  it.each([
    ["prisms over polygons", () => extruded(mixedPolygons({ size: [1, 1], cells: [6, 6] }), 3)],
    ["concave cells", () => agglomerated(box({ size: [1, 1, 1], cells: [6, 6, 4] }))],
  ])("gives plane Poiseuille flow on %s", async (_, make) => {
    const velocity = ({ y }) => [4 * y * (1 - y), 0, 0];
    const flow = await solveSteady({
      mesh: make(),
      fluid: { kinematicViscosity: 1 },
      boundaries: {
        right: { type: "outlet" },
        top: { type: "wall" },
        bottom: { type: "wall" },
        "*": { type: "inlet", velocity },
      },
    });
    const [a, b] = [flow.probe([0.2, 0.5, 0.4]), flow.probe([0.7, 0.3, 0.6])];
    expect(a.pressure - b.pressure).toBeCloseTo(4, 1);
    expect(a.velocity[0]).toBeCloseTo(1, 1);
  });
});

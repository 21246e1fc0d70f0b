// Polyhedra in each format, and the less common parts of VTK's, Fluent's and SU2's.
import { box, describeMesh, parseMesh, readMesh } from "fvlbm";
import { describe, expect, test } from "vitest";
import { meshToVtu } from "../../src/io/output/vtu.ts";
import { agglomerated, extruded, mixedPolygons } from "../support/meshes.ts";
import { FOLDER, SAMPLES, SQUARES, sample } from "./samples.ts";
import { binaryFluent } from "./writers.ts";

const summary = async (content) => describeMesh(await parseMesh(content));
const concave = agglomerated(box({ size: [1, 1, 1], cells: [4, 4, 2] }));
const plane = mixedPolygons({ size: [1, 1], cells: [6, 6] });
const sorted = ({ cellVolumes }) => [...cellVolumes.toSorted()];

test.each(SAMPLES.filter((name) => name.startsWith("dual")))("%s has the polyMesh's cells", async (name) => {
  const [mesh, original] = [await parseMesh(sample(name)), await readMesh(new URL("polyMesh", FOLDER))];
  expect([mesh.faceCount, mesh.interiorFaceCount]).toEqual([original.faceCount, original.interiorFaceCount]);
  expect(sorted(mesh)).toEqual(sorted(original).map((volume) => expect.closeTo(volume, 5)));
});

test.each([concave, extruded(plane, 2)])("our own VTU is read again (%#)", async (mesh) => {
  const again = await parseMesh(meshToVtu(mesh));
  expect(describeMesh(again).shapes).toEqual(describeMesh(mesh).shapes);
  expect(sorted(again)).toEqual(sorted(mesh).map((volume) => expect.closeTo(volume, 14)));
});

describe("legacy VTK", () => {
  const grid = (
    points,
    type,
    cell,
    rest = "",
  ) => `# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID
    POINTS ${points.length / 3} double ${points.join(" ")}
    CELLS 1 ${cell.length + 1} ${cell.length} ${cell.join(" ")} CELL_TYPES 1 ${type}\n${rest}`;
  const lifted = (ring) => [0, 1].flatMap((z) => ring.flatMap((point) => [...Array.from(point, Number), z]));
  const range = (count) => Array.from({ length: count }, (_, i) => i);
  const wedge = lifted(["00", "20", "01"]);

  test.each([
    ["a prism in today's order", grid(wedge, 13, range(6)), 1],
    ["a prism in the former order", grid(wedge, 13, [0, 2, 1, 3, 5, 4]), 1],
    ["a pentagonal prism", grid(lifted(["00", "20", "21", "12", "01"]), 15, range(10)), 3],
    ["a hexagonal prism", grid(lifted(["10", "21", "22", "13", "02", "01"]), 16, range(12)), 4],
    ["a strip that repeats a point", grid(lifted(["00", "10", "01", "11"]), 6, [0, 0, 1, 2, 3]), 1],
  ])("%s", async (_, text, measure) => {
    expect((await summary(text)).measure).toBeCloseTo(measure, 13);
  });

  test.each([
    "FIELD f 1\nflag 2 1 bit\n1 0\n",
    "SCALARS flag bit\nLOOKUP_TABLE default\n1\n",
    "PEDIGREE_IDS name string\na%20b\n\n",
    "FIELD f 1\nany 1 1 variant\n13 word\n",
    "VECTORS U double\n1 1 1\nMETADATA\nCOMPONENT_NAMES\n\ny\n\nINFORMATION 0\n\n",
  ])("groups are found after %j", async (array) => {
    const text = grid(wedge, 13, range(6), `CELL_DATA 1\n${array}FIELD f 1\nmaterial 1 1 int\n7\n`);
    expect((await summary(text)).regions).toEqual({ 7: 1 });
  });

  test("a polyhedron that claims more faces than it has", async () => {
    await expect(parseMesh(grid(wedge, 42, [2e9, 3, 0, 1, 2]))).rejects.toThrow(/faces run past their list/);
  });
});

test("ghost cells of a VTU's pieces are dropped", async () => {
  const array = (name, values) => `<DataArray type="Int32" Name="${name}">${values}</DataArray>`;
  const piece = (ghosts) => `<Piece NumberOfPoints="4" NumberOfCells="2">
    <Points>${array("Points", "0 0 0 1 0 0 1 1 0 0 1 0")}</Points><CellData>${array("vtkGhostType", ghosts)}</CellData>
    <Cells>${array("connectivity", "0 1 2 0 2 3")}${array("offsets", "3 6")}${array("types", "5 5")}</Cells></Piece>`;
  const text = `<VTKFile type="UnstructuredGrid"><UnstructuredGrid>${piece("0 1")}${piece("1 0")}</UnstructuredGrid></VTKFile>`;
  expect(await summary(text)).toMatchObject({ cells: 2, faces: 5, measure: 1 });
});

describe("Fluent", () => {
  test.each([
    [3000, true],
    [2000, true],
    [3000, false],
  ])("binary sections %i, little-endian %s", async (precision, littleEndian) => {
    for (const mesh of [concave, plane]) {
      const { shapes, boundaries } = describeMesh(mesh);
      const found = await summary(binaryFluent(mesh, precision, littleEndian));
      expect(found).toMatchObject({ shapes, boundaries, measure: expect.closeTo(1, 6) });
    }
  });

  test("a binary section that claims too much", async () => {
    const text = binaryFluent(plane)
      .toString("latin1")
      .replace(/3013 \(3 1 \w+/, "3013 (3 1 fffffff");
    await expect(parseMesh(Buffer.from(text, "latin1"))).rejects.toThrow(/the header claims 268435455 faces/);
  });

  test("cells and faces that were split at hanging nodes give way to their parts", async () => {
    // Two unit squares, of which the right one, cell 4, is cut into cells 2 and 3.
    const found = await summary(`(2 2) (10 (1 1 8 1 2)(0 0 1 0 2 0 2 1 1 1 0 1 1 0.5 2 0.5))
      (12 (2 1 3 1 3)) (12 (3 4 4 20 3))
      (13 (4 1 3 2 2)(2 7 1 2  7 5 1 3  7 8 2 3))
      (13 (5 4 a 3 2)(1 2 1 0  5 6 1 0  6 1 1 0  2 3 2 0  3 8 2 0  8 4 3 0  4 5 3 0))
      (13 (6 b c 1f 2)(2 5 1 4  3 4 4 0))
      (58 (4 4 3 2)(2 2 3)) (59 (b b 6 4)(2 1 2)) (59 (c c 6 5)(2 8 9))`);
    expect(found).toMatchObject({ measure: 2, shapes: { polygon: 1, quadrilateral: 2 } });
    expect(found.boundaries).toEqual({ 5: 7 });
  });
});

describe("SU2", () => {
  const { su2 } = SQUARES;

  test("titles and unknown keys are passed over, but data is not", async () => {
    expect((await summary(`2D mesh\n${su2.replace("NELEM", "MADE_BY= me\nNELEM")}`)).cells).toBe(2);
    await expect(parseMesh(su2.replace("NELEM= 2", "NELEM= 1"))).rejects.toThrow(/expected NMARK=/);
  });

  test("halo cells are refused as such", async () => {
    await expect(parseMesh(su2.replace("top", "SEND_RECEIVE"))).rejects.toThrow(/periodic or partitioned/);
  });
});

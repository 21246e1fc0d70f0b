import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describeMesh, InputError, parseMesh, readMesh } from "fvlbm";
import { describe, expect, test } from "vitest";
import { Scanner } from "../../src/io/mesh/scanner.ts";
import { FOLDER, SAMPLES, SQUARES, sample } from "./samples.ts";

const summary = async (content, options?) => describeMesh(await parseMesh(content, options));

describe("files written by Gmsh, VTK and OpenFOAM", () => {
  test.each(SAMPLES.filter((name) => name.startsWith("plate")))("%s", async (name) => {
    const mesh = await readMesh(new URL(name, FOLDER));
    const whole = describeMesh(mesh);
    expect(whole).toMatchObject({ dimension: 2, nodes: 15, bounds: { min: [0, 0], max: [2, 1] } });
    expect(whole.shapes).toEqual({ triangle: 8, quadrilateral: 4 });
    expect(whole.measure).toBeCloseTo(2, 12);
    expect(whole.boundaries).toEqual({ inlet: 2, 2: 2, "no slip": 4, unnamed: 4 });
    expect(whole.interiorGroups).toEqual({ cut: 2 });
    const inlet = mesh.boundaries.find((group) => group.name === "inlet")?.faces ?? [];
    expect(Array.from(inlet, (face) => mesh.faceCentres[2 * face])).toEqual([0, 0]);

    const right = await summary(sample(name), { region: "right", scale: 0.001 });
    expect(right.bounds).toEqual({ min: [0.001, 0], max: [0.002, 0.001] });
    expect(right.boundaries).toEqual({ cut: 2, 2: 2, "no slip": 2, unnamed: 2 });
    expect((await summary(sample(name), { region: [5, "all"] })).cells).toBe(12);
  });

  test.each(SAMPLES.filter((name) => name.startsWith("block")))("%s", async (name) => {
    const found = await summary(gzipSync(sample(name)));
    expect(found).toMatchObject({ dimension: 3, pieces: 1, bounds: { min: [0, 0, 0], max: [2, 1, 2] } });
    expect(found.shapes).toEqual({ tetrahedron: 24, pyramid: 1, prism: 4, hexahedron: 2 });
    expect(found.measure).toBeCloseTo(3, 12);
    expect(Object.values(found.boundaries)).toEqual([3, 34]);
  });
});

describe("text as people save it", () => {
  const forms = {
    plain: (text) => text,
    "CRLF and a byte-order mark": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
    CR: (text) => text.replaceAll("\n", "\r"),
    "tabs and no last newline": (text) => text.replaceAll(" ", " \t").trim(),
    "lower case": (text) => text.toLowerCase(),
    "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    "big-endian UTF-16": (text) => Buffer.from(text, "utf16le").swap16(),
    "an ArrayBuffer": (text) => new TextEncoder().encode(text).buffer,
  };

  test.each(Object.entries(SQUARES))("%s", async (_, text) => {
    for (const [name, form] of Object.entries(forms)) {
      const expected = { cells: 2, nodes: 4, measure: 1, boundaries: { top: 1, unnamed: 3 } };
      expect(await summary(form(text)), name).toMatchObject(expected);
    }
    for (const encoding of ["utf8", "latin1"] as const) {
      const { boundaries } = await summary(Buffer.from(text.replace("top", "entrée"), encoding));
      expect(boundaries).toEqual({ entrée: 1, unnamed: 3 });
    }
  });

  test("numbers are rounded as JavaScript rounds them", () => {
    const property = fc.property(fc.double({ min: -1e9, max: 1e9, noNaN: true }), fc.nat(20), (x, digits) => {
      for (const text of [x.toFixed(digits), x.toExponential(digits), (x % 7).toPrecision(digits + 1)]) {
        expect(new Scanner(Buffer.from(text)).number()).toBe(Number(text));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

describe("VTK", () => {
  test("polygons in the xz plane", async () => {
    const found = await summary(`# vtk DataFile Version 2.0\n\nASCII\nDATASET POLYDATA
      POINTS 5 float 0 7 0 2 7 0 2 7 1 1 7 2 0 7 1 POLYGONS 1 6 5 0 1 2 3 4`);
    expect(found).toMatchObject({ dimension: 2, measure: 3, shapes: { polygon: 1 } });
  });

  test("Gmsh's group numbers, of either sign", async () => {
    expect((await summary(sample("sheet-gmsh.vtk"))).boundaries).toEqual({ 1: 2, 2: 2, 3: 4, unnamed: 4 });
  });

  test("pieces are joined where their points coincide", async () => {
    const array = (name, values) => `<DataArray type="Int32" Name="${name}">${values}</DataArray>`;
    const piece = (x) => `<Piece NumberOfPoints="4" NumberOfCells="1">
      <Points>${array("Points", `${x} 0 0 ${x + 1} 0 0 ${x} 1 0 ${x + 1} 1 0`)}</Points>
      <Cells>${array("connectivity", "0 1 2 3")}${array("offsets", 4)}${array("types", 8)}</Cells></Piece>`;
    const found = await summary(`<VTKFile type="UnstructuredGrid"><UnstructuredGrid>
      ${piece(0)}<!-- <Piece> -->${piece(1)}</UnstructuredGrid></VTKFile>`);
    expect(found).toMatchObject({ cells: 2, nodes: 6, faces: 7, measure: 2 });
  });
});

describe("refusals", () => {
  const { gmsh, su2, fluent } = SQUARES;
  const edited = (name, from, to) => sample(name).toString().replace(from, to);

  test.each([
    [gmsh.replace("\n5\n", "\n1000000000\n"), /line 9: the header claims 1000000000 nodes/],
    [su2.replace("NPOIN= 4", "NPOIN= 1000000000"), /line 3: the header claims 1000000000 points/],
    [fluent.replace("(2 3 4", "(2 3 3b9aca02"), /line 6: the header claims 1000000000 nodes/],
    [edited("block-gmsh.vtk", /POINTS \d+/, "POINTS 1000000000"), /line 5: the header claims 1000000000/],
    [edited("block-text.vtu", /Points="\d+/, 'Points="1000000000'), /1000000000 points, and the limit/],
    [gmsh.slice(0, -20), /line 20: .* node 2000, which is not defined/],
    [gmsh.slice(0, -14), /line 20: .*truncated/],
    [gmsh.replace("30 0 0 0", "30 0,5 0 0"), /line 11: expected a number, but found "0,5"/],
    [gmsh.replace("30 0 0 0", "30 nan 0 0"), /line 11: expected a number/],
    [gmsh.replace("12 9", "30 9"), /line 12: node 30 is defined twice/],
    [gmsh.replace("30 0 0 0", "30 0 0 0.1"), /not in one plane/],
    [gmsh.replaceAll(/\d+ 2 2 0 1.*/g, "1 15 0 4"), /no 2D or 3D cells.*Physical Surface/],
    [gmsh.replace("2.2", "3.0"), /version 3 of Gmsh's format/],
    [su2.replace("5 0 2 3", "5 0 2 4"), /point 4, but they run from 0 to 3/],
    [su2.replace("3 2 3", "3 1 3"), /"top", at \(0.5, 0.5\), is not a face of any cell/],
    [`NZONE= 2\n${su2}`, /several zones/],
    [fluent.replace("(10 (2", "(3010 (2"), /binary section has no end/],
    [fluent.replace("4 1 2 0", "4 2 2 0"), /faces of cell 2 do not form a polygon/],
    [fluent.replace("(4 1 1 2 2)", "(4 1 1 3 2)"), /the wall "4" has cells on both sides/],
    [`<VTKFile>${"<a>".repeat(100)}`, /nested more than 32 deep/],
    [gzipSync(gmsh).subarray(0, 60), /compressed data is truncated/],
    [gzipSync(Buffer.alloc(2 ** 25)), /expand to more than the limit/],
    [sample("plate.geo"), /Gmsh geometry/],
    ["version https://git-lfs.github.com/spec/v1\n", /Git LFS pointer/],
    ["", /empty/],
    ["x,y\n0,1\n", /not a Gmsh, SU2, Fluent, VTK or VTU mesh/],
  ])("%#: names the cause", async (content, message) => {
    const reading = parseMesh(content);
    await expect(reading).rejects.toThrow(message);
    await expect(reading).rejects.toBeInstanceOf(InputError);
  });

  test("paths and options", async () => {
    const path = fileURLToPath(new URL("plate-41.msh", FOLDER));
    await expect(readMesh(`${path}x`)).rejects.toThrow(`${path}x: there is no such file.`);
    await expect(readMesh(new URL("..", FOLDER))).rejects.toThrow("a folder");
    await expect(readMesh(path, { region: "fluid" })).rejects.toThrow('has "left", "all", "right"');
    await expect(readMesh(path, { scale: 0 })).rejects.toThrow("positive number");
    await expect(readMesh(path, { scael: 2 } as object)).rejects.toThrow('no option "scael"');
  });
});

// What is checked in STEP and STL files before Gmsh sees them, and how it is called. None of this needs Gmsh.
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { InputError, parseMesh, readMesh } from "fvlbm";
import { afterEach, describe, expect, it, vi } from "vitest";
import { stepUnits } from "../../src/io/gmsh-program/step.ts";
import {
  enclosedVolume,
  formatStl,
  nameTriangles,
  nearestTriangle,
  readStl,
} from "../../src/io/gmsh-program/stl.ts";
import { freshPath, SQUARE_SU2, save } from "../cases/support.ts";

afterEach(() => vi.unstubAllEnvs());

const step = (units) =>
  Buffer.from(`ISO-10303-21;\nDATA;\n#1 = PRODUCT('a; SI_UNIT($,.METRE.)');\n${units}
#7 = ( NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.) );
#8 = ( GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT\r\n((#7, #2)) );\nENDSEC;\nEND-ISO-10303-21;`);

const INCH = `#2 = ( CONVERSION_BASED_UNIT('INCH',#3) LENGTH_UNIT() NAMED_UNIT(#5) );
#3 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54E+00),#4); #4 = ( LENGTH_UNIT() SI_UNIT(.CENTI.,.METRE.) );`;

const [O, X, Y, Z] = ["0 0 0", "2 0 0", "0 3 0", "0 0 4"];
const facet = (...corners) =>
  `facet normal 0 0 0\nouter loop\n${corners.map((c) => `vertex ${c}\n`).join("")}endloop\nendfacet\n`;
const BASE = `solid base\n${facet(O, Y, X)}endsolid\n`;
const TETRAHEDRON = `${BASE}solid the sides\n${facet(O, X, Z)}${facet(O, Z, Y)}${facet(X, Y, Z)}endsolid\n`;

function binary(text) {
  const { corners } = readStl(Buffer.from(text));
  const bytes = Buffer.alloc(84 + (50 * corners.length) / 9);
  bytes.write("solid, though binary");
  bytes.writeUInt32LE(corners.length / 9, 80);
  for (const [i, x] of corners.entries()) bytes.writeFloatLE(x, 96 + 50 * Math.floor(i / 9) + 4 * (i % 9));
  return bytes;
}

it.each([
  ["#2=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));", [0.001]],
  ["#2 = ( LENGTH_UNIT ( ) /* ; */ SI_UNIT ( $, .METRE. ) ) ;", [1]],
  [INCH, [0.0254]],
  ["", []],
])("finds the unit in %j", (units, metres) => expect(stepUnits(step(units))).toEqual(metres));

it.each([
  ["text", Buffer.from(TETRAHEDRON)],
  [
    "capitals from Windows",
    Buffer.from(`\ufeff${TETRAHEDRON.toUpperCase().replaceAll("\n", "\r\n")}`, "utf16le"),
  ],
  ["binary", binary(TETRAHEDRON)],
])("reads an STL file in %s, and writes the same triangles", (_, bytes) => {
  const stl = readStl(bytes);
  expect(enclosedVolume(stl)).toBe(4);
  expect(readStl(Buffer.from([...formatStl(stl)].join(""))).corners).toEqual(stl.corners);
});

it("names triangles by their solids, or else by their patches", () => {
  const stl = readStl(Buffer.from(TETRAHEDRON));
  expect(nameTriangles(stl)).toEqual(["base", "the sides", "the sides", "the sides"]);
  expect(nameTriangles(readStl(binary(TETRAHEDRON)))).toEqual(["1", "2", "3", "4"]);
  expect([nearestTriangle(stl, [0.1, 0.1, -0.01]), nearestTriangle(stl, [0.1, 0.01, 0.1])]).toEqual([0, 1]);
});

it.each([
  ["a.stl", BASE, {}, /not closed: 3 edges/],
  ["a.stl", TETRAHEDRON.slice(0, -20), {}, /cut short/],
  ["a.stl", binary(TETRAHEDRON).fill(255, 80, 84), {}, /cut short|not an STL/],
  ["a.stl", TETRAHEDRON.replace("4", "nan"), {}, /not a finite number/],
  ["a.stl", TETRAHEDRON, { size: -1 }, /size/],
  ["a.step", step(INCH).subarray(0, 200), {}, /cut short/],
  ["a.step", step(""), {}, /states no unit/],
  ["a.unv", "    -1\n  2411\n", {}, /cut short/],
  ["a.unv", "    -1\n    -1\n", { size: 1 }, /takes no size/],
  ["a.geo", "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0};", {}, /End the file with a newline/],
  ["a.geo", "Delete { Point{1}; }; // a; b", {}, /needs Gmsh/],
  ["a.su2", SQUARE_SU2, { size: 1 }, /size applies only/],
  ...["Stp", "stl", "unv", "med", "cgns"].map((kind) => [
    `a.${kind}`,
    'Printf("a script");',
    {},
    /this is not an? /,
  ]),
  ["a.STL", TETRAHEDRON, {}, /needs Gmsh.*apt-get install gmsh.*FVLBM_GMSH/],
])("refuses %s (%#)", async (name, contents, options, message) => {
  vi.stubEnv("FVLBM_GMSH", freshPath("gmsh"));
  await expect(readMesh(save(name, contents), options)).rejects.toThrow(message);
});

it("takes no size for a file's content", () =>
  expect(parseMesh(SQUARE_SU2, { size: 1 })).rejects.toThrow(/size/));

const measure = (bytes) => [enclosedVolume(readStl(bytes)), nameTriangles(readStl(bytes)).length];

it.each([
  [stepUnits, step(INCH)],
  [measure, Buffer.from(TETRAHEDRON)],
  [measure, binary(TETRAHEDRON)],
])("a damaged file gives finite numbers or an InputError (%#)", (read, original) => {
  const change = fc.tuple(fc.nat(original.length - 1), fc.nat(20), fc.uint8Array({ maxLength: 4 }));
  const check = ([at, length, by]) => {
    try {
      const bytes = Buffer.concat([original.subarray(0, at), by, original.subarray(at + length)]);
      return [read(bytes)].flat().every(Number.isFinite);
    } catch (error) {
      return error instanceof InputError;
    }
  };
  fc.assert(fc.property(change, check), { seed: 1, numRuns: 300 });
});

describe.skipIf(process.platform === "win32")("with a stand-in for Gmsh", () => {
  /** Gives a function that returns the arguments that it got. */
  function standIn(body) {
    const record =
      'require("fs").writeFileSync(__filename + ".json", JSON.stringify(process.argv.slice(2)));';
    const path = save("gmsh.cjs", `#!${process.execPath}\n${record}\n${body}`);
    chmodSync(path, 0o755);
    vi.stubEnv("FVLBM_GMSH", path);
    return () => JSON.parse(readFileSync(`${path}.json`, "utf8"));
  }

  it.each([
    ['console.error("Warning : Surface 3 consists of no elements")', /Gmsh failed: Surface 3 consists of no/],
    ["process.exit(7)", /status 7/],
    ['process.kill(process.pid, "SIGKILL")', /ended by SIGKILL.*memory/],
    ["", /mesh cannot be read/],
  ])("%j is an error, and leaves no files", async (body, message) => {
    const words = standIn(body);
    const path = save(`-a "b" $c; 'd'.geo`, "");
    await expect(readMesh(path)).rejects.toThrow(message);
    expect([words()[0], existsSync(dirname(words()[1]))]).toEqual([path, false]);
  });
});

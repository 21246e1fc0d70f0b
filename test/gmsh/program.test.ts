// Parts with known volumes and flows, through the real Gmsh.
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { describeMesh, readMesh } from "fvlbm";
import { describe, expect, it } from "vitest";
import { runCommand } from "../../src/cli/commands.ts";
import { keepingMesh } from "../../src/io/case/kept-mesh.ts";
import { save } from "../cases/support.ts";

const GMSH = process.env.FVLBM_GMSH || "gmsh";
const build = spawnSync(GMSH, ["-info"], { encoding: "utf8" });
const has = (feature) => new RegExp(`\\b${feature}\\b`, "i").test(`${build.stdout}${build.stderr}`);

const OCC = 'SetFactory("OpenCASCADE");\n';

/** A box of 2 × 1 × 1, with a square patch in its floor and a cubic hole within. */
const NAMED = `${OCC}Box(1) = {0, 0, 0, 2, 1, 1}; Box(2) = {0.25, 0.25, 0.25, 0.5, 0.5, 0.5};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Rectangle(50) = {1.25, 0.25, 0, 0.5, 0.5}; BooleanFragments{ Volume{3}; Delete; }{ Surface{50}; Delete; }
rest() = Surface{:}; rest() -= {50};
Physical Surface("jet") = {50}; Physical Surface("walls") = {rest()}; Physical Volume("fluid") = Volume{:};
Mesh.StlOneSolidPerSurface = 2; Mesh.MeshSizeMax = 0.4;\n`;

function exported(script, name, stage = "-0") {
  const source = save("source.geo", `${script}\n`);
  const path = join(dirname(source), name);
  execFileSync(GMSH, [source, stage, "-v", "1", "-o", path], { stdio: "ignore" });
  return path;
}

const described = async (path, options = {}) => describeMesh(await readMesh(path, options));

describe.skipIf(!has("OpenCASCADE"))("where Gmsh is installed", () => {
  it("a STEP pipe in millimetres goes from file to Poiseuille's forces in one command", async () => {
    const part = exported(`${OCC}Cylinder(1) = {0, 0, 0, 6, 0, 0, 2};`, `a "pipe" $x.step`);
    const path = save(
      "pipe.yaml",
      `mesh: { file: '${part}', size: 0.4 mm }
fluid: { kinematicViscosity: 100 cSt, density: 1000 }
boundaries: { 3: { type: inlet, pressure: 3 Pa }, 2: { type: outlet }, "*": { type: wall } }`,
    );
    const [out, err] = [[], []];
    const status = await runCommand(["run", path, "--json"], {
      out: (l) => out.push(l),
      err: (l) => err.push(l),
    });
    expect([status, err[0]]).toEqual([0, expect.stringMatching(/\n {2}3 +1\.2\d+e-5 .*\(-1, 0, 0\)/)]);
    const { boundaries } = JSON.parse(out[0]);
    const area = Math.PI * 2e-3 ** 2;
    expect(Math.abs(boundaries[1].force[0] / (3 * area) - 1)).toBeLessThan(0.02);
    expect(Math.abs(boundaries[2].flowRate / ((3 * area * 2e-3 ** 2) / (8 * 0.1 * 6e-3)) - 1)).toBeLessThan(
      0.05,
    );
  });

  it("a STEP file's unit gives metres, a scale replaces it, and a size in the wrong unit is refused", async () => {
    const text = readFileSync(exported(`${OCC}Box(1) = {0, 0, 0, 2, 1, 1};`, "box.step"), "utf8");
    const part = save("box.STP", text.replaceAll(".MILLI.", ".CENTI."));
    expect((await described(pathToFileURL(part), { size: 0.005 })).measure / 2e-6).toBeCloseTo(1, 10);
    expect((await described(part, { size: 5, scale: 10 })).measure).toBeCloseTo(2000, 7);
    await expect(readMesh(part, { size: 0.5 })).rejects.toThrow(/larger than the whole geometry/);
    await expect(readMesh(part, { size: 5e-6 })).rejects.toThrow(/would give about 8e\+0*10 cells/);
  });

  it("solids that touch are joined, and a loose surface is refused", async () => {
    const boxes = `${OCC}Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 1, 1};`;
    const { pieces, regions } = await described(exported(boxes, "two.step"), { size: 5e-4 });
    expect([pieces, Object.keys(regions)]).toEqual([1, ["volume 1", "volume 2"]]);
    const loose = exported(`${boxes} Rectangle(50) = {0, 0, 3, 1, 1};`, "loose.step");
    await expect(readMesh(loose, { size: 5e-4 })).rejects.toThrow(/bounds no volume/);
  });

  it.for([
    ["geo", { size: 0.3 }],
    ["stl", { size: 0.3 }],
    ["unv", {}],
    ["med", {}],
    ["cgns", {}],
  ])("a .%s file keeps its volume and its names", async ([format, options], { skip }) => {
    skip(/med|cgns/.test(format) && !has(format), `this Gmsh lacks ${format}`);
    const path = format === "geo" ? save("a.geo", NAMED) : exported(NAMED, `a.${format}`, "-3");
    const { measure, surfaces } = await described(path, options);
    const near = (values) => values.map((x) => expect.closeTo(x, 8));
    expect([measure, surfaces.walls.area, surfaces.jet.area]).toEqual(near([1.875, 11.25, 0.25]));
    const { centre, extent, normal } = surfaces.jet;
    expect([...centre, ...extent, ...normal]).toEqual(near([1.5, 0.5, 0, 0.5, 0.5, 0, 0, 0, -1]));
  });

  it("an STL tube of slivers, as CAD writes it, has one wall and two ends", async () => {
    const { surfaces } = await described(exported(`${OCC}Cylinder(1) = {0, 0, 0, 4, 0, 0, 1};`, "a.stl"), {
      size: 0.3,
    });
    const turns = Object.values(surfaces).map(({ area }) => area / Math.PI);
    expect(turns).toEqual([8, 1, 1].map((value) => expect.closeTo(value, 1)));
  });

  it("a size overrides a script's own, and a kept mesh follows the files that it includes", async () => {
    const file = save(
      "a.geo",
      `${OCC}Include "w.geo";\nRectangle(1) = {0, 0, 0, w, 1}; Mesh.MeshSizeMax = 1;\n`,
    );
    const make = keepingMesh();
    for (const width of [1, 2]) {
      writeFileSync(join(dirname(file), "w.geo"), `w = ${width};\n`);
      const { boundaries } = describeMesh(await make({ file, scale: 0.01, size: 5e-4 }));
      expect(boundaries).toEqual({ 1: 20 * width, 2: 20, 3: 20 * width, 4: 20 });
    }
  });

  it.each([
    ["Rectangle(1) = {0, 0, 0, 1, 1};\nDisk(2) = {absent, 0, 0, 1};", /a\.geo', line 3: Unknown variable/],
    ["Rectangle(1) = {0, 0, 0, 1, 1}; Mesh.MeshSizeMax = 1; Mesh 2;", /size would have no effect/],
  ])("refuses %j", async (script, message) => {
    await expect(readMesh(save("a.geo", `${OCC}${script}\n`), { size: 0.1 })).rejects.toThrow(message);
  });
});

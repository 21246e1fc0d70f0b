import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { box, describeMesh, InputError, readMesh, solveSteady } from "fvlbm";
import { afterAll, describe, expect, test } from "vitest";
import { agglomerated, extruded, mixedPolygons, seededRandom } from "../support/meshes.ts";
import { meshOrRefusal, mutate, RUNS } from "./mutate.ts";
import { FOLDER } from "./samples.ts";
import { polyMesh, saveFiles } from "./writers.ts";

const root = mkdtempSync(join(tmpdir(), "fvlbm-foam-"));
afterAll(() => rmSync(root, { recursive: true }));

function caseOf(files, folder = "constant/polyMesh", gzip = false): string {
  const path = mkdtempSync(join(root, "case"));
  saveFiles(join(path, folder), files, gzip);
  return path;
}

const read = (mesh, options?) => readMesh(caseOf(polyMesh(mesh, options)));
const block = (cells, size = [1, 1, 1]) => box({ size, cells });
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const FLAT = { back: "empty", front: "empty" };
const cyclic = (a, b) => ({ [a]: `cyclic; neighbourPatch ${b}`, [b]: `cyclic; neighbourPatch ${a}` });
const fluid = { kinematicViscosity: 1 };
const walls = { "*": { type: "wall" } };

describe("a polyMesh", () => {
  test("that polyDualMesh wrote", async () => {
    const found = describeMesh(await readMesh(new URL("polyMesh", FOLDER)));
    expect(found).toMatchObject({ dimension: 3, measure: expect.closeTo(2, 12), pieces: 1 });
    expect(Object.keys(found.boundaries)).toEqual(["inlet", "walls"]);
    expect(found.shapes.polyhedron).toBeGreaterThan(0);
  });

  test.each([undefined, "", "LSB;label=64;scalar=64", "MSB;label=32;scalar=32"])(
    "with the arch %s",
    async (arch) => {
      const mesh = agglomerated(block([4, 4, 2]));
      const files = polyMesh(mesh, { arch, zones: { core: [0, 1, 2], tip: [2, 3], none: [] } });
      for (const gzip of [false, true]) {
        const found = describeMesh(await readMesh(caseOf(files, undefined, gzip)));
        const { shapes, boundaries, faces } = describeMesh(mesh);
        expect(found).toMatchObject({ shapes, boundaries, faces, measure: expect.closeTo(1, 12) });
        expect(found.regions).toEqual({ core: 3, tip: 2 });
      }
    },
  );

  test("is found from its case, its own folder or a .foam file, and by the command", async () => {
    const path = caseOf(polyMesh(block([3, 2, 2]), { zones: { core: [0, 1] } }));
    writeFileSync(join(path, "a.foam"), "");
    for (const tail of ["", "constant", "constant/polyMesh/", "a.foam"]) {
      expect((await readMesh(join(path, tail))).cellCount).toBe(12);
    }
    expect((await readMesh(path, { region: "core", scale: 2 })).cellVolumes[1]).toBeCloseTo(8 / 12, 12);
    const problem = { mesh: ".", fluid, boundaries: walls };
    writeFileSync(join(path, "case.json"), JSON.stringify(problem));
    for (const operand of [path, join(path, "case.json")]) {
      const printed = execFileSync(process.execPath, ["dist/lib/cli.js", "mesh", operand, "--json"]);
      expect(JSON.parse(String(printed)).cells).toBe(12);
    }
  });

  test("is read though polyDualMesh left the zones of another", async () => {
    const zoned = async (zones) => describeMesh(await read(block([2, 1, 1]), { zones }));
    expect((await zoned({ fluid: [0, 1, 2, 3] })).regions).toEqual({ fluid: 2 });
    const parted = await zoned({ a: [0], b: [1, 2, 3] });
    expect([parted.regions, codes(parted)]).toEqual([{}, ["staleZones"]]);
  });

  test("warns of a later mesh in the case", async () => {
    const files = polyMesh(block([2, 2, 2]));
    const path = caseOf(files);
    saveFiles(join(path, "2/polyMesh"), files);
    expect(describeMesh(await readMesh(path)).warnings[0].message).toContain("2/polyMesh");
    expect((await readMesh(join(path, "2/polyMesh"))).warnings).toBeUndefined();
  });
});

describe("empty patches", () => {
  test.each([
    [[1, 3, 4], { left: "empty", right: "empty" }, [3, 5]],
    [[3, 1, 4], { bottom: "empty", top: "empty" }, [2, 5]],
    [[3, 4, 1], FLAT, [2, 3]],
  ])("make a 2D mesh of %j cells", async (cells, patches, max) => {
    const found = describeMesh(await read(block(cells, [2, 3, 5]), { patches }));
    expect(found).toMatchObject({
      dimension: 2,
      shapes: { quadrilateral: 12 },
      bounds: { min: [0, 0], max },
    });
    expect(Object.keys(found.boundaries)).toHaveLength(4);
    expect(found.constraints).toBeUndefined();
  });

  test("make polygons of prisms", async () => {
    const plane = mixedPolygons({ size: [2, 1], cells: [6, 6] });
    const { shapes, boundaries } = describeMesh(plane);
    expect(describeMesh(await read(extruded(plane, 1), { patches: FLAT }))).toMatchObject({
      shapes,
      boundaries,
    });
  });

  test.each([
    [[2, 2, 2], (point) => point],
    [[2, 2, 1], ([x, y, z]) => [x, y, z + 0.3 * x]],
    [[2, 2, 1], ([x, y, z]) => [x + 0.3 * z, y, z]],
  ])("are mirrors, with a warning, on what is no plane layer (%#)", async (cells, move) => {
    const mesh = await read(block(cells), { patches: FLAT, move });
    expect([mesh.dimension, mesh.constraints.front.type, ...codes(mesh)]).toEqual([
      3,
      "symmetry",
      "notPlane",
    ]);
  });
});

describe("patches that fix their condition", () => {
  test("half a periodic channel has Poiseuille's rate, on a refined mesh too", async () => {
    const patches = { ...FLAT, ...cyclic("left", "right"), top: "symmetryPlane" };
    const mesh = await read(block([3, 8, 1]), { patches });
    const flow = await solveSteady({ mesh, fluid, acceleration: [3, 0], boundaries: walls });
    expect([flow.flowRate("right"), codes(flow)]).toEqual([expect.closeTo(1, 2), []]);
    const estimate = await flow.errorEstimate({ force: "bottom", direction: [1, 0] });
    expect(estimate.corrected).toBeCloseTo(3, 4);
    const closed = await solveSteady({
      mesh,
      fluid,
      acceleration: [3, 0],
      boundaries: { left: { type: "wall" }, ...walls },
    });
    expect(closed.probe([0.5, 0.5]).velocity[0]).toBeCloseTo(0, 6);
  });

  test("a wedge, with points doubled on its axis, has Hagen and Poiseuille's speed", async () => {
    const half = (2.5 * Math.PI) / 180;
    const patches = { back: "wedge", front: "wedge", bottom: "empty", ...cyclic("left", "right") };
    const move = ([x, r, s]) => [x, r, r * (2 * s - 1) * Math.tan(half) + 0];
    const mesh = await read(block([3, 24, 1]), { patches, move });
    expect(describeMesh(mesh).shapes).toEqual({ prism: 3, hexahedron: 69 });
    const flow = await solveSteady({ mesh, fluid, acceleration: [4, 0, 0], boundaries: walls });
    expect([flow.probe([0.5, 0.5, 0]).velocity[0], codes(flow)]).toEqual([expect.closeTo(0.75, 2), []]);
    const spun = await solveSteady({
      mesh,
      fluid,
      boundaries: { top: { type: "wall", velocity: [1, 0, 1] } },
    });
    expect(codes(spun)).toContain("wedgeSwirl");
  });

  test.each([
    [cyclic("left", "right"), ([s, r, z]) => [(1 + r) * Math.sin(s), (1 + r) * Math.cos(s), z], /rotational/],
    [{ left: "cyclicAMI; neighbourPatch right" }, undefined, /"cyclicAMI"/],
    [{ left: "overset" }, undefined, /overset/],
    [{ left: "cyclic" }, undefined, /foamUpgradeCyclics/],
  ])("%j is not taken for a wall", async (patches, move, message) => {
    const mesh = await read(block([3, 3, 3]), { patches, move });
    await expect(solveSteady({ mesh, fluid, boundaries: walls })).rejects.toThrow(message);
    const slip = { type: "slip" };
    await solveSteady({ mesh, fluid, boundaries: { left: slip, right: slip, ...walls } });
  });
});

describe("baffles", () => {
  const patches = { ...FLAT, ...cyclic("left", "right") };
  const middle = ([, y]) => Math.abs(y - 0.5) < 1e-9;

  test("part a channel into two, with a quarter of its rate", async () => {
    const mesh = await read(block([3, 16, 1]), { patches, baffle: middle });
    expect(describeMesh(mesh)).toMatchObject({ pieces: 2, thinWalls: { near: 3, far: 3 } });
    const flow = await solveSteady({ mesh, fluid, acceleration: [48, 0], boundaries: walls });
    expect(flow.flowRate("right")).toBeCloseTo(1, 2);
  });

  test.each([
    [[3, 4, 1], FLAT, 2],
    [[3, 4, 3], {}, 4],
  ])("of a single face stay walls, on %j cells", async (cells, flat, pieces) => {
    const baffle = (point) => point.every((x) => Math.abs(x - 0.5) < 1e-9);
    const found = describeMesh(await read(block(cells), { patches: flat, baffle }));
    expect(found).toMatchObject({ measure: expect.closeTo(1, 12), thinWalls: { near: pieces, far: pieces } });
  });

  test("that are cyclic pass the fluid, with a warning", async () => {
    const mesh = await read(block([3, 16, 1]), {
      patches: { ...patches, ...cyclic("near", "far") },
      baffle: middle,
    });
    const problem = { mesh, fluid, acceleration: [12, 0] };
    const flow = await solveSteady({ ...problem, boundaries: walls });
    expect([flow.flowRate("right"), codes(flow)]).toEqual([expect.closeTo(1, 2), ["cyclicBaffle"]]);
    const stated = await solveSteady({
      ...problem,
      boundaries: { near: { type: "periodic", with: "far" }, ...walls },
    });
    expect(codes(stated)).toEqual([]);
    const short = await read(block([3, 16, 1]), {
      patches: { ...patches, ...cyclic("near", "far") },
      baffle: (point) => middle(point) && point[0] < 0.6,
    });
    const driven = (name, partner) =>
      solveSteady({
        mesh: short,
        fluid,
        boundaries: { [name]: { type: "periodic", with: partner, flowRate: 1 }, ...walls },
      });
    expect((await driven("left", "right")).probe([0.5, 0.25]).velocity[0]).toBeCloseTo(1.125, 1);
    await expect(driven("near", "far")).rejects.toThrow(/baffle have no period/);
  });
});

describe("refusals", () => {
  const sound = polyMesh(block([2, 1, 1]));
  const binary = polyMesh(block([2, 1, 1]), { arch: "LSB;label=32;scalar=64" });
  const edited = (name, from, to, files = sound) =>
    caseOf({ ...files, [name]: Buffer.from(files[name].toString("latin1").replace(from, to), "latin1") });
  const bare = (folder) => {
    const path = mkdtempSync(join(root, "case"));
    mkdirSync(join(path, folder));
    return path;
  };
  const { owner: _, ...ownerless } = sound;

  test.each([
    [() => edited("points", "12\n(", "20000000\n("), /points: line \d+: the header claims 20000000 points/],
    [() => edited("points", "12\n(", "20000000\n(", binary), /points: byte \d+: the header claims 20000000/],
    [() => edited("faces", "11\n(", "100000000\n("), /faces: .*the header claims 100000000 faces/],
    [() => edited("owner", /11\(.*/, "2000000000{0}"), /owner: .*2000000000 owners, and the limit/],
    [() => edited("owner", "11(0", "11(19999999"), /cell 19999999, but there are too few faces/],
    [() => edited("points", "12\n(", "11\n("), /expected the end of the 11 points/],
    [() => edited("faces", "label=32", "label=64", binary), /does not end after/],
    [() => edited("faces", /4\(\d+/, "4(12"), /must be from 0 to 11, but one is 12/],
    [() => edited("boundary", "nFaces 1;", "nFaces 2000000000;"), /claims face 11, but there are only 11/],
    [() => edited("boundary", "nFaces 1;", "nFaces 0;"), /face 1 has no neighbour, and is in no patch/],
    [() => edited("boundary", "type patch", "type processor"), /part of a decomposed case/],
    [() => caseOf(sound, "processor0/constant/polyMesh"), /decomposed.*reconstructParMesh/],
    [() => caseOf(sound, "constant/air/polyMesh"), /one of "constant\/air\/polyMesh"/],
    [() => caseOf(ownerless), /no file "owner"/],
    [() => bare("system"), /Run blockMesh/],
    [() => join(caseOf(sound), "constant/polyMesh/points"), /Give the path to the case's folder/],
  ])("%#: names the cause", async (make, message) => {
    const reading = readMesh(make());
    await expect(reading).rejects.toThrow(message);
    await expect(reading).rejects.toBeInstanceOf(InputError);
  });
});

test.each([
  ["polyhedra in text", agglomerated(block([2, 2, 2])), { zones: { core: [0, 1] } }],
  ["binary polyhedra", agglomerated(block([2, 2, 2])), { arch: "", zones: { core: [0, 1] } }],
  [
    "a plane with a baffle",
    block([3, 2, 1]),
    { patches: { ...FLAT, ...cyclic("left", "right") }, baffle: ([x]) => x === 0.5 },
  ],
])("%s, mutated or cut short", async (name, mesh, options) => {
  const files = polyMesh(mesh, options);
  const path = caseOf(files, ".");
  const random = seededRandom(name.length);
  let refusals = 0;
  for (let run = 0; run < RUNS; run++) {
    const [file, bytes] = Object.entries(files)[run % 6];
    const cut = run % 5 === 0;
    writeFileSync(join(path, file), cut ? bytes.subarray(0, random() * bytes.length) : mutate(bytes, random));
    const found = await meshOrRefusal(readMesh(path));
    if (!found) refusals++;
    else if (cut) expect(found.cellCount).toBe(mesh.cellCount);
    writeFileSync(join(path, file), bytes);
  }
  expect(refusals).toBeGreaterThan(0);
});

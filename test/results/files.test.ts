import { existsSync, readFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { readCase } from "../../src/io/case/index.ts";
import type { WriteOptions } from "../../src/io/output/write.ts";
import { meshFromArrays } from "../../src/mesh/arrays.ts";
import { box, rectangle } from "../../src/mesh/grid.ts";
import type { Point } from "../../src/mesh/points.ts";
import { freshPath, saveCase } from "../cases/support.ts";
import { curlOf, DENSITY, exactFlow, VISCOSITY } from "../support/exact-flow.ts";
import { annulus, extruded, irregularTriangles, jitteredBox, mixedPolygons } from "../support/meshes.ts";
import { decodePng, parseCsv, python, pythonHas, shadingOf, strokesOf, textsOf } from "./readers.ts";

const square = (n: number) => ({ size: [1, 1], cells: [n, n] });
const cube = { size: [1, 1, 1], cells: [3, 3, 3] };
const poiseuille = {
  velocity: ([, y]: Point) => [6 * y * (1 - y), 0],
  pressure: ([x]: Point) => 1 - x,
  types: { left: "inlet", right: "outlet" } as const,
};
const channel = exactFlow(rectangle(square(8)), poiseuille);
const ring = exactFlow(annulus(rectangle({ size: [1, 1], cells: [6, 48] }), 1, 2), {
  velocity: ([x, y]) => [-y, x],
});
const linear = { velocity: (p: Point) => [...p], pressure: ([x, y, z = 0]: Point) => x + 2 * y + 4 * z };
const solid = exactFlow(jitteredBox(cube), linear);

describe("tables", () => {
  const table = async (options: WriteOptions, flow = channel) => parseCsv(await flow.render("csv", options));

  test("hold every digit of the cells, a line and the stream function", async () => {
    expect((await table({})).map((row) => Number(row.pressure))).toEqual([...channel.pressure]);
    const line = await table({ from: [0.5, 0], to: [0.5, 1], count: 5 });
    expect(line.map((row) => Number(row.velocity_x))).toEqual(
      [0, 1.125, 1.5, 1.125, 0].map((u) => expect.closeTo(u, 9)),
    );
    for (const { y, streamFunction } of await table({ table: "streamFunction" }))
      expect(Number(streamFunction)).toBeCloseTo(3 * Number(y) ** 2 - 2 * Number(y) ** 3, 2);
  });

  test("give coefficients of forces, and of pressure and friction along a wall", async () => {
    const reference = { speed: 2, length: 1, pressure: 0.5 };
    const friction = (6 * VISCOSITY) / 2;
    const [top] = await table({ boundary: "top", reference });
    expect(Number(top.coefficient_drag)).toBeCloseTo(friction, 8);
    const rows = await table({ table: "boundary", reference });
    expect(rows).toHaveLength(16);
    for (const row of rows) {
      expect(Number(row.frictionCoefficient)).toBeCloseTo(friction, 8);
      expect(Number(row.pressureCoefficient)).toBeCloseTo((0.5 - Number(row.x)) / (2 * DENSITY), 12);
    }
  });

  test("list vortices, streamlines and steps, and keep their header when empty", async () => {
    const cell = exactFlow(rectangle(square(12)), { velocity: curlOf((x, y) => x * (1 - x) * y * (1 - y)) });
    expect((await table({ table: "vortices" }, cell)).map(({ x }) => Number(x))).toEqual([
      expect.closeTo(0.5, 6),
    ]);
    const lines = await table({
      seeds: [
        [0.5, 0.25],
        [0.5, 0.5],
      ],
    });
    for (const { line, y } of lines) expect(Number(y)).toBeCloseTo(0.25 * (Number(line) + 1), 8);
    expect((await table({ table: "history" })).map(({ residual }) => residual)).toEqual([
      "0.1",
      expect.any(String),
      "1e-9",
    ]);
    expect(await channel.render("csv", { table: "separation" })).toBe("type,boundary,piece,distance,x,y\n");
    expect(await channel.render("csv", { table: [{ t: 1 }, { t: 2, f: [3, 4] }] })).toBe(
      "t,f_x,f_y\n1,,\n2,3,4\n",
    );
  });
});

describe("pictures", () => {
  const grey = { field: "pressure", colours: "grey", streamlines: false, width: 300 } as const;
  /** The value that a pixel's grey stands for. */
  const shown = ([red]: number[], high: number) => (high * (red - 0x70)) / (0xfa - 0x70);
  const places = [
    [0.1, 0.1],
    [0.8, 0.3],
    [0.4, 0.9],
  ];

  test("put each value at its place, in the whole mesh and in a view", async () => {
    const flow = exactFlow(mixedPolygons(square(6)), linear);
    const whole = shadingOf(await flow.render("svg", { ...grey, range: [0, 3] }));
    const part = shadingOf(await flow.render("svg", { ...grey, range: [0, 3], view: { x: [0.5, 1] } }));
    for (const [s, t] of places) {
      expect(shown(whole.at(s, t), 3)).toBeCloseTo(s + 2 * t, 1);
      expect(shown(part.at(s, t), 3)).toBeCloseTo(0.5 + s / 2 + 2 * t, 1);
    }
  });

  test.each<[WriteOptions["slice"], (s: number, t: number) => Point]>([
    [undefined, (s, t) => [s, t, 0.5]],
    [{ z: 1 }, (s, t) => [s, t, 1]],
    [{ y: 0 }, (s, t) => [s, 0, t]],
    [{ x: 0.3 }, (s, t) => [0.3, t, s]],
    [{ point: [0.5, 0.5, 0.5], normal: [-1, 0, 1] }, (s, t) => [s, t, s]],
  ])("slice a solid at %j", async (slice, pointAt) => {
    const shading = shadingOf(await solid.render("svg", { ...grey, range: [0, 7], slice }));
    for (const [s, t] of places)
      expect(Math.abs(shown(shading.at(s, t), 7) - linear.pressure(pointAt(s, t)))).toBeLessThan(0.07);
  });

  test("leave a hole clear, and draw streamlines that follow the flow", async () => {
    const svg = await ring.render("svg");
    const shading = shadingOf(svg);
    expect([shading.at(0.5, 0.5)[3], shading.at(0.5, 0.1)[3]]).toEqual([0, 255]);
    const [left, top, size] = (svg.match(/<image x="(.*?)" y="(.*?)" width="(.*?)"/) ?? [])
      .slice(1)
      .map(Number);
    const lines = strokesOf(svg, "#ffffff");
    expect(lines.length).toBeGreaterThan(5);
    for (const line of lines) {
      const radii = line.map(([x, y]) => Math.hypot(x - left - size / 2, y - top - size / 2));
      expect(Math.max(...radii) - Math.min(...radii)).toBeLessThan(1.5);
    }
  });

  test("are sound PNG files, of a fluid at rest or of NaN too", async () => {
    for (const speed of [0, Number.NaN]) {
      const flow = exactFlow(rectangle(square(3)), { velocity: () => [speed, speed] }, { converged: false });
      const { width, at } = decodePng(await flow.render("png", { width: 200 }));
      expect([width, at(0.001, 0.001)]).toEqual([200, [255, 255, 255, 255]]);
      expect(textsOf(await flow.render("svg", { width: 200 }))).toContain("(not converged)");
    }
  });
});

describe("line plots", () => {
  test("draw the chosen columns to scale, beside other data", async () => {
    const compare = [{ label: "Exact", x: [1.5], y: [0.5] }];
    const svg = await channel.render("svg", {
      from: [0.5, 0],
      to: [0.5, 1],
      count: 5,
      x: "velocity_x",
      y: "y",
      compare,
    });
    expect(textsOf(svg)).toEqual(expect.arrayContaining(["Velocity along x", "y", "Computed", "Exact"]));
    const [[wall, quarter], [, middle]] = strokesOf(svg, "#0072b2");
    expect((quarter[0] - wall[0]) / (middle[0] - wall[0])).toBeCloseTo(0.75, 3);
    expect((wall[1] - quarter[1]) / (wall[1] - middle[1])).toBeCloseTo(0.5, 3);
    expect(svg).toMatch(/<path fill="#d55e00" d="M\d/);
  });

  test("break across a body, and name each boundary", async () => {
    expect(
      strokesOf(await ring.render("svg", { from: [-2, 0], to: [2, 0], count: 9 }), "#0072b2"),
    ).toHaveLength(4);
    const texts = textsOf(await channel.render("svg", { boundary: ["top", "bottom"], y: "shear" }));
    expect(texts).toEqual(expect.arrayContaining(["top", "bottom", "Wall shear stress", "Distance"]));
    expect(decodePng(await channel.render("png", { table: "history", width: 320 })).height).toBe(210);
  });
});

test.each<[RegExp, string, object]>([
  [/must end in/, "a.jpg", {}],
  [/"colors".*mean "colours"/, "a.png", { colors: "grey" }],
  [/"velocityZ"/, "a.png", { field: "velocityZ" }],
  [/misses the mesh/, "a.svg", { view: { x: [2, 3] } }],
  [/low < high/, "a.svg", { range: [1, 1] }],
  [/Only a 3D flow/, "a.html", { slice: { z: 0 } }],
  [/width/, "a.png", { width: 1e6 }],
  [/"field" is for a picture/, "a.png", { boundary: "top", field: "pressure" }],
  [/"log" is for a line plot/, "a.html", { pictures: [{ log: "y" }] }],
  [/"presure".*mean "pressure"/, "a.svg", { boundary: "top", y: "presure" }],
  [/one length/, "a.svg", { table: "history", compare: [{ x: [1, 2], y: [1] }] }],
  [/"count" has no effect/, "a.csv", { table: "vortices", count: 3 }],
  [/both "from" and "to"/, "a.csv", { from: [0, 0] }],
  [/outside the mesh/, "a.csv", { seeds: [[2, 2]] }],
])("%s is refused in a script, and in a case before the solve", async (message, name, options) => {
  const path = freshPath(name);
  await expect(channel.write(path, options)).rejects.toSatisfy(
    (e) => e instanceof InputError && message.test(e.message),
  );
  expect(existsSync(path)).toBe(false);
  await expect(readCase(saveCase({ output: [{ path: name, ...options }] }))).rejects.toThrow(
    /line 5: output\[0\]/,
  );
});

test.skipIf(!pythonHas("html"))("names stay text for Python's readers of HTML, XML and CSV", async () => {
  const names = ['</td><script>alert("x")</script>', "=1+1", 'a,"b"\nc', "]]>&amp; é\u0001"];
  const grid = rectangle(square(4));
  const mesh = { ...grid, boundaries: grid.boundaries.map((group, k) => ({ ...group, name: names[k] })) };
  const flow = exactFlow(mesh, poiseuille, { settings: { [names[0]]: names[0] }, reason: names[0] });
  const [title, label] = names;
  const files = {
    csv: await flow.render("csv", { table: "forces" }),
    html: await flow.render("html", { title, pictures: [{ title, label, width: 100 }, { boundary: names }] }),
    svg: await flow.render("svg", { boundary: names, title }),
    vtu: await flow.render("vtu", {
      cellData: Object.fromEntries(names.map((name) => [name, flow.pressure])),
    }),
  };
  const read = python(
    `import csv, io, html.parser, xml.etree.ElementTree as xml
tags, texts = set(), []
class Page(html.parser.HTMLParser):
    def handle_starttag(self, tag, attributes): tags.add(tag)
    def handle_data(self, text): texts.append(text)
Page().feed(data["html"])
result = dict(tags=list(tags), html=texts, csv=[row[0] for row in csv.reader(io.StringIO(data["csv"]))],
    svg=list(xml.fromstring(data["svg"]).itertext()),
    vtu=[array.get("Name") for array in xml.fromstring(data["vtu"].encode()).iter("DataArray")])`,
    files,
  );
  expect(read.csv).toEqual(["boundary", ...names.with(1, "'=1+1")]);
  const legal = names.map((name) => name.replace("\u0001", "\ufffd"));
  for (const format of ["html", "svg", "vtu"]) expect(read[format]).toEqual(expect.arrayContaining(legal));
  expect(read.tags).not.toContain("script");
  expect(files.html).not.toMatch(/(src|href)="(?!data:)/);
});

test.skipIf(!pythonHas("vtkmodules"))(
  "VTK reads every kind of cell, with its size and its values",
  async () => {
    const prismAndPyramid = meshFromArrays({
      nodes: [
        [0, 0, 0],
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
        [1, 0, 1],
        [0, 1, 1],
        [0.5, -1, 0.5],
      ],
      cells: [
        [0, 1, 2, 3, 4, 5],
        [0, 1, 4, 3, 6],
      ],
    });
    const meshes = [
      rectangle(square(3)),
      irregularTriangles(square(3)),
      mixedPolygons(square(6)),
      box(cube),
      solid.mesh,
      prismAndPyramid,
      extruded(mixedPolygons({ ...square(4), jitter: 0 }), 2),
    ];
    const flows = meshes.map((mesh) => exactFlow(mesh, linear));
    const paths = flows.map(() => freshPath("flow.vtu"));
    for (const [k, flow] of flows.entries())
      await flow.write(paths[k], { pointData: { place: flow.mesh.nodes }, time: 2.5 });
    const read = python(
      `from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
from vtkmodules.vtkCommonDataModel import vtkWedge
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
def values(array): return [array.GetValue(k) for k in range(array.GetNumberOfValues())]
def turns_prisms_back():
    # Older releases, such as 9.1, have a prism's first triangle as an outward face.
    prism = vtkWedge()
    for i in range(6): prism.GetPointIds().SetId(i, i)
    return [prism.GetFace(0).GetPointId(i) for i in range(3)] == [0, 1, 2]
result = []
for path in data:
    reader, sizes = vtkXMLUnstructuredGridReader(), vtkCellSizeFilter()
    reader.SetFileName(path)
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    grid = sizes.GetOutput()
    for k in range(grid.GetNumberOfCells()):
        if grid.GetCellType(k) == 13 and turns_prisms_back():
            volumes = grid.GetCellData().GetArray("Volume")
            volumes.SetValue(k, -volumes.GetValue(k))
        if grid.GetCellType(k) != 7: continue
        # The filter takes a polygon to be convex, so use the shoelace formula on the corners that VTK read.
        p = [grid.GetCell(k).GetPoints().GetPoint(i) for i in range(grid.GetCell(k).GetNumberOfPoints())]
        area = sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(p, p[1:] + p[:1])) / 2
        grid.GetCellData().GetArray("Area").SetValue(k, area)
    result.append(dict({name: values(grid.GetCellData().GetArray(name)) for name in ["Area", "Volume", "pressure"]},
        velocity=values(grid.GetCellData().GetVectors()), nodes=values(grid.GetPoints().GetData()),
        place=values(grid.GetPointData().GetArray("place")), time=values(grid.GetFieldData().GetArray("TimeValue"))))`,
      paths,
    );
    flows.forEach(({ mesh, pressure, velocity }, k) => {
      const own = (triples: number[]) => triples.filter((_, i) => i % 3 < mesh.dimension);
      const sizes = read[k][mesh.dimension === 2 ? "Area" : "Volume"];
      expect(sizes).toEqual(Array.from(mesh.cellVolumes, (volume) => expect.closeTo(volume, 12)));
      expect([read[k].pressure, own(read[k].velocity), own(read[k].nodes)]).toEqual([
        [...pressure],
        [...velocity],
        [...mesh.nodes],
      ]);
      expect([read[k].place, read[k].time]).toEqual([read[k].nodes, [2.5]]);
      expect(readFileSync(paths[k], "utf8")).toContain('Name="vorticity"');
    });
  },
);

test("a flow loads no format until one is written", () => {
  const { inputs } = buildSync({
    entryPoints: ["src/api/flow.ts"],
    bundle: true,
    write: false,
    metafile: true,
    format: "esm",
    platform: "neutral",
    packages: "external",
  }).metafile;
  const loadedBy = (file: string) => {
    const files = new Set([file]);
    for (const one of files) {
      for (const { path, kind, external } of inputs[one].imports)
        if (kind === "import-statement" && !external) files.add(path);
    }
    return [...files].filter((path) => path.startsWith("src/io/output/")).map((path) => path.slice(14));
  };
  expect(loadedBy("src/api/flow.ts")).toEqual([]);
  expect(loadedBy("src/io/output/write.ts")).toEqual(["write.ts", "options.ts"]);
});

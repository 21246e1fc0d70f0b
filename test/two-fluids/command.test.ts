import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { fromJSONSchema } from "zod";
import { runCommand } from "../../src/cli/commands.ts";
import { readCase } from "../../src/io/case/index.ts";
import { caseSchema } from "../../src/io/case/schema.ts";
import { freshPath, saveCase } from "../cases/support.ts";
import { parseCsv } from "../results/readers.ts";

const DROP = {
  parameters: { R: 0.5, angle: 90 },
  mesh: { rectangle: { size: [1, 1], cells: [12, 12] } },
  fluid: undefined,
  fluids: [
    { name: "oil", density: 1, kinematicViscosity: 1 },
    { name: "air", density: 0.1, dynamicViscosity: 0.1 },
  ],
  surfaceTension: 1,
  boundaries: { bottom: { type: "wall", contactAngle: "angle" }, "*": { type: "symmetry" } },
  initial: { fraction: "hypot(x, y) < R" },
  solver: { threads: 1 },
};

const TIME = { end: 0.02, step: 0.01 };

const volumeOf = (radius: number) => expect.closeTo((Math.PI * radius ** 2) / 4, 3);

async function fvlbm(words: string[], requests: object[] = []) {
  const [out, err]: string[][] = [[], []];
  async function* input() {
    for (const request of requests) yield Buffer.from(`${JSON.stringify(request)}\n`);
  }
  const status = await runCommand(words, {
    input,
    out: (line) => out.push(line),
    err: (line) => err.push(line),
  });
  expect(status, err.join("\n")).toBe(0);
  return out;
}

describe("a case of two fluids", () => {
  it.each([60, "60 deg", "60°", `${Math.PI / 3} rad`])(
    "takes units, and %s for an angle in degrees",
    async (angle) => {
      const stated = { ...DROP, parameters: { R: 0.5, angle }, surfaceTension: "72 mN/m" };
      expect(await readCase(saveCase(stated))).toMatchObject({
        surfaceTension: expect.closeTo(0.072, 12),
        boundaries: { bottom: { contactAngle: expect.closeTo(60, 9) } },
      });
    },
  );

  it("fits the published schema", () => {
    const schema = fromJSONSchema(JSON.parse(JSON.stringify(caseSchema())));
    const output = [
      { path: "a.html", animation: true },
      { path: "a.csv", table: "interface" },
    ];
    const accepts = (more: object) =>
      schema.safeParse(JSON.parse(JSON.stringify({ ...DROP, ...more }))).success;
    const changes = [
      { output, solver: { interface: "allenCahn" } },
      { solver: { interface: "sharp" } },
      { fluids: [DROP.fluids[0]] },
    ];
    expect(changes.map(accepts)).toEqual([true, false, false]);
  });

  it.each([
    [{ stability: {} }, /stability: two fluids do not have this analysis/],
    [{ sensitivity: { force: "bottom" } }, /sensitivity: two fluids do not have/],
    [{ errorEstimate: { force: "bottom", tolerance: 0.1 } }, /errorEstimate: two fluids do not have/],
    [{ fluid: { kinematicViscosity: 1 } }, /line \d+: fluids: does not go with "fluid"/],
    [{ parameters: { R: 0.5, angle: "3 mm" } }, /contactAngle: expected a unit of angle/],
    [{ parameters: { ...DROP.parameters, fraction: 1 } }, /parameters.fraction: .*Choose another/],
    [{ output: { path: "a.html", animation: true } }, /an animation needs "time"/],
    [{ time: TIME, output: { path: "a.png", animation: true } }, /must end in .html/],
    [{ time: TIME, output: { path: "a.html", animation: true, field: "mach" } }, /output.*"fraction"/],
    [{ time: TIME, output: { path: "a.png", table: "history", y: "water_volume" } }, /output.*"oil_volume"/],
  ])("refuses %j before the solve", async (changes, message) => {
    await expect(readCase(saveCase({ ...DROP, ...changes }))).rejects.toThrow(message);
  });

  it("refuses the table of an interface for one fluid", async () => {
    await expect(readCase(saveCase({ output: { path: "a.csv", table: "interface" } }))).rejects.toThrow(
      /two "fluids"/,
    );
  });
});

describe("the command, with two fluids", () => {
  it("prints the phases, and writes their history, a series and an animation", async () => {
    const output = [
      "a.pvd",
      { path: "a.html", animation: true, field: "Fraction", width: 100 },
      { path: "a.csv", table: "history" },
    ];
    const path = saveCase({ ...DROP, time: TIME, output });
    const read = (name: string) => readFileSync(join(dirname(path), name), "utf8");
    expect((await fvlbm(["run", path]))[0]).toMatch(
      /interfaceArea.*maxSpeed.*phases +volume +centroid +velocity\n +oil +0\.196/s,
    );
    const last = parseCsv(read("a.csv"))[1];
    expect(Object.keys(last)).toEqual(
      expect.arrayContaining(["air_centroid_y", "oil_velocity_x", "maxSpeed"]),
    );
    expect([+last.oil_volume, +last.interfaceArea]).toEqual([volumeOf(0.5), expect.closeTo(Math.PI / 4, 1)]);
    expect([read("a.pvd").match(/<DataSet/g)?.length, read("a.html").match(/<svg/g)?.length]).toEqual([3, 3]);
  });

  it("sweeps, with each run's own volume and its own animation", async () => {
    const animation = { path: "a.html", animation: true, width: 100 };
    const path = saveCase({
      ...DROP,
      time: { ...TIME, outputTimes: [0] },
      output: [animation, { path: "a.csv", table: "sweep" }],
    });
    await fvlbm(["run", path, "--sweep", "R=0.5,0.6"]);
    const rows = parseCsv(readFileSync(join(dirname(path), "a.csv"), "utf8"));
    expect(rows.map((row) => +row.oil_volume)).toEqual([0.5, 0.6].map(volumeOf));
    expect(readdirSync(dirname(path)).sort()).toEqual(["a.R-0.5.html", "a.R-0.6.html", "a.csv", "case.json"]);
  });

  it("serves each request from its own start", async () => {
    const answers = await fvlbm(
      ["serve"],
      [0.5, 0.6].map((R) => ({ ...DROP, parameters: { R, angle: 90 } })),
    );
    expect(answers.map((line) => JSON.parse(line).phases.oil.volume)).toEqual([0.5, 0.6].map(volumeOf));
  });

  it.each(["sessile-drop", "rising-bubble", "t-junction"])("has the template %s", async (name) => {
    const path = freshPath("case.json");
    await fvlbm(["init", name, path]);
    expect(JSON.parse(readFileSync(path, "utf8")).fluids).toHaveLength(2);
  });
});

// The command as an engine: `fvlbm run -` and `fvlbm serve`.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, it } from "vitest";
import { runCommand } from "../../src/cli/commands.ts";
import { keepingMesh } from "../../src/io/case/kept-mesh.ts";
import { inRepository } from "../support/install.ts";
import { CAVITY, freshPath, SQUARE_SU2, save } from "./support.ts";

const CLI = inRepository("dist/lib/cli.js");

async function fvlbm(words: string[], pieces: Iterable<string | Uint8Array>) {
  const [out, err]: string[][] = [[], []];
  async function* input() {
    for (const piece of pieces) yield Buffer.from(piece);
  }
  const status = await runCommand(words, {
    input,
    out: (line) => out.push(line),
    err: (line) => err.push(line),
  });
  return { status, out, err: err.join("\n") };
}

const lineOf = (request) => `${typeof request === "string" ? request : JSON.stringify(request)}\n`;

async function serve(requests) {
  const { status, out, err } = await fvlbm(["serve"], requests.map(lineOf));
  expect([status, err]).toEqual([0, ""]);
  return out.map((line) => JSON.parse(line));
}

const cavity = (kinematicViscosity, more = {}) => ({ ...CAVITY, fluid: { kinematicViscosity }, ...more });

describe("run -", () => {
  it("reads YAML from a pipe, with paths from the working folder, and leaves only the output", () => {
    const cwd = dirname(save("square.su2", SQUARE_SU2));
    const input = `mesh: square.su2\nfluid: { kinematicViscosity: 1 cSt }\nboundaries: { "*": { type: wall } }\noutput: a.vtu`;
    const { status, stdout } = spawnSync(process.execPath, [CLI, "run", "-", "--json"], { cwd, input });
    expect([status, JSON.parse(stdout).cells, readdirSync(cwd)]).toEqual([0, 2, ["a.vtu", "square.su2"]]);
  });

  it.each([
    [[], '{\n"mseh": 1}', /standard input, line 2: .*"mesh"/],
    [[], "", /standard input: the file is empty/],
    [["--resume"], lineOf(CAVITY), /--resume needs --checkpoint/],
    [["--mpi"], lineOf(CAVITY), /Under MPI the case must be a file/],
  ])("refuses %j %j", async (flags, text, message) => {
    expect(await fvlbm(["run", "-", ...flags], [text])).toMatchObject({
      status: 2,
      err: expect.stringMatching(message),
    });
  });
});

describe("serve", () => {
  it("answers as separate runs do, whatever came before", async () => {
    const box = { box: { size: [1, 1, 1], cells: [4, 4, 4] } };
    const probes = [[0.5, 0.7]];
    const requests = [
      cavity(0.01, { probes }),
      cavity(0.02, { probes, fluid: { kinematicViscosity: 0.02, density: 1000 }, acceleration: [0, -9.81] }),
      cavity(0.01, { probes, boundaries: { "*": { type: "wall" } } }),
      cavity(0.1, {
        probes,
        boundaries: {
          left: { type: "inlet", pressure: 2 },
          right: { type: "outlet" },
          "*": { type: "wall" },
        },
      }),
      cavity(0.1, {
        mesh: box,
        probes: [[0.5, 0.7, 0.5]],
        boundaries: { ...CAVITY.boundaries, top: { type: "wall", velocity: [1, 0, 0] } },
      }),
      cavity(0.1, { probes, time: { end: 0.2, step: 0.1 } }),
      cavity("nu", { probes, parameters: { nu: 1 }, sweep: { parameter: "nu", values: [0.1, 0.2] } }),
      cavity(0.01, { probes, mesh: { rectangle: { size: [2, 1], cells: [9, 7], elements: "triangles" } } }),
    ];
    const answers = await serve(requests);
    for (const [i, request] of requests.entries()) {
      const alone = JSON.parse((await fvlbm(["run", "-", "--json"], [lineOf(request)])).out[0]);
      expect(Object.keys(answers[i])).toEqual(Object.keys(alone));
      const [{ velocity, pressure }] = alone.probes;
      expect(answers[i].probes[0].velocity).toEqual(velocity.map((u) => expect.closeTo(u, 6)));
      expect(Math.abs(answers[i].probes[0].pressure - pressure)).toBeLessThan(
        1e-6 * (1 + Math.abs(pressure)),
      );
    }
  });

  it("starts from the last solution, unless the case states its start", async () => {
    const fresh = cavity(0.01, { initial: { velocity: [0, 0] } });
    const answers = await serve([cavity(0.01), "{", cavity(0.01), fresh]);
    const [first, , again, afresh] = answers.map((answer) => answer.newtonIterations);
    expect(again).toBeLessThanOrEqual(1);
    expect(Math.min(first, afresh)).toBeGreaterThan(2);
  });

  it("answers a bad line with an error, and goes on", async () => {
    const bad = [
      ["{", /^request 1, line 1, column/],
      ["mesh: a.msh", /^request 2, line 1, column 1/],
      ["null", /expected an object/],
      ["\0\u{1f600}", /^request 4/],
      ["[".repeat(1e5), /nested/],
      [`"${"x".repeat(2 ** 24)}"`, /at most 16 MiB/],
      [cavity(-1), /kinematicViscosity/],
      [cavity(1, { mesh: "absent.msh" }), /no such file/],
      [cavity(1, { mesh: { rectangle: { size: [1, 1], cells: [1e6, 1e6] } } }), /cells/],
      [cavity(1, { solver: { mpi: true } }), /solver.mpi: this needs "fvlbm run"/],
    ];
    const answers = await serve([...bad.map(([request]) => request), CAVITY]);
    expect(answers.pop().converged).toBe(true);
    expect(answers).toEqual(bad.map(([, message]) => ({ error: expect.stringMatching(message) })));
  });

  it("gives an unconverged solve an error", async () => {
    const [answer] = await serve([cavity(0.01, { solver: { maxIterations: 1 } })]);
    expect(answer).toMatchObject({ error: expect.stringMatching(/^request 1: /), converged: false });
  });

  it("takes lines in any pieces, with Windows's endings, blank lines and no last newline", async () => {
    const output = freshPath("größe.vtu");
    const bytes = Buffer.from(
      `\ufeff${JSON.stringify(CAVITY)}\r\n\r\n${JSON.stringify({ ...CAVITY, output })}`,
    );
    const { out } = await fvlbm(
      ["serve"],
      Array.from(bytes, (byte) => Uint8Array.of(byte)),
    );
    expect([out.map((line) => JSON.parse(line).converged), existsSync(output)]).toEqual([[true, true], true]);
  });

  it("keeps a mesh until its file changes", async () => {
    const [make, file] = [keepingMesh(), save("square.su2", SQUARE_SU2)];
    const first = await make({ file });
    expect(await make({ file })).toBe(first);
    writeFileSync(file, SQUARE_SU2.replace("\n1 1\n", "\n1 3.0\n"));
    expect((await make({ file })).cellVolumes.reduce((a, b) => a + b)).toBe(2);
  });

  it.skipIf(spawnSync("python3", ["--version"]).error)(
    "is driven by the Python example (needs python3)",
    () => {
      const words = [inRepository("examples/fit-viscosity.py"), process.execPath, CLI];
      const { status, stdout, stderr } = spawnSync("python3", words, { encoding: "utf8" });
      expect([status, stderr]).toEqual([0, ""]);
      expect(Math.abs(Number(/The viscosity is (.*)\./.exec(stdout)[1]) / 0.001 - 1)).toBeLessThan(0.03);
    },
  );
});

// The manual's programs and cases, and everything in examples/, against the built package.
import { type ChildProcess, fork, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { afterAll, expect, it } from "vitest";
import { readCase } from "../../src/io/case/index.ts";
import { loadDocument } from "../../src/io/case/load.ts";
import { inRepository, installPackage } from "../support/install.ts";
import { PAGES } from "./pages.ts";

const project = installPackage();
let runner: ChildProcess | undefined;

afterAll(() => {
  runner?.kill();
  rmSync(project, { recursive: true, force: true });
});

/** Saves a file in an empty folder of the project. */
function save(name: string, contents: string): string {
  const path = join(mkdtempSync(join(project, "example-")), name);
  writeFileSync(path, contents);
  return path;
}

/** Gives the error that ended the program, if one did. */
function failureOf(code: string): Promise<string | undefined> {
  const stdio = ["ignore", "ignore", "inherit", "ipc"] as const;
  if (!runner?.connected)
    runner = fork(inRepository("test/docs/runner.mjs"), { execArgv: [], stdio: [...stdio] });
  const child = runner.removeAllListeners("message").removeAllListeners("exit");
  child.send(save("example.mjs", transformSync(code, { loader: "ts" }).code));
  return new Promise((resolve) => {
    child.on("message", ({ error }) => resolve(error));
    child.on("exit", (status) => resolve(`The process ended with status ${status}.`));
  });
}

const blocks = PAGES.flatMap((page) => page.blocks);
const examples = readdirSync(inRepository("examples"), { recursive: true, encoding: "utf8" }).map(
  (name) => `examples/${name}`,
);
const textOf = (path: string) => readFileSync(inRepository(path), "utf8");

it("notices a program that fails", async () => {
  expect(await failureOf('import { solveSteady } from "fvlbm"; await solveSteady({});')).toMatch(
    /InputError/,
  );
});

it.each([
  ...blocks.filter(({ language }) => language === "ts"),
  ...examples.filter((path) => path.endsWith(".mjs")).map((place) => ({ place, code: textOf(place) })),
])("the program at $place runs", async ({ code }) => expect(await failureOf(code)).toBeUndefined());

/** A whole case has the three sections that every case needs. Its mesh file, if it names one, is not at hand. */
const isWholeCase = ({ language, code }) =>
  /^(jsonc?|yaml)$/.test(language) &&
  ["mesh", "(fluids?|gas|gases)", "boundaries", "(rectangle|box|polygon)"].every((key) =>
    new RegExp(`\\b${key}"?:`).test(code),
  );

it.each(blocks.filter(isWholeCase))("the case at $place is accepted", async ({ language, code }) => {
  expect((await readCase(save(`case.${language}`, code))).mesh.cellCount).toBeGreaterThan(0);
});

/** A time-dependent example runs for minutes, so it is cut to this share of its time. */
const SHARE_OF_TIME = 0.002;

it.each(examples.filter((path) => /\.(json|yaml)$/.test(path)))(
  "%s converges with no warning, and writes its files",
  async (example) => {
    let path = save(basename(example), textOf(example));
    const { time } = await readCase(path);
    if (time) {
      const { data } = await loadDocument(path);
      const end = Math.max(time.end * SHARE_OF_TIME, 2 * (time.step ?? 0));
      path = save("short.json", JSON.stringify({ ...data, time: { ...data.time, end } }));
    }
    const command = [join(project, "node_modules/fvlbm/dist/lib/cli.js"), "run", path, "--json"];
    const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: "utf8" });
    expect(status, stderr).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ converged: true, warnings: [] });
    const written = Array.from(stderr.matchAll(/^Wrote (.*)$/gm), ([, file]) => file);
    expect(written.filter((file) => !existsSync(file) || !file.startsWith(dirname(path)))).toEqual([]);
    expect(written.length > 0).toBe(/^\s*"?output"?:/m.test(textOf(example)));
  },
);

// The installed package under Vite with no configuration file, in headless Chromium.
import { cpSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { inRepository, installPackage } from "../support/install.ts";

// VITE may name the entry file of another version of Vite.
const { build, createServer, preview, version } = await import(process.env.VITE ?? "vite");

/** What docs/browser.md prescribes for the older versions. */
const OLDER_VITE = {
  optimizeDeps: { exclude: ["fvlbm"] },
  worker: { format: "es" },
};

const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

const CHECK_FILES = {
  "index.html": '<link rel="icon" href="data:,"><script type="module" src="./main.js"></script>',
  "main.js": `import { runChecks } from "./checks.js";
    window.inPage = runChecks;
    window.inWorker = () => new Promise((resolve, reject) => {
      const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = ({ message }) => reject(new Error(message));
    });`,
  "worker.js": 'import { runChecks } from "./checks.js"; runChecks().then(postMessage, reportError);',
};

const projects = { example: installPackage(), checks: installPackage() };
let browser: Browser;

beforeAll(async () => {
  cpSync(inRepository("examples/browser"), projects.example, { recursive: true });
  cpSync(inRepository("test/browser/checks.js"), join(projects.checks, "checks.js"));
  for (const [name, text] of Object.entries(CHECK_FILES)) writeFileSync(join(projects.checks, name), text);
  const executablePath =
    process.env.CHROMIUM ?? ["/usr/bin/chromium", "/usr/bin/google-chrome"].find(existsSync);
  if (!executablePath) throw new Error("Install Chromium, or put its path in the variable CHROMIUM.");
  browser = await chromium.launch({ executablePath });
});

afterAll(async () => {
  await browser?.close();
  for (const project of Object.values(projects)) rmSync(project, { recursive: true, force: true });
});

/** Serves a project on loopback, and opens it. Any error or warning in the page fails the test. */
async function visit(root: string, mode: string, isolated: boolean, use) {
  const address = { host: "127.0.0.1", port: 0, headers: isolated ? ISOLATION : {} };
  const config = { root, configFile: false, logLevel: "error", server: address, preview: address };
  if (Number.parseInt(version, 10) < 8) Object.assign(config, OLDER_VITE);
  if (mode === "build" && !existsSync(join(root, "dist"))) await build(config);
  const server = mode === "build" ? await preview(config) : await (await createServer(config)).listen();
  const page = await browser.newPage({ viewport: { width: 1000, height: 800 } });
  const complaints: string[] = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (line) => ["error", "warning"].includes(line.type()) && complaints.push(line.text()));
  try {
    await page.goto(server.resolvedUrls.local[0]);
    await use(page);
  } finally {
    await page.close();
    await server.close();
    expect.soft(complaints).toEqual([]);
  }
}

describe.each([
  ["dev server", false],
  ["dev server", true],
  ["build", false],
  ["build", true],
])("%s, cross-origin isolated: %s", (mode, isolated) => {
  it("the example page follows its controls", () =>
    visit(projects.example, mode, isolated, async (page) => {
      async function figureAt(reynolds: number): Promise<number> {
        const status = () => page.textContent("#status");
        await expect.poll(status, { timeout: 60_000 }).toMatch(new RegExp(`^Re = ${reynolds}:|Error|failed`));
        await page.$eval("#picture", (image) => image.decode());
        if (process.env.SCREENSHOTS)
          await page.screenshot({ path: join(process.env.SCREENSHOTS, `${reynolds}.png`) });
        return Number((await status()).match(/(\S+) \(/)?.[1] ?? expect.fail(await status()));
      }
      // Botella and Peyret (1998) at Re = 1000 and 100, and Schäfer and Turek's case 2D-1.
      expect(Math.abs((await figureAt(1000)) / -0.38857 - 1)).toBeLessThan(0.01);
      for (const position of ["2.6", "2.4", "2.2", "2"]) await page.fill("#slider", position);
      expect(Math.abs((await figureAt(100)) / -0.21404 - 1)).toBeLessThan(0.01);
      await page.selectOption("#flow", "cylinder");
      expect(Math.abs((await figureAt(20)) / 5.5795 - 1)).toBeLessThan(0.01);
    }));

  it.each(["inPage", "inWorker"])("the library works %s", (where) =>
    visit(projects.checks, mode, isolated, async (page) => {
      await page.waitForFunction(`"${where}" in window`);
      expect(await page.evaluate(`${where}()`)).toEqual({
        isolated,
        threads: isolated ? 2 : 1,
        sameOnOneThread: true,
        centreSpeed: expect.closeTo(1, 2),
        decayRates: Array(2).fill(expect.closeTo(0.02 * Math.PI ** 2, 2)),
        aborted: "AbortError",
        files: ["InputError", "InputError"],
        parsedCells: 2,
        pictureWidth: 300,
        vtu: true,
        x: [expect.closeTo(1, 10), expect.closeTo(0.5, 10)],
      });
      expect(page.workers()).toHaveLength(Number(isolated) + Number(where === "inWorker"));
    }),
  );
});

it("says why the kernels did not load, and tries again", () =>
  visit(projects.checks, "build", false, async (page) => {
    await page.route("**/*.wasm", (route) => route.fulfill({ body: "<!doctype html>" }), { times: 1 });
    await expect(page.evaluate("inPage()")).rejects.toThrow(/could not load its kernels from http.*\.wasm/);
    expect(await page.evaluate("inPage()")).toMatchObject({ parsedCells: 2 });
  }));

// Bundles a server with esbuild's defaults, and runs it where neither the package nor node_modules is left.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { inRepository, installPackage } from "../support/install.ts";
import { EXPECTED } from "./expected.ts";

const SERVER = `import { exercise } from "./program.js";
exercise().then((result) => console.log(JSON.stringify(result)));`;

const BUNDLES = {
  "plain.mjs": { format: "esm" },
  "plain.cjs": { format: "cjs" },
  "minified.mjs": { format: "esm", minify: true },
  "minified.cjs": { format: "cjs", minify: true },
} as const;

const project = installPackage();
const deployed = mkdtempSync(join(tmpdir(), "fvlbm-deployed-"));
process.on("exit", () => {
  for (const folder of [project, deployed]) rmSync(folder, { recursive: true, force: true });
});

cpSync(inRepository("test/bundlers/program.js"), join(project, "program.js"));
writeFileSync(join(project, "server.js"), SERVER);
for (const [name, options] of Object.entries(BUNDLES)) {
  const files = { entryPoints: [join(project, "server.js")], outfile: join(deployed, name) };
  const { warnings } = await build({ ...files, bundle: true, platform: "node", ...options });
  assert.deepEqual(warnings, []);
}
rmSync(project, { recursive: true });

for (const name of Object.keys(BUNDLES)) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [name], { cwd: deployed, encoding: "utf8" });
  assert.deepEqual([status, stderr], [0, ""]);
  assert.deepEqual(JSON.parse(stdout), EXPECTED);
  console.log(`${name} works: ${(statSync(join(deployed, name)).size / 1e6).toFixed(1)} MB`);
}

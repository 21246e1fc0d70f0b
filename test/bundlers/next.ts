// Installs Next.js, builds a route that solves a flow, and calls it on loopback. It takes minutes, so CI leaves it out.
// Usage: npm run test:next [-- VERSION]
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inRepository, installPackage } from "../support/install.ts";
import { EXPECTED } from "./expected.ts";

const ROUTE = `import { exercise } from "./program.js";
export const dynamic = "force-dynamic";
export const GET = async () => Response.json(await exercise());`;

const HOST = "127.0.0.1";

const [version = "latest"] = process.argv.slice(2);
const installed = installPackage();
const project = mkdtempSync(join(tmpdir(), "fvlbm-next-"));
process.on("exit", () => {
  for (const folder of [installed, project]) rmSync(folder, { recursive: true, force: true });
});

const options = {
  cwd: project,
  env: { ...process.env, NEXT_TELEMETRY_DISABLED: "1" },
  stdio: "inherit",
} as const;
writeFileSync(join(project, "package.json"), '{ "private": true }\n');
execFileSync("npm", ["install", "--no-audit", "--no-fund", `next@${version}`, "react", "react-dom"], options);
const fvlbm = join(project, "node_modules/fvlbm");
cpSync(join(installed, "node_modules/fvlbm"), fvlbm, { recursive: true });
const route = join(project, "app/api/flow");
mkdirSync(route, { recursive: true });
writeFileSync(join(route, "route.js"), ROUTE);
cpSync(inRepository("test/bundlers/program.js"), join(route, "program.js"));

const next = join(project, "node_modules/next/dist/bin/next");
execFileSync(process.execPath, [next, "build"], options);
// The server needs Next.js itself, but must hold all that it needs of fvlbm.
rmSync(fvlbm, { recursive: true });

const probe = createServer().listen(0, HOST);
await once(probe, "listening");
const { port } = probe.address();
await once(probe.close(), "close");

const server = spawn(process.execPath, [next, "start", "--hostname", HOST, "--port", String(port)], {
  ...options,
  stdio: ["ignore", "pipe", "inherit"],
});
try {
  for await (const text of server.stdout.iterator({ destroyOnReturn: false })) if (/Ready/.test(text)) break;
  const response = await fetch(`http://${HOST}:${port}/api/flow`);
  assert.equal(response.status, 200);
  assert.deepEqual(await response.json(), EXPECTED);
  console.log(`The route works with next@${version}.`);
} finally {
  server.kill();
}

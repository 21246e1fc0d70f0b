// npm run validate -- [--quick] [NAME...]
// Exits with 1 if a figure is outside its tolerance or a solve fails, and with 2 for bad arguments.
import { existsSync } from "node:fs";
import { readFile, rm } from "node:fs/promises";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { rectangle, solveSteady } from "fvlbm";
import { writeAtomically } from "../src/files/atomic.ts";
import { Recorder, type Row, type ValidationCase } from "./case.ts";
import { CASES } from "./cases/index.ts";
import {
  type CaseResult,
  cellsOfRow,
  describeTotals,
  hasPassed,
  type Results,
  renderPage,
  secondsOf,
} from "./page.ts";

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));
const RESULTS = path("results.json");
const VERSION = 2;
const WIDTHS = [56, 17, 21, 18, 10, 8, 0];

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

function printRow(row: Row): void {
  const cells = cellsOfRow(row).map((cell, i) => cell.padEnd(WIDTHS[i]));
  console.log(`  ${cells.join(" ").trimEnd()}`);
}

async function readResults(): Promise<Results> {
  if (!existsSync(RESULTS)) return {};
  const { version, cases } = JSON.parse(await readFile(RESULTS, "utf8"));
  if (version !== VERSION)
    refuse(`${RESULTS} has version ${version}, not ${VERSION}. Remove it and run every case.`);
  return cases;
}

/** After each case, so that an interrupted run keeps what it has done. */
async function publish(name: string, result: CaseResult, record: Recorder): Promise<void> {
  const stored = await readResults();
  for (const { file, bytes } of record.pictures) await writeAtomically(path(`../docs/images/${file}`), bytes);
  for (const { file } of stored[name]?.pictures ?? []) {
    if (!result.pictures.some((kept) => kept.file === file))
      await rm(path(`../docs/images/${file}`), { force: true });
  }
  const cases = Object.fromEntries(
    CASES.map((one) => [one.name, one.name === name ? result : stored[one.name]]),
  );
  await writeAtomically(RESULTS, `${JSON.stringify({ version: VERSION, cases }, null, 2)}\n`);
  await writeAtomically(path("../docs/validation.md"), renderPage(CASES, cases));
}

async function runCase({ name, run }: ValidationCase, quick: boolean): Promise<CaseResult> {
  const publishes = !quick;
  const record = new Recorder(printRow, publishes);
  let error: string | undefined;
  try {
    await run(record, quick);
  } catch (thrown) {
    console.error(thrown);
    error = thrown instanceof Error ? thrown.message : String(thrown);
  }
  const result = {
    machine: `${cpus()[0]?.model.trim()}, Node ${process.versions.node.split(".")[0]}`,
    rows: record.rows,
    pictures: record.pictures.map(({ file, caption }) => ({ file, caption })),
    error,
  };
  if (publishes) await publish(name, result, record);
  return result;
}

const quick = process.argv.includes("--quick");
const names = process.argv.slice(2).filter((argument) => argument !== "--quick");
const known = CASES.map(({ name }) => name);
const unknown = names.find((name) => !known.includes(name));
if (unknown !== undefined)
  refuse(`There is no case "${unknown}". Give --quick, or any of: ${known.join(", ")}.`);

// Loading the library is no part of the first case's time.
await solveSteady({
  mesh: rectangle({ size: [1, 1], cells: [32, 32] }),
  fluid: { kinematicViscosity: 0.01 },
  boundaries: { top: { type: "wall", velocity: [1, 0] }, "*": { type: "wall" } },
});

const failed: string[] = [];
const results: CaseResult[] = [];
for (const one of CASES) {
  if (names.length > 0 ? !names.includes(one.name) : quick && !one.quick) continue;
  const obstacle = one.skip?.();
  console.log(`${one.name}: ${obstacle ? `skipped, as ${obstacle}` : one.title}`);
  if (obstacle) continue;
  const result = await runCase(one, quick);
  if (!hasPassed(result)) failed.push(one.name);
  results.push(result);
}
const seconds = results.reduce((sum, result) => sum + secondsOf(result), 0);
console.log(`${describeTotals(results)} Solving took ${seconds.toFixed(0)} CPU seconds.`);
if (failed.length > 0) {
  console.error(`Failed: ${failed.join(", ")}`);
  process.exitCode = 1;
}

// Reruns the studies of Xu, Chen and Cai (2023), and rewrites their tables in docs/papers.md.
// Run with: npm run paper [-- study ...]
import { readFileSync, writeFileSync } from "node:fs";
import { loadRuntime } from "../../src/sparse/runtime.ts";
import { fillLevels, jacobians, overlaps, reynoldsNumbers } from "./cavity.ts";
import { cylinders } from "./cylinder.ts";
import { againstPetsc } from "./petsc.ts";
import { onRanks } from "./ranks.ts";

const STUDIES = new Map<string, () => Promise<string | undefined>>([
  ["fill", fillLevels],
  ["overlap", overlaps],
  ["reynolds", reynoldsNumbers],
  ["jacobians", jacobians],
  ["cylinder", cylinders],
  ["ranks", onRanks],
  ["petsc", againstPetsc],
]);

const page = new URL("../../docs/papers.md", import.meta.url);
const names = process.argv.length > 2 ? process.argv.slice(2) : [...STUDIES.keys()];
const unknown = names.find((name) => !STUDIES.has(name));
if (unknown) {
  console.error(`There is no study "${unknown}". The studies are ${[...STUDIES.keys()].join(", ")}.`);
  process.exit(2);
}

await loadRuntime();
for (const name of names) {
  const result = await STUDIES.get(name)?.();
  console.log(`${name}\n${result ?? "Skipped: the program that it needs is missing."}\n`);
  if (!result) continue;
  // A study's table follows its marker.
  const place = new RegExp(`(<!-- ${name} -->\\n)(\\|.*\\n)*`);
  const text = readFileSync(page, "utf8");
  if (!place.test(text)) throw new Error(`docs/papers.md has no <!-- ${name} --> marker.`);
  writeFileSync(
    page,
    text.replace(place, (_, marker) => `${marker}${result}\n`),
  );
}

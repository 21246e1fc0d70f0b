// A damaged file gives a sound mesh or an InputError, and nothing else.
import { gzipSync } from "node:zlib";
import { box, parseMesh } from "fvlbm";
import { expect, test } from "vitest";
import { agglomerated, seededRandom } from "../support/meshes.ts";
import { meshOrRefusal, mutate, RUNS } from "./mutate.ts";
import { SAMPLES, SQUARES, sample } from "./samples.ts";
import { binaryFluent } from "./writers.ts";

const files = [
  ...SAMPLES.map((name) => [name, sample(name)] as const),
  ...Object.entries(SQUARES).map(([name, text]) => [name, Buffer.from(text)] as const),
  ["binary Fluent", binaryFluent(agglomerated(box({ size: [1, 1, 1], cells: [2, 2, 2] })))] as const,
  ["gzip", gzipSync(SQUARES.gmsh)] as const,
];

test.each(files)("%s, mutated", async (_, original) => {
  const random = seededRandom(original.length);
  let refusals = 0;
  for (let run = 0; run < RUNS; run++) {
    const once = mutate(original, random);
    if (!(await meshOrRefusal(parseMesh(run % 4 === 0 ? mutate(once, random) : once)))) refusals++;
  }
  expect(refusals).toBeGreaterThan(0);
});

test.each(files)("%s, cut short, is refused or has lost no cell", async (_, original) => {
  const whole = await parseMesh(original);
  for (let run = 0; run < RUNS / 2; run++) {
    const mesh = await meshOrRefusal(
      parseMesh(original.subarray(0, Math.floor((2 * run * original.length) / RUNS))),
    );
    if (mesh) expect(mesh.cellVolumes).toEqual(whole.cellVolumes);
  }
});

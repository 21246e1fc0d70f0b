import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { inRepository } from "../support/install.ts";

const files = ["results", "io/output"].flatMap((folder) =>
  readdirSync(inRepository(`src/${folder}`)).map((name) => `${folder}/${name}`),
);

/** Types and lazy imports count too. */
function importsOf(file: string): string[] {
  const found = readFileSync(inRepository(`src/${file}`), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g);
  return Array.from(found, ([, path]) => posix.join(posix.dirname(file), path));
}

test("results and outputs know no model and no solver", () => {
  const upward = (file: string) =>
    importsOf(file).some((path) => /^(flow|models|fvlbm|analysis|api)\b/.test(path));
  expect(files.filter(upward)).toEqual([]);
});

test("results and outputs import each other in no circle", () => {
  const imports = new Map(files.map((file) => [file, importsOf(file)]));
  const reachesItself = (file: string) => {
    const reached = new Set(imports.get(file));
    for (const other of reached) for (const next of imports.get(other) ?? []) reached.add(next);
    return reached.has(file);
  };
  expect(files.filter(reachesItself)).toEqual([]);
});

import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { inRepository } from "./support/install.ts";

/** From the bottom up. A folder may import from itself and from those before it. Files of src itself are below all. */
const LAYERS =
  "files sparse mpi krylov precond jacobian nonlinear toolkit mesh results input fvlbm models flow analysis io api cli".split(
    " ",
  );

const ENTRY_POINTS = ["index.ts", "solvers.ts"];

/** Static, lazy and type-only imports, and exports from another file. */
const IMPORT = /(?:\bfrom |\bimport\(|^import )"([^"]+)"/gm;

const sources = new Map(
  readdirSync(inRepository("src"), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => [file.replaceAll("\\", "/"), readFileSync(inRepository(`src/${file}`), "utf8")]),
);

const importsOf = (file) =>
  Array.from(sources.get(file)?.matchAll(IMPORT) ?? [], ([, from]) =>
    from.startsWith(".") ? posix.join(posix.dirname(file), from) : from,
  );

const edges = [...sources.keys()].flatMap((file) => importsOf(file).map((to) => [file, to]));

test("every kind of import is seen", () => {
  expect(importsOf("flow/steady.ts")).toEqual(
    expect.arrayContaining(["errors.ts", "fvlbm/model.ts", "fvlbm/steady/march.ts"]),
  );
});

test("imports run one way between the layers", () => {
  const layerOf = (file) =>
    ENTRY_POINTS.includes(file) ? LAYERS.length : LAYERS.indexOf(file.split("/")[0]);
  expect([...sources.keys()].filter((file) => file.includes("/") && layerOf(file) < 0)).toEqual([]);
  expect(edges.filter(([file, to]) => sources.has(to) && layerOf(to) > layerOf(file))).toEqual([]);
});

test("no file imports itself, however indirectly", () => {
  const done = new Set();
  const circles = [];
  function visit(path) {
    const file = path.at(-1);
    if (path.indexOf(file) < path.length - 1) circles.push(path.slice(path.indexOf(file)).join(" → "));
    else if (!done.has(file)) for (const to of importsOf(file)) visit([...path, to]);
    done.add(file);
  }
  for (const file of sources.keys()) visit([file]);
  expect(circles).toEqual([]);
});

test("only src/sparse names the bindings, and only the command imports Node's modules", () => {
  expect(edges.filter(([file, to]) => to.includes("wasm/pkg") && !file.startsWith("sparse/"))).toEqual([]);
  const loadsNode = ([file, source]) =>
    !file.startsWith("cli/") && /^import (?!type )[^;]*?"node:/m.test(source);
  expect([...sources].filter(loadsNode).map(([file]) => file)).toEqual([]);
});

test("a model that is not used loads only its entries", () => {
  const loaded = new Set(["index.ts"]);
  for (const file of loaded) {
    for (const [, from] of sources.get(file)?.matchAll(/^(?:im|ex)port (?!type )[^;]*?from "(\.[^"]+)"/gm) ??
      [])
      loaded.add(posix.join(posix.dirname(file), from));
  }
  const others = [...loaded].filter((file) => /^models\/(?!incompressible)\w+\//.test(file));
  expect(loaded).toContain("models/incompressible/setup.ts");
  expect(others.filter((file) => !/\/(entries|options)\.ts$/.test(file))).toEqual([]);
});

test("the engine names no variable, and the solves reach a model only through the registry", () => {
  const code = (source) => source.replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, "");
  const naming = ([file, source]) =>
    file.startsWith("fvlbm/") && /pressure|velocity|viscosity/i.test(code(source));
  expect([...sources].filter(naming).map(([file]) => file)).toEqual([]);
  expect(edges.filter(([file, to]) => file.startsWith("flow/") && /^models\/\w+\//.test(to))).toEqual([]);
});

// Bundles the entry points: Node starts much sooner from a few files than from a hundred.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { type BuildOptions, build, type Metafile, type Plugin } from "esbuild";
import { caseSchema } from "../src/io/case/schema.ts";

const ENTRIES = { index: "src/index.ts", solvers: "src/solvers.ts", cli: "src/cli/main.ts" };

const options = {
  entryPoints: ENTRIES,
  // Two folders deep, like src/sparse, so that the relative URL of wasm/pkg holds in both places.
  outdir: "dist/lib",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "neutral",
  target: "node20",
  // mathjs and yaml are taken in. mathjs can be imported only whole, which takes 0.3 s, and yaml's build for
  // Node calls require(), which fails in a server's ES bundle.
  external: ["node:*"],
  mainFields: ["module", "main"],
  legalComments: "none",
  logLevel: "warning",
} satisfies BuildOptions;

/** The modules that `entry` imports, however indirectly, by imports of these kinds. */
function reach({ inputs }: Metafile, entry: string, kinds: readonly string[]): Set<string> {
  const found = new Set([entry]);
  for (const file of found) {
    for (const { path, kind, external } of inputs[file].imports) {
      if (!external && kinds.includes(kind)) found.add(path);
    }
  }
  return found;
}

/**
 * esbuild cuts a chunk for each set of lazy modules that share some code, which would scatter a plain solve
 * over dozens of files. If every lazy module of the flow solver imports all of its core, the core stays whole.
 */
function keepCoreWhole(graph: Metafile): Plugin {
  const always = ["import-statement"];
  const core = reach(graph, ENTRIES.index, always);
  const ofSolvers = reach(graph, ENTRIES.solvers, [...always, "dynamic-import"]);
  const lazy = Object.values(graph.outputs).flatMap(({ entryPoint: file }) =>
    file && !core.has(file) && !ofSolvers.has(file) ? [resolve(file)] : [],
  );
  const importCore = `\nimport ${JSON.stringify(resolve(ENTRIES.index))};`;
  return {
    name: "keep-core-whole",
    setup({ onLoad, onResolve }) {
      // The package's "sideEffects": false would let esbuild drop those imports.
      onResolve({ filter: /\.ts$/ }, ({ path, resolveDir }) => ({
        path: resolve(resolveDir, path),
        sideEffects: true,
      }));
      onLoad({ filter: /\.ts$/ }, ({ path }) =>
        lazy.includes(path) ? { contents: readFileSync(path, "utf8") + importCore, loader: "ts" } : undefined,
      );
    },
  };
}

/** Leaves the choice between the filled and the empty copy of this module to "imports" in package.json. */
const embedded: Plugin = {
  name: "embedded",
  setup({ onResolve }) {
    onResolve({ filter: /^\.\/embedded\.ts$/ }, () => ({ path: "#embedded", external: true }));
  },
};

/** The licences of the packages that have code in the bundle. */
function notices({ outputs }: Metafile): string {
  const files = Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(
    files.flatMap((file) => file.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []),
  );
  const texts = [...folders].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^(licen[cs]e|notice)/i.test(name))
      .map(
        (name) =>
          `== ${folder.split("node_modules/").at(-1)}\n\n${readFileSync(`${folder}/${name}`, "utf8")}`,
      ),
  );
  return texts.join("\n");
}

const { metafile } = await build({ ...options, plugins: [embedded], write: false, metafile: true });
rmSync(options.outdir, { recursive: true, force: true });
const built = await build({ ...options, plugins: [embedded, keepCoreWhole(metafile)], metafile: true });
const base64 = readFileSync("wasm/pkg/kernels_bg.wasm", "base64");
writeFileSync(`${options.outdir}/embedded.js`, `export const base64 = "${base64}";\n`);
writeFileSync(`${options.outdir}/not-embedded.js`, 'export const base64 = "";\n');
writeFileSync(`${options.outdir}/NOTICES.txt`, notices(built.metafile));

// The published schema comes from the reader's own description of a case, so the two cannot differ.
writeFileSync("case.schema.json", `${JSON.stringify(caseSchema(), null, 2)}\n`);

// Reads the meshes of OpenFOAM's tutorials, and compares each with checkMesh's cell count and volume.
// Usage: tsx validation/openfoam/run.ts [FOLDER]. Meshes that are already in the folder are not made again.
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { describeMesh, readMesh } from "../../src/index.ts";
import { CASES, prepare } from "./tutorials.ts";

/** OpenFOAM cuts a warped face about another point, which moves a curved boundary a little. */
const TOLERANCE = 1e-5;

const work = process.argv[2] ?? join(tmpdir(), "fvlbm-openfoam");
let agreeing = 0;
console.log("| Tutorial | Made by | Stored as | Dimension | Cells | Polyhedra | Volume's error | Patches |");
console.log("|---|---|---|---|---|---|---|---|");
for (const tutorial of CASES) {
  const name = basename(tutorial.path);
  try {
    const { encoding, cells, volume, emptyAxis, bounds } = prepare(tutorial, join(work, name));
    const mesh = describeMesh(await readMesh(join(work, name)));
    const depth = emptyAxis < 0 ? 1 : bounds[1][emptyAxis] - bounds[0][emptyAxis];
    const error = Math.abs((mesh.measure * depth) / volume - 1);
    const agrees = mesh.cells === cells && mesh.dimension === (emptyAxis < 0 ? 3 : 2) && error < TOLERANCE;
    const kinds = new Set(Object.values(mesh.constraints ?? {}).map((text) => /\w+/.exec(text)?.[0]));
    if (Object.keys(mesh.thinWalls).length > 0) kinds.add("baffle");
    const maker = tutorial.commands.at(-1)?.split(" ")[0] ?? "";
    const row = [
      name,
      maker,
      encoding,
      mesh.dimension,
      mesh.cells,
      mesh.shapes.polyhedron ?? 0,
      error.toExponential(0),
    ];
    console.log(
      `| ${row.join(" | ")} | ${[...kinds].join(", ")} |${agrees ? "" : ` DIFFERS: ${cells} cells`}`,
    );
    if (agrees) agreeing++;
  } catch (error) {
    console.log(`| ${name} | FAILS: ${error instanceof Error ? error.message : error}`);
  }
}
console.log(`\n${agreeing} of ${CASES.length} agree with checkMesh.`);
process.exitCode = Number(agreeing < CASES.length);

// Laminar flow along a square duct of polyDualMesh's cells, against the series for its pressure drop.
// Usage: tsx validation/openfoam/duct.ts [CELLS_ACROSS...]. It needs Gmsh and OpenFOAM.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describeMesh, readMesh, solveSteady } from "../../src/index.ts";
import { foam, writeControls } from "./tutorials.ts";

/** Water in a duct 1 mm wide, at a Reynolds number of 20. */
const [SIDE, LENGTH, SPEED, VISCOSITY, DENSITY] = [1e-3, 4e-3, 0.02, 1e-6, 1000];

const ODD = Array.from({ length: 100 }, (_, i) => 2 * i + 1);

/** Of Boussinesq's series solution for the mean speed, G a²/(12 μ) · (1 − (192/π⁵) Σ tanh(nπ/2)/n⁵). */
const SHAPE_FACTOR =
  1 - (192 / Math.PI ** 5) * ODD.reduce((sum, n) => sum + Math.tanh((n * Math.PI) / 2) / n ** 5, 0);
const DROP = (12 * DENSITY * VISCOSITY * SPEED * LENGTH) / (SIDE ** 2 * SHAPE_FACTOR);

/** The dual of Gmsh's default tetrahedra. */
function makeDuct(folder: string, across: number): void {
  mkdirSync(join(folder, "system"), { recursive: true });
  writeControls(folder, "binary");
  for (const name of ["fvSchemes", "fvSolution"]) {
    const schemes = ["div", "grad", "laplacian"].map((kind) => `${kind}Schemes {}`).join(" ");
    writeFileSync(
      join(folder, "system", name),
      `FoamFile { version 2.0; format ascii; class dictionary; object ${name}; }\n${schemes}\n`,
    );
  }
  const geometry = `SetFactory("OpenCASCADE");
    Box(1) = {0, 0, 0, ${LENGTH}, ${SIDE}, ${SIDE}};
    MeshSize{:} = ${SIDE / across};
    Physical Surface("inlet") = {1}; Physical Surface("outlet") = {2}; Physical Surface("walls") = {3:6};
    Physical Volume("fluid") = {1};\n`;
  writeFileSync(join(folder, "duct.geo"), geometry);
  execFileSync("gmsh", ["-3", "-v", "1", "-format", "msh22", "duct.geo"], { cwd: folder });
  foam("gmshToFoam duct.msh", folder);
  foam("polyDualMesh 60 -overwrite", folder);
}

/** The manual promises 3% from this many cells across. Coarser meshes are shown, and not judged. */
const ENOUGH_ACROSS = 10;

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [6, 8, 10, 12, 16, 24];
console.log(
  "| Cells across | Cells | Polyhedra | Error of Δp/Q, given the pressures | Error of Δp, given the rate | Seconds |",
);
console.log("|---|---|---|---|---|---|");
for (const across of sizes) {
  const folder = mkdtempSync(join(tmpdir(), "fvlbm-duct-"));
  try {
    makeDuct(folder, across);
    const mesh = await readMesh(folder);
    const fluid = { kinematicViscosity: VISCOSITY, density: DENSITY };
    const others = { outlet: { type: "outlet" }, walls: { type: "wall" } } as const;
    const start = performance.now();
    const pushed = await solveSteady({
      mesh,
      fluid,
      boundaries: { inlet: { type: "inlet", pressure: DROP }, ...others },
    });
    const seconds = (performance.now() - start) / 1000;
    const fed = await solveSteady({
      mesh,
      fluid,
      boundaries: { inlet: { type: "inlet", velocity: [SPEED, 0, 0] }, ...others },
    });
    // The flat profile has developed within two widths.
    const [a, b] = [0.55, 0.85].map((s) => fed.probe([s * LENGTH, SIDE / 2, SIDE / 2]).pressure);
    const errors = [(SPEED * SIDE ** 2) / pushed.flowRate("outlet") - 1, (a - b) / (0.3 * DROP) - 1];
    const percents = errors.map((error) => `${(100 * error).toFixed(2)}%`);
    const row = [
      across,
      mesh.cellCount,
      describeMesh(mesh).shapes.polyhedron,
      ...percents,
      seconds.toFixed(1),
    ];
    console.log(`| ${row.join(" | ")} |`, ...[...pushed.warnings, ...fed.warnings].map(({ code }) => code));
    if (across >= ENOUGH_ACROSS && !errors.every((error) => Math.abs(error) < 0.03)) process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

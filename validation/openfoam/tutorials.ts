// Meshes OpenFOAM's tutorials with OpenFOAM's own programs, and asks checkMesh about each.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";

/** Where Debian's openfoam-examples puts them, unless OpenFOAM's own variable says otherwise. */
const TUTORIALS = process.env.FOAM_TUTORIALS ?? "/usr/share/doc/openfoam-examples/examples";

const BLOCKS = ["blockMesh"];
const SNAPPY = ["blockMesh", "snappyHexMesh -overwrite"];
const FEATURES = ["blockMesh", "surfaceFeatureExtract", "snappyHexMesh -overwrite"];
const BAFFLES = ["blockMesh", "topoSet", "createBaffles -overwrite"];

export interface Tutorial {
  readonly path: string;
  readonly commands: readonly string[];
  /** A surface that it takes from the tutorials' resources. */
  readonly surface?: string;
}

const made = (commands: string[], ...paths: string[]) => paths.map((path) => ({ path, commands }));

export const CASES: readonly Tutorial[] = [
  ...made(
    BLOCKS,
    "incompressible/icoFoam/cavity/cavity",
    "incompressible/icoFoam/cavity/cavityClipped",
    "incompressible/icoFoam/cavity/cavityGrade",
    "incompressible/simpleFoam/pitzDaily",
    "incompressible/simpleFoam/backwardFacingStep2D",
    "incompressible/pimpleFoam/RAS/TJunction",
    "incompressible/pimpleFoam/laminar/planarContraction",
    "incompressible/pimpleFoam/laminar/planarPoiseuille",
    "incompressible/pimpleFoam/laminar/movingCone",
    "incompressible/pimpleFoam/LES/channel395",
    "incompressible/boundaryFoam/boundaryLaunderSharma",
    "incompressible/nonNewtonianIcoFoam/offsetCylinder",
    "incompressible/SRFSimpleFoam/mixer",
    "incompressible/shallowWaterFoam/squareBump",
    "DNS/dnsFoam/boxTurb16",
    "compressible/rhoCentralFoam/forwardStep",
    "compressible/rhoCentralFoam/obliqueShock",
    "compressible/rhoCentralFoam/shockTube",
    "compressible/rhoCentralFoam/wedge15Ma5",
    "compressible/rhoCentralFoam/LadenburgJet60psi",
    "compressible/rhoCentralFoam/biconic25-55Run35",
    "compressible/sonicFoam/RAS/prism",
    "combustion/reactingFoam/RAS/SandiaD_LTS",
    "combustion/reactingFoam/RAS/DLR_A_LTS",
    "combustion/reactingFoam/laminar/counterFlowFlame2D",
    "discreteMethods/dsmcFoam/freeSpacePeriodic",
    "electromagnetics/mhdFoam/hartmann",
    "heatTransfer/buoyantSimpleFoam/buoyantCavity",
    "multiphase/interFoam/laminar/damBreak/damBreak",
    "multiphase/interFoam/laminar/capillaryRise",
    "multiphase/interFoam/LES/nozzleFlow2D",
    "multiphase/interIsoFoam/discInConstantFlowCyclicBCs",
    "stressAnalysis/solidDisplacementFoam/plateHole",
  ),
  ...made([], "incompressible/simpleFoam/airFoil2D", "multiphase/driftFluxFoam/RAS/tank3D"),
  ...made(["fluentMeshToFoam elbow.msh"], "incompressible/icoFoam/elbow"),
  ...made(["blockMesh", "createBaffles -overwrite"], "heatTransfer/buoyantSimpleFoam/circuitBoardCooling"),
  ...made(
    BAFFLES,
    "incompressible/pimpleFoam/RAS/TJunctionFan",
    "multiphase/interFoam/RAS/damBreakPorousBaffle",
    "lagrangian/reactingParcelFoam/filter",
  ),
  ...made(["blockMesh", "polyDualMesh 60 -overwrite"], "heatTransfer/buoyantBoussinesqSimpleFoam/hotRoom"),
  ...made(
    SNAPPY,
    "heatTransfer/buoyantBoussinesqSimpleFoam/iglooWithFridges",
    "multiphase/interFoam/laminar/sloshingCylinder",
    "mesh/snappyHexMesh/addLayersToFaceZone",
  ),
  ...made(
    FEATURES,
    "incompressible/simpleFoam/rotorDisk",
    "heatTransfer/chtMultiRegionFoam/snappyMultiRegionHeater",
  ),
  { path: "mesh/snappyHexMesh/flange", commands: FEATURES, surface: "flange.stl.gz" },
  // It takes minutes, but has layers, and thin sheets whose sides cross.
  { path: "incompressible/simpleFoam/motorBike", commands: FEATURES, surface: "motorBike.obj.gz" },
];

/** Runs one of OpenFOAM's programs in a case. Debian's do not find their settings without the variable. */
export function foam(command: string, cwd: string): string {
  const [program, ...args] = command.split(" ");
  const env = { WM_PROJECT_DIR: "/usr/share/openfoam", ...process.env };
  return execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 28 });
}

const ENCODINGS: Record<string, string> = {
  text: "writeFormat ascii; writeCompression off; writePrecision 6;",
  binary: "writeFormat binary; writeCompression off; writePrecision 12;",
  gzipped: "writeFormat ascii; writeCompression on; writePrecision 12;",
};

export function writeControls(folder: string, encoding: string): void {
  const header = "FoamFile { version 2.0; format ascii; class dictionary; object controlDict; }";
  const times =
    "startFrom startTime; startTime 0; endTime 1; deltaT 1; writeControl timeStep; writeInterval 1;";
  writeFileSync(join(folder, "system/controlDict"), `${header}\n${times}\n${ENCODINGS[encoding]}\n`);
}

/** Debian gzips the larger files. */
function unpack(folder: string): void {
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith(".gz")) continue;
    writeFileSync(join(folder, name.slice(0, -3)), gunzipSync(readFileSync(join(folder, name))));
    rmSync(join(folder, name));
  }
}

/** Makes the mesh in `folder`, unless it is there. The cases take the encodings in turn. */
export function prepare(tutorial: Tutorial, folder: string) {
  const encoding = Object.keys(ENCODINGS)[CASES.indexOf(tutorial) % 3];
  const log = join(folder, "log.checkMesh");
  if (!existsSync(log)) {
    const { path, commands, surface } = tutorial;
    rmSync(folder, { recursive: true, force: true });
    cpSync(join(TUTORIALS, path), folder, { recursive: true, dereference: true });
    if (surface) {
      cpSync(join(TUTORIALS, "resources/geometry", surface), join(folder, "constant/triSurface", surface));
    }
    unpack(folder);
    // The fields need not fit the mesh, but some dictionaries include files from among them.
    rmSync(join(folder, "0"), { recursive: true, force: true });
    const included = join(folder, "0.orig/include");
    if (existsSync(included)) cpSync(included, join(folder, "0/include"), { recursive: true });
    writeControls(folder, encoding);
    for (const command of commands) foam(command, folder);
    writeFileSync(log, foam("checkMesh -constant", folder));
  }
  const text = readFileSync(log, "utf8");
  return {
    encoding: tutorial.commands.length > 0 ? encoding : "text",
    cells: Number(/^\s*cells:\s*(\d+)/m.exec(text)?.[1]),
    volume: Number(/Total volume = (\S+)\.\s/.exec(text)?.[1]),
    /** The last of the axes along which it is empty, or −1. */
    emptyAxis: (/solution \(non-empty\) directions \((.*)\)/.exec(text)?.[1] ?? "")
      .split(" ")
      .lastIndexOf("0"),
    /** The box round the mesh: its least coordinates, then its greatest. */
    bounds: (/bounding box \((.*)\) \((.*)\)/.exec(text) ?? []).slice(1).map((p) => p.split(" ").map(Number)),
  };
}

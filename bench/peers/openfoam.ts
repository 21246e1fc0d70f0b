// Writes and runs a laminar case of simpleFoam (SIMPLEC, multigrid for the pressure), or of a program that extends it.
// blockMesh is not timed.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { lacking, timed } from "../suite/process.ts";
import { ladder } from "../suite/scan.ts";
import type { Run } from "../suite/types.ts";

/** A dictionary: an object makes a block, and any other value an entry. */
export interface Entries {
  [key: string]: string | number | Entries;
}

export interface Tuning {
  convection: "linear" | "linearUpwind grad(U)" | "LUST grad(U)" | "deferredCorrection linear";
  /** Of the momentum equation. */
  relaxation: number;
  /** On the scaled residuals, for a run that is given no other. */
  tolerance: number;
  /** In place of the usual linear solvers, by field. */
  solvers?: Entries;
}

export interface FoamCase extends Tuning {
  mesh: Entries;
  viscosity: number;
  /** Lets the solver leave out the corrections for skewed faces. */
  orthogonal: boolean;
  /** Conditions by patch. */
  velocity: Entries;
  /** Inside, at the start. By default the fluid is at rest. */
  start?: number[];
  pressure: Entries;
  /** Holds the pressure's level in a closed region. */
  referenceCell?: number;
  functions?: Entries;
  /** Another program of simpleFoam's kind, and the entries that it adds or replaces, by file. */
  variant?: { program: string; files(tolerance: number): Record<string, Entries> };
}

/** Debian's programs do not find their own settings without this. */
export const FOAM_ENV = {
  WM_PROJECT_DIR: process.env.WM_PROJECT_DIR ?? "/usr/share/openfoam",
  OMP_NUM_THREADS: "1",
};

/** What all of simpleFoam's cases share as solvers. The tolerances are so close that a stop wastes few iterations. */
export const SIMPLE_FOAM = {
  name: "simpleFoam",
  obstacle: () => lacking("simpleFoam", "openfoam"),
  tolerances: ladder(3e-2, 2e-6, 6),
};

export const list = (items: readonly (string | number)[]) => `(${items.join(" ")})`;

function format(entries: Entries): string {
  return Object.entries(entries)
    .map(([key, value]) =>
      typeof value === "object" ? `${key} {\n${format(value)}}\n` : `${key} ${value};\n`,
    )
    .join("");
}

/** blockMesh's list of patches, each given by its type and its faces. */
export function patches(byName: Record<string, [type: string, faces: number[][]]>): string {
  const entries = Object.entries(byName).map(([name, [type, faces]]) =>
    format({ [name]: { type, faces: list(faces.map(list)) } }),
  );
  return list(entries);
}

function filesOf(flow: FoamCase): Record<string, Entries> {
  const normalGradient = flow.orthogonal ? "orthogonal" : "corrected";
  const maxIterations = 20_000;
  return {
    "system/blockMeshDict": flow.mesh,
    "system/controlDict": {
      startFrom: "latestTime",
      stopAt: "endTime",
      endTime: maxIterations,
      deltaT: 1,
      writeControl: "timeStep",
      writeInterval: maxIterations,
      writeFormat: "binary",
      runTimeModifiable: "false",
      functions: flow.functions ?? {},
    },
    "system/fvSchemes": {
      ddtSchemes: { default: "steadyState" },
      gradSchemes: { default: "Gauss linear" },
      divSchemes: { default: "Gauss linear", "div(phi,U)": `bounded Gauss ${flow.convection}` },
      laplacianSchemes: { default: `Gauss linear ${normalGradient}` },
      interpolationSchemes: { default: "linear" },
      snGradSchemes: { default: normalGradient },
    },
    "system/fvSolution": {
      solvers: {
        p: { solver: "GAMG", smoother: "DIC", tolerance: 0, relTol: 0.2 },
        U: { solver: "PBiCGStab", preconditioner: "DILU", tolerance: 0, relTol: 0.1 },
        ...flow.solvers,
      },
      SIMPLE: {
        consistent: "yes",
        pRefCell: flow.referenceCell ?? 0,
        pRefValue: 0,
        residualControl: { p: flow.tolerance, U: flow.tolerance },
      },
      relaxationFactors: { equations: { U: flow.relaxation } },
    },
    "constant/transportProperties": { transportModel: "Newtonian", nu: flow.viscosity },
    "constant/turbulenceProperties": { simulationType: "laminar" },
    "0/U": {
      dimensions: "[0 1 -1 0 0 0 0]",
      internalField: `uniform ${list(flow.start ?? [0, 0, 0])}`,
      boundaryField: flow.velocity,
    },
    "0/p": { dimensions: "[0 2 -2 0 0 0 0]", internalField: "uniform 0", boundaryField: flow.pressure },
  };
}

function merged(base: Entries, changes: Entries): Entries {
  const entries = Object.entries(changes).map(([key, value]) => {
    const old = base[key];
    return [key, typeof old === "object" && typeof value === "object" ? merged(old, value) : value];
  });
  return { ...base, ...Object.fromEntries(entries) };
}

const classOf = (path: string) =>
  path === "0/U" ? "volVectorField" : path.startsWith("0/") ? "volScalarField" : "dictionary";

/** The doubles of a binary field's first list, which is that of the cells. */
export function cellValues(path: string): Buffer {
  const bytes = readFileSync(path);
  return bytes.subarray(bytes.indexOf("(", bytes.indexOf("internalField")) + 1);
}

/** `files` has the entries by path. */
export function writeFiles(files: Record<string, Entries>, folder: string): void {
  for (const [path, entries] of Object.entries(files)) {
    const FoamFile = { version: "2.0", format: "ascii", class: classOf(path), object: basename(path) };
    mkdirSync(join(folder, dirname(path)), { recursive: true });
    writeFileSync(join(folder, path), format({ FoamFile, ...entries }));
  }
}

function writeCase(flow: FoamCase, folder: string): void {
  writeFiles(
    merged(filesOf(flow), flow.variant?.files(flow.tolerance) ?? {}) as Record<string, Entries>,
    folder,
  );
}

/** Takes the force on a patch once, at the end. */
export const forcesOn = (patch: string): Entries => ({
  forces: {
    type: "forces",
    libs: '("libforces.so")',
    patches: `(${patch})`,
    rho: "rhoInf",
    rhoInf: 1,
    CofR: "(0 0 0)",
    executeControl: "writeTime",
    writeControl: "writeTime",
  },
});

/** The components along x and y of what `forcesOn` logs. */
export const forceIn = (log: string) =>
  (/Sum of forces\s+Total\s*: \((\S+) (\S+)/.exec(log)?.slice(1) ?? []).map(Number);

/**
 * Makes the mesh and gives the run. `answerIn` reads the folder of the converged fields, or the log.
 * `onMesh` gives the parts of the case that depend on the mesh's faces.
 */
export function prepareFoam(
  flow: FoamCase,
  cwd: string,
  answerIn: (fields: string, log: string) => number[],
  onMesh?: () => Partial<FoamCase>,
): Run {
  writeCase(flow, cwd);
  const cells = Number(/nCells: (\d+)/.exec(timed(["blockMesh"], { cwd, env: FOAM_ENV }).output)?.[1]);
  const meshed = { ...flow, ...onMesh?.() };
  const program = flow.variant?.program ?? SIMPLE_FOAM.name;
  return ({ tolerance = flow.tolerance, resume = false } = {}) => {
    writeCase({ ...meshed, tolerance }, cwd);
    const solved = readdirSync(cwd).filter((name) => Number(name) > 0);
    if (!resume) for (const name of solved) rmSync(join(cwd, name), { recursive: true });
    const { output, ...cost } = timed([program], { cwd, env: FOAM_ENV });
    const iterations = /converged in (\d+) iterations/.exec(output)?.[1];
    if (!iterations) throw new Error(`${program} did not converge.`);
    return {
      ...cost,
      cells,
      iterations: Number(iterations),
      answer: answerIn(join(cwd, iterations), output),
    };
  };
}

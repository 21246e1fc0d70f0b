// Half of Hysing's first rising bubble for interFoam.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../validation/measure.ts";
import { lacking, timed } from "../suite/process.ts";
import type { Solver } from "../suite/types.ts";
import { cellValues, type Entries, FOAM_ENV, list, patches, writeFiles } from "./openfoam.ts";
import { SIDES } from "./openfoam-cavity.ts";

const PROGRAM = "interFoam";

const [WIDTH, HEIGHT, RADIUS, END] = [0.5, 2, 0.25, 3];

/** The fields are written this often. The rise is fastest near t = 0.92. */
const INTERVAL = 0.3;

export interface BubbleTuning {
  /** Over the capillary limit √((ρ₀ + ρ₁) h³/4πσ). */
  step: number;
  correctors: number;
  /** The pressure's linear solver. */
  pressure: Entries;
}

/** By cell, from 16 × 16 points in each. */
function gasFractions(perUnit: number): number[] {
  const [across, points] = [WIDTH * perUnit, range(16).map((i) => (i + 0.5) / 16)];
  return range(across * HEIGHT * perUnit).map((cell) => {
    const isIn = (x: number, y: number) =>
      Math.hypot((cell % across) + x, Math.floor(cell / across) + y - 0.5 * perUnit) < RADIUS * perUnit;
    return points.reduce((sum, x) => sum + points.filter((y) => isIn(x, y)).length, 0) / points.length ** 2;
  });
}

const field = (dimensions: string, internalField: string, walls: Entries): Entries => ({
  dimensions,
  internalField,
  boundaryField: { walls, '"axis|side"': { type: "symmetryPlane" }, ends: { type: "empty" } },
});

function filesOf(perUnit: number, { step, correctors, pressure }: BubbleTuning): Record<string, Entries> {
  const deltaT =
    INTERVAL / Math.ceil(INTERVAL / (step * Math.sqrt(1100 / perUnit ** 3 / (4 * Math.PI * 24.5))));
  const fluid = (rho: number) => ({ transportModel: "Newtonian", rho, nu: 0.01 });
  return {
    "system/blockMeshDict": {
      vertices: list(
        range(8).map((corner) => list([WIDTH, HEIGHT, 1].map((size, axis) => size * ((corner >> axis) & 1)))),
      ),
      blocks: `(hex (0 1 3 2 4 5 7 6) ${list([WIDTH * perUnit, HEIGHT * perUnit, 1])} simpleGrading (1 1 1))`,
      boundary: patches({
        walls: ["wall", [SIDES.bottom, SIDES.top]],
        axis: ["symmetryPlane", [SIDES.left]],
        side: ["symmetryPlane", [SIDES.right]],
        ends: ["empty", [SIDES.back, SIDES.front]],
      }),
    },
    "system/controlDict": {
      ...{ startFrom: "startTime", startTime: 0, stopAt: "endTime", endTime: END, deltaT },
      ...{
        writeControl: "runTime",
        writeInterval: INTERVAL,
        writeFormat: "binary",
        runTimeModifiable: "false",
      },
      ...{ adjustTimeStep: "no", maxCo: 1, maxAlphaCo: 1 },
    },
    "system/fvSchemes": {
      ddtSchemes: { default: "Euler" },
      gradSchemes: { default: "Gauss linear" },
      divSchemes: { default: "Gauss linear", "div(phi,alpha)": "Gauss vanLeer" },
      laplacianSchemes: { default: "Gauss linear orthogonal" },
      interpolationSchemes: { default: "linear" },
      snGradSchemes: { default: "orthogonal" },
    },
    "system/fvSolution": {
      solvers: {
        '"alpha.*"': { nAlphaCorr: 1, nAlphaSubCycles: 1, cAlpha: 1 },
        '"pcorr.*|p_rgh"': { ...pressure, relTol: 0.05 },
        '"U.*"': { solver: "PBiCGStab", preconditioner: "DILU", tolerance: 1e-4, relTol: 0 },
        p_rghFinal: { ...pressure, relTol: 0 },
      },
      PIMPLE: { momentumPredictor: "yes", nCorrectors: correctors, pRefCell: 0, pRefValue: 0 },
    },
    "constant/g": { dimensions: "[0 1 -2 0 0 0 0]", value: "(0 -0.98 0)" },
    "constant/turbulenceProperties": { simulationType: "laminar" },
    "constant/transportProperties": {
      phases: "(gas liquid)",
      gas: fluid(100),
      liquid: fluid(1000),
      sigma: 24.5,
    },
    "0/U": field("[0 1 -1 0 0 0 0]", "uniform (0 0 0)", { type: "noSlip" }),
    "0/p_rgh": field("[1 -1 -2 0 0 0 0]", "uniform 0", { type: "fixedFluxPressure", value: "uniform 0" }),
    "0/alpha.gas": field("[0 0 0 0 0 0 0]", `nonuniform List<scalar> ${list(gasFractions(perUnit))}`, {
      type: "zeroGradient",
    }),
  };
}

/** The bubble's speed and the height of its centroid. */
function bubbleIn(folder: string, perUnit: number): [number, number] {
  const [across, gas, velocity] = [
    WIDTH * perUnit,
    cellValues(join(folder, "alpha.gas")),
    cellValues(join(folder, "U")),
  ];
  const sum = (f: (cell: number) => number) =>
    range(across * HEIGHT * perUnit).reduce((total, cell) => total + gas.readDoubleLE(8 * cell) * f(cell), 0);
  return [
    sum((cell) => velocity.readDoubleLE(24 * cell + 8)) / sum(() => 1),
    sum((cell) => (Math.floor(cell / across) + 0.5) / perUnit) / sum(() => 1),
  ];
}

/** Its size is 1/h, and its answer the peak speed and the last height. */
export const foamBubble = (tuning: BubbleTuning): Solver => ({
  name: PROGRAM,
  obstacle: () => lacking(PROGRAM, "openfoam"),
  prepare(perUnit, cwd) {
    writeFiles(filesOf(perUnit, tuning), cwd);
    timed(["blockMesh"], { cwd, env: FOAM_ENV });
    const times = () =>
      readdirSync(cwd)
        .filter((name) => Number(name) > 0)
        .toSorted((a, b) => Number(a) - Number(b));
    return () => {
      for (const name of times()) rmSync(join(cwd, name), { recursive: true });
      const { output, ...cost } = timed([PROGRAM], { cwd, env: FOAM_ENV });
      const states = times().map((name) => bubbleIn(join(cwd, name), perUnit));
      const answer = [Math.max(...states.map(([speed]) => speed)), states[states.length - 1][1]];
      return {
        ...cost,
        cells: WIDTH * HEIGHT * perUnit ** 2,
        iterations: output.match(/^Time =/gm)?.length,
        answer,
      };
    };
  },
});

// The parts of a problem that can be checked without looking at its boundaries.

import {
  checkKeyword,
  checkPositive,
  checkRecord,
  EntryError,
  isRecord,
  nearest,
  show,
  unknownKey,
} from "../check.ts";
import { InputError } from "../errors.ts";
import { PRECONDITIONERS } from "../fvlbm/preconditioner/types.ts";
import type { Mesh } from "../mesh/types.ts";
import { checkPresetOptions, PRESET_KEYS } from "../models/populations/options.ts";
import type { Fluid, Problem } from "./problem.ts";

export const PROBLEM_KEYS = [
  "mesh",
  "fluid",
  "boundaries",
  "acceleration",
  "initial",
  "solver",
  "checkpoint",
  "onProgress",
  "signal",
];

/** Keys whose misspelling would change the flow without a word. */
const OPTIONAL_KEYS = ["acceleration", "initial", "solver", "checkpoint"];

const SOLVER_KEYS = [
  "tolerance",
  "maxIterations",
  "threads",
  "preconditioner",
  "mpi",
  "allowUnconverged",
  ...PRESET_KEYS,
];

const FLUID_KEYS = ["kinematicViscosity", "density"];

function checkMesh(mesh: unknown): void {
  if (isRecord(mesh) && ArrayBuffer.isView((mesh as Partial<Mesh>).faceAreas)) return;
  const advice =
    mesh instanceof Promise
      ? "Put await before the call that reads it."
      : "Make one with await readMesh(path), rectangle(...), box(...), polygon(...) or meshFromArrays(...).";
  throw new EntryError(["mesh"], `expected a mesh, but got ${show(mesh)}. ${advice}`);
}

function checkSolver(value: unknown): void {
  const solver = checkRecord(value, ["solver"], SOLVER_KEYS);
  if (solver.tolerance !== undefined && checkPositive(solver.tolerance, ["solver", "tolerance"]) >= 1) {
    throw new EntryError(["solver", "tolerance"], "must be below 1, as it is relative to the fluid at rest.");
  }
  if (solver.mpi !== undefined && typeof solver.mpi !== "boolean") {
    throw new EntryError(["solver", "mpi"], `expected true or false, but got ${show(solver.mpi)}.`);
  }
  if (solver.preconditioner !== undefined)
    checkKeyword(solver.preconditioner, ["solver", "preconditioner"], PRECONDITIONERS);
  for (const key of ["maxIterations", "threads"]) {
    if (solver[key] !== undefined && !Number.isInteger(checkPositive(solver[key], ["solver", key]))) {
      throw new EntryError(["solver", key], `must be a whole number, but got ${show(solver[key])}.`);
    }
  }
}

/** Checks the outline of a problem, and gives its fluid with the defaults filled in. */
export function checkSettings(problem: Problem): Required<Fluid> {
  if (!isRecord(problem as unknown)) {
    throw new InputError(
      `A problem is an object with a mesh, a fluid and boundaries, but got ${show(problem)}.`,
    );
  }
  // Other keys may belong to a case or to the script. Those that look mistaken are refused, and the rest warned of.
  for (const key of Object.keys(problem)) {
    if (PROBLEM_KEYS.includes(key)) continue;
    if (FLUID_KEYS.includes(key)) throw new EntryError([key], 'belongs inside "fluid".');
    const meant = nearest(key, OPTIONAL_KEYS);
    if (meant && !(meant in problem)) throw unknownKey([], key, PROBLEM_KEYS);
  }
  checkMesh(problem.mesh);
  if (problem.solver !== undefined) checkSolver(problem.solver);
  checkPresetOptions(problem);
  if (problem.onProgress !== undefined && typeof problem.onProgress !== "function") {
    throw new EntryError(["onProgress"], `expected a function, but got ${show(problem.onProgress)}.`);
  }
  if (problem.signal !== undefined && typeof problem.signal?.aborted !== "boolean") {
    throw new EntryError(
      ["signal"],
      `expected an AbortController's signal, but got ${show(problem.signal)}.`,
    );
  }
  const { kinematicViscosity, density = 1 } = checkRecord(problem.fluid, ["fluid"], FLUID_KEYS);
  return {
    kinematicViscosity: checkPositive(kinematicViscosity, ["fluid", "kinematicViscosity"]),
    density: checkPositive(density, ["fluid", "density"]),
  };
}

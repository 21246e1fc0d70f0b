// The parts of a problem that can be checked without looking at its boundaries.
import { checkRecord, EntryError, isRecord, nearest, show, unknownKey } from "../check.ts";
import { InputError } from "../errors.ts";
import { PRECONDITIONERS } from "../fvlbm/preconditioner/types.ts";
import { checkEntries, type Entries } from "../input/entries.ts";
import type { Statement } from "../input/statement.ts";
import type { Mesh } from "../mesh/types.ts";
import type { Declaration } from "../models/declaration.ts";
import { MODELS, type Model, modelOf } from "../models/index.ts";
import { MAX_THREADS } from "../sparse/threads.ts";

const OPTIONS: Entries = {
  tolerance: { kind: "positive", help: "On the residual, relative to that at rest." },
  maxIterations: { kind: "count", least: 1, help: "Newton steps in all." },
  threads: {
    kind: "count",
    least: 1,
    most: MAX_THREADS,
    help: "Default: one for a small mesh, and one to a core for a large one.",
  },
  preconditioner: {
    kind: "word",
    words: PRECONDITIONERS,
    help: "Default: lu on a small mesh, and multigrid on a large one.",
  },
  mpi: { kind: "flag", help: "Share the solve among the ranks that mpirun starts." },
};

/** The entries that a problem of any model may have. */
export const COMMON_ENTRIES = {
  axisymmetric: {
    kind: "flag",
    help: "Turn a 2D mesh about y = 0. Forces, rates and volumes are those of the whole body.",
  },
} as const satisfies Entries;

/** A model's conditions, with a word for the symmetry that an axis has anyway. */
export function withAxisType({ conditions }: Declaration): Declaration["conditions"] {
  return { ...conditions, types: { ...conditions.types, axis: [] } };
}

const kin = ({ key }: Declaration) => MODELS.filter((other) => other.key === key);

/** The entries of `solver`, for any model that has this one's key. */
export function optionsOf(model: Declaration): Entries {
  return Object.assign({}, OPTIONS, ...kin(model).map(({ options }) => options));
}

/** Those of any model that has this one's key. */
export const familyKeys = (model: Model) => [...new Set([model, ...kin(model)].flatMap(problemKeys))];

function problemKeys({ key, entries }: Model): string[] {
  const others = Object.keys({ ...entries, ...COMMON_ENTRIES }).filter((name) => name !== key);
  return ["mesh", key, "boundaries", ...others, "initial", "solver", "checkpoint", "onProgress", "signal"];
}

function checkMesh(mesh: unknown): void {
  if (isRecord(mesh) && ArrayBuffer.isView((mesh as Partial<Mesh>).faceAreas)) return;
  const advice =
    mesh instanceof Promise
      ? "Put await before the call that reads it."
      : "Make one with await readMesh(path), rectangle(...), box(...), polygon(...) or meshFromArrays(...).";
  throw new EntryError(["mesh"], `expected a mesh, but got ${show(mesh)}. ${advice}`);
}

/** Other keys may belong to a case or to the script. Those that look mistaken are refused, and the rest warned of. */
function checkKeys(problem: Statement<never>, model: Model): void {
  const [keys, main] = [problemKeys(model), model.entries[model.key]];
  if (model.key !== "fluids" && Reflect.get(problem, "fluids") !== undefined)
    throw new EntryError(["fluids"], `does not go with "${model.key}". Give one of them.`);
  // A misspelling of one of these would change the solution without a word.
  const optional = keys.slice(3, -2);
  for (const key of Object.keys(problem).filter((key) => !keys.includes(key))) {
    if ("entries" in main && Object.hasOwn(main.entries, key))
      throw new EntryError([key], `belongs inside "${model.key}".`);
    const meant = nearest(key, optional);
    // A script may well have an "axis" of its own.
    if (meant && !(meant in problem) && (meant !== "axisymmetric" || key.length >= 10))
      throw unknownKey([], key, keys);
  }
}

/** The entries that say what is solved, besides the mesh and the boundaries. */
export function entriesOf(problem: Statement<never>, { entries }: Declaration): [string, unknown][] {
  return Object.keys({ ...entries, ...COMMON_ENTRIES }).map((key) => [key, Reflect.get(problem, key)]);
}

/** Checks the outline of a problem, and gives its model. */
export function checkSettings(problem: Statement<never>): Model {
  if (!isRecord(problem as unknown)) {
    throw new InputError(
      `A problem is an object with a mesh, a fluid and boundaries, but got ${show(problem)}.`,
    );
  }
  const model = modelOf(problem);
  checkKeys(problem, model);
  checkMesh(problem.mesh);
  checkEntries(COMMON_ENTRIES, { ...problem }, []);
  if (problem.solver !== undefined) {
    const options = optionsOf(model);
    checkEntries(
      options,
      checkRecord(problem.solver, ["solver"], [...Object.keys(options), "allowUnconverged"]),
      ["solver"],
    );
    if (Number(problem.solver.tolerance) >= 1)
      throw new EntryError(
        ["solver", "tolerance"],
        "must be below 1, as it is relative to the residual at rest.",
      );
  }
  for (const other of kin(model)) other.check?.(problem);
  if (problem.onProgress !== undefined && typeof problem.onProgress !== "function") {
    throw new EntryError(["onProgress"], `expected a function, but got ${show(problem.onProgress)}.`);
  }
  if (problem.signal !== undefined && typeof problem.signal?.aborted !== "boolean") {
    throw new EntryError(
      ["signal"],
      `expected an AbortController's signal, but got ${show(problem.signal)}.`,
    );
  }
  checkEntries(model.entries, { ...problem }, []);
  return model;
}

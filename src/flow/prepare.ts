// From a user's problem to what the engine takes.

import { checkRecord, EntryError } from "../check.ts";
import { gridOf, type MeshGrid } from "../fvlbm/grid/grid.ts";
import type { Context } from "../fvlbm/grid-solver.ts";
import { checkMemory } from "../fvlbm/memory.ts";
import { readConditions } from "../input/conditions.ts";
import { checkEntries, isSteady, readEntries } from "../input/entries.ts";
import { assignBoundaries } from "../input/patches.ts";
import { cellValues } from "../input/sampling.ts";
import type { Statement } from "../input/statement.ts";
import type { Field } from "../input/values.ts";
import { meshWarnings } from "../input/warnings.ts";
import { planar } from "../mesh/revolved.ts";
import type { Model } from "../models/index.ts";
import type { Input, Resolved, Simulation } from "../models/model.ts";
import type { Refined } from "../models/remesher.ts";
import { Profile } from "../profile.ts";
import { solutionIn } from "../results/solution.ts";
import type { Warning } from "../results/warnings.ts";
import { loadRuntime } from "../sparse/runtime.ts";
import { ignoredKeys } from "./ignored-keys.ts";
import type { Ranks } from "./ranks.ts";
import { checkSettings, familyKeys, withAxisType } from "./settings.ts";

/** Single precision moves a flow by about 10⁻⁸, at random from mesh to mesh. A tighter tolerance than this would see it. */
const SINGLE_FIT_TOLERANCE = 1e-10;

export interface Checked extends Pick<Input, "time" | "refined" | "startingValues"> {
  readonly problem: Statement;
  readonly model: Model;
  readonly resolved: Resolved;
  /** The values that `initial` gives, unless it is a solution. */
  readonly initial: Readonly<Record<string, Field | undefined>>;
  readonly doubleFits: boolean;
}

/** Refuses all that can be refused without the kernels. */
export async function resolveProblem(
  given: Statement,
  time?: Input["time"],
  refined?: Refined,
): Promise<Checked> {
  const model = checkSettings(given);
  const axis = given.axisymmetric ? await import("../input/axis.ts") : undefined;
  if (Reflect.get(given, "refineInterface") !== undefined && !("refineInterface" in model.entries))
    throw new EntryError(
      ["refineInterface"],
      'only a problem with "fluids" has an interface for the mesh to follow.',
    );
  const tree = refined?.tree;
  const mesh = (axis?.meridianOf ?? planar)(tree?.mesh ?? given.mesh);
  const problem = mesh === given.mesh ? given : { ...given, mesh };
  const { solver } = problem;
  const values = await readEntries(model.entries, { ...problem }, [], mesh.dimension, model.names?.(problem));
  const stated = checkRecord(
    solutionIn(problem.initial) ? {} : (problem.initial ?? {}),
    ["initial"],
    Object.keys(model.initial),
  );
  checkEntries(model.initial, stated, ["initial"]);
  // Those that a problem names stand beside the model's own.
  const initial: Checked["initial"] = Object.fromEntries(
    Object.entries(await readEntries(model.initial, stated, ["initial"], mesh.dimension)).flatMap(
      ([key, value]) => (model.initial[key].kind === "named" ? Object.entries(value ?? {}) : [[key, value]]),
    ),
  );
  const startingValues =
    refined?.first?.startingValues ??
    ((name: string) =>
      initial[name] ? cellValues(mesh, initial[name], 0) : solutionIn(problem.initial)?.fields.cells[name]);
  // A `where` chooses among the user's faces, or its boundary would change with the mesh.
  const assigned = assignBoundaries(
    tree?.roots.base ?? mesh,
    await readConditions(withAxisType(model), problem.boundaries, mesh.dimension),
  ).map((boundary) => (tree ? { ...boundary, faces: tree.facesOn(boundary.faces) } : boundary));
  const boundaries = axis ? axis.separateAxis(mesh, assigned) : assigned;
  const steady = [values, ...boundaries.map(({ condition }) => condition)].every(isSteady);
  const start = { initial, startsFrom: solutionIn(problem.initial)?.fields, startingValues };
  const resolved = await model.resolve({ mesh, solver, values, boundaries, steady, time, refined, ...start });
  const doubleFits = (solver?.tolerance ?? 1) < SINGLE_FIT_TOLERANCE;
  return { problem, model, resolved, initial, doubleFits, time, refined, startingValues };
}

/** One solve. */
export interface Task extends Checked, Context {
  readonly simulation: Simulation;
  readonly ranks?: Ranks;
  /** About the problem as it is stated. */
  readonly warnings: readonly Warning[];
  /** Since the solve began. */
  seconds(): number;
}

export interface TaskOptions {
  readonly ranks?: Ranks;
  readonly time?: Input["time"];
  readonly refined?: Refined;
  /** Gives the grid of an earlier problem, if it serves. */
  knownGrid?(checked: Checked): MeshGrid | undefined;
}

export async function prepare(
  problem: Statement,
  { ranks, time, refined, knownGrid }: TaskOptions = {},
): Promise<Task> {
  const [start, profile] = [performance.now(), new Profile()];
  const checked = await profile.timeAsync("set-up", async () => {
    const stated = await resolveProblem(problem, time, refined);
    const { remesher } = stated.resolved;
    return remesher ? resolveProblem(problem, time, { remesher, tree: remesher.plant() }) : stated;
  });
  const { resolved, doubleFits, model } = checked;
  const { signal, solver } = problem;
  signal?.throwIfAborted();
  await profile.timeAsync("loading", loadRuntime);
  return profile.time("set-up", () => {
    const known = knownGrid?.(checked);
    if (!known) checkMemory(resolved.mesh, resolved.blockSize, ranks?.count, doubleFits);
    const simulation = resolved.setUp(known ?? gridOf(resolved, doubleFits));
    ranks?.checkSameProblem(simulation);
    return {
      ...checked,
      simulation,
      setup: simulation.setup,
      profile,
      signal,
      ranks,
      sharing: ranks?.sharing,
      preconditioner: solver?.preconditioner,
      warnings: [
        ...ignoredKeys(problem, familyKeys(model), time !== undefined),
        ...meshWarnings(problem),
        ...(simulation.warnings ?? []),
      ],
      seconds: () => (performance.now() - start) / 1000,
    };
  });
}

// A case file becomes a problem, with the probes and outputs that go with it.

import { checkRecord, EntryError, show } from "../../check.ts";
import { InputError } from "../../errors.ts";
import type { CheckpointOptions, Problem } from "../../flow/problem.ts";
import type { Mesh } from "../../mesh/types.ts";
import { resolveProblem } from "../../models/incompressible/input/resolve.ts";
import { nodeModule } from "../../platform.ts";
import type { CaseDocument } from "./document.ts";
import { loadDocument } from "./load.ts";
import { type ParameterValues, readParameters } from "./parameters.ts";
import { checkPlaces, checkTargets, checkTimeRequests } from "./requests.ts";
import { CASE_VERSION, HEADER, REQUIRED_SECTIONS, SECTIONS } from "./schema.ts";
import { type MeshSource, makeMesh } from "./sections/mesh.ts";
import type { Output } from "./sections/output.ts";
import { blame, knownEntries, object, type Scope, type ValueOf } from "./shape.ts";

const sections = object(SECTIONS, REQUIRED_SECTIONS);

/** A problem that `solveSteady` takes as it is. Quantities that had units are in SI, and paths are absolute. */
export interface Case extends Problem, Omit<ValueOf<typeof sections>, keyof Problem> {
  parameters: Record<string, number>;
  probes: number[][];
  output: Output[];
  /** The .pvd among the outputs, for `solveTransient`. */
  series?: string;
  checkpoint?: CheckpointOptions;
}

/** A parsed case file, from which cases can be built for any values of its parameters. */
export interface CaseFile {
  /** What messages call it. */
  readonly name: string;
  /** A case from a stream has none. */
  readonly path: string | undefined;
  /** Checks all that can be checked without solving. It keeps the last mesh while that stays the same. */
  build(parameters?: ParameterValues): Promise<Case>;
  /** Builds only the mesh, so the rest of the case may still be wrong. */
  mesh(parameters?: ParameterValues): Promise<Mesh>;
  /** Adds the file and the line to an error about an entry. Other errors come back as they are. */
  locate(error: unknown): unknown;
}

/** Comes first, as a newer file's unknown keys are best explained by its version. */
function checkVersion(data: unknown): void {
  for (const [key, version] of Object.entries(checkRecord(data, []))) {
    if (key.toLowerCase() !== "version" || version === null) continue;
    if (typeof version !== "object" && Number(version) === CASE_VERSION) continue;
    const advice = Number(version) > CASE_VERSION ? " Update fvlbm to read this case." : "";
    throw new EntryError([key], `this fvlbm reads version ${CASE_VERSION}, not ${show(version)}.${advice}`);
  }
}

export type MeshMaker = (source: MeshSource) => Promise<Mesh>;

export async function openCase(path: string, make?: MeshMaker): Promise<CaseFile> {
  if (typeof path !== "string")
    throw new InputError(`Expected the path of a case file, but got ${show(path)}.`);
  return caseFile(await loadDocument(path), path, make);
}

/** Without a path, the files that the case names are relative to the working folder. */
export async function caseFile(
  document: CaseDocument,
  path: string | undefined,
  make: MeshMaker = makeMesh,
): Promise<CaseFile> {
  const [paths, os] = await Promise.all([nodeModule("path"), nodeModule("os")]);
  const absolute = path && paths.resolve(path);
  // A case may have been written on Windows, and no shell expands its "~".
  const resolve = (stated: string) =>
    paths.resolve(
      absolute ? paths.dirname(absolute) : ".",
      stated.replaceAll("\\", "/").replace(/^~(?=\/)/, () => os.homedir()),
    );
  let last: { key: string; mesh: Mesh } | undefined;

  function locate(error: unknown): unknown {
    if (!(error instanceof EntryError)) return error;
    return new InputError(`${document.placeOf(error.path)}: ${error.message}`, { cause: error });
  }

  async function read<Result>(
    overrides: ParameterValues,
    use: (body: Record<string, unknown>, scope: Scope) => Promise<Result>,
  ) {
    try {
      checkVersion(document.data);
      const entries = knownEntries(document.data, [], Object.keys({ ...SECTIONS, ...HEADER }));
      const scope = await readParameters(entries.get("parameters"), overrides, resolve);
      return await use(Object.fromEntries([...entries].filter(([key]) => key in SECTIONS)), scope);
    } catch (error) {
      throw locate(error);
    }
  }

  async function meshOf(source: MeshSource): Promise<Mesh> {
    const key = JSON.stringify(source);
    if (last?.key !== key) last = { key, mesh: await blame(["mesh"], () => make(source)) };
    return last.mesh;
  }

  async function build(body: Record<string, unknown>, scope: Scope): Promise<Case> {
    const { probes = [], output = [], ...stated } = await sections.read(body, [], scope);
    await checkTargets(output, [absolute, stated.mesh.file ?? stated.mesh.image?.file]);
    const parameters = Object.fromEntries(Array.from(scope.parameters, ([name, { value }]) => [name, value]));
    const timed = checkTimeRequests({ ...stated, output });
    const mesh = await meshOf(stated.mesh);
    // The unit of a flow rate depends on the dimension.
    const { dimension } = mesh;
    const boundaries = await SECTIONS.boundaries.read(body.boundaries, ["boundaries"], {
      ...scope,
      dimension,
    });
    const built = { ...stated, mesh, boundaries, parameters, probes, ...timed };
    const resolved = await resolveProblem(built);
    resolved.initial();
    await checkPlaces(resolved, probes, output, stated.time !== undefined);
    if (stated.stability ?? stated.sensitivity ?? stated.errorEstimate) {
      await (await import("./analyses.ts")).checkAnalyses(built, resolved, [
        absolute,
        stated.mesh.file ?? stated.mesh.image?.file,
      ]);
    }
    return built;
  }

  return {
    name: document.name,
    path,
    locate,
    build: (overrides = {}) => read(overrides, build),
    mesh: (overrides = {}) =>
      read(overrides, async (body, scope) => meshOf(await SECTIONS.mesh.read(body.mesh, ["mesh"], scope))),
  };
}

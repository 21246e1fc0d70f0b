// A case file becomes a problem, with the probes and outputs that go with it.

import { checkRecord, EntryError, isRecord, show } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { type Family, families } from "../../flow/family.ts";
import { resolveProblem } from "../../flow/prepare.ts";
import { initialValues } from "../../flow/start.ts";
import { namesIn } from "../../input/expression.ts";
import type { Mesh } from "../../mesh/types.ts";
import { familyOf, MODELS } from "../../models/index.ts";
import { nodeModule } from "../../platform.ts";
import { gmshFormatOf } from "../gmsh-program/formats.ts";
import type { CaseDocument } from "./document.ts";
import { loadDocument } from "./load.ts";
import { type ParameterValues, readParameters } from "./parameters.ts";
import { checkPlaces, checkTargets, checkTimeRequests } from "./requests.ts";
import { CASE_VERSION, HEADER, isGasKey, sectionsOf } from "./schema.ts";
import { type MeshSource, makeMesh, mesh as meshSection } from "./sections/mesh.ts";
import { blame, knownEntries, object, type Scope } from "./shape.ts";
import type { Case } from "./types.ts";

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
      const entries = knownEntries(document.data, [], Object.keys({ ...sectionsOf(MODELS), ...HEADER }));
      // Every entry of a gas has a default, so a bare "gas:" is air.
      if (Reflect.get(document.data as object, "gas") === null && !MODELS.some(({ key }) => entries.has(key)))
        entries.set("gas", {});
      const scope = await readParameters(entries.get("parameters"), overrides, resolve);
      return await use(Object.fromEntries([...entries].filter(([key]) => !(key in HEADER))), scope);
    } catch (error) {
      throw locate(error);
    }
  }

  async function meshOf(source: MeshSource): Promise<Mesh> {
    const key = JSON.stringify(source);
    if (last?.key !== key) last = { key, mesh: await blame(["mesh"], () => make(source)) };
    return last.mesh;
  }

  /** Reads the entries, with few checks beyond their form. */
  async function state(
    body: Record<string, unknown>,
    known: Scope,
    meshFor: (source: MeshSource, output: Case["output"]) => Promise<Mesh>,
  ): Promise<Case> {
    const family = familyOf((key) => key in body);
    const rival = MODELS.find(({ key }) => key !== family[0].key && key in body);
    if (rival) throw new EntryError([rival.key], `does not go with "${family[0].key}". Give one of them.`);
    const names = family.flatMap((model) => model.names?.(body) ?? []);
    const scope = { ...known, names, isGas: isGasKey(family[0].key) };
    const clash = Object.keys(isRecord(body.scalars) ? body.scalars : {}).find((name) =>
      scope.parameters.has(name),
    );
    if (clash) throw new EntryError(["parameters", clash], "a scalar has this name too.");
    if (family[0].key === "fluids" && scope.parameters.has("fraction"))
      throw new EntryError(
        ["parameters", "fraction"],
        'with "fluids", this name means the first one\'s share. Choose another.',
      );
    // The parameter would take the field's place, and make a law of viscosity a constant.
    if (
      scope.parameters.has("temperature") &&
      namesIn(JSON.stringify(body.gas ?? "")).includes("temperature")
    )
      throw new EntryError(
        ["parameters", "temperature"],
        'in "gas", this name means the local temperature. Choose another, such as T0.',
      );
    const sections = sectionsOf(family);
    const shape = object(sections, ["mesh", family[0].key as "mesh", "boundaries"]);
    const { probes = [], output = [], ...stated } = await shape.read(body, [], scope);
    const parameters = Object.fromEntries(Array.from(scope.parameters, ([name, { value }]) => [name, value]));
    const timed = checkTimeRequests({ ...stated, output });
    const mesh = await meshFor(stated.mesh, output);
    // The unit of a flow rate depends on the dimension.
    const dimension = stated.axisymmetric ? 3 : mesh.dimension;
    const boundaries = await sections.boundaries.read(body.boundaries, ["boundaries"], {
      ...scope,
      dimension,
    });
    return { ...stated, mesh, boundaries, parameters, probes, ...timed } as Case;
  }

  /** For derivatives by the parameters. It leaves the last mesh as it is. */
  function familyAround({ parameters, mesh }: Case, overrides: ParameterValues, own: MeshSource): Family {
    return {
      values: { ...parameters },
      problemWith: (changes, mayBeSlow) =>
        read({ ...overrides, ...changes }, (body, scope) =>
          state(body, scope, async (source) => {
            if (JSON.stringify(source) === JSON.stringify(own)) return mesh;
            if (mayBeSlow || !(source.image ?? gmshFormatOf(source.file))) return makeMesh(source);
            throw new InputError(
              'the mesh is slow to make again. To do so, list this parameter in the sensitivity\'s "parameters".',
            );
          }),
        ),
    };
  }

  async function build(
    body: Record<string, unknown>,
    scope: Scope,
    overrides: ParameterValues,
  ): Promise<Case> {
    let source: MeshSource = {};
    const inputs = () => [absolute, source.file ?? source.image?.file];
    let outputs: Case["output"] = [];
    const built = await state(body, scope, async (stated, output) => {
      [source, outputs] = [stated, output];
      await checkTargets(output, inputs());
      return meshOf(stated);
    });
    const checked = await resolveProblem(built, built.time);
    initialValues(checked);
    await checkPlaces(checked.resolved, built, outputs);
    if (built.stability ?? built.sensitivity ?? built.errorEstimate)
      await (await import("./analyses.ts")).checkAnalyses(built, checked, inputs());
    families.set(built.parameters, familyAround(built, { ...overrides }, source));
    return built;
  }

  return {
    name: document.name,
    path,
    locate,
    build: (overrides = {}) => read(overrides, (body, scope) => build(body, scope, overrides)),
    mesh: (overrides = {}) =>
      read(overrides, async (body, scope) => meshOf(await meshSection.read(body.mesh, ["mesh"], scope))),
  };
}

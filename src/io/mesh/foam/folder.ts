// Finds the polyMesh that a path stands for, and reads its files.

import { InputError } from "../../../errors.ts";
import { readBytes } from "../../../files/read.ts";
import type { Mesh } from "../../../mesh/types.ts";
import { nodeModule } from "../../../platform.ts";
import type { MeshFile } from "../elements.ts";
import { unpack } from "../inflate.ts";
import { MAX_FILE_BYTES } from "../limits.ts";
import { quote } from "../scanner.ts";
import { readPolyMesh } from "./poly-mesh.ts";

/** `path` is a case, its `constant`, a region's folder, a polyMesh, or a `.foam` file in a case. */
export async function readFoam(path: string, isFolder: boolean): Promise<MeshFile> {
  const [fs, { dirname, join }] = [await nodeModule("fs"), await nodeModule("path")];
  const root = isFolder ? path : dirname(path);
  const fileIn = (folder: string, name: string) =>
    [name, `${name}.gz`].map((file) => join(root, folder, file)).find(fs.existsSync);
  const list = (folder: string) => fs.promises.readdir(join(root, folder)).catch((): string[] => []);
  const hasMesh = (folder: string) => ["owner", "faces", "points"].some((name) => fileIn(folder, name));
  const entries = await list(".");
  const parallel = entries.find((name) => /^processors?\d/.test(name));
  const later = entries
    .filter((name) => Number.isFinite(Number(name)) && fileIn(`${name}/polyMesh`, "faces"))
    .sort((a, b) => Number(b) - Number(a))
    .map((name) => `${name}/polyMesh`);

  const folder = ["constant/polyMesh", "polyMesh", "."].find(hasMesh);
  if (!folder) {
    const others = [...(await list("constant")).map((name) => `constant/${name}/polyMesh`), ...later].filter(
      hasMesh,
    );
    if (others.length > 0) {
      throw new InputError(
        `the case has no constant/polyMesh. Give the path to one of ${others.map(quote).join(", ")}.`,
      );
    }
    if (parallel)
      throw new InputError("the case is decomposed. Join its mesh with reconstructParMesh -constant.");
    throw new InputError(
      entries.includes("system")
        ? "this OpenFOAM case has no mesh in constant/polyMesh. Run blockMesh, or its Allrun, first."
        : `${isFolder ? "it is a folder" : "it is in a folder"} that holds no OpenFOAM case or polyMesh.`,
    );
  }
  const file = await readPolyMesh(async (name) => {
    const found = fileIn(folder, name);
    return found === undefined ? undefined : unpack(await readBytes(found, MAX_FILE_BYTES));
  });

  // snappyHexMesh leaves the background mesh in constant unless it overwrites it, and also when it runs in parallel.
  const warnings: NonNullable<Mesh["warnings"]>[number][] = [];
  const warn = (other: string, cure: string) =>
    warnings.push({
      code: "otherMesh",
      message: `The mesh in ${folder} was read, but the case has ${other}. ${cure}`,
    });
  if (later.length > 0) warn(`another in ${later[0]}`, "Give the path to the polyMesh that you mean.");
  if (parallel && fileIn(`${parallel}/constant/polyMesh`, "pointLevel") && !fileIn(folder, "pointLevel")) {
    warn("a refined one in its processor folders", "To use that, join it with reconstructParMesh -constant.");
  }
  return { ...file, warnings: [...warnings, ...(file.warnings ?? [])] };
}

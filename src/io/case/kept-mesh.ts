// Keeps a mesh from one case to the next, for as long as its entry and the files behind it stay the same.
import { isRecord } from "../../check.ts";
import type { Mesh } from "../../mesh/types.ts";
import { nodeModule } from "../../platform.ts";
import type { MeshMaker } from "./read.ts";
import { makeMesh } from "./sections/mesh.ts";

function filesNamed(entry: unknown): string[] {
  if (!isRecord(entry)) return [];
  return Object.entries(entry).flatMap(([key, value]) =>
    key === "file" ? String(value) : filesNamed(value),
  );
}

/** Changes when one of these files does, or one that it leads to: in an OpenFOAM case, or quoted in a Gmsh script. */
async function stampOf(paths: readonly string[]): Promise<string> {
  const [fs, { dirname, join, resolve }] = await Promise.all([nodeModule("fs"), nodeModule("path")]);
  const files = new Set(paths);
  const stamps: unknown[] = [];
  for (const path of files) {
    try {
      const stats = fs.statSync(path);
      if (stats.isFile()) stamps.push(path, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs);
      if (stats.isFile() && /\.geo(_unrolled)?$/i.test(path)) {
        for (const [, name] of fs.readFileSync(path, "utf8").matchAll(/"([^"\n]+)"/g))
          files.add(resolve(dirname(path), name));
      }
      if (!stats.isDirectory() && !/\.(open)?foam$/i.test(path)) continue;
      const folder = stats.isDirectory() ? path : dirname(path);
      files.add(join(folder, "polyMesh")).add(join(folder, "constant", "polyMesh"));
      // The other files of a case's folder may be this run's output.
      const names = fs.readdirSync(folder);
      if (names.includes("faces") || names.includes("faces.gz"))
        for (const name of names) files.add(join(folder, name));
    } catch {
      // A file that is missing has no stamp. If the mesh needs it, its reader says so.
    }
  }
  return stamps.join();
}

export function keepingMesh(): MeshMaker {
  let last: { key: string; mesh: Mesh } | undefined;
  return async (source) => {
    const key = JSON.stringify(source) + (await stampOf(filesNamed(source)));
    if (last?.key !== key) last = { key, mesh: await makeMesh(source) };
    return last.mesh;
  };
}

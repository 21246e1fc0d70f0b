// Tells the formats apart by their content, after undoing compression and text encodings.

import { InputError } from "../../errors.ts";
import type { MeshFile } from "./elements.ts";
import { unpack } from "./inflate.ts";
import { quote, Scanner } from "./scanner.ts";

/** Enough to reach past the comments at the top of a file. */
const HEAD_BYTES = 65536;

/** Files that are often brought by mistake, and what to do about each. */
const OTHER_FORMATS: [RegExp, string][] = [
  [/^\s*$/, "the file is empty."],
  [/^version https:\/\/git-lfs/, 'this is a Git LFS pointer. Fetch the mesh with "git lfs pull".'],
  [/^.PNG\r/, 'this is a picture. To mesh its pores, give it as an "image": { file, pixelSize }.'],
  [/^(PK\W\W|BZh|.7zXZ)/, "this is an archive. Unpack it first; only gzip is read directly."],
  [/^(.HDF|CDF\W|.{4}ADF Database)/, "this is a CGNS, MED, Exodus or other HDF file. Convert it to Gmsh's."],
  [/^(solid\b|ISO-10303)/, "this is a geometry (STL or STEP), not a mesh of the fluid. Mesh it with Gmsh."],
  [/^[ \t]*(Point|SetFactory) ?\(/m, 'this is a Gmsh geometry. Mesh it first, with "gmsh -2" or "gmsh -3".'],
  [
    /\bFoamFile\b/,
    "this is one OpenFOAM file, and a mesh has several. Give the path to the case's folder, or to its polyMesh.",
  ],
];

export async function readMeshFile(stored: Uint8Array): Promise<MeshFile> {
  const bytes = await unpack(stored);
  const scanner = new Scanner(bytes);
  const head = new TextDecoder().decode(bytes.subarray(0, HEAD_BYTES));
  if (/^\s*\$[a-z]/i.test(head)) return (await import("./gmsh.ts")).readGmsh(scanner);
  if (/^\s*# *vtk/i.test(head)) return (await import("./vtk.ts")).readVtk(scanner);
  if (/^\s*\( *\d/.test(head)) return (await import("./fluent.ts")).readFluent(scanner);
  if (/^\s*</.test(head) && head.includes("<VTKFile")) return (await import("./vtu.ts")).readVtu(scanner);
  if (/^[ \t]*(NDIME|NZONE)[ \t]*=/im.test(head)) return (await import("./su2.ts")).readSu2(scanner);
  throw new InputError(
    OTHER_FORMATS.find(([pattern]) => pattern.test(head))?.[1] ??
      `this is not a Gmsh, SU2, Fluent, VTK or VTU mesh. It starts with ${quote(head.trimStart())}.`,
  );
}

import { InputError } from "../../errors.ts";

export interface ReadMeshOptions {
  /** Multiplies the coordinates: 0.001 turns millimetres into metres. */
  readonly scale?: number;
  /** For a .geo, STEP or STL file, which Gmsh meshes: the largest cell's edge, after scaling. */
  readonly size?: number;
  /** Keeps only the cells of this group, or of these, by name or number. */
  readonly region?: string | number | readonly (string | number)[];
}

export function checkOptions(options: ReadMeshOptions, byGmsh = false): void {
  if (typeof options !== "object" || options === null) {
    throw new InputError("The options for reading a mesh must be an object, such as { scale: 0.001 }.");
  }
  const { scale = 1, region = "", size, ...rest } = options;
  if (size !== undefined && !byGmsh)
    throw new InputError("A size applies only to the path of a .geo, STEP or STL file, which Gmsh meshes.");
  const [stray] = Object.keys(rest);
  if (stray)
    throw new InputError(`Reading a mesh has no option "${stray}". It takes scale, region and size.`);
  if (!(Number.isFinite(scale) && scale > 0)) {
    throw new InputError(`The mesh's scale must be a positive number, not ${String(scale)}.`);
  }
  const regions: unknown[] = [region].flat();
  if (regions.length === 0 || regions.some((name) => typeof name !== "string" && typeof name !== "number")) {
    throw new InputError("The mesh's region must be a name, a number, or a list of these.");
  }
}

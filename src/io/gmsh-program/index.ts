// Has the user's Gmsh mesh a geometry, or convert a mesh whose format has no reader here.
import { checkPositive, show, showNumber } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { asUtf8, readBytes } from "../../files/read.ts";
import { boundsOf, distance } from "../../mesh/points.ts";
import { MAX_CELLS } from "../../mesh/source.ts";
import { nodeModule } from "../../platform.ts";
import type { MeshFile } from "../mesh/elements.ts";
import { readGmsh } from "../mesh/gmsh.ts";
import { MAX_FILE_BYTES } from "../mesh/limits.ts";
import type { ReadMeshOptions } from "../mesh/options.ts";
import { Scanner } from "../mesh/scanner.ts";
import { checkFilled, nameSurfaces, nameVolumes, trimNames } from "./entities.ts";
import type { GmshFormat } from "./formats.ts";
import { runGmsh } from "./program.ts";
import { SCRIPTS } from "./scripts.ts";
import { stepUnits } from "./step.ts";
import { enclosedVolume, formatStl, nameTriangles, nearestTriangle, readStl } from "./stl.ts";

/** Of a geometry. It is read as one string, and those end at twice this. */
const MAX_GEOMETRY_BYTES = 2 ** 28;

/** OpenCASCADE's tolerances suit millimetres, so a STEP file is meshed in those. */
const MILLIMETRE = 1e-3;

interface Plan {
  /** What Gmsh reads, from a copy. Only a script is read where it lies, since it may include its neighbours. */
  readonly contents?: Uint8Array | Iterable<string>;
  /** Multiplies the coordinates that Gmsh gives. */
  readonly scale: number;
  readonly options: readonly string[];
  finish?(file: MeshFile): MeshFile;
}

const setNumber = (name: string, value: number) => ["-setnumber", name, String(value)];

/** Of a last line that has no newline, Gmsh runs only the first statement, and says nothing. */
function planScript(bytes: Uint8Array, scale = 1): Plan {
  const last = new TextDecoder().decode(bytes.subarray(bytes.lastIndexOf(10) + 1));
  let depth = 0;
  let hasEnded = false;
  for (const sign of last.replace(/"[^"]*"|\/\/.*|\/\*.*?\*\/|\s/g, "")) {
    if (hasEnded) throw new InputError("Gmsh would skip part of its last line. End the file with a newline.");
    depth += Number(sign === "{") - Number(sign === "}");
    hasEnded = sign === ";" && depth === 0;
  }
  return { scale, options: ["-3"] };
}

function planStep(stored: Uint8Array, stated: number | undefined): Plan {
  const contents = asUtf8(stored);
  const units = stepUnits(contents);
  if (stated === undefined && units.length === 0)
    throw new InputError(
      "the file states no unit of length. Give one as its scale, such as 0.001 for millimetres.",
    );
  if (stated !== undefined && units.length > 1)
    throw new InputError(
      "its parts are in different units, so it takes no scale. Without one it comes in metres.",
    );
  const advice = " Export the fluid as a solid, without loose surfaces.";
  return {
    contents,
    scale: stated === undefined ? MILLIMETRE : (stated * MILLIMETRE) / (units[0] ?? MILLIMETRE),
    options: ["-3", "-string", 'Geometry.OCCTargetUnit = "MM";'],
    finish(file) {
      checkFilled(file, advice);
      nameVolumes(file);
      return { ...file, advice };
    },
  };
}

function planStl(bytes: Uint8Array, scale = 1): Plan {
  const stl = readStl(bytes);
  const names = nameTriangles(stl);
  const advice = " An STL file must enclose one body of fluid, which may have holes.";
  return {
    contents: formatStl(stl),
    scale,
    options: ["-3", ...setNumber("fvlbmVolume", enclosedVolume(stl))],
    finish(file) {
      checkFilled(file, advice);
      nameSurfaces(file, (point) => names[nearestTriangle(stl, point)]);
      return { ...file, advice };
    },
  };
}

/** Gmsh runs as a script any file that it does not know, and reads a UNV file as far as it goes. */
function planConversion(format: GmshFormat, bytes: Uint8Array, scale = 1): Plan {
  const contents = format === "unv" ? asUtf8(bytes) : bytes;
  const [head, tail] = [contents.subarray(0, 256), contents.subarray(-256)].map((part) =>
    new TextDecoder("latin1").decode(part),
  );
  if (!(format === "unv" ? /^\s*-1\s/ : /^(.HDF\r\n|.{4}ADF Database)/).test(head))
    throw new InputError(
      `this is not a ${format.toUpperCase()} file. It starts with ${show(head.slice(0, 20))}.`,
    );
  if (format === "unv" && !/\n\s*-1\s*$/.test(tail))
    throw new InputError('the file is cut short: its last line is not "-1".');
  return { contents, scale, options: ["-save"], finish: (file) => ({ ...trimNames(file), advice: "" }) };
}

async function planFor(path: string, format: GmshFormat, { size, scale }: ReadMeshOptions): Promise<Plan> {
  const isMesh = format === "unv" || format === "med" || format === "cgns";
  if (isMesh && size !== undefined) throw new InputError("this is a mesh already, so it takes no size.");
  const bytes = await readBytes(path, isMesh ? MAX_FILE_BYTES : MAX_GEOMETRY_BYTES);
  if (isMesh) return planConversion(format, bytes, scale);
  return { geo: planScript, step: planStep, stl: planStl }[format](bytes, scale);
}

async function carryOut(path: string, format: GmshFormat, plan: Plan, size: number): Promise<Uint8Array> {
  const [fs, { join }, os] = await Promise.all([
    nodeModule("fs/promises"),
    nodeModule("path"),
    nodeModule("os"),
  ]);
  const noRoom = ({ message }: Error): never => {
    throw new InputError(`Gmsh needs room for temporary files (${message}).`);
  };
  const folder = await fs.mkdtemp(join(os.tmpdir(), "fvlbm-gmsh-")).catch(noRoom);
  const [copy, script, output] = [`part.${format}`, "steps.geo", "mesh.msh"].map((name) =>
    join(folder, name),
  );
  try {
    if (plan.contents) await fs.writeFile(copy, plan.contents).catch(noRoom);
    await fs.writeFile(script, SCRIPTS[format]).catch(noRoom);
    const numbers = [...setNumber("fvlbmSize", size), ...setNumber("fvlbmMostCells", MAX_CELLS)];
    // A script may mesh before ours has run.
    const limit = size > 0 ? ["-clmax", String(size)] : [];
    const files = [plan.contents ? copy : path, script, "-format", "msh41", "-o", output];
    await runGmsh([...files, ...plan.options, ...numbers, ...limit], folder).catch((error: Error) => {
      throw new InputError(explain(error.message.replaceAll(copy, path), format), { cause: error });
    });
    return await readBytes(output, MAX_FILE_BYTES).catch(({ message }: Error) => {
      const advice = format === "geo" ? ' A .geo file must not end with "Exit".' : "";
      throw new InputError(`Gmsh's mesh cannot be read: ${message}${advice}`);
    });
  } finally {
    await fs.rm(folder, { recursive: true, force: true });
  }
}

/** A Gmsh without CGNS does not say so: it takes the file for a script. */
function explain(message: string, format: GmshFormat): string {
  const lacks = format === "cgns" ? /syntax error|compiled with/ : /compiled with|requires OpenCASCADE/;
  if (format === "geo" || !lacks.test(message)) return message;
  return (
    `this Gmsh was built without ${format.toUpperCase()}. Set FVLBM_GMSH to one that has it, such as the build ` +
    "from https://gmsh.info."
  );
}

/** The nodes come scaled. */
export async function meshByGmsh(
  source: string | URL,
  format: GmshFormat,
  options: ReadMeshOptions,
): Promise<MeshFile> {
  const [{ resolve }, { fileURLToPath }] = await Promise.all([nodeModule("path"), nodeModule("url")]);
  // An absolute path cannot be taken for an option.
  const path = typeof source === "string" ? resolve(source) : fileURLToPath(source);
  const size = options.size === undefined ? 0 : checkPositive(options.size, ["size"]);
  const plan = await planFor(path, format, options);
  const file = readGmsh(new Scanner(await carryOut(path, format, plan, size / plan.scale)));
  const finished = plan.finish?.(file) ?? file;
  const nodes = file.nodes.map((x) => x * plan.scale);
  const { min, max } = boundsOf(nodes, 3);
  if (nodes.length > 0 && size > distance(min, max)) {
    throw new InputError(
      `the size, ${showNumber(size)}, is larger than the whole geometry, ${showNumber(distance(min, max))} across. ` +
        "It is in the unit of the scaled mesh, which for a STEP file is the metre.",
    );
  }
  return { ...finished, nodes };
}

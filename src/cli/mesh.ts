// `fvlbm mesh`: describes a mesh file, or the mesh of a case.
import { InputError } from "../errors.ts";
import { CASE_EXTENSION } from "../io/case/load.ts";
import { makeMesh } from "../io/case/sections/mesh.ts";
import { describeMesh } from "../mesh/describe.ts";
import type { Mesh } from "../mesh/types.ts";
import {
  type Command,
  Exit,
  type Flags,
  numberFlag,
  parameterFlags,
  SET_FLAG,
  STANDARD_INPUT,
  type Terminal,
} from "./command.ts";
import { formatResult } from "./format.ts";
import { openOperand } from "./input.ts";

async function load(path: string, flags: Flags, terminal: Terminal): Promise<Mesh> {
  const isCase = path === STANDARD_INPUT || CASE_EXTENSION.test(path);
  const stray = (isCase ? ["--scale", "--size", "--region"] : ["--set"]).find((flag) => flags.has(flag));
  if (stray) throw new InputError(`${stray} applies only to a ${isCase ? "mesh" : "case"} file.`);
  if (isCase) return (await openOperand(path, terminal)).mesh(parameterFlags(flags));
  return makeMesh({
    file: path,
    scale: numberFlag(flags, "--scale", "number"),
    size: numberFlag(flags, "--size", "number"),
    region: flags.get("--region")?.slice(),
  });
}

export const mesh: Command = {
  operands: ["FILE"],
  help: "Show the size, the boundaries and the quality of a mesh file, or of a case's mesh.",
  flags: {
    "--json": { help: "Print them as one JSON object" },
    "--scale": { value: "FACTOR", help: "Multiply the coordinates" },
    "--size": { value: "LENGTH", help: "Have Gmsh mesh a .geo, STEP or STL file with cells of this size" },
    "--region": { value: "NAME", help: "Keep only this region" },
    "--set": SET_FLAG,
  },
  async run([path], flags, terminal) {
    const description = describeMesh(await load(path, flags, terminal));
    terminal.out(flags.has("--json") ? JSON.stringify(description) : formatResult(description));
    return Exit.success;
  },
};

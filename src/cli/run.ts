// `fvlbm run`: reads a case, passes it through the stages that it asks for, and prints the result.
import { InputError } from "../errors.ts";
import type { MeshMaker } from "../io/case/read.ts";
import { makeMesh } from "../io/case/sections/mesh.ts";
import { gmshFormatOf } from "../io/gmsh-program/formats.ts";
import { describeSurfaces } from "../mesh/surfaces.ts";
import { type Command, Exit, type Flags, SET_FLAG, STANDARD_INPUT, type Terminal } from "./command.ts";
import { formatResult, formatTimings, printable } from "./format.ts";
import { openOperand } from "./input.ts";
import { type Job, prepare } from "./job.ts";
import { runStages } from "./stages/index.ts";

/** The names that Gmsh gives are shown at once, since the case's boundaries may not fit them yet. */
function load(path: string, flags: Flags, terminal: Terminal): Promise<Job> {
  const make: MeshMaker = async (source) => {
    const mesh = await makeMesh(source);
    if (gmshFormatOf(source.file) && !flags.has("--quiet"))
      terminal.err(
        `Gmsh gave ${mesh.cellCount} cells.\n${formatResult({ surfaces: describeSurfaces(mesh) })}\n`,
      );
    return mesh;
  };
  return prepare(() => openOperand(path, terminal, make), flags, terminal);
}

async function complete(job: Job, terminal: Terminal, start: number): Promise<number> {
  const { flags, file } = job;
  const { flow, summary, failure, unwritten = [] } = await runStages(job);
  const timings = flags.has("--profile") ? { ...job.profile.timings, ...flow.timings } : undefined;
  if (timings) terminal.err(formatTimings(timings, (performance.now() - start) / 1000));
  const { warnings, ...rest } = summary;
  terminal.out(flags.has("--json") ? JSON.stringify({ ...summary, timings }) : formatResult(rest));
  for (const { code, message } of warnings)
    terminal.err(printable(`fvlbm: ${file.name}: warning (${code}): ${message}`));
  for (const message of failure ? [failure, ...unwritten] : unwritten)
    terminal.err(`fvlbm: ${file.name}: ${message}`);
  if (failure) return Exit.notConverged;
  return unwritten.length > 0 ? Exit.badInput : Exit.success;
}

export const run: Command = {
  operands: ["CASE"],
  help: "Solve a case file in JSON or YAML. With - for CASE, read it from standard input.",
  flags: {
    "--json": { help: "Print the result as one JSON object" },
    "--quiet": { help: "Show no progress" },
    "--profile": { help: "Show the time that each phase took" },
    "--threads": { value: "N", help: "Use N threads, whatever the case says" },
    "--mpi": { help: "Share the solve among the ranks that mpirun starts" },
    "--set": SET_FLAG,
    "--sweep": { value: "NAME=A,B,...", help: "Solve for each of these values of a parameter" },
    "--checkpoint": { value: "FILE", help: "Save the state here, and keep it when the run ends" },
    "--resume": { help: "Go on from the last checkpoint" },
  },
  async run([path], flags, terminal) {
    const start = performance.now();
    // With the flag, MPI starts before the case is read, so that a fault in it is told once.
    const job = flags.has("--mpi") ? undefined : await load(path, flags, terminal);
    if (job && !job.problem.solver?.mpi) return complete(job, terminal, start);
    if (path === STANDARD_INPUT)
      throw new InputError("Under MPI the case must be a file, since only one rank gets standard input.");
    return (await import("./ranks.ts")).runOnRanks(terminal, async (own, isFirst) => {
      const prepared = job ?? (await load(path, flags, own));
      const quiet = isFirst ? {} : { follows: true, log() {}, status: undefined };
      return complete({ ...prepared, ...quiet }, own, start);
    });
  },
};

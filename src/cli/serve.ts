// `fvlbm serve`: a case to a line in, and an answer to a line out, with the mesh and the last solution kept.

import { solveWarm } from "../api/loops.ts";
import { EntryError } from "../check.ts";
import { WarmSolver } from "../flow/warm-solver.ts";
import { keepingMesh } from "../io/case/kept-mesh.ts";
import { parseDocument, tooLong } from "../io/case/load.ts";
import { caseFile } from "../io/case/read.ts";
import type { Case } from "../io/case/types.ts";
import { Exit, type Flags, Interruption, numberFlag, type Terminal, verdictOn } from "./command.ts";
import { linesOf } from "./input.ts";
import { prepare } from "./job.ts";
import { runStages } from "./stages/index.ts";

const SPACE = 32;

export async function serve(given: Flags, terminal: Terminal): Promise<number> {
  numberFlag(given, "--threads", "whole number");
  // A client that leaves standard error unread would block once its pipe was full.
  const flags = new Map([...given, ["--json", []], ["--quiet", []]]);
  const makeMesh = keepingMesh();
  let solver = new WarmSolver();
  // A stated start may be there to choose among several solutions.
  const solveSteady = (problem: Case) => solveWarm(solver, problem, problem.initial !== undefined);

  async function answer(name: string, line: Uint8Array | undefined): Promise<object> {
    if (!line) throw tooLong(name);
    const open = async () => caseFile(await parseDocument(name, line, "json"), undefined, makeMesh);
    const job = await prepare(open, flags, terminal);
    if (job.problem.solver?.mpi)
      throw job.file.locate(new EntryError(["solver", "mpi"], 'this needs "fvlbm run" and a case file.'));
    const { summary, failure, unwritten = [] } = await runStages({ ...job, solveSteady, isOneOfMany: true });
    const faults = failure ? [failure, ...unwritten] : unwritten;
    return faults.length > 0 ? { error: `${name}: ${faults.join("\n")}`, ...summary } : summary;
  }

  let count = 0;
  for await (const line of linesOf(terminal.input())) {
    if (line?.every((byte) => byte <= SPACE && byte > 0)) continue;
    try {
      terminal.out(JSON.stringify(await answer(`request ${++count}`, line)));
    } catch (error) {
      const { status, message } = verdictOn(error);
      terminal.out(JSON.stringify({ error: message }));
      if (error instanceof Interruption) throw error;
      if (status === Exit.internalError) {
        solver.release();
        solver = new WarmSolver();
      }
    }
  }
  solver.release();
  return Exit.success;
}

// `fvlbm run` under MPI. Every rank runs the case, and the first speaks for all.
import { joinSession } from "../mpi/session.ts";
import { Exit, Interruption, type Terminal } from "./command.ts";

const SILENT = { out() {}, err() {}, status: undefined };

/** That of a process which SIGTERM ends. */
const STOPPED = 143;

export async function runOnRanks(
  terminal: Terminal,
  run: (terminal: Terminal, isFirst: boolean) => Promise<number>,
): Promise<number> {
  const session = await joinSession();
  const isFirst = session.communicator.rank === 0;
  try {
    const status = await run(isFirst ? terminal : { ...terminal, ...SILENT }, isFirst);
    return isFirst ? status : Exit.success;
  } catch (error) {
    session.shareFailure(error);
    if (!isFirst) return Exit.success;
    if (!(error instanceof DOMException && error.name === "AbortError")) throw error;
    throw new Interruption(`${error.message} Add --resume to go on.`, STOPPED);
  }
}

// MPI's life in a process: it starts at the first solve and ends at exit, and no rank waits for one that is gone.
// The ranks meet, on a communicator of their own, when a solve starts, when it fails, and when they exit.
import { ConvergenceError, InputError, MemoryError } from "../errors.ts";
import { nodeModule } from "../platform.ts";
import type { Handle } from "./abi.ts";
import { type Communicator, createCommunicator } from "./communicator.ts";
import { type Mpi, startMpi } from "./library.ts";

const Purpose = { start: 0, fail: 1, exit: 2 } as const;

type Purpose = (typeof Purpose)[keyof typeof Purpose];

/** How long a rank that has failed waits for the others to fail too. They may be waiting for it instead. */
const PATIENCE_MILLISECONDS = 3000;

/** Lets the launcher pass on a last message before it ends the ranks. */
const FLUSH_MILLISECONDS = 200;

const sleep = (milliseconds: number) =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

/** The command's exit statuses. */
function statusOf(error: unknown): number {
  if (error instanceof ConvergenceError) return 1;
  return error instanceof InputError || error instanceof MemoryError ? 2 : 3;
}

function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return statusOf(error) === 3 ? (error.stack ?? error.message) : error.message;
}

export class Session {
  readonly communicator: Communicator;
  private readonly meetings: Handle;
  private solving = false;
  private uncaught: unknown;

  constructor(
    private readonly mpi: Mpi,
    private readonly print: (text: string) => void,
  ) {
    this.communicator = createCommunicator(mpi);
    this.meetings = mpi.duplicateWorld();
    process.on("uncaughtExceptionMonitor", (error) => {
      this.uncaught = error;
    });
    process.on("exit", (status) => this.leave(status));
  }

  /** Waits for all the ranks. Gives, by purpose, a rank that came for it or −1; and nothing if time runs out. */
  private meet(purpose: Purpose, patience = Infinity): Float64Array | undefined {
    const { mpi } = this;
    const ranks = new Float64Array(Object.keys(Purpose).length).fill(-1);
    const [request, done] = [new Uint8Array(mpi.handleBytes), new Int32Array(1)];
    ranks[purpose] = mpi.rank;
    mpi.iallreduce(mpi.inPlace, ranks, ranks.length, mpi.double, mpi.max, this.meetings, request);
    for (const began = performance.now(); performance.now() - began < patience; sleep(0.2)) {
      mpi.test(request, done, mpi.noStatus);
      if (done[0]) return ranks;
    }
    return undefined;
  }

  private abort(message: string, status: number): void {
    this.print(`fvlbm: rank ${this.mpi.rank}: ${message}\n`);
    sleep(FLUSH_MILLISECONDS);
    this.mpi.abort(this.mpi.world, status);
  }

  /** Returns if every rank has failed, so that all can go on together. If not, it ends them with this error. */
  shareFailure(error: unknown): void {
    const ranks = this.meet(Purpose.fail, PATIENCE_MILLISECONDS);
    if (!ranks || ranks[Purpose.start] >= 0 || ranks[Purpose.exit] >= 0)
      this.abort(describe(error), statusOf(error));
  }

  /** Runs `work`, which every rank must ask for. It throws on all of them or on none. */
  async solve<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.solving) throw new InputError("Solves under MPI cannot overlap: await each before the next.");
    const ended = this.meet(Purpose.start)?.[Purpose.exit] ?? -1;
    if (ended >= 0) {
      throw new InputError(`Rank ${ended} has ended without this solve, in which every rank must take part.`);
    }
    this.solving = true;
    try {
      return await work();
    } catch (error) {
      this.shareFailure(error);
      throw error;
    } finally {
      this.solving = false;
    }
  }

  /** A launcher ends every rank once one exits with an error, so each waits until the others have finished. */
  private leave(status: number): void {
    const cause = this.uncaught === undefined ? undefined : describe(this.uncaught);
    if (this.solving) this.abort(cause ?? "the process exited during a solve.", status || 1);
    for (let told = false; ; told = true) {
      const ranks = this.meet(Purpose.exit) as Float64Array;
      if (ranks[Purpose.start] < 0 && ranks[Purpose.fail] < 0) break;
      if (cause && !told) this.print(`fvlbm: rank ${this.mpi.rank}: ${cause}\n`);
    }
    this.mpi.finalize();
  }
}

let session: Promise<Session> | undefined;

export function joinSession(): Promise<Session> {
  session ??= startMpi().then(async (mpi) => {
    const { writeSync } = await nodeModule("fs");
    return new Session(mpi, (text) => writeSync(2, text));
  });
  return session;
}

// What the stages of a run pass to each other, and how the first job is made.
import type { Flow } from "../api/types.ts";
import type { CheckpointOptions } from "../input/statement.ts";
import type { ParameterValues } from "../io/case/parameters.ts";
import type { CaseFile } from "../io/case/read.ts";
import type { Case } from "../io/case/types.ts";
import { Profile } from "../profile.ts";
import type { NewtonStep } from "../results/summary.ts";
import type { Review } from "../results/warnings.ts";
import { type Flags, numberFlag, parameterFlags, type Terminal } from "./command.ts";
import { formatStep } from "./format.ts";

export interface Job {
  readonly file: CaseFile;
  /** The case, with the command line's settings and the progress display in it. */
  readonly problem: Case;
  readonly flags: Flags;
  /** For the phases outside the solve. */
  readonly profile: Profile;
  /** The same for other values of the parameters. */
  rebuild(parameters: ParameterValues): Promise<Case>;
  /** A line of progress, unless the run is quiet. */
  log(line: string): void;
  /** A line of progress that the next replaces, where the terminal can show one. */
  readonly status?: (line: string) => void;
  /** Under MPI, this is a rank that leaves the output to the first. */
  readonly follows?: boolean;
  /** More solves follow this one, so a signal that comes as it ends still has something to stop. */
  readonly isOneOfMany?: boolean;
  /** A sweep gives each of its runs a checkpoint, and a solver that starts from the run before. */
  readonly checkpoint?: CheckpointOptions;
  readonly solveSteady?: (problem: Case) => Promise<Flow>;
  /** Puts the swept value into the name of a file. */
  readonly named?: (path: string) => string;
}

export interface Outcome {
  readonly flow: Flow;
  /** What the command prints. */
  readonly summary: Pick<Review, "warnings">;
  /** Why the solve did not converge. It makes the exit status 1. */
  readonly failure?: string;
  /** Files that could not be written. They make the exit status 2, but the summary is still printed. */
  readonly unwritten?: readonly string[];
}

/** A stage may change the job, call the stages after it any number of times, and add to their outcome. */
export type Stage = (job: Job, next: (job: Job) => Promise<Outcome>) => Promise<Outcome>;

export async function prepare(open: () => Promise<CaseFile>, flags: Flags, terminal: Terminal): Promise<Job> {
  const threads = numberFlag(flags, "--threads", "whole number");
  const settings = parameterFlags(flags);
  const log = flags.has("--quiet") ? () => {} : terminal.err;
  const profile = new Profile();
  const file = await profile.timeAsync("case and mesh", open);
  const rebuild = async (parameters: ParameterValues) => {
    const built = await profile.timeAsync("case and mesh", () => file.build({ ...settings, ...parameters }));
    const onProgress = (step: NewtonStep) => log(formatStep(step));
    return {
      ...built,
      solver: { ...built.solver, ...(threads && { threads }), ...(flags.has("--mpi") && { mpi: true }) },
      onProgress,
    };
  };
  const status = flags.has("--quiet") ? undefined : terminal.status;
  return { file, problem: await rebuild({}), flags, profile, rebuild, log, status };
}

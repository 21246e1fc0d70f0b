// Gives a run a checkpoint, and turns Ctrl-C into an orderly stop that saves it.
import { InputError } from "../../errors.ts";
import { CASE_EXTENSION } from "../../io/case/load.ts";
import { nodeModule } from "../../platform.ts";
import { Interruption } from "../command.ts";
import type { Job, Stage } from "../job.ts";

/** With the exit status that a shell gives a process that they end. */
const SIGNALS = { SIGINT: 130, SIGTERM: 143 } as const;

/**
 * A checkpoint that the user did not ask for is not written at the end, and goes once the results are safe.
 * It lies beside the case file, so a case from a stream has none.
 */
export function checkpointOf({ problem, flags, file }: Job) {
  const stated = flags.get("--checkpoint")?.at(-1) ?? problem.checkpoint?.path;
  const path = stated ?? (file.path && `${file.path.replace(CASE_EXTENSION, "")}.checkpoint`);
  const resume = flags.has("--resume");
  if (path) return { ...problem.checkpoint, path, atEnd: stated !== undefined, resume };
  if (resume) throw new InputError(`For a case from ${file.name}, --resume needs --checkpoint FILE.`);
  return undefined;
}

export const interruptible: Stage = async (job, next) => {
  const checkpoint = job.checkpoint ?? checkpointOf(job);
  if (!checkpoint) return next(job);
  const { path, resume, atEnd } = checkpoint;
  const fs = await nodeModule("fs");
  const stamp = () => (fs.existsSync(path) ? fs.statSync(path).mtimeMs : undefined);
  const found = stamp();
  const isOwn = () => stamp() !== (resume ? undefined : found);
  if (resume)
    job.log(found ? `Resuming from ${path}` : `There is no ${path}, so the run starts from the beginning.`);

  const controller = new AbortController();
  const unlisten = () => {
    for (const signal of Object.keys(SIGNALS)) process.off(signal, stop);
  };
  const stop = (signal: keyof typeof SIGNALS) => {
    // A second signal finds no listener, and ends the process at once.
    unlisten();
    controller.abort(new Interruption("The run was stopped.", SIGNALS[signal]));
  };
  for (const signal of Object.keys(SIGNALS)) process.on(signal, stop);
  try {
    const outcome = await next({
      ...job,
      problem: { ...job.problem, checkpoint, signal: controller.signal },
    });
    if (job.isOneOfMany) controller.signal.throwIfAborted();
    if (!atEnd && !job.follows && !outcome.failure && !outcome.unwritten?.length && isOwn())
      await fs.promises.rm(path).catch(() => {});
    return outcome;
  } catch (error) {
    if (error instanceof Interruption && isOwn())
      error.message += ` Its state is in ${path}: add --resume to go on.`;
    throw error;
  } finally {
    unlisten();
  }
};

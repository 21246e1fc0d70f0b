// Finds and runs the user's Gmsh. No shell is involved, and anything short of a clean run is an error.
import { InputError } from "../../errors.ts";
import { nodeModule } from "../../platform.ts";

const MAC_APPLICATION = "/Applications/Gmsh.app/Contents/MacOS/gmsh";

/** Gmsh may end well after an error of OpenCASCADE's, and only warn of a hole in the mesh. */
const FAULT =
  /^Error\s*:|^\*+ ERR |^Warning\s*:.*(no elements|no tetrahedra|remain invalid|negative volume|could not (read|find))/i;

/** To print only errors and warnings, end at the first error, ask nothing, and give the same mesh every time. */
const MANNERS = ["-v", "2", "-string", "General.AbortOnError = 4;", "-nopopup", "-nt", "1"];

const KEPT_CHARACTERS = 2 ** 16;
const SHOWN_FAULTS = 3;

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function notStarted(program: string, { code, message }: NodeJS.ErrnoException): InputError {
  return new InputError(
    `this format needs Gmsh, and "${program}" ${code === "ENOENT" ? "was not found" : `did not start (${message})`}. ` +
      "Install it: apt-get install gmsh, brew install gmsh, conda install -c conda-forge gmsh, or from https://gmsh.info. " +
      "If it is not on the PATH, set FVLBM_GMSH to the path of the program.",
  );
}

async function findProgram(): Promise<string> {
  const { existsSync } = await nodeModule("fs");
  const isApplication = process.platform === "darwin" && existsSync(MAC_APPLICATION);
  return process.env.FVLBM_GMSH || (isApplication ? MAC_APPLICATION : "gmsh");
}

/** Its own home hides the options that the user's window saved. A Gmsh built with MPI must not take itself for a rank. */
function environment(folder: string): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(([name]) => !/^(OMPI|PMIX?)_/.test(name));
  return { ...Object.fromEntries(kept), GMSH_HOME: folder };
}

/** Runs Gmsh to its end. If a signal ends this process first, Gmsh is ended too, and `folder` is removed. */
export async function runGmsh(words: readonly string[], folder: string): Promise<void> {
  const [program, { spawn }, fs] = await Promise.all([
    findProgram(),
    nodeModule("child_process"),
    nodeModule("fs"),
  ]);
  const child = spawn(program, [...words, ...MANNERS], {
    env: environment(folder),
    stdio: ["ignore", "pipe", "pipe"],
    windowsHide: true,
  });
  const printed = [child.stderr, child.stdout].map((stream) => {
    const kept = { text: "" };
    stream?.setEncoding("utf8").on("data", (piece: string) => {
      if (kept.text.length < KEPT_CHARACTERS) kept.text += piece;
    });
    return kept;
  });
  const abandon = () => {
    child.kill();
    fs.rmSync(folder, { recursive: true, force: true });
  };
  const stop = (signal: NodeJS.Signals) => {
    abandon();
    // With no listener but this one, which has now gone, the signal would have ended the process.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  process.once("exit", abandon);
  for (const signal of SIGNALS) process.prependOnceListener(signal, stop);
  const ending = await new Promise<number | string | null>((resolve, reject) => {
    child.on("error", (error) => reject(notStarted(program, error)));
    child.on("close", (status, signal) => resolve(status ?? signal));
  }).finally(() => {
    process.off("exit", abandon);
    for (const signal of SIGNALS) process.off(signal, stop);
  });
  const lines = printed.flatMap(({ text }) => text.replace(/\p{Cc}\[[\d;]*m/gu, "").split(/\r?\n/));
  judge(lines, ending);
}

function judge(lines: readonly string[], ending: number | string | null): void {
  const faults = lines.filter((line) => FAULT.test(line));
  if (faults.length === 0 && ending === 0) return;
  const said = [...new Set(faults.length > 0 ? faults : lines.filter(Boolean))]
    .map((line) => line.replace(/^(Error|Warning)\s*: |^\*+ ERR |[\s*.]+$/g, "").slice(0, 300))
    .slice(0, SHOWN_FAULTS);
  const how = typeof ending === "string" ? `was ended by ${ending}` : "failed";
  const advice = ending === "SIGKILL" ? " It may have run out of memory: try a larger size." : "";
  throw new InputError(
    `Gmsh ${how}${said.length > 0 ? `: ${said.join("; ")}` : ` (status ${ending})`}.${advice}`,
  );
}

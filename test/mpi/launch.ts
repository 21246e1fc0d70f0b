// Starts the built package under each launcher that is installed, with all traffic kept on this machine.
import { spawn, spawnSync } from "node:child_process";
import { inRepository } from "../support/install.ts";

export const LAUNCHERS = {
  "Open MPI": {
    words: ["mpirun.openmpi", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"],
    env: {
      OMPI_MCA_pml: "ob1",
      OMPI_MCA_btl: "self,vader",
      OMPI_MCA_btl_vader_single_copy_mechanism: "none",
      OMPI_MCA_oob_tcp_if_include: "lo",
      // Otherwise a rank that waits holds its core, and any other process stalls them all.
      OMPI_MCA_mpi_yield_when_idle: "1",
    },
  },
  MPICH: { words: ["mpirun.mpich", "-iface", "lo"], env: { UCX_TLS: "self,posix" } },
};

export type Launcher = keyof typeof LAUNCHERS;

/** With FVLBM_REQUIRE_MPI set, a missing launcher fails the tests that would otherwise skip. */
export function isAbsent(launcher: Launcher): boolean {
  return !process.env.FVLBM_REQUIRE_MPI && !!spawnSync(LAUNCHERS[launcher].words[0], ["--version"]).error;
}

export const CLI = inRepository("dist/lib/cli.js");

/** Runs `node` with these arguments on each rank. */
export function launch(launcher: Launcher, ranks: number, words: readonly string[]) {
  const [command, ...options] = LAUNCHERS[launcher].words;
  const child = spawn(command, [...options, "-n", String(ranks), process.execPath, ...words], {
    env: { ...process.env, ...LAUNCHERS[launcher].env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const text = { out: "", err: "" };
  child.stdout.on("data", (data) => (text.out += data));
  child.stderr.on("data", (data) => (text.err += data));
  return new Promise<{ status: number | null; out: string; err: string }>((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (status) => resolve({ status, ...text }));
  });
}

// Telling MPI libraries apart, and noticing a launcher that the library cannot reach.
import { spawnSync } from "node:child_process";
import { delimiter } from "node:path";
import { expect, test } from "vitest";
import { abiOf } from "../../src/mpi/abi.ts";
import { checkRanks } from "../../src/mpi/launcher.ts";
import { saveCase } from "../cases/support.ts";
import { inRepository } from "../support/install.ts";
import { CLI, isAbsent, LAUNCHERS } from "./launch.ts";

function library(name, version, abiVersion, variables) {
  const functions = {
    MPI_Get_library_version: (text) => text.set(Buffer.from(name)),
    MPI_Get_version: (out) => out.fill(version),
    ...(abiVersion && { MPI_Abi_get_version: (out) => out.fill(abiVersion) }),
  };
  return {
    func: (wanted) => functions[wanted],
    symbol(wanted) {
      if (wanted in functions || variables.test(wanted)) return wanted;
      throw new Error("Cannot find symbol");
    },
  };
}

const [NATIVE, NONE] = [/^MPI_F_STATUS_IGNORE$/, /^$/];

test.each([
  ["Open MPI v5.0.11", 3, undefined, /^ompi_/, "ompi_mpi_comm_world"],
  ["MPICH Version: 5.0.2", 5, -1, NATIVE, 0x44000000],
  ["Intel(R) MPI Library 2021.11 for Linux* OS", 3, undefined, NATIVE, 0x44000000],
  ["MPICH Version: 5.0.2", 5, 1, NONE, 0x101],
  ["Open MPI v6.0.0", 5, 1, NONE, 0x101],
])("%s, of MPI %i and ABI %s, is recognised", (name, version, abi, variables, world) => {
  expect(abiOf(library(name, version, abi, variables), "libmpi").world).toBe(world);
});

test.each([
  ["MPICH Version: 4.2.0", 4, undefined, NONE],
  ["MPICH Version: 4.3.0", 4, 1, NONE],
  ["MPICH Version: 9.0.0", 6, 2, NONE],
  ["SGI MPT 2.16", 3, undefined, NATIVE],
])("%s, of MPI %i and ABI %s, is refused by name", (name, version, abi, variables) => {
  expect(() => abiOf(library(name, version, abi, variables), "libmpi")).toThrow(`calls itself "${name}"`);
});

const SRUN = { SLURM_NTASKS: "4", SLURM_STEP_NUM_TASKS: "4", SLURM_STEP_ID: "0", SLURM_PROCID: "0" };

test.each([
  ["srun with PMI", SRUN, 4],
  ["one task of a larger job", { ...SRUN, SLURM_STEP_NUM_TASKS: "1" }, 1],
  ["a batch script by itself", { SLURM_NTASKS: "4", SLURM_PROCID: "0" }, 1],
  ["an interactive step", { SLURM_NTASKS: "4", SLURM_PROCID: "0", SLURM_STEP_ID: "4294967290" }, 1],
  ["mpirun -n 1 within a step", { ...SRUN, OMPI_COMM_WORLD_SIZE: "1" }, 1],
])("%s is accepted", (_, environment, size) => {
  expect(() => checkRanks(environment, size)).not.toThrow();
});

test.each([
  [SRUN, /Slurm started 4 tasks/],
  [{ SLURM_NTASKS: "4", SLURM_PROCID: "3" }, /Slurm started 4 tasks/],
  [{ PMI_SIZE: "2" }, /started 2 ranks, but the MPI library sees 1/],
])("a rank that is alone in %j is refused", (environment, message) => {
  expect(() => checkRanks(environment, 1)).toThrow(message);
});

const alone = (words, env) =>
  spawnSync(process.execPath, words, {
    cwd: inRepository(""),
    encoding: "utf8",
    env: { ...process.env, ...LAUNCHERS["Open MPI"].env, ...LAUNCHERS.MPICH.env, ...env },
  });

test.skipIf(isAbsent("MPICH"))("the command refuses srun without PMI", () => {
  const env = { ...SRUN, FVLBM_MPI_LIBRARY: "libmpich.so.12" };
  const { status, stdout, stderr } = alone([CLI, "run", saveCase(), "--mpi"], env);
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringContaining("srun --mpi=pmix")]);
});

const LIBC_IS_UNTOUCHED = `
  import koffi from "koffi";
  import { readCase, solveSteady } from "fvlbm";
  const code = () => koffi.decode(koffi.load(null).symbol("munmap"), "uint8_t", 16).join();
  const before = code();
  const flow = await solveSteady({ ...(await readCase(process.argv[1])), solver: { mpi: true } });
  console.log(flow.settings.ranks, code() === before);`;

const others = process.env.FVLBM_OTHER_MPI?.split(delimiter) ?? [];

test.skipIf(others.length === 0)(
  "the libraries listed in FVLBM_OTHER_MPI leave libc alone, and exit cleanly",
  () => {
    for (const file of others) {
      const { status, stdout } = alone(["--input-type=module", "-e", LIBC_IS_UNTOUCHED, saveCase()], {
        FVLBM_MPI_LIBRARY: file,
      });
      expect([file, status, stdout]).toEqual([file, 0, "1 true\n"]);
    }
  },
);

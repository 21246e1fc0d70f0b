// What the program that started the ranks has left in the environment.
import { InputError } from "../errors.ts";

const OPEN_MPI_FILES = ["libmpi.so.40", "libmpi.40.dylib"];

/** Intel MPI and MVAPICH share MPICH's ABI, under the second name. */
const MPICH_FILES = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

const STANDARD_FILES = ["libmpi_abi.so.1", "libmpi_abi.1.dylib"];

/** Slurm numbers the batch and interactive steps down from 2³². */
const FIRST_SPECIAL_STEP = 0xfffffff0;

type Environment = Readonly<Record<string, string | undefined>>;

/** The library must be that of the launcher. */
export function libraryFiles({ FVLBM_MPI_LIBRARY, OMPI_COMM_WORLD_SIZE, PMI_SIZE }: Environment): string[] {
  if (FVLBM_MPI_LIBRARY) return [FVLBM_MPI_LIBRARY];
  if (OMPI_COMM_WORLD_SIZE) return OPEN_MPI_FILES;
  return [...(PMI_SIZE ? [] : OPEN_MPI_FILES), ...MPICH_FILES, ...STANDARD_FILES];
}

/** A library that cannot reach the launcher starts each process as rank 0 of 1, and all would write the same files. */
export function checkRanks(environment: Environment, size: number): void {
  const ranks = Number(environment.OMPI_COMM_WORLD_SIZE ?? environment.PMI_SIZE);
  if (ranks > 0 && ranks !== size) {
    throw new InputError(
      `The launcher started ${ranks} ranks, but the MPI library sees ${size}: the two belong to different ` +
        "installations. Set FVLBM_MPI_LIBRARY to the path of the launcher's libmpi.",
    );
  }
  // A batch script has SLURM_NTASKS too, though it is one process. Only srun gives the count of a step.
  const { SLURM_STEP_NUM_TASKS, SLURM_NTASKS, SLURM_PROCID, SLURM_STEP_ID, SLURM_STEPID } = environment;
  const isTask = Number(SLURM_PROCID) > 0 || Number(SLURM_STEP_ID ?? SLURM_STEPID) < FIRST_SPECIAL_STEP;
  const tasks = Number(SLURM_STEP_NUM_TASKS ?? (isTask ? SLURM_NTASKS : 1));
  // Under mpirun the tasks of the step are the launcher's own, one to a node.
  if (ranks > 0 || size > 1 || !(tasks > 1)) return;
  throw new InputError(
    `Slurm started ${tasks} tasks, but the MPI library takes each for the only one, since srun gave it no PMI that it ` +
      'knows. Use "srun --mpi=pmix" (Open MPI) or "srun --mpi=pmi2" (MPICH), or start the ranks with mpirun.',
  );
}

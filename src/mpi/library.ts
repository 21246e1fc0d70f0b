// Finds the system's MPI library, and binds the few functions that are used.
import type { LibraryHandle } from "koffi";
import { InputError } from "../errors.ts";
import { isNode } from "../platform.ts";
import { abiOf, type Handle } from "./abi.ts";
import { checkRanks, libraryFiles } from "./launcher.ts";

type Koffi = typeof import("koffi");

async function loadKoffi(): Promise<Koffi> {
  if (!isNode) throw new InputError("MPI needs Node: a browser cannot load it.");
  // A name that bundlers cannot follow, since the package is native and may be absent.
  const name = ["koffi"].join();
  try {
    return (await import(/* @vite-ignore */ /* webpackIgnore: true */ name)).default;
  } catch (cause) {
    throw new InputError('MPI needs the optional package "koffi". Install it: npm install koffi', { cause });
  }
}

/** koffi unloads its libraries as Node ends. Any hook that MPI has left in libc would then lead nowhere. */
function keepLoaded(koffi: Koffi, file: string): void {
  if (process.platform === "win32") return;
  const [now, noDelete] = [2, process.platform === "darwin" ? 0x80 : 0x1000];
  koffi.load(null).func("dlopen", "void *", ["str", "int"])(file, now | noDelete);
}

function open(koffi: Koffi, files: readonly string[]): { library: LibraryHandle; file: string } {
  const faults: string[] = [];
  for (const file of files) {
    try {
      // Open MPI's plug-ins look for its symbols among the global ones.
      const library = koffi.load(file, { global: true });
      library.symbol("MPI_Iallreduce");
      keepLoaded(koffi, file);
      return { library, file };
    } catch (error) {
      faults.push(`${file}: ${(error as Error).message}`);
    }
  }
  throw new InputError(
    `No MPI library was found (${faults[0]}). Install Open MPI or MPICH: apt-get install openmpi-bin, or ` +
      "brew install open-mpi. If it is installed, set FVLBM_MPI_LIBRARY to the path of its libmpi.",
  );
}

/** Both sets of hooks only keep a cache of registered memory up to date, and neither is safe in Node. */
function disableMemoryHooks(): void {
  // UCX, which both MPIs may load, tests its hooks by growing the C heap a page and then shrinking it. In about one
  // Node process in 64 the heap ends at V8's code and cannot grow, so UCX 1.13 unmaps a page that is in use.
  process.env.UCX_MEM_EVENTS ??= "no";
  // Open MPI writes jumps over libc's mmap, munmap and madvise, while V8's other threads may be inside them.
  process.env.OMPI_MCA_memory ??= "^patcher";
}

/** Loads MPI and starts it. A call that fails ends every rank with MPI's own message, as is its default. */
export async function startMpi() {
  const koffi = await loadKoffi();
  // MPI_Init changes some of these.
  const environment = { ...process.env };
  disableMemoryHooks();
  const { library, file } = open(koffi, libraryFiles(environment));
  const abi = abiOf(library, file);
  const [H, P, I, CONSTANT] = [abi.handle, "void *", "int", "intptr_t"];
  const bind = (name: string, ...types: string[]): ((...values: unknown[]) => void) =>
    library.func(`MPI_${name}`, I, types);
  const count = (name: string) => {
    const out = new Int32Array(1);
    bind(name, H, P)(abi.world, out);
    return out[0];
  };
  bind("Init_thread", P, P, I, P)(null, null, abi.threadFunneled, new Int32Array(1));
  const size = count("Comm_size");
  checkRanks(environment, size);
  return {
    ...abi,
    size,
    rank: count("Comm_rank"),
    /** A communicator with the same ranks, whose messages never meet another's. */
    duplicateWorld(): Handle {
      const out = [null];
      library.func("MPI_Comm_dup", I, [H, koffi.out(koffi.pointer(H)) as never])(abi.world, out);
      return out[0];
    },
    allreduce: bind("Allreduce", CONSTANT, P, I, H, H, H),
    iallreduce: bind("Iallreduce", CONSTANT, P, I, H, H, H, P),
    alltoall: bind("Alltoall", P, I, H, P, I, H, H),
    isend: bind("Isend", P, I, H, I, I, H, P),
    irecv: bind("Irecv", P, I, H, I, I, H, P),
    waitall: bind("Waitall", I, P, CONSTANT),
    test: bind("Test", P, P, CONSTANT),
    abort: bind("Abort", H, I),
    finalize: bind("Finalize"),
  };
}

export type Mpi = Awaited<ReturnType<typeof startMpi>>;

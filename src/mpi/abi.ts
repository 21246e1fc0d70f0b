// The three binary interfaces of MPI, and how a library tells which is its own. Constants that stand for pointers
// are given as `intptr_t`.
import type { LibraryHandle } from "koffi";
import { show } from "../check.ts";
import { InputError } from "../errors.ts";

/** A communicator, a type or an operation. */
export type Handle = unknown;

export interface Abi {
  /** The C type of a handle. */
  readonly handle: string;
  readonly handleBytes: number;
  readonly world: Handle;
  readonly double: Handle;
  readonly sum: Handle;
  readonly max: Handle;
  readonly inPlace: number;
  readonly noStatus: number;
  readonly threadFunneled: number;
}

const MPICH: Abi = {
  handle: "int",
  handleBytes: 4,
  world: 0x44000000,
  double: 0x4c00080b,
  sum: 0x58000003,
  max: 0x58000001,
  inPlace: -1,
  noStatus: 1,
  threadFunneled: 1,
};

/** Version 1 of the ABI that MPI 5.0 defines. */
const STANDARD: Abi = {
  handle: "intptr_t",
  handleBytes: 8,
  world: 0x101,
  double: 0x214,
  sum: 0x21,
  max: 0x23,
  inPlace: 1,
  noStatus: 0,
  threadFunneled: 1024,
};

function openMpi(library: LibraryHandle): Abi {
  const [world, double, sum, max] = ["comm_world", "double", "op_sum", "op_max"].map(
    (name): Handle => library.symbol(`ompi_mpi_${name}`),
  );
  return {
    handle: "void *",
    handleBytes: 8,
    world,
    double,
    sum,
    max,
    inPlace: 1,
    noStatus: 0,
    threadFunneled: 1,
  };
}

/** MPICH, and those that derive from it and keep its ABI. Cray's has MPICH in its name. */
const MPICH_FAMILY = /MPICH|MVAPICH|Intel\(R\) MPI|ParaStation/;
const OPEN_MPI_FAMILY = /Open MPI|Spectrum MPI/;

/** The largest MPI_MAX_LIBRARY_VERSION_STRING of the three. */
const NAME_BYTES = 8192;

/** Uses only what may be called before MPI_Init, and takes no handle. A wrong guess would crash the process. */
export function abiOf(library: LibraryHandle, file: string): Abi {
  const has = (symbol: string) => {
    try {
      return Boolean(library.symbol(symbol));
    } catch {
      return false;
    }
  };
  const ask = (name: string, out: ArrayBufferView) =>
    has(name) && library.func(name, "int", ["void *", "void *"])(out, new Int32Array(1));
  const [text, version, abiVersion] = [new Uint8Array(NAME_BYTES), new Int32Array(1), new Int32Array(1)];
  ask("MPI_Get_library_version", text);
  ask("MPI_Get_version", version);
  ask("MPI_Abi_get_version", abiVersion);
  const name = new TextDecoder().decode(text.subarray(0, text.indexOf(0)));
  if (version[0] >= 5 && abiVersion[0] === 1) return STANDARD;
  // A library for a draft of the standard ABI gives its maker's name too, but lacks these variables.
  if (OPEN_MPI_FAMILY.test(name) && has("ompi_mpi_comm_world")) return openMpi(library);
  if (MPICH_FAMILY.test(name) && has("MPI_F_STATUS_IGNORE")) return MPICH;
  throw new InputError(
    `The MPI library ${file} calls itself ${show(name.split("\n")[0].replace(/\s+/g, " "))}, and its ABI is not Open MPI's, ` +
      "MPICH's or version 1 of the standard one. Set FVLBM_MPI_LIBRARY to a libmpi that has one of these.",
  );
}

// Frees the WASM memory of reusable solvers, so that their users need not. The collector does not see that
// memory and may run late, so idle solvers also give it up, oldest first, when the heap is filling. A solver
// that has lost its state builds it again when it is next used.
import { HEAP_LIMIT_BYTES, heapBytesInUse } from "./arena.ts";

type Release = () => void;

/** Leaves most of the address space to whatever is running. */
const IDLE_LIMIT_BYTES = HEAP_LIMIT_BYTES / 4;

/** A crowd of idle solvers is most likely garbage, and gets less room. */
const FEW_SOLVERS = 32;
const CROWD_LIMIT_BYTES = 2 ** 26;

/** In the order of their last use. */
const idle = new Set<Release>();

const registry = new FinalizationRegistry<Release>((release) => release());

export function releaseWith(owner: object, release: Release): void {
  registry.register(owner, release);
}

/** Marks a solver as busy. */
export function checkOut(release: Release): void {
  idle.delete(release);
}

/** Marks a solver as idle, at the cost of older ones if memory is short. */
export function checkIn(release: Release): void {
  for (const older of idle) {
    if (heapBytesInUse() <= (idle.size > FEW_SOLVERS ? CROWD_LIMIT_BYTES : IDLE_LIMIT_BYTES)) break;
    idle.delete(older);
    older();
  }
  idle.add(release);
}

// Items by their keys, as a counting sort leaves them.
import { address, withArena } from "./arena.ts";
import { kernels } from "./runtime.ts";

/** The indices at which `keys` holds each of `count` values, ascending. Other values are left out. */
export function indicesByKey(keys: Int32Array, count: number): { offsets: Int32Array; items: Int32Array } {
  return withArena((arena) => {
    const [offsets, items] = [arena.i32(count + 2), arena.i32(keys.length)];
    kernels.indices_by_key(keys.length, address(arena.i32(keys)), count, address(offsets), address(items));
    return { offsets: offsets.slice(0, count + 1), items: items.slice(0, offsets[count]) };
  });
}

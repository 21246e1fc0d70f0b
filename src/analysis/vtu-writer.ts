import { show } from "../check.ts";
import { InputError } from "../errors.ts";
import type { Flow } from "../flow/flow.ts";
import type { WriteOptions } from "../io/output/write.ts";

export function checkVtuPath(path: string): void {
  if (!/\.vtu$/i.test(path))
    throw new InputError(`Cannot write ${show(path)}: these fields need a .vtu file.`);
}

/** Gives a function that writes the flow with more fields. */
export function vtuWriter(flow: Flow, fields: () => WriteOptions): (path: string) => Promise<void> {
  return async (path) => {
    checkVtuPath(path);
    await flow.write(path, fields());
  };
}

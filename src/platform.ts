// The few things that differ between Node and a browser.

interface NodeModules {
  child_process: typeof import("node:child_process");
  fs: typeof import("node:fs");
  "fs/promises": typeof import("node:fs/promises");
  os: typeof import("node:os");
  path: typeof import("node:path");
  url: typeof import("node:url");
  worker_threads: typeof import("node:worker_threads");
  zlib: typeof import("node:zlib");
}

export const isNode = typeof process === "object" && typeof process.versions?.node === "string";

/** Loads a Node built-in in a way that bundlers for the browser leave alone. */
export async function nodeModule<Name extends keyof NodeModules>(name: Name): Promise<NodeModules[Name]> {
  if (!isNode) throw new Error(`This needs Node's "${name}" module, which a browser does not have.`);
  const specifier = `node:${name}`;
  const builtin = process.getBuiltinModule?.(specifier) as NodeModules[Name] | undefined;
  return builtin ?? import(/* @vite-ignore */ /* webpackIgnore: true */ specifier);
}

/** Milliseconds of work after which a solve lets timers, signals and other requests run. */
const TIME_SLICE = 15;

let sliceStart = performance.now();

/** Awaited inside long loops. Gives the event loop a turn if this thread has been busy for a while. */
export function breathe(): Promise<void> | undefined {
  if (performance.now() - sliceStart < TIME_SLICE) return undefined;
  return new Promise((resolve) => {
    const resume = () => {
      sliceStart = performance.now();
      resolve();
    };
    if (isNode) {
      setImmediate(resume);
      return;
    }
    // A browser delays nested timers by 4 ms, but not messages.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resume();
    };
    port2.postMessage(null);
  });
}

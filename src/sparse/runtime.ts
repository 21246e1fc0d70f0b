// Loads the WASM module, once for each JavaScript thread.
import * as kernels from "../../wasm/pkg/kernels.js";
import { isNode, nodeModule } from "../platform.ts";

export { kernels };

export interface Runtime {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

/** Pages of 64 KiB for the stack and the static data. */
const STATIC_PAGES = 32;

/** Enough for a small problem to run without growing the memory again. */
const INITIAL_HEAP_BYTES = 64 * 2 ** 20;

let loading: Promise<Runtime> | undefined;
let loaded: Runtime | undefined;

/** Bundlers for the browser know this form, and ship the file. */
const kernelsUrl = () => new URL("../../wasm/pkg/kernels_bg.wasm", import.meta.url);

/** The file loads sooner than the embedded copy. A server's bundle has only the copy. */
async function bytesInNode(): Promise<Uint8Array<ArrayBuffer>> {
  const fs = await nodeModule("fs");
  try {
    // From anywhere else, the relative path might find some other module.
    if (/\/(dist\/lib|src\/sparse)\/[^/]+$/.test(import.meta.url)) return fs.readFileSync(kernelsUrl());
  } catch {
    // webpack keeps the module's old URL, but gives the file one on the web.
  }
  const { base64 } = await import("./embedded.ts");
  if (base64 === "")
    throw new Error("fvlbm was bundled for a browser, and runs in Node: bundle it for Node.");
  return Buffer.from(base64, "base64");
}

async function compile(): Promise<WebAssembly.Module> {
  if (isNode) return new WebAssembly.Module(await bytesInNode());
  const url = kernelsUrl();
  try {
    return await WebAssembly.compile(await (await fetch(url)).arrayBuffer());
  } catch (cause) {
    // A server that lacks the file often answers with a web page, which fails only in the compiler.
    throw new Error(
      `fvlbm could not load its kernels from ${url} (${(cause as Error).message}). A bundler must ship that ` +
        'file; in Vite 7 or older, set optimizeDeps.exclude to ["fvlbm"].',
      { cause },
    );
  }
}

/** Must be awaited before any arena, vector or kernel is used. */
export function loadRuntime(): Promise<Runtime> {
  loading ??= compile().then((module) => {
    const memory = new WebAssembly.Memory({ initial: STATIC_PAGES, maximum: 65536, shared: true });
    kernels.initSync({ module, memory });
    kernels.heap_reserve(INITIAL_HEAP_BYTES);
    loaded = { module, memory };
    return loaded;
  });
  // A failed download may succeed at the next call.
  loading.catch(() => {
    loading = undefined;
  });
  return loading;
}

export function runtime(): Runtime {
  if (!loaded) throw new Error("The WASM module is not loaded: await loadRuntime() first.");
  return loaded;
}

/** After a trap on this thread, stops the workers that are still at the same job. Else it does nothing. */
export function recoverFromTrap(): void {
  if (loaded) kernels.pool_abandon_job();
}

/** A trap on this thread as an error that names its cause, or any other error as it is. */
export function explained(error: unknown): unknown {
  if (!(loaded && error instanceof WebAssembly.RuntimeError)) return error;
  recoverFromTrap();
  for (const byte of new TextEncoder().encode(String(error))) kernels.trap_report(byte);
  return new Error(kernels.trap_take_report(), { cause: error });
}

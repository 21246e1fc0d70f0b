// Starts the worker threads. Each enters the Rust pool, and from then on takes its work from shared memory.
import { InputError } from "../errors.ts";
import { isNode, nodeModule } from "../platform.ts";
import { kernels, recoverFromTrap, runtime } from "./runtime.ts";

export const MAX_THREADS = 64;

/** Sparse kernels are bound by memory bandwidth, which more threads than this seldom raise. */
const MAX_DEFAULT_THREADS = 8;

/** Below this many unknowns a solve ends before a worker, which takes 0.1 s to start, can repay its cost. */
const MIN_PARALLEL_UNKNOWNS = 100_000;

/**
 * A worker's whole life, as source text, so that a bundler has no worker file to find. It does without the bindings:
 * of their functions the module imports only one that fills a table of JavaScript values, and one that throws.
 * A trap leaves the worker's stack in use, so it reports the cause and ends; `useThreads` replaces it.
 */
const WORK = `async ({ module, memory, index }) => {
  const imports = {};
  const fail = () => { throw new Error("a kernel failed"); };
  for (const { module: from, name, kind } of WebAssembly.Module.imports(module))
    (imports[from] ??= {})[name] = kind === "memory" ? memory : name.includes("init_externref") ? () => {} : fail;
  const { exports } = new WebAssembly.Instance(module, imports);
  exports.__wbindgen_start();
  try {
    exports.pool_work(index);
  } catch (error) {
    const place = /wasm-function\\S*?]/.exec(error.stack);
    for (const byte of new TextEncoder().encode(error + (place ? " in " + place[0] : ""))) exports.trap_report(byte);
    exports.pool_report_failure();
    globalThis.close?.();
  }
}`;

let workers = 0;

/** A worker that cannot start costs speed only: the other threads claim its tasks. */
async function startWorker(index: number): Promise<void> {
  const workerData = { ...runtime(), index };
  const warning = ({ message = "its script was refused" }) => `fvlbm could not start a thread: ${message}`;
  if (isNode) {
    const { Worker } = await nodeModule("worker_threads");
    const source = `import("node:worker_threads").then(({ workerData }) => (${WORK})(workerData));`;
    const worker = new Worker(source, { eval: true, execArgv: [], workerData });
    worker.on("error", (error) => process.emitWarning(warning(error)));
    worker.unref();
    return;
  }
  try {
    const source = `onmessage = ({ data }) => (${WORK})(data).catch(reportError);`;
    const worker = new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
    worker.onerror = (event) => {
      event.preventDefault();
      console.warn(warning(event));
    };
    worker.postMessage(workerData);
  } catch (error) {
    console.warn(warning(error as Error));
  }
}

async function cores(): Promise<number> {
  return isNode ? (await nodeModule("os")).availableParallelism() : navigator.hardwareConcurrency || 1;
}

/**
 * Sets how many threads the kernels use from now on: `requested`, or else a count that suits a problem of
 * this size. Workers join when they are ready. Results never depend on the count.
 */
export async function useThreads(requested: number | undefined, unknowns: number): Promise<number> {
  if (
    requested !== undefined &&
    !(Number.isInteger(requested) && requested >= 1 && requested <= MAX_THREADS)
  ) {
    throw new InputError(`threads must be a whole number from 1 to ${MAX_THREADS}, not ${requested}.`);
  }
  // A browser lets threads share memory only in a cross-origin isolated page.
  const canShare = isNode || globalThis.crossOriginIsolated;
  let count = 1;
  if (canShare && requested !== undefined) count = requested;
  else if (canShare && unknowns >= MIN_PARALLEL_UNKNOWNS)
    count = Math.min(await cores(), MAX_DEFAULT_THREADS);
  recoverFromTrap();
  // A report that nobody asked for would stand in the way of the next.
  kernels.trap_take_report();
  for (let lost = kernels.pool_take_lost_worker(); lost; lost = kernels.pool_take_lost_worker())
    await startWorker(lost);
  while (workers < count - 1) await startWorker(++workers);
  kernels.pool_set_threads(count);
  return count;
}

/** How many workers have entered the pool. */
export function startedWorkers(): number {
  return kernels.pool_started_workers();
}

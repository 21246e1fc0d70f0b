#!/usr/bin/env node
import { runCommand } from "./commands.ts";

// A reader that leaves early, as `head` does, is no reason to stop a solve or to print a stack trace.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

/** Returns to the start of the line, and clears it. */
const CLEAR = process.stderr.isTTY ? "\r\x1b[K" : "";

process.exitCode = await runCommand(process.argv.slice(2), {
  input: () => process.stdin,
  out: (line) => process.stdout.write(`${line}\n`),
  err: (line) => process.stderr.write(`${CLEAR}${line}\n`),
  ...(CLEAR && { status: (line: string) => process.stderr.write(CLEAR + line) }),
});

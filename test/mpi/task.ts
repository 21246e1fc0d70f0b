import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { freshPath } from "../cases/support.ts";
import { inRepository } from "../support/install.ts";
import { type Launcher, launch } from "./launch.ts";

/** One of the tasks of rank.js. */
export async function runTask(
  ranks: number,
  task: string,
  folder = dirname(freshPath("any")),
  names: string[] = [],
  launcher: Launcher = "Open MPI",
) {
  const ended = await launch(launcher, ranks, [inRepository("test/mpi/rank.js"), task, folder, ...names]);
  const found = (rank: number) => JSON.parse(readFileSync(join(folder, `${rank}.json`), "utf8"));
  return { ...ended, found, folder };
}

// Solutions at many times: an animation, or for ParaView a .pvd file that lists the .vtu files in a folder beside it.
import { InputError } from "../../errors.ts";
import { obstacle, writeAtomically } from "../../files/atomic.ts";
import { type Series, seriesEntries } from "../../flow/transient/options.ts";
import { nodeModule } from "../../platform.ts";
import { type Solution, solutionIn } from "../../results/solution.ts";
import { escapeMarkup } from "./markup.ts";
import { checkAnimationNames } from "./options.ts";
import { writeFlow } from "./write.ts";

type Writer = (solution: Solution) => Promise<void>;

async function checkWritable(path: string): Promise<void> {
  const reason = await obstacle(path);
  if (reason) throw new InputError(`Cannot write "${path}": ${reason}.`);
}

async function openCollection(path: string, resumedAt: number | undefined): Promise<Writer> {
  const [fs, { basename, dirname, join }] = await Promise.all([nodeModule("fs"), nodeModule("path")]);
  const folder = basename(path).slice(0, -".pvd".length);
  const fileOf = (index: number) => `${folder}/${String(index).padStart(5, "0")}.vtu`;
  await checkWritable(join(dirname(path), fileOf(0)));
  const listed = resumedAt !== undefined && fs.existsSync(path) ? fs.readFileSync(path, "utf8") : "";
  const entry = (time: number, index: number) =>
    `<DataSet timestep="${time}" file="${escapeMarkup(fileOf(index))}"/>`;
  const entries = Array.from(listed.matchAll(/<DataSet timestep="([^"]*)"/g), ([, time]) => Number(time))
    .filter((time) => time <= (resumedAt ?? 0))
    .map(entry);

  // The list is written after the file, so it never names one that is missing.
  return async ({ fields, report, time = 0 }) => {
    await writeFlow(fields, report, join(dirname(path), fileOf(entries.length)), { time });
    entries.push(entry(time, entries.length));
    const head = [
      '<?xml version="1.0" encoding="UTF-8"?>',
      '<VTKFile type="Collection" version="0.1">',
      "<Collection>",
    ];
    await writeAtomically(path, [...head, ...entries, "</Collection>", "</VTKFile>\n"].join("\n"));
  };
}

/** A run that resumes at `resumedAt` keeps the entries up to that time. */
export async function openSeries(series: Series, resumedAt: number | undefined) {
  const writers: Writer[] = [];
  for (const { path, ...options } of seriesEntries(series)) {
    await checkWritable(path);
    if (/\.pvd$/i.test(path)) writers.push(await openCollection(path, resumedAt));
    else {
      checkAnimationNames(options);
      writers.push(await (await import("./animation.ts")).openAnimation(path, options, resumedAt));
    }
  }
  return {
    async add(result: object) {
      for (const write of writers) await write(solutionIn(result) as Solution);
    },
  };
}

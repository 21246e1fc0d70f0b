// Solutions at many times for ParaView: a .pvd file that lists the .vtu files in a folder beside it.
import { InputError } from "../../errors.ts";
import { obstacle, writeAtomically } from "../../files/atomic.ts";
import { nodeModule } from "../../platform.ts";
import { escapeMarkup } from "./markup.ts";

/** A run that resumes at `resumedAt` keeps the entries up to that time. */
export async function openSeries(path: string, resumedAt: number | undefined) {
  const [fs, { basename, dirname, join }] = await Promise.all([nodeModule("fs"), nodeModule("path")]);
  const folder = basename(path).slice(0, -".pvd".length);
  const fileOf = (index: number) => `${folder}/${String(index).padStart(5, "0")}.vtu`;
  for (const target of [path, join(dirname(path), fileOf(0))]) {
    const reason = await obstacle(target);
    if (reason) throw new InputError(`Cannot write "${target}": ${reason}.`);
  }
  const listed = resumedAt !== undefined && fs.existsSync(path) ? fs.readFileSync(path, "utf8") : "";
  const entry = (time: number, index: number) =>
    `<DataSet timestep="${time}" file="${escapeMarkup(fileOf(index))}"/>`;
  const entries = Array.from(listed.matchAll(/<DataSet timestep="([^"]*)"/g), ([, time]) => Number(time))
    .filter((time) => time <= (resumedAt ?? 0))
    .map(entry);

  return {
    /** The list is written after the file, so it never names one that is missing. */
    async add(solution: { time: number; write(path: string, at: { time: number }): Promise<void> }) {
      await solution.write(join(dirname(path), fileOf(entries.length)), { time: solution.time });
      entries.push(entry(solution.time, entries.length));
      const head = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<VTKFile type="Collection" version="0.1">',
        "<Collection>",
      ];
      await writeAtomically(path, [...head, ...entries, "</Collection>", "</VTKFile>\n"].join("\n"));
    },
  };
}

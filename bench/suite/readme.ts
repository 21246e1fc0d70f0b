// Writes the README's table of times from the stored results.
import { STOPPED } from "./matched.ts";
import { OURS } from "./ours.ts";
import { type Table, withoutEmptyColumns } from "./tables.ts";
import type { Result } from "./types.ts";

/** By the name of the benchmark. */
const FLOWS = {
  cavity: "Cavity, Re = 1000, extrema within 0.25%",
  "cavity-5000": "Cavity, Re = 5000, centrelines within 0.01",
  "schafer-turek": "Cylinder in a channel, drag within 0.1%",
  "heated-cavity-untuned": "Heated cavity, Ra = 10⁶, within 0.3%; OpenFOAM untuned",
  "heated-cavity": "The same, with its relaxations searched",
  "heated-cavity-graded": "The same, with the mesh's grading searched too",
  aerofoil: "NACA 0012 at Mach 0.8, on SU2's own mesh",
  bubble: "Rising bubble, speed and height within 2%",
  cube: "Cube, Re = 1000, extrema within 3%",
  "cube-fine": "Cube, Re = 1000, extrema within 1%",
  bend: "Pipe bend, pressure drop within 2%; ours on tetrahedra",
  sphere: "Sphere, drag within 2%; ours on tetrahedra",
  "million-hexahedra": "Cube, Re = 1000, a million cells",
};

/** Heads, by the label of the entrant. Of several whose labels hold a peer's name, the fastest counts. */
const COLUMNS = {
  [OURS]: OURS,
  [STOPPED]: `${OURS}, [stopped alike](docs/performance.md#method)`,
  "FreeFem++": "FreeFem++",
  Foam: "OpenFOAM",
  SU2: "SU2",
};

const TABLE = /^\| Flow .*\n(?:\|.*\n)*/m;

function timeOf({ timings }: Result, name: string): string {
  const belongs = (label: string) => (name.startsWith(OURS) ? label === name : label.includes(name));
  const times = timings
    .filter(({ label, accurate }) => accurate && belongs(label))
    .map(({ seconds }) => seconds);
  if (times.length === 0) return "";
  const least = Math.min(...times);
  return `${least < 10 ? least.toPrecision(2) : Math.round(least)} s`;
}

/** As the formatter would set it. */
function padded([heads, ...rows]: Table): string {
  const widths = heads.map((head, i) => Math.max(head.length, ...rows.map((cells) => cells[i].length)));
  return [heads, widths.map((width) => "-".repeat(width)), ...rows]
    .map((cells) => `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`)
    .join("\n");
}

/** A flow that has not been measured has no row. */
export function withSpeedTable(readme: string, results: Record<string, Result | undefined>): string {
  if (!TABLE.test(readme)) throw new Error('README.md has no table whose first head is "Flow".');
  const rows = Object.entries(FLOWS).flatMap(([name, flow]) => {
    const result = results[name];
    return result ? [[flow, ...Object.keys(COLUMNS).map((label) => timeOf(result, label))]] : [];
  });
  if (rows.length === 0) return readme;
  const table = withoutEmptyColumns([["Flow", ...Object.values(COLUMNS)], ...rows]);
  return readme.replace(TABLE, () => `${padded(table)}\n`);
}

// The page docs/validation.md, from the cases' descriptions and their stored results.
import type { Picture, Row, ValidationCase } from "./case.ts";

export interface CaseResult {
  machine: string;
  rows: Row[];
  pictures: Picture[];
  /** The message of the error that ended the case early. */
  error?: string;
}

export type Results = Record<string, CaseResult | undefined>;

function tally(rows: readonly Row[]) {
  const count = (outcome?: boolean) => rows.filter(({ passed }) => passed === outcome).length;
  return { passed: count(true), judged: count(true) + count(false), notJudged: count(undefined) };
}

/** A case that judges nothing has shown nothing, and does not pass. */
export function hasPassed({ rows, error }: CaseResult): boolean {
  const { passed, judged } = tally(rows);
  return !error && judged > 0 && passed === judged;
}

export function describeTotals(results: readonly CaseResult[]): string {
  const { passed, judged, notJudged } = tally(results.flatMap(({ rows }) => rows));
  const cases = `${results.filter(hasPassed).length} of ${results.length} cases pass`;
  const others = notJudged > 0 ? ` Shown and not judged: ${notJudged} more.` : "";
  return `${cases}, with ${passed} of ${judged} judged figures within tolerance.${others}`;
}

const INTRODUCTION = `# Validation

Each case is solved through the public API, with default options unless it says otherwise, and held against
an exact solution, published figures or another program.

\`\`\`sh
npm run validate                  # every case, and this page
npm run validate -- cavity step   # these cases, and their part of this page
npm run validate -- --quick       # the cases marked *, leaving the page alone
\`\`\`

A figure outside its tolerance fails the command. One that is marked "not judged" is only shown, and counts
neither for its case nor against it. The page is generated: the cases, with their published figures, are in \`validation/cases\`.`;

const line = (cells: readonly string[]) =>
  `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;

const table = (head: string[], rows: string[][]) =>
  [line(head), `|${"---|".repeat(head.length)}`, ...rows.map(line)].join("\n");

const showSeconds = (seconds: number) => seconds.toFixed(seconds < 10 ? 1 : 0);

export const secondsOf = ({ rows }: CaseResult) => rows.reduce((sum, { seconds = 0 }) => sum + seconds, 0);

export function cellsOfRow({
  quantity,
  reference,
  ours,
  difference,
  tolerance,
  passed,
  cells,
  seconds,
}: Row) {
  return [
    quantity,
    reference,
    ours,
    difference,
    passed === undefined ? "not judged" : passed ? tolerance : `**fails** ${tolerance}`,
    cells?.toLocaleString("en") ?? "",
    seconds === undefined ? "" : showSeconds(seconds),
  ];
}

function section({ title, description }: ValidationCase, { rows, pictures, error }: CaseResult): string {
  return [
    `## ${title}`,
    description,
    table(
      ["Quantity", "Reference", "Ours", "Difference", "Tolerance", "Cells", "Seconds"],
      rows.map(cellsOfRow),
    ),
    error && `**The case ended with an error:** ${error}`,
    pictures.map(({ file, caption }) => `![${caption}](images/${file})`).join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** How many figures are not judged and, where differences are in percent, how far off the worst is. */
function describeNotJudged(rows: readonly Row[]): string {
  const shown = rows.filter(({ passed }) => passed === undefined);
  if (shown.length === 0) return "";
  const percents = shown.flatMap(({ difference }) => difference.match(/[\d.]+(?=%)/g) ?? []).map(Number);
  return percents.length > 0 ? `${shown.length}, up to ${Math.max(...percents)}% off` : String(shown.length);
}

function overviewRow({ name, title, quick }: ValidationCase, result: CaseResult): string[] {
  const anchor = title
    .toLowerCase()
    .replace(/[^\p{L}\d -]/gu, "")
    .replaceAll(" ", "-");
  const { passed, judged } = tally(result.rows);
  const count = `${passed} of ${judged}`;
  return [
    `[${title}](#${anchor})`,
    `\`${name}\`${quick ? " *" : ""}`,
    hasPassed(result) ? count : `**${result.error ? "error" : count}**`,
    describeNotJudged(result.rows),
    showSeconds(secondsOf(result)),
  ];
}

export function renderPage(cases: readonly ValidationCase[], results: Results): string {
  const shown = cases.flatMap((one) => {
    const result = results[one.name];
    return result ? [[one, result] as const] : [];
  });
  const machines = [...new Set(shown.map(([, { machine }]) => machine))].join("; ");
  const parts = [
    INTRODUCTION,
    `Seconds are the CPU time of the solves on one thread (${machines}). Cells and seconds stand in the first row that a
solve gives; where a row needs several solves, they are the finest mesh and the total time.`,
    describeTotals(shown.map(([, result]) => result)),
    table(
      ["Case", "Name", "Judged and within tolerance", "Not judged", "Seconds"],
      shown.map((pair) => overviewRow(...pair)),
    ),
    ...shown.map((pair) => section(...pair)),
  ];
  return `${parts.join("\n\n")}\n`;
}

// A report in one file, with no scripts and nothing to fetch.

import { boundsOf, type Point } from "../../mesh/points.ts";
import type { Reference } from "../../results/coefficients.ts";
import { type Fields, hasFreeStream, isGas, type Phases } from "../../results/fields.ts";
import { scalarNamed } from "../../results/scalars.ts";
import { measure, type Report } from "../../results/summary.ts";
import { sampleBoundary, separationPoints, wallNames } from "../../results/wall.ts";
import { columnsOf, inWords } from "./columns.ts";
import { type FigureOptions, planFigure } from "./figure.ts";
import { layersOf, mainLayers } from "./layers.ts";
import { escapeMarkup } from "./markup.ts";
import { isPlot } from "./options.ts";
import type { PictureOptions } from "./picture.ts";
import { drawingToSvg } from "./svg.ts";
import { fluxRows, mixingRows, vortexRows } from "./tables.ts";

export interface ReportOptions extends Pick<PictureOptions, "title" | "view" | "slice"> {
  /** Pictures and line plots. By default the scalars, speed with streamlines, each other field, and vorticity. */
  pictures?: readonly FigureOptions[];
  probes?: readonly Point[];
  reference?: Partial<Reference>;
}

/** The fields, and then whichever of pressure, friction and heat flow there is along the walls. */
function gasPictures(fields: Fields): FigureOptions[] {
  const names = [...mainLayers(fields), "schlieren"];
  const pictures = names.map((field) => ({ field, streamlines: field === "speed" }));
  const boundary = wallNames(fields);
  if (boundary.length === 0) return pictures;
  const samples = sampleBoundary(fields, boundary);
  const [pressure, shear] = hasFreeStream(fields)
    ? ["pressureCoefficient", "frictionCoefficient"]
    : ["pressure", "shear"];
  const has = (column: string) => samples.some((sample) => sample[column] !== 0);
  const columns = [pressure, ...(has("shear") ? [shear] : []), ...["heatFlowPerArea"].filter(has)];
  return [...pictures, ...columns.map((y) => ({ boundary, y }))];
}

function defaultPictures(fields: Fields): FigureOptions[] {
  if (isGas(fields)) return gasPictures(fields);
  const names = [...mainLayers(fields), ...("velocity" in fields.gradients ? ["vorticity"] : [])];
  return names.map((field) => ({ field, streamlines: field === "speed" }));
}

/** Longer tables are cut short: CSV is the place for them. */
const MAX_ROWS = 200;

const STYLE = `
body { font: 15px/1.5 Helvetica, Arial, sans-serif; color: #1a1a1a; max-width: 880px; margin: 2em auto; padding: 0 1em }
h1 { font-size: 1.7em; margin-bottom: 0.3em; overflow-wrap: anywhere }
h2 { font-size: 1.15em; margin: 1.8em 0 0.6em; padding-bottom: 0.2em; border-bottom: 1px solid #ccc; break-after: avoid }
figure { margin: 1em 0; text-align: center; break-inside: avoid }
svg { max-width: 100%; height: auto }
div { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.2em 1.4em 0.2em 0; text-align: left; border-bottom: 1px solid #eee }
.number { text-align: right; white-space: nowrap }
.converged, .failed, .warning { padding: 0.6em 1em; border-left: 4px solid #009e73; background: #eef8f4 }
.failed { border-color: #b2182b; background: #fbeaea }
.warning { border-color: #e69f00; background: #fdf3dc; overflow-wrap: anywhere }`;

function format(value: unknown): string {
  if (typeof value !== "number" || Number.isSafeInteger(value)) return escapeMarkup(String(value));
  const rounded = Number(value.toPrecision(6));
  return Math.abs(value) < 1e-3 || Math.abs(value) >= 1e6 ? rounded.toExponential() : String(rounded);
}

function table(rows: readonly object[]): string {
  if (rows.length === 0) return "";
  const line = (tag: string, row: object) => {
    const cells = columnsOf(row).map(
      ([key, value]) =>
        `<${tag}${typeof value === "number" ? ' class="number"' : ""}>${tag === "th" ? escapeMarkup(inWords(key)) : format(value)}</${tag}>`,
    );
    return `<tr>${cells.join("")}</tr>`;
  };
  const rest = rows.length > MAX_ROWS ? `<p>And ${rows.length - MAX_ROWS} more.</p>` : "";
  const body = rows.slice(0, MAX_ROWS).map((row) => line("td", row));
  return `<div><table>\n${[line("th", rows[0]), ...body].join("\n")}\n</table></div>${rest}`;
}

const settingRow = ([setting, value]: [string, unknown]) => ({
  setting,
  value: typeof value === "number" ? format(value) : value,
});
const phaseRow = ([phase, seconds]: [string, number]) => ({ phase, seconds: Number(seconds.toFixed(3)) });

const varies = (fields: Fields, name: string) =>
  fields.interface || (name in fields.cells && !scalarNamed(fields, name));

/** In a steady flow, the outflow is what the sources make. */
function balanceRows({ scalars = {}, cells }: Fields): object[] {
  return Object.entries(scalars).map(([scalar, { fluxes, source }]) => {
    const { min, max } = boundsOf(cells[scalar], 1);
    return {
      scalar,
      min: min[0],
      max: max[0],
      source,
      netOutflow: fluxes.reduce((sum, flux) => sum + flux, 0),
    };
  });
}

function fluidTables({ phases, ...whole }: Phases): string {
  return table(Object.entries(phases).map(([fluid, phase]) => ({ fluid, ...phase }))) + table([whole]);
}

const section = (heading: string, body: string) => (body ? `<h2>${heading}</h2>\n${body}` : "");

async function convergence(fields: Fields, report: Report): Promise<string> {
  if (report.history.length === 0) return "";
  const plot = await drawingToSvg(planFigure(fields, report, { table: "history" })());
  return `<figure>${plot}</figure>\n<details><summary>Each step</summary>${table(report.history)}</details>`;
}

function verdict(report: Report): string {
  const { converged, reason, newtonIterations, linearIterations, residual, seconds } = report;
  const { explicitSteps, implicitSteps } = report.settings;
  if (converged && explicitSteps)
    return `<p class="converged"><b>Reached the end</b> after ${format(explicitSteps)} explicit and ${format(implicitSteps)} implicit steps, in ${seconds.toFixed(2)} s.</p>`;
  const outcome = converged ? "<b>Converged</b>" : "<b>Not converged: this is not a solution.</b> Stopped";
  return (
    `<p class="${converged ? "converged" : "failed"}">${outcome} (${escapeMarkup(reason)}) after ${newtonIterations} Newton ` +
    `steps and ${linearIterations} linear iterations, in ${seconds.toFixed(2)} s. The residual is ${residual.toExponential(1)}.</p>`
  );
}

function reviewed({ reynoldsNumber, reynoldsScales, warnings = [] }: Report): string {
  const lines = warnings.map(
    ({ code, message }) => `<p class="warning"><b>Warning (${format(code)}).</b> ${format(message)}</p>`,
  );
  if (reynoldsScales?.length) {
    const { speed, length } = reynoldsScales;
    lines.push(
      `<p>The Reynolds number is <b>${format(reynoldsNumber)}</b>, for a speed of ${format(speed)} and a length of ${format(length)}.</p>`,
    );
  }
  return lines.join("\n");
}

/** All that depends on the options, and so may refuse them. */
export function planReport(fields: Fields, report: Report, options: ReportOptions) {
  const { pictures = defaultPictures(fields), probes = [], view, slice, reference } = options;
  const layers = layersOf(fields);
  return {
    plans: pictures.map((own) =>
      planFigure(fields, report, isPlot(own) ? own : { view, slice, ...own }, layers),
    ),
    fluxes: fluxRows(fields, { reference }).map((row, k) => ({
      boundary: "",
      type: fields.patches[k]?.type ?? "",
      ...row,
    })),
    probes: measure(fields, probes).probes,
  };
}

export async function flowToHtml(fields: Fields, report: Report, options: ReportOptions): Promise<string> {
  const { mesh, constants } = fields;
  const [moves, hasForce] = ["velocity" in fields.cells, "force" in fields.fluxes];
  const { title = moves ? "Flow report" : "Report" } = options;
  const { plans, fluxes, probes } = planReport(fields, report, options);
  const figures: string[] = [];
  for (const draw of plans) figures.push(`<figure>${await drawingToSvg(draw())}</figure>`);
  // The constant of a coefficient that varies, as those of two fluids do, is only a scale.
  const uniform = Object.fromEntries(Object.entries(constants).filter(([name]) => !varies(fields, name)));
  const settings = { dimension: mesh.dimension, cells: mesh.cellCount, ...uniform, ...report.settings };
  const hasFeatures = moves && mesh.dimension === 2 && report.converged;
  const parts = [
    "<!DOCTYPE html>",
    '<html lang="en">\n<head>\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${format(title)}</title>\n<style>${STYLE}\n</style>\n</head>\n<body>`,
    `<h1>${format(title)}</h1>`,
    verdict(report),
    reviewed(report),
    section("Fields", figures.join("\n")),
    section("Fluids", fields.interface ? fluidTables(fields.interface.measures) : ""),
    section(hasForce ? "Forces and flow rates" : "Fluxes", table(fluxes)),
    section("Totals", table(fields.amounts ? [fields.amounts] : [])),
    section("Scalars", table(balanceRows(fields)) + table(mixingRows(fields))),
    section("Probes", table(probes)),
    section("Vortex centres", table(hasFeatures ? vortexRows(fields) : [])),
    section("Separation and reattachment", table(hasFeatures && hasForce ? separationPoints(fields) : [])),
    section("Convergence", await convergence(fields, report)),
    section("Settings", table(Object.entries(settings).map(settingRow))),
    section("Time", table(Object.entries(report.timings).map(phaseRow))),
    "</body>\n</html>\n",
  ];
  return parts.filter(Boolean).join("\n");
}

// A picture of a field or a line plot, as PNG or SVG.
import { InputError } from "../../errors.ts";
import type { Fields } from "../../results/fields.ts";
import type { Report } from "../../results/summary.ts";
import { DEFAULT_SCALE, type Drawing } from "./drawing.ts";
import { layersOf } from "./layers.ts";
import { isPlot } from "./options.ts";
import { type PictureOptions, planPicture } from "./picture.ts";
import { encodePng } from "./png.ts";
import { rasterise } from "./raster.ts";
import { drawingToSvg } from "./svg.ts";
import { drawTable, type PlotOptions } from "./table-plot.ts";

export type FigureOptions = PictureOptions & PlotOptions;

const WIDTHS = [100, 8000];

/** Checks the options, and returns the function that does the costly part. */
export function planFigure(
  fields: Fields,
  report: Report,
  options: FigureOptions,
  layers = layersOf(fields),
): (usualScale?: number) => Drawing {
  const { width } = options;
  if (width !== undefined && !(typeof width === "number" && width >= WIDTHS[0] && width <= WIDTHS[1])) {
    throw new InputError(`A picture's width must be from ${WIDTHS.join(" to ")} pixels, but it is ${width}.`);
  }
  if (!isPlot(options)) return planPicture(fields, report, options, layers);
  const plot = drawTable(fields, report, options);
  return () => plot;
}

export function flowToPng(fields: Fields, report: Report, options: FigureOptions) {
  const drawing = planFigure(fields, report, options)();
  return encodePng(rasterise(drawing, options.width ? options.width / drawing.width : DEFAULT_SCALE));
}

export function flowToSvg(fields: Fields, report: Report, options: FigureOptions) {
  return drawingToSvg(planFigure(fields, report, options)(), options.width);
}

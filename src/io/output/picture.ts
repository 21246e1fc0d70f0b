// A figure of one field: shading, streamlines, boundaries, axes and a colour bar.
import { InputError } from "../../errors.ts";
import { boundsOf, itemOf, type Point } from "../../mesh/points.ts";
import type { Mesh } from "../../mesh/types.ts";
import { type Fields, isGas, need } from "../../results/fields.ts";
import type { Report } from "../../results/summary.ts";
import {
  type Axis,
  axisMargin,
  BOTTOM_MARGIN,
  checkRange,
  checkView,
  frameShapes,
  linearAxis,
  logAxis,
  type Range,
  titleFor,
  titleShapes,
  topMargin,
  type View,
  widened,
} from "./axes.ts";
import { automaticRange, COLOUR_MAPS, type ColourMap, colourBar, colourise, penFor } from "./colours.ts";
import { type Contours, checkContours, contourSegments, roundLevels } from "./contours.ts";
import { clipSegment, DEFAULT_SCALE, type Drawing, INK, outlineOf, type Shape, type Xy } from "./drawing.ts";
import { arrowheads, evenStreamlines, isClear } from "./even-streamlines.ts";
import { interfaceSegments } from "./interface-line.ts";
import { type FieldName, type Layer, type Layers, mainLayers } from "./layers.ts";
import { checkChoice } from "./options.ts";
import { type Samples, shade } from "./shading.ts";
import { type Slice, type Surface, surfaceOf } from "./surface.ts";
import { windowOn } from "./window.ts";

export interface PictureOptions {
  /**
   * A name, or your own array with a number or a vector for each cell. Default: the first scalar, or else "speed";
   * "mach" for a gas, "density" for two gases, and "fraction" for two fluids.
   */
  field?: FieldName | ArrayLike<number>;
  /** Of the colour bar, or of a line plot's vertical axis. */
  label?: string;
  title?: string;
  /** Of the colour bar. By default that of the values, less singular peaks. */
  range?: Range;
  colours?: ColourMap;
  /** "flat" shows each cell's own value. Default "smooth". */
  shading?: "smooth" | "flat";
  /** Whether to draw them, or how densely (1 is usual). Default true for one incompressible fluid, unless `mesh` or `contours` is given. */
  streamlines?: boolean | number;
  /** Level lines of the field: at most this many at round values, or at these values. */
  contours?: Contours;
  /** Draws the edges of the cells. */
  mesh?: boolean;
  /** The window to show, in the picture's own horizontal and vertical coordinates. In a gas, a small body fills it by default. */
  view?: View;
  /** The plane of a 3D flow to show. By default, the middle one of constant z. */
  slice?: Slice;
  /** Of the whole picture, in pixels. */
  width?: number;
}

/** The frame fits in this, in drawing units. */
const FRAME = { width: 760, height: 520 };
/** A region more slender than this is stretched to it; the axes still give true coordinates. */
const SLENDEREST = { wide: 10, tall: 4 };
/** The thickness of the colour bar. */
const BAR = 14;
/** Between streamlines, in drawing units. */
const SPACING = 15;

function checkOptions({ range, colours, shading, streamlines, contours, view }: PictureOptions): void {
  if (contours !== undefined) checkContours(contours);
  if (range !== undefined) checkRange(range, "The colour range");
  if (colours !== undefined) checkChoice("The colours", colours, Object.keys(COLOUR_MAPS));
  if (shading !== undefined) checkChoice("The shading", shading, ["smooth", "flat"]);
  checkView(view);
  if (typeof (streamlines ?? true) !== "boolean" && !(Number(streamlines) >= 0 && Number(streamlines) <= 5)) {
    throw new InputError(`The density of streamlines must be from 0 to 5, but it is ${streamlines}.`);
  }
}

const missedBy = (view?: View) => new InputError(`The view ${JSON.stringify(view)} misses the mesh.`);

/** Axes and frame. The colour bar goes under a wide frame, and beside any other. */
function layOut(surface: Surface, view: View | undefined, title: string) {
  const { min, max } = boundsOf(surface.points, 2);
  const [x, y] = [view?.x, view?.y].map((range, i): Range => range ?? [min[i], max[i]]);
  if ([x, y].some(([low, high], i) => low >= max[i] || high <= min[i])) throw missedBy(view);
  const aspect = Math.max(1 / SLENDEREST.tall, Math.min(SLENDEREST.wide, (x[1] - x[0]) / (y[1] - y[0])));
  const width = Math.round(Math.min(FRAME.width, FRAME.height * aspect));
  const height = Math.round(width / aspect);
  const axes = [
    linearAxis(surface.names[0], x, width / 60),
    linearAxis(surface.names[1], y, Math.max(3, height / 55)),
  ];
  const frame = { left: axisMargin(axes[1]), top: topMargin(title), width, height };
  const below = aspect > 2.2;
  const [right, bottom] = [frame.left + width, frame.top + height + BOTTOM_MARGIN];
  const bar = below
    ? { left: frame.left + width / 5, top: bottom + 8, width: width * 0.6, height: BAR }
    : { left: right + 22, top: frame.top + BAR, width: BAR, height: height - 2 * BAR };
  // Fixed room for the bar's text keeps the size the same from one picture of a series to the next.
  const size = below
    ? { width: right + 26, height: bar.top + bar.height + BOTTOM_MARGIN }
    : { width: bar.left + bar.width + 84, height: bottom };
  return { x, y, axes, frame, bar, size };
}

interface Plan extends ReturnType<typeof layOut> {
  fields: Fields;
  mesh: Mesh;
  layers: Layers;
  layer: Layer;
  surface: Surface;
  title: string;
  /** Of the streamlines. */
  density: number;
  isGas: boolean;
}

const placeIn = ({ x, y, frame }: Plan, point: Point): Xy => [
  frame.left + ((point[0] - x[0]) / (x[1] - x[0])) * frame.width,
  frame.top + ((y[1] - point[1]) / (y[1] - y[0])) * frame.height,
];

/** Dark within a pale edge, so that it shows on any colour. */
function interfaceShapes(plan: Plan): Shape[] {
  const lines = interfaceSegments(plan.fields, plan.surface)
    .map(([from, to]) => clipSegment(placeIn(plan, from), placeIn(plan, to), plan.frame))
    .filter((segment) => segment.length > 0);
  return [
    { kind: "lines", lines, colour: "#ffffff", width: 2.8, opacity: 0.6 },
    { kind: "lines", lines, colour: INK, width: 1.4 },
  ];
}

function edgeShapes(plan: Plan, interior: boolean, colour: string): Shape[] {
  const { mesh, surface, frame } = plan;
  const place = (vertex: number) => placeIn(plan, itemOf(surface.points, 2, vertex));
  const lines: Xy[][] = [];
  surface.faces.forEach((face, edge) => {
    if (face < mesh.interiorFaceCount !== interior) return;
    const segment = clipSegment(place(surface.edges[2 * edge]), place(surface.edges[2 * edge + 1]), frame);
    if (segment.length > 0) lines.push(segment);
  });
  return [{ kind: "lines", lines, colour, ...(interior ? { width: 0.4, opacity: 0.6 } : { width: 1.1 }) }];
}

function streamlineShapes(plan: Plan, colour: string): Shape[] {
  const { mesh, surface, layers, x, y, frame, density } = plan;
  const planar = mesh.dimension === 2 && !plan.isGas;
  const grid = { x, y, width: frame.width, height: frame.height };
  const [u, v] = surface.basis.map((along) =>
    shade(mesh, surface, layers.vectorAlong("velocity", along), grid),
  );
  const stretch = (frame.height / (y[1] - y[0])) * ((x[1] - x[0]) / frame.width);
  const spacing = Math.max(8, Math.min(SPACING, Math.min(frame.width, frame.height) / 14)) / density;
  const lines = evenStreamlines(u, v, { spacing, stretch, planar });
  const place = (line: Xy[]) => line.map(([x, y]): Xy => [frame.left + x, frame.top + y]);
  const heads = arrowheads(lines, 380, 2.8).filter(([tip]) => isClear(u, tip, spacing));
  const thinned = lines.map((line) =>
    line.filter((_, k) => k % 2 === 0 || k === line.length - 1 || line.length < 100),
  );
  // The two sides of a shock lie at opposite ends of the colour map, and no one colour shows on both.
  const halo: Shape = {
    kind: "lines",
    lines: thinned.map(place),
    colour: colour === INK ? "#ffffff" : INK,
    width: 1.9,
    opacity: 0.35,
  };
  return [
    ...(plan.isGas ? [halo] : []),
    { kind: "lines", lines: thinned.map(place), colour, width: 0.75, opacity: 0.8 },
    { kind: "polygons", polygons: heads.map(place), colour, opacity: 0.9 },
  ];
}

function contourShapes(
  { frame }: Plan,
  samples: Samples,
  levels: readonly number[],
  colour: string,
): Shape[] {
  const place = ([x, y]: Xy): Xy => [
    frame.left + (x * frame.width) / samples.width,
    frame.top + (y * frame.height) / samples.height,
  ];
  const lines = contourSegments(samples, levels).map((ends) => ends.map(place));
  return [{ kind: "lines", lines, colour, width: 0.6, opacity: 0.8 }];
}

/** Checks the options, and returns the function that draws, with so many pixels to a unit unless there is a `width`. */
export function planPicture(fields: Fields, report: Report, options: PictureOptions, layers: Layers) {
  checkOptions(options);
  const layer = layers.layer(options.field ?? mainLayers(fields)[0]);
  const hasRoom = !options.mesh && !options.contours && !isGas(fields) && !fields.interface;
  const density = Number(options.streamlines ?? ("velocity" in fields.cells && hasRoom));
  if (density > 0) need(fields, "cells", "velocity", "A streamline");
  const surface = surfaceOf(fields.mesh, options.slice);
  const title = titleFor(options.title ?? surface.caption, report.converged);
  const layout = layOut(surface, windowOn(fields, surface, options.view), title);
  return (usualScale = DEFAULT_SCALE) =>
    draw(
      { fields, mesh: fields.mesh, layers, layer, surface, title, density, isGas: isGas(fields), ...layout },
      options,
      usualScale,
    );
}

const both = ([low, high]: Range, f: (end: number) => number): Range => [f(low), f(high)];

const logarithmOf = (layer: Layer): Layer => ({
  ...layer,
  cells: layer.cells && Float64Array.from(layer.cells, Math.log10),
  atNode: (node) => Math.log10(layer.atNode(node)),
});

/** A range narrower than a factor of 3 may hold none of a logarithmic axis's ticks, so it takes a linear one's. */
function axisOfLogarithms(label: string, logarithms: Range, count: number): Axis {
  const range = both(logarithms, (power) => 10 ** power);
  const axis = logAxis(label, range, count);
  return range[1] > 3 * range[0] ? axis : { ...linearAxis(label, range, count), fraction: axis.fraction };
}

/** A colour bar has a pointed end when values lie beyond it by more than this part of its range. */
const BEYOND = 0.01;

/** A gas's fields lie far from zero. One that varies by less than this part of itself is uniform, but for the solver's noise. */
const NOISE = 1e-8;

/** `pixels` are all that shows, and `sorted` the values of the cells. */
function rangeOf(
  { tail, bounds }: Layer,
  pixels: Float64Array,
  sorted: Float64Array,
  colours: ColourMap,
): Range {
  const { min, max } = boundsOf(pixels, 1);
  const [low, high] = [min[0], max[0]];
  const symmetric = colours === "diverging";
  if (!bounds) return automaticRange(tail > 0 ? sorted : Float64Array.of(low, high), tail, symmetric);
  // A scalar that all but reaches a bound, or just passes it, is shown up to that bound.
  const snapped = (end: number, bound: number) =>
    Math.abs(end - bound) < BEYOND * (high - low) ? bound : end;
  const ends = Float64Array.of(snapped(low, bounds[0]), snapped(high, bounds[1]));
  return automaticRange(ends, 0, symmetric && ends[0] < 0 && ends[1] > 0);
}

function draw(plan: Plan, options: PictureOptions, usualScale: number): Drawing {
  const { mesh, surface, title, density, x, y, axes, frame, bar, size } = plan;
  const scale = options.width === undefined ? usualScale : options.width / size.width;
  const grid = { x, y, width: Math.round(frame.width * scale), height: Math.round(frame.height * scale) };
  const logarithmic = plan.layer.logarithmic && !(options.range && options.range[0] <= 0);
  const layer = logarithmic ? logarithmOf(plan.layer) : plan.layer;
  const samples = shade(mesh, surface, layer, grid, options.shading === "flat");
  if (samples.shown.length === 0) throw missedBy(options.view);

  const colours = options.colours ?? layer.colours ?? (layer.signed ? "diverging" : "viridis");
  const sorted = Float64Array.from(samples.shown.filter(Number.isFinite)).sort();
  const given = options.range && logarithmic ? both(options.range, Math.log10) : options.range;
  const found = given ?? layer.range ?? rangeOf(layer, samples.values, sorted, colours);
  const isUniform = plan.isGas && !given && found[1] - found[0] < NOISE * Math.abs(found[1]);
  const range = isUniform ? widened([found[1], found[1]]) : found;
  const margin = BEYOND * (range[1] - range[0]);
  const label = String(options.label ?? layer.label);
  const ticks = Math.max(bar.width / 55, bar.height / 45);
  const axis = (logarithmic ? axisOfLogarithms : linearAxis)(label, range, ticks);
  const bitmap = colourise(samples.values, grid.width, range, colours);
  const pen = penFor(bitmap);
  const { contours = 0 } = options;
  const levels =
    typeof contours === "number"
      ? roundLevels(contours, range)
      : contours.map(logarithmic ? Math.log10 : Number);
  const shapes: Shape[] = [
    { kind: "polygons", polygons: [outlineOf(frame)], colour: "#dcdcdc" },
    { kind: "image", bitmap, box: frame },
    ...(options.mesh ? edgeShapes(plan, true, pen) : []),
    ...(levels.length > 0
      ? contourShapes(plan, shade(mesh, surface, { ...layer, isRough: true }, grid), levels, pen)
      : []),
    ...(density > 0 ? streamlineShapes(plan, pen) : []),
    ...(plan.fields.interface ? interfaceShapes(plan) : []),
    ...edgeShapes(plan, false, INK),
    ...frameShapes(frame, axes[0], axes[1]),
    ...colourBar(bar, axis, colours, [
      sorted[0] < range[0] - margin,
      sorted[sorted.length - 1] > range[1] + margin,
    ]),
    ...titleShapes(title, frame, size.width),
  ];
  return { ...size, description: [label, title].filter(Boolean).join(", "), shapes };
}

// Colour maps, the range that they span, and the bar that explains them.
import { type Axis, levelAxis, type Range, roundStep, uprightAxis, widened } from "./axes.ts";
import { type Bitmap, INK, outlineOf, type Rectangle, rgbOf, type Shape, type Xy } from "./drawing.ts";

/** Evenly spaced samples of viridis (Smith and van der Walt, CC0) and of Brewer's red–blue scheme. */
export const COLOUR_MAPS = {
  viridis: "#440154 #482475 #414487 #355f8d #2a788e #21918c #22a884 #44bf70 #7ad151 #bddf26 #fde725",
  diverging: "#2166ac #4393c3 #92c5de #d1e5f0 #f7f7f7 #fddbc7 #f4a582 #d6604d #b2182b",
  grey: "#707070 #fafafa",
  blue: "#f7fafc #7ab8e0",
  blackWhite: "#000000 #ffffff",
};

export type ColourMap = keyof typeof COLOUR_MAPS;

const LEVELS = 512;

/** Colours values by rows. NaN is transparent. */
export function colourise(
  values: ArrayLike<number>,
  width: number,
  [low, high]: Range,
  map: ColourMap,
): Bitmap {
  const stops = COLOUR_MAPS[map].split(" ").map(rgbOf);
  const table = new Uint8Array(4 * LEVELS).map((_, k) => {
    const position = ((k >> 2) / (LEVELS - 1)) * (stops.length - 1);
    const [below, above] = [stops[Math.floor(position)], stops[Math.ceil(position)]];
    return k % 4 === 3 ? 255 : Math.round(below[k % 4] + (position % 1) * (above[k % 4] - below[k % 4]));
  });
  const colours = new Uint32Array(table.buffer);
  const pixels = new Uint32Array(values.length);
  for (let k = 0; k < values.length; k++) {
    const fraction = Math.max(0, Math.min(1, (values[k] - low) / (high - low)));
    if (!Number.isNaN(fraction)) pixels[k] = colours[Math.round(fraction * (LEVELS - 1))];
  }
  return { width, height: values.length / width, pixels: new Uint8Array(pixels.buffer) };
}

/** Above this mean brightness, out of 255, dark lines show better than white ones. */
const BRIGHT = 165;

/** The colour for lines on a shading. */
export function penFor({ pixels }: Bitmap): string {
  let excess = 0;
  for (let k = 0; k < pixels.length; k += 4 * 7) {
    if (pixels[k + 3] > 0) excess += 0.3 * pixels[k] + 0.59 * pixels[k + 1] + 0.11 * pixels[k + 2] - BRIGHT;
  }
  return excess > 0 ? INK : "#ffffff";
}

/** An extreme is an outlier when it is further from the bulk of the values than this many widths of the bulk. */
const OUTLIER = 0.75;

/**
 * A range in round numbers for sorted values. A singular corner would take all the colours, so the part `tail`
 * at each end is left out if it reaches far beyond the rest.
 */
export function automaticRange(sorted: Float64Array, tail: number, symmetric: boolean): Range {
  const quantile = (part: number) => sorted[Math.round(part * (sorted.length - 1))];
  const [least, lower, upper, greatest] = [0, tail, 1 - tail, 1].map(quantile);
  const reach = upper - lower > 1e-6 * (greatest - least) ? OUTLIER * (upper - lower) : Infinity;
  let [low, high] = [lower - least > reach ? lower : least, greatest - upper > reach ? upper : greatest];
  if (symmetric) [low, high] = [Math.min(low, -high), Math.max(high, -low)];
  [low, high] = widened([low, high]);
  const step = roundStep((high - low) / 40);
  return [Math.floor(low / step + 0.05) * step, Math.ceil(high / step - 0.05) * step];
}

/** Upright if the box is. A pointed end shows that some values lie beyond it. */
export function colourBar(
  box: Rectangle,
  axis: Axis,
  map: ColourMap,
  beyond: readonly [low: boolean, high: boolean],
): Shape[] {
  const upright = box.height > box.width;
  const ramp = Array.from({ length: 256 }, (_, k) => (upright ? 255 - k : k));
  const [topLeft, topRight, bottomRight, bottomLeft] = outlineOf(box);
  const ends = upright
    ? [
        [bottomLeft, bottomRight],
        [topLeft, topRight],
      ]
    : [
        [topLeft, bottomLeft],
        [topRight, bottomRight],
      ];
  const stops = COLOUR_MAPS[map].split(" ");
  const points = ends.flatMap(([a, b], end): Shape[] => {
    if (!beyond[end]) return [];
    const out = (end === 0 ? -0.8 : 0.8) * Math.min(box.width, box.height);
    const tip: Xy = upright ? [(a[0] + b[0]) / 2, a[1] - out] : [a[0] + out, (a[1] + b[1]) / 2];
    return [
      { kind: "polygons", polygons: [[a, tip, b]], colour: stops[end * (stops.length - 1)] },
      { kind: "lines", lines: [[a, tip, b]], colour: INK, width: 0.8 },
    ];
  });
  return [
    { kind: "image", bitmap: colourise(ramp, upright ? 1 : ramp.length, [0, 255], map), box },
    ...points,
    { kind: "lines", lines: [outlineOf(box)], colour: INK, width: 0.8 },
    ...(upright ? uprightAxis(axis, box.left + box.width, box, 1) : levelAxis(axis, box)),
  ];
}

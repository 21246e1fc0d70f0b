// A figure as a list of shapes, which svg.ts and raster.ts both draw. Units are CSS pixels, with y downward.

export type Xy = readonly [x: number, y: number];

export const segment = (x0: number, y0: number, x1: number, y1: number): Xy[] => [
  [x0, y0],
  [x1, y1],
];

export interface Rectangle {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** Four bytes to a pixel (red, green, blue, opacity), by rows from the top. */
export interface Bitmap {
  width: number;
  height: number;
  pixels: Uint8Array;
}

/** Colours are written #rrggbb. */
export interface Lines {
  kind: "lines";
  lines: readonly (readonly Xy[])[];
  colour: string;
  width: number;
  opacity?: number;
}

/** Filled convex polygons. */
export interface Polygons {
  kind: "polygons";
  polygons: readonly (readonly Xy[])[];
  colour: string;
  opacity?: number;
}

export interface Label {
  kind: "text";
  text: string;
  /** On the baseline. */
  at: Xy;
  size: number;
  anchor: "start" | "middle" | "end";
  /** Reads from the bottom upward. */
  upright?: boolean;
}

export interface Image {
  kind: "image";
  bitmap: Bitmap;
  box: Rectangle;
}

export type Shape = Lines | Polygons | Label | Image;

export interface Drawing {
  width: number;
  height: number;
  /** For readers who cannot see it. */
  description: string;
  shapes: Shape[];
}

/** Pixels to a unit, unless a width is asked for. */
export const DEFAULT_SCALE = 2;

export const INK = "#1a1a1a";

export function rgbOf(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

/** Round the rectangle and back to the start. */
export function outlineOf({ left, top, width, height }: Rectangle): Xy[] {
  const [right, bottom] = [left + width, top + height];
  return [
    [left, top],
    [right, top],
    [right, bottom],
    [left, bottom],
    [left, top],
  ];
}

/** The part of a segment that is in a rectangle, by Liang and Barsky's method. */
export function clipSegment(a: Xy, b: Xy, { left, top, width, height }: Rectangle): Xy[] {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  // Keeps a boundary that lies on the frame itself.
  const slack = 1e-3;
  let [enter, leave] = [0, 1];
  for (const [rate, room] of [
    [-dx, a[0] - left],
    [dx, left + width - a[0]],
    [-dy, a[1] - top],
    [dy, top + height - a[1]],
  ]) {
    if (rate === 0 && room < -slack) return [];
    if (rate < 0) enter = Math.max(enter, (room + slack) / rate);
    if (rate > 0) leave = Math.min(leave, (room + slack) / rate);
  }
  return enter < leave ? [enter, leave].map((t) => [a[0] + t * dx, a[1] + t * dy]) : [];
}

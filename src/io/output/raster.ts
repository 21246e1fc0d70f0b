// Draws shapes into pixels, with smooth edges: a pixel is covered according to its distance from the edge.
import {
  type Bitmap,
  type Drawing,
  type Image,
  INK,
  type Label,
  type Lines,
  rgbOf,
  type Xy,
} from "./drawing.ts";
import { layOut, PEN_WIDTH } from "./font.ts";

interface Canvas extends Bitmap {
  scale: number;
  /** Of the shape being drawn. Its parts take the greater coverage where they overlap, so joints do not darken. */
  coverage: Float32Array;
  touched: number[];
}

function cover(canvas: Canvas, x: number, y: number, amount: number): void {
  const at = y * canvas.width + x;
  if (!(amount > canvas.coverage[at])) return;
  if (canvas.coverage[at] === 0) canvas.touched.push(at);
  canvas.coverage[at] = Math.min(amount, 1);
}

function paint({ pixels, coverage, touched }: Canvas, colour: string, opacity = 1): void {
  const rgb = rgbOf(colour);
  for (const at of touched) {
    const alpha = coverage[at] * opacity;
    for (let i = 0; i < 3; i++) pixels[4 * at + i] += Math.round(alpha * (rgb[i] - pixels[4 * at + i]));
    coverage[at] = 0;
  }
  touched.length = 0;
}

function strokeSegment(canvas: Canvas, from: Xy, to: Xy, radius: number): void {
  const { scale } = canvas;
  const [ax, ay] = [from[0] * scale - 0.5, from[1] * scale - 0.5];
  const [dx, dy] = [(to[0] - from[0]) * scale, (to[1] - from[1]) * scale];
  const reach = radius + 0.5;
  const square = dx * dx + dy * dy || 1;
  const lastRow = Math.min(canvas.height - 1, Math.max(ay, ay + dy) + reach);
  for (let y = Math.max(0, Math.ceil(Math.min(ay, ay + dy) - reach)); y <= lastRow; y++) {
    // The stretch of the segment that is within reach of this row.
    const a = dy === 0 ? 0 : Math.max(0, Math.min(1, (y - ay - reach) / dy)) * dx;
    const b = dy === 0 ? dx : Math.max(0, Math.min(1, (y - ay + reach) / dy)) * dx;
    const lastColumn = Math.min(canvas.width - 1, ax + Math.max(a, b) + reach);
    for (let x = Math.max(0, Math.ceil(ax + Math.min(a, b) - reach)); x <= lastColumn; x++) {
      const t = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / square));
      const distance = Math.sqrt((x - ax - t * dx) ** 2 + (y - ay - t * dy) ** 2);
      cover(canvas, x, y, Math.min(2 * radius, reach - distance));
    }
  }
}

function drawLines(canvas: Canvas, { lines, width, colour, opacity }: Lines): void {
  for (const line of lines) {
    for (let k = 1; k < line.length; k++)
      strokeSegment(canvas, line[k - 1], line[k], (width * canvas.scale) / 2);
  }
  paint(canvas, colour, opacity);
}

function fillConvex(canvas: Canvas, polygon: readonly Xy[]): void {
  const [xs, ys] = [0, 1].map((axis) => polygon.map((point) => point[axis] * canvas.scale - 0.5));
  const [centreX, centreY] = [xs, ys].map(
    (values) => values.reduce((sum, value) => sum + value) / values.length,
  );
  const edges = xs.flatMap((x, k) => {
    const [nx, ny] = [ys[k] - ys[(k + 1) % ys.length], xs[(k + 1) % xs.length] - x];
    const inward = Math.hypot(nx, ny) * Math.sign(nx * (centreX - x) + ny * (centreY - ys[k]));
    return inward ? [{ x, y: ys[k], nx: nx / inward, ny: ny / inward }] : [];
  });
  const lastColumn = Math.min(canvas.width - 1, Math.max(...xs) + 1);
  const lastRow = Math.min(canvas.height - 1, Math.max(...ys) + 1);
  for (let y = Math.max(0, Math.floor(Math.min(...ys))); y <= lastRow; y++) {
    for (let x = Math.max(0, Math.floor(Math.min(...xs))); x <= lastColumn; x++) {
      let depth = Infinity;
      for (const edge of edges) depth = Math.min(depth, edge.nx * (x - edge.x) + edge.ny * (y - edge.y));
      cover(canvas, x, y, depth + 0.5);
    }
  }
}

function textAsLines({ text, at, size, anchor, upright }: Label): Lines {
  const { strokes, width } = layOut(text);
  const shift = { start: 0, middle: width / 2, end: width }[anchor];
  const place = ([x, y]: Xy): Xy =>
    upright ? [at[0] - y * size, at[1] - (x - shift) * size] : [at[0] + (x - shift) * size, at[1] - y * size];
  const lines = strokes.map((stroke) => stroke.map(place));
  return { kind: "lines", lines, colour: INK, width: PEN_WIDTH * size };
}

function drawImage(canvas: Canvas, { bitmap, box }: Image): void {
  const [left, top, width, height] = [box.left, box.top, box.width, box.height].map((value) =>
    Math.round(value * canvas.scale),
  );
  for (let y = 0; y < height; y++) {
    const row = Math.floor(((y + 0.5) * bitmap.height) / height) * bitmap.width;
    for (let x = 0; x < width; x++) {
      const from = 4 * (row + Math.floor(((x + 0.5) * bitmap.width) / width));
      if (bitmap.pixels[from + 3] === 0) continue;
      const to = 4 * ((top + y) * canvas.width + left + x);
      for (let i = 0; i < 3; i++) canvas.pixels[to + i] = bitmap.pixels[from + i];
    }
  }
}

/** On white, with `scale` pixels to a unit. */
export function rasterise(drawing: Drawing, scale: number): Bitmap {
  const [width, height] = [Math.round(drawing.width * scale), Math.round(drawing.height * scale)];
  const pixels = new Uint8Array(4 * width * height).fill(255);
  const coverage = new Float32Array(width * height);
  const canvas: Canvas = { width, height, pixels, scale, coverage, touched: [] };
  for (const shape of drawing.shapes) {
    if (shape.kind === "image") drawImage(canvas, shape);
    else if (shape.kind === "polygons") {
      for (const polygon of shape.polygons) fillConvex(canvas, polygon);
      paint(canvas, shape.colour, shape.opacity);
    } else drawLines(canvas, shape.kind === "text" ? textAsLines(shape) : shape);
  }
  return { width, height, pixels };
}

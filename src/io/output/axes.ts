// Scales, round-numbered ticks, and the frame that pictures and plots share.

import { checkRecord } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { INK, type Label, outlineOf, type Rectangle, type Shape, segment, type Xy } from "./drawing.ts";
import { textWidth } from "./font.ts";

export const TICK_FONT = 13;
export const LABEL_FONT = 15;
export const TICK_LENGTH = 5;

export interface Axis {
  label: string;
  /** 0 at the low end and 1 at the high end. */
  fraction(value: number): number;
  /** A minor tick has no text. */
  ticks: { value: number; text: string }[];
}

export type Range = readonly [low: number, high: number];

/** A window in a figure's own horizontal and vertical coordinates. */
export interface View {
  x?: Range;
  y?: Range;
}

export function checkRange(range: Range, what: string): Range {
  const valid =
    Array.isArray(range) &&
    range.length === 2 &&
    [...range, range[1] - range[0]].every(Number.isFinite) &&
    range[1] - range[0] > 1e-13 * Math.abs(range[1]);
  if (valid) return range;
  throw new InputError(`${what} must be [low, high] with low < high, but it is ${JSON.stringify(range)}.`);
}

export function checkView(view: View = {}): View {
  checkRecord(view, ["view"], ["x", "y"]);
  for (const key of ["x", "y"] as const)
    if (view[key] !== undefined) checkRange(view[key], `The view's ${key}`);
  return view;
}

function powerOfTen(exponent: number): string {
  return `10${[...String(exponent)].map((digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)])).join("")}`;
}

/** The least of 1, 2 or 5 times a power of ten that is no less than `rough`. */
export function roundStep(rough: number): number {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => factor * power >= rough * (1 - 1e-9)) ?? 10);
}

/** Opens a range that has no width. */
export function widened([low, high]: Range): Range {
  if (!(low <= high)) return [0, 1];
  if (high - low > 1e-12 * Math.abs(high)) return [low, high];
  const margin = Math.abs(high) / 10 || 1;
  return [low - margin, high + margin];
}

/** With at most about `count` steps. Very large or small numbers share a factor, which goes in the label. */
export function linearAxis(label: string, [low, high]: Range, count: number, leastStep = 0): Axis {
  const step = Math.max(leastStep, roundStep((high - low) / Math.max(count, 2)));
  const order = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high))) + 1e-9);
  const exponent = order < -2 || order > 4 ? order : 0;
  const decimals = Math.min(20, Math.max(0, exponent - Math.floor(Math.log10(step) + 1e-9)));
  const first = Math.ceil(low / step - 1e-6);
  const ticks = Array.from({ length: Math.floor(high / step + 1e-6) - first + 1 }, (_, k) => {
    const value = (first + k) * step;
    return { value, text: (value / 10 ** exponent).toFixed(decimals).replace("-", "−") };
  });
  return {
    label: exponent === 0 ? label : `${label} (×${powerOfTen(exponent)})`,
    fraction: (value) => (value - low) / (high - low),
    ticks,
  };
}

export function logAxis(label: string, [low, high]: Range, count: number): Axis {
  const [from, to] = [Math.log10(low), Math.log10(high)];
  const every = Math.ceil((to - from) / count);
  const plain = to - from < 2.5 && from > -4 && to < 5;
  const ticks: Axis["ticks"] = [];
  for (let exponent = Math.floor(from); exponent <= to; exponent++) {
    for (let digit = 1; digit < (to - from > 6 ? 2 : 10); digit++) {
      const value = Number(`${digit}e${exponent}`);
      if (value < low * (1 - 1e-9) || value > high * (1 + 1e-9)) continue;
      const named =
        digit === 1 ? exponent % every === 0 : to - from < 0.7 || (to - from < 2 && [2, 5].includes(digit));
      const text = plain ? String(value) : `${digit === 1 ? "" : `${digit}×`}${powerOfTen(exponent)}`;
      ticks.push({ value, text: named ? text : "" });
    }
  }
  return { label, fraction: (value) => (Math.log10(value) - from) / (to - from), ticks };
}

export const majorTicks = ({ ticks }: Axis) => ticks.filter(({ text }) => text);
const tickLength = (text: string) => TICK_LENGTH * (text ? 1 : 0.5);

function tickTextWidth({ ticks }: Axis): number {
  // The font that stands in for Helvetica may be wider.
  return 1.12 * Math.max(0, ...ticks.map(({ text }) => textWidth(text, TICK_FONT)));
}

/** The room that an upright axis needs for its ticks and its label. */
export const axisMargin = (axis: Axis): number => Math.ceil(tickTextWidth(axis)) + 42;
export const BOTTOM_MARGIN = 52;

/** Text that shrinks if it would be longer than `room`. */
export function fittedLabel(text: string, at: Xy, room: number, upright = false, size = LABEL_FONT): Label {
  const fitted = Math.min(size, room / textWidth(text, 1));
  return { kind: "text", text, at, anchor: "middle", upright, size: fitted };
}

/** Ticks and label beside an upright edge at x: to its left (side −1) or its right (side 1). */
export function uprightAxis(axis: Axis, x: number, { top, height }: Rectangle, side: number): Shape[] {
  const level = (value: number) => top + height * (1 - axis.fraction(value));
  const lines = axis.ticks.map(({ value, text }) =>
    segment(x, level(value), x + side * tickLength(text), level(value)),
  );
  const textEnd = side < 0 ? x - TICK_LENGTH - 4 : x + TICK_LENGTH + 4 + tickTextWidth(axis);
  const texts = majorTicks(axis).map(({ value, text }): Label => {
    const at: Xy = [textEnd, level(value) + 0.35 * TICK_FONT];
    return { kind: "text", text, at, size: TICK_FONT, anchor: "end" };
  });
  const labelX = x + side * (tickTextWidth(axis) + 24) + 0.3 * LABEL_FONT;
  return [
    { kind: "lines", lines, colour: INK, width: 1 },
    ...texts,
    fittedLabel(axis.label, [labelX, top + height / 2], height + 40, true),
  ];
}

/** Ticks and label under a level edge. */
export function levelAxis(axis: Axis, { left, top, width, height }: Rectangle): Shape[] {
  const y = top + height;
  const place = (value: number) => left + width * axis.fraction(value);
  const lines = axis.ticks.map(({ value, text }) =>
    segment(place(value), y, place(value), y + tickLength(text)),
  );
  const texts = majorTicks(axis).map(({ value, text }) =>
    fittedLabel(text, [place(value), y + TICK_LENGTH + 15], Infinity, false, TICK_FONT),
  );
  return [
    { kind: "lines", lines, colour: INK, width: 1 },
    ...texts,
    fittedLabel(axis.label, [left + width / 2, y + 41], width + 60),
  ];
}

export function frameShapes(frame: Rectangle, x: Axis, y: Axis): Shape[] {
  return [
    { kind: "lines", lines: [outlineOf(frame)], colour: INK, width: 1 },
    ...levelAxis(x, frame),
    ...uprightAxis(y, frame.left, frame, -1),
  ];
}

/** A figure of an unconverged flow always says so. */
export function titleFor(title: string | undefined, converged: boolean): string {
  return [title, converged ? "" : "(not converged)"].join(" ").trim();
}

/** The room above a frame, and the title that stands there. */
export const topMargin = (title: string | undefined): number => (title ? 42 : 18);

export function titleShapes(title: string | undefined, frame: Rectangle, width: number): Shape[] {
  const middle = frame.left + frame.width / 2;
  return title
    ? [fittedLabel(title, [middle, 26], 2 * Math.min(middle, width - middle) - 10, false, 16)]
    : [];
}

// A run in time as one HTML page that plays its pictures. HTML needs no closing tags, so each frame is a line that is
// appended, and the page is whole after every one.
import { appendTo, writeAtomically } from "../../files/atomic.ts";
import { nodeModule } from "../../platform.ts";
import type { Solution } from "../../results/solution.ts";
import { type FigureOptions, planFigure } from "./figure.ts";
import { escapeMarkup } from "./markup.ts";
import { drawingToSvg } from "./svg.ts";

/** Pixels of shading to a unit: half of a picture's, which makes a frame far smaller and quicker. */
const SCALE = 1;

const STYLE = `
body { font: 15px/1.5 Helvetica, Arial, sans-serif; color: #1a1a1a; max-width: 960px; margin: 1em auto; padding: 0 1em }
figure { margin: 0; text-align: center }
svg { max-width: 100%; height: auto; max-height: calc(100vh - 6em) }
p { display: flex; gap: 1em; align-items: center }
button { font: inherit; width: 5em }
input { flex: 1 }
output { min-width: 8em; font-variant-numeric: tabular-nums }`;

/** A frame shows for a time in proportion to the interval after it, of 100 ms on average. The last shows for a second. */
const PLAYER = `
addEventListener("DOMContentLoaded", () => {
  const frames = [...document.querySelectorAll("template")].filter((frame) => frame.content.querySelector("data"));
  const times = frames.map((frame) => Number(frame.dataset.time));
  const [figure, button, slider, clock] = ["figure", "button", "input", "output"].map((tag) => document.querySelector(tag));
  const last = frames.length - 1;
  let timer;
  function show(index, plays) {
    clearTimeout(timer);
    figure.replaceChildren(frames[index].content.cloneNode(true));
    slider.value = index;
    clock.textContent = "t = " + Number(times[index].toPrecision(6));
    button.textContent = plays ? "Pause" : "Play";
    button.onclick = () => show(index, !plays);
    const wait = index < last ? (100 * last * (times[index + 1] - times[index])) / (times[last] - times[0]) : 1000;
    if (plays) timer = setTimeout(show, wait, index < last ? index + 1 : 0, true);
  }
  slider.max = last;
  slider.oninput = () => show(slider.valueAsNumber, false);
  show(0, last > 0 && !matchMedia("(prefers-reduced-motion: reduce)").matches);
});`;

const head = (title: string) =>
  [
    "<!DOCTYPE html>",
    '<html lang="en">\n<head>\n<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${escapeMarkup(title)}</title>\n<style>${STYLE}\n</style>\n<script>${PLAYER}\n</script>\n</head>\n<body>`,
    "<figure></figure>",
    '<p><button>Play</button><input type="range" min="0" value="0" aria-label="Frame"><output></output></p>\n',
  ].join("\n");

/** The player and a resumed run leave out a frame that lacks this, as its writing was cut short. */
const END = "<data></data></template>";

async function framesUpTo(path: string, time: number): Promise<string[]> {
  const fs = await nodeModule("fs");
  const lines = fs.existsSync(path) ? fs.readFileSync(path, "utf8").split("\n") : [];
  const timeOf = (line: string) => Number(/^<template data-time="([^"]*)"/.exec(line)?.[1]);
  return lines.filter((line) => line.endsWith(END) && timeOf(line) <= time).map((line) => `${line}\n`);
}

/** A file that is there already stays until the first frame is drawn. */
export async function openAnimation(path: string, options: FigureOptions, resumedAt: number | undefined) {
  let earlier: string[] | undefined = resumedAt === undefined ? [] : await framesUpTo(path, resumedAt);
  return async ({ fields, report, time }: Solution) => {
    const drawing = planFigure(fields, report, options)(SCALE);
    const svg = await drawingToSvg(drawing, options.width);
    const frame = `<template data-time="${time}">${svg.replaceAll("\n", "")}${END}\n`;
    if (earlier) await writeAtomically(path, [head(drawing.description), ...earlier, frame].join(""));
    else await appendTo(path, frame);
    earlier = undefined;
  };
}

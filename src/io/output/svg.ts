// Draws shapes as SVG. Lines and text stay vectors; shading is an embedded image.
import { type Drawing, type Image, INK, type Label, type Shape, type Xy } from "./drawing.ts";
import { SUPERSCRIPT } from "./font.ts";
import { base64, escapeMarkup } from "./markup.ts";
import { encodePng } from "./png.ts";

const short = (value: number) => Math.round(value * 100) / 100;

function pathData(lines: readonly (readonly Xy[])[]): string {
  return lines.map((line) => `M${line.map(([x, y]) => `${short(x)},${short(y)}`).join(" ")}`).join("");
}

function textElement({ text, at, size, anchor, upright }: Label): string {
  // Few fonts have every superscript character, so they are set as small raised text.
  const rise = short(SUPERSCRIPT.rise * size);
  const spans = text.split(SUPERSCRIPT.pattern).map((part, k) => {
    if (k % 2 === 1)
      return `<tspan dy="${-rise}" font-size="${short(SUPERSCRIPT.size * size)}">${part.normalize("NFKD")}</tspan>`;
    return k > 0 && part ? `<tspan dy="${rise}">${escapeMarkup(part)}</tspan>` : escapeMarkup(part);
  });
  const transform = `translate(${at.map(short)})${upright ? " rotate(-90)" : ""}`;
  return `<text transform="${transform}" font-size="${short(size)}" text-anchor="${anchor}">${spans.join("")}</text>`;
}

function element(shape: Shape): string | Promise<string> {
  if (shape.kind === "image") return imageElement(shape);
  if (shape.kind === "text") return textElement(shape);
  const opacity = shape.opacity === undefined ? "" : ` opacity="${shape.opacity}"`;
  if (shape.kind === "polygons")
    return `<path fill="${shape.colour}"${opacity} d="${pathData(shape.polygons)}"/>`;
  return `<path fill="none" stroke="${shape.colour}" stroke-width="${shape.width}"${opacity} d="${pathData(shape.lines)}"/>`;
}

async function imageElement({ bitmap, box }: Image): Promise<string> {
  const place = `x="${short(box.left)}" y="${short(box.top)}" width="${short(box.width)}" height="${short(box.height)}"`;
  return `<image ${place} preserveAspectRatio="none" xlink:href="data:image/png;base64,${base64(await encodePng(bitmap))}"/>`;
}

export async function drawingToSvg({ width, height, description, shapes }: Drawing, shownWidth = width) {
  return [
    '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" role="img"',
    ` width="${short(shownWidth)}" height="${short((height * shownWidth) / width)}" viewBox="0 0 ${width} ${height}"`,
    ` font-family="Helvetica, Arial, sans-serif" fill="${INK}" stroke-linecap="round" stroke-linejoin="round">`,
    `<title>${escapeMarkup(description)}</title>`,
    `<rect width="${width}" height="${height}" fill="#ffffff"/>`,
    ...(await Promise.all(shapes.map(element))),
    "</svg>\n",
  ].join("\n");
}

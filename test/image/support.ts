import { deflateSync } from "node:zlib";
import { crc32 } from "../../src/files/crc.ts";

const word = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();

export function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
  return Buffer.concat([word(body.length - 4), body, word(crc32(body))]);
}

/** The number of each pixel's pass in Adam7. */
const ADAM7 = [
  "16462646",
  "77777777",
  "56565656",
  "77777777",
  "36463646",
  "77777777",
  "56565656",
  "77777777",
];

function packRow(samples, depth) {
  const bits = samples.map((sample) => sample.toString(2).padStart(depth, "0")).join("");
  return bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, "0"), 2));
}

function filterRow(row, above, step, filter) {
  const predict = (i) => {
    const [a, b, c] = [row[i - step] ?? 0, above[i] ?? 0, above[i - step] ?? 0];
    const nearest = [a, b, c].sort((p, q) => Math.abs(a + b - c - p) - Math.abs(a + b - c - q))[0];
    return [0, a, b, (a + b) >> 1, nearest][filter];
  };
  return [filter, ...row.map((byte, i) => (byte - predict(i)) & 255)];
}

/** The header and the filtered data of rows of pixels, each a list of samples. The filters take turns. */
export function pngParts(pixels, { type = 0, depth = 8, interlace = 0 } = {}) {
  const header = Buffer.concat([
    word(pixels[0].length),
    word(pixels.length),
    Buffer.of(depth, type, 0, 0, interlace),
  ]);
  const step = Math.ceil((pixels[0][0].length * depth) / 8);
  const data = [...(interlace ? "1234567" : "0")].flatMap((pass) => {
    const rows = pixels
      .map((row, y) => row.filter((_, x) => !interlace || ADAM7[y % 8][x % 8] === pass).flat())
      .filter((row) => row.length > 0)
      .map((row) => packRow(row, depth));
    return rows.flatMap((row, y) => filterRow(row, rows[y - 1] ?? [], step, (y + Number(pass)) % 5));
  });
  return { header, data: Buffer.from(data) };
}

export function assemble({ header, data }, ...more) {
  const packed = deflateSync(data);
  const halves = [packed.subarray(0, 5), packed.subarray(5)].map((part) => chunk("IDAT", part));
  const signature = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
  return Buffer.concat([signature, chunk("IHDR", header), ...more, ...halves, chunk("IEND", [])]);
}

/** A PNG of a drawing whose rows are parted by spaces. "#" is black, and the rest is white. */
export const drawn = (drawing) =>
  assemble(pngParts(drawing.split(/\s+/).map((row) => Array.from(row, (mark) => [mark === "#" ? 0 : 255]))));

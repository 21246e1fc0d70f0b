// PNG (ISO/IEC 15948), compressed by the platform's own deflate.
import { crc32 } from "../../files/crc.ts";
import type { Bitmap } from "./drawing.ts";

const SIGNATURE = Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10);
/** Eight bits to a sample, colour with opacity, and the standard's only compression and filters, not interlaced. */
const PIXEL_FORMAT = [8, 6, 0, 0, 0];
/** The filter that stores each byte less the one above it, which suits smooth shading. */
const FILTER_UP = 2;

const bigEndian = (value: number) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

function chunk(type: string, data: ArrayLike<number>): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(12 + data.length);
  bytes.set([...bigEndian(data.length), ...new TextEncoder().encode(type)]);
  bytes.set(data, 8);
  bytes.set(bigEndian(crc32(bytes.subarray(4, -4))), bytes.length - 4);
  return bytes;
}

function filterRows({ width, height, pixels }: Bitmap): Uint8Array<ArrayBuffer> {
  const stride = 4 * width;
  const rows = new Uint8Array((stride + 1) * height);
  rows.set(pixels.subarray(0, stride), 1);
  for (let y = 1; y < height; y++) {
    rows[y * (stride + 1)] = FILTER_UP;
    for (let k = y * stride; k < (y + 1) * stride; k++) rows[k + y + 1] = pixels[k] - pixels[k - stride];
  }
  return rows;
}

export async function encodePng(bitmap: Bitmap): Promise<Uint8Array<ArrayBuffer>> {
  const reader = new Blob([filterRows(bitmap)])
    .stream()
    .pipeThrough(new CompressionStream("deflate"))
    .getReader();
  const parts = [
    SIGNATURE,
    chunk("IHDR", [...bigEndian(bitmap.width), ...bigEndian(bitmap.height), ...PIXEL_FORMAT]),
  ];
  for (let next = await reader.read(); !next.done; next = await reader.read())
    parts.push(chunk("IDAT", next.value));
  return new Uint8Array(await new Blob([...parts, chunk("IEND", [])]).arrayBuffer());
}

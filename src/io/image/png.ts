// PNG (ISO/IEC 15948) to levels of grey. The header bounds all that is inflated or allocated.
import { InputError } from "../../errors.ts";
import { crc32 } from "../../files/crc.ts";
import { checkLattice } from "../../mesh/image/lattice.ts";
import { concatenate } from "../mesh/concatenate.ts";
import { inflate } from "../mesh/inflate.ts";
import { MAX_FILE_BYTES } from "../mesh/limits.ts";

/** The first index runs fastest, and each rises along its axis. */
export interface GreyImage {
  readonly shape: readonly number[];
  readonly levels: Uint8Array | Uint16Array;
}

const SIGNATURE = [137, 80, 78, 71, 13, 10, 26, 10];

/** By colour type. */
const FORMATS: Readonly<Record<number, { channels: number; depths: readonly number[] }>> = {
  0: { channels: 1, depths: [1, 2, 4, 8, 16] },
  2: { channels: 3, depths: [8, 16] },
  3: { channels: 1, depths: [1, 2, 4, 8] },
  4: { channels: 2, depths: [8, 16] },
  6: { channels: 4, depths: [8, 16] },
};
const INDEXED = 3;

/** Each pass has a first column and row, and the steps between its columns and its rows. */
const PASSES = [["0011"], ["0088", "4088", "0448", "2044", "0224", "1022", "0112"]];

/** No stream of deflate expands by more. */
const MAX_RATIO = 1032;

export const isPng = (bytes: Uint8Array) => SIGNATURE.every((byte, i) => bytes[i] === byte);

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The data of the chunks that matter, by their type. */
function readChunks(bytes: Uint8Array) {
  const chunks: Record<string, Uint8Array[]> = { IHDR: [], PLTE: [], tRNS: [], IDAT: [], acTL: [] };
  const view = viewOf(bytes);
  for (let at = SIGNATURE.length; ; ) {
    const end = at + 8 + (at + 8 <= bytes.length ? view.getUint32(at) : 0);
    if (end + 4 > bytes.length) throw new InputError(`the PNG is cut short, in the chunk at byte ${at}.`);
    if (crc32(bytes.subarray(at + 4, end)) !== view.getInt32(end))
      throw new InputError(`the PNG is damaged: the chunk at byte ${at} fails its checksum.`);
    const type = String.fromCharCode(...bytes.subarray(at + 4, at + 8));
    if (type === "IEND") return chunks;
    if (Object.hasOwn(chunks, type)) chunks[type].push(bytes.subarray(at + 8, end));
    // A capital marks a chunk without which the picture cannot be understood.
    else if (/^[^a-z]/.test(type))
      throw new InputError(`the PNG has the unknown chunk ${JSON.stringify(type)}.`);
    at = end + 4;
  }
}

function readHeader([header, second]: readonly Uint8Array[]) {
  if (header?.length !== 13 || second) throw new InputError("the PNG must have one header, of 13 bytes.");
  const [width, height] = [0, 4].map((at) => viewOf(header).getUint32(at));
  const [depth, type, compression, filtering, interlace] = header.subarray(8);
  if (!FORMATS[type]?.depths.includes(depth))
    throw new InputError(`no PNG has the colour type ${type} with ${depth} bits to a sample.`);
  if (compression !== 0 || filtering !== 0 || interlace > 1)
    throw new InputError("the PNG's header names an unknown compression, filter or interlace.");
  if (width === 0 || height === 0) throw new InputError("the PNG has no pixels.");
  checkLattice([width, height]);
  const { channels } = FORMATS[type];
  const passes = PASSES[interlace].flatMap((digits) => {
    const [left, top, across, down] = Array.from(digits, Number);
    const [columns, rows] = [Math.ceil((width - left) / across), Math.ceil((height - top) / down)];
    const stride = 1 + Math.ceil((columns * channels * depth) / 8);
    return columns > 0 && rows > 0 ? [{ left, top, across, down, columns, rows, stride }] : [];
  });
  return { width, height, depth, type, channels, passes };
}

function paeth(a: number, b: number, c: number): number {
  const [fromA, fromB, fromC] = [Math.abs(b - c), Math.abs(a - c), Math.abs(a + b - 2 * c)];
  return fromA <= fromB && fromA <= fromC ? a : fromB <= fromC ? b : c;
}

/** A row starts with the number of its filter. `above` is as long, and `step` is the bytes of a pixel. */
function unfilter(row: Uint8Array, above: Uint8Array, step: number): void {
  const filter = row[0];
  if (filter > 4) throw new InputError(`the PNG is damaged: a row has the unknown filter ${filter}.`);
  for (let i = 1; filter > 0 && i < row.length; i++) {
    const a = i > step ? row[i - step] : 0;
    const b = above[i];
    if (filter < 3) row[i] += filter === 1 ? a : b;
    else row[i] += filter === 3 ? (a + b) >> 1 : paeth(a, b, i > step ? above[i - step] : 0);
  }
}

/** The weights of ITU-R BT.601. */
const luma = (red: number, green: number, blue: number) => 0.299 * red + 0.587 * green + 0.114 * blue;

/** Gives the grey of a row's pixel as it looks on white, from 0 to 1. */
function shader(
  { depth, type, channels }: ReturnType<typeof readHeader>,
  palette?: Uint8Array,
  clear?: Uint8Array,
) {
  const most = 2 ** depth - 1;
  const sample = (row: Uint8Array, i: number) =>
    depth === 16
      ? (row[1 + 2 * i] << 8) | row[2 + 2 * i]
      : (row[1 + Math.floor((i * depth) / 8)] >> (8 - depth - ((i * depth) % 8))) & most;
  const onWhite = (grey: number, opacity: number) => 1 - opacity * (1 - grey);
  if (type === INDEXED) {
    return (row: Uint8Array, x: number) => {
      const i = sample(row, x);
      if (!palette || 3 * i + 3 > palette.length)
        throw new InputError(`the PNG's palette has no colour ${i}.`);
      return onWhite(
        luma(palette[3 * i], palette[3 * i + 1], palette[3 * i + 2]) / 255,
        (clear?.[i] ?? 255) / 255,
      );
    };
  }
  const [colours, hasAlpha] = [channels < 3 ? 1 : 3, channels % 2 === 0];
  const clearColour =
    !hasAlpha && clear?.length === 2 * colours
      ? Array.from({ length: colours }, (_, k) => viewOf(clear).getUint16(2 * k))
      : undefined;
  return (row: Uint8Array, x: number) => {
    const i = x * channels;
    if (clearColour?.every((value, k) => value === sample(row, i + k))) return 1;
    const grey =
      colours === 1 ? sample(row, i) : luma(sample(row, i), sample(row, i + 1), sample(row, i + 2));
    return onWhite(grey / most, hasAlpha ? sample(row, i + colours) / most : 1);
  };
}

/** Levels run to 65535 for 16 bits to a sample, and else to 255. The picture's top row comes last. */
export async function decodePng(bytes: Uint8Array): Promise<GreyImage> {
  const chunks = readChunks(bytes);
  const header = readHeader(chunks.IHDR);
  if (chunks.acTL.length > 0)
    throw new InputError("the PNG is animated. Save one frame, or the whole stack as raw voxels.");
  const { width, height, depth, channels, passes } = header;
  const packed = concatenate(chunks.IDAT, Uint8Array);
  const size = passes.reduce((sum, { rows, stride }) => sum + rows * stride, 0);
  const misfit = (amount: string) =>
    new InputError(`the PNG's header promises ${width} × ${height} pixels, but its data holds ${amount}.`);
  if (size > MAX_RATIO * packed.length) throw misfit("fewer");
  if (size > MAX_FILE_BYTES)
    throw new InputError(`its pixels take ${size} bytes, and the limit is ${MAX_FILE_BYTES}.`);
  const data = await inflate(packed, "deflate", size).catch((error) => {
    throw error instanceof InputError && /expand/.test(error.message) ? misfit("more") : error;
  });
  if (data.length < size) throw misfit("fewer");

  const levels = depth === 16 ? new Uint16Array(width * height) : new Uint8Array(width * height);
  const [white, greyOf] = [depth === 16 ? 65535 : 255, shader(header, chunks.PLTE[0], chunks.tRNS[0])];
  let at = 0;
  for (const { left, top, across, down, columns, rows, stride } of passes) {
    let above: Uint8Array = new Uint8Array(stride);
    for (let y = 0; y < rows; y++, at += stride) {
      const row = data.subarray(at, at + stride);
      unfilter(row, above, Math.ceil((channels * depth) / 8));
      const first = (height - 1 - top - y * down) * width + left;
      for (let x = 0; x < columns; x++) levels[first + x * across] = Math.round(white * greyOf(row, x));
      above = row;
    }
  }
  return { shape: [width, height], levels };
}

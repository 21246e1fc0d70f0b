// From the file of an image to its solid and its pores.
import { checkKeyword, checkPositive, checkRecord, EntryError, show, showNumber } from "../../check.ts";
import { InputError } from "../../errors.ts";
import { checkFileSize, readBytes } from "../../files/read.ts";
import { checkLattice } from "../../mesh/image/lattice.ts";
import { meshPores } from "../../mesh/image/pores.ts";
import type { Mesh, MeshWarning } from "../../mesh/types.ts";
import { isNode } from "../../platform.ts";
import { inflate } from "../mesh/inflate.ts";
import { MAX_FILE_BYTES } from "../mesh/limits.ts";
import { placeErrors } from "../mesh/read.ts";
import type { ImageOptions } from "./options.ts";
import { decodePng, type GreyImage, isPng } from "./png.ts";

const KEYS = ["file", "shape", "pixelSize", "solid", "threshold", "subdivide", "smooth"];

/** Other formats of picture, by their first bytes. */
const OTHER_FORMATS = {
  JPEG: /^\xff\xd8\xff/,
  TIFF: /^(II[*+]\0|MM\0[*+])/,
  GIF: /^GIF8/,
  BMP: /^BM/,
  NumPy: /^\x93NUMPY/,
};

/** Of the pixels. Smoothed edges leave fewer than this in the middle half of the range of levels. */
const UNDECIDED = 0.1;

const isCount = (value: unknown) => Number.isInteger(value) && Number(value) >= 1;

function checkOptions(options: ImageOptions): void {
  const {
    file,
    shape,
    pixelSize = 1,
    solid = "dark",
    threshold,
    subdivide = 1,
    smooth = true,
  } = checkRecord(options, ["image"], KEYS);
  const refuse = (key: string, wanted: string, value: unknown) =>
    new EntryError(["image", key], `expected ${wanted}, but got ${show(value)}.`);
  const isPath = typeof file === "string" || file instanceof URL;
  if (isPath ? !isNode : !(file instanceof Uint8Array || file instanceof ArrayBuffer))
    throw refuse("file", `${isNode ? "a file's path, or its" : "the file's"} bytes in a Uint8Array`, file);
  if (
    shape !== undefined &&
    !(Array.isArray(shape) && [2, 3].includes(shape.length) && [...shape].every(isCount))
  )
    throw refuse("shape", "2 or 3 positive whole numbers", shape);
  if (!isCount(subdivide)) throw refuse("subdivide", "a positive whole number", subdivide);
  if (typeof smooth !== "boolean") throw refuse("smooth", "true or false", smooth);
  if (threshold !== undefined) checkPositive(threshold, ["image", "threshold"]);
  checkPositive(pixelSize, ["image", "pixelSize"]);
  checkKeyword(solid, ["image", "solid"], ["dark", "light"]);
}

async function decodeRaw(stored: Uint8Array, shape: readonly number[]): Promise<GreyImage> {
  checkLattice(shape);
  const count = shape.reduce((a, b) => a * b);
  const gzipped = stored[0] === 0x1f && stored[1] === 0x8b && stored.length !== count;
  const levels = gzipped ? await inflate(stored, "gzip", count) : stored;
  if (levels.length === count) return { shape, levels };
  const isWide = [2, 4, 8].includes(levels.length / count);
  const hint = isWide ? ` If it has ${(8 * levels.length) / count} bits to a voxel, save it with 8.` : "";
  throw new InputError(
    `the shape ${shape.join(" × ")} takes ${count} bytes, one to a voxel with no header, but it has ${levels.length}.${hint}`,
  );
}

async function decode(bytes: Uint8Array, shape: ImageOptions["shape"]): Promise<GreyImage> {
  checkFileSize(bytes.length, MAX_FILE_BYTES);
  if (isPng(bytes)) {
    const found = await decodePng(bytes);
    if (!shape || shape.join() === found.shape.join()) return found;
    throw new InputError(
      `it is a PNG of ${found.shape.join(" × ")} pixels. Leave out "shape", which is for raw voxels.`,
    );
  }
  if (shape) return decodeRaw(bytes, shape);
  const start = String.fromCharCode(...bytes.subarray(0, 8));
  const [format] = Object.entries(OTHER_FORMATS).find(([, pattern]) => pattern.test(start)) ?? [];
  throw new InputError(
    format
      ? `it is a ${format} file. Save it as a PNG, or as raw voxels of one byte.`
      : 'it is not a PNG. If it holds raw voxels, give their "shape".',
  );
}

/** Segmented scans hold 0 and 1 as often as 0 and 255, so the threshold goes by the levels that are there. */
function chooseThreshold({ levels }: GreyImage): { threshold: number; warnings: MeshWarning[] } {
  const counts = new Int32Array(256 ** levels.BYTES_PER_ELEMENT);
  for (let i = 0; i < levels.length; i++) counts[levels[i]]++;
  const [low, high] = [counts.findIndex(Boolean), counts.findLastIndex(Boolean)];
  const threshold = low < high ? (low + high) / 2 : counts.length / 2;
  const middling = counts.reduce(
    (sum, count, level) => sum + (Math.abs(level - threshold) < (high - low) / 4 ? count : 0),
    0,
  );
  if (middling <= UNDECIDED * levels.length) return { threshold, warnings: [] };
  const message =
    `${Math.round((100 * middling) / levels.length)}% of the image is neither dark nor light. Its levels run from ${low} to ` +
    `${high}, and were parted at ${showNumber(threshold)}. Segment it first, or give its threshold.`;
  return { threshold, warnings: [{ code: "greyImage", message }] };
}

export async function readImage(options: ImageOptions): Promise<Mesh> {
  checkOptions(options);
  const { file, pixelSize = 1, solid = "dark", subdivide = 1, smooth = true } = options;
  const isPath = typeof file === "string" || file instanceof URL;
  return placeErrors(isPath ? String(file) : "The image", async () => {
    const grey = await decode(
      isPath ? await readBytes(file, MAX_FILE_BYTES) : new Uint8Array(file),
      options.shape,
    );
    const { shape, levels } = grey;
    checkLattice(shape, subdivide);
    const { threshold, warnings } = options.threshold
      ? { threshold: options.threshold, warnings: [] }
      : chooseThreshold(grey);
    const pores = new Uint8Array(levels.length);
    for (let i = 0; i < levels.length; i++) pores[i] = Number(levels[i] >= threshold === (solid === "dark"));
    const transparency = "What is transparent counts as white.";
    if (!pores.includes(1))
      throw new InputError(`it has no pores: all of it is ${solid}, which is solid. ${transparency}`);
    if (!pores.includes(0))
      warnings.push({
        code: "noSolid",
        message: `The image has no solid, as none of it is ${solid}. ${transparency}`,
      });
    return meshPores(shape, pores, { pixelSize, subdivide, smooth, warnings });
  });
}

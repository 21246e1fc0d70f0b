// Files of images: every form of PNG, raw voxels, and damage.
import { gzipSync } from "node:zlib";
import UPNG from "upng-js";
import { expect, test } from "vitest";
import { describeMesh, InputError, image, parseMesh, readCase } from "../../src/index.ts";
import { decodePng } from "../../src/io/image/png.ts";
import { save } from "../cases/support.ts";
import { seededRandom } from "../support/meshes.ts";
import { assemble, chunk, drawn, pngParts } from "./support.ts";

const FORMS = [
  [0, 1, [1, 2, 4, 8, 16]],
  [2, 3, [8, 16]],
  [3, 1, [1, 2, 4, 8]],
  [4, 2, [8, 16]],
  [6, 4, [8, 16]],
].flatMap(([type, channels, depths]) => depths.map((depth) => ({ type, channels, depth })));

const random = seededRandom(1);
const below = (limit) => Math.floor(random() * limit);
const listOf = (length, make) => Array.from({ length }, make);
const noise = ({ channels, depth }, width, height) =>
  listOf(height, () => listOf(width, () => listOf(channels, () => below(2 ** depth))));
const paletteFor = ({ type, depth }) =>
  type === 3
    ? [
        chunk(
          "PLTE",
          listOf(3 * 2 ** depth, () => below(256)),
        ),
        chunk("tRNS", [0, 100]),
      ]
    : [];

test.each(FORMS)("colour type $type with $depth bits looks as it does to UPNG, on white", async (form) => {
  for (const [width, height] of [
    [16, 11],
    [13, 9],
    [1, 1],
    [3, 2],
  ]) {
    const [pixels, palette] = [noise(form, width, height), paletteFor(form)];
    const [plain, interlaced] = [0, 1].map((interlace) =>
      assemble(pngParts(pixels, { ...form, interlace }), ...palette),
    );
    const { shape, levels } = await decodePng(plain);
    expect(await decodePng(interlaced)).toEqual({ shape: [width, height], levels });
    if (width < 16) continue;
    // UPNG misreads interlaced files of one bit.
    for (const file of form.depth > 1 ? [plain, interlaced] : [plain]) {
      const rgba = new Uint8Array(UPNG.toRGBA8(UPNG.decode(new Uint8Array(file).buffer))[0]);
      for (const [i, level] of levels.entries()) {
        const [r, g, b, a] = rgba.subarray(
          4 * ((shape[1] - 1 - Math.floor(i / width)) * width + (i % width)),
        );
        const grey = 255 - (a / 255) * (255 - (0.299 * r + 0.587 * g + 0.114 * b));
        expect(Math.abs(level / (form.depth === 16 ? 257 : 1) - grey)).toBeLessThan(
          form.depth === 16 ? 2 : 0.51,
        );
      }
    }
  }
});

test("a colour that is marked as transparent is white", async () => {
  const grey = assemble(pngParts([[[0], [1]]], { depth: 2 }), chunk("tRNS", [0, 1]));
  const colour = assemble(
    pngParts(
      [
        [
          [0, 0, 0],
          [0, 0, 9],
        ],
      ],
      { type: 2 },
    ),
    chunk("tRNS", [0, 0, 0, 0, 0, 9]),
  );
  for (const file of [grey, colour]) expect([...(await decodePng(file)).levels]).toEqual([0, 255]);
});

test("a picture stands upright, and raw voxels run along x, then y, then z", async () => {
  const centres = async (options) => [...(await image(options)).cellCentres];
  expect(await centres({ file: drawn("#.# ###"), pixelSize: 2 })).toEqual([3, 3]);
  const voxels = new Uint8Array(24).with(1 + 2 * 2 + 6 * 1, 1);
  for (const file of [voxels, voxels.buffer, gzipSync(voxels)])
    expect(await centres({ file, shape: [2, 3, 4] })).toEqual([1.5, 2.5, 1.5]);
  expect(
    await centres({ file: voxels.map((level) => 255 - 255 * level), shape: [6, 4], solid: "light" }),
  ).toEqual([5.5, 1.5]);
});

test("an image that is not segmented is warned of, unless it has a threshold", async () => {
  const ramp = { file: Uint8Array.from({ length: 20 }, (_, i) => 100 + i), shape: [10, 2] };
  const [guessed, told] = [await image(ramp), await image({ ...ramp, threshold: 115 })];
  expect(guessed).toMatchObject({ cellCount: 10, warnings: [{ code: "greyImage" }] });
  expect([told.cellCount, told.warnings]).toEqual([5, undefined]);
  expect((await image({ file: drawn(".. ..") })).warnings).toMatchObject([{ code: "noSolid" }]);
});

test("a PNG that is given as a mesh file is pointed to its own entry", async () => {
  await expect(parseMesh(drawn(".#"))).rejects.toThrow(/give it as an "image"/);
});

test("a case names its image, with units", async () => {
  const file = save("rock.png", drawn("#### .... ####"));
  const text = `mesh: { image: { file: ${JSON.stringify(file)}, pixelSize: 2 um, solid: Dark, subdivide: 3 } }
fluid: { kinematicViscosity: 1e-6 }
boundaries: { "*": { type: wall } }\n`;
  const { cells, bounds, boundaries } = describeMesh((await readCase(save("case.yaml", text))).mesh);
  expect([cells, boundaries]).toEqual([36, { left: 3, right: 3, solid: 24 }]);
  expect(bounds.max).toEqual([expect.closeTo(8e-6, 18), expect.closeTo(4e-6, 18)]);
  await expect(readCase(save("case.yaml", `${text}output: [${JSON.stringify(file)}]`))).rejects.toThrow(
    /rock.png/,
  );
});

const small = pngParts(noise(FORMS[3], 4, 4));
const claiming = (width, height) => {
  const header = Buffer.from(small.header);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  return assemble({ ...small, header });
};

test.each([
  [/more than the limit of \d+ corners/, { file: claiming(2 ** 32 - 1, 2 ** 31) }],
  [/promises 10000 × 10000 pixels, but its data holds fewer/, { file: claiming(1e4, 1e4) }],
  [/promises 4 × 5 pixels, but its data holds fewer/, { file: claiming(4, 5) }],
  [/its data holds more/, { file: assemble({ ...small, data: Buffer.alloc(2 ** 22) }) }],
  [/no pixels/, { file: claiming(0, 4) }],
  [/animated/, { file: assemble(small, chunk("acTL", Buffer.alloc(8))) }],
  [/unknown chunk "CgBI"/, { file: assemble(small, chunk("CgBI", [])) }],
  [/palette has no colour/, { file: assemble(pngParts([[[1]]], { type: 3 }), chunk("PLTE", [0, 0, 0])) }],
  [/a PNG of 4 × 4 pixels/, { file: assemble(small), shape: [2, 8] }],
  [/a JPEG file/, { file: Buffer.from("ffd8ffe0", "hex") }],
  [/give their "shape"/, { file: new Uint8Array(8) }],
  [/takes 1000000 bytes.* has 8\.$/, { file: new Uint8Array(8), shape: [100, 100, 100] }],
  [/16 bits to a voxel/, { file: new Uint8Array(8), shape: [2, 2] }],
  [/more than the limit of 4/, { file: gzipSync(Buffer.alloc(99)), shape: [2, 2] }],
  [/corners/, { file: new Uint8Array(8), shape: [1e5, 1e5, 1e5] }],
  [/each cut in 100000/, { file: drawn(".#"), subdivide: 1e5 }],
  [/has 25000000 cells/, { file: drawn(".#"), subdivide: 5000 }],
  [/no pores: all of it is dark/, { file: drawn("##") }],
  [/no pore reaches a side/, { file: drawn("### #.# ###") }],
  [/absent.png: there is no such file/, { file: "absent.png" }],
  [/image.shape: expected 2 or 3/, { file: "a.raw", shape: [2.5, 2] }],
  [/image.solid: "black" is not one of/, { file: "a.png", solid: "black" }],
  [/image.pixelSize: must be a positive/, { file: "a.png", pixelSize: 0 }],
  [/image.file: expected a file's path/, {}],
  [/pixelSize/, { file: "a.png", pixelsize: 1 }],
])("%s", async (message, options) => {
  const error = await image(options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

const RUNS = Number(process.env.FVLBM_MUTATIONS ?? 160);

test("a damaged PNG gives a sound mesh or an InputError, even where its checksums hold", async () => {
  const mutate = (bytes) => {
    const at = below(bytes.length);
    const inserted = [[below(256)], [below(5)], [], [0, 0]][below(4)];
    return Buffer.concat([bytes.subarray(0, at), Buffer.from(inserted), bytes.subarray(at + 1)]);
  };
  const outcomes = new Set();
  for (let run = 0; run < 2 * RUNS; run++) {
    const form = { ...FORMS[below(FORMS.length)], interlace: below(2) };
    const [{ header, data }, palette] = [pngParts(noise(form, 7, 6), form), paletteFor(form)];
    const whole = assemble({ header, data }, ...palette);
    const file = [
      mutate(whole),
      whole.subarray(0, below(whole.length)),
      assemble({ header: mutate(header), data }, ...palette),
      assemble({ header, data: mutate(data) }, ...palette.slice(below(2))),
    ][run % 4];
    const mesh = await image({ file }).catch((error) => {
      if (!(error instanceof InputError) || /undefined|NaN|\[object/.test(error.message)) throw error;
    });
    outcomes.add(Boolean(mesh));
    if (mesh && run % 4 < 2) expect(file).toEqual(whole);
    if (mesh) expect(mesh.cellVolumes.every((volume) => volume > 0)).toBe(true);
  }
  expect(outcomes.size).toBe(2);
});

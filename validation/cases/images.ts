// The permeability of periodic arrays, from images of one period.
import { image, type Problem } from "fvlbm";
import type { ValidationCase } from "../case.ts";
import { beside, withinPercent } from "../expect.ts";

/**
 * By dimension, the solid fraction and the drag. For discs it is F/μU, from Table 1 of Sangani and Acrivos (1982),
 * Int. J. Multiphase Flow 8, 193. For spheres it is F/6πμaU, from Table 2 of Zick and Homsy (1982), J. Fluid Mech. 115, 13.
 */
export const DRAGS = {
  2: [
    [0.05, 15.56],
    [0.1, 24.83],
    [0.2, 51.53],
    [0.3, 102.9],
    [0.4, 217.89],
    [0.5, 532.55],
    [0.6, 1763],
    [0.7, 13520],
  ],
  3: [
    [0.027, 2.008],
    [0.064, 2.81],
    [0.125, 4.292],
    [0.216, 7.442],
    [0.343, 15.4],
    [0.45, 28.1],
    [0.5236, 42.1],
  ],
};

/** Slow enough to creep. */
const RATE = 1e-3;

/** A unit cell whose grain lies `shift` pixels off its middle along each axis, and the published permeability. */
export async function unitCell(dimension: 2 | 3, [fraction, drag]: number[], pixels: number, shift: number) {
  const radius = dimension === 2 ? Math.sqrt(fraction / Math.PI) : Math.cbrt((0.75 * fraction) / Math.PI);
  const shape = new Array<number>(dimension).fill(pixels);
  const offset = (pixel: number, k: number) =>
    ((((Math.floor(pixel / pixels ** k) % pixels) + 0.5 + shift) / pixels) % 1) - 0.5;
  const file = new Uint8Array(pixels ** dimension).map((_, pixel) =>
    Number(Math.hypot(...shape.map((_, k) => offset(pixel, k))) >= radius),
  );
  const problem: Problem = {
    mesh: await image({ file, shape, pixelSize: 1 / pixels }),
    fluid: { kinematicViscosity: 1 },
    boundaries: {
      left: { type: "periodic", with: "right", flowRate: RATE },
      bottom: { type: "periodic", with: "top" },
      ...(dimension === 3 && { back: { type: "periodic", with: "front" } }),
      solid: { type: "wall" },
    },
  };
  return { problem, published: 1 / (dimension === 2 ? drag : 6 * Math.PI * radius * drag) };
}

export const permeabilityOf = ({ pressureGradient = [] }: { pressureGradient?: readonly number[] }) =>
  -RATE / pressureGradient[0];

/** Between denser discs the throat is at most 8 pixels wide, and half a pixel of it is worth 15% or more. */
const RESOLVED_DISCS = 0.5;

const discs: ValidationCase = {
  name: "image-discs",
  title: "Permeability of an image of discs",
  description: `Creeping flow through a square array, from a black and white image of one period, 64 pixels wide, against Sangani
and Acrivos (1982). The permeability is in units of the period squared. Each disc is centred on a pixel's corner, on its centre, and
between them. From a solid fraction of 0.6 on, the throat is at most 8 pixels wide, and the image does not fix its width well enough.`,
  quick: true,
  async run(record) {
    for (const row of DRAGS[2]) {
      for (const shift of [0, 0.25, 0.5]) {
        const { problem, published } = await unitCell(2, row, 64, shift);
        const expectation = row[0] <= RESOLVED_DISCS ? withinPercent(published, 5) : beside(published);
        const found = permeabilityOf(await record.steady(problem));
        record.check(`Solid fraction ${row[0]}, moved by ${shift} pixels`, found, expectation);
      }
    }
  },
};

const spheres: ValidationCase = {
  name: "image-spheres",
  title: "Permeability of an image of spheres",
  description:
    "The same for a simple cubic array in 64³ voxels, up to spheres that touch, against Zick and Homsy (1982).",
  async run(record) {
    for (const row of DRAGS[3]) {
      const { problem, published } = await unitCell(3, row, 64, 0);
      record.check(
        `Solid fraction ${row[0]}`,
        permeabilityOf(await record.steady(problem)),
        withinPercent(published, 5),
      );
    }
  },
};

export const IMAGE_CASES = [discs, spheres];

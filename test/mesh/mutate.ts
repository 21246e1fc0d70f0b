// Seeded damage to files.
import { InputError } from "fvlbm";
import { expect } from "vitest";

export const RUNS = Number(process.env.FVLBM_MUTATIONS ?? 160);
const WORDS = "-1 0 1 2 7 0.5 1e9 1e308 nan 2147483648 99999999999999999999 ffffffff ( ) < $".split(" ");

export function mutate(bytes: Buffer, random: () => number): Buffer {
  const below = (limit: number) => Math.floor(random() * limit);
  const text = bytes.toString("latin1");
  const at = below(text.length);
  const replace = (start: number, length: number, by: string) =>
    text.slice(0, start) + by + text.slice(start + length);
  const replaceOne = (pattern: RegExp, by: (match: string) => string) => {
    const matches = [...text.matchAll(pattern)];
    const match = matches[below(matches.length)];
    return match ? replace(match.index, match[0].length, by(match[0])) : text;
  };
  const changes = [
    () => replace(at, 1, String.fromCharCode(below(256))),
    () => replace(at, 4, ["\xff\xff\xff\xff", "\xff\xff\xff\x7f", "\0\0\0\0"][below(3)]),
    () => replace(at, 1 + below(30), ""),
    () => replaceOne(/[\d.]+/g, () => WORDS[below(WORDS.length)]),
    () => replaceOne(/\d+/g, (number) => String(Number(number) + 2 * below(2) - 1)),
    () => replaceOne(/.*\n/g, (line) => line.repeat(2 * below(2))),
  ];
  return Buffer.from(changes[below(changes.length)](), "latin1");
}

/** A damaged file gives a sound mesh or an InputError, and nothing else. */
export async function meshOrRefusal(reading) {
  const mesh = await reading.catch((error) => {
    if (!(error instanceof InputError) || /undefined|\[object/.test(error.message)) throw error;
  });
  if (!mesh) return undefined;
  const arrays = [mesh.nodes, mesh.cellCentres, mesh.faceCentres, mesh.faceAreas];
  expect(arrays.every((values) => values.every(Number.isFinite))).toBe(true);
  expect(mesh.cellVolumes.every((volume) => volume > 0)).toBe(true);
  const named = mesh.boundaries.reduce((count, { faces }) => count + faces.length, 0);
  expect(named).toBe(mesh.faceCount - mesh.interiorFaceCount);
  return mesh;
}

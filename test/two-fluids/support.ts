import { polygon, rectangle } from "fvlbm";

export const WATER_AND_AIR = [
  { name: "water", density: 998, kinematicViscosity: 1e-6 },
  { name: "air", density: 1.2, kinematicViscosity: 1.5e-5 },
] as const;

export const TENSION = 0.072;
export const [WALL, SYMMETRY] = [{ type: "wall" }, { type: "symmetry" }] as const;

/** Cells of about the area h². */
export const quads = async (size: number[], h: number) =>
  rectangle({ size, cells: size.map((length) => Math.round(length / h)) });
export const triangles = (size: number[], h: number, periodic?) =>
  polygon({ outline: { rectangle: { size } }, size: 1.5 * h, periodic });

export const KINDS = [
  ["quads", quads],
  ["triangles", triangles],
] as const;

export const codes = (flow) => flow.warnings.map(({ code }) => code);

export const offBy = (value: number, reference: number) => Math.abs(value / reference - 1);

/** A quarter of a drop of water with a radius of 1 mm. */
export const dropOn = (mesh, more = {}) => ({
  mesh,
  fluids: WATER_AND_AIR,
  surfaceTension: TENSION,
  initial: { fraction: "x^2 + y^2 + z^2 < 1e-6" },
  boundaries: { "*": SYMMETRY },
  ...more,
});

/** Two fluids in units of their own. */
export const pair = (densities: number[], viscosities: number[]) =>
  ["first", "second"].map((name, i) => ({ name, density: densities[i], dynamicViscosity: viscosities[i] }));

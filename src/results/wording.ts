import { show, showNumber, showPoint } from "../check.ts";
import type { Fields } from "./fields.ts";

/** To three digits, which is all that a warning knows. */
export const roughly = (value: number) => showNumber(Number(value.toPrecision(3)));

/** Such as `at (0.5, 0.99), next to "top"`. */
export function describeCell({ mesh, patches }: Pick<Fields, "mesh" | "patches">, cell: number): string {
  const patch = patches.find(({ faces }) => faces.some((face) => mesh.owners[face] === cell));
  return `at ${showPoint(mesh.cellCentres, cell, mesh.dimension)}${patch ? `, next to ${show(patch.name)}` : ""}`;
}

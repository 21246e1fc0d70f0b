import { Closure } from "../../fvlbm/grid/grid.ts";

/** What the scheme does at a boundary face. The kernels use the same numbers. */
export const FaceKind = {
  velocity: 0,
  pressure: 1,
  slip: 2,
  pressureInlet: 3,
  periodic: 4,
  reservoir: 5,
} as const;

export type FaceKind = (typeof FaceKind)[keyof typeof FaceKind];

const { dirichlet, neumann, mirror, free } = Closure;

/** By kind. */
export const CLOSURES = [dirichlet, neumann, mirror, neumann, free, neumann];

export function imposesPressure(kind: number): boolean {
  return kind === FaceKind.pressure || kind === FaceKind.pressureInlet || kind === FaceKind.reservoir;
}

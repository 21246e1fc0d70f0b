// A free drop that is driven so weakly that the cells hold it back.
import { showPoint } from "../../../check.ts";
import { lengthScale } from "../../../fvlbm/grid/grid.ts";
import { magnitude } from "../../../mesh/points.ts";
import type { Warning } from "../../../results/warnings.ts";
import { roughly } from "../../../results/wording.ts";
import { FaceKind } from "../../incompressible/face-kind.ts";
import { Interface } from "../bodies.ts";
import { openingsOf } from "../forcing.ts";
import type { TwoFluidSetup } from "../types.ts";

/**
 * An interface's energy depends a little on its place among the cells, which gives a stress of some 10⁻⁴ σ/R. In the validation
 * case `drop-marangoni` a drop is up to 42% too slow where 1.4 × 10⁻³ σ/R drives it, and up to 4.4% with five times that.
 */
const LEAST_DRIVE = 7e-3;

/** The viscous stress on a drop that stands in a stream, over η U/R. */
const DRAG = 4;

export function weakDrive(setup: TwoFluidSetup): Warning[] {
  const { grid, widths, start, mixture, variation, radius } = setup;
  const [{ densities, viscosities, tension }, forcing] = [mixture, setup.forcingAt(0)];
  const pull = magnitude(forcing.gravity) + forcing.drives.pull + variation.acceleration;
  const drive =
    Math.max(
      Math.abs(densities[0] - densities[1]) * pull * radius ** 2,
      DRAG * Math.max(...viscosities) * setup.drivenSpeed(forcing, Infinity),
      (2 * variation.tension * radius) / Math.max(2 * radius, lengthScale(grid)),
    ) / tension;
  if (!(drive > 0 && drive < LEAST_DRIVE && setup.steady)) return [];
  const shape = new Interface(grid, widths, start);
  const onWalls = new Set(
    Array.from(grid.tags).flatMap((tag, b) =>
      tag === FaceKind.velocity ? [grid.sides[2 * (grid.interiorFaces + b)]] : [],
    ),
  );
  const free = shape
    .findBodies(openingsOf(grid, forcing))
    .held.find(({ cells, sign }) => !cells.some((cell) => onWalls.has(cell) && sign * start[cell] > 0));
  if (!free) return [];
  const message =
    `The drop near ${showPoint(grid.centres, free.cells[0], grid.dimension)} is driven by only ${roughly(drive)} of its Laplace pressure. ` +
    "The cells resist its motion with up to 0.0005 of that, so it may move too slowly, or stick. It stays round with less surface tension: lower that.";
  return [{ code: "weakDrive", message }];
}

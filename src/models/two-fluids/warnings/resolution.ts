// Drops, films and gaps that are too small for the mesh.
import { show, showPoint } from "../../../check.ts";
import type { Grid } from "../../../fvlbm/grid/grid.ts";
import { sidesOfCells } from "../../../fvlbm/time/by-cell.ts";
import { itemLength } from "../../../input/faces.ts";
import { once } from "../../../mesh/adjacency.ts";
import { inner, itemOf, unit } from "../../../mesh/points.ts";
import { spaceDimension } from "../../../mesh/revolved.ts";
import type { Warning } from "../../../results/warnings.ts";
import { roughly } from "../../../results/wording.ts";
import { FaceKind } from "../../incompressible/face-kind.ts";
import { Interface } from "../bodies.ts";
import { SURFACE } from "../forcing.ts";
import type { TwoFluidSetup } from "../types.ts";
import { STEEPEST, steepeningsOn, WIDTH } from "../widths.ts";

/**
 * In cells: the least radius of a drop, and the one to ask for. Laplace's jump errs by 3% at the first
 * (test/two-fluids/warnings.test.ts), and a gap's rise by as much at twice that.
 */
const RADIUS = { least: 3, wanted: 5 };

/** Where |∇d| is below this within so many widths of the interface, another lies near: there is a film between them. */
const FILM = { slope: 0.4, depth: 1.5 };

/** Faces with a cosine below this between their normals are opposite. */
const OPPOSITE = -0.7;

function tooSmall(setup: TwoFluidSetup, cell: number, what: string, radius: number): Warning {
  const { centres, dimension } = setup.grid;
  const message =
    `${what} at ${showPoint(centres, cell, dimension)} is ${roughly(2 * radius)} across, where the cells measure ${roughly(setup.widths[cell] / WIDTH)}. ` +
    `The interface is nearly as wide, so its pressure and its motion are wrong. Use cells of ${roughly(radius / RADIUS.wanted)} or less there.`;
  return { code: "smallFeature", message };
}

const isSmall = ({ widths }: TwoFluidSetup, cell: number, radius: number) =>
  radius < (RADIUS.least * widths[cell]) / WIDTH;

/** A body's thickness is twice its greatest distance from the interface. On a wall that counts its mirror image too. */
function smallBody(setup: TwoFluidSetup, shape: Interface): Warning | undefined {
  const { all } = shape.findBodies(() => false);
  const { surfaces } = setup.forcingAt(0);
  const { sides, interiorFaces, tags } = setup.grid;
  // One that is coming in or going out is only part of a body.
  const isPassing = (b: number) =>
    surfaces[b * SURFACE.width + SURFACE.feeds] > 0 ||
    (tags[b] !== FaceKind.velocity && tags[b] !== FaceKind.slip);
  const passing = new Set(
    Array.from(tags.keys())
      .filter(isPassing)
      .map((b) => sides[2 * (interiorFaces + b)]),
  );
  for (const { cells, sign } of all) {
    const deepest = cells.reduce((best, cell) =>
      sign * shape.distances[cell] > sign * shape.distances[best] ? cell : best,
    );
    // d rounds off its peak, by about half a width for each dimension in which it has one.
    const radius =
      Math.abs(shape.distances[deepest]) + 0.3 * spaceDimension(setup.problem.mesh) * setup.widths[deepest];
    if (
      isSmall(setup, deepest, radius) &&
      !cells.some((cell) => passing.has(cell) && sign * shape.depth(cell) > -1)
    )
      return tooSmall(setup, deepest, `The body of ${show(setup.mixture.names[Number(sign < 0)])}`, radius);
  }
  return undefined;
}

const sidesOn = once((grid: Grid) => sidesOfCells(grid, grid.cells));

/** Half the way from a wall's face to the wall opposite, if that is within `limit`. A plane of symmetry lies halfway. */
function halfGap(grid: Grid, start: number, limit: number): number {
  const { dimension: n, sides, areas, offsets, interiorFaces, tags } = grid;
  const outward = unit(itemOf(areas, n, start));
  const facing = (side: number) => (side & 1 ? -1 : 1) * inner(unit(itemOf(areas, n, side >> 1)), outward);
  const along = (side: number) => inner(itemOf(offsets, n, side), outward);
  for (let [side, way, steps] = [2 * start, 0, 0]; way < 2 * limit && steps < 100; steps++) {
    const next = sidesOn(grid)[sides[side]].reduce((best, own) => (facing(own) < facing(best) ? own : best));
    way += along(side) - along(next);
    const tag = tags[(next >> 1) - interiorFaces];
    if (tag !== undefined)
      return facing(next) > OPPOSITE
        ? Infinity
        : tag === FaceKind.slip
          ? way
          : tag === FaceKind.velocity
            ? way / 2
            : Infinity;
    side = next ^ 1;
  }
  return Infinity;
}

function narrowGap(setup: TwoFluidSetup, shape: Interface): Warning | undefined {
  const { grid, widths } = setup;
  const { surfaces } = setup.forcingAt(0);
  for (let b = 0, face = grid.interiorFaces; face < grid.faces; b++, face++) {
    const cell = grid.sides[2 * face];
    const isWall = grid.tags[b] === FaceKind.velocity && !surfaces[b * SURFACE.width + SURFACE.feeds];
    if (!isWall || Math.abs(shape.depth(cell)) > 1) continue;
    const radius = halfGap(grid, face, (RADIUS.least * widths[cell]) / WIDTH);
    if (isSmall(setup, cell, 1.001 * radius))
      return tooSmall(setup, cell, "The gap that the interface spans", radius);
  }
  return undefined;
}

/** Away from the boundaries, where a contact angle sets the slope. */
function thinFilm(setup: TwoFluidSetup, shape: Interface, slopes: Float64Array): Warning | undefined {
  const { dimension, cells } = setup.grid;
  for (let cell = 0; cell < cells; cell++) {
    if (Math.abs(shape.depth(cell)) > FILM.depth || itemLength(slopes, cell, dimension) > FILM.slope)
      continue;
    const name = setup.mixture.names[Number(shape.distances[cell] < 0)];
    return tooSmall(
      setup,
      cell,
      `The film of ${show(name)}`,
      Math.abs(shape.distances[cell]) + 0.5 * setup.widths[cell],
    );
  }
  return undefined;
}

function steepGrading({ grid, widths }: TwoFluidSetup, shape: Interface): Warning | undefined {
  const cell = steepeningsOn(grid, widths).findIndex(
    (own, at) => own === STEEPEST && Math.abs(shape.depth(at)) < 3,
  );
  if (cell < 0) return undefined;
  const message =
    `The cells beside the interface at ${showPoint(grid.centres, cell, grid.dimension)} grow or stretch abruptly. The interface is as wide as their ` +
    "longest sides, so it is distorted there, and the solve may be slow. Let cells near it be about square, and grow by at most 20% from one to the next.";
  return { code: "steepGrading", message };
}

/** `distances` is d by cell. Films are looked for only with its gradient: in time they come and go, as drops merge and part. */
export function smallFeatures(
  setup: TwoFluidSetup,
  distances: Float64Array,
  slopes?: Float64Array,
): Warning[] {
  const shape = new Interface(setup.grid, setup.widths, distances);
  const found =
    narrowGap(setup, shape) ?? smallBody(setup, shape) ?? (slopes && thinFilm(setup, shape, slopes));
  return [found, steepGrading(setup, shape)].filter((own) => own !== undefined);
}

// Drainage of a network of pores, from an image.
import { image } from "fvlbm";
import type { ValidationCase } from "../../case.ts";
import { atMost, withinPercent } from "../../expect.ts";
import { range } from "../../measure.ts";
import { type Moment, radians, WALL } from "../../two-fluids/common.ts";

/** In pixels. */
const [PITCH, PORE_RADIUS, WIDE, NARROW] = [32, 12, 14, 6];
const PIXEL = 1e-6;
const [COLUMNS, ROWS] = [3, 3];

type Site = readonly [column: number, row: number];

/** Column −1 is the inlet. Every other pair of neighbours, and each way to the outlet, has a narrow throat. */
const WIDE_THROATS: readonly (readonly [Site, Site])[] = [
  [
    [-1, 1],
    [0, 1],
  ],
  [
    [0, 1],
    [1, 1],
  ],
  [
    [1, 1],
    [1, 2],
  ],
  [
    [1, 2],
    [2, 2],
  ],
  [
    [1, 0],
    [2, 0],
  ],
  [
    [2, 0],
    [2, 1],
  ],
];

const PORES = range(COLUMNS * ROWS).map((i): Site => [i % COLUMNS, Math.floor(i / COLUMNS)]);
const isSame = (a: Site, b: Site) => a[0] === b[0] && a[1] === b[1];

/** The first site is the left or the lower one. */
const widthBetween = (a: Site, b: Site) =>
  WIDE_THROATS.some(([from, to]) => isSame(from, a) && isSame(to, b)) ? WIDE : NARROW;

/** In pixels. A margin on the left lengthens the first throats. */
const MARGIN = 8;
const centreOf = ([column, row]: Site) => [MARGIN + (column + 0.5) * PITCH, (row + 0.5) * PITCH];

function isOpen(x: number, y: number): boolean {
  const site = [Math.floor((x - MARGIN) / PITCH), Math.floor(y / PITCH)] as const;
  const [[column, row], [x0, y0]] = [site, centreOf(site)];
  const [left, lower] = [x < x0 && column >= 0 ? column - 1 : column, y < y0 ? row - 1 : row];
  if (Math.abs(y - y0) < widthBetween([left, row], [left + 1, row]) / 2) return true;
  if (column < 0 || column >= COLUMNS) return false;
  if (Math.hypot(x - x0, y - y0) < PORE_RADIUS) return true;
  return (
    lower >= 0 &&
    lower < ROWS - 1 &&
    Math.abs(x - x0) < widthBetween([column, lower], [column, lower + 1]) / 2
  );
}

/** Whether wide throats alone lead to a site from the inlet. They form no loop. */
function isReached(site: Site, from?: Site): boolean {
  const neighbours = WIDE_THROATS.flatMap(([a, b]) => (isSame(a, site) ? [b] : isSame(b, site) ? [a] : []));
  return site[0] < 0 || neighbours.some((next) => !(from && isSame(next, from)) && isReached(next, site));
}

/** By the trapezoidal rule over a run's steps. */
const timeIntegral = (history: readonly Moment[], signal: (now: Moment) => number) =>
  history
    .slice(1)
    .reduce(
      (sum, now, i) => sum + ((now.time - history[i].time) * (signal(now) + signal(history[i]))) / 2,
      0,
    );

export const drainage: ValidationCase = {
  name: "pores-drainage",
  title: "Two fluids: drainage of pores",
  description: `Oil is pressed into pores full of water, with the fluids of Sedahmed and Coelho: equal densities, a viscosity ratio of 5,
σ = 0.02 N/m, and water that wets at 60°. In place of their sandstone, a plane [image](images.md) with pixels of 1 μm has nine round pores,
joined by throats ${WIDE} or ${NARROW} μm wide. By Young and Laplace, oil enters a throat of width w at 2σ cos θ/w, and leaves its far end by 2σ/w at most.
The pressure is midway between the second for a wide throat and the first for a narrow one. So the oil must fill just those pores to which wide
throats lead from the inlet, and stop. The cells are the image's quads.`,
  async run(record) {
    const [surfaceTension, contactAngle] = [0.02, 60];
    const pressure = (surfaceTension * (1 / WIDE + Math.cos(radians(contactAngle)) / NARROW)) / PIXEL;
    const shape = [COLUMNS * PITCH + 2 * MARGIN, ROWS * PITCH];
    const file = new Uint8Array(shape[0] * shape[1]).map((_, i) =>
      Number(isOpen((i % shape[0]) + 0.5, Math.floor(i / shape[0]) + 0.5)),
    );
    const flow = await record.transientTwoFluids({
      mesh: await image({ file, shape, pixelSize: PIXEL }),
      fluids: [
        { name: "water", density: 1000, dynamicViscosity: 1e-3 },
        { name: "oil", density: 1000, dynamicViscosity: 5e-3 },
      ],
      surfaceTension,
      initial: { fraction: `x > ${4 * PIXEL}` },
      boundaries: {
        left: { type: "inlet", pressure, fraction: 0 },
        right: { type: "outlet" },
        solid: { ...WALL, contactAngle },
      },
      time: { end: 0.01 },
    });
    const invaded = PORES.filter((pore) => flow.probe(centreOf(pore).map((at) => at * PIXEL)).fraction < 0.5);
    const predicted = PORES.filter((pore) => isReached(pore));
    record.check("Pores that hold oil", invaded.length, withinPercent(predicted.length, 0));
    record.check(
      "Of them, those behind a narrow throat",
      invaded.filter((pore) => !isReached(pore)).length,
      atMost(0),
    );
    const { history, phases } = flow;
    const gained = phases.oil.volume - history[0].phases.oil.volume;
    const expelled = timeIntegral(
      history,
      ({ boundaries: { left, right } }) => left.waterFlowRate + right.waterFlowRate,
    );
    record.check(
      "Oil gained, over the water that left by either end",
      gained / expelled,
      withinPercent(1, 1),
    );
    await record.picture("pores-drainage", flow, {
      title: "The water's share after 10 ms",
      streamlines: false,
      width: 400,
    });
  },
};

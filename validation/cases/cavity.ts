// The lid-driven square cavity.
import { type Flow, type Mesh, type Problem, polygon, rectangle } from "fvlbm";
import type { Recorder, ValidationCase } from "../case.ts";
import { atMost, beside, comparePoint, withinPercent } from "../expect.ts";
import { extremum, range } from "../measure.ts";
import { CENTRES, EDDY_SIZES, ERTURK_U, ERTURK_V, EXTREMA } from "./cavity-figures.ts";

export const square = (cells: number) => rectangle({ size: [1, 1], cells: [cells, cells], clustering: 1.5 });

export const cavityProblem = (mesh: Mesh, reynolds: number): Problem => ({
  mesh,
  fluid: { kinematicViscosity: 1 / reynolds },
  boundaries: { top: { type: "wall", velocity: [1, 0, 0].slice(0, mesh.dimension) }, "*": { type: "wall" } },
});

export function checkExtrema(
  record: Recorder,
  label: string,
  flow: Flow,
  [uMin, vMax, vMin]: number[],
  percent: number,
) {
  const depth = flow.mesh.dimension === 3 ? [0.5] : [];
  const at = (x: number, y: number) => [x, y, ...depth];
  record.check(
    `${label}: least u`,
    extremum(flow, at(0.5, 0), at(0.5, 1), 0, -1),
    withinPercent(uMin, percent),
  );
  record.check(
    `${label}: greatest v`,
    extremum(flow, at(0, 0.5), at(1, 0.5), 1, 1),
    withinPercent(vMax, percent),
  );
  record.check(
    `${label}: least v`,
    extremum(flow, at(0, 0.5), at(1, 0.5), 1, -1),
    withinPercent(vMin, percent),
  );
}

const cavity: ValidationCase = {
  name: "cavity",
  title: "Cavity: centreline extrema",
  description: `A unit square whose lid moves at unit speed. The extrema of u on x = 0.5 and of v on y = 0.5 are held against the
spectral solution of Botella and Peyret (1998). The quads are 80 × 80 with clustering 1.5; the triangles come from \`polygon\`,
graded towards the walls.`,
  quick: true,
  // Each tolerance is 1.5 times the worst on meshes up to 10% finer or coarser: 0.038%, 0.10% and 0.060%.
  async run(record) {
    const quads = await record.steady(cavityProblem(square(80), 1000));
    checkExtrema(record, "Re = 1000, quads", quads, EXTREMA[1000], 0.06);
    record.check("Newton steps", quads.newtonIterations, atMost(18));
    record.check("GMRES iterations a step", quads.linearIterations / quads.newtonIterations, atMost(6));
    const mesh = await polygon({
      outline: { rectangle: { size: [1, 1] }, size: 0.006 },
      size: 0.016,
      growth: 1.08,
    });
    checkExtrema(
      record,
      "Re = 1000, triangles",
      await record.steady(cavityProblem(mesh, 1000)),
      EXTREMA[1000],
      0.15,
    );
    checkExtrema(
      record,
      "Re = 100, quads",
      await record.steady(cavityProblem(square(80), 100)),
      EXTREMA[100],
      0.09,
    );
    await record.picture("cavity-1000", quads, { title: "Cavity, Re = 1000", width: 420 });
  },
};

const centrelines: ValidationCase = {
  name: "cavity-10000",
  title: "Cavity: centrelines at Re = 10000",
  description: `The largest difference from the 21 interior values on each centreline that Erturk, Corke and Gökçöl (2005) computed on
601 × 601 nodes. Their scheme is of second order, and their values are not extrapolated.`,
  async run(record) {
    const flow = await record.steady(cavityProblem(square(192), 10000));
    const u = ERTURK_U.y.map((y, i) => Math.abs(flow.probe([0.5, y]).velocity[0] - ERTURK_U.u[i]));
    const v = ERTURK_V.x.map((x, i) => Math.abs(flow.probe([x, 0.5]).velocity[1] - ERTURK_V.v[i]));
    record.check("Largest difference of u on x = 0.5", Math.max(...u), atMost(0.015));
    record.check("Largest difference of v on y = 0.5", Math.max(...v), atMost(0.015));
    await record.picture("cavity-10000", flow, { title: "Cavity, Re = 10000", width: 420 });
    await record.picture("cavity-10000-v", flow, {
      title: "v on y = 0.5, Re = 10000",
      from: [0, 0.5],
      to: [1, 0.5],
      count: 401,
      x: "x",
      y: "velocity_y",
      compare: [{ label: "Erturk et al.", x: ERTURK_V.x, y: ERTURK_V.v }],
    });
  },
};

type Centres = Record<"primary" | "left" | "right", number[]>;

/** The strongest vortex, and the strongest that turns against it in each lower quarter. */
function centres(flow: Flow): Centres {
  const [primary, ...rest] = flow.vortices();
  const lower = rest.filter(({ point, vorticity }) => point[1] < 0.5 && vorticity > 0);
  const side = (sign: number) => lower.find(({ point }) => sign * (point[0] - 0.5) > 0)?.point ?? [NaN, NaN];
  return { primary: primary.point, left: side(-1), right: side(1) };
}

export function checkCentres(
  record: Recorder,
  label: string,
  flow: Flow,
  published: Centres,
  distance?: number,
) {
  const ours = centres(flow);
  record.add(`${label}: primary`, comparePoint(ours.primary, published.primary, distance));
  record.add(`${label}: lower left`, comparePoint(ours.left, published.left, distance));
  record.add(`${label}: lower right`, comparePoint(ours.right, published.right, distance));
}

const vortices: ValidationCase = {
  name: "cavity-vortices",
  title: "Cavity: vortex centres",
  description: `Centres (x, y) against those of Erturk, Luo and Lin and their co-authors in Table 2 of Xu, Chen and Cai (2023). The
difference is the distance.`,
  async run(record) {
    for (const { reynolds, by, ...published } of CENTRES) {
      const flow = await record.steady(cavityProblem(square(reynolds <= 1000 ? 80 : 192), reynolds));
      checkCentres(record, `Re = ${reynolds} (${by})`, flow, published, 0.005);
    }
  },
};

/** The upper left eddy does not lie along the lid: its width is the furthest that ψ = 0 stands from the wall. */
function upperEddyWidth(flow: Flow): number {
  const step = 0.0005;
  const widths = range(100).map((row) => {
    const y = 0.8 + 0.002 * row;
    let [x, flux] = [0, 0];
    do {
      flux += flow.probe([x + step / 2, y]).velocity[1];
      x += step;
    } while (flux < 0 && x < 0.5);
    return x - step / 2;
  });
  return Math.max(...widths);
}

function eddySizes(flow: Flow): Record<string, number> {
  const along = (wall: string, axis: number, low: number, high: number) =>
    flow
      .separationPoints(wall)
      .map(({ point }) => point[axis])
      .filter((place) => place > low && place < high);
  const upper = along("left", 1, 0.5, 1);
  return {
    "lower left width": Math.max(...along("bottom", 0, 0, 0.5)),
    "lower left height": Math.max(...along("left", 1, 0, 0.5)),
    "lower right width": 1 - Math.min(...along("bottom", 0, 0.5, 1)),
    "lower right height": Math.max(...along("right", 1, 0, 0.6)),
    "upper left width": upperEddyWidth(flow),
    "upper left height": Math.max(...upper) - Math.min(...upper),
  };
}

const eddies: ValidationCase = {
  name: "cavity-eddies",
  title: "Cavity: sizes of the corner eddies",
  description: `The distance from the corner to where the wall shear changes sign; the upper eddy, which lies on the left wall alone, has
the height between its two such points, and the width of its greatest distance from the wall. The reference is Ghia, Ghia and Shin's (1982) in Table IV of Wang, Zhong, Cao and Zhuo (2018), whose own figure is in
brackets. Those two differ by up to 12%, so the sizes are shown, and only their change from a coarser mesh is judged.`,
  async run(record) {
    for (const [reynolds, published] of Object.entries(EDDY_SIZES)) {
      const sizes = eddySizes(await record.steady(cavityProblem(square(128), Number(reynolds))));
      for (const [name, [ghia, wang]] of Object.entries(published))
        record.check(`Re = ${reynolds}: ${name} (${wang})`, sizes[name], beside(ghia));
      const coarse = eddySizes(await record.steady(cavityProblem(square(96), Number(reynolds))));
      const changes = Object.keys(published).map((name) => Math.abs(sizes[name] - coarse[name]));
      record.check(`Re = ${reynolds}: largest change from 96 × 96`, Math.max(...changes), atMost(0.005));
    }
  },
};

export const CAVITY_CASES = [cavity, centrelines, vortices, eddies];

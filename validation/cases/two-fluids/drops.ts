// Drops that surface tension alone shapes.
import type { TwoFluidFlow } from "fvlbm";
import type { Recorder, ValidationCase } from "../../case.ts";
import { atMost, beside, within, withinPercent } from "../../expect.ts";
import { mean } from "../../gas/checks.ts";
import { needsGmsh } from "../../triangles.ts";
import {
  AIR,
  contourOf,
  QUARTER,
  SYMMETRY,
  TENSION,
  WALL,
  WATER,
  WATER_IN_AIR,
} from "../../two-fluids/common.ts";
import { cube, KINDS, meshOf, SOLID_KINDS, sized } from "../../two-fluids/meshes.ts";

const RADIUS = 1e-3;

interface Drop {
  radius: number;
  tension: number;
  /** The greater of the two. */
  viscosity: number;
}

const WATER_DROP = { radius: RADIUS, tension: TENSION, viscosity: WATER.dynamicViscosity };

/** Of a drop about the origin, which is a sphere or else a cylinder. */
function checkRest(record: Recorder, label: string, flow: TwoFluidFlow, drop: Drop, isSphere: boolean): void {
  const { radius, tension, viscosity } = drop;
  const pressure = (part: number) => flow.probe(new Array(flow.mesh.dimension).fill(part * radius)).pressure;
  const jump = ((isSphere ? 2 : 1) * tension) / radius;
  record.check(`${label}: pressure jump`, pressure(0.1) - pressure(1.4), withinPercent(jump, 1.5));
  record.check(`${label}: spurious capillary number`, (flow.maxSpeed * viscosity) / tension, atMost(1e-8));
}

const laplace: ValidationCase = {
  name: "drop",
  title: "Two fluids: a drop at rest",
  description: `A drop of water in air, of radius 1 mm or 10 cells, against Laplace's jump σ/R or 2σ/R, in Pa. A quarter of the plane is solved. The
spurious capillary number is μ|u|/σ, for water's viscosity and the greatest speed. In every case of two fluids the triangles are Gmsh's default
ones, with the area of the quads.`,
  quick: true,
  skip: needsGmsh,
  async run(record) {
    for (const kind of KINDS) {
      for (const axisymmetric of [false, true]) {
        const flow = await record.steadyTwoFluids({
          mesh: await meshOf(kind, sized(2 * RADIUS, 2 * RADIUS), RADIUS / 10),
          axisymmetric,
          ...WATER_IN_AIR,
          initial: { fraction: `hypot(x, y) < ${RADIUS}` },
          boundaries: QUARTER,
        });
        checkRest(
          record,
          `${kind}, ${axisymmetric ? "axisymmetric" : "plane"}`,
          flow,
          WATER_DROP,
          axisymmetric,
        );
      }
    }
  },
};

const laplaceIn3d: ValidationCase = {
  name: "drop-3d",
  title: "Two fluids: a drop at rest in 3D",
  description: `An octant of the same drop, on hexahedra and on Gmsh's tetrahedra, with edges of a tenth of the radius. Then the drop of Becker et al.
(2009), in their units: radius 0.25 in a unit cube, densities 10 and 1, ν = 1/6 and h = 1/32. Its surface tension is 0.001 here. Their
spurious capillary number on that grid is 1.2e-3.`,
  skip: needsGmsh,
  async run(record) {
    const octant = (radius: number) => ({
      initial: { fraction: `x^2 + y^2 + z^2 < ${radius ** 2}` },
      boundaries: { "*": SYMMETRY },
    });
    for (const kind of SOLID_KINDS) {
      const mesh = await cube(kind, 1.6 * RADIUS, RADIUS / 10);
      const flow = await record.steadyTwoFluids({ mesh, ...WATER_IN_AIR, ...octant(RADIUS) });
      checkRest(record, kind, flow, WATER_DROP, true);
    }
    const drop = { radius: 0.25, tension: 1e-3, viscosity: 10 / 6 };
    for (const kind of SOLID_KINDS) {
      const flow = await record.steadyTwoFluids({
        mesh: await cube(kind, 0.5, 1 / 32),
        fluids: [
          { name: "drop", density: 10, kinematicViscosity: 1 / 6 },
          { name: "outside", density: 1, kinematicViscosity: 1 / 6 },
        ],
        surfaceTension: drop.tension,
        ...octant(drop.radius),
      });
      checkRest(record, `Becker, ${kind.toLowerCase()}`, flow, drop, true);
    }
  },
};

/** The times and values at which a sampled signal turns, each from the parabola through three samples. */
function turningPoints(samples: readonly (readonly number[])[]) {
  return samples.slice(2).flatMap(([t2, y2], i) => {
    const [[t0, y0], [t1, y1]] = [samples[i], samples[i + 1]];
    const [before, after] = [(y1 - y0) / (t1 - t0), (y2 - y1) / (t2 - t1)];
    if (before * after >= 0) return [];
    const bend = (after - before) / (t2 - t0);
    const time = (t0 + t1) / 2 - before / (2 * bend);
    return { time, value: y0 + (time - t0) * (before + bend * (time - t1)) };
  });
}

const oscillating: ValidationCase = {
  name: "drop-oscillating",
  title: "Two fluids: an oscillating drop",
  description: `The plane drop starts from r = R (1 + 0.05 cos 2θ). Its period is taken over two oscillations, against Rayleigh's
ω² = 6σ/((ρ₁ + ρ₂) R³). Its rate of decay is shown beside Lamb's 4ν/R², which leaves out the air. The scheme damps so weak a wave too much.`,
  skip: needsGmsh,
  async run(record) {
    const period = 2 * Math.PI * Math.sqrt(((WATER.density + AIR.density) * RADIUS ** 3) / (6 * TENSION));
    const lamb = (4 * WATER.dynamicViscosity) / (WATER.density * RADIUS ** 2);
    for (const kind of KINDS) {
      const { history } = await record.transientTwoFluids({
        mesh: await meshOf(kind, sized(2 * RADIUS, 2 * RADIUS), RADIUS / 10),
        ...WATER_IN_AIR,
        initial: { fraction: `hypot(x, y) < ${RADIUS} * (1 + 0.05 * cos(2 * atan2(y, x)))` },
        boundaries: QUARTER,
        time: { end: 2.75 * period },
      });
      const turns = turningPoints(
        history.map(({ time, phases: { water } }) => [time, water.centroid[0] - water.centroid[1]]),
      ).filter(({ time }) => time > period / 4);
      const ours = (turns[4].time - turns[0].time) / 2;
      const swing = (i: number) => turns[i].value - turns[i + 1].value;
      record.check(`${kind}: period, ms`, 1e3 * ours, withinPercent(1e3 * period, 3));
      record.check(`${kind}: rate of decay, 1/s`, Math.log(swing(0) / swing(2)) / ours, beside(lamb));
    }
  },
};

const merging: ValidationCase = {
  name: "drops-merging",
  title: "Two fluids: merging drops",
  description: `After Wang, Shu et al. (2015), in their lattice units: two plane drops of radius 25 in a box of 240 by 200, with σ = 0.005. The
densities, 10 and 1, and ν = 0.02 are those of their drop at rest. Their drops start 6 apart and meet through their diffuse edges, and these
touch. The cells are twice as wide as theirs. The upper half is run to t = 2000, and a steady solve goes on from there. One drop of radius 25√2
must remain: without its correction of the mass, the paper's is 3.8% too small.`,
  skip: needsGmsh,
  async run(record) {
    for (const kind of KINDS) {
      const problem = {
        mesh: await meshOf(kind, { x: [-120, 120], y: [0, 100] }, 2, { x: [-60, 60], y: [0, 50] }),
        fluids: [
          { name: "drop", density: 10, kinematicViscosity: 0.02 },
          { name: "outside", density: 1, kinematicViscosity: 0.02 },
        ],
        surfaceTension: 0.005,
        boundaries: { bottom: SYMMETRY, "*": WALL },
      } as const;
      const early = await record.transientTwoFluids({
        ...problem,
        initial: { fraction: "hypot(abs(x) - 25, y) < 25" },
        time: { end: 2000 },
      });
      const flow = await record.steadyTwoFluids({ ...problem, initial: early });
      const radii = contourOf(flow).map(([x, y]) => Math.hypot(x - flow.phases.drop.centroid[0], y));
      record.check(`${kind}: final radius`, mean(radii), withinPercent(25 * Math.SQRT2, 1));
      record.check(
        `${kind}: least over greatest radius`,
        Math.min(...radii) / Math.max(...radii),
        within(1, 0.01),
      );
      if (kind === "Triangles")
        await record.picture("drops-merging", early, {
          title: "The drops at t = 2000",
          view: { x: [-70, 70], y: [0, 50] },
          width: 400,
        });
    }
  },
};

export const DROP_CASES = [laplace, laplaceIn3d, oscillating, merging];

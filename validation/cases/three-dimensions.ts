// Steady flows in three dimensions.
import { box } from "fvlbm";
import type { ValidationCase } from "../case.ts";
import { atLeast, atMost, beside, overMeshes, withinPercent } from "../expect.ts";
import { range, velocityError } from "../measure.ts";
import { extruded } from "../meshes.ts";
import { cavityProblem, checkExtrema } from "./cavity.ts";
import { channel, DIAMETER, HEIGHT } from "./schafer-turek.ts";

const DUCT_VISCOSITY = 0.1;

/** Along x, in the duct |y|, |z| ≤ ½, under unit acceleration. */
function ductVelocity([, y, z]: readonly number[]) {
  const terms = range(50).map((i) => {
    const k = (2 * i + 1) * Math.PI;
    return ((-1) ** i * 4 * Math.cos(k * y) * Math.cosh(k * z)) / (k ** 3 * Math.cosh(k / 2));
  });
  return [terms.reduce((u, term) => u - term, (0.25 - y * y) / 2) / DUCT_VISCOSITY, 0, 0];
}

const duct: ValidationCase = {
  name: "duct",
  title: "Square duct",
  description: `A body force drives the flow along a periodic duct, at Re = 7 by the greatest speed, and the Fourier series is the
reference. The number n of cubes across doubles from 8 to 256, or to 32 where each is cut into six tetrahedra. There are four along.

On hexahedra second order shows only on fine meshes: it is 1.45 from n = 16 to 32, and 1.64 from there to 64. The walls add an
error of third order, whose sign is opposite to that of the second-order error inside. On the axis the two make about
0.70/n² − 7/n³, for a speed of 0.74. So a coarse mesh is more accurate than second order predicts, and refining it gains less.`,
  quick: true,
  async run(record) {
    for (const [elements, counts, largestError] of [
      ["hexahedra", [8, 16, 32, 64, 128, 256], 3e-5],
      ["tetrahedra", [8, 16, 32], 1e-3],
    ] as const) {
      const runs = [];
      for (const n of counts) {
        const flow = await record.steady({
          mesh: box({ origin: [0, -0.5, -0.5], size: [4 / n, 1, 1], cells: [4, n, n], elements }),
          fluid: { kinematicViscosity: DUCT_VISCOSITY },
          acceleration: [1, 0, 0],
          boundaries: { left: { type: "periodic", with: "right" }, "*": { type: "wall" } },
        });
        // Every layer of cubes has the same flow, and probing all four takes longer than the solve.
        runs.push({ spacing: 1 / n, error: velocityError(flow, ductVelocity, ([x]) => x < 1 / n) });
      }
      record.checkOrder(`Order on ${elements}`, runs, atLeast(1.8));
      record.check("Error on the finest mesh", runs[runs.length - 1].error, atMost(largestError));
    }
  },
};

const cube: ValidationCase = {
  name: "cube",
  title: "Lid-driven cube",
  description: `Re = 1000, on 40 × 40 × 40 hexahedra with clustering 1.5. The extrema on the centrelines of the middle plane are held
against the spectral solution of Albensoeder and Kuhlmann (2005).`,
  async run(record) {
    const flow = await record.steady(
      cavityProblem(box({ size: [1, 1, 1], cells: [40, 40, 40], clustering: 1.5 }), 1000),
    );
    // With 36 cells a side the worst error is 1.05%.
    checkExtrema(record, "Re = 1000", flow, [-0.2803833, 0.2466511, -0.4350186], 1.5);
    await record.picture("cube", flow, { title: "Cube, Re = 1000, z = 0.5", width: 420 });
  },
};

const cylinder: ValidationCase = {
  name: "schafer-turek-3d",
  title: "Schäfer–Turek 3D-1Z",
  description: `A cylinder across a square channel at Re = 20, against Braack and Richter (2006). A 2D mesh is extruded into prisms
and hexahedra, in 16 layers that are thinner at the walls. A row gives the range over five meshes, with 48 to 64 faces on the
cylinder. Only the drag is judged: as in 2D, meshes this coarse do not give the lift to 5%.`,
  async run(record) {
    const levels = range(17).map((k) => (HEIGHT / 2) * (1 + Math.tanh(k / 8 - 1) / Math.tanh(1)));
    const across = (s: number) => (4 * s * (HEIGHT - s)) / HEIGHT ** 2;
    const [drags, lifts, differences]: number[][] = [[], [], []];
    for (const around of [48, 52, 56, 60, 64]) {
      const flow = await record.steady({
        mesh: extruded(await channel(around, 0.05, { length: 2.5, centre: 0.5 }), levels),
        fluid: { kinematicViscosity: 1e-3 },
        boundaries: {
          inlet: { type: "inlet", velocity: ({ y, z }) => [0.45 * across(y) * across(z), 0, 0] },
          outlet: { type: "outlet" },
          "*": { type: "wall" },
        },
      });
      const { drag, lift } = flow.coefficients("cylinder", {
        speed: 0.2,
        length: DIAMETER,
        area: DIAMETER * HEIGHT,
      });
      const [front, back] = [0.45, 0.55].map((x) => flow.probe([x, 0.2, HEIGHT / 2]).pressure);
      drags.push(drag);
      lifts.push(lift);
      differences.push(front - back);
      if (around === 56)
        await record.picture("schafer-turek-3d", flow, {
          title: "Schäfer-Turek 3D-1Z, middle plane",
          view: { x: [0.2, 1.2] },
        });
    }
    record.add("Drag coefficient", overMeshes(drags, withinPercent(6.18533, 2)));
    record.add("Lift coefficient", overMeshes(lifts, beside(0.009401)));
    record.add("Pressure difference", overMeshes(differences, beside(0.171)));
  },
};

export const CASES_IN_3D = [duct, cube, cylinder];

// Steady flows with exact solutions.
import { type Mesh, type Problem, polygon, rectangle } from "fvlbm";
import type { Recorder, ValidationCase } from "../case.ts";
import { atLeast, atMost, withinPercent } from "../expect.ts";
import { spacingOf, velocityError } from "../measure.ts";
import { annulus } from "../meshes.ts";

const REYNOLDS = 40;
const DECAY = REYNOLDS / 2 - Math.hypot(REYNOLDS / 2, 2 * Math.PI);

function kovasznayVelocity([x, y]: readonly number[]) {
  const [wake, phase] = [Math.exp(DECAY * x), 2 * Math.PI * y];
  return [1 - wake * Math.cos(phase), (DECAY / (2 * Math.PI)) * wake * Math.sin(phase)];
}

async function kovasznayOrder(record: Recorder, label: string, meshes: Mesh[]) {
  const runs = [];
  for (const mesh of meshes) {
    const flow = await record.steady({
      mesh,
      fluid: { kinematicViscosity: 1 / REYNOLDS },
      boundaries: { "*": { type: "inlet", velocity: ({ x, y }) => kovasznayVelocity([x, y]) } },
    });
    runs.push({ spacing: spacingOf(flow), error: velocityError(flow, kovasznayVelocity) });
  }
  record.checkOrder(`${label}: order`, runs, atLeast(1.8));
  record.check(`${label}: error on the finest mesh`, runs[runs.length - 1].error, atMost(1e-3));
}

const kovasznay: ValidationCase = {
  name: "kovasznay",
  title: "Kovasznay flow",
  description: `Kovasznay's exact wake at Re = 40 on [−0.5, 1] × [−0.5, 1.5], with its velocity imposed all round. Cells are 1/12, 1/24
and 1/48 wide. Here and below, an error is the relative L2 norm for velocity, and an order is that between the two finest
meshes or time steps. Those of the coarser pairs are in brackets, coarsest first.`,
  quick: true,
  async run(record) {
    const domain = { origin: [-0.5, -0.5], size: [1.5, 2] };
    const counts = [12, 24, 48];
    await kovasznayOrder(
      record,
      "Quads",
      counts.map((n) => rectangle({ ...domain, cells: [1.5 * n, 2 * n] })),
    );
    const triangles = counts.map((n) => polygon({ outline: { rectangle: domain }, size: 1 / n }));
    await kovasznayOrder(record, "Triangles", await Promise.all(triangles));
  },
};

const ROTATING_VISCOSITY = 0.1;

export const rotatingVelocity = ([x, y]: readonly number[]) =>
  [-y, x].map((arm) => (2 / 3) * (1 - 1 / (x * x + y * y)) * arm);

export const rotatingProblem = (around: number): Problem => ({
  mesh: annulus(1, 2, around, around / 6),
  fluid: { kinematicViscosity: ROTATING_VISCOSITY },
  boundaries: { inner: { type: "wall" }, outer: { type: "wall", velocity: ({ x, y }) => [-y / 2, x / 2] } },
});

const rotatingCouette: ValidationCase = {
  name: "rotating-couette",
  title: "Rotating Couette flow",
  description: `Chew, Shu and Peng's (2002) circles of radius 1 and 2, of which the outer moves at unit speed, with ν = 0.1. The exact
speed is (2/3)(r − 1/r), and the torque 8πν/3. The meshes are the paper's 180 × 30 quads, one half as fine and one twice as fine.`,
  quick: true,
  async run(record) {
    const solve = (around: number) => record.steady(rotatingProblem(around));
    const flows = [await solve(90), await solve(180), await solve(360)];
    const runs = flows.map((flow) => ({
      spacing: spacingOf(flow),
      error: velocityError(flow, rotatingVelocity),
    }));
    const torque = (8 * Math.PI * ROTATING_VISCOSITY) / 3;
    record.checkOrder("Order", runs, atLeast(1.8));
    record.check("Error on the finest mesh", runs[2].error, atMost(1e-3));
    record.check("Torque on the inner circle", flows[2].moment("inner")[0], withinPercent(torque, 0.5));
    record.check("Torque on the outer circle", flows[2].moment("outer")[0], withinPercent(-torque, 0.5));
  },
};

export const EXACT_STEADY_CASES = [kovasznay, rotatingCouette];

// Time-dependent flows with exact solutions, and the order of each time scheme.
import { type Flow, rectangle, type TimeOptions, type TransientProblem } from "fvlbm";
import type { Recorder, ValidationCase } from "../case.ts";
import { atMost, within } from "../expect.ts";
import { range, velocityError } from "../measure.ts";

type Untimed = Omit<TransientProblem, "time">;

const IMPLICIT_ORDERS = { backwardEuler: 1, bdf2: 2 } as const;

/** The differences between runs whose steps halve, in which the mesh's error cancels. */
export async function halveSteps(record: Recorder, problem: Untimed, time: TimeOptions & { step: number }) {
  const runs = [];
  let before: Flow["velocity"] | undefined;
  for (const step of range(4).map((halvings) => time.step / 2 ** halvings)) {
    const { velocity } = await record.transient({ ...problem, time: { ...time, step } });
    const squares = before?.reduce((sum, value, i) => sum + (value - velocity[i]) ** 2, 0);
    if (squares !== undefined) runs.push({ spacing: step, error: Math.sqrt(squares) });
    before = velocity;
  }
  return runs;
}

/** At the default tolerance, the error of iteration disturbs the finest differences: BDF2 shows orders of 1.4 to 2.2. */
const ORDER_TOLERANCE = 1e-8;

async function checkImplicitOrders(record: Recorder, problem: Untimed, end: number) {
  const closely = { ...problem, solver: { tolerance: ORDER_TOLERANCE } };
  for (const scheme of ["backwardEuler", "bdf2"] as const) {
    const runs = await halveSteps(record, closely, { end, step: end / 40, scheme });
    record.checkOrder(`Order of \`${scheme}\``, runs, within(IMPLICIT_ORDERS[scheme], 0.1));
  }
}

const COUETTE_VISCOSITY = 0.1;

export const couetteProblem = (across: number): Untimed => ({
  mesh: rectangle({ size: [4 / across, 1], cells: [4, across] }),
  fluid: { kinematicViscosity: COUETTE_VISCOSITY },
  boundaries: {
    left: { type: "periodic", with: "right" },
    top: { type: "wall", velocity: [1, 0] },
    bottom: { type: "wall" },
  },
});

export const couetteVelocity =
  (time: number) =>
  ([, y]: readonly number[]) => {
    const modes = range(100).map((i) => (i + 1) * Math.PI);
    const mode = (k: number) => (2 / k) * Math.exp(-COUETTE_VISCOSITY * k * k * time) * Math.sin(k * (1 - y));
    return [modes.reduce((u, k) => u - mode(k), y), 0];
  };

const couette: ValidationCase = {
  name: "startup-couette",
  title: "Start-up Couette flow",
  description: `A wall starts to move at t = 0, at Re = 10, as in Wang, Zhong, Cao and Zhuo (2018), with 40 cells across the gap. The
errors are against the Fourier series, with the step left to the solver. An order in time comes from the differences between
four runs whose steps halve, here from a fortieth of the run, which ends at t = 1. These runs have a \`solver.tolerance\` of 10⁻⁸:
at the default, the error of iteration is large enough to disturb the finest difference.`,
  quick: true,
  async run(record) {
    for (const end of [0.5, 2, 8]) {
      const flow = await record.transient({ ...couetteProblem(40), time: { end } });
      record.check(`Error at t = ${end}`, velocityError(flow, couetteVelocity(end)), atMost(0.005));
    }
    await checkImplicitOrders(record, couetteProblem(40), 1);
  },
};

const VORTEX_VISCOSITY = 0.05;

/** The vortices are carried along at (1, 0.5), or else advection would do no more than balance the pressure. */
function taylorGreen(x: number, y: number, time: number) {
  const [a, b, strength] = [x - time, y - time / 2, Math.exp(-2 * VORTEX_VISCOSITY * time)];
  return {
    velocity: [1 + strength * Math.sin(a) * Math.cos(b), 0.5 - strength * Math.cos(a) * Math.sin(b)],
    pressure: (strength ** 2 / 4) * (Math.cos(2 * a) + Math.cos(2 * b)),
  };
}

const vortexProblem = (cells: number): Untimed => ({
  mesh: rectangle({ size: [2 * Math.PI, 2 * Math.PI], cells: [cells, cells] }),
  fluid: { kinematicViscosity: VORTEX_VISCOSITY },
  boundaries: { left: { type: "periodic", with: "right" }, bottom: { type: "periodic", with: "top" } },
  initial: {
    velocity: ({ x, y }) => taylorGreen(x, y, 0).velocity,
    pressure: ({ x, y }) => taylorGreen(x, y, 0).pressure,
  },
});

const vortex: ValidationCase = {
  name: "taylor-green",
  title: "Taylor–Green vortex",
  description: `Decaying vortices of unit speed in a periodic square of side 2π, with ν = 0.05, carried along at (1, 0.5) until t = 2.
The errors are against the exact solution, with the step left to the solver. The orders are found as above.`,
  quick: true,
  async run(record) {
    const end = 2;
    const flow = await record.transient({ ...vortexProblem(48), time: { end } });
    record.check(
      "Error of velocity",
      velocityError(flow, ([x, y]) => taylorGreen(x, y, end).velocity),
      atMost(0.005),
    );
    const misses = flow
      .sampleLine([0, 0], [2 * Math.PI, 2 * Math.PI])
      .map(({ point: [x, y], pressure }) => Math.abs(pressure - taylorGreen(x, y, end).pressure));
    record.check("Largest error of pressure on the diagonal", Math.max(...misses), atMost(0.005));
    await checkImplicitOrders(record, vortexProblem(48), end);
  },
};

export const EXACT_TRANSIENT_CASES = [couette, vortex];

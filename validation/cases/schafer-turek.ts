// A cylinder in a channel: Schäfer and Turek (1996), Notes Numer. Fluid Mech. 52, 547.
import { type Flow, type Mesh, type Problem, polygon } from "fvlbm";
import type { Recorder, ValidationCase } from "../case.ts";
import { atMost, beside, inRange, overMeshes, withinPercent } from "../expect.ts";
import { wakeLength } from "../measure.ts";

export const HEIGHT = 0.41;
export const DIAMETER = 0.1;

/** `around` is the number of faces on the cylinder, and `size` that of the largest cells. */
export function channel(around: number, size: number, { length = 2.2, centre = 0.2 } = {}) {
  return polygon({
    outline: {
      rectangle: { size: [length, HEIGHT] },
      names: { left: "inlet", right: "outlet", bottom: "walls", top: "walls" },
    },
    holes: [
      {
        circle: { centre: [centre, 0.2], radius: DIAMETER / 2 },
        name: "cylinder",
        size: (Math.PI * DIAMETER) / around,
        layers: 4,
      },
    ],
    regions: [{ rectangle: { origin: [centre - 0.15, 0], size: [0.55, HEIGHT] }, size: size / 2 }],
    size,
  });
}

export const channelProblem = (mesh: Mesh, meanSpeed: number): Omit<Problem, "onProgress"> => ({
  mesh,
  fluid: { kinematicViscosity: 1e-3 },
  boundaries: {
    inlet: { type: "inlet", velocity: ({ y }) => [(6 * meanSpeed * y * (HEIGHT - y)) / HEIGHT ** 2, 0] },
    outlet: { type: "outlet" },
    "*": { type: "wall" },
  },
});

/** Nabh (1998). */
const NABH = { drag: 5.57953523384, lift: 0.010618948146, difference: 0.11752016697 };

function steadyFigures(flow: Flow) {
  const { drag, lift } = flow.coefficients("cylinder", { speed: 0.2, length: DIAMETER });
  return { drag, lift, difference: flow.probe([0.15, 0.2]).pressure - flow.probe([0.25, 0.2]).pressure };
}

type SteadyFigures = ReturnType<typeof steadyFigures>;

function checkSteadyFigures(record: Recorder, prefix: string, figures: readonly SteadyFigures[]) {
  for (const [quantity, key, percent] of [
    ["Drag coefficient", "drag", 0.1],
    ["Lift coefficient", "lift", 5],
    ["Pressure difference", "difference", 1],
  ] as const) {
    const values = figures.map((one) => one[key]);
    record.add(prefix + quantity, overMeshes(values, withinPercent(NABH[key], percent)));
  }
}

export const checkSteadyChannel = (record: Recorder, prefix: string, flow: Flow) =>
  checkSteadyFigures(record, prefix, [steadyFigures(flow)]);

/** Solves on nine meshes of nearly one resolution, whose cells are `coarsening` times the size of the judged ones. */
async function* nearbyFlows(record: Recorder, coarsening: number) {
  for (const around of [288, 320, 352])
    for (const size of [0.0075, 0.008, 0.0085])
      yield await record.steady(channelProblem(await channel(around / coarsening, size * coarsening), 0.2));
}

const steady: ValidationCase = {
  name: "schafer-turek-1",
  title: "Schäfer–Turek 2D-1",
  description: `Steady flow at Re = 20 past a cylinder a little below the middle of a channel (Schäfer and Turek 1996), against the
values of Nabh (1998) and the benchmark's own range for the wake. The meshes have triangles, and four rows of quads on the cylinder.
A row gives the range over nine meshes, and passes only if all do: 288, 320 or 352 faces on the cylinder, with a largest cell of
0.0075, 0.008 or 0.0085.

**Coarser meshes do not give the lift to 5%**, except by chance. It is only 0.2% of the drag, and the triangles' lack of symmetry
adds a lift of either sign. The last rows are for the same nine meshes with cells two and four times as large.`,
  quick: true,
  async run(record, quick) {
    const [figures, wakes] = [[] as SteadyFigures[], [] as number[]];
    for await (const flow of nearbyFlows(record, 1)) {
      figures.push(steadyFigures(flow));
      wakes.push(wakeLength(flow, [0.25, 0.2], 0.2));
    }
    checkSteadyFigures(record, "", figures);
    record.add("Wake length", overMeshes(wakes, inRange([0.0842, 0.0852], 0)));
    if (quick) return;
    for (const coarsening of [2, 4]) {
      const flows = [];
      for await (const flow of nearbyFlows(record, coarsening)) flows.push(flow);
      for (const key of ["drag", "lift"] as const) {
        const values = flows.map((flow) => steadyFigures(flow)[key]);
        record.add(`Cells ${coarsening} times as large: ${key}`, overMeshes(values, beside(NABH[key])));
      }
      if (coarsening === 2)
        await record.picture("schafer-turek-1", flows[4], {
          title: "Schäfer-Turek 2D-1",
          field: "pressure",
          shading: "flat",
          view: { x: [0, 0.9] },
        });
    }
  },
};

const periodic: ValidationCase = {
  name: "schafer-turek-2",
  title: "Schäfer–Turek 2D-2",
  description: `Vortex shedding in the same channel at Re = 100, with a step of 0.0035, against FeatFlow's finest results
(2014). The figures are those of the last second of six.`,
  async run(record) {
    const end = 6;
    const flow = await record.transient({
      ...channelProblem(await channel(144, 0.016), 1),
      time: { end, step: 0.0035 },
    });
    const [drag, lift] = [0, 1].map((axis) =>
      flow.statistics(({ boundaries }) => (2 * boundaries.cylinder.force[axis]) / DIAMETER, {
        from: end - 1,
        length: DIAMETER,
        speed: 1,
      }),
    );
    const steps = flow.history.filter(({ time }) => time > lift.from && time <= lift.to).length;
    record.check("Peak drag coefficient", drag.max, withinPercent(3.22739, 1));
    record.check("Peak lift coefficient", lift.max, withinPercent(0.98657, 3));
    record.check("Least lift coefficient", lift.min, withinPercent(-1.02129, 3));
    record.check("Strouhal number", lift.strouhal ?? NaN, withinPercent(0.30184, 1));
    record.check("Steps a period", steps / lift.periods, atMost(100));
    await record.picture("schafer-turek-2", flow, {
      title: "Schäfer-Turek 2D-2",
      field: "vorticity",
      range: [-40, 40],
      streamlines: false,
      width: 760,
    });
  },
};

export const SCHAFER_TUREK_CASES = [steady, periodic];

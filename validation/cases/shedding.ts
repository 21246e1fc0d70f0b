// Vortex shedding from one and two cylinders, against Tables VI to VIII of Wang, Zhong, Cao and Zhuo (2018).
import type { BoundaryCondition, TransientFlow } from "fvlbm";
import type { Recorder, ValidationCase } from "../case.ts";
import { atLeast, atMost, beside, withinPercent } from "../expect.ts";
import { openStream, streamProblem } from "./cylinder.ts";

const STEP = 0.08;
/** The time at the end of a run over which its statistics are taken. */
const WINDOW = 30;

/** Turns one way and back in the first six time units, about a period of the wake, so that shedding starts soon. */
const kicked = ([centreX, centreY]: number[], speed: number): BoundaryCondition => ({
  type: "wall",
  velocity({ x, y, t }) {
    const rate = t < 6 ? 2 * speed * Math.sin((Math.PI * t) / 3) * Math.sin((Math.PI * t) / 6) : 0;
    return [rate * (centreY - y), rate * (x - centreX)];
  },
});

async function shed(
  record: Recorder,
  centres: Record<string, number[]>,
  reynolds: number,
  end: number,
  kicks = [1, 0],
) {
  const problem = streamProblem(await openStream(centres, 96, 0.11), reynolds);
  const walls = Object.entries(centres).map(([name, centre], i) => [name, kicked(centre, kicks[i])]);
  return record.transient({
    ...problem,
    boundaries: { farfield: problem.boundaries.farfield, ...Object.fromEntries(walls) },
    time: { end, step: STEP },
  });
}

function coefficients(flow: TransientFlow, name: string) {
  const [drag, lift] = [0, 1].map((axis) =>
    flow.statistics(({ boundaries }) => 2 * boundaries[name].force[axis], {
      from: flow.time - WINDOW,
      length: 1,
      speed: 1,
    }),
  );
  return { drag, lift, strouhal: lift.strouhal ?? NaN };
}

const drawWake = (record: Recorder, name: string, title: string, flow: TransientFlow, half: number) =>
  record.picture(name, flow, {
    title,
    field: "vorticity",
    range: [-2, 2],
    streamlines: false,
    view: { x: [-2, 16], y: [-half, half] },
  });

/** Mean drag and Strouhal number: the paper's own, then those of Park, Kwon and Choi (1998). */
const SINGLE = [
  { reynolds: 60, end: 130, wang: [1.422, 0.1375], park: [1.39, 0.1353] },
  { reynolds: 80, end: 100, wang: [1.379, 0.155], park: [1.35, 0.1528] },
  { reynolds: 100, end: 90, wang: [1.358, 0.167], park: [1.33, 0.1646] },
];

const single: ValidationCase = {
  name: "shedding",
  title: "Cylinder: vortex shedding",
  description: `In the same domain, with a step of ${STEP}. The cylinder turns to and fro once at the start, so that shedding starts soon,
and the figures are for the whole periods in the last ${WINDOW} time units. The references are from Table VI of Wang, Zhong, Cao and
Zhuo (2018): their own, and those of Park, Kwon and Choi (1998).`,
  async run(record) {
    for (const { reynolds, end, wang, park } of SINGLE) {
      const flow = await shed(record, { cylinder: [0, 0] }, reynolds, end);
      const { drag, strouhal } = coefficients(flow, "cylinder");
      for (const [by, published] of Object.entries({ Wang: wang, Park: park })) {
        record.check(
          `Re = ${reynolds} (${by}): mean drag coefficient`,
          drag.mean,
          withinPercent(published[0], 3),
        );
        record.check(`Re = ${reynolds} (${by}): Strouhal number`, strouhal, withinPercent(published[1], 2));
      }
      if (reynolds === 100) await drawWake(record, "cylinder-100", "Cylinder, Re = 100", flow, 3);
    }
  },
};

/** Table VII: the paper's own figure, then that of Sharman, Lien, Davidson and Norberg (2005). */
const TANDEM = [
  {
    spacing: 2,
    end: 150,
    strouhal: [0.122, 0.123],
    upstream: { drag: [1.187, 1.168], lift: [0.003, 0.007] },
    downstream: { drag: [-0.091, -0.088], lift: [0.013, 0.027] },
  },
  {
    spacing: 4,
    end: 150,
    strouhal: [0.149, 0.148],
    upstream: { drag: [1.304, 1.277], lift: [0.329, 0.303] },
    // biome-ignore lint/suspicious/noApproximativeNumericConstant: a published figure
    downstream: { drag: [0.728, 0.707], lift: [1.015, 0.987] },
  },
];

const tandem: ValidationCase = {
  name: "tandem",
  title: "Two cylinders in tandem",
  description: `At Re = 100, with centres s diameters apart. Only the regime is judged, and no force or frequency. At s = 2 the upstream cylinder does not shed and the
other is drawn forward; at s = 4 both shed. The figures beside ours are from Table VII of Wang et al., with those of Sharman, Lien,
Davidson and Norberg (2005) in brackets. At s = 2 the small lifts are still falling slowly when the run ends, at t = 150.`,
  async run(record) {
    for (const { spacing, end, ...published } of TANDEM) {
      const flow = await shed(record, { upstream: [0, 0], downstream: [spacing, 0] }, 100, end);
      const ours = { upstream: coefficients(flow, "upstream"), downstream: coefficients(flow, "downstream") };
      const [label, bothShed] = [`s = ${spacing}`, spacing === 4];
      record.check(
        `${label}, regime: upstream r.m.s. lift`,
        ours.upstream.lift.rms,
        bothShed ? atLeast(0.2) : atMost(0.05),
      );
      record.check(
        `${label}, regime: downstream mean drag`,
        ours.downstream.drag.mean,
        bothShed ? atLeast(0.5) : atMost(0),
      );
      const show = (quantity: string, value: number, [wang, sharman]: number[]) =>
        record.check(`${label}: ${quantity} (${sharman})`, value, beside(wang));
      for (const name of ["upstream", "downstream"] as const) {
        show(`${name} mean drag`, ours[name].drag.mean, published[name].drag);
        show(`${name} r.m.s. lift`, ours[name].lift.rms, published[name].lift);
      }
      show("Strouhal number", ours.downstream.strouhal, published.strouhal);
      await drawWake(record, `tandem-${spacing}`, `Tandem, ${label}`, flow, 3);
    }
  },
};

const sideBySide: ValidationCase = {
  name: "side-by-side",
  title: "Two cylinders side by side",
  description: `At Re = 100, with centres 2.5 diameters apart. Only the regime is judged, and no force: the two shed in step, with no bias to either, and
their lifts are in phase, which is the pattern that the paper ends in; here both are turned the same way at the start. The figures beside ours are for the upper cylinder, from Table VIII of Wang et al., with those of Lee, Yang and Yoon
(2009) and Kang (2003) in brackets.`,
  async run(record) {
    const flow = await shed(record, { upper: [0, 1.25], lower: [0, -1.25] }, 100, 150, [1, 1]);
    const [upper, lower] = [coefficients(flow, "upper"), coefficients(flow, "lower")];
    const together = flow.statistics(
      ({ boundaries }) => boundaries.upper.force[1] + boundaries.lower.force[1],
      { from: flow.time - WINDOW },
    );
    record.check(
      "Regime: ratio of the two Strouhal numbers",
      upper.strouhal / lower.strouhal,
      withinPercent(1, 2),
    );
    record.check(
      "Regime: ratio of the two mean drags",
      upper.drag.mean / lower.drag.mean,
      withinPercent(1, 2),
    );
    record.check(
      "Regime: r.m.s. of the mean of the lifts, over one's",
      together.rms / upper.lift.rms,
      atLeast(0.7),
    );
    record.check("Mean drag coefficient (1.4538, 1.4272)", upper.drag.mean, beside(1.4842));
    record.check("Mean lift coefficient (0.1848, 0.1780)", upper.lift.mean, beside(0.1817));
    record.check("R.m.s. lift coefficient (0.1976, 0.1859)", upper.lift.rms, beside(0.2074));
    await drawWake(record, "side-by-side", "Side by side, s = 2.5", flow, 4.5);
  },
};

export const SHEDDING_CASES = [single, tandem, sideBySide];

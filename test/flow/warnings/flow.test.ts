import { describe, expect, it } from "vitest";
import { fieldsOf } from "../../../src/api/flow.ts";
import { rectangle, solveSteady, solveTransient } from "../../../src/index.ts";
import { itemOf } from "../../../src/mesh/points.ts";
import { reviewSteady } from "../../../src/models/incompressible/warnings/review.ts";
import { FlowWatch } from "../../../src/models/incompressible/warnings/watch.ts";
import { setUp } from "../../support/set-up.ts";
import { cavity, channel, codes, codesOf, fluid, outlet, reshaped, same, slip, wall } from "./support.ts";

/** The review of a solved flow in which one cell has been given another velocity. */
async function withSpike(problem, point, velocity) {
  const fields = fieldsOf(await solveSteady(problem));
  const away = (cell) => Math.hypot(...itemOf(fields.mesh.cellCentres, 2, cell).map((x, k) => x - point[k]));
  const [cell] = [...fields.cells.pressure.keys()].sort((a, b) => away(a) - away(b));
  fields.cells.velocity.set(velocity, 2 * cell);
  const setup = await setUp(problem);
  return reviewSteady(setup, fields, setup.forcingAt(0), { converged: true }, []);
}

describe("a flow that is too fast", () => {
  const periodic = { left: { type: "periodic", with: "right" }, "*": wall };
  const poiseuille = (reynolds) =>
    channel(
      {},
      {
        mesh: rectangle({ size: [1, 1], cells: [3, 64] }),
        boundaries: periodic,
        fluid: fluid(1 / reynolds),
        acceleration: [12 / reynolds, 0],
      },
    );

  it("for a laminar setup", async () => {
    expect(await codesOf(poiseuille(20000))).toEqual(["notLaminar"]);
    expect(await codesOf(poiseuille(2000))).toEqual([]);
  });

  it("for the cells at a wall", async () => {
    const { warnings } = await solveSteady(cavity({ fluid: fluid(2e-4) }));
    expect(warnings).toEqual([{ code: "underResolved", message: expect.stringMatching(/"top".*Refine/) }]);
    expect(await codesOf(cavity({ fluid: fluid(1e-3) }))).toEqual([]);
  });

  it("for the cells in a shear layer, though a uniform stream may cross any", async () => {
    const stream = (velocity) =>
      channel(
        {},
        { fluid: fluid(4e-5), boundaries: { left: { type: "inlet", velocity }, right: outlet, "*": slip } },
      );
    expect(await codesOf(stream(({ y }) => [y < 0.5 ? 1 : 0.3, 0]))).toEqual(["underResolved"]);
    expect(await codesOf(stream([1, 0]))).toEqual([]);
  });
});

describe("inflow through an outlet", () => {
  const water = (right) => ({
    mesh: rectangle({ size: [0.01, 0.002], cells: [20, 8] }),
    fluid: fluid(1e-6, 1000),
    acceleration: [0, -9.81],
    boundaries: { left: { type: "inlet", velocity: [0.01, 0] }, right, "*": wall },
  });

  it("names the cure where gravity is the cause", async () => {
    const { warnings } = await solveSteady(water(outlet));
    expect(warnings).toEqual([
      { code: "outletInflow", message: expect.stringContaining('hydrostatic: true on "right"') },
    ]);
    expect(await codesOf(water({ ...outlet, pressure: ({ y }) => 1e5 - 9810 * y }))).toEqual([]);
  });

  it("is not the only sign of a pressure that gravity should vary", async () => {
    expect(await codesOf({ ...water(outlet), acceleration: [0, -0.05] })).toEqual(["notHydrostatic"]);
    expect(await codesOf({ ...water(outlet), acceleration: [-9.81, 0] })).toEqual([]);
    const { boundaries, ...rest } = water({ ...outlet, pressure: ({ y }) => -9810 * y });
    const { warnings } = await solveSteady({
      ...rest,
      boundaries: { ...boundaries, left: { type: "inlet", pressure: -9 } },
    });
    expect(warnings[0]).toEqual({
      code: "notHydrostatic",
      message: expect.stringContaining('true on "left"'),
    });
  });

  it("is told where an eddy crosses it, and not where the eddy ends before it", async () => {
    const jet = { velocity: ({ y }) => [Math.max(0, 24 * (y - 0.5) * (1 - y)), 0] };
    const mesh = (length) => rectangle({ size: [length, 1], cells: [24, 10] });
    const { warnings } = await solveSteady(channel(jet, { mesh: mesh(1), fluid: fluid(0.005) }));
    expect(warnings).toEqual([
      { code: "outletInflow", message: expect.stringMatching(/"right".*downstream/) },
    ]);
    expect(await codesOf(channel(jet, { mesh: mesh(6), fluid: fluid(0.005) }))).toEqual([]);
  });

  it("is told where the whole flow runs backwards, and not where nothing moves", async () => {
    const { warnings } = await solveSteady(channel({ pressure: -1 }));
    expect(warnings).toEqual([{ code: "outletInflow", message: expect.stringContaining('"inlet"') }]);
    const still = water({ ...outlet, pressure: ({ y }) => 1e5 - 9810 * y });
    expect(await codesOf({ ...still, boundaries: { ...still.boundaries, left: wall } })).toEqual([]);
  });
});

describe("a speed that nothing explains", () => {
  it("outruns a lid, whatever the gravity", async () => {
    for (const acceleration of [undefined, [0, -9.81]]) {
      const { warnings } = await withSpike(cavity({ acceleration }), [0.3, 0.7], [1.3, 0]);
      expect(warnings).toEqual([
        { code: "unexplainedSpeed", message: expect.stringContaining("(0.3125, 0.6875)") },
      ]);
    }
    expect(codes(await withSpike(cavity(), [0.3, 0.7], [1, 0]))).toEqual([]);
  });

  it("outruns an inlet, though a contraction may", async () => {
    expect(codes(await withSpike(channel({ velocity: [1, 0] }), [1, 0.5], [6, 0]))).toEqual([
      "unexplainedSpeed",
    ]);
    const throat = ([x, y]) => [x, (y - 0.5) * (1 - 0.95 * Math.exp(-8 * (x - 1.5) ** 2))];
    const mesh = reshaped(rectangle({ size: [3, 1], cells: [36, 6] }), throat);
    const flow = await solveSteady(channel({ velocity: [1, 0] }, { mesh, fluid: fluid(1) }));
    expect(Math.max(...flow.velocity)).toBeGreaterThan(20);
    expect(flow.warnings).toEqual([]);
  });

  it("is not that of fluid which moving walls force past a body", async () => {
    const belt = { type: "wall", velocity: [1, 0] };
    const mesh = reshaped(
      rectangle({ size: [12, 1], cells: [48, 12] }),
      same,
      ([x, y]) => Math.abs(x - 6) > 0.25 || Math.abs(y - 0.5) > 0.17,
    );
    const boundaries = { left: { type: "periodic", with: "right" }, top: belt, bottom: belt, "*": wall };
    const flow = await solveSteady({ mesh, fluid: fluid(0.1), boundaries });
    expect(Math.max(...flow.velocity)).toBeGreaterThan(1.2);
    expect(flow.warnings).toEqual([]);
  });

  it("shows in a stirred vessel that gains energy", async () => {
    const velocity = ({ x, y }) => [
      Math.sin(Math.PI * x) * Math.cos(Math.PI * y),
      -Math.cos(Math.PI * x) * Math.sin(Math.PI * y),
    ];
    const states = [];
    const stirred = cavity({
      boundaries: { "*": wall },
      acceleration: [0, -9.81],
      initial: { velocity },
      time: { end: 12, step: 1, outputInterval: 2 },
      onOutput: (flow) => states.push(fieldsOf(flow)),
    });
    expect((await solveTransient(stirred)).warnings).toEqual([]);
    const setup = await setUp(stirred);
    const replayed = (...order) => {
      const watch = new FlowWatch(setup, []);
      watch.begin(states[0], 0);
      for (const [i, state] of order.entries()) watch.inspect(states[state], i + 1);
      return codes(watch.reviewAt(order.length, { speed: 1, length: 1 }));
    };
    expect(replayed(1, 0)).toEqual(["unexplainedSpeed"]);
    expect(replayed(6, 5, 4, 3, 2)).toEqual(["unexplainedSpeed"]);
    expect(replayed(6, 5)).toEqual([]);
  });
});

describe("a pressure-driven flow", () => {
  it("is ill-conditioned below 0.05 ρU², and hydrostatic pressure is no drive", async () => {
    const rising = (reynolds, g) => ({
      ...channel({ pressure: 1000 * (36 / reynolds + 3 * g) }),
      fluid: fluid(1 / reynolds, 1000),
      acceleration: [-g, 0],
    });
    for (const g of [0, 9.81]) {
      expect(await codesOf(rising(1000, g))).toEqual(["illConditioned"]);
      expect(await codesOf(rising(500, g))).toEqual([]);
    }
  });

  it("is not one that a wall or a suction drives", async () => {
    const { boundaries } = channel({ pressure: 0 });
    const dragged = { ...boundaries, top: { type: "wall", velocity: [1, 0] } };
    expect(await codesOf(channel({}, { boundaries: dragged }))).toEqual([]);
    const sucked = { ...boundaries, right: { type: "inlet", velocity: [1, 0] } };
    expect(await codesOf(channel({}, { boundaries: sucked }))).toEqual([]);
  });
});

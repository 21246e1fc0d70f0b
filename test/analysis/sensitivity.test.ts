import { describe, expect, test } from "vitest";
import { box, InputError, polygon, rectangle, solveSteady } from "../../src/index.ts";
import { heapBytesInUse } from "../../src/sparse/arena.ts";
import { agglomerated, jitteredBox, transform, withThinLayer } from "../support/meshes.ts";
import { channelWithCylinder, dot, measure, motionOf, moveNodes } from "./support.ts";

const solver = { tolerance: 1e-13 };

/** Rough from node to node, so that no error can hide in a smooth sum. */
const rough = (x, y, z = 0) => [1, 2, 3].map((k) => Math.sin(k * (91 * x + 57 * y + 33 * z) + k));

/** `changes` maps a name to the problem at a small step, and to the derivative that a sensitivity gives. */
async function checkDerivatives(problem, quantities, changes) {
  const flow = await solveSteady({ ...problem, solver });
  const found = [];
  for (const quantity of quantities) found.push(await flow.sensitivity(quantity));
  for (const [i, quantity] of quantities.entries())
    expect(found[i].value).toBeCloseTo(measure(flow, quantity), 9);
  for (const [name, [step, changed, derivative]] of Object.entries(changes)) {
    const solveAt = (h) => solveSteady({ ...problem, ...changed(h), solver, initial: flow });
    const [above, below] = [await solveAt(step), await solveAt(-step)];
    for (const [i, quantity] of quantities.entries()) {
      const difference = (measure(above, quantity) - measure(below, quantity)) / (2 * step);
      const error = Math.abs(derivative(found[i]) / difference - 1);
      expect.soft(error, `${name} of ${JSON.stringify(quantity)}`).toBeLessThan(1e-4);
    }
  }
}

function shapeChange({ mesh }, names, step, at = rough) {
  const motion = motionOf(mesh, names, at);
  return [step, (h) => ({ mesh: moveNodes(mesh, motion, h) }), ({ shape }) => dot(shape, motion)];
}

function viscosityChange({ fluid }) {
  const changed = (h) => ({ fluid: { ...fluid, kinematicViscosity: fluid.kinematicViscosity + h } });
  return [1e-4 * fluid.kinematicViscosity, changed, (found) => found.kinematicViscosity];
}

const withEntry = ({ boundaries }, name, entry) => ({
  boundaries: { ...boundaries, [name]: { ...(boundaries[name] ?? boundaries["*"]), ...entry } },
});

describe("derivatives agree with central differences", () => {
  test("round a cylinder, on triangles", async () => {
    const problem = {
      ...(await channelWithCylinder(0.06, 0.02)),
      fluid: { kinematicViscosity: 1e-3, density: 3 },
    };
    const profile = problem.boundaries.inlet.velocity;
    const inflow = (velocity) => withEntry(problem, "inlet", { velocity });
    await checkDerivatives(
      problem,
      [
        { force: "cylinder" },
        { force: ["cylinder", "inlet"], direction: [1, 2] },
        { pressureAt: [0.13, 0.21] },
        { velocityAt: [0.3, 0.25], direction: [1, -1] },
      ],
      {
        viscosity: viscosityChange(problem),
        scale: [
          1e-4,
          (h) => inflow((at) => [(1 + h) * profile(at)[0], 0]),
          (s) => s.boundaries.inlet.velocityScale,
        ],
        crossflow: [1e-5, (h) => inflow((at) => [profile(at)[0], h]), (s) => s.boundaries.inlet.velocity[1]],
        belt: [
          1e-5,
          (h) => withEntry(problem, "walls", { velocity: [h, 0] }),
          (s) => s.boundaries.walls.velocity[0],
        ],
        cylinder: shapeChange(problem, ["cylinder"], 1e-6),
        outline: shapeChange(problem, ["inlet", "outlet", "walls"], 1e-6),
      },
    );
  });

  test("in a duct that pressure drives, with a slip side and a body force", async () => {
    const problem = {
      mesh: rectangle({ size: [2, 1], cells: [12, 8], clustering: 0.8 }),
      fluid: { kinematicViscosity: 0.05, density: 2 },
      acceleration: ({ x, y }) => [0.3 * y, 0.2 * x * x],
      boundaries: {
        left: { type: "inlet", pressure: ({ y }) => 101 + 0.2 * y },
        right: { type: "outlet", pressure: 100, hydrostatic: true },
        top: { type: "slip" },
        bottom: { type: "wall" },
      },
    };
    const pushed = (h) => ({ acceleration: (at) => problem.acceleration(at).map((g, k) => g + h * (k + 1)) });
    await checkDerivatives(
      problem,
      [{ flowRate: "right" }, { force: "bottom", direction: [3, 1] }, { pressureAt: [1.9, 0.9] }],
      {
        viscosity: viscosityChange(problem),
        pressure: [
          1e-4,
          (h) => withEntry(problem, "right", { pressure: 100 + h }),
          (s) => s.boundaries.right.pressure,
        ],
        acceleration: [1e-4, pushed, (s) => dot(s.acceleration, [1, 2])],
        shape: shapeChange(problem, ["left", "right", "top", "bottom"], 1e-5),
      },
    );
  });

  test("behind a pressure inlet on triangles with thin layers, under gravity", async () => {
    const problem = {
      mesh: await polygon({
        outline: { rectangle: { size: [1.5, 1] }, layers: { count: 1, first: 0.01, on: ["bottom"] } },
        size: 0.17,
      }),
      fluid: { kinematicViscosity: 0.02, density: 2 },
      acceleration: [0.2, -3],
      boundaries: {
        left: { type: "inlet", pressure: 0.3, hydrostatic: true },
        right: { type: "outlet", hydrostatic: true },
        "*": { type: "wall" },
      },
    };
    const tilted = (h) => ({ acceleration: [0.2 + h, -3 + 2 * h] });
    await checkDerivatives(
      problem,
      [{ flowRate: "right" }, { force: ["bottom", "left"], direction: [3, 1] }, { pressureAt: [0.1, 0.07] }],
      {
        viscosity: viscosityChange(problem),
        acceleration: [1e-4, tilted, (s) => dot(s.acceleration, [1, 2])],
        shape: shapeChange(problem, ["left", "right", "top", "bottom"], 1e-7),
      },
    );
  });

  test("between two reservoirs, into one of which the fluid leaves", async () => {
    const problem = {
      mesh: await polygon({ outline: { rectangle: { size: [1.5, 1] } }, size: 0.2 }),
      fluid: { kinematicViscosity: 0.04, density: 2 },
      boundaries: {
        left: { type: "inlet", totalPressure: ({ y }) => 3 + 0.2 * y },
        right: { type: "inlet", totalPressure: 0.5 },
        "*": { type: "wall" },
      },
    };
    const raised = (h) => withEntry(problem, "right", { totalPressure: 0.5 + h });
    await checkDerivatives(problem, [{ flowRate: "right" }, { force: ["bottom", "left"] }], {
      viscosity: viscosityChange(problem),
      pressure: [1e-4, raised, (s) => s.boundaries.right.pressure],
      shape: shapeChange(problem, ["left", "right", "top", "bottom"], 1e-7),
    });
  });

  test.each([
    ["a developed rate", { flowRate: 1 }],
    ["a flat rate", { flowRate: 1, profile: "uniform" }],
    ["a speed", { speed: 1 }],
  ])("behind %s, beside a wall that slides", async (_, given) => {
    const [key] = Object.keys(given);
    const problem = {
      mesh: box({ size: [1, 1, 1], cells: [3, 3, 4] }),
      fluid: { kinematicViscosity: 0.2, density: 2 },
      boundaries: {
        left: { type: "inlet", ...given },
        right: { type: "outlet" },
        top: { type: "wall", velocity: [0.5, 0, 0.3] },
        back: { type: "slip" },
        "*": { type: "wall" },
      },
    };
    await checkDerivatives(problem, [{ force: "bottom" }, { pressureAt: [0.2, 0.6, 0.4] }], {
      [key]: [1e-4, (h) => withEntry(problem, "left", { [key]: 1 + h }), (s) => s.boundaries.left[key]],
      belt: [
        1e-4,
        (h) => withEntry(problem, "bottom", { velocity: [h, 0, 0] }),
        (s) => s.boundaries.bottom.velocity[0],
      ],
      shape: shapeChange(problem, ["left", "bottom", "front"], 1e-6),
    });
  });

  test("on general polyhedra", async () => {
    const problem = {
      mesh: agglomerated(jitteredBox({ size: [1, 1, 1], cells: [4, 4, 4], elements: "hexahedra" })),
      fluid: { kinematicViscosity: 0.2 },
      boundaries: { left: { type: "inlet", pressure: 1 }, right: { type: "outlet" }, "*": { type: "wall" } },
    };
    await checkDerivatives(problem, [{ force: "bottom" }], {
      shape: shapeChange(problem, ["left", "bottom"], 1e-6),
    });
  });

  test("at a given rate through a period", async () => {
    const problem = {
      mesh: await polygon({
        outline: { rectangle: { size: [1, 1] } },
        holes: [{ circle: { centre: [0.4, 0.55], radius: 0.2 }, name: "disc" }],
        size: 0.15,
        periodic: [["left", "right"]],
      }),
      fluid: { kinematicViscosity: 0.05, density: 2 },
      acceleration: [0.3, -1],
      boundaries: { left: { type: "periodic", with: "right", flowRate: 1 }, "*": { type: "wall" } },
    };
    await checkDerivatives(problem, [{ force: "disc", direction: [3, 1] }, { pressureAt: [0.1, 0.2] }], {
      viscosity: viscosityChange(problem),
      rate: [1e-4, (h) => withEntry(problem, "left", { flowRate: 1 + h }), (s) => s.boundaries.left.flowRate],
      acceleration: [
        1e-4,
        (h) => ({ acceleration: [0.3 + h, -1 + 2 * h] }),
        (s) => dot(s.acceleration, [1, 2]),
      ],
      shape: shapeChange(problem, ["disc"], 1e-7),
    });
  });

  test("in a closed box under gravity, whose layers cross in tiny cells", async () => {
    const problem = {
      mesh: withThinLayer(6, 20),
      fluid: { kinematicViscosity: 0.05, density: 2 },
      acceleration: [1, -3],
      boundaries: { top: { type: "wall", velocity: [1, 0] }, "*": { type: "wall" } },
    };
    await checkDerivatives(problem, [{ force: "left", direction: [3, 1] }, { pressureAt: [0.1, 0.83] }], {
      shape: shapeChange(problem, ["left", "right", "top", "bottom"], 1e-8),
    });
  });

  test.each([1, 2])("in a gap of %i cells", async (cells) => {
    const problem = {
      mesh: transform(rectangle({ size: [16, 1], cells: [16, cells] }), ([x, y]) => [x, y * (1 + 0.05 * x)]),
      fluid: { kinematicViscosity: 0.5 },
      boundaries: {
        left: { type: "inlet", pressure: 3 },
        right: { type: "outlet" },
        bottom: { type: "wall", velocity: [0.2, 0] },
        top: { type: "wall" },
      },
    };
    const faster = (h) => withEntry(problem, "bottom", { velocity: [0.2 + h, 0] });
    await checkDerivatives(problem, [{ flowRate: "right" }, { force: "top" }], {
      belt: [1e-4, faster, (s) => s.boundaries.bottom.velocity[0]],
      // At the open ends a fit has too few cells across to depend smoothly on the nodes.
      shape: shapeChange(problem, ["top", "bottom"], 1e-5, (x, y) =>
        Math.abs(x - 8) < 2.5 ? rough(x, y) : [0, 0],
      ),
    });
  });

  test("in a closed region with flow through it", async () => {
    const problem = {
      mesh: rectangle({ size: [1, 1], cells: [10, 10] }),
      fluid: { kinematicViscosity: 0.02 },
      boundaries: {
        left: { type: "inlet", velocity: ({ y }) => [y * (1 - y), 0] },
        right: { type: "inlet", velocity: [1 / 6, 0] },
        top: { type: "wall", velocity: ({ x }) => [Math.sin(Math.PI * x), 0] },
        bottom: { type: "wall" },
      },
    };
    const faster = (h) => withEntry(problem, "right", { velocity: [(1 + h) / 6, 0] });
    await checkDerivatives(problem, [{ force: "top", direction: [1, 1] }, { pressureAt: [0.3, 0.85] }], {
      viscosity: viscosityChange(problem),
      outflow: [1e-4, faster, (s) => s.boundaries.right.velocityScale],
      shape: shapeChange(problem, ["left", "right", "top", "bottom"], 1e-6),
    });
  });

  test("in a periodic channel", async () => {
    const flat = rectangle({ size: [1, 1], cells: [8, 8] });
    const wave = (x) => [0.3 * Math.cos(4 * Math.PI * x), Math.sin(2 * Math.PI * x + 1)];
    const problem = {
      mesh: moveNodes(flat, motionOf(flat, ["bottom"], wave), 0.04),
      fluid: { kinematicViscosity: 0.05 },
      acceleration: [1, 0],
      boundaries: { left: { type: "periodic", with: "right" }, "*": { type: "wall" } },
    };
    const motion = motionOf(flat, ["bottom", "left", "right"], (x, y) => wave(x + 3.3 * y));
    await checkDerivatives(problem, [{ flowRate: "right" }, { flowRate: "left" }, { force: "top" }], {
      viscosity: viscosityChange(problem),
      shape: [1e-5, (h) => ({ mesh: moveNodes(problem.mesh, motion, h) }), ({ shape }) => dot(shape, motion)],
    });
  });

  test("through a named section", async () => {
    const plain = rectangle({ size: [2, 1], cells: [8, 6], elements: "triangles" });
    const faces = plain.neighbours
      .map((_, face) => face)
      .filter(
        (face) => Math.abs(plain.faceCentres[2 * face] - 1) < 1e-9 && plain.faceCentres[2 * face + 1] < 0.5,
      );
    const problem = {
      mesh: { ...plain, interiorGroups: [{ name: "gate", faces }] },
      fluid: { kinematicViscosity: 0.05 },
      boundaries: {
        left: { type: "inlet", velocity: ({ y }) => [y, 0] },
        right: { type: "outlet" },
        "*": { type: "wall" },
      },
    };
    await checkDerivatives(problem, [{ flowRate: "gate" }], {
      viscosity: viscosityChange(problem),
      shape: shapeChange(problem, ["bottom"], 1e-5),
    });
  });

  test.each([
    ["hexahedra", [5, 5, 5]],
    ["tetrahedra", [3, 3, 3]],
  ])("on %s", async (elements, cells) => {
    const problem = {
      mesh: box({ size: [1.5, 1, 1], cells, elements }),
      fluid: { kinematicViscosity: 0.05 },
      boundaries: {
        left: { type: "inlet", velocity: ({ y, z }) => [4 * y * (1 - y) * z, 0.1 * z, 0] },
        right: { type: "outlet" },
        front: { type: "slip" },
        "*": { type: "wall" },
      },
    };
    await checkDerivatives(
      problem,
      [{ force: "top", direction: [1, 1, 1] }, { velocityAt: [1.1, 0.37, 0.85] }],
      {
        viscosity: viscosityChange(problem),
        shape: shapeChange(problem, ["left", "right", "top", "bottom", "back", "front"], 1e-5),
      },
    );
  });
});

describe("sensitivity", () => {
  const channel = (speed = () => 1) => ({
    mesh: rectangle({ size: [2, 1], cells: [8, 12] }),
    fluid: { kinematicViscosity: 0.1 },
    boundaries: {
      left: { type: "inlet", velocity: ({ y }) => [6 * speed() * y * (1 - y), 0] },
      right: { type: "outlet" },
      "*": { type: "wall" },
    },
  });

  test("is the same at every call, and leaves no memory behind", async () => {
    const flow = await solveSteady(channel());
    const first = await flow.sensitivity({ force: ["top", "bottom"] });
    const before = heapBytesInUse();
    const [again] = await Promise.all([0, 1].map(() => flow.sensitivity({ force: ["top", "bottom"] })));
    expect(heapBytesInUse()).toBe(before);
    // Poiseuille's drag is 12 ν U L / H.
    expect(first.kinematicViscosity).toBeCloseTo(24, 4);
    expect(again.kinematicViscosity).toBe(first.kinematicViscosity);
  });

  test.each([
    [{}, /exactly one of/],
    [{ force: "top", flowRate: "left" }, /exactly one of/],
    [{ forse: "top" }, /Did you mean "force"/],
    [{ force: "roof" }, /No boundary is named "roof"/],
    [{ force: [] }, /name of a boundary/],
    [{ force: "top", direction: [0, 0] }, /must not be zero/],
    [{ flowRate: "left", direction: [1, 0] }, /has no direction/],
    [{ pressureAt: [3, 0] }, /outside the mesh/],
  ])("refuses %j", async (quantity, message) => {
    await expect((await solveSteady(channel())).sensitivity(quantity)).rejects.toThrow(message);
  });

  test("refuses a flow that is no solution, or whose problem has changed", async () => {
    const early = await solveSteady({ ...channel(), solver: { maxIterations: 1, allowUnconverged: true } });
    await expect(early.sensitivity({ force: "top" })).rejects.toThrow(InputError);
    let speed = 1;
    const flow = await solveSteady(channel(() => speed));
    speed = 2;
    await expect(flow.sensitivity({ force: "top" })).rejects.toThrow(/no longer as in the solve/);
  });
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fieldsOf } from "../../src/api/flow.ts";
import { InputError } from "../../src/errors.ts";
import { meshFromArrays } from "../../src/mesh/arrays.ts";
import { box, rectangle } from "../../src/mesh/grid.ts";
import { distance, itemOf, type Point } from "../../src/mesh/points.ts";
import type { Mesh } from "../../src/mesh/types.ts";
import { probeWeights } from "../../src/results/probe.ts";
import { curlOf, DENSITY, exactFlow, VISCOSITY } from "../support/exact-flow.ts";
import {
  annulus,
  irregularTriangles,
  jitteredBox,
  mixedPolygons,
  seededRandom,
  toArrays,
  transform,
} from "../support/meshes.ts";

const { sin, cos, PI, abs, hypot, log, log2 } = Math;
const square = (n: number) => ({ size: [1, 1], cells: [n, n] });
const cube = (n: number) => ({ size: [1, 1, 1], cells: [n, n, n] });
const ring = (n: number) => annulus(rectangle({ size: [1, 1], cells: [n, 4 * n] }), 1, 2);
const greatest = (errors: number[]) => Math.max(...errors.map(abs));
const open = { left: "inlet", right: "outlet", bottom: "inlet", top: "inlet" } as const;

/** Random points of the unit square or cube, many of them on its sides and corners. */
function points(dimension: number, count: number): number[][] {
  const random = seededRandom(7);
  return Array.from({ length: count }, () =>
    Array.from({ length: dimension }, () => Math.max(0, Math.min(1, 1.4 * random() - 0.2))),
  );
}

const quadratic = ([x, y, z = 0]: Point) => 1 + x - 2 * y + z + 3 * x * y - x * x + y * y - y * z + z * z;
const quadraticFlow = {
  velocity: (p: Point) => p.map((_, i) => (i + 1) * quadratic(p)),
  pressure: quadratic,
};

/** Couette flow between circles of radius 1 and 2, with the inner one turning at unit speed. */
const couette = {
  velocity: ([x, y]: Point) => [-y, x].map((value) => (value * (4 / (x * x + y * y) - 1)) / 3),
  psi: (r: number) => (r * r - 4) / 6 - (4 / 3) * log(r / 2),
};

const poiseuille = {
  velocity: ([, y]: Point) => [6 * y * (1 - y), 0],
  pressure: ([x]: Point) => 12 * DENSITY * VISCOSITY * (1 - x),
  types: { left: "inlet", right: "outlet" } as const,
};

describe("probes", () => {
  test.each<[string, () => Mesh]>([
    ["graded quads", () => rectangle({ ...square(10), clustering: 1.5 })],
    ["triangles", () => irregularTriangles(square(8))],
    ["polygons", () => mixedPolygons(square(10))],
    ["tetrahedra", () => jitteredBox(cube(4))],
    ["warped hexahedra", () => jitteredBox({ ...cube(6), elements: "hexahedra" })],
  ])("are exact for a quadratic on %s, corners included", (_, make) => {
    const flow = exactFlow(make(), quadraticFlow);
    for (const point of points(flow.mesh.dimension, 200)) {
      const { velocity, pressure } = flow.probe(point);
      expect(
        greatest([pressure - quadratic(point), velocity[1] - 2 * quadratic(point)]),
        `${point}`,
      ).toBeLessThan(1e-7);
    }
  });

  test("converge at third order or better", () => {
    const wave = ([x, y]: Point) => sin(3 * x + 1) * cos(4 * y);
    const [coarse, fine] = [12, 48].map((n) => {
      const flow = exactFlow(irregularTriangles(square(n)), {
        velocity: (p) => [wave(p), 0],
        pressure: wave,
      });
      // The largest error is at a corner, and depends on how the diagonals there happen to fall.
      return points(2, 300).reduce(
        (sum, point) => sum + Math.abs(flow.probe(point).pressure - wave(point)),
        0,
      );
    });
    expect(log2(coarse / fine) / 2).toBeGreaterThan(2.8);
  });

  test("do not depend on units, position, rotation or an aspect ratio of 1000", () => {
    const grid = rectangle(square(8));
    const options = { seed: 1, numRuns: 20 };
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 359 }), fc.integer({ min: -6, max: 4 }), (degrees, exponent) => {
        const [c, s, size] = [cos((degrees * PI) / 180), sin((degrees * PI) / 180), 10 ** exponent];
        const there = ([x, y]: Point) => [
          size * (5 + c * x - (s * y) / 1000),
          size * (s * x + (c * y) / 1000),
        ];
        const back = ([x, y]: Point) => [
          c * (x / size - 5) + (s * y) / size,
          1000 * ((c * y) / size - s * (x / size - 5)),
        ];
        const flow = exactFlow(transform(grid, there), {
          velocity: () => [0, 0],
          pressure: (p) => quadratic(back(p)),
        });
        expect(greatest(points(2, 30).map((p) => flow.probe(there(p)).pressure - quadratic(p)))).toBeLessThan(
          1e-6,
        );
      }),
      options,
    );
  });

  test("give a wall's own velocity, whatever the cells hold", () => {
    const flow = exactFlow(irregularTriangles(square(8)), { velocity: ([, y]) => [Number(y === 1), 0] });
    flow.velocity.fill(5);
    for (const x of [0.125, 0.3, 0.5, 0.99]) {
      expect(flow.probe([x, 1]).velocity[0]).toBeCloseTo(1, 12);
      expect(flow.probe([x, 0]).velocity).toEqual([0, 0]);
    }
  });

  test("do not see through a wall of no thickness", () => {
    const { nodes, cells, boundaries } = toArrays(rectangle(square(6)));
    const copy = (list: number[]) => list.map((node) => node + nodes.length);
    const twice = meshFromArrays({
      nodes: [...nodes, ...nodes.map(([x, y]) => [x, y + 1 + 1e-9])],
      cells: [...cells, ...cells.map(copy)],
      boundaries: { plate: [...boundaries.top, ...boundaries.bottom.map(copy)] },
    });
    const flow = exactFlow(twice, { velocity: () => [0, 0], pressure: ([, y]) => Math.sign(y - 1) });
    expect(flow.probe([0.5, 0.999]).pressure).toBeCloseTo(-1, 12);
    expect(flow.probe([0.5, 1.001]).pressure).toBeCloseTo(1, 12);
  });

  test("work in a mesh one cell thick, and in a single cell", () => {
    const slab = exactFlow(box({ size: [1, 1, 0.1], cells: [6, 6, 1] }), {
      velocity: () => [0, 0, 0],
      pressure: ([x, y]) => x * y,
    });
    expect(slab.probe([0.3, 0.7, 0.02]).pressure).toBeCloseTo(0.21, 10);
    expect(
      exactFlow(rectangle(square(1)), { velocity: () => [0, 0], pressure: () => 3 }).probe([0.1, 1]).pressure,
    ).toBeCloseTo(3, 12);
  });

  test("accept the true curve of a boundary, and refuse what is really outside", () => {
    const flow = exactFlow(ring(8), { ...couette, pressure: ([x]) => x });
    for (let angle = 0; angle < 7; angle += 0.07) {
      for (const r of [1, 2])
        expect(abs(flow.probe([r * cos(angle), r * sin(angle)]).pressure - r * cos(angle))).toBeLessThan(
          0.011,
        );
    }
    expect(() => flow.probe([0, 2.05])).toThrow(/outside the mesh.*y from -2 to 2/);
    expect(() => flow.probe([0.5, 0])).toThrow(/in a body/);
    expect(() => exactFlow(rectangle(square(4)), poiseuille).probe([0.99, 1.01])).toThrow(InputError);
    for (const bad of [[1], [1, Number.NaN], [1, 1, 1], undefined, "11"])
      expect(() => flow.probe(bad as Point)).toThrow(/2 finite numbers/);
  });

  test("expose their weights", () => {
    const flow = exactFlow(mixedPolygons(square(8)), poiseuille);
    const { cells, cellWeights, faces, faceWeights } = probeWeights(
      fieldsOf({ ...flow }),
      [0.97, 0.4],
    ).pressure;
    expect(faces.length).toBeGreaterThan(0);
    expect([...cellWeights, ...faceWeights].reduce((a, b) => a + b)).toBeCloseTo(1, 12);
    const before = flow.probe([0.97, 0.4]).pressure;
    flow.pressure[cells[1]] += 1;
    expect(flow.probe([0.97, 0.4]).pressure - before).toBeCloseTo(cellWeights[1], 12);
  });

  test("along a line skip a hole", () => {
    const samples = exactFlow(ring(16), couette).sampleLine([-2, 0], [2, 0], 9);
    expect(samples.map(({ point }) => point[0])).toEqual([-2, -1.5, -1, 1, 1.5, 2]);
    expect(samples[4].distance).toBe(3.5);
    expect(samples[4].velocity[1]).toBeCloseTo(couette.velocity([1.5, 0])[1], 3);
  });
});

describe("loads", () => {
  const flow = exactFlow(rectangle(square(8)), poiseuille);
  const shear = 6 * DENSITY * VISCOSITY;

  test("add up over names, each face once", () => {
    expect(flow.force(["top", "bottom", "top"])[0]).toBeCloseTo(2 * shear, 8);
    expect(flow.flowRate("left")).toBeCloseTo(-1, 12);
    expect(flow.flowRate(["left", "right"])).toBeCloseTo(0, 12);
    expect(() => flow.force("Top")).toThrow(/"Top".*"left", "right", "bottom", "top"/);
  });

  test("appear in a summary that is plain JSON", () => {
    const summary = flow.summary([[0.5, 0.5]]);
    expect(Object.keys(summary).join(" ")).toBe(
      "converged reason cells newtonIterations linearIterations residual seconds reynoldsNumber reynoldsScales warnings probes boundaries",
    );
    expect(summary.probes[0].velocity[0]).toBeCloseTo(1.5, 10);
    expect(JSON.parse(JSON.stringify(summary)).boundaries.right.flowRate).toBeCloseTo(1, 12);
  });

  test("become coefficients along any direction", () => {
    const { drag, lift } = flow.coefficients("top", { speed: 2, length: 0.5 });
    expect([drag, lift]).toEqual([expect.closeTo(shear / 2, 8), expect.closeTo(shear / 2, 8)]);
    expect(flow.coefficients("top", { speed: 2, length: 0.5, direction: [0, 3] }).lift).toBeCloseTo(
      -drag,
      12,
    );
    expect(() => flow.coefficients("top", { speed: 0, length: 1 })).toThrow(/speed/);
    expect(() => flow.coefficients("top", { speed: 1, length: 1, direction: [0, 0] })).toThrow(/zero/);
  });

  test("give the torque of Couette flow, and a moment in 3D", () => {
    // The midpoint rule on a polygon of 32 sides gives the exact torque times tan(π/32)/(π/32).
    const torque = ((-16 * PI * DENSITY * VISCOSITY) / 3) * (Math.tan(PI / 32) / (PI / 32));
    expect(exactFlow(ring(8), couette).moment("left")).toEqual([expect.closeTo(torque, 6)]);
    const pressed = exactFlow(box(cube(2)), { velocity: ([, y, z]) => [0, -z, y], pressure: () => 1 });
    expect(pressed.moment("top", [0, 0, 0.25])).toEqual(
      [-0.25, 0, 0.5].map((value) => expect.closeTo(value, 8)),
    );
    expect(itemOf(pressed.vorticity, 3, 5)).toEqual([2, 0, 0].map((value) => expect.closeTo(value, 8)));
    expect(() => pressed.coefficients("top", { speed: 1, length: 1 })).toThrow(/area/);
  });

  test.each([2, 3])("include the flow through interior faces in %dD", (dimension) => {
    const grid =
      dimension === 2
        ? rectangle({ ...square(8), elements: "triangles" })
        : box({ ...cube(4), elements: "tetrahedra" });
    const faces = new Int32Array(grid.interiorFaceCount).map((_, face) => face);
    const middle = faces.filter((face) => abs(grid.faceCentres[dimension * face] - 0.5) < 1e-12);
    const mesh = {
      ...grid,
      interiorGroups: [
        { name: "middle", faces: middle },
        { name: "all", faces },
      ],
    };
    const sheared = exactFlow(mesh, { velocity: (p) => p.map((_, i) => (i === 0 ? -4 * p[1] : 1)) });
    expect(sheared.flowRate("middle")).toBeCloseTo(-2, 9);
    expect(() => sheared.force("middle")).toThrow(/inside the fluid/);
    expect(() => sheared.flowRate("all")).toThrow(/branches/);
  });
});

describe("the stream function", () => {
  const error = (flow: ReturnType<typeof exactFlow>, exact: (x: number, y: number) => number) =>
    greatest(
      Array.from(
        flow.streamFunction(),
        (psi, node) => psi - exact(flow.mesh.nodes[2 * node], flow.mesh.nodes[2 * node + 1]),
      ),
    );

  test("is of second order on irregular triangles", () => {
    const psi = (x: number, y: number) => y + sin(4 * x) * sin(3 * y);
    const [coarse, fine] = [10, 40].map((n) =>
      error(exactFlow(irregularTriangles(square(n)), { velocity: curlOf(psi), types: open }), psi),
    );
    expect(log2(coarse / fine) / 2).toBeGreaterThan(1.8);
    // The trapezoidal rule's error, h²|∇²ψ|/12.
    expect(fine).toBeLessThan(25 / 40 ** 2 / 12);
  });

  test("finds the value on a hole", () => {
    const [coarse, fine] = [8, 16].map((n) =>
      error(exactFlow(ring(n), couette), (x, y) => couette.psi(hypot(x, y))),
    );
    expect(log2(coarse / fine)).toBeGreaterThan(1.8);
    expect(fine).toBeLessThan(2e-3);
  });

  test("is refused around a source, and in 3D", () => {
    const source = exactFlow(ring(4), {
      velocity: ([x, y]) => [x / (x * x + y * y), y / (x * x + y * y)],
      types: open,
    });
    expect(() => source.streamFunction()).toThrow(/net flow/);
    expect(() => exactFlow(box(cube(2)), quadraticFlow).streamFunction()).toThrow(/2D/);
  });
});

describe("vortices and streamlines", () => {
  const cells = (x: number, y: number) => sin(3 * PI * x) * sin(PI * y);

  test.each<[string, Mesh]>([
    ["nodes", rectangle(square(36))],
    ["cell centres", rectangle(square(39))],
    ["irregular triangles", irregularTriangles(square(36))],
  ])("centres are found between cells and on %s, down to a millionth of the strongest", (_, mesh) => {
    const decay = 21;
    const psi = (x: number, y: number) => cells(x, y) * Math.exp(-decay * x);
    const found = exactFlow(mesh, { velocity: curlOf(psi) }).vortices();
    expect(found).toHaveLength(3);
    found.forEach(({ point, streamFunction, vorticity }, k) => {
      const x = Math.atan((3 * PI) / decay) / (3 * PI) + k / 3;
      expect(distance(point, [x, 0.5])).toBeLessThan(0.003);
      expect(abs(streamFunction / psi(x, 0.5) - 1)).toBeLessThan(0.06);
      expect(Math.sign(vorticity)).toBe((-1) ** k);
    });
    const symmetric = exactFlow(mesh, { velocity: curlOf(cells) }).vortices();
    expect(symmetric.map(({ point }) => point[0]).sort()).toEqual(
      [1, 3, 5].map((k) => expect.closeTo(k / 6, 3)),
    );
  });

  test("saddles, shear and rest hold no vortex", () => {
    for (const velocity of [
      ([x, y]: Point) => [x - 0.5, 0.5 - y],
      ([, y]: Point) => [y - 0.47, 0],
      () => [0, 0],
    ]) {
      expect(exactFlow(irregularTriangles(square(10)), { velocity, types: open }).vortices()).toEqual([]);
    }
  });

  test("a closed streamline keeps to its level and goes round once", () => {
    const { points, closed } = exactFlow(irregularTriangles(square(24)), {
      velocity: curlOf(cells),
    }).streamline([0.5, 0.2]);
    expect(closed).toBe(true);
    expect(greatest(points.map(([x, y]) => cells(x, y) - cells(0.5, 0.2)))).toBeLessThan(2e-3);
    expect(points.filter(([, y], k) => k > 0 && y > 0.5 !== points[k - 1][1] > 0.5)).toHaveLength(2);
  });

  test("an open one runs from inlet to outlet, and a helix rises", () => {
    const flow = exactFlow(mixedPolygons(square(8)), poiseuille);
    const { points } = flow.streamline([0.5, 0.3]);
    expect(
      greatest([distance(points[0], [0, 0.3]), distance(points[points.length - 1], [1, 0.3])]),
    ).toBeLessThan(1e-4);
    expect(flow.streamline([0.5, 0.3], { direction: "backward", length: 0.2 }).points[0][0]).toBeCloseTo(
      0.3,
      9,
    );
    expect(flow.streamline([0.5, 0]).points).toHaveLength(1);
    const helix = exactFlow(box(cube(5)), { velocity: ([x, y]) => [0.5 - y, x - 0.5, 0.1] }).streamline([
      0.8, 0.5, 0,
    ]);
    expect(
      distance(helix.points[helix.points.length - 1], [0.5 + 0.3 * cos(10), 0.5 + 0.3 * sin(10), 1]),
    ).toBeLessThan(1e-3);
  });
});

describe("along a boundary", () => {
  test("samples are in order, and shear is positive downstream on both walls", () => {
    const samples = exactFlow(irregularTriangles(square(5)), poiseuille).sampleBoundary(["top", "bottom"]);
    expect(samples.map(({ boundary, piece }) => boundary + piece)).toEqual([
      ...Array(5).fill("bottom0"),
      ...Array(5).fill("top1"),
    ]);
    samples.forEach(({ distance, point, shear, pressure }, k) => {
      const x = 0.1 + 0.2 * (k % 5);
      expect(
        greatest([
          distance - x,
          point[0] - x,
          shear - 6 * DENSITY * VISCOSITY,
          pressure - poiseuille.pressure([x]),
        ]),
      ).toBeLessThan(1e-8);
    });
  });

  test("a bubble separates and reattaches where its shear is zero", () => {
    const psi = (x: number, y: number) => y * y * ((x - 0.31) * (x - 0.77) + y);
    const flow = exactFlow(rectangle(square(50)), { velocity: curlOf(psi), types: open, step: 1e-4 });
    expect(flow.separationPoints("bottom").map(({ type, point }) => [type, point[0]])).toEqual([
      ["separation", expect.closeTo(0.31, 3)],
      ["reattachment", expect.closeTo(0.77, 3)],
    ]);
  });

  test("a body is followed from its nose over the top", () => {
    const psi = (x: number, y: number) => y * (1 - 1 / hypot(x, y)) ** 2;
    const flow = exactFlow(ring(8), { velocity: curlOf(psi), step: 1e-4 });
    const [first] = flow.sampleBoundary("left");
    expect([first.point[0] < -0.99, first.point[1] > 0, first.shear > 0]).toEqual([true, true, true]);
    const found = flow.separationPoints("left").sort((a, b) => a.point[0] - b.point[0]);
    expect(found.map(({ type, point }) => [type, point[0]])).toEqual([
      ["reattachment", expect.closeTo(-1, 5)],
      ["separation", expect.closeTo(1, 5)],
    ]);
  });
});

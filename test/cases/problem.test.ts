import fc from "fast-check";
import * as math from "mathjs";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/errors.ts";
import { resolveProblem } from "../../src/flow/prepare.ts";
import { initialValues } from "../../src/flow/start.ts";
import type { Position, Problem } from "../../src/index.ts";
import { compileExpression } from "../../src/input/expression.ts";
import { meshFromArrays } from "../../src/mesh/arrays.ts";
import { box, rectangle } from "../../src/mesh/grid.ts";
import { inner, itemOf, minus } from "../../src/mesh/points.ts";
import { FaceKind } from "../../src/models/incompressible/face-kind.ts";
import type { ResolvedProblem } from "../../src/models/incompressible/input/resolve.ts";
import { annulus, jitteredBox, mixedPolygons, transform } from "../support/meshes.ts";
import { resolved } from "../support/set-up.ts";

const square = rectangle({ size: [1, 1], cells: [8, 8], clustering: 1 });
const wall = { type: "wall" };
const outlet = { type: "outlet" };
const inlet = (velocity: unknown) => ({ type: "inlet", velocity });

const resolve = (boundaries: unknown, more: object = {}) =>
  resolved({ mesh: square, fluid: { kinematicViscosity: 0.01 }, boundaries, ...more } as Problem);

const facesOf = ({ patches }: ResolvedProblem, name: string) => [
  ...(patches.find((patch) => patch.name === name)?.faces ?? []),
];

function flowRates(problem: ResolvedProblem, name: string, t = 0): number[] {
  const { dimension, faceAreas, interiorFaceCount } = problem.mesh;
  const { velocity } = problem.valuesAt(t);
  return facesOf(problem, name).map((face) =>
    inner(itemOf(velocity, dimension, face - interiorFaceCount), itemOf(faceAreas, dimension, face)),
  );
}

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

const kindsOf = (problem: ResolvedProblem, name: string) => [
  ...new Set(facesOf(problem, name).map((face) => problem.tags[face - problem.mesh.interiorFaceCount])),
];

describe("expressions", () => {
  const at = { x: 0.3, y: 2, z: -1.5, t: 0.25 };
  const evaluate = async (text: string) => (await compileExpression(text, []))(at);

  it("agree with mathjs", async () => {
    const { term } = fc.letrec<{ term: string }>((tie) => ({
      term: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom("x", "y", "t", "pi", "e", "2", "0.5", "1e-1"),
        fc
          .tuple(tie("term"), fc.constantFrom("+", "-", "*", "/"), tie("term"))
          .map((parts) => parts.join(" ")),
        fc
          .tuple(fc.constantFrom("", "-", "sin", "tanh", "abs", "erf"), tie("term"))
          .map(([f, a]) => `${f}(${a})`),
        fc.tuple(fc.constantFrom("-y^", "2^-", "x^t^"), tie("term")).map((parts) => parts.join("")),
        fc
          .tuple(tie("term"), tie("term"))
          .map(([a, b]) => `(${a} <= ${b} and y > 1 ? max(${a}, x, t) : ${b})`),
      ),
    }));
    const agree = async (text: string) => {
      const [ours, theirs] = [await evaluate(text), math.evaluate(text, { ...at })];
      fc.pre(Number.isFinite(theirs) && !Number.isNaN(ours));
      expect(Math.abs(ours - theirs)).toBeLessThanOrEqual(1e-12 * Math.abs(theirs));
    };
    await fc.assert(fc.asyncProperty(term, agree), { seed: 1, numRuns: 200 });
  });

  it.each([
    ["4y(1 - y)", -8],
    ["2 pi t", Math.PI / 2],
    ["y**3 % 5", 3],
    ["mod(z, 1)", 0.5],
    ["0 < x < 0.2", 0],
    ["z < x < y", 1],
    ["x == 0.1 + 0.2", 1],
    ["not x > 1 && (y < 0 || true)", 1],
    ["sqrt(z) > 0 ? 1 : 2", Number.NaN],
  ])("%s is %d", async (text, value) => expect(await evaluate(text)).toBe(value));

  it.each([
    ["x = 1", /cannot assign/],
    ["f(x) = x", /unknown name "f"/],
    ["import(1)", /unknown name "import"/],
    ["x.constructor", /no properties/],
    ["Math.sin(x)", /no properties/],
    ["constructor", /unknown name/],
    ["1:1e12", /unexpected ":"/],
    ["1e9!", /cannot read/],
    ["sine(x)", /Did you mean "sin"/],
    ["sin(x, y)", /takes 1 argument/],
    ["1/2x", /two ways/],
    ["0,5", /Decimals take a point/],
    ["(1 + x", /ends too soon/],
    ["(".repeat(1000), /nested/],
    ["1+".repeat(1e5), /more than 4000/],
  ])("refuse case %#", (text, message) => expect(evaluate(text)).rejects.toThrow(message));
});

describe("boundaries", () => {
  it('are taken by "where", then by name, then by "*"', async () => {
    const problem = await resolve({
      "*": wall,
      left: { type: "Symmetry" },
      jet: { type: "inlet", pressure: "2 + y", where: "x == 0 and y > 0.5" },
      right: { ...outlet, where: ({ x, y }: Position) => x > 0.999 && y < 0.5 },
    });
    const counts = Object.fromEntries(problem.patches.map(({ name, faces }) => [name, faces.length]));
    expect(counts).toEqual({ jet: 4, left: 4, right: 4, "right (rest)": 4, bottom: 8, top: 8 });
    expect(["jet", "left", "right", "top"].flatMap((name) => kindsOf(problem, name))).toEqual([
      FaceKind.pressureInlet,
      FaceKind.slip,
      FaceKind.pressure,
      FaceKind.velocity,
    ]);
    const [face] = facesOf(problem, "jet");
    expect(problem.valuesAt(0).pressure[face - square.interiorFaceCount]).toBeCloseTo(
      2 + square.faceCentres[2 * face + 1],
      14,
    );
    expect([...problem.openRegions]).toEqual([1]);
  });

  it("average a profile over each face, exactly to degree five", async () => {
    const flat = await resolve({ left: inlet(["6 * y^5 * (1 + t)", 0]), right: outlet, "*": wall });
    expect(sum(flowRates(flat, "left", 1))).toBeCloseTo(-2, 13);
    expect(flat.steady).toBe(false);
    for (const elements of ["hexahedra", "tetrahedra"] as const) {
      const mesh = jitteredBox({ size: [1, 1, 1], cells: [2, 3, 2], elements });
      const duct = await resolve(
        { left: inlet(["12 * y^3 * z^2", 0, 0]), right: outlet, "*": wall },
        { mesh },
      );
      expect(sum(flowRates(duct, "left"))).toBeCloseTo(-1, 13);
      expect(duct.steady).toBe(true);
    }
  });

  it("make a farfield an outlet only where the stream leaves", async () => {
    const problem = await resolve({ "*": { type: "farfield", velocity: [1, 0.02] } });
    expect(["left", "top", "bottom", "right"].flatMap((name) => kindsOf(problem, name))).toEqual([
      0, 0, 0, 1,
    ]);
  });

  it("pair periodic faces by translation, when one side states it", async () => {
    const turn = ([x, y]: number[]) => [1e3 + 0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y];
    const cases = [
      [transform(mixedPolygons({ size: [2, 1], cells: [5, 7], clustering: 2 }), turn), [1.6, 1.2]],
      [box({ size: [2, 1, 1], cells: [1, 4, 4], elements: "tetrahedra" }), [2, 0, 0]],
    ] as const;
    for (const [mesh, shift] of cases) {
      const problem = await resolve({ right: { type: "periodic", with: "left" }, "*": wall }, { mesh });
      const faces = [...problem.periodicPairs];
      expect(faces.toSorted()).toEqual(
        [...facesOf(problem, "left"), ...facesOf(problem, "right")].toSorted(),
      );
      expect(kindsOf(problem, "left")).toEqual([FaceKind.periodic]);
      const centre = (i: number) => itemOf(mesh.faceCentres, mesh.dimension, faces[i]);
      for (let i = 0; i < faces.length; i += 2) {
        expect(minus(centre(i + 1), centre(i))).toEqual(shift.map((d) => expect.closeTo(d, 10)));
      }
    }
  });

  it("keep a curved wall's velocity along its faces", async () => {
    const ring = annulus(rectangle({ size: [1, 1], cells: [2, 16] }), 1, 2);
    const mesh = transform(ring, ([x, y]) => [2 * x, y]);
    const along = ({ x, y }: Position) => [-y, x / 4].map((u) => u / Math.hypot(y, x / 4));
    const problem = await resolve({ left: { ...wall, velocity: along }, "*": wall }, { mesh });
    for (const rate of flowRates(problem, "left")) expect(rate).toBeCloseTo(0, 14);
    const [face] = facesOf(problem, "left");
    expect(
      Math.hypot(...itemOf(problem.valuesAt(0).velocity, 2, face - mesh.interiorFaceCount)),
    ).toBeGreaterThan(0.95);
    await expect(resolve({ left: { ...wall, velocity: [1, 0] }, "*": wall }, { mesh })).rejects.toThrow(
      /through the wall/,
    );
  });

  it("remove quadrature error from the net flow into a closed region, and accept rounding error", async () => {
    const problem = await resolve({ "*": inlet(["exp(3x) * cos(3y)", "-exp(3x) * sin(3y)"]) });
    expect([...problem.openRegions]).toEqual([0]);
    expect(Math.abs(sum(problem.patches.flatMap(({ name }) => flowRates(problem, name))))).toBeLessThan(
      1e-14,
    );
    expect(sum(flowRates(problem, "left"))).toBeCloseTo(-Math.sin(3) / 3, 6);
    for (const type of ["wall", "inlet"]) {
      await resolve({ "*": { type, velocity: ["sin(pi x) * sin(pi y)", 0] } });
    }
  });

  it("find separate regions, which periodic faces join", async () => {
    const nodes = [0, 1, 2, 3].flatMap((x) => [x, 0, x, 1]);
    const cells = [0, 2, 3, 1, 4, 6, 7, 5];
    const mesh = meshFromArrays({
      nodes,
      cells,
      nodesPerCell: 4,
      boundaries: { a: [0, 1], b: [2, 3], c: [4, 5], d: [6, 7] },
    });
    const boundaries = { a: inlet([1, 0]), d: outlet, "*": wall };
    await expect(resolve(boundaries, { mesh })).rejects.toThrow(/no way out.*2 separate regions/);
    const joined = await resolve({ ...boundaries, b: { type: "periodic", with: "c" } }, { mesh });
    expect([[...joined.regions], [...joined.openRegions]]).toEqual([[0, 0], [1]]);
  });
});

it("gives the body force and the initial flow by cell", async () => {
  const initial = { velocity: ({ x, y }: Position) => [x, y], pressure: 3 };
  const problem = await resolve({ "*": wall }, { acceleration: [1, "t"], initial });
  expect([...(problem.valuesAt(2).acceleration ?? [])]).toEqual(Array(64).fill([1, 2]).flat());
  const checked = await resolveProblem({
    mesh: square,
    fluid: { kinematicViscosity: 1 },
    boundaries: { "*": wall },
    initial,
  });
  expect(initialValues(checked)).toEqual({
    velocity: square.cellCentres,
    pressure: new Float64Array(64).fill(3),
  });
});

describe("refusals", () => {
  const fails = () => {
    throw new Error("no table");
  };
  const skewed = transform(square, ([x, y]) => [x, y ** (1 + x)]);
  const periodic = (partner: string) => ({ type: "periodic", with: partner });
  it.each<[RegExp, object, object?]>([
    [/no condition for "right", "bottom", "top"/, { "*": undefined, left: wall }],
    [/no boundary "tpo". Did you mean "top"\? Its boundaries are "left", "right"/, { tpo: wall }],
    [/hole.where: selects no boundary face.*\(0, 0\) to \(1, 1\)/, { hole: { ...wall, where: "x > 2" } }],
    [/in place of true or false/, { hole: { ...wall, where: "x - 0.5" } }],
    [/taken every face of "top"/, { lid: { ...wall, where: "y == 1" }, top: wall }],
    [/unknown type "no-slip". Did you mean "wall"/, { top: { type: "no-slip" } }],
    [/top.velocty: unknown key. Did you mean "velocity"/, { top: { ...wall, velocty: [1, 0] } }],
    [/"outlet" takes no "velocity"/, { top: { ...outlet, velocity: [1, 0] } }],
    [/not both/, { left: { ...inlet([1, 0]), pressure: 1 } }],
    [/expected a list of 2 components/, { top: { ...wall, velocity: [1, 0, 0] } }],
    [/top.velocity: \(0, 1\) points through the wall "top".*"inlet"/, { top: { ...wall, velocity: [0, 1] } }],
    [/points through/, { top: { ...wall, velocity: [1, 0.05] } }],
    [/enters through "left".*no way out: the inflow is 1 and the outflow 0\./, { left: inlet([1, 0]) }],
    [/leaves through "right".*no way in/, { left: inlet([1, 0]), right: inlet([1.01, 0]) }],
    [/left.velocity\[0\]: gave NaN at \(0, 0\.\d+\)/, { left: inlet(["sqrt(0.5 - y)", 0]) }],
    [/left.velocity: gave 1 at \(0, /, { left: inlet(() => 1) }],
    [/left.velocity: the function failed at \(0, .*no table/, { left: inlet(fails) }],
    [/gets one object/, { left: inlet((x: number, y: number) => [x, y]) }],
    [/"left" and "top" do not match/, { left: periodic("top") }],
    [/do not match: the face at/, { left: periodic("right") }, { mesh: skewed }],
    [/has the type "wall"/, { left: periodic("right"), right: wall }],
    [/its own periodic partner/, { left: periodic("left") }],
    [/kinematicViscosity: must be a positive/, {}, { fluid: { kinematicViscosity: 0 } }],
    [/density: must be a positive.*NaN/, {}, { fluid: { kinematicViscosity: 1, density: Number.NaN } }],
    [/Did you mean "kinematicViscosity"/, {}, { fluid: { viscosity: 1 } }],
    [/Did you mean "acceleration"/, {}, { gravity: [0, -1] }],
    [/Put await/, {}, { mesh: Promise.resolve(square) }],
    [/maxIterations: must be a whole number/, {}, { solver: { maxIterations: 2.5 } }],
  ])("%s", async (message, boundaries, more) => {
    const stated = Object.entries({ "*": wall, ...boundaries }).filter(([, condition]) => condition);
    const error = await resolve(Object.fromEntries(stated), more).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  it("meet any value in any place with a result or an InputError", async () => {
    const places: ((value: unknown) => Promise<unknown>)[] = [
      (value) => resolved(value as Problem),
      (value) => resolve(value),
      (value) => resolve({ "*": value }),
      ...["mesh", "fluid", "acceleration", "initial", "solver", "signal"].map(
        (key) => (value: unknown) => resolve({ "*": wall }, { [key]: value }),
      ),
      ...["type", "velocity", "pressure", "where", "with"].map(
        (key) => (value: unknown) => resolve({ top: { ...wall, [key]: value }, "*": wall }),
      ),
    ];
    const anything = fc.anything({
      withBigInt: true,
      withMap: true,
      withTypedArray: true,
      withNullPrototype: true,
      maxDepth: 2,
    });
    const survives = async (place: (typeof places)[number], value: unknown) => {
      await place(value).catch((error) => expect(error).toBeInstanceOf(InputError));
    };
    await fc.assert(fc.asyncProperty(fc.constantFrom(...places), anything, survives), {
      seed: 2,
      numRuns: 500,
    });
  });
});

// Puts methods on a solution.
import type { Refined } from "../analysis/adapt.ts";
import type { Disturbance, Estimate, Spectrum } from "../analysis/types.ts";
import { ConvergenceError, InputError } from "../errors.ts";
import type { WriteOptions } from "../io/output/write.ts";
import { coefficients, moment } from "../results/coefficients.ts";
import { vorticityOf } from "../results/derived.ts";
import { type FlowFields, isGas, mapNamed } from "../results/fields.ts";
import { interfacePoints } from "../results/interface.ts";
import { sampleLine, streamline } from "../results/lines.ts";
import { flowRate, force, scalarFlux, scalarThrough } from "../results/loads.ts";
import { mixing } from "../results/mixing.ts";
import { probe } from "../results/probe.ts";
import { SOLUTION, type Solution, solutionIn } from "../results/solution.ts";
import { streamFunctionOf } from "../results/stream-function.ts";
import { summarise, totalsOf } from "../results/summary.ts";
import { vortices } from "../results/vortices.ts";
import { sampleBoundary, separationPoints } from "../results/wall.ts";
import { reviewOf } from "../results/warnings.ts";
import type { GasFlow } from "./gas.ts";
import type { TwoFluidFlow } from "./two-fluids.ts";
import type { ErrorEstimate, Flow, Mode, RefinedFlow, Result, Stability } from "./types.ts";

export function fieldsOf(flow: Pick<Flow, "mesh">): FlowFields {
  const fields = solutionIn(flow)?.fields;
  if (!fields) throw new InputError("Expected a flow as a solve returns it.");
  return fields as FlowFields;
}

/** Formats and analyses load on first use, which keeps them out of the start-up time. */
const output = () => import("../io/output/write.ts");
const steady = async (solution: Solution) => (await import("../analysis/solution.ts")).steadyFlowOf(solution);

function outputsOf(solution: Solution): Omit<Result, "fields"> {
  const { fields, report } = solution;
  const outputs: Omit<Result, "fields"> = {
    warnings: [],
    ...report,
    mesh: fields.mesh,
    ...totalsOf(fields),
    probe: (point) => probe(fields, point),
    sampleLine: (from, to, count) => sampleLine(fields, from, to, count),
    summary: (probes = []) => summarise(fields, report, probes),
    write: async (path, options) => (await output()).writeFlow(fields, report, path, options),
    render: async (format, options) => (await output()).renderFlow(fields, report, format, options),
  };
  return Object.assign(outputs, { [SOLUTION]: solution });
}

/** Gives a function that writes the flow with more fields. */
function vtuWriter(flow: Flow, more: () => WriteOptions | Promise<WriteOptions>) {
  return async (path: string) => {
    (await import("../analysis/options.ts")).checkVtuPath(path);
    await flow.write(path, await more());
  };
}

export function createMode({ real: first, imaginary: second, ...numbers }: Disturbance): Mode {
  const { residual, ...settings } = numbers;
  const counts = { newtonIterations: 0, linearIterations: 0, residual, seconds: 0 };
  const review = reviewOf({ speed: 0, length: 0 }, 1, []);
  const report = {
    converged: true,
    reason: "tolerance",
    ...counts,
    history: [],
    timings: {},
    settings,
    ...review,
  };
  const [real, imaginary] = [first, second].map((fields) => createFlow({ key: "fluid", fields, report }));
  return {
    ...numbers,
    real,
    imaginary,
    write(path, options) {
      if (!/\.vtu$/i.test(path)) return real.write(path, options);
      const cellData = {
        velocityImaginary: imaginary.velocity,
        pressureImaginary: imaginary.pressure,
        vorticityImaginary: imaginary.vorticity,
        ...Object.fromEntries(
          Object.entries(imaginary.scalars).map(([name, part]) => [`${name}Imaginary`, part]),
        ),
        ...options?.cellData,
      };
      return real.write(path, { ...options, cellData });
    },
  };
}

const withModes = (spectrum: Spectrum): Stability => ({ ...spectrum, modes: spectrum.modes.map(createMode) });

function withWriter(flow: Flow, estimate: Estimate): ErrorEstimate {
  return { ...estimate, write: vtuWriter(flow, () => ({ cellData: { errorSource: estimate.sources } })) };
}

function createRefined({ estimate, refinements, ...solution }: Refined): RefinedFlow {
  const flow = createFlow(solution);
  return { ...flow, estimate: withWriter(flow, estimate), refinements };
}

/** What one fluid and two have alike. */
function viewsOf(solution: Solution): Omit<Flow, "sensitivity" | "errorEstimate" | "refine" | "stability"> {
  const fields = solution.fields as FlowFields;
  return {
    ...(outputsOf(solution) as Pick<
      Flow,
      keyof Omit<Result, "fields"> | "reynoldsNumber" | "reynoldsScales"
    >),
    velocity: fields.cells.velocity,
    pressure: fields.cells.pressure,
    scalars: mapNamed(fields.scalars ?? {}, (_, name) => fields.cells[name]),
    get vorticity() {
      return vorticityOf(fields);
    },
    force: (names) => force(fields, names),
    flowRate: (names) => flowRate(fields, names),
    scalarFlux: (scalar, names) => scalarFlux(fields, scalar, names),
    mixing: (scalar, names) => mixing(fields, scalar, names),
    moment: (names, about) => moment(fields, names, about),
    coefficients: (names, reference) => coefficients(fields, names, reference),
    sampleBoundary: (names) => sampleBoundary(fields, names),
    separationPoints: (names) => separationPoints(fields, names),
    streamFunction: () => streamFunctionOf(fields).slice(),
    vortices: () => vortices(fields),
    streamline: (seed, options) => streamline(fields, seed, options),
  };
}

export function createFlow(solution: Solution): Flow {
  const { fields } = solution;
  const flow: Flow = Object.assign(viewsOf(solution), {
    async sensitivity(quantity) {
      const { analyseSensitivity, asFields } = await import("../analysis/sensitivity.ts");
      const found = await analyseSensitivity(await steady(solution), quantity);
      return Object.assign(found, { write: vtuWriter(flow, () => asFields(fields.mesh, found)) });
    },
    async errorEstimate(quantity) {
      const { estimateError } = await import("../analysis/estimate.ts");
      return withWriter(flow, await estimateError(await steady(solution), quantity).catch(rethrow));
    },
    async refine(options) {
      const { refineFlow } = await import("../analysis/adapt.ts");
      return refineFlow(await steady(solution), options).then(createRefined, rethrow);
    },
    async stability(options) {
      const { analyseStability } = await import("../analysis/stability.ts");
      return analyseStability(await steady(solution), options).then(withModes, rethrow);
    },
  } satisfies Partial<Flow>);
  return flow;
}

function createTwoFluidFlow(solution: Solution): TwoFluidFlow {
  const { fields } = solution;
  return Object.assign(
    viewsOf(solution) as unknown as TwoFluidFlow,
    structuredClone(fields.interface?.measures),
    {
      fraction: fields.cells.fraction,
      interfacePoints: () => interfacePoints(fields),
    },
  );
}

function createGasFlow(solution: Solution): GasFlow {
  const { fields } = solution;
  return {
    ...(outputsOf(solution) as Pick<GasFlow, keyof Omit<Result, "fields">>),
    ...(fields.cells as Pick<GasFlow, "velocity" | "pressure" | "density" | "temperature" | "mach">),
    fields: fields.cells,
    totals: fields.amounts as GasFlow["totals"],
    force: (names) => force(fields, names),
    flowRate: (names) => scalarThrough(fields, "flowRate", names),
    massFlowRate: (names) => scalarThrough(fields, "massFlowRate", names),
    heatFlow: (names) => scalarThrough(fields, "heatFlow", names),
    moment: (names, about) => moment(fields, names, about),
    coefficients: (names, reference) => coefficients(fields, names, reference),
    sampleBoundary: (names) =>
      sampleBoundary(fields as FlowFields, names) as ReturnType<GasFlow["sampleBoundary"]>,
    separationPoints: (names) => separationPoints(fields, names),
    streamline: (seed, options) => streamline(fields, seed, options),
    sensitivity: async (quantity) =>
      (await import("../analysis/gas/sensitivity.ts")).analyseGas(solution, quantity),
  };
}

export function present(solution: Solution): Flow | Result | GasFlow | TwoFluidFlow {
  if (solution.fields.interface) return createTwoFluidFlow(solution);
  if (isGas(solution.fields)) return createGasFlow(solution);
  return solution.key === "fluid"
    ? createFlow(solution)
    : { ...outputsOf(solution), fields: solution.fields.cells };
}

/** Gives the `result` of a `ConvergenceError` the form that it would have had as a return value. */
export function rethrow(error: unknown, presentSolution: (solution: Solution) => unknown = present): never {
  if (!(error instanceof ConvergenceError)) throw error;
  const result = error.result as Solution | Refined | Spectrum | undefined;
  // One that a user's callback has let through has that form already.
  if (!result || !("report" in result || ("modes" in result && !("write" in result.modes[0])))) throw error;
  const value =
    "modes" in result
      ? withModes(result)
      : "estimate" in result
        ? createRefined(result)
        : presentSolution(result);
  throw Object.defineProperty(error, "result", { value });
}

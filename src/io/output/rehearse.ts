// Tries an output on the fluid at rest, so that a fault in its options shows before the solve and not after.
import type { FlowFields } from "../../results/fields.ts";
import type { SolveReport } from "../../results/summary.ts";
import type { OutputFormat, WriteOptions } from "./write.ts";

type Domain = Pick<FlowFields, "mesh" | "patches">;

function atRest({ mesh, patches }: Domain): FlowFields {
  const { dimension, cellCount } = mesh;
  const faceCount = mesh.faceCount - mesh.interiorFaceCount;
  const [scalars, vectors] = [new Float64Array(faceCount), new Float64Array(faceCount * dimension)];
  const imposed = new Uint8Array(faceCount);
  return {
    mesh,
    patches,
    cells: { velocity: new Float64Array(cellCount * dimension), pressure: new Float64Array(cellCount) },
    gradients: { velocity: new Float64Array(cellCount * dimension ** 2) },
    boundary: { velocity: vectors, pressure: scalars },
    imposed: { velocity: imposed, pressure: imposed },
    fluxes: { force: vectors, flowRate: scalars },
    constants: { kinematicViscosity: 1, density: 1 },
    totals: {},
  };
}

const NO_SOLVE: SolveReport = {
  converged: true,
  reason: "",
  newtonIterations: 0,
  linearIterations: 0,
  residual: 0,
  seconds: 0,
  history: [],
  timings: {},
  settings: {},
};

export async function rehearse(domain: Domain, format: OutputFormat, options: WriteOptions): Promise<void> {
  if (format === "vtu") return;
  const input = [atRest(domain), NO_SOLVE, options] as const;
  if (format === "csv") (await import("./tables.ts")).tableOf(...input);
  else if (format === "html") (await import("./html.ts")).planReport(...input);
  else (await import("./figure.ts")).planFigure(...input);
}

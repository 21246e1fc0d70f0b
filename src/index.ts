export type { Quantity } from "./analysis/types.ts";
export type { GasFlow, TransientGasFlow, TransientGasProblem } from "./api/gas.ts";
export { createSolver, type FlowSolver, sweep } from "./api/loops.ts";
export { findCritical, solveSteady, solveTransient } from "./api/solve.ts";
export type { TransientTwoFluidFlow, TransientTwoFluidProblem, TwoFluidFlow } from "./api/two-fluids.ts";
export type {
  Critical,
  ErrorEstimate,
  Flow,
  Mode,
  RefinedFlow,
  Sensitivity,
  Stability,
  TransientFlow,
  TransientProblem,
} from "./api/types.ts";
export { ConvergenceError, InputError, MemoryError } from "./errors.ts";
export type { TimeOptions, TimeStep } from "./flow/transient/options.ts";
export { bingham, carreau, powerLaw } from "./input/rheology.ts";
export type { Position } from "./input/statement.ts";
export { readAerofoil } from "./io/aerofoil/index.ts";
export { type ReadCaseOptions, readCase } from "./io/case/index.ts";
export type { Case } from "./io/case/types.ts";
export { image } from "./io/image/index.ts";
export type { ImageOptions } from "./io/image/options.ts";
export type { ReadMeshOptions } from "./io/mesh/options.ts";
export { parseMesh, readMesh } from "./io/mesh/read.ts";
export type { WriteOptions } from "./io/output/write.ts";
export { type MeshArrays, meshFromArrays } from "./mesh/arrays.ts";
export { describeMesh, type MeshDescription } from "./mesh/describe.ts";
export { type BoxOptions, box, type RectangleOptions, rectangle } from "./mesh/grid.ts";
export { polygon } from "./mesh/polygon/index.ts";
export type { PolygonOptions } from "./mesh/polygon/options.ts";
export type { Mesh } from "./mesh/types.ts";
export type { GasProblem } from "./models/gas/problem.ts";
export type { BoundaryCondition, Problem, SolverOptions } from "./models/incompressible/problem.ts";
export type { TransportProblem } from "./models/transport/problem.ts";
export type { TwoFluidProblem } from "./models/two-fluids/problem.ts";
export type { TimeRecord } from "./results/history.ts";
export type { Statistics } from "./results/statistics.ts";
export type { FlowSummary, NewtonStep } from "./results/summary.ts";
export type { Warning } from "./results/warnings.ts";

export { findCritical } from "./analysis/critical.ts";
export type {
  Critical,
  ErrorEstimate,
  Mode,
  Quantity,
  RefinedFlow,
  Sensitivity,
  Stability,
} from "./analysis/types.ts";
export { ConvergenceError, InputError, MemoryError } from "./errors.ts";
export type { Flow, FlowSummary } from "./flow/flow.ts";
export type { BoundaryCondition, NewtonStep, Position, Problem, SolverOptions } from "./flow/problem.ts";
export { createSolver, type FlowSolver, sweep } from "./flow/solver.ts";
export { solveSteady } from "./flow/steady.ts";
export { solveTransient } from "./flow/transient/index.ts";
export type { TimeOptions, TimeStep, TransientProblem } from "./flow/transient/options.ts";
export type { TransientFlow } from "./flow/transient/result.ts";
export { type ReadCaseOptions, readCase } from "./io/case/index.ts";
export type { Case } from "./io/case/read.ts";
export { type ImageOptions, image } from "./io/image/index.ts";
export { parseMesh, type ReadMeshOptions, readMesh } from "./io/mesh/read.ts";
export type { WriteOptions } from "./io/output/write.ts";
export { type MeshArrays, meshFromArrays } from "./mesh/arrays.ts";
export { describeMesh, type MeshDescription } from "./mesh/describe.ts";
export { type BoxOptions, box, type RectangleOptions, rectangle } from "./mesh/grid.ts";
export { polygon } from "./mesh/polygon/index.ts";
export type { PolygonOptions } from "./mesh/polygon/options.ts";
export type { Mesh } from "./mesh/types.ts";
export type { TimeRecord } from "./results/history.ts";
export type { Statistics } from "./results/statistics.ts";
export type { Warning } from "./results/warnings.ts";

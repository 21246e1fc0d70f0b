export { ConvergenceError, InputError, MemoryError } from "./errors.ts";
export type { MatrixMarketOptions } from "./io/matrix/format.ts";
export {
  formatMatrixMarket,
  parseMatrixMarket,
  readMatrixMarket,
  writeMatrixMarket,
} from "./io/matrix/index.ts";
export type { JacobianCheckOptions, WrongEntry } from "./jacobian/types.ts";
export type { NewtonRecord, NonlinearStopReason } from "./nonlinear/records.ts";
export type { SparseMatrix } from "./sparse/types.ts";
export { checkJacobian, type JacobianCheck } from "./toolkit/check-jacobian.ts";
export { createLinearSolver, solveLinear } from "./toolkit/linear.ts";
export { solveNonlinear } from "./toolkit/nonlinear.ts";
export type {
  CsrMatrix,
  KrylovMethod,
  LinearAttempt,
  LinearOptions,
  LinearReason,
  LinearResult,
  LinearSolveOptions,
  LinearSolver,
  MatrixInput,
  NonlinearOptions,
  NonlinearProblem,
  NonlinearResult,
  PreconditionerChoice,
  Sparsity,
  VectorFunction,
  VectorInput,
} from "./toolkit/types.ts";

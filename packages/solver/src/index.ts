export * from "@minorant/bundle";
export {
  DimensionError,
  InputError,
  LimitError,
  MinorantError,
  NumericalError,
  type Progress,
  type RunOptions,
  type Status,
} from "@minorant/core";
export {
  type ConicProblem,
  NonconvexError,
  type ProblemInput,
  type Solution,
  type Verification,
} from "@minorant/problem";
export {
  type CoefficientMatrix,
  type Coefficients,
  type EigenRequest,
  type MatrixBlock,
  type MaxEigenvalue,
  type MaxEigenvalueOptions,
  maxEigenvalue,
  type PrimalMatrix,
  type RitzPairs,
  type SpectralChange,
  type SpectralOracle,
} from "@minorant/spectral";
export { automaticSteps } from "./auto.js";
export { type BoundCounts, type Inspection, inspect, type Magnitudes } from "./inspect.js";
export { SOLVE_OPTIONS, type SolveOptions } from "./options.js";
export type { Choice, PlannedMethod } from "./plan.js";
export { solve, solveAsync } from "./solve.js";
export { type Claim, verify } from "./verify.js";

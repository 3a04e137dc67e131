export { type BundleResult, type BundleRunOptions, BundleSolver, type Variables } from "./bundle-solver.js";
export type { ProblemChange } from "./change.js";
export type { FunctionHandle } from "./handle.js";
export type {
  Center,
  Cut,
  CuttingModel,
  Evaluation,
  ModelChange,
  ModelContext,
  OracleHint,
  PreparedChange,
  ProximalTerm,
  StepReport,
  StructuredFunction,
  WeightRule,
} from "./interfaces.js";
export {
  createBundleSolver,
  type MinimizeOptions,
  type MinimizeProblem,
  type MinimizeResult,
  minimize,
  minimizeAsync,
} from "./minimize.js";
export { type BoxOracle, boxOracle } from "./models/box-oracle.js";
export type { OracleChange } from "./models/polyhedral.js";
export { convexQuadratic, type QuadraticForm } from "./models/quadratic.js";
export { type Box, boxSupport, nonnegativeSupport, secondOrderSupport } from "./models/support.js";
export {
  type BatchedOracle,
  type BatchOracle,
  type Minorant,
  type Oracle,
  OracleError,
  type OracleResult,
  type OutsideDomain,
  type Subgradient,
} from "./oracle.js";
export { fixedMetric, type MetricShape } from "./proximal/fixed.js";
export type { BundleReport } from "./report.js";
export type { BundleSettings } from "./settings.js";
export type { BundleSnapshot } from "./snapshot.js";
export type { Transform } from "./terms/affine-map.js";
export type { SumBundleOptions } from "./terms/groups.js";
export type { ConvexFunction, FunctionChange, FunctionOptions, FunctionTask } from "./terms/options.js";
export { type Summand, sumOf } from "./terms/sum-of.js";

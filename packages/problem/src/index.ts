export { BlockBuilder } from "./block-builder.js";
export {
  type Check,
  type CheckOptions,
  checkDualRay,
  checkRay,
  checkSolution,
  objectiveAt,
  type SolutionCheck,
} from "./checks.js";
export { type ConicForm, conicForm, NonconvexError, requireConvex } from "./convexity.js";
export { createProblem, type MatrixInput, type ProblemInput } from "./create.js";
export { fixLogic, hasLogic, relaxLogic } from "./logic.js";
export { projectOntoCones } from "./membership.js";
export type {
  ConeSpec,
  ConicProblem,
  ConicRows,
  Indicator,
  QuadraticTerm,
  RangedRows,
  SemidefiniteBlock,
  SpecialOrderedSet,
} from "./problem.js";
export { type Progress, RunMonitor, type RunOptions, relativeGap, runSteps, runStepsAsync, type Steps } from "./run.js";
export type { BlockDual, Duals, Solution, Verification } from "./solution.js";
export type { Certificate, RunSummary, Status, StopReason } from "./status.js";
export { INFINITE_BOUND } from "./sums.js";
export { validateProblem } from "./validate.js";

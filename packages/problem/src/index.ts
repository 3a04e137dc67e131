export { BlockBuilder } from "./block-builder.js";
export { checkSolution, objectiveAt, type SolutionCheck } from "./claims/checks.js";
export { confirmClaim } from "./claims/confirm.js";
export { checkDualRay, polishDualRay } from "./claims/dual-ray.js";
export { checkRay, polishRay } from "./claims/ray.js";
export { type Units, unitsOf } from "./claims/units.js";
export type { Check, CheckOptions } from "./claims/verdict.js";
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
export { INFINITE_BOUND, Sums } from "./sums.js";
export { validateProblem } from "./validate.js";

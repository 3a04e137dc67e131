export {
  type Certificate,
  type Progress,
  RunMonitor,
  type RunOptions,
  type RunSummary,
  relativeGap,
  runSteps,
  runStepsAsync,
  type Status,
  type Steps,
  type StopReason,
} from "@minorant/core";
export { BlockBuilder } from "./block-builder.js";
export { type BlockInput, createPartition, type PartitionInput } from "./blocks/create.js";
export { incidenceMatrix } from "./blocks/incidence.js";
export { LINKING, NO_BLOCK, type Partition, validatePartition } from "./blocks/partition.js";
export { checkSolution, objectiveAt, type SolutionCheck } from "./claims/checks.js";
export { confirmClaim } from "./claims/confirm.js";
export { type Mixture, orthogonalMixture } from "./claims/dependent-columns.js";
export { checkDualRay, polishDualRay } from "./claims/dual-ray.js";
export { polishDuals } from "./claims/polish-duals.js";
export { checkRay, polishRay } from "./claims/ray.js";
export { relaxationOn, type Units, unitsOf } from "./claims/units.js";
export type { Check, CheckOptions } from "./claims/verdict.js";
export { type ConicForm, conicForm, NonconvexError, requireConvex } from "./convexity.js";
export { ChangedProblem, type Coordinates } from "./coordinates.js";
export { createProblem, type MatrixInput, type ProblemInput } from "./create.js";
export { isLinear } from "./linear.js";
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
export { repairConvexity } from "./repair.js";
export type { BlockDual, Duals, Solution, Verification } from "./solution.js";
export type { Changes } from "./stochastic/changes.js";
export {
  createStochasticProgram,
  type Outcome,
  type ScenarioInput,
  type StageInput,
  type StochasticInput,
} from "./stochastic/create.js";
export type { Distribution } from "./stochastic/distributions.js";
export { scenarioProblem } from "./stochastic/entries.js";
export { deterministicEquivalent } from "./stochastic/equivalent.js";
export { TreeLayout } from "./stochastic/layout.js";
export type { RandomBlock, RandomEntry, ScenarioTree, Stages, StochasticProgram } from "./stochastic/program.js";
export { countScenarios, listScenarios, sampleScenarios, TooManyScenariosError } from "./stochastic/scenarios.js";
export { ScenarioTreeBuilder } from "./stochastic/tree-builder.js";
export { validateStochasticProgram } from "./stochastic/validate.js";
export { INFINITE_BOUND, Sums } from "./sums.js";
export { validateProblem } from "./validate.js";

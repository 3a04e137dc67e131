export { addVector, type SparseVector, type Vector, vectorDot } from "@minorant/linalg";
export { ActiveSetSolver } from "./active-set/solver.js";
export { ProjectedGradientSolver } from "./gradient/solver.js";
export { InteriorPointSolver, type InteriorPointSolverOptions } from "./interior/solver.js";
export { type KktPlan, type KktStructure, planKkt } from "./kkt/plan.js";
export { KktSystem } from "./kkt/system.js";
export { PolyhedralSolver } from "./polyhedral-solver.js";
export {
  type ColumnOperator,
  columnsOf,
  type Metric,
  type ModelBlock,
  type StepRows,
  type Subproblem,
  type SubproblemSolution,
  type SubproblemSolver,
} from "./subproblem.js";

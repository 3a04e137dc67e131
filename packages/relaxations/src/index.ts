export type { WeightedCycle } from "./graphs/cycles/bound.js";
export type { MaxCutResult } from "./graphs/cycles/result.js";
export type { BoundClaim } from "./graphs/findings.js";
export { type MaxCutOptions, maxCut, maxCutAsync } from "./graphs/maxcut/max-cut.js";
export { verifyMaxCut } from "./graphs/maxcut/verify.js";
export { lovaszTheta, lovaszThetaAsync, type ThetaOptions } from "./graphs/theta/theta.js";
export { verifyLovaszTheta } from "./graphs/theta/verify.js";
export type { GraphInput } from "./graphs/triangle.js";
export { evaluateAssignment } from "./lagrangian/assignment/instance.js";
export { relaxAssignment, relaxAssignmentAsync } from "./lagrangian/assignment/relax.js";
export { evaluateCover } from "./lagrangian/cover/instance.js";
export { relaxCover, relaxCoverAsync } from "./lagrangian/cover/relax.js";
export type { LagrangianClaim, LagrangianOptions, LagrangianResult, LagrangianValues } from "./lagrangian/run.js";
export type { Distances } from "./lagrangian/tsp/instance.js";
export { evaluateTsp, relaxTsp, relaxTspAsync } from "./lagrangian/tsp/relax.js";
export {
  minimizePolynomial,
  minimizePolynomialAsync,
  type PolynomialOptions,
  type PolynomialResult,
} from "./polynomial/minimize.js";
export { type MomentOptions, type MomentRelaxation, momentRelaxation } from "./polynomial/moments.js";
export { Polynomial, type PolynomialTerm } from "./polynomial/polynomial.js";
export type { PolynomialProgram } from "./polynomial/program.js";
export { evaluateQuadratic, type QuadraticValues } from "./quadratic/evaluate.js";
export {
  type QuadraticClaim,
  type QuadraticOptions,
  type QuadraticResult,
  relaxQuadratic,
  relaxQuadraticAsync,
} from "./quadratic/relax.js";

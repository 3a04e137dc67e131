export { evaluateAssignment } from "./assignment/instance.js";
export { relaxAssignment, relaxAssignmentAsync } from "./assignment/relax.js";
export { evaluateCover } from "./cover/instance.js";
export { relaxCover, relaxCoverAsync } from "./cover/relax.js";
export type { WeightedCycle } from "./cycles/bound.js";
export type { BoundClaim } from "./graph/findings.js";
export type { GraphInput } from "./graph/triangle.js";
export type { LagrangianClaim, LagrangianOptions, LagrangianResult, LagrangianValues } from "./lagrangian/ledger.js";
export { type MaxCutOptions, type MaxCutResult, maxCut, maxCutAsync } from "./maxcut/max-cut.js";
export { verifyMaxCut } from "./maxcut/verify.js";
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
export { lovaszTheta, lovaszThetaAsync, type ThetaOptions } from "./theta/theta.js";
export { verifyLovaszTheta } from "./theta/verify.js";
export type { Distances } from "./tsp/instance.js";
export { evaluateTsp, relaxTsp, relaxTspAsync } from "./tsp/relax.js";

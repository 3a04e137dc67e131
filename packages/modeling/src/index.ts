export { loadHighs } from "@minorant/integer";
export type { Constant } from "./algebra/constants.js";
export { constant, type Expression, type Operand } from "./algebra/expression.js";
export { add, dot, hstack, multiply, stack, vstack } from "./algebra/operations.js";
export type { Shape } from "./algebra/shape.js";
export type { Block } from "./compile/blocks.js";
export {
  atLeast,
  atMost,
  between,
  binary,
  type Domain,
  dualExponentialCone,
  dualPowerCone,
  equalTo,
  exponentialCone,
  free,
  nonnegative,
  powerCone,
  rotatedSecondOrderCone,
  secondOrderCone,
  semidefiniteCone,
} from "./domains.js";
export { entropy, exp, log, logSumExp, relativeEntropy } from "./functions/exponential.js";
export { norm } from "./functions/norm.js";
export { abs, max, maximum, min, minimum, sumLargest } from "./functions/piecewise.js";
export { geoMean, power, sqrt } from "./functions/powers.js";
export { huber, quadForm, quadOverLin, sumSquares } from "./functions/quadratic.js";
export { largestEigenvalue, logDet, nuclearNorm, smallestEigenvalue, spectralNorm } from "./functions/spectral.js";
export type { VariableOptions } from "./model/declare.js";
export type { Condition, Disjunction, OrderedSet } from "./model/logic.js";
export { type ConstraintOptions, Model } from "./model/model.js";
export type { ModelOptions } from "./model/solves.js";
export type { Constraint, Parameter, Variable } from "./model/variable.js";

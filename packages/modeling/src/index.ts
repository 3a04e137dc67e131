export { loadHighs } from "@minorant/integer";
export type { Constant } from "./algebra/constants.js";
export { constant, type Expression, type Operand } from "./algebra/expression.js";
export { add, dot, hstack, multiply, stack, vstack } from "./algebra/operations.js";
export type { Shape } from "./algebra/shape.js";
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
export {
  abs,
  entropy,
  exp,
  largestEigenvalue,
  log,
  logSumExp,
  max,
  maximum,
  min,
  minimum,
  norm,
  smallestEigenvalue,
  sumSquares,
} from "./functions.js";
export { Model, type ModelOptions, type VariableOptions } from "./model/model.js";
export type { Constraint, Parameter, Variable } from "./model/variable.js";

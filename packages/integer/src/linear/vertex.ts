import { type ConicProblem, checkSolution, Sums, unitsOf } from "@minorant/problem";

// A vertex meets its rows but for rounding. One that passes the check only thanks to large sides or coefficients may
// be a false solution of an infeasible problem whose variables are shifted, so it gets a closer look.

/** A violation above this share of a row's terms is more than the rounding of a solve with the basis. */
const SOLVE_ROUNDING = 1e-12;
/** Where no row has a unit beyond this factor from 1, HiGHS's absolute tolerances mean what they say. */
const PLAIN_UNIT = 1e5;

/** Whether the point violates a constraint by more than a claim may. */
export function isCoarse(linear: ConicProblem, x: Float64Array): boolean {
  return checkSolution(linear, { x }, { tolerance: 0 }).isCoarse;
}

/** Whether a badly scaled problem has a row that the point violates by more than rounding. */
export function isSuspect(linear: ConicProblem, x: Float64Array): boolean {
  const { matrix, lower, upper } = linear.rows;
  const { values, sizes } = new Sums(matrix.rows).addProduct(matrix, x);
  if (!values.some((value, i) => Math.max(lower[i] - value, value - upper[i]) > SOLVE_ROUNDING * sizes[i]))
    return false;
  const { rows, variables } = unitsOf(linear);
  return [rows, variables].some((units) => units.some((unit) => unit > PLAIN_UNIT || unit < 1 / PLAIN_UNIT));
}

import { multiply, multiplySymmetric, multiplyTransposed, symmetricEigenvalues } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import { type BlockDual, type ConicProblem, type Duals, INFINITE_BOUND } from "@minorant/problem";
import type { Layout } from "../data/convert.js";
import { coneDistances, type Violations } from "./violations.js";

/**
 * By how much the multipliers miss what the dual problem asks of each item, in the problem's own units. That of a bound
 * must be zero where the bound is missing, and that of a cone or a matrix must lie in the dual cone. For a variable,
 * scalar or matrix, they must also add up to its cost.
 */
export type DualViolations = Omit<Violations, "integrality" | "sets">;

export function dualViolationsAt(problem: ConicProblem, layout: Layout, x: Float64Array, duals: Duals): DualViolations {
  const sign = problem.sense === "minimize" ? 1 : -1;
  const matrices = duals.semidefinite.map(toDense);
  const residuals = costResiduals(problem, x, duals, matrices).map(Math.abs);
  const unsupported = (multipliers: Float64Array, { lower, upper }: Pick<ConicProblem, "lower" | "upper">) =>
    multipliers.map((y, k) => (Math.abs(sign * y > 0 ? lower[k] : upper[k]) < INFINITE_BOUND ? 0 : Math.abs(y)));
  const blocks = Float64Array.from(matrices, (matrix) => Math.max(0, -symmetricEigenvalues(matrix)[0]));
  const { variables, constraints, starts, orders } = layout;
  const inequalities = blocks.length - orders.length;
  return {
    variables: unsupported(duals.bounds, problem)
      .slice(0, variables)
      .map((violation, j) => Math.max(violation, residuals[j])),
    constraints: unsupported(duals.rows, problem.rows).slice(0, constraints),
    cones: coneDistances(problem.conic, duals.conic, true),
    inequalities: blocks.slice(0, inequalities),
    matrixVariables: blocks
      .slice(inequalities)
      .map((violation, k) => residuals.subarray(starts[k], starts[k + 1]).reduce((a, b) => Math.max(a, b), violation)),
  };
}

/** The gradient of the objective, less what the multipliers make of it. */
function costResiduals(problem: ConicProblem, x: Float64Array, duals: Duals, matrices: DenseMatrix[]): Float64Array {
  const { costs, quadratic, rows, conic, semidefinite } = problem;
  const sign = problem.sense === "minimize" ? 1 : -1;
  const into = costs.map((cost, j) => cost - duals.bounds[j]);
  if (quadratic) multiplySymmetric(quadratic, x, { into, beta: 1 });
  multiplyTransposed(rows.matrix, duals.rows, { into, alpha: -1, beta: 1 });
  multiplyTransposed(conic.matrix, duals.conic, { into, alpha: -sign, beta: 1 });
  for (const { row, first, second, values } of rows.quadratic) {
    values.forEach((value, k) => {
      into[first[k]] -= duals.rows[row] * value * x[second[k]];
      if (first[k] !== second[k]) into[second[k]] -= duals.rows[row] * value * x[first[k]];
    });
  }
  semidefinite.forEach((block, b) => {
    block.variables.forEach((j, k) => {
      const weight = block.rows[k] === block.columns[k] ? sign : 2 * sign;
      if (j >= 0) into[j] -= weight * block.values[k] * matrices[b].get(block.rows[k], block.columns[k]);
    });
  });
  return into;
}

export function toDense(dual: BlockDual): DenseMatrix {
  if (dual.kind === "dense") return new DenseMatrix(dual.order, dual.order, dual.values.slice());
  const factor = new DenseMatrix(dual.order, dual.rank, dual.values);
  return multiply(factor, factor.transpose());
}

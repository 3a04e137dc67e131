// Many graphs have a degenerate optimum, near which a factor crawls. The methods on whole matrices do not mind that.

import { relativeGap } from "@minorant/core";
import { symmetricEigen } from "@minorant/linalg";
import { DenseMatrix, svecLength } from "@minorant/matrix";
import type { BlockDual, ConicProblem, Solution } from "@minorant/problem";
import { certifyFeasible } from "@minorant/spectral";
import type { ThetaRelaxation } from "./relaxation.js";
import { measureTheta } from "./verify.js";

/** Beyond this, a single eigendecomposition takes many seconds. */
const MAX_NODES = 2500;
/** A point that is not proven has t raised by this share of the tolerance, and then by so many times more at each try. */
const FIRST_MARGIN = 0.02;
const MARGIN_GROWTH = 3;

/** The relaxation with rr' multiplied out, unless it is too large. */
export function wholeProblem({ problem, rankOneTerms: [{ vector }] }: ThetaRelaxation): ConicProblem | undefined {
  const [{ order, ...sparse }] = problem.semidefinite;
  if (order > MAX_NODES) return undefined;
  const count = sparse.values.length + svecLength(order);
  const indices = () => new Int32Array(count);
  const block = { order, variables: indices(), rows: indices(), columns: indices(), values: new Float64Array(count) };
  for (const field of ["variables", "rows", "columns", "values"] as const) block[field].set(sparse[field]);
  for (let j = 0, at = sparse.values.length; j < order; j++) {
    for (let i = j; i < order; i++, at++) {
      block.variables[at] = -1;
      block.rows[at] = i;
      block.columns[at] = j;
      block.values[at] = vector[i] * vector[j];
    }
  }
  return { ...problem, semidefinite: [block] };
}

/** Raises t until the point is proven feasible, turns X into a factor, and gives the status that the two deserve. */
export function proveTheta(relaxation: ThetaRelaxation, solution: Solution, tolerance: number): Solution {
  const { duals } = solution;
  const x = solution.x && raised(relaxation, solution.x, tolerance);
  const isStopped = ["time_limit", "iteration_limit", "interrupted"].includes(solution.status);
  if (!x || !duals) return { ...solution, status: isStopped ? solution.status : "numerical_failure", gap: Number.NaN };
  const factor = toFactor(duals.semidefinite[0]);
  const { value: bound, error: dual } = measureTheta(relaxation, factor);
  const gap = relativeGap(x[0], bound);
  const error = Math.max(gap, dual);
  const weaker = error <= Math.sqrt(tolerance) ? "near_optimal" : "numerical_failure";
  return {
    ...solution,
    status: error <= tolerance ? "optimal" : isStopped ? solution.status : weaker,
    x,
    objective: x[0],
    bound,
    gap,
    certificate: "proven",
    residuals: { primal: 0, dual },
    duals: { ...duals, semidefinite: [factor] },
  };
}

/** A point that needs t to be doubled is of no use. */
function raised({ problem, rankOneTerms }: ThetaRelaxation, near: Float64Array, tolerance: number) {
  for (let margin = 0; margin < 1; margin = Math.max(MARGIN_GROWTH * margin, FIRST_MARGIN * tolerance)) {
    const x = near.slice();
    x[0] += margin * (1 + Math.abs(x[0]));
    if (certifyFeasible(problem, x, { rankOneTerms }) === "proven") return x;
  }
  return undefined;
}

function toFactor(block: BlockDual): BlockDual & { kind: "factor" } {
  if (block.kind === "factor") return block;
  const { order } = block;
  const { values, vectors } = symmetricEigen(new DenseMatrix(order, order, block.values));
  const scaled = vectors.data.map((entry, k) => entry * Math.sqrt(Math.max(0, values[Math.floor(k / order)])));
  return { kind: "factor", order, rank: order, values: scaled };
}

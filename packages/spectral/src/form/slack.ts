import { type LinearMatrixProblem, slackValues, slackWeight } from "./form.js";
import { RANK_ONE_ERROR } from "./rank-one.js";

/** The unit roundoff. */
export const ROUNDOFF = Number.EPSILON / 2;

/** A product is counted with at least this size, whose rounding error is more than underflow can lose. */
const SMALLEST_TERM = 2 ** -1000;

/** The slack Z = Σ yᵢAᵢ − C as it was computed. The true one is at least this one minus Diag(errors). */
export interface Slack {
  /** The sparse part, on the common pattern. */
  readonly values: Float64Array;
  /** The multiple of vv' for each rank-one term. */
  readonly weights: readonly number[];
  readonly errors: Float64Array;
}

/**
 * A sum of t products is off by at most γₜ times the sum of their sizes, and an error matrix lies between ± the diagonal
 * of its absolute row sums. The errors also cover the splitting of rank-one terms, and adding them up again.
 */
export function computeSlack(data: LinearMatrixProblem, y: Float64Array): Slack {
  const { constant, entryColumns, rankOneTerms, order } = data;
  const { columnStarts, rowIndices, values } = data.coefficients;
  const sizes = new Float64Array(constant.nonzeros);
  const counts = new Int32Array(sizes.length);
  let most = 0;
  for (let i = 0; i < y.length; i++) {
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) {
      if (y[i] !== 0 && values[k] !== 0) sizes[rowIndices[k]] += Math.abs(y[i] * values[k]) + SMALLEST_TERM;
      most = Math.max(most, ++counts[rowIndices[k]]);
    }
  }
  const share = RANK_ONE_ERROR + 2 * ROUNDOFF * (most + rankOneTerms.length + 4);
  const errors = new Float64Array(order);
  for (let p = 0; p < sizes.length; p++) {
    const error = share * (sizes[p] + Math.abs(constant.values[p]));
    errors[entryColumns[p]] += error;
    if (constant.rowIndices[p] !== entryColumns[p]) errors[constant.rowIndices[p]] += error;
  }
  const weights = rankOneTerms.map((term) => slackWeight(term, y));
  rankOneTerms.forEach(({ variable, vector }, t) => {
    if (y[variable] === 0) return;
    const weight = Math.abs(weights[t]) + SMALLEST_TERM;
    const size = share * weight * vector.reduce((sum, value) => sum + Math.abs(value), 0) + SMALLEST_TERM;
    for (let i = 0; i < order; i++) {
      if (vector[i] !== 0) errors[i] += size * Math.abs(vector[i]) + (1 + weight) * SMALLEST_TERM;
    }
  });
  return { values: slackValues(data, y), weights, errors };
}

/** By Gershgorin's discs, a number t with Z + t · Diag(metric) ⪰ 0. No metric stands for the identity. */
export function discBound(
  data: LinearMatrixProblem,
  { values, weights, errors }: Slack,
  metric?: Float64Array,
): number {
  const { constant, entryColumns, order } = data;
  const radii = errors.slice();
  for (let p = 0; p < values.length; p++) {
    if (constant.rowIndices[p] === entryColumns[p]) continue;
    radii[entryColumns[p]] += Math.abs(values[p]);
    radii[constant.rowIndices[p]] += Math.abs(values[p]);
  }
  let dense = 0;
  data.rankOneTerms.forEach(({ vector }, t) => {
    if (weights[t] < 0) dense -= weights[t] * vector.reduce((sum, value) => sum + value * value, 0);
  });
  const inflation = 1 + 2 * ROUNDOFF * (order + weights.length + 4);
  let bound = -Infinity;
  for (let i = 0; i < order; i++) {
    bound = Math.max(bound, (inflation * (radii[i] + dense) - values[constant.columnStarts[i]]) / (metric?.[i] ?? 1));
  }
  return bound + 4 * ROUNDOFF * Math.abs(bound);
}

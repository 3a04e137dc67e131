import { analyzeSparse, SparseCholesky } from "@minorant/linalg";
import { type InteriorPoint, type LinearMatrixProblem, restingPoint, slackValues, type Trace } from "./form.js";
import { computeSlack, discBound } from "./slack.js";
import { SEARCH_FLOPS } from "./trace.js";

/** An objective whose least eigenvalue is a smaller share of its diagonal than this bounds the trace too loosely to help. */
const LEAST_MARGIN = 1e-4;

/** For constraints that imply no bound on the trace: a guess of its size, and a point inside the cone if the objective gives one. */
export function guessTrace(data: LinearMatrixProblem, hasInterior: boolean): Trace {
  return { kind: "guessed", value: data.order * typicalEntry(data), hasInterior, inside: findInteriorPoint(data) };
}

/**
 * Whether the matrices with a diagonal of one sign add up to a definite one, as squared distances to anchors do. That
 * bounds the trace, but by the inverse of a small eigenvalue, so the method still does better with its guess.
 */
export function hasLooseBound(data: LinearMatrixProblem): boolean {
  const { order, constant, entryColumns, lower, upper } = data;
  const { columnStarts, rowIndices, values } = data.coefficients;
  const direction = data.costs.map((_, i) => {
    let [trace, size] = [0, 0];
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) {
      if (constant.rowIndices[rowIndices[k]] !== entryColumns[rowIndices[k]]) continue;
      trace += values[k];
      size += Math.abs(values[k]);
    }
    if (size === 0 || Math.abs(trace) < size || Number.isFinite(trace > 0 ? upper[i] : lower[i])) return 0;
    // Any multiple of a single diagonal entry is semidefinite, so it may outweigh what the others have in its row.
    return (columnStarts[i + 1] - columnStarts[i] === 1 ? LEAST_MARGIN ** -2 : 1) / trace;
  });
  const sum = slackValues(data, direction, 0);
  const least = constant.columnStarts
    .subarray(0, order)
    .reduce((least, place) => Math.min(least, sum[place]), Infinity);
  const analysis = least > 0 && analyzeSparse(constant, { maxFlops: SEARCH_FLOPS });
  return !!analysis && new SparseCholesky(analysis).tryFactorize(sum, { shift: -LEAST_MARGIN * least });
}

/** ⟨Aᵢ, X⟩ = bᵢ needs entries of about |bᵢ|/‖Aᵢ‖ in X. This is their root mean square, over the sides that are not 0. */
function typicalEntry({ costs, coefficients, rankOneTerms }: LinearMatrixProblem): number {
  const { columnStarts, values } = coefficients;
  const squares = new Float64Array(costs.length);
  for (const { variable, weight, vector } of rankOneTerms) {
    if (variable >= 0) squares[variable] += (weight * vector.reduce((sum, entry) => sum + entry * entry, 0)) ** 2;
  }
  let sum = 0;
  let count = 0;
  for (let i = 0; i < costs.length; i++) {
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) squares[i] += values[k] * values[k];
    if (costs[i] === 0 || squares[i] === 0) continue;
    sum += costs[i] ** 2 / squares[i];
    count++;
  }
  return Math.sqrt(sum / count) || 1;
}

/** A definite objective, as the trace is in a nuclear norm, makes the slack definite at the point of the box nearest to 0. */
function findInteriorPoint(data: LinearMatrixProblem): InteriorPoint | undefined {
  const point = restingPoint(data);
  const slack = computeSlack(data, point);
  const diagonal = data.constant.columnStarts.subarray(0, data.order);
  const least = diagonal.reduce((least, place) => Math.min(least, slack.values[place]), Infinity);
  if (!(least > 0)) return undefined;
  const byDiscs = -discBound(data, slack);
  if (byDiscs > LEAST_MARGIN * least) return { point, margin: byDiscs };
  if (slack.weights.some((weight) => weight < 0)) return undefined;
  const analysis = analyzeSparse(data.constant, { maxFlops: SEARCH_FLOPS });
  if (!analysis) return undefined;
  const factor = new SparseCholesky(analysis);
  let shift = 0;
  for (let next = LEAST_MARGIN * least; factor.tryFactorize(slack.values, { shift: -next }); next *= 4) shift = next;
  // The other half of the shift covers the rounding, which is of the size of the largest entry.
  const largest = diagonal.reduce((most, place) => Math.max(most, slack.values[place]), 0);
  const rounding = slack.errors.reduce(
    (most, error) => Math.max(most, error),
    data.order ** 2 * Number.EPSILON * largest,
  );
  return shift > 4 * rounding ? { point, margin: shift / 2 } : undefined;
}

import { type Certificate, DimensionError, finish, InputError } from "@minorant/core";
import { Random } from "@minorant/matrix";
import { type ConicProblem, INFINITE_BOUND, Sums, validateProblem } from "@minorant/problem";
import { type FormOptions, reduce } from "../form/convert.js";
import type { LinearMatrixProblem } from "../form/form.js";
import { computeSlack, discBound, type Slack } from "../form/slack.js";
import { CholeskyProof } from "./cholesky.js";
import { LanczosBracket } from "./lanczos.js";

/** Lanczos gives up here. A point that a run has called `probabilistic` needs far fewer steps. */
const MAX_STEPS = 2e5;
const FIRST_STEPS = 30;

export interface FeasibilityOptions extends Pick<FormOptions, "rankOneTerms"> {
  /** Seeds the random start of Lanczos. The probability holds for a seed that is independent of the point. */
  readonly seed?: number;
}

/**
 * How `x` is known to satisfy the bounds, rows and matrix inequalities of a problem exactly, with no tolerance. `none`
 * means that it violates them, or lies within rounding of doing so. It uses nothing but the problem and the point.
 */
export function certifyFeasible(problem: ConicProblem, x: Float64Array, options: FeasibilityOptions = {}): Certificate {
  validateProblem(problem);
  const { length } = problem.costs;
  if (x?.length !== length) throw new DimensionError(`The point must have ${length} entries, not ${x?.length}.`);
  const reduced = reduce(problem, options.rankOneTerms);
  if (typeof reduced === "string") throw new InputError(`The problem is no linear matrix inequality: ${reduced}.`);
  const { data } = reduced;
  if (!x.every((value, i) => Number.isFinite(value) && value >= data.lower[i] && value <= data.upper[i])) return "none";
  if (mayPassFarSide(problem, x)) return "none";
  const slack = computeSlack(data, x);
  if (discBound(data, slack) <= 0) return "proven";
  const proof = finish(CholeskyProof.prepare(data, false));
  if (proof) return finish(proof.prove(slack, false)) ? "proven" : "none";
  return isProbablyDefinite(data, slack, new Random(options.seed ?? 1)) ? "probabilistic" : "none";
}

/** The methods take a side of 1e20 or more for none, but a proof does not excuse a point that gets so far. */
function mayPassFarSide({ lower, upper, rows }: ConicProblem, x: Float64Array): boolean {
  if (x.some((value, j) => value < lower[j] || value > upper[j])) return true;
  const { values, sizes } = new Sums(rows.matrix.rows).addProduct(rows.matrix, x);
  return values.some((value, i) => {
    const doubt = 4 * Number.EPSILON * sizes[i];
    const isAbove = rows.upper[i] >= INFINITE_BOUND && value + doubt > rows.upper[i];
    return isAbove || (rows.lower[i] <= -INFINITE_BOUND && value - doubt < rows.lower[i]);
  });
}

function isProbablyDefinite(data: LinearMatrixProblem, slack: Slack, random: Random): boolean {
  const { constant, entryColumns } = data;
  // The absolute row sums bring the spectrum of the sparse part into [−1, 1].
  const metric = new Float64Array(data.order);
  for (let p = 0; p < slack.values.length; p++) {
    metric[entryColumns[p]] += Math.abs(slack.values[p]);
    if (constant.rowIndices[p] !== entryColumns[p]) metric[constant.rowIndices[p]] += Math.abs(slack.values[p]);
  }
  const bracket = new LanczosBracket(data, slack, metric.includes(0) ? undefined : metric, random);
  while (bracket.steps < MAX_STEPS && !bracket.isExhausted) {
    bracket.advance(Math.max(FIRST_STEPS, Math.ceil(bracket.steps / 8)));
    if (bracket.upper() <= 0) return true;
    if (bracket.lower() > 0) return false;
  }
  return false;
}

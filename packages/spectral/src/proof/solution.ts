import { type RunSummary, relativeGap, relay, type Steps } from "@minorant/core";
import { addScaled } from "@minorant/linalg";
import { type BlockDual, type ConicProblem, confirmClaim, type Duals, type Solution } from "@minorant/problem";
import type { Conversion } from "../form/convert.js";
import { type EigenvalueForm, type Factor, type FactorRows, rowsOf, wholeFactor } from "../form/form.js";
import { measureFactor, type PrimalMeasure } from "../form/primal.js";
import type { CertifiedPoint } from "./certifier.js";

/** A stated bound counts as active once the trace is this close to it. */
const ACTIVE_SHARE = 0.999;
/** Under an active bound the point may be far outside the cone, and is then no answer at all. */
const NEARLY_FEASIBLE = 1e-4;
/** A gap up to this is `near_optimal` at any tolerance. */
const NEARLY_CLOSED = 1e-4;

/** What a method found, in the terms of the eigenvalue form. */
export interface Outcome {
  readonly summary: RunSummary;
  readonly certified: CertifiedPoint;
  /** As rows, a large factor is copied only once: into the blocks of the solution. */
  readonly factor?: Factor | FactorRows;
  /** The measure of `factor`, if it is at hand, or of a primal matrix that is not kept as a factor. */
  readonly measure?: PrimalMeasure;
}

/** States an outcome in the terms of the problem. Where a stated trace bound is active, it warns and claims no optimum. */
export function toSolution(conversion: Conversion, { summary, certified, factor, ...given }: Outcome): Solution {
  const { form, sign } = conversion;
  const measure = given.measure ?? (factor && measureFactor(form, wholeFactor(factor, form.order)));
  const objective = sign * certified.value;
  const bound = measure ? sign * measure.value : Number.NaN;
  const isActive = measure && isTraceActive(form, measure);
  const warning = `The trace bound ${form.trace.value} is active, so the result may hold only under it. Try a larger one.`;
  const weaker = certified.violation <= NEARLY_FEASIBLE ? "near_optimal" : "numerical_failure";
  return {
    ...summary,
    ...(isActive && { warnings: [...(summary.warnings ?? []), warning] }),
    ...(isActive && summary.status === "optimal" && certified.certificate === "none" && { status: weaker }),
    objective,
    bound,
    gap: relativeGap(objective, bound),
    x: certified.point,
    certificate: certified.certificate,
    residuals: { primal: certified.violation, dual: measure?.infeasibility ?? Number.NaN },
    ...(factor && measure && { duals: toDuals(conversion, rowsOf(factor), measure.residuals) }),
  };
}

/**
 * Checks a claimed optimum on the problem itself. The check has nothing to add where x is certified, X is feasible by
 * construction and the gap is closed. Otherwise a certificate spares it the factorisation of the slack, which may not fit.
 */
export function confirmOptimum(problem: ConicProblem, solution: Solution, tolerance: number | undefined): Solution {
  const { status, certificate, residuals, gap } = solution;
  if (status !== "optimal" && status !== "near_optimal") return solution;
  const isCertified = certificate !== "none";
  if (isCertified && residuals?.dual === 0 && (status === "optimal" || gap <= NEARLY_CLOSED)) return solution;
  const claim: Solution = { ...solution, certificate: isCertified ? "proven" : "none" };
  return { ...confirmClaim(problem, claim, { tolerance }), certificate };
}

/** Reports the progress of a method on the form in the problem's own sense. */
export function inOwnSense<Result>(sign: number, steps: Steps<Result>): Steps<Result> {
  return relay(steps, (progress) => ({
    ...progress,
    objective: sign * progress.objective,
    bound: sign * progress.bound,
  }));
}

export function isTraceActive({ trace }: EigenvalueForm, measure: PrimalMeasure): boolean {
  return trace.kind === "stated" && measure.trace >= ACTIVE_SHARE * trace.value;
}

function toDuals(conversion: Conversion, pick: FactorRows, residuals: Float64Array): Duals {
  const { problem, sign, reduction, lowerSides, upperSides } = conversion;
  const { places } = reduction;
  // The diagonal of X at the indices that became bounds.
  const slacks = new Float64Array(places.length);
  const bounds = new Float64Array(residuals.length);
  for (let i = 0; i < residuals.length; i++) {
    const side = residuals[i] > 0 ? reduction.lower : reduction.upper;
    if (side.sources[i] >= 0) slacks[side.sources[i]] = residuals[i] / side.coefficients[i];
    else if (Number.isFinite(side.bounds[i])) bounds[i] = sign * residuals[i];
  }
  const diagonal = (indices: Int32Array) => {
    const entries = Float64Array.from(indices, (index) => (index < 0 ? 0 : slacks[index]));
    const { values } = pick(indices.map((index) => (index < 0 ? -1 : places[index])));
    for (let k = 0; k < values.length; k++) entries[k % entries.length] += values[k] ** 2;
    return entries;
  };
  const sides = addScaled(-1, diagonal(upperSides), diagonal(lowerSides));
  let end = 0;
  const semidefinite = problem.semidefinite.map(({ order }) => {
    end += order;
    return blockFactor(pick, places.subarray(end - order, end), slacks.subarray(end - order, end));
  });
  const rowCount = problem.rows.matrix.rows;
  return {
    bounds,
    rows: sides.slice(0, rowCount).map((value) => sign * value),
    conic: sides.slice(rowCount),
    semidefinite,
  };
}

/** An index that became a bound meets no data off the diagonal, so any row of the right length will do for it. */
function blockFactor(pick: FactorRows, places: Int32Array, slacks: Float64Array): BlockDual {
  const order = places.length;
  const factor = pick(places);
  const { rank, values } = factor.rank > 0 ? factor : { rank: 1, values: new Float64Array(order) };
  for (let i = 0; i < order; i++) if (places[i] < 0) values[i] = Math.sqrt(slacks[i]);
  return { kind: "factor", order, rank, values };
}

import { InputError } from "@minorant/matrix";
import { conicForm } from "./convexity.js";
import { Lagrangian } from "./lagrangian.js";
import { primalError } from "./primal-error.js";
import type { ConicProblem } from "./problem.js";
import { relativeGap } from "./run.js";
import type { Duals } from "./solution.js";
import { halfQuadratic, INFINITE_BOUND, largestSize, Sums, senseSign, Worst } from "./sums.js";
import { requireLength } from "./validate.js";

export interface CheckOptions {
  /** The largest relative error that passes: 1e-6 by default. */
  readonly tolerance?: number;
}

export interface Check {
  readonly holds: boolean;
  /** One sentence for each test that failed, which names the worst constraint or variable. */
  readonly failures: readonly string[];
  /** The largest of the relative errors: the smallest tolerance at which the check would hold. */
  readonly error: number;
}

/** Without multipliers, `bound`, `gap` and the dual residual are NaN, and only feasibility is checked. */
export interface SolutionCheck extends Check {
  readonly objective: number;
  /** The dual objective. */
  readonly bound: number;
  readonly gap: number;
  readonly residuals: { readonly primal: number; readonly dual: number };
}

const DEFAULT_TOLERANCE = 1e-6;
/**
 * A ray's error in one sum is measured against that sum's own terms, which no scaling of rows or columns changes.
 * This share of the whole ray is added, so that a sum of nothing but rounding noise passes.
 */
const RAY_FLOOR = 1e-6;
/** The relative rounding error of a short sum. */
const ROUNDING = 4 * Number.EPSILON;

/** c'x + x'Qx/2 + offset. */
export function objectiveAt(problem: ConicProblem, x: Float64Array): number {
  requireLength("entries in the point", x, problem.costs.length);
  const linear = problem.costs.reduce((sum, cost, j) => sum + cost * x[j], 0);
  return linear + halfQuadratic(problem.quadratic, x) + problem.offset;
}

/**
 * Checks that `x` is feasible and, given `duals`, that they prove it optimal for a convex problem. Each residual is
 * relative to 1 plus the largest term of its own sum. Integrality is not looked at.
 */
export function checkSolution(
  problem: ConicProblem,
  { x, duals }: { readonly x: Float64Array; readonly duals?: Duals },
  options: CheckOptions = {},
): SolutionCheck {
  const objective = objectiveAt(problem, x);
  const verdict = new Verdict(options);
  const primal = primalError(problem, x);
  verdict.test(primal.error, () => `The point violates ${primal.place}`);
  if (!Number.isFinite(objective)) verdict.test(Infinity, () => "The objective is not finite, so it is off");
  if (!duals)
    return { ...verdict.result(), objective, bound: NaN, gap: NaN, residuals: { primal: primal.error, dual: NaN } };

  const sign = senseSign(problem);
  const lagrangian = duals.quadratic
    ? new Lagrangian(conicForm(problem).problem, withQuadraticCones(duals), sign)
    : new Lagrangian(problem, duals, sign, x);
  const { gradient } = lagrangian;
  const dual = new Worst();
  gradient.addSymmetricProduct(problem.quadratic, x, -sign);
  for (let j = 0; j < x.length; j++) {
    lagrangian.addBound(j, sign * duals.bounds[j]);
    gradient.add(j, -sign * problem.costs[j]);
    dual.note(Math.abs(gradient.values[j]) / (1 + gradient.sizes[j]), "variable", j, problem.variableNames);
  }
  verdict.test(dual.error, () => `The multipliers miss the cost of ${dual.place}`);
  const bound = problem.offset - halfQuadratic(problem.quadratic, x) + sign * lagrangian.value;
  const gap = relativeGap(objective, bound);
  verdict.test(gap, () => `The objective ${objective} differs from the dual value ${bound}`);
  return { ...verdict.result(), objective, bound, gap, residuals: { primal: primal.error, dual: dual.error } };
}

/**
 * Checks that every constraint allows the direction `ray` for ever, and that the objective improves linearly along it.
 * The error is the relative violation over the relative improvement.
 */
export function checkRay(problem: ConicProblem, ray: Float64Array, options: CheckOptions = {}): Check {
  const { costs, lower, upper, quadratic, variableNames } = problem;
  requireLength("entries in the ray", ray, costs.length);
  const verdict = new Verdict(options);
  // An entry that runs into a bound is dropped, and the rest has to do without it.
  const direction = ray.map((d, j) => ((d < 0 ? lower[j] > -INFINITE_BOUND : upper[j] < INFINITE_BOUND) ? 0 * d : d));
  const terms = costs.map((cost, j) => -senseSign(problem) * cost * direction[j]);
  const gain = terms.reduce((sum, term) => sum + term, 0) / terms.reduce((sum, term) => sum + Math.abs(term), 0);
  if (!(gain > 0)) return refusal("The objective does not improve along the ray, within the bounds of the variables.");
  const floor = RAY_FLOOR * largestSize(direction);
  const worst = primalError(conicForm(problem).problem, direction, floor);
  const curvature = new Sums(costs.length).addSymmetricProduct(quadratic, direction, 1);
  const floors = new Sums(costs.length).addSymmetricProduct(quadratic, new Float64Array(costs.length).fill(floor), 1);
  curvature.values.forEach((value, j) => {
    const error = value === 0 ? 0 : Math.abs(value) / (curvature.sizes[j] + floors.sizes[j]);
    worst.note(error, "the objective's linearity in variable", j, variableNames);
  });
  verdict.test((worst.error + ROUNDING) / gain, () =>
    worst.error > 0 ? `The ray violates ${worst.place}` : "The improvement is uncertain",
  );
  return verdict.result();
}

/**
 * Checks that `dualRay` combines the constraints into 0 ≥ a positive number (Farkas). The multipliers of the bounds
 * follow from the others, and crossed bounds need none. The error is the relative residual over the relative value.
 */
export function checkDualRay(problem: ConicProblem, dualRay: Duals, options: CheckOptions = {}): Check {
  const { lower, upper, rows, variableNames } = problem;
  const verdict = new Verdict(options);
  if (lower.some((bound, j) => bound > upper[j]) || rows.lower.some((bound, i) => bound > rows.upper[i])) {
    return verdict.result();
  }
  const form = conicForm(problem).problem;
  const quadratic = dualRay.quadratic ?? new Float64Array(form.conic.offset.length - problem.conic.offset.length);
  const lagrangian = new Lagrangian(form, withQuadraticCones({ ...dualRay, quadratic }), 1);
  const { values, sizes } = lagrangian.gradient;
  const floor = RAY_FLOOR * largestSize(sizes);
  const worst = new Worst();
  let doubt = 0;
  for (let j = 0; j < values.length; j++) {
    const bound = Math.abs(values[j] < 0 ? lower[j] : upper[j]);
    if (values[j] !== 0 && bound < INFINITE_BOUND) doubt += ROUNDING * sizes[j] * bound;
    lagrangian.addBound(j, -values[j]);
    if (values[j] !== 0) worst.note(Math.abs(values[j]) / (sizes[j] + floor), "variable", j, variableNames);
  }
  const gain = (lagrangian.value - doubt) / lagrangian.valueSize;
  if (!(gain > 0)) return refusal("The dual value of the ray is not positive.");
  verdict.test((worst.error + ROUNDING) / gain, () =>
    worst.error > 0 ? `The multipliers fail to cancel ${worst.place}` : "The dual value is uncertain",
  );
  return verdict.result();
}

/** The multipliers of the problem's conic form. */
function withQuadraticCones(duals: Duals): Duals {
  const { conic, quadratic = [] } = duals;
  if (quadratic.length === 0) return duals;
  const joined = new Float64Array(conic.length + quadratic.length);
  joined.set(conic);
  joined.set(quadratic, conic.length);
  return { ...duals, conic: joined };
}

function refusal(failure: string): Check {
  return { holds: false, failures: [failure], error: Infinity };
}

class Verdict {
  private readonly failures: string[] = [];
  private readonly tolerance: number;
  private error = 0;

  constructor({ tolerance = DEFAULT_TOLERANCE }: CheckOptions) {
    if (!(tolerance >= 0)) throw new InputError(`The tolerance must be 0 or more, but it is ${tolerance}.`);
    this.tolerance = tolerance;
  }

  test(error: number, describe: () => string): void {
    this.error = Math.max(this.error, Number.isNaN(error) ? Infinity : error);
    if (!(error <= this.tolerance)) this.failures.push(`${describe()} by a relative ${error.toExponential(1)}.`);
  }

  result(): Check {
    return { holds: this.failures.length === 0, failures: this.failures, error: this.error };
  }
}

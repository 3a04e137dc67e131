import { interiorPoint } from "@minorant/conic";
import {
  type RunOptions,
  type RunSummary,
  relativeGap,
  runSteps,
  runStepsAsync,
  type Steps,
  warnOfMistypes,
} from "@minorant/core";
import type { Solution } from "@minorant/problem";
import { type MomentOptions, type MomentRelaxation, momentRelaxation } from "./moments.js";
import { type PolynomialProgram, projectPoint, violationAt } from "./program.js";
import { scaleProgram, variableScales } from "./scaling.js";

const OPTIONS = ["order", "sparsity"];

/** Moment problems are degenerate, and seldom reach the interior-point method's own default. */
const DEFAULT_TOLERANCE = 1e-6;

export interface PolynomialOptions extends MomentOptions, RunOptions {}

/** `status` is that of the relaxation. `infeasible` holds for the program too; `dual_infeasible` means no finite bound. */
export interface PolynomialResult extends RunSummary {
  /** A lower bound on the program's minimum, up to the solver's accuracy. −Infinity if there is none. */
  readonly bound: number;
  /** The minimiser: the first moments, if they are feasible and meet the bound, as when the moment matrix has rank one. */
  readonly point?: Float64Array;
  /** The objective at `point`, or NaN. */
  readonly incumbent: number;
  readonly gap: number;
  readonly order: number;
  readonly cliques: MomentRelaxation["cliques"];
}

/** Bounds a polynomial program from below by its moment relaxation, and finds the minimiser where that is exact. */
export function minimizePolynomial(program: PolynomialProgram, options: PolynomialOptions = {}): PolynomialResult {
  return warnOfMistypes(runSteps(polynomialSteps(program, options), options), options, OPTIONS);
}

export async function minimizePolynomialAsync(
  program: PolynomialProgram,
  options: PolynomialOptions = {},
): Promise<PolynomialResult> {
  return warnOfMistypes(await runStepsAsync(polynomialSteps(program, options), options), options, OPTIONS);
}

function* polynomialSteps(program: PolynomialProgram, options: PolynomialOptions): Steps<PolynomialResult> {
  const began = performance.now();
  const { tolerance = DEFAULT_TOLERANCE } = options;
  const scales = variableScales(program);
  const scaled = scaleProgram(program, scales);
  const relaxation = momentRelaxation(scaled, options);
  const solution = yield* interiorPoint(relaxation.problem, { tolerance });
  const bound = boundOf(solution);
  const mean = solution.x && projectPoint(scaled, firstMoments(relaxation, solution.x, scales.length));
  const point = mean?.map((u, i) => u * scales[i]);
  const value = mean && violationAt(scaled, mean) <= tolerance ? scaled.objective.evaluate(mean) : NaN;
  // An error of ε in the moments may show as √ε in the point.
  const isMinimizer = Number.isFinite(bound) && relativeGap(bound, value) <= Math.sqrt(tolerance);
  return {
    // An unbounded relaxation does not make the program so.
    status: solution.status === "unbounded" ? "dual_infeasible" : solution.status,
    method: solution.method,
    iterations: solution.iterations,
    seconds: (performance.now() - began) / 1000,
    bound: isMinimizer ? Math.min(bound, value) : bound,
    ...(isMinimizer && { point }),
    incumbent: isMinimizer ? value : NaN,
    gap: isMinimizer ? relativeGap(Math.min(bound, value), value) : NaN,
    order: relaxation.order,
    cliques: relaxation.cliques,
  };
}

/** The dual value, which is the sum-of-squares side. That of an unfinished run need not be a bound. */
function boundOf({ status, objective, bound }: Solution): number {
  if (status === "infeasible") return Infinity;
  return status === "optimal" || status === "near_optimal" ? Math.min(objective, bound) : -Infinity;
}

/** L(xᵢ): the point whose moments these are if the moment matrix has rank one. A variable that occurs nowhere is 0. */
function firstMoments({ monomials }: MomentRelaxation, moments: Float64Array, dimension: number): Float64Array {
  const mean = new Float64Array(dimension);
  for (const [k, monomial] of monomials.entries()) if (monomial.length === 1) mean[monomial[0]] = moments[k];
  return mean;
}

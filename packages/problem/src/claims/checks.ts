import { relativeGap } from "@minorant/core";
import { conicForm } from "../convexity.js";
import type { ConicProblem } from "../problem.js";
import type { Duals } from "../solution.js";
import { Sums, senseSign } from "../sums.js";
import { requireLength } from "../validate.js";
import { forEachCone, isCurved } from "./cone-membership.js";
import { DualError } from "./dual-error.js";
import { Lagrangian, withQuadraticCones } from "./lagrangian.js";
import { MOST_BORROWED, PrimalError } from "./primal-error.js";
import { ROUNDING } from "./scales.js";
import { type Check, type CheckOptions, Verdict } from "./verdict.js";

/** Without multipliers, `bound`, `gap` and the dual residual are NaN, and only feasibility is checked. */
export interface SolutionCheck extends Check {
  /** Whether the errors are small enough for `near_optimal`: 1e-4, or the square root of the tolerance if that is more. */
  readonly isNear: boolean;
  /** The largest absolute violation beyond rounding, which no large side or coefficient makes smaller. */
  readonly distance: number;
  /** Whether that is too large for `near_optimal`. Large sides may be no more than a shift, so a method looks closer. */
  readonly isCoarse: boolean;
  readonly objective: number;
  /** The dual objective. */
  readonly bound: number;
  readonly gap: number;
  readonly residuals: { readonly primal: number; readonly dual: number };
}

interface Pair {
  readonly x: Float64Array;
  readonly duals?: Duals;
}

/** c'x + x'Qx/2 + offset. */
export function objectiveAt({ costs, quadratic, offset }: ConicProblem, x: Float64Array): number {
  requireLength("entries in the point", x, costs.length);
  const sum = new Sums(1).addHalfQuadratic(0, quadratic, x, 1);
  for (let j = 0; j < x.length; j++) sum.add(0, costs[j], x[j]);
  sum.add(0, offset);
  return sum.values[0];
}

/**
 * Checks that `x` is feasible and, given `duals`, that they prove it optimal for a convex problem. Violations are
 * relative to the sides, the dual residual to the costs, and the gap to the objective. Integrality is not looked at.
 */
export function checkSolution(problem: ConicProblem, pair: Pair, options: CheckOptions = {}): SolutionCheck {
  return checkPair(problem, pair, options, false);
}

/** `isProven` says that the semidefinite blocks are known to hold at the point. */
export function checkPair(problem: ConicProblem, pair: Pair, options: CheckOptions, isProven: boolean): SolutionCheck {
  const { x, duals } = pair;
  const objective = objectiveAt(problem, x);
  const verdict = new Verdict(options);
  const primal = new PrimalError(problem, x, isProven);
  const residuals = { primal: primal.worst.error, dual: Number.NaN };
  verdict.test(residuals.primal, () => `The point violates ${primal.worst.place}`);
  const { distance } = primal;
  const isCoarse = !verdict.isNearAt(distance);
  // What `near_optimal` adds to the tolerance is not multiplied by large sides, which may be no more than a shift.
  const isNearlyFeasible = verdict.holds || verdict.isNearAt(distance / MOST_BORROWED);
  if (!Number.isFinite(objective)) verdict.test(Infinity, () => "The objective is not finite, so it is off");
  if (!duals)
    return {
      ...verdict.result(),
      isNear: isNearlyFeasible && verdict.isNear,
      distance,
      isCoarse,
      objective,
      bound: Number.NaN,
      gap: Number.NaN,
      residuals,
    };

  const sign = senseSign(problem);
  const lagrangian = duals.quadratic
    ? new Lagrangian(conicForm(problem).problem, withQuadraticCones(duals), sign)
    : new Lagrangian(problem, duals, sign, x);
  const bounds = duals.bounds.map((multiplier, j) => lagrangian.addBound(j, sign * multiplier));
  const dual = new DualError(problem, lagrangian, bounds, x, objective);
  residuals.dual = dual.worst.error;
  verdict.test(residuals.dual, () => `The multipliers miss the cost of ${dual.worst.place}`);
  lagrangian.value.addHalfQuadratic(0, problem.quadratic, x, -sign).add(0, sign * problem.offset);
  const bound = sign * lagrangian.value.values[0] + 0;
  const gap = relativeGap(objective, bound);
  verdict.test(gap, () => `The objective ${objective} differs from the dual value ${bound}`);
  if (verdict.isNear)
    verdict.test(dual.alongMixtures(), () => "The multipliers miss the cost of nearly dependent columns");
  // A violation and a dual residual each move a value, and the two can make a gap look closed that is not.
  const relative = (worth: number) => worth / (1 + Math.abs(objective));
  const doubt = relative(Math.max(Math.abs(dual.netWorth), worthOfViolations(problem, primal, lagrangian, bounds)));
  const isNear = isNearlyFeasible && verdict.isNear && verdict.isNearAt(doubt);
  // The optimum may lie as far from x as x lies from zero, and the terms of the dual residual need not cancel there.
  verdict.testIfWorst(Math.max(doubt, relative(dual.worth)), () => "The residuals leave the objective uncertain");
  return { ...verdict.result(), isNear, distance, isCoarse, objective, bound, gap, residuals };
}

/** What the objective has gained from the violations, at the prices that the multipliers put on them. */
function worthOfViolations(problem: ConicProblem, primal: PrimalError, dual: Lagrangian, bounds: Float64Array): number {
  const { violations, activities } = primal;
  let worth = 0;
  for (let j = 0; j < bounds.length; j++) worth += Math.abs(bounds[j]) * violations.bounds[j];
  for (let i = 0; i < dual.rows.length; i++) worth += Math.abs(dual.rows[i]) * violations.rows[i];
  const { values, sizes } = activities.conic;
  const loss = (start: number, end: number) => {
    let sum = 0;
    for (let i = start; i < end; i++) sum -= dual.conic[i] * values[i] + ROUNDING * Math.abs(dual.conic[i]) * sizes[i];
    return Math.max(0, sum);
  };
  forEachCone(problem.conic.cones, (cone, start, end) => {
    if (isCurved(cone)) worth += loss(start, end);
    else for (let i = start; i < end; i++) worth += loss(i, i + 1);
  });
  activities.blocks.forEach(({ triangle }, k) => {
    violations.blocks[k].forEach((lack, i) => {
      worth += lack * dual.blocks[k][triangle.columnStarts[i]];
    });
  });
  return worth;
}

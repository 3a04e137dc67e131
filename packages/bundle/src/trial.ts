// The subproblem of one iteration, with what may change it: penalty factors and fixed bounds.
import { type Subproblem, vectorDot } from "@minorant/qp";
import { metricTimes } from "./proximal/metric.js";
import type { BundleState, Trial } from "./state.js";

/** The subproblem's duality gap may be this share of the predicted descent, or of the tolerance. */
const SUBPROBLEM_ACCURACY = 0.03;

/** Minimises the model plus the proximal term. Adaptive penalties grow until the candidate satisfies their models. */
export function solveTrial(state: BundleState, tolerance: number): Trial {
  for (;;) {
    const trial = solveOnce(state, tolerance);
    state.trial = trial;
    if (!adaptPenalties(state, "raised")) return trial;
  }
}

/** Returns whether a factor has changed. */
export function adaptPenalties(state: BundleState, direction: "raised" | "relaxed"): boolean {
  let changed = false;
  for (const term of state.sum.terms) {
    const factor = term.penalty?.[direction](term.factor) ?? term.factor;
    changed ||= factor !== term.factor;
    term.factor = factor;
  }
  if (changed) state.runnerUp = undefined;
  return changed;
}

function solveOnce(state: BundleState, tolerance: number): Trial {
  const { ground, sum, center, weight, settings, statistics } = state;
  const began = performance.now();
  const blocks = sum.blocks({ point: center });
  const metric = settings.proximalTerm.metric(ground.dimension);
  const centerValue = sum.centerValue;
  const { bounds, rows } = ground.stepLimits(center);
  const built = performance.now();
  const solution = settings.subproblemSolver.solve({
    dimension: ground.dimension,
    blocks,
    costs: ground.costs,
    weight,
    metric,
    bounds: bounds && state.fixed.length > 0 ? pin(bounds, state.fixed) : bounds,
    rows,
    centerValue,
    tolerance: { absolute: SUBPROBLEM_ACCURACY * tolerance, relative: SUBPROBLEM_ACCURACY },
  });
  statistics.timings.model += (built - began) / 1000;
  statistics.timings.subproblem += (performance.now() - built) / 1000;
  statistics.subproblemIterations += solution.iterations;
  const { step, blockValues } = solution;
  sum.setMultipliers(solution.multipliers, blockValues);

  const model = blockValues.reduce((total, value) => total + value, ground.costs ? vectorDot(ground.costs, step) : 0);
  const predictedDescent = centerValue - model;
  const aggregate = metricTimes(metric, step, -weight);
  const proximal = Math.max(-vectorDot(aggregate, step), 0);
  return {
    solution,
    weight,
    aggregate,
    modelValue: model + ground.linearValue(center),
    predictedDescent,
    error: predictedDescent - proximal,
    slope: Math.sqrt(weight) * Math.sqrt(proximal),
  };
}

function pin(bounds: NonNullable<Subproblem["bounds"]>, fixed: Int32Array): Subproblem["bounds"] {
  const lower = bounds.lower.slice();
  const upper = bounds.upper.slice();
  for (const i of fixed) lower[i] = upper[i] = 0;
  return { lower, upper };
}

/** The variables at a bound whose multiplier exceeds every entry of the aggregate, so that they will not leave soon. */
export function stronglyActiveBounds({ center, ground }: BundleState, { solution, aggregate }: Trial): Int32Array {
  const threshold = aggregate.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  const { lower, upper } = ground.data;
  const active: number[] = [];
  solution.boundMultipliers.forEach((multiplier, i) => {
    if (Math.abs(multiplier) > threshold && center[i] === (multiplier > 0 ? lower[i] : upper[i])) active.push(i);
  });
  return Int32Array.from(active);
}

// The subproblem of one iteration, with what may change it: penalty factors and fixed bounds.
import { type Subproblem, vectorDot } from "@minorant/qp";
import { metricTimes } from "./proximal/metric.js";
import type { BundleState, Trial } from "./state.js";
import type { Term } from "./terms/term.js";

/**
 * The subproblem's duality gap may be this share of the predicted descent, or of the tolerance.
 * A semidefinite model is rebuilt after each step, so a more exact solution of it saves no oracle calls. But an
 * adaptive penalty is steered by its multiplier, which must be near the true one.
 */
const SUBPROBLEM_ACCURACY = { rough: 0.2, usual: 0.03 };

/** A constraint is clearly violated if a relative move of this size cannot mend it. */
export const CLEAR_VIOLATION = 1e-6;
/** A candidate ignores a violated constraint if its cut keeps this share of the violation. */
const IGNORED_SHARE = 0.9;

/** Minimises the model plus the proximal term. Adaptive penalties grow until the candidate satisfies their models. */
export function solveTrial(state: BundleState, tolerance: number): Trial {
  for (;;) {
    const trial = solveOnce(state, tolerance);
    state.trial = trial;
    const isIgnored = (term: Term) =>
      term.isViolated(CLEAR_VIOLATION) &&
      term.linearValue(state.ground.move(state.center, trial.solution.step)) >
        IGNORED_SHARE * (term.center?.value ?? 0);
    if (!adaptPenalties(state, (term) => term.penalty?.raised(term.factor, isIgnored(term)))) return trial;
  }
}

/** Gives the terms the factors that `choose` names. Returns whether one has changed. */
export function adaptPenalties(state: BundleState, choose: (term: Term) => number | undefined): boolean {
  let changed = false;
  for (const term of state.sum.terms) {
    const factor = choose(term) ?? term.factor;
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
  const isRough =
    blocks.some((block) => block.semidefinite?.length) && !sum.terms.some((term) => term.penalty?.isAdaptive);
  const accuracy = SUBPROBLEM_ACCURACY[isRough ? "rough" : "usual"];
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
    tolerance: { absolute: accuracy * tolerance, relative: accuracy },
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

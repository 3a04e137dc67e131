// The subproblem of one iteration, with what may change it: penalty factors and fixed bounds.

import { vectorDot } from "@minorant/linalg";
import type { Metric, Subproblem, SubproblemSolver } from "@minorant/qp";
import type { Trial } from "./iterate.js";
import { metricTimes, quadraticValue } from "./proximal/metric.js";
import type { BundleState } from "./state.js";
import type { Term } from "./terms/term.js";

/**
 * The subproblem's duality gap may be this share of the predicted descent, or of what rounding hides.
 * A semidefinite model is rebuilt after each step, so a more exact solution of it saves no oracle calls. But an
 * adaptive penalty is steered by its multiplier, which must be near the true one.
 */
const SUBPROBLEM_ACCURACY = { rough: 0.2, usual: 0.03 };

/** A constraint is clearly violated if a relative move of this size cannot mend it. */
export const CLEAR_VIOLATION = 1e-6;
/** A candidate ignores a violated constraint if its cut keeps this share of the violation. */
const IGNORED_SHARE = 0.9;

/** Minimises the model plus the proximal term. Adaptive penalties grow until the candidate satisfies their models. */
export function solveTrial(state: BundleState): Trial {
  for (;;) {
    const trial = solve(state, buildSubproblem(state), state.weight, state.settings.subproblemSolver);
    state.adopt(trial);
    const isIgnored = (term: Term) =>
      term.isViolated(CLEAR_VIOLATION) &&
      term.linearValue(state.ground.move(state.center, trial.solution.step)) >
        IGNORED_SHARE * (term.center?.value ?? 0);
    if (!adaptPenalties(state, (term) => term.penalty?.raised(term.factor, isIgnored(term)))) return trial;
  }
}

/** The present subproblem, by a solver of its own. The state stays as it is. */
export function solveAside(state: BundleState): Trial {
  return solve(state, buildSubproblem(state), state.weight, state.settings.boundSolver);
}

/** The same subproblem with another weight and no fixed bounds, by a solver of its own. The state stays as it is. */
export function solveAgain(state: BundleState, { subproblem, solution }: Trial, weight: number): Trial {
  const blocks = subproblem.blocks.map((block, b) => ({ ...block, start: solution.multipliers[b] }));
  const { bounds } = state.region.stepLimits(state.center);
  return solve(state, { ...subproblem, blocks, bounds, purpose: "bound" }, weight, state.settings.boundSolver);
}

/** Gives the terms the factors that `choose` names. Returns whether one has changed. */
export function adaptPenalties(state: BundleState, choose: (term: Term) => number | undefined): boolean {
  let changed = false;
  for (const term of state.sum.terms) {
    const factor = choose(term) ?? term.factor;
    changed ||= factor !== term.factor;
    term.factor = factor;
  }
  if (changed) state.forgetValues();
  return changed;
}

function buildSubproblem(state: BundleState): Omit<Subproblem, "weight" | "metric"> {
  const { ground, sum, center } = state;
  const began = performance.now();
  const blocks = sum.blocks({ point: center });
  const { bounds, rows } = state.region.stepLimits(center);
  const isRough =
    blocks.some((block) => block.semidefinite?.length) && !sum.terms.some((term) => term.penalty?.isAdaptive);
  const accuracy = SUBPROBLEM_ACCURACY[isRough ? "rough" : "usual"];
  const subproblem = {
    dimension: ground.dimension,
    blocks,
    costs: ground.costs,
    bounds: bounds && state.fixed.length > 0 ? fixVariables(bounds, state.fixed) : bounds,
    rows,
    centerValue: sum.centerValue,
    tolerance: { absolute: accuracy * state.resolution, relative: accuracy },
    purpose: sum.hasOracle("isCostly") ? "costlyStep" : "step",
  } as const;
  state.statistics.timings.model += (performance.now() - began) / 1000;
  return subproblem;
}

function solve(
  state: BundleState,
  model: Omit<Subproblem, "weight" | "metric">,
  wanted: number,
  solver: SubproblemSolver,
): Trial {
  const { ground, settings, statistics, quadratic } = state;
  const began = performance.now();
  const metric: Metric = settings.proximalTerm.metric(ground.dimension);
  const joint = quadratic && state.jointMetric.of(wanted, metric, quadratic);
  const weight = joint?.weight ?? wanted;
  const subproblem = joint ? { ...model, weight: 1, metric: joint.metric } : { ...model, weight, metric };
  const solution = solver.solve(subproblem);
  statistics.timings.subproblem += (performance.now() - began) / 1000;
  statistics.subproblemIterations += solution.iterations;

  const { step, blockValues } = solution;
  let value = (ground.costs ? vectorDot(ground.costs, step) : 0) + (quadratic ? quadraticValue(quadratic, step) : 0);
  for (let b = 0; b < blockValues.length; b++) value += blockValues[b];
  const aggregate = metricTimes(metric, step, -weight);
  return {
    subproblem,
    solution,
    weight,
    aggregate,
    modelValue: value + ground.linearValue(state.center),
    predictedDescent: model.centerValue - value,
    length: Math.sqrt(Math.max(-vectorDot(aggregate, step), 0)) / Math.sqrt(weight),
  };
}

function fixVariables(bounds: NonNullable<Subproblem["bounds"]>, fixed: Int32Array): Subproblem["bounds"] {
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

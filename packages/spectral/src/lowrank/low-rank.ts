import { type ConicProblem, type Solution, type Steps, validateProblem } from "@minorant/problem";
import { type Conversion, convert, type FormOptions, tryConvert } from "../form/convert.js";
import { type Outcome, toSolution } from "../form/solution.js";
import { estimateSeconds } from "./estimate.js";
import { DEFAULT_TOLERANCE, type FactorOptions, LowRankRun } from "./steps.js";
import { takeOver } from "./takeover.js";

export interface LowRankOptions extends FactorOptions, FormOptions {}

/** What the low-rank method would make of a problem. */
export type LowRankPlan =
  | {
      /** A rough guess of its time on one core of today, to set against that of another method. */
      readonly seconds: number;
      /** The part of that which one iteration takes. */
      readonly secondsPerIteration: number;
      /** Runs the method. If the factor stalls, `takesOver` is asked whether the bundle method should go on from it. */
      steps(options?: FactorOptions & { readonly takesOver?: () => boolean }): Steps<Solution>;
    }
  /** Why the method does not apply. */
  | { readonly reason: string };

/**
 * Solves a semidefinite program of bounded trace through a factor of its multiplier X = VV'. Its `x` is feasible, also
 * at a limit, and `optimal` means that the gap to X is within the tolerance, 1e-6 by default. If the factor
 * stalls, the spectral bundle method goes on from it.
 */
export function lowRank(problem: ConicProblem, options: LowRankOptions = {}): Steps<Solution> {
  validateProblem(problem);
  return stepsOf(convert(problem, options), options);
}

/** Looks at a valid problem for a caller that chooses between methods. */
export function planLowRank(problem: ConicProblem, options: LowRankOptions = {}): LowRankPlan {
  const conversion = tryConvert(problem, options);
  if (typeof conversion === "string") return { reason: conversion };
  return {
    ...estimateSeconds(conversion.form, options.tolerance ?? DEFAULT_TOLERANCE),
    steps: (more) => stepsOf(conversion, { ...options, ...more }, more?.takesOver),
  };
}

/** The run is set up at once, so that a bad option is refused before the first step. */
function stepsOf(conversion: Conversion, options: FactorOptions, takesOver = () => true): Steps<Solution> {
  const run = new LowRankRun(conversion.form, options);
  function* outcomeSteps(): Steps<Outcome> {
    const outcome = yield* run.steps();
    const hasStalled = outcome.summary.status === "near_optimal" || outcome.summary.status === "numerical_failure";
    return hasStalled && takesOver() ? yield* takeOver(conversion.form, outcome, options) : outcome;
  }
  return solutionSteps(conversion, outcomeSteps());
}

function* solutionSteps(conversion: Conversion, steps: Steps<Outcome>): Steps<Solution> {
  const { sign } = conversion;
  let step = steps.next();
  while (!step.done) {
    const { objective, bound } = step.value;
    step = steps.next(yield { ...step.value, objective: sign * objective, bound: sign * bound });
  }
  return toSolution(conversion, step.value);
}

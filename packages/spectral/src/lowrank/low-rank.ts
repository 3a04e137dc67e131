import {
  type ConicProblem,
  confirmClaim,
  handOver,
  type Solution,
  type Stage,
  type Steps,
  validateProblem,
} from "@minorant/problem";
import { type Conversion, convert, type FormOptions, tryConvert } from "../form/convert.js";
import { inOwnSense } from "../form/solution.js";
import { bundleStage } from "./bundle-stage.js";
import { estimateSeconds } from "./estimate.js";
import { DEFAULT_TOLERANCE, type FactorOptions, LowRankRun, type PlannerOptions } from "./steps.js";

export interface LowRankOptions extends FactorOptions, FormOptions {}

/** What the low-rank method would make of a problem. */
export type LowRankPlan =
  | {
      /** A rough guess of its time on one core of today, to set against that of another method. */
      readonly seconds: number;
      /** The part of that which one iteration takes. */
      readonly secondsPerIteration: number;
      /** What bounds the trace of X: the constraints, the option `traceBound`, a definite objective, or only a guess. */
      readonly trace: "constraints" | "stated" | "objective" | "guess";
      /** Runs the method. If the factor stalls, `takesOver` is asked whether the bundle method should go on from it. */
      steps(options?: FactorOptions & PlannerOptions): Steps<Solution>;
    }
  /** Why the method does not apply. */
  | { readonly reason: string };

/**
 * Solves a semidefinite program through a factor of its multiplier X = VV'. Where the constraints or the objective bound
 * the trace of X, `x` is feasible, also at a limit. `optimal` means that the gap to X is within the tolerance, 1e-6 by
 * default. If the factor stalls, the spectral bundle method goes on from it.
 */
export function lowRank(problem: ConicProblem, options: LowRankOptions = {}): Steps<Solution> {
  validateProblem(problem);
  return stepsOf(convert(problem, options), options);
}

/** Looks at a valid problem for a caller that chooses between methods. */
export function planLowRank(problem: ConicProblem, options: LowRankOptions = {}): LowRankPlan {
  const conversion = tryConvert(problem, options);
  if (typeof conversion === "string") return { reason: conversion };
  const { trace } = conversion.form;
  const source = trace.kind === "stated" ? "stated" : "constraints";
  return {
    ...estimateSeconds(conversion.form, options.tolerance ?? DEFAULT_TOLERANCE),
    trace: trace.kind !== "guessed" ? source : trace.inside ? "objective" : "guess",
    steps: (more) => stepsOf(conversion, { ...options, ...more }),
  };
}

/** The run is set up at once, so that a bad option is refused before the first step. */
function stepsOf(conversion: Conversion, options: LowRankOptions & PlannerOptions): Steps<Solution> {
  const run = new LowRankRun(conversion, { ...options, confirm: options.confirm ?? checkOf(conversion, options) });
  function* stages(): Generator<Stage> {
    yield { steps: () => inOwnSense(conversion.sign, run.steps()) };
    const bundle = (options.takesOver?.() ?? true) && bundleStage(run, options.seed);
    if (bundle) yield bundle;
  }
  return handOver(stages());
}

/**
 * The check of a claim on the problem itself. It cannot see rank-one terms that were given apart, and it has nothing to
 * add where x is certified and X is feasible by construction. A certificate spares it the factorisation of the slack.
 */
function checkOf({ problem }: Conversion, { tolerance, rankOneTerms = [] }: LowRankOptions) {
  return (solution: Solution): Solution => {
    const { certificate, residuals } = solution;
    const isCertified = certificate !== "none";
    if (rankOneTerms.length > 0 || (isCertified && residuals?.dual === 0)) return solution;
    const claim: Solution = { ...solution, certificate: isCertified ? "proven" : "none" };
    return { ...confirmClaim(problem, claim, { tolerance }), certificate };
  };
}

import { handOver, type Stage, type Steps } from "@minorant/core";
import { type ConicProblem, type Solution, validateProblem } from "@minorant/problem";
import { type Conversion, convert, type FormOptions, tryConvert } from "../form/convert.js";
import type { EigenvalueForm } from "../form/form.js";
import { hasLooseBound } from "../form/guess.js";
import { confirmOptimum, inOwnSense } from "../proof/solution.js";
import { bundleStage } from "./bundle-stage.js";
import type { FactorOptions } from "./create-search.js";
import { estimateSeconds } from "./estimate.js";
import { DEFAULT_TOLERANCE, LowRankRun, type PlannerOptions } from "./steps.js";

export interface LowRankOptions extends FactorOptions, FormOptions {}

type TraceSource = "constraints" | "stated" | "objective" | "loose" | "guess";

/** What the low-rank method would make of a problem. */
export type LowRankPlan =
  | {
      /** A rough guess of its time on one core of today, to set against that of another method. */
      readonly seconds: number;
      /** The part of that which one iteration takes. */
      readonly secondsPerIteration: number;
      /**
       * What bounds the trace of X: the constraints, the option `traceBound`, a definite objective, or only a guess.
       * `loose` is a bound from the constraints that is too large to use, so that the method guesses there too.
       */
      readonly trace: TraceSource;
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
  const { form } = conversion;
  return {
    ...estimateSeconds(form, options.tolerance ?? DEFAULT_TOLERANCE),
    trace: sourceOf(form),
    steps: (more) => stepsOf(conversion, { ...options, ...more }),
  };
}

function sourceOf(form: EigenvalueForm): TraceSource {
  const { trace } = form;
  if (trace.kind !== "guessed") return trace.kind === "stated" ? "stated" : "constraints";
  if (trace.inside) return "objective";
  return hasLooseBound(form) ? "loose" : "guess";
}

/** The run is set up at once, so that a bad option is refused before the first step. */
function stepsOf(conversion: Conversion, options: LowRankOptions & PlannerOptions): Steps<Solution> {
  const run = new LowRankRun(conversion, {
    ...options,
    confirm: options.confirm ?? checkOf(conversion.problem, options),
  });
  function* stages(): Generator<Stage<Solution>> {
    yield { steps: () => inOwnSense(conversion.sign, run.steps()) };
    const bundle = (options.takesOver?.() ?? true) && bundleStage(run, options.seed);
    if (bundle) yield bundle;
  }
  return handOver(stages());
}

/** The shared check cannot see rank-one terms that were given apart. There the run's own measure of the same errors stands. */
function checkOf(problem: ConicProblem, { tolerance, rankOneTerms = [] }: LowRankOptions) {
  return (solution: Solution) => (rankOneTerms.length > 0 ? solution : confirmOptimum(problem, solution, tolerance));
}

import { relativeGap, type Stage, type Steps } from "@minorant/core";
import type { Solution } from "@minorant/problem";
import { bundleSteps } from "../bundle/bundle-steps.js";
import { wholeFactor } from "../form/form.js";
import { inOwnSense } from "../proof/solution.js";
import { type LowRankRun, stalledStatus } from "./steps.js";

/** The bundle method tails off, so from a good start it either closes the gap in this many iterations or not at all. */
const MAX_ITERATIONS = 300;
/** A gap this small is rounding, which no method can close. */
const ROUNDING_GAP = 1e-11;

/**
 * The spectral bundle method, from where a run has stalled: its multipliers are the first centre, and its columns the
 * first subspace. The result has the better of the two bounds. The method needs a bound on the trace, and not a guess.
 */
export function bundleStage(run: LowRankRun, seed: number | undefined): Stage<Solution> | undefined {
  const { conversion, tolerance, outcome: stalled } = run;
  const { form, sign } = conversion;
  if (!stalled?.measure || form.trace.kind === "guessed") return undefined;
  const { certified, measure } = stalled;
  if (relativeGap(certified.value, measure.value) <= ROUNDING_GAP) return undefined;
  const start = { point: certified.point, factor: stalled.factor && wholeFactor(stalled.factor, form.order) };
  function* steps(): Steps<Solution> {
    const bundle = yield* inOwnSense(sign, bundleSteps(form, { tolerance, seed, start }));
    if (bundle.summary.status === "optimal" && bundle.factor) return run.solutionOf(bundle);
    const isBetter = bundle.certified.violation <= certified.violation && bundle.certified.value < certified.value;
    const best = isBetter ? bundle.certified : certified;
    const summary = { ...bundle.summary, status: stalledStatus(form, best, measure, tolerance) };
    return run.solutionOf({ summary, certified: best, factor: start.factor, measure });
  }
  return { steps, maxIterations: MAX_ITERATIONS };
}

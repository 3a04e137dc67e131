import { relativeGap, type Steps, type StopReason } from "@minorant/problem";
import { type EigenvalueForm, wholeFactor } from "../form/form.js";
import type { Outcome } from "../form/solution.js";
import { bundleSteps } from "../model/bundle-steps.js";
import { DEFAULT_TOLERANCE, type FactorOptions, stalledStatus } from "./steps.js";

/** The bundle method tails off, so from a good start it either closes the gap in this many iterations or not at all. */
const MAX_ITERATIONS = 300;
/** A gap this small is rounding, which no method can close. */
const ROUNDING_GAP = 1e-11;

/**
 * Lets the spectral bundle method go on where the factor has stalled: its multipliers are the first centre, and its
 * columns the first subspace. The result has the better of the two bounds.
 */
export function* takeOver(form: EigenvalueForm, stalled: Outcome, options: FactorOptions): Steps<Outcome> {
  const { summary, certified, measure } = stalled;
  if (!measure || relativeGap(certified.value, measure.value) <= ROUNDING_GAP) return stalled;
  const { tolerance = DEFAULT_TOLERANCE, seed } = options;
  const factor = stalled.factor && wholeFactor(stalled.factor, form.order);
  const steps = bundleSteps(form, { tolerance, seed, start: { point: certified.point, factor } });
  let stop: StopReason | undefined;
  let step = steps.next();
  while (!step.done) {
    const { iterations } = step.value;
    stop ??= yield { ...step.value, iterations: summary.iterations + iterations };
    step = steps.next(stop ?? (iterations >= MAX_ITERATIONS ? "iteration_limit" : undefined));
  }
  const bundle = step.value;
  const both = {
    method: "lowrank+bundle",
    iterations: summary.iterations + bundle.summary.iterations,
    seconds: summary.seconds + bundle.summary.seconds,
    timings: { ...summary.timings, bundle: bundle.summary.seconds },
  };
  if (bundle.summary.status === "optimal" && bundle.factor)
    return { ...bundle, summary: { ...both, status: "optimal" } };
  const isBetter = bundle.certified.violation <= certified.violation && bundle.certified.value < certified.value;
  const best = isBetter ? bundle.certified : certified;
  return {
    ...stalled,
    certified: best,
    summary: { ...both, status: stop ?? stalledStatus(form, best, measure, tolerance) },
  };
}

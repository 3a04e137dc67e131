import type { WeightRule } from "@minorant/bundle";

/** The weight settles where the run gains one predicted descent in `WINDOW + WINDOW_GROWTH · iterations` iterations. */
const WINDOW = 4;
const WINDOW_GROWTH = 0.04;
const RESPONSE = 0.7;
/** Above this share of the prediction, the step was too short to leave the model's range. */
const GOOD_SHARE = 0.45;
/** A cut this many predicted descents below the centre comes from a step that was far too long. */
const FAR_CUT = 5;
const MAX_RISE = 3;
const MAX_FALL = 12;

/**
 * Steers the weight by the rate of descent, like the solver's default rule, but over a much shorter window. A
 * semidefinite model that spans the primal is exact to second order, so it converges at a linear rate, and the
 * long null-step phases that suit a polyhedral model would be wasted.
 */
export const spectralWeightRule: WeightRule = {
  next({ isDescentStep, weight, predictedDescent, actualDescent, cutError, iterations }) {
    const raised = weight * Math.exp(RESPONSE / (WINDOW + WINDOW_GROWTH * iterations));
    if (!isDescentStep)
      return raised * Math.min(Math.cbrt(Math.max(1, cutError / (FAR_CUT * predictedDescent))), MAX_RISE);
    const share = actualDescent / predictedDescent;
    return raised * Math.max(Math.exp(-RESPONSE * share) * Math.min(1, (1 - share) / (1 - GOOD_SHARE)), 1 / MAX_FALL);
  },
};

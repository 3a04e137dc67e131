import type { StepReport, WeightRule } from "../interfaces.js";

/** The predicted descent should be what the run gains in a window of `least + share · iterations` iterations. */
const WINDOW = { least: 5, firstShare: 0.2, lastShare: 0.7 };
/** A run that is still going after many iterations converges slowly, and has more of its gap ahead. So the share grows. */
const SHARE_PER_ITERATION = 1 / 1500;
/** How strongly the logarithm of the weight answers a deviation from that rate. */
const RESPONSE = 1.5;
/** Above this share of the prediction, the function is nearly linear along the step, and the weight falls faster. */
const GOOD_SHARE = 0.45;
/** A cut this many predicted descents below the centre comes from a step that was far too long. */
const FAR_CUT = 5;
const MAX_RISE = 3;
const MAX_FALL = 12;

/**
 * Steers the weight so that the predicted descent stays near the true gap, as a level method would have it. What the
 * last part of the run has gained stands in for the gap. So each step raises the weight a little, and each descent
 * step lowers it by its share of the prediction. Rules that only look at the last step let the weight drift up on
 * large problems, where short steps keep succeeding but get nowhere.
 */
export const descentRateRule: WeightRule = {
  next({ isDescentStep, weight, predictedDescent, actualDescent, cutError, iterations }: StepReport): number {
    const past = Math.min(WINDOW.firstShare + SHARE_PER_ITERATION * iterations, WINDOW.lastShare);
    const raised = weight * Math.exp(RESPONSE / (WINDOW.least + past * iterations));
    if (!isDescentStep) {
      const distance = cutError / (FAR_CUT * predictedDescent);
      return distance > 1 ? raised * Math.min(Math.cbrt(distance), MAX_RISE) : raised;
    }
    const share = actualDescent / predictedDescent;
    const fall = Math.exp(-RESPONSE * share) * Math.min(1, (1 - share) / (1 - GOOD_SHARE));
    return raised * Math.max(fall, 1 / MAX_FALL);
  },
};

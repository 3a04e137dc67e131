import type { StepReport, WeightRule } from "../interfaces.js";

/** A descent step that achieves this share of the prediction shows that the model is good further out. */
const GOOD_SHARE = 0.5;
/** A cut that lies this many predicted descents below the centre says little about it. */
const FAR_CUT = 10;
/** So many steps of one kind in a row change the weight. */
const PATIENCE = 3;
const MAX_CHANGE = 10;

/**
 * Kiwiel, "Proximity control in bundle methods for convex nondifferentiable minimization" (1990), as Helmberg and
 * Kiwiel use it. A parabola through the centre and the candidate, with the model's slope, suggests a weight.
 * It is taken after good descent steps, and after a run of null steps whose cuts say little about the centre.
 */
export class HelmbergKiwielRule implements WeightRule {
  /** The length of the current run of descent steps (positive) or null steps (negative) with one weight. */
  private run = 0;

  next({ isDescentStep, weight, predictedDescent, actualDescent, cutError }: StepReport): number {
    const ratio = actualDescent / predictedDescent;
    const interpolated = 2 * weight * (1 - ratio);
    let next = weight;
    if (isDescentStep) {
      if (ratio >= GOOD_SHARE && this.run >= 0) next = Math.max(interpolated, weight / MAX_CHANGE);
      else if (this.run > PATIENCE) next = weight / 2;
      this.run = next === weight ? Math.max(this.run + 1, 1) : 1;
    } else {
      const isFar = cutError > FAR_CUT * predictedDescent;
      if (isFar && this.run < -PATIENCE) next = Math.min(interpolated, MAX_CHANGE * weight);
      this.run = next === weight ? Math.min(this.run - 1, -1) : -1;
    }
    return next;
  }
}

import type { StepReport, WeightRule } from "../interfaces.js";
import { inverseMetricSquare } from "../proximal/metric.js";

/** One step changes the weight by at most this factor. */
const MAX_CHANGE = 10;
/** So many null steps in a row, with a cut this far below the centre, show that the steps are too long. */
const PATIENCE = 5;
const FAR_CUT = 3;

/**
 * The reversal quasi-Newton rule of Lemaréchal and Sagastizábal, "Variable metric bundle methods: from conceptual to
 * implementable forms" (1997). With the step Δy between two centres and the change Δg of the subgradient,
 * 1/weight grows by Δy'Δg / ‖Δg‖². Their curved search is replaced by raising the weight on long runs of null steps.
 */
export class ReversalQuasiNewtonRule implements WeightRule {
  private centerSubgradient: Float64Array | undefined;
  private nullSteps = 0;

  next(report: StepReport): number {
    const { weight, step, subgradient } = report;
    if (!report.isDescentStep) {
      if (++this.nullSteps < PATIENCE || report.cutError < FAR_CUT * report.predictedDescent) return weight;
      this.nullSteps = 0;
      return 2 * weight;
    }
    const last = this.centerSubgradient?.length === step.length ? this.centerSubgradient : report.aggregate;
    const change = subgradient.map((entry, i) => entry - last[i]);
    this.centerSubgradient = subgradient;
    this.nullSteps = 0;
    const curvature = change.reduce((sum, entry, i) => sum + entry * step[i], 0);
    const square = inverseMetricSquare(report.metric, change);
    // No change of the subgradient means that the function is linear along the step.
    if (square === 0) return weight / MAX_CHANGE;
    const secant = 1 / (1 / weight + Math.max(curvature, 0) / square);
    // At a kink Δg stays large however short the step, so a model that was right must lengthen the step itself.
    const wasRight = report.actualDescent > 0.7 * report.predictedDescent;
    return Math.max(wasRight ? Math.min(secant, weight / 2) : secant, weight / MAX_CHANGE);
  }
}

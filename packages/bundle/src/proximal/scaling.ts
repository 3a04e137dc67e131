import type { IndexChange } from "@minorant/modifications";

/** The step Δy from the centre and the change Δg of the subgradient along it. */
export interface Secant {
  readonly change: Float64Array;
  readonly step: Float64Array;
  /** Δg'Δy. */
  readonly curvature: number;
  /** 1/‖Δg‖² and 1/‖Δy‖² in the present metric. With them all secants count alike, so that no huge one outweighs the rest. */
  readonly changeWeight: number;
  readonly stepWeight: number;
}

/** The weight of the past in the running sums, for each step. */
const MEMORY = 0.99;
/**
 * The logarithm of a coordinate's scale follows that of its curvature with the slope `GENTLE`, as a small difference is
 * mostly chance, and beyond `EVIDENT` with the slope `FIRM`, as a large one shows that the variable is badly scaled.
 */
const GENTLE = 0.4;
const FIRM = 0.9;
const EVIDENT = 1.5;
/** A scale stays within e^±this of the typical one, so that the subproblem keeps some accuracy. */
const MAX_LOG_SCALE = 25;

/**
 * Learns a diagonal metric from the curvatures √(Σ Δgᵢ² / Σ Δyᵢ²). They are exact for a separable quadratic, and at a
 * kink they are the jump of the slope over the length of the steps.
 */
export class DiagonalScaling {
  /** Σ Δgᵢ² and Σ Δyᵢ², or nothing before the first secant. */
  sums: Float64Array[] = [];

  observe({ change, step, changeWeight, stepWeight }: Secant): void {
    if (this.sums.length === 0) this.sums = [new Float64Array(step.length), new Float64Array(step.length)];
    const [changes, steps] = this.sums;
    for (let i = 0; i < step.length; i++) {
      if (step[i] === 0) continue;
      changes[i] = MEMORY * changes[i] + changeWeight * change[i] * change[i];
      steps[i] = MEMORY * steps[i] + stepWeight * step[i] * step[i];
    }
  }

  /** Scales with the geometric mean 1, so that the weight keeps its meaning. An unknown curvature counts as typical. */
  diagonal(): Float64Array {
    const [changes, steps] = this.sums;
    const logs = changes.map((sum, i) => Math.log(sum / steps[i]) / 2);
    const seen = logs.filter(Number.isFinite).sort();
    const median = seen[seen.length >> 1];
    const scales = logs.map((log) => {
      const distance = Number.isFinite(log) ? Math.abs(log - median) : 0;
      const size = Math.min(GENTLE * distance + (FIRM - GENTLE) * Math.max(distance - EVIDENT, 0), MAX_LOG_SCALE);
      return log > median ? size : -size;
    });
    const mean = scales.reduce((sum, scale) => sum + scale, 0) / scales.length;
    return scales.map((scale) => Math.exp(scale - mean));
  }

  reindex(change: IndexChange): void {
    this.sums = this.sums.map((sum) => Float64Array.from(change.apply(sum, new Float64Array(change.appendedCount))));
  }
}

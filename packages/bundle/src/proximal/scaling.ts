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
/** The median of so many curvatures is as good as that of all. */
const MEDIAN_SAMPLE = 2000;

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
    const count = changes.length;
    const scales = new Float64Array(count);
    const sample: number[] = [];
    const stride = Math.ceil(count / MEDIAN_SAMPLE);
    for (let i = 0, seen = 0; i < count; i++) {
      scales[i] = changes[i] > 0 ? Math.log(changes[i] / steps[i]) / 2 : Number.NaN;
      if (Number.isFinite(scales[i]) && seen++ % stride === 0) sample.push(scales[i]);
    }
    const median = new Float64Array(sample).sort()[sample.length >> 1];
    let mean = 0;
    for (let i = 0; i < count; i++) {
      const distance = Number.isFinite(scales[i]) ? Math.abs(scales[i] - median) : 0;
      const size = Math.min(GENTLE * distance + (FIRM - GENTLE) * Math.max(distance - EVIDENT, 0), MAX_LOG_SCALE);
      scales[i] = scales[i] > median ? size : -size;
      mean += scales[i] / count;
    }
    for (let i = 0; i < count; i++) scales[i] = Math.exp(scales[i] - mean);
    return scales;
  }

  reindex(change: IndexChange): void {
    this.sums = this.sums.map((sum) => Float64Array.from(change.apply(sum, new Float64Array(change.appendedCount))));
  }
}

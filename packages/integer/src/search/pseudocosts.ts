import { type Box, INTEGRALITY } from "./state.js";

/** x[variable] ≤ `floor` in one child, and x[variable] ≥ `floor` + 1 in the other. */
export interface Split {
  readonly variable: number;
  readonly floor: number;
  /** How far the relaxation's value lies above `floor`. */
  readonly fraction: number;
}

type Candidate = Split & { readonly score: number };

/** The variables that are tried out at one node. */
const MAX_TRIALS = 8;
/** Keeps a side with no gain from erasing the other in the product, as a share of the mean gain. */
const SMALLEST_GAIN = 1e-6;

/** The mean gain of the bound for a unit step down and up in each variable (Bénichou et al.), and the choice by it. */
export class Pseudocosts {
  /** Down at 2j and up at 2j + 1. */
  private readonly gains: Float64Array;
  private readonly counts: Float64Array;
  private totalGain = 0;
  private totalCount = 0;

  constructor(
    private readonly integers: Int32Array,
    dimension: number,
  ) {
    this.gains = new Float64Array(2 * dimension);
    this.counts = new Float64Array(2 * dimension);
  }

  record({ variable, fraction }: Split, up: boolean, gain: number): void {
    const step = up ? 1 - fraction : fraction;
    if (!(step > INTEGRALITY && Number.isFinite(gain))) return;
    const rate = Math.max(gain, 0) / step;
    this.gains[2 * variable + Number(up)] += rate;
    this.counts[2 * variable + Number(up)]++;
    this.totalGain += rate;
    this.totalCount++;
  }

  /**
   * The fractional variable with the largest product of expected gains, or failing that any that is not fixed.
   * `x` is missing where the relaxation failed. There is no split if every integer variable is fixed.
   */
  choose(box: Box, x?: Float64Array): Split | undefined {
    let best: Candidate | undefined;
    for (const candidate of this.candidates(box, x)) if (!best || candidate.score > best.score) best = candidate;
    return best;
  }

  /** The most promising fractional variables that lack a gain on one side or both. */
  unreliable(box: Box, x: Float64Array): Split[] {
    const { counts } = this;
    return this.candidates(box, x)
      .filter(({ variable: j, score }) => score > 0 && counts[2 * j] * counts[2 * j + 1] === 0)
      .sort((a, b) => b.score - a.score)
      .slice(0, MAX_TRIALS);
  }

  private candidates({ lower, upper }: Box, x?: Float64Array): Candidate[] {
    const candidates: Candidate[] = [];
    for (const variable of this.integers) {
      const [low, high] = [lower[variable], upper[variable]];
      if (low >= high) continue;
      const guess = x?.[variable] ?? (Number.isFinite(low + high) ? (low + high) / 2 : 0);
      const value = Math.min(high, Math.max(low, guess));
      const floor = Math.min(Math.floor(value), high - 1);
      const fraction = value - floor;
      const distance = Math.min(fraction, 1 - fraction);
      const score =
        distance > INTEGRALITY
          ? this.expected(2 * variable, fraction) * this.expected(2 * variable + 1, 1 - fraction)
          : distance - 1;
      candidates.push({ variable, floor, fraction, score });
    }
    return candidates;
  }

  private expected(at: number, step: number): number {
    const mean = this.totalGain > 0 ? this.totalGain / this.totalCount : 1;
    return Math.max(step * (this.counts[at] > 0 ? this.gains[at] / this.counts[at] : mean), SMALLEST_GAIN * mean);
  }
}

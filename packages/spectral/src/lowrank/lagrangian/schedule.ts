/** The steps that one minimisation should take: a few at first, and later a share of all steps so far. */
const FIRST_LENGTH = 6;
const LENGTH_SHARE = 1 / 30;
/** It takes at least and at most these multiples of that length. */
const SHORTEST = 0.3;
const LONGEST = 4;
/** A minimisation ends when the gradient is this times √(σ·‖Z‖)·‖r‖. With a looser end, y and V start to swing. */
const ACCURACY = 0.3;
/** σ changes by this power of the ratio between the length wanted and the length taken. */
const RESPONSE = 0.1;
/** Beyond this range, σ only magnifies rounding. */
const PENALTY_RANGE = 1e7;

/**
 * A small first penalty lets columns of V die that have to grow back later, which is slow. Fixed diagonal entries prevent
 * that by themselves, and are stiff enough at a far smaller one. `fixed` is their share of the diagonal.
 */
export function firstPenalty(fixed: number): number {
  return 25 ** (1 - fixed) * 0.6 ** fixed;
}

/** The factor for σ at an assessment. In a long run, it gives more weight to the side that lags far behind. */
export function balance(iterations: number, primalError: number, dualError: number): number {
  if (iterations < 1000) return 1;
  return primalError > 3 * dualError ? 1.5 : dualError > 30 * primalError ? 1 / 1.5 : 1;
}

/**
 * Says when to move the multipliers, and steers the penalty σ. A large σ needs few moves but long minimisations, so σ
 * follows their length. That length grows with the run, so that hard problems get the large penalty that they need.
 */
export class Schedule {
  private steps = 0;
  private length = FIRST_LENGTH;

  /** Counts a step, and says whether this minimisation is long enough to be looked at. */
  isDue(iterations: number): boolean {
    this.length = Math.max(FIRST_LENGTH, LENGTH_SHARE * iterations);
    return ++this.steps >= Math.max(2, SHORTEST * this.length);
  }

  /** `stiffness` is σ·‖Z‖. */
  isSolved(gradient: number, residual: number, stiffness: number): boolean {
    return gradient <= ACCURACY * Math.sqrt(stiffness) * residual || this.steps >= LONGEST * this.length;
  }

  /** Ends this minimisation. */
  nextPenalty(penalty: number): number {
    const next = penalty * (this.length / this.steps) ** RESPONSE;
    this.steps = 0;
    return Math.min(PENALTY_RANGE, Math.max(1 / PENALTY_RANGE, next));
  }
}

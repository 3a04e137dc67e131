import type { Smoothing } from "../factor/smoothing.js";

/** Plain sweeps that take a random start into the region where over-relaxation helps, and the factor that follows them. */
const PLAIN_SWEEPS = 3;
const FIRST_FACTOR = 1.6;
/** Sweeps after a change of ω that are left out of the next measurement. */
const SETTLING_SWEEPS = 2;
/** ω is left alone if the rate is below (ω − 1) to this power. At the best ω, the power is 1. */
const GOOD_POWER = 0.5;
/** 2 − ω shrinks by at most this factor at a time, because far from the optimum the rate overstates the best ω. */
const SHRINKAGE = 0.7;
const MAX_FACTOR = 1.9995;
/** Above this ω, short waves take more than ten sweeps to die down. */
const ROUGH_FACTOR = 1.9;
/** The share of the sweeps between two assessments over which smoothing takes ω down to 1. */
const SMOOTHING_SHARE = 0.5;
/** Sublinear convergence would drive ω to 2. While smoothing, it leaves short waves this many e-folds in an interval. */
const DAMPINGS = 30;

/**
 * Chooses ω as Hageman and Young do for linear systems. The rate λ at which the moves shrink gives the Jacobi rate
 * μ = (λ + ω − 1) / (ω√λ), and that the best factor 2 / (1 + √(1 − μ²)).
 */
export class Relaxation implements Smoothing {
  isSmoothing = false;
  private sweeps = 0;
  /** The squared move at the start of the measurement. */
  private reference = 0;

  /** The sweeps that were left until an assessment: at the last call, and after the last assessment. */
  private left = 0;
  private interval = 0;

  constructor(public omega = 1) {}

  get isRough(): boolean {
    return this.omega > ROUGH_FACTOR;
  }

  /** The factor of the next sweep, which is one of `left` before an assessment. */
  next(left: number): number {
    if (left >= this.left) this.interval = left;
    this.left = left;
    if (!this.isSmoothing) return this.omega;
    this.omega = Math.min(this.omega, Math.max(ROUGH_FACTOR, 2 - DAMPINGS / this.interval));
    const share = (left - 1) / (SMOOTHING_SHARE * this.interval);
    if (share >= 1) return this.omega;
    // Such a sweep says nothing about the rate at ω.
    this.sweeps = -1;
    return 2 - (2 - this.omega) ** share;
  }

  /** Takes the sum of the squared moves of a sweep. */
  record(moved: number): void {
    const { omega } = this;
    this.sweeps++;
    if (omega === 1) {
      if (this.sweeps >= PLAIN_SWEEPS) this.restart(FIRST_FACTOR);
      return;
    }
    if (this.sweeps === SETTLING_SWEEPS) this.reference = moved;
    const span = this.sweeps - SETTLING_SWEEPS;
    if (span < Math.max(4, 1 / (2 - omega))) return;
    const rate = Math.min(1, (moved / this.reference) ** (0.5 / span));
    if (rate > (omega - 1) ** GOOD_POWER) {
      const square = Math.min(1, (rate + omega - 1) ** 2 / (rate * omega ** 2));
      this.restart(Math.min(2 / (1 + Math.sqrt(1 - square)), 2 - SHRINKAGE * (2 - omega), MAX_FACTOR));
    } else {
      this.sweeps = SETTLING_SWEEPS;
      this.reference = moved;
    }
  }

  restart(omega: number): void {
    this.omega = omega;
    this.sweeps = 0;
  }
}

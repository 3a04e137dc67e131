import { InputError } from "@minorant/core";
import { HypographBarrier } from "./hypograph-barrier.js";
import { IDENTITY, NonsymmetricCone } from "./nonsymmetric.js";
import { bisect, NEWTON_STEPS, NEWTON_TOLERANCE } from "./roots.js";
import { assign, type Triple } from "./triple.js";

/** φ = x₀^α x₁^β with β = 1 − α: the barrier of Chares (2009). */
class PowerBarrier extends HypographBarrier {
  constructor(private readonly alpha: number) {
    super([1, -1], 1 - alpha, alpha);
  }

  protected differentiate(): void {
    const { x0, x1, alpha } = this;
    const beta = 1 - alpha;
    this.phi = this.mean(x0, x1);
    this.phi0 = (alpha * this.phi) / x0;
    this.phi1 = (beta * this.phi) / x1;
    this.gamma = alpha * beta * this.phi;
    this.gamma0 = alpha * beta * this.phi0;
    this.gamma1 = alpha * beta * this.phi1;
  }

  contains(x: Triple): boolean {
    return x[0] > 0 && x[1] > 0 && this.mean(x[0], x[1]) > Math.abs(x[2]);
  }

  dualContains(y: Triple): boolean {
    return y[0] > 0 && y[1] > 0 && this.mean(y[0] / this.alpha, y[1] / (1 - this.alpha)) > Math.abs(y[2]);
  }

  /**
   * With u = −1/(x₂y₂), the equations come down to
   * 2α log(1 + (1 + α)u/α) + 2β log(1 + (1 + β)u/β) − log(1 + 2u) = 2 log(mean/|y₂|),
   * whose left side is increasing, and nearly linear in u at first and in log u later.
   */
  conjugate(y: Triple, into: Triple): Triple {
    const { alpha } = this;
    const beta = 1 - alpha;
    const margin = 2 * Math.log(this.mean(y[0] / alpha, y[1] / beta) / Math.abs(y[2]));
    if (margin > NEGLIGIBLE_TAIL) return assign((1 + alpha) / y[0], (1 + beta) / y[1], 0, into);
    const a = (1 + alpha) / alpha;
    const b = (1 + beta) / beta;
    let u = Math.expm1(margin) / 4;
    for (let k = 0, step = Infinity; k < NEWTON_STEPS && Math.abs(step) > NEWTON_TOLERANCE; k++) {
      const value = 2 * alpha * Math.log1p(a * u) + 2 * beta * Math.log1p(b * u) - Math.log1p(2 * u);
      const slope = (2 * alpha * a) / (1 + a * u) + (2 * beta * b) / (1 + b * u) - 2 / (1 + 2 * u);
      step = (margin - value) / (slope * u);
      u *= Math.exp(step);
    }
    return assign((1 + alpha + alpha / u) / y[0], (1 + beta + beta / u) / y[1], -1 / (u * y[2]), into);
  }

  private mean(first: number, second: number): number {
    return second * (first / second) ** this.alpha;
  }
}

/** Beyond this margin, y₂ is below the rounding of the other entries. */
const NEGLIGIBLE_TAIL = 80;

/** s₀^α s₁^(1−α) ≥ |s₂| for α = `exponent`, or with `dual` its dual cone, (s₀/α)^α (s₁/(1−α))^(1−α) ≥ |s₂|. */
export class PowerCone extends NonsymmetricCone {
  private readonly dual: boolean;

  constructor(
    readonly exponent: number,
    start = 0,
    { dual = false } = {},
  ) {
    if (!(exponent > 0 && exponent < 1))
      throw new InputError(`The exponent must lie between 0 and 1, not ${exponent}.`);
    super(
      start,
      new PowerBarrier(exponent),
      dual ? IDENTITY : { sources: [0, 1, 2], factors: [1 / exponent, 1 / (1 - exponent), 1] },
      [Math.sqrt(1 + exponent), Math.sqrt(2 - exponent), 0],
    );
    this.dual = dual;
  }

  project(v: Float64Array, into: Float64Array): void {
    const { start, exponent, dual } = this;
    into.set(projectOntoPowerCone([exponent, 1 - exponent], v.subarray(start, start + 3), { dual }), start);
  }
}

/**
 * The nearest point of the power cone ∏ sᵢ^αᵢ ≥ ‖the other entries‖ of any dimension, or of its dual.
 * Hien (2015): the norm r of its other entries is the root of one monotone equation.
 */
export function projectOntoPowerCone(
  exponents: readonly number[],
  v: Float64Array,
  { dual = false } = {},
): Float64Array {
  if (dual) {
    const opposite = v.map((entry) => -entry);
    return projectOntoPowerCone(exponents, opposite).map((entry, i) => entry + v[i]);
  }
  const heads = exponents.length;
  const norm = Math.sqrt(v.subarray(heads).reduce((sum, entry) => sum + entry * entry, 0));
  // The positive root of x² − vᵢx = αᵢr(‖tail‖ − r), in the form that does not cancel.
  const head = (i: number, product: number) => {
    const half = Math.abs(v[i]) / 2 + Math.sqrt((v[i] * v[i]) / 4 + exponents[i] * product);
    return v[i] >= 0 ? half : (exponents[i] * product) / half;
  };
  const mean = (product: number) => exponents.reduce((total, alpha, i) => total * head(i, product) ** alpha, 1);
  if (mean(0) >= norm) return v.map((entry, i) => (i < heads ? Math.max(entry, 0) : entry));
  // r = ‖tail‖/(1 + exp t) resolves both ends of the interval.
  const radius = (t: number) => norm / (1 + Math.exp(t));
  const t = bisect(-LOGIT_RANGE, LOGIT_RANGE, (point) => mean(radius(point) * radius(-point)) > radius(point));
  const product = radius(t) * radius(-t);
  const share = Math.min(radius(t), mean(product)) / norm;
  return v.map((entry, i) => (i < heads ? head(i, product) : share * entry));
}

/** exp overflows a little beyond this. */
const LOGIT_RANGE = 700;

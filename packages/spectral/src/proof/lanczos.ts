import { addScaled, dot, norm } from "@minorant/linalg";
import { GrowableArray, type Random } from "@minorant/matrix";
import type { LinearMatrixProblem } from "../form/form.js";
import { ROUNDOFF, type Slack } from "../form/slack.js";
import { BandedProduct } from "./banded-product.js";

/** The chance that the upper bound of one run is too low, over all its steps. */
const FAILURE_PROBABILITY = 1e-9;
/** Halvings that take any interval down to rounding level. */
const BISECTIONS = 60;

/**
 * Brackets the least t with Z + t·D ⪰ 0, the largest eigenvalue of M = −D^(−1/2) Z D^(−1/2), by Lanczos from a random
 * start. It keeps three vectors and no basis, as neither end of the bracket needs orthogonality.
 */
export class LanczosBracket {
  /** The entries that one step visits. */
  readonly cost: number;
  private readonly product: BandedProduct;
  private readonly terms: { weight: number; vector: Float64Array }[];
  private readonly alphas = new GrowableArray(Float64Array);
  private readonly betas = new GrowableArray(Float64Array);
  private previous: Float64Array;
  private current: Float64Array;
  /** A bound on the norm of the tridiagonal matrix. */
  private radius = 0;
  private readonly error: number;

  constructor(
    private readonly data: LinearMatrixProblem,
    slack: Slack,
    metric: Float64Array | undefined,
    random: Random,
  ) {
    const { order, rankOneTerms } = data;
    const scales = new Float64Array(order).fill(1);
    let error = 0;
    for (let i = 0; i < order; i++) {
      if (metric) scales[i] = 1 / Math.sqrt(metric[i]);
      error = Math.max(error, slack.errors[i] * scales[i] ** 2);
    }
    this.error = error;
    this.product = new BandedProduct(data, slack.values, -1, scales);
    this.terms = rankOneTerms.map(({ vector }, t) => ({
      weight: -slack.weights[t],
      vector: vector.map((value, i) => value * scales[i]),
    }));
    this.cost = 2 * slack.values.length + (3 + 2 * this.terms.length) * order;
    this.previous = new Float64Array(order);
    this.current = random.normalVector(order);
    divide(this.current, norm(this.current));
  }

  get steps(): number {
    return this.alphas.length;
  }

  /** Whether the Krylov space has stopped growing, so that the bracket is as tight as it gets. */
  get isExhausted(): boolean {
    return this.steps > 0 && !(this.betas.data[this.steps - 1] > 0);
  }

  advance(steps: number): void {
    for (let step = 0; step < steps && !this.isExhausted; step++) {
      const { current, previous: next } = this;
      const before = this.steps > 0 ? this.betas.data[this.steps - 1] : 0;
      this.product.multiplyAdd(current, -before, next);
      for (const { weight, vector } of this.terms) addScaled(weight * dot(vector, current), vector, next);
      const alpha = dot(current, next);
      const beta = norm(addScaled(-alpha, current, next));
      divide(next, beta);
      this.alphas.push(alpha);
      this.betas.push(beta);
      this.radius = Math.max(this.radius, Math.abs(alpha) + before + beta);
      this.previous = current;
      this.current = next;
    }
  }

  /** The largest Ritz value. */
  lower(): number {
    const { data: alphas } = this.alphas;
    const { data: betas } = this.betas;
    return bisect(-this.radius, this.radius, (t) => {
      for (let j = 0, pivot = 1; j < this.steps; j++) {
        pivot = t - alphas[j] - (j > 0 ? betas[j - 1] * (betas[j - 1] / pivot) : 0);
        if (!(pivot > 0)) return false;
      }
      return true;
    });
  }

  /**
   * As Kuczyński and Woźniakowski show, the start has a part of at least δ along the top eigenvector, but for a chance
   * of δ·√(2n/π). Any polynomial that is small on the start and large at t then rules out an eigenvalue beyond t. They
   * take Chebyshev's; the best one comes from the Lanczos polynomials pⱼ, for which δ² · Σ pⱼ(λmax)² ≤ 1.
   */
  upper(): number {
    const { data: alphas } = this.alphas;
    const { data: betas } = this.betas;
    const needed = (2 * this.data.order) / (Math.PI * FAILURE_PROBABILITY ** 2);
    const isAbove = (t: number) => {
      for (let j = 0, before = 0, p = 1, sum = 1; j < this.steps; j++) {
        [before, p] = [p, ((t - alphas[j]) * p - (j > 0 ? betas[j - 1] * before : 0)) / betas[j]];
        sum += p * p;
        if (!(p > 0)) return false;
        if (sum >= needed) return true;
      }
      return false;
    };
    const far = 4 * this.radius + Number.MIN_VALUE;
    if (!isAbove(far)) return Infinity;
    // In floating point, the recurrence is exact for a matrix whose eigenvalues have spread into clusters this narrow.
    return bisect(-far, far, isAbove) + this.error + 16 * ROUNDOFF * this.steps * this.radius;
  }
}

function divide(x: Float64Array, divisor: number): void {
  const factor = 1 / divisor;
  for (let i = 0; i < x.length; i++) x[i] *= factor;
}

/** Nearly the least t at which a monotone test holds. The test holds at `high`. */
function bisect(low: number, high: number, holds: (t: number) => boolean): number {
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}

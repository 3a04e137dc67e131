import { HypographBarrier } from "./hypograph-barrier.js";
import { IDENTITY, NonsymmetricCone, type Relabeling } from "./nonsymmetric.js";
import { bisect, NEWTON_STEPS, NEWTON_TOLERANCE } from "./roots.js";
import { assign, combine, inner, type Triple, triple } from "./triple.js";

/** φ = x₁ log(x₀/x₁). */
class ExponentialBarrier extends HypographBarrier {
  protected differentiate(): void {
    const { x0, x1 } = this;
    const log = Math.log(x0 / x1);
    this.phi = x1 * log;
    this.phi0 = x1 / x0;
    this.phi1 = log - 1;
    this.gamma = x1;
    this.gamma0 = 0;
    this.gamma1 = 1;
  }

  contains(x: Triple): boolean {
    return x[0] > 0 && x[1] > 0 && x[1] * Math.log(x[0] / x[1]) > x[2];
  }

  dualContains(y: Triple): boolean {
    return y[0] > 0 && y[2] < 0 && dualMargin(y) > 0;
  }

  /** With u = ψ/x₁ and ψ = φ − x₂ = −1/y₂, the equations come down to u + log(1 + u) = the dual margin. */
  conjugate(y: Triple, into: Triple): Triple {
    const margin = dualMargin(y);
    let u = margin / 2;
    for (let k = 0, step = Infinity; k < NEWTON_STEPS && step > NEWTON_TOLERANCE * u; k++) {
      step = ((margin - u - Math.log1p(u)) * (1 + u)) / (2 + u);
      u += step;
    }
    const x0 = (1 + 1 / u) / y[0];
    const x1 = -1 / (y[2] * u);
    return assign(x0, x1, x1 * Math.log(x0 / x1) + 1 / y[2], into);
  }
}

/** Positive just where y₀ > −y₂·exp(y₁/y₂ − 1). */
function dualMargin(y: Triple): number {
  return Math.log(-y[0] / y[2]) + 1 - y[1] / y[2];
}

const FIXED_POINT: Triple = [1.290927709856958, 0.8051020015847954, -0.8278383990656786];
/** z lies in the dual cone just if (e·z₀, −z₂, −z₁) lies in the cone. */
const FROM_DUAL: Relabeling = { sources: [0, 2, 1], factors: [Math.E, -1, -1] };

/** s₀ ≥ s₁·exp(s₂/s₁) with s₁ ≥ 0, or with `dual` its dual cone, s₀ ≥ −s₂·exp(s₁/s₂ − 1) with s₂ ≤ 0. */
export class ExponentialCone extends NonsymmetricCone {
  private readonly dual: boolean;

  constructor(start = 0, { dual = false } = {}) {
    super(start, new ExponentialBarrier([1], 1, 1), dual ? IDENTITY : FROM_DUAL, FIXED_POINT);
    this.dual = dual;
  }

  project(v: Float64Array, into: Float64Array): void {
    const { start, dual } = this;
    // Moreau: the projection of v onto K* is v plus that of −v onto K.
    const sign = dual ? -1 : 1;
    const nearest = nearestPoint(sign * v[start], sign * v[start + 1], sign * v[start + 2]);
    for (let i = 0; i < 3; i++) into[start + i] = nearest[i] + (dual ? v[start + i] : 0);
  }
}

/** exp overflows a little beyond this. */
const LARGEST_RATIO = 700;

/** Friberg (2023): the nearest point is on a face, straight above v, or on the ray (exp ρ, 1, ρ) at the root ρ of h. */
function nearestPoint(t: number, s: number, r: number): Triple {
  const v: Triple = [t, s, r];
  if (s > 0 && t >= s * Math.exp(r / s)) return v;
  const face: Triple = [Math.max(t, 0), 0, Math.min(r, 0)];
  if (s <= 0 && r <= 0) return face;
  const clamp = (ratio: number) => Math.max(-LARGEST_RATIO, Math.min(LARGEST_RATIO, ratio));
  const h = (rho: number) =>
    ((rho - 1) * r + s) * Math.exp(rho) - (r - rho * s) * Math.exp(-rho) - (rho * (rho - 1) + 1) * t;
  const rho = bisect(clamp(r > 0 ? 1 - s / r : -Infinity), clamp(s > 0 ? r / s : Infinity), (point) => h(point) > 0);
  const shrink = Math.exp(-Math.max(rho, 0));
  const ray: Triple = [Math.exp(Math.min(rho, 0)), shrink, rho * shrink];
  combine(Math.max(0, inner(ray, v)) / inner(ray, ray), ray, 0, v, ray);
  const candidates: Triple[] = s > 0 ? [ray, face, [s * Math.exp(r / s), s, r]] : [ray, face];
  const distance = (point: Triple) => Math.hypot(...combine(1, point, -1, v, triple()));
  return candidates.reduce((best, point) => (distance(point) < distance(best) ? point : best));
}

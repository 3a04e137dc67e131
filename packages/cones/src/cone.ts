/**
 * A proper cone K, with what a primal-dual method needs of it. The slack s lies in K and the multiplier z in K*.
 * A cone reads and writes only its own `dimension` entries of a vector, from `start` on, so the cones of a product
 * share their vectors. `into` must not be one of the other arguments.
 */
export interface Cone {
  readonly start: number;
  readonly dimension: number;
  /** The parameter ν of the barrier: s'z = νμ on the central path. */
  readonly degree: number;
  /** The nearest point of K. */
  project(v: Float64Array, into: Float64Array): void;
  /** The barrier F of K*, which defines the central path s = −μ∇F(z). It is `Infinity` outside the interior. */
  barrier(z: Float64Array): number;
  /** Writes a pair on the central path with μ = 1. */
  center(s: Float64Array, z: Float64Array): void;
  /**
   * Computes the scaling H ≻ 0 with Hz = s: that of Nesterov and Todd for a symmetric cone. Returns false unless both
   * points are interior. The methods below refer to this pair, which must not change while they are in use.
   */
  setScaling(s: Float64Array, z: Float64Array): boolean;
  /** Hv. */
  applyScaling(v: Float64Array, into: Float64Array): void;
  /** H⁻¹v. */
  applyInverseScaling(v: Float64Array, into: Float64Array): void;
  /**
   * The d of the linearised centring condition Δs + HΔz = −d, for a step to the central point with μ = `target`,
   * with Mehrotra's second-order term for the predictor (`ds`, `dz`). The predictor itself has d = s.
   */
  corrector(target: number, ds: Float64Array, dz: Float64Array, into: Float64Array): void;
  /** The largest step up to the finite `limit` that keeps s + step·ds in K and z + step·dz in K*. */
  maxStep(ds: Float64Array, dz: Float64Array, limit: number): number;
}

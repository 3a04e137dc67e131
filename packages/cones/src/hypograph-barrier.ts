import { assign, type Triple } from "./triple.js";

/**
 * The barrier F(x) = −Σ log(φ(x₀, x₁) − σx₂) − c₀ log x₀ − c₁ log x₁ of a cone below a concave, homogeneous φ, where σ
 * runs over `sides`. Homogeneity gives ∇²φ = −γhh' with h = (1/x₀, −1/x₁, 0). The Hessian of F is never formed: near
 * the boundary its small eigenvalues would be lost in the rounding of the large one.
 */
export abstract class HypographBarrier {
  protected x0 = Number.NaN;
  protected x1 = Number.NaN;
  protected x2 = Number.NaN;
  /** φ, ∇φ, γ and ∇γ at x. */
  protected phi = Number.NaN;
  protected phi0 = Number.NaN;
  protected phi1 = Number.NaN;
  protected gamma = Number.NaN;
  protected gamma0 = Number.NaN;
  protected gamma1 = Number.NaN;

  constructor(
    private readonly sides: readonly number[],
    private readonly c0: number,
    private readonly c1: number,
  ) {}

  /** Sets φ, γ and their gradients from x₀ and x₁. */
  protected abstract differentiate(): void;
  /** Whether x lies inside the cone. */
  abstract contains(x: Triple): boolean;
  /** Whether y lies inside the dual cone. */
  abstract dualContains(y: Triple): boolean;
  /** The x with −∇F(x) = y, for y inside the dual cone. */
  abstract conjugate(y: Triple, into: Triple): Triple;

  /** Makes x, which must be interior, the point that the methods below refer to. */
  moveTo(x: Triple): this {
    this.x0 = x[0];
    this.x1 = x[1];
    this.x2 = x[2];
    this.differentiate();
    return this;
  }

  value(): number {
    let sum = -this.c0 * Math.log(this.x0) - this.c1 * Math.log(this.x1);
    for (const side of this.sides) sum -= Math.log(this.phi - side * this.x2);
    return sum;
  }

  /** −∇F. */
  negativeGradient(into: Triple): Triple {
    let sum = 0;
    let last = 0;
    for (const side of this.sides) {
      const inverse = 1 / (this.phi - side * this.x2);
      sum += inverse;
      last -= side * inverse;
    }
    return assign(sum * this.phi0 + this.c0 / this.x0, sum * this.phi1 + this.c1 / this.x1, last, into);
  }

  /** (∇²F)⁻¹b. Eliminating x₂ leaves Diag(c/x²) + k·hh' + e·∇φ∇φ', whose determinant is a sum of positive terms. */
  solveHessian(b: Triple, into: Triple): Triple {
    const { x0, x1, x2, phi, phi0, phi1, c0, c1 } = this;
    let k = 0;
    let weight = 0;
    let lean = 0;
    for (const side of this.sides) {
      const inverse = 1 / (phi - side * x2);
      k += this.gamma * inverse;
      weight += inverse * inverse;
      lean += side * inverse * inverse;
    }
    lean /= weight;
    const e = this.sides.length > 1 ? 2 / (phi * phi + x2 * x2) : 0;
    // In the coordinates uᵢ/xᵢ, h is (1, −1) and ∇φ is p.
    const p0 = phi0 * x0;
    const p1 = phi1 * x1;
    const r0 = x0 * b[0] + lean * p0 * b[2];
    const r1 = x1 * b[1] + lean * p1 * b[2];
    const determinant = c0 * c1 + k * (c0 + c1) + e * (c0 * p1 * p1 + c1 * p0 * p0 + k * (p0 + p1) ** 2);
    const shared = k * (r0 + r1);
    const twist = e * (p1 * r0 - p0 * r1);
    const u0 = (c1 * r0 + shared + p1 * twist) / determinant;
    const u1 = (c0 * r1 + shared - p0 * twist) / determinant;
    return assign(x0 * u0, x1 * u1, b[2] / weight + lean * (p0 * u0 + p1 * u1), into);
  }

  /** The vector ∇³F[a, b]. */
  thirdDerivative(a: Triple, b: Triple, into: Triple): Triple {
    const { x0, x1, phi0, phi1, gamma } = this;
    const ha = a[0] / x0 - a[1] / x1;
    const hb = b[0] / x0 - b[1] / x1;
    // Minus ∇³φ[a, b].
    const bend0 = this.gamma0 * ha * hb - (gamma * (a[0] * hb + b[0] * ha)) / (x0 * x0);
    const bend1 = this.gamma1 * ha * hb + (gamma * (a[1] * hb + b[1] * ha)) / (x1 * x1);
    let t0 = (-2 * this.c0 * a[0] * b[0]) / (x0 * x0 * x0);
    let t1 = (-2 * this.c1 * a[1] * b[1]) / (x1 * x1 * x1);
    let t2 = 0;
    for (const side of this.sides) {
      const psi = this.phi - side * this.x2;
      const ga = (phi0 * a[0] + phi1 * a[1] - side * a[2]) / psi;
      const gb = (phi0 * b[0] + phi1 * b[1] - side * b[2]) / psi;
      const alongG = (-2 * ga * gb - (gamma * ha * hb) / psi) / psi;
      const alongH = (-gamma * (ha * gb + hb * ga)) / psi;
      t0 += alongG * phi0 + alongH / x0 + bend0 / psi;
      t1 += alongG * phi1 - alongH / x1 + bend1 / psi;
      t2 -= alongG * side;
    }
    return assign(t0, t1, t2, into);
  }
}

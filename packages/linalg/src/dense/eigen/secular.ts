// The eigenproblem of D + rho · z z', for ascending poles D, rho > 0 and no zero in z. Its eigenvalues are the roots of
// f(λ) = 1/rho + Σ zⱼ²/(dⱼ − λ), one above each pole. A root is kept as an offset from the nearer pole, so that every
// dⱼ − λ has a small relative error.
import type { Block, Workspace } from "../workspace.js";

/** After this many rational steps, where five are usual, only bisection is used. */
const RATIONAL_STEPS = 60;

export class SecularEquation {
  /** Root i is `origins[i] + offsets[i]`. */
  private readonly origins: Float64Array;
  private readonly offsets: Float64Array;
  /** Pointers to D, to the squares of z, and to the sums ψ, ψ′, φ, φ′ over the poles on either side of a root. */
  private readonly polesAt: number;
  private readonly squaresAt: number;
  private readonly sumsAt: number;

  constructor(
    private readonly space: Workspace,
    private readonly poles: Float64Array,
    private readonly z: Float64Array,
    private readonly rho: number,
  ) {
    const count = poles.length;
    this.origins = new Float64Array(count);
    this.offsets = new Float64Array(count);
    this.polesAt = space.allocate(count, 1).pointer;
    this.squaresAt = space.allocate(count, 1).pointer;
    this.sumsAt = space.allocate(4, 1).pointer;
    space.f64.set(poles, this.polesAt / 8);
    for (let j = 0; j < count; j++) space.f64[this.squaresAt / 8 + j] = z[j] * z[j];
    for (let i = 0; i < count; i++) this.findRoot(i);
  }

  root(i: number): number {
    return this.origins[i] + this.offsets[i];
  }

  /**
   * Puts the eigenvectors in the columns of `into`, whose row r stands for pole `rowPoles[r]`. They are built from the z
   * for which the computed roots are exact, which makes them orthogonal (Gu and Eisenstat, 1995).
   */
  vectors(rowPoles: Int32Array, into: Block): void {
    const { origins, offsets, poles } = this;
    const { f64, kernels } = this.space;
    const count = poles.length;
    for (let r = 0; r < count; r++) {
      const j = rowPoles[r];
      const pole = poles[j];
      let square = origins[j] - pole + offsets[j];
      for (let i = 0; i < count; i++) if (i !== j) square *= (origins[i] - pole + offsets[i]) / (poles[i] - pole);
      f64[this.polesAt / 8 + r] = pole;
      f64[this.squaresAt / 8 + r] = Math.sign(this.z[j]) * Math.sqrt(square);
    }
    for (let i = 0; i < count; i++) {
      const column = into.at(0, i);
      kernels.divideByDistances(count, this.polesAt, this.squaresAt, origins[i], offsets[i], column);
      kernels.scale(count, 1 / Math.sqrt(kernels.dot(count, column, column)), column);
    }
  }

  private findRoot(i: number): void {
    const { poles, rho, z } = this;
    const count = poles.length;
    const last = i === count - 1;
    this.origins[i] = poles[i];
    if (count === 1) {
      this.offsets[i] = rho * z[0] * z[0];
      return;
    }
    // The two poles that the model keeps. The last root lies within rho of the last pole, as ‖z‖ ≤ 1.
    const left = last ? i - 1 : i;
    let lower = 0;
    let upper = last ? 2 * rho : poles[i + 1] - poles[i];
    let offset = upper / 2;
    let f = this.evaluate(left, poles[i], offset);
    if (f < 0 && !last) {
      this.origins[i] = poles[i + 1];
      [lower, offset, upper] = [-upper, -offset, 0];
    }
    const origin = this.origins[i];
    for (let step = 0; !this.isRoot(f, offset); step++) {
      if (f < 0) lower = offset;
      else upper = offset;
      let next = this.modelRoot(f, poles[left] - origin, poles[left + 1] - origin, offset, last);
      if (Math.abs(next - offset) <= Number.EPSILON * Math.abs(offset)) break;
      if (!(next > lower && next < upper && step < RATIONAL_STEPS)) next = (lower + upper) / 2;
      if (!(next > lower && next < upper)) break;
      offset = next;
      f = this.evaluate(left, origin, offset);
    }
    this.offsets[i] = offset;
  }

  private evaluate(left: number, origin: number, offset: number): number {
    const { polesAt, squaresAt, sumsAt } = this;
    const { f64, kernels } = this.space;
    const below = left + 1;
    kernels.sumOverPoles(below, polesAt, squaresAt, origin, offset, sumsAt);
    kernels.sumOverPoles(
      this.poles.length - below,
      polesAt + 8 * below,
      squaresAt + 8 * below,
      origin,
      offset,
      sumsAt + 16,
    );
    return 1 / this.rho + f64[sumsAt >>> 3] + f64[(sumsAt >>> 3) + 2];
  }

  /** Whether f is no larger than the error of computing it. */
  private isRoot(f: number, offset: number): boolean {
    const { f64 } = this.space;
    const at = this.sumsAt >>> 3;
    const terms = 1 / this.rho + Math.abs(f64[at]) + Math.abs(f64[at + 2]);
    return Math.abs(f) <= Number.EPSILON * (2 * terms + Math.abs(offset) * (f64[at + 1] + f64[at + 3]));
  }

  /** The root of c + s/(p − τ) + t/(q − τ), which matches ψ and φ and their slopes (Li, 1993). One of p, q is zero. */
  private modelRoot(f: number, p: number, q: number, offset: number, last: boolean): number {
    const { f64 } = this.space;
    const leftTerm = (p - offset) * f64[(this.sumsAt >>> 3) + 1];
    const rightTerm = (q - offset) * f64[(this.sumsAt >>> 3) + 3];
    const s = (p - offset) * leftTerm;
    const t = (q - offset) * rightTerm;
    const c = f - leftTerm - rightTerm;
    const a = c * (p + q) + s + t;
    const b = s * q + t * p;
    const root = Math.sqrt(Math.abs(a * a - 4 * b * c));
    if (last) return a >= 0 ? (a + root) / (2 * c) : (2 * b) / (a - root);
    return a <= 0 ? (a - root) / (2 * c) : (2 * b) / (a + root);
  }
}

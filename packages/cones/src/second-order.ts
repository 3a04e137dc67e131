import type { Cone } from "./cone.js";

/**
 * s₀ ≥ ‖s₁…‖, with the barrier −log(det z)/2, where det z = z'Jz and J = Diag(1, −1, …, −1).
 * The scaling is H = W² = η²(2ww' − J) with det w = 1, and λ = Wz = W⁻¹s.
 */
export class SecondOrderCone implements Cone {
  readonly degree = 1;
  /** η of the last scaling. */
  eta = 1;
  /** w of the last scaling, indexed from 0. */
  readonly w: Float64Array;
  private readonly lambda: Float64Array;
  private readonly first: Float64Array;
  private readonly second: Float64Array;
  private s: Float64Array;
  private z: Float64Array;
  /** √det s and √det z. */
  private slackSize = 1;
  private dualSize = 1;

  constructor(
    readonly dimension: number,
    readonly start = 0,
  ) {
    this.w = new Float64Array(dimension);
    this.lambda = new Float64Array(dimension);
    this.first = new Float64Array(dimension);
    this.second = new Float64Array(dimension);
    this.s = this.w;
    this.z = this.w;
  }

  project(v: Float64Array, into: Float64Array): void {
    const { start, dimension } = this;
    const norm = Math.sqrt(this.tailProduct(v, start, v, start));
    const inside = v[start] >= norm;
    const head = inside ? v[start] : Math.max(0, (v[start] + norm) / 2);
    const share = inside ? 1 : head && head / norm;
    into[start] = head;
    for (let i = start + 1; i < start + dimension; i++) into[i] = share * v[i];
  }

  barrier(z: Float64Array): number {
    return -Math.log(this.size(z));
  }

  center(s: Float64Array, z: Float64Array): void {
    for (const v of [s, z]) v.fill(0, this.start, this.start + this.dimension)[this.start] = 1;
  }

  setScaling(s: Float64Array, z: Float64Array): boolean {
    const { start, dimension, w, lambda } = this;
    const a = this.size(s);
    const b = this.size(z);
    if (!(a > 0 && b > 0)) return false;
    this.s = s;
    this.z = z;
    this.slackSize = a;
    this.dualSize = b;
    this.eta = Math.sqrt(a / b);
    const cosh = (s[start] * z[start] + this.tailProduct(s, start, z, start)) / (a * b);
    const gamma = Math.sqrt((1 + Math.max(1, cosh)) / 2);
    const s0 = s[start] / a;
    const z0 = z[start] / b;
    const root = Math.sqrt(a * b);
    for (let i = 1; i < dimension; i++) {
      const si = s[start + i] / a;
      const zi = z[start + i] / b;
      w[i] = (si - zi) / (2 * gamma);
      lambda[i] = (root * ((gamma + z0) * si + (gamma + s0) * zi)) / (s0 + z0 + 2 * gamma);
    }
    w[0] = Math.sqrt(1 + this.tailProduct(w, 0, w, 0));
    lambda[0] = root * gamma;
    return true;
  }

  applyScaling(v: Float64Array, into: Float64Array): void {
    this.applyRoot(1, v, this.start, this.first, 0);
    this.applyRoot(1, this.first, 0, into, this.start);
  }

  applyInverseScaling(v: Float64Array, into: Float64Array): void {
    this.applyRoot(-1, v, this.start, this.first, 0);
    this.applyRoot(-1, this.first, 0, into, this.start);
  }

  /** d = s − target·z⁻¹ + W(λ \ (W⁻¹ds ∘ Wdz)), where ∘ is the Jordan product and \ its inverse. */
  corrector(target: number, ds: Float64Array, dz: Float64Array, into: Float64Array): void {
    const { start, dimension, lambda, first: p, second: q, s, z } = this;
    this.applyRoot(-1, ds, start, p, 0);
    this.applyRoot(1, dz, start, q, 0);
    const head = p[0] * q[0] + this.tailProduct(p, 0, q, 0);
    for (let i = 1; i < dimension; i++) p[i] = p[0] * q[i] + q[0] * p[i];
    p[0] = (lambda[0] * head - this.tailProduct(lambda, 0, p, 0)) / (this.slackSize * this.dualSize);
    for (let i = 1; i < dimension; i++) p[i] = (p[i] - p[0] * lambda[i]) / lambda[0];
    this.applyRoot(1, p, 0, into, start);
    const pull = target / this.dualSize ** 2;
    into[start] += s[start] - pull * z[start];
    for (let i = start + 1; i < start + dimension; i++) into[i] += s[i] + pull * z[i];
  }

  maxStep(ds: Float64Array, dz: Float64Array, limit: number): number {
    const rate = Math.max(this.exitRate(this.s, this.slackSize, ds), this.exitRate(this.z, this.dualSize, dz));
    return rate * limit > 1 ? 1 / rate : limit;
  }

  /** Minus the smallest eigenvalue of `step`, after the hyperbolic rotation that takes `point` to the axis. */
  private exitRate(point: Float64Array, size: number, step: Float64Array): number {
    const { start, dimension } = this;
    const head = (point[start] * step[start] - this.tailProduct(point, start, step, start)) / size;
    const share = (head + step[start]) / (point[start] + size);
    let sum = 0;
    for (let i = start + 1; i < start + dimension; i++) sum += (step[i] - share * point[i]) ** 2;
    return (Math.sqrt(sum) - head) / size;
  }

  /** Wv for the sign 1 and W⁻¹v for −1. */
  private applyRoot(sign: number, v: Float64Array, from: number, into: Float64Array, to: number): void {
    const { w, dimension } = this;
    const factor = sign > 0 ? this.eta : 1 / this.eta;
    const product = this.tailProduct(w, 0, v, from);
    const share = sign * v[from] + product / (1 + w[0]);
    into[to] = factor * (w[0] * v[from] + sign * product);
    for (let i = 1; i < dimension; i++) into[to + i] = factor * (v[from + i] + share * w[i]);
  }

  /** √det v, or 0 outside the interior. */
  private size(v: Float64Array): number {
    const head = v[this.start];
    const norm = Math.sqrt(this.tailProduct(v, this.start, v, this.start));
    return head > norm ? Math.sqrt((head - norm) * (head + norm)) : 0;
  }

  private tailProduct(u: Float64Array, first: number, v: Float64Array, second: number): number {
    let sum = 0;
    for (let i = 1; i < this.dimension; i++) sum += u[first + i] * v[second + i];
    return sum;
  }
}

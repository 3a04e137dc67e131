import type { Cone } from "./cone.js";

/** s ≥ 0, with the barrier −Σ log zᵢ and the scaling H = Diag(s/z). */
export class NonnegativeCone implements Cone {
  readonly degree: number;
  private readonly end: number;
  private s: Float64Array = new Float64Array(0);
  private z = this.s;

  constructor(
    readonly dimension: number,
    readonly start = 0,
  ) {
    this.degree = dimension;
    this.end = start + dimension;
  }

  project(v: Float64Array, into: Float64Array): void {
    for (let i = this.start; i < this.end; i++) into[i] = Math.max(v[i], 0);
  }

  barrier(z: Float64Array): number {
    let sum = 0;
    for (let i = this.start; i < this.end; i++) sum -= Math.log(Math.max(z[i], 0));
    return sum;
  }

  center(s: Float64Array, z: Float64Array): void {
    s.fill(1, this.start, this.end);
    z.fill(1, this.start, this.end);
  }

  setScaling(s: Float64Array, z: Float64Array): boolean {
    this.s = s;
    this.z = z;
    for (let i = this.start; i < this.end; i++) if (!(s[i] > 0 && z[i] > 0)) return false;
    return true;
  }

  applyScaling(v: Float64Array, into: Float64Array): void {
    const { s, z, end } = this;
    for (let i = this.start; i < end; i++) into[i] = (v[i] * s[i]) / z[i];
  }

  applyInverseScaling(v: Float64Array, into: Float64Array): void {
    const { s, z, end } = this;
    for (let i = this.start; i < end; i++) into[i] = (v[i] * z[i]) / s[i];
  }

  corrector(target: number, ds: Float64Array, dz: Float64Array, into: Float64Array): void {
    const { s, z, end } = this;
    for (let i = this.start; i < end; i++) into[i] = s[i] + (ds[i] * dz[i] - target) / z[i];
  }

  maxStep(ds: Float64Array, dz: Float64Array, limit: number): number {
    const { s, z, end } = this;
    let step = limit;
    for (let i = this.start; i < end; i++) {
      if (s[i] + step * ds[i] < 0) step = -s[i] / ds[i];
      if (z[i] + step * dz[i] < 0) step = -z[i] / dz[i];
    }
    return step;
  }
}

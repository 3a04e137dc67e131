import type { Cone } from "./cone.js";
import { SecondOrderCone } from "./second-order.js";

/** 2s₀s₁ ≥ ‖s₂…‖² with s₀, s₁ ≥ 0: the second-order cone under the reflection (s₀, s₁) ↦ (s₀ + s₁, s₀ − s₁)/√2. */
export class RotatedSecondOrderCone implements Cone {
  readonly degree = 1;
  private readonly upright: SecondOrderCone;
  private readonly s: Float64Array;
  private readonly z: Float64Array;
  private readonly first: Float64Array;
  private readonly second: Float64Array;
  private readonly result: Float64Array;

  constructor(
    readonly dimension: number,
    readonly start = 0,
  ) {
    this.upright = new SecondOrderCone(dimension);
    this.s = new Float64Array(dimension);
    this.z = new Float64Array(dimension);
    this.first = new Float64Array(dimension);
    this.second = new Float64Array(dimension);
    this.result = new Float64Array(dimension);
  }

  project(v: Float64Array, into: Float64Array): void {
    this.upright.project(this.read(v, this.first), this.result);
    this.write(this.result, into);
  }

  barrier(z: Float64Array): number {
    return this.upright.barrier(this.read(z, this.first));
  }

  center(s: Float64Array, z: Float64Array): void {
    this.upright.center(this.first, this.second);
    this.write(this.first, s);
    this.write(this.second, z);
  }

  setScaling(s: Float64Array, z: Float64Array): boolean {
    return this.upright.setScaling(this.read(s, this.s), this.read(z, this.z));
  }

  applyScaling(v: Float64Array, into: Float64Array): void {
    this.upright.applyScaling(this.read(v, this.first), this.result);
    this.write(this.result, into);
  }

  applyInverseScaling(v: Float64Array, into: Float64Array): void {
    this.upright.applyInverseScaling(this.read(v, this.first), this.result);
    this.write(this.result, into);
  }

  corrector(target: number, ds: Float64Array, dz: Float64Array, into: Float64Array): void {
    this.upright.corrector(target, this.read(ds, this.first), this.read(dz, this.second), this.result);
    this.write(this.result, into);
  }

  maxStep(ds: Float64Array, dz: Float64Array, limit: number): number {
    return this.upright.maxStep(this.read(ds, this.first), this.read(dz, this.second), limit);
  }

  private read(v: Float64Array, into: Float64Array): Float64Array {
    into.set(v.subarray(this.start, this.start + this.dimension));
    reflect(into, 0);
    return into;
  }

  private write(v: Float64Array, into: Float64Array): void {
    into.set(v, this.start);
    reflect(into, this.start);
  }
}

function reflect(v: Float64Array, at: number): void {
  const sum = v[at] + v[at + 1];
  v[at + 1] = Math.SQRT1_2 * (v[at] - v[at + 1]);
  v[at] = Math.SQRT1_2 * sum;
}

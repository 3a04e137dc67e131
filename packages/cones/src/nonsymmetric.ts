import type { Cone } from "./cone.js";
import type { HypographBarrier } from "./hypograph-barrier.js";
import { assign, combine, cross, inner, type Triple, triple } from "./triple.js";

/** Below this value of μμ̃ − 1, the pair is central and the differences δs and δz are rounding noise. */
const CENTRAL = 1e-6;
/** Bisections for a step to the boundary. */
const STEP_BISECTIONS = 16;

/** A map T that takes K* onto the cone of a barrier: (Tz)ᵢ = factors[i] · z[sources[i]]. */
export interface Relabeling {
  readonly sources: Readonly<Triple>;
  readonly factors: Readonly<Triple>;
}

export const IDENTITY: Relabeling = { sources: [0, 1, 2], factors: [1, 1, 1] };

// Scratch space. No method holds any of it across a call to another cone.
const [p, q, r, t] = [triple(), triple(), triple(), triple()];

/**
 * A three-dimensional cone with the primal-dual scaling and the corrector of Dahl and Andersen (2022). With the shadow
 * points s̃ = −∇F(z) and z̃ = −∇F*(s), H is the BFGS update of μ∇²F(z) that satisfies Hz = s and Hz̃ = s̃.
 * Inside this class, z stands for Tz and s for T⁻ᵀs.
 */
export abstract class NonsymmetricCone implements Cone {
  readonly dimension = 3;
  readonly degree = 3;
  /** R with H = RR', and R⁻ᵀ, both by columns. They stay accurate where H itself cannot. */
  readonly root = new Float64Array(9);
  readonly inverseRoot = new Float64Array(9);
  private readonly s = triple();
  private readonly z = triple();

  constructor(
    readonly start: number,
    private readonly oracle: HypographBarrier,
    private readonly map: Relabeling,
    /** The x with x = −∇F(x). */
    private readonly fixedPoint: Triple,
  ) {}

  abstract project(v: Float64Array, into: Float64Array): void;

  barrier(z: Float64Array): number {
    return this.oracle.contains(this.readDual(z, p)) ? this.oracle.moveTo(p).value() : Infinity;
  }

  center(s: Float64Array, z: Float64Array): void {
    this.writeDual(1, this.fixedPoint, z, this.start);
    this.writeSlack(1, this.oracle.moveTo(this.fixedPoint).negativeGradient(p), s, this.start);
  }

  setScaling(slack: Float64Array, dual: Float64Array): boolean {
    const { oracle, root, inverseRoot } = this;
    const s = this.readSlack(slack, this.s);
    const z = this.readDual(dual, this.z);
    const gap = inner(s, z);
    if (!(oracle.contains(z) && oracle.dualContains(s) && gap > 0)) return false;
    const mu = gap / 3;
    const deltaS = combine(1, s, -mu, oracle.moveTo(z).negativeGradient(p), p);
    const deltaZ = combine(1, z, -mu, oracle.conjugate(s, q), q);
    combine(1, deltaS, -inner(deltaS, z) / gap, s, deltaS);
    if (!(inner(deltaS, deltaZ) > CENTRAL * gap)) {
      oracle.solveHessian(assign(mu / z[0], -mu / z[1], 0, deltaS), deltaZ);
      combine(1 / mu, deltaZ, 0, z, deltaZ);
    }
    combine(1, deltaZ, -inner(deltaZ, s) / gap, z, deltaZ);
    const axis = normalTo(z, deltaZ, s, deltaS, r);
    const axisScale = Math.sqrt(mu / inner(axis, oracle.solveHessian(axis, t)));
    const dualAxis = normalTo(s, deltaS, z, deltaZ, t);
    const dualAxisScale = 1 / (axisScale * inner(axis, dualAxis));
    const deltaScale = 1 / Math.sqrt(inner(deltaS, deltaZ));
    this.writeSlack(1 / Math.sqrt(gap), s, root, 0);
    this.writeSlack(deltaScale, deltaS, root, 3);
    this.writeSlack(axisScale, axis, root, 6);
    this.writeDual(1 / Math.sqrt(gap), z, inverseRoot, 0);
    this.writeDual(deltaScale, deltaZ, inverseRoot, 3);
    this.writeDual(dualAxisScale, dualAxis, inverseRoot, 6);
    return Number.isFinite(deltaScale * axisScale * dualAxisScale);
  }

  applyScaling(v: Float64Array, into: Float64Array): void {
    applyGram(this.root, v, into, this.start);
  }

  applyInverseScaling(v: Float64Array, into: Float64Array): void {
    applyGram(this.inverseRoot, v, into, this.start);
  }

  /** d = s − target·s̃ − ∇³F[dz, (∇²F)⁻¹ds]/2. */
  corrector(target: number, ds: Float64Array, dz: Float64Array, into: Float64Array): void {
    const oracle = this.oracle.moveTo(this.z);
    const third = oracle.thirdDerivative(this.readDual(dz, p), oracle.solveHessian(this.readSlack(ds, q), q), r);
    combine(1, this.s, -target, oracle.negativeGradient(t), t);
    this.writeSlack(1, combine(1, t, -0.5, third, t), into, this.start);
  }

  maxStep(ds: Float64Array, dz: Float64Array, limit: number): number {
    this.readSlack(ds, p);
    this.readDual(dz, q);
    if (this.staysInside(limit)) return limit;
    let outside = limit;
    while (outside > Number.EPSILON && !this.staysInside(outside / 2)) outside /= 2;
    let inside = outside > Number.EPSILON ? outside / 2 : 0;
    for (let k = 0; k < STEP_BISECTIONS; k++) {
      const middle = (inside + outside) / 2;
      if (this.staysInside(middle)) inside = middle;
      else outside = middle;
    }
    return inside;
  }

  /** 3/(s̃'z̃) after a step, or 0 outside. It is at most s'z/3, with equality just on the central path. */
  centrality(ds: Float64Array, dz: Float64Array, step: number): number {
    this.readSlack(ds, p);
    this.readDual(dz, q);
    if (!this.staysInside(step)) return 0;
    return 3 / inner(this.oracle.moveTo(t).negativeGradient(p), this.oracle.conjugate(r, q));
  }

  /** For the direction (p, q). Leaves the new pair in (r, t). */
  private staysInside(step: number): boolean {
    const { oracle } = this;
    return oracle.dualContains(combine(1, this.s, step, p, r)) && oracle.contains(combine(1, this.z, step, q, t));
  }

  private readDual(z: Float64Array, into: Triple): Triple {
    const { sources, factors } = this.map;
    for (let i = 0; i < 3; i++) into[i] = z[this.start + sources[i]] * factors[i];
    return into;
  }

  private readSlack(s: Float64Array, into: Triple): Triple {
    const { sources, factors } = this.map;
    for (let i = 0; i < 3; i++) into[i] = s[this.start + sources[i]] / factors[i];
    return into;
  }

  private writeDual(scale: number, z: Triple, into: Float64Array, at: number): void {
    const { sources, factors } = this.map;
    for (let i = 0; i < 3; i++) into[at + sources[i]] = (scale * z[i]) / factors[i];
  }

  private writeSlack(scale: number, s: Triple, into: Float64Array, at: number): void {
    const { sources, factors } = this.map;
    for (let i = 0; i < 3; i++) into[at + sources[i]] = scale * s[i] * factors[i];
  }
}

/** u × v. Near the boundary the two are almost parallel, so its rounding errors are taken out along their partners. */
function normalTo(u: Triple, v: Triple, partnerOfU: Triple, partnerOfV: Triple, into: Triple): Triple {
  cross(u, v, into);
  combine(1, into, -inner(into, u) / inner(partnerOfU, u), partnerOfU, into);
  return combine(1, into, -inner(into, v) / inner(partnerOfV, v), partnerOfV, into);
}

/** RR'v. */
function applyGram(root: Float64Array, v: Float64Array, into: Float64Array, at: number): void {
  into.fill(0, at, at + 3);
  for (let k = 0; k < 9; k += 3) {
    const weight = root[k] * v[at] + root[k + 1] * v[at + 1] + root[k + 2] * v[at + 2];
    for (let i = 0; i < 3; i++) into[at + i] += weight * root[k + i];
  }
}

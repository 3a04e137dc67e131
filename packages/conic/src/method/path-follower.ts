import type { KktPlan } from "@minorant/qp";
import type { StandardForm } from "../form/standard-form.js";
import { combine, partialDot, type Vectors } from "../vectors.js";
import { ConeProduct } from "./cone-product.js";
import { Iterate } from "./iterate.js";
import type { KktLayout } from "./kkt-layout.js";
import { LinearSystem } from "./linear-system.js";
import { type Direction, direction, Newton } from "./newton.js";
import { Refinement } from "./refinement.js";
import type { SchurPlan } from "./schur-plan.js";
import { startAtCenter, startNear } from "./start.js";

type Work<Result> = Generator<unknown, Result, unknown>;

/** A block of this order takes long enough to be worth a yield of its own. */
const LARGE_ORDER = 200;
/** The share of the way to the boundary that a step takes. A curved boundary leaves less room to recover. */
const POLYHEDRAL_FRACTION = 0.995;
const FINAL_FRACTION = 0.9999;
const CURVED_FRACTION = 0.99;
/** With semidefinite blocks the share falls to this as the step gets short (Toh, Todd and Tütüncü, 1999). */
const CAUTIOUS_FRACTION = 0.85;
/** Below this length the second-order term has done harm, and a step without it and with this σ replaces it. */
const SHORT_STEP = 0.05;
const CENTERING_SIGMA = 0.5;
/** Gondzio's correctors aim at products within this factor of σμ, and are tried this often for a step below `LONG_STEP`. */
const PRODUCT_RANGE = 10;
const MAX_RECENTERINGS = 2;
const LONG_STEP = 0.9;
/** The neighbourhood of the nonsymmetric cones, as a share of μ, and how a step is shortened to stay inside it. */
const NEIGHBORHOOD = 0.01;
const BACKTRACK = 0.8;
const MAX_BACKTRACKS = 20;
/** How often a step is halved if rounding has put its end outside a cone. */
const MAX_RETREATS = 5;

/** Mehrotra's predictor-corrector method on the homogeneous embedding. */
export class PathFollower {
  readonly point: Iterate;
  private readonly cones: ConeProduct;
  private readonly system: LinearSystem;
  private readonly newton: Newton;
  private readonly refinement: Refinement;
  private affine: Direction;
  private step: Direction;
  /** The right-hand sides of the centring conditions. */
  private readonly d: Float64Array;
  private dKappa = 0;
  private readonly firstMu: number;

  constructor(
    private readonly form: StandardForm,
    layout: KktLayout,
    plan: KktPlan,
    schurPlans: readonly SchurPlan[],
  ) {
    this.point = new Iterate(form);
    this.cones = new ConeProduct(form);
    this.system = new LinearSystem(form, this.cones, layout, plan, schurPlans);
    this.newton = new Newton(form, this.cones, this.system, this.point);
    this.refinement = new Refinement(form, this.newton, this.point);
    this.affine = direction(form);
    this.step = direction(form);
    this.d = new Float64Array(form.constants.length);
    startAtCenter(form, this.cones, this.point);
    this.firstMu = this.point.tau * this.point.kappa;
    for (const cone of this.cones.all) cone.setScaling(this.point.s, this.point.z);
  }

  /** Moves the start from the centre towards a guess at the solution. */
  startNear(guess: Vectors): Work<void> {
    return startNear(guess, this.form, this.cones, this.point, () => this.rescale());
  }

  /** Whether refinement brought the last step to the accuracy that it needed. */
  get accurate(): boolean {
    return this.refinement.remainder <= 1;
  }

  /** Factorises the Newton matrix of the point. Returns false after a breakdown, as `advance` does. */
  factorize(): Work<boolean> {
    return this.system.factorize(this.point);
  }

  /** Takes one step from a point that has been measured and factorised. */
  *advance(): Work<boolean> {
    const { point, newton, cones, affine } = this;
    const mu = point.complementarity / (cones.degree + 1);
    newton.prepare();
    this.dKappa = point.tau * point.kappa;
    newton.solve(1, point.s, point.z, this.dKappa, affine);
    for (const cone of cones.semidefinite) {
      cone.setSlackStep(affine.s);
      if (cone.order >= LARGE_ORDER) yield;
    }
    const sigma = (1 - this.maxStep(affine, 1)) ** (cones.semidefinite.length > 0 ? 2 : 3);
    yield* this.correct(sigma, mu, 1);
    if (cones.semidefinite.length === 0 && 2 * cones.nonnegative.degree > cones.degree) this.recenter(sigma, mu);
    let length = this.settle(mu);
    if (length < SHORT_STEP && this.accurate) {
      yield* this.correct(Math.max(sigma, CENTERING_SIGMA), mu, 0);
      length = this.settle(mu);
    }
    return yield* this.move(length);
  }

  /** Refines the step, and chooses its length. */
  private settle(mu: number): number {
    const { step, cones } = this;
    if (this.refinement.refine(step, mu / this.firstMu))
      for (const cone of cones.semidefinite) cone.setSlackStep(step.s);
    const boundary = this.maxStep(step, 1 / CURVED_FRACTION);
    return this.stayCentral(Math.min(1, boundary * this.fractionOf(boundary)));
  }

  private fractionOf(boundary: number): number {
    const { all, semidefinite } = this.cones;
    if (semidefinite.length > 0)
      return CAUTIOUS_FRACTION + (CURVED_FRACTION - CAUTIOUS_FRACTION) * Math.min(boundary, 1);
    if (all.length > 1) return CURVED_FRACTION;
    // A boundary just at the full step is the sign of the last, superlinear phase.
    return Math.max(POLYHEDRAL_FRACTION, Math.min(FINAL_FRACTION, 1 - Math.abs(1 - boundary)));
  }

  /** The step to σμ, with a `share` of the predictor's second-order term. */
  private *correct(sigma: number, mu: number, share: number): Work<void> {
    const { point, cones, affine, step, d } = this;
    const product = point.tau * affine.theta * this.kappaStep(affine);
    if (share < 1) combine(share, affine.s, 0, affine.s, affine.s);
    for (const cone of cones.vectorCones) cone.corrector(sigma * mu, affine.s, affine.z, d);
    for (const cone of cones.semidefinite) {
      cone.correctStep(sigma * mu, share, d);
      if (cone.order >= LARGE_ORDER) yield;
    }
    this.dKappa = point.tau * point.kappa + share * product - sigma * mu;
    this.newton.solve(1 - sigma, d, d, this.dKappa, step);
    for (const cone of cones.semidefinite) {
      cone.setSlackStep(step.s);
      cone.dualStep(step.z);
      if (cone.order >= LARGE_ORDER) yield;
    }
  }

  /** Gondzio (1996): pulls the products sᵢzᵢ that would block a longer step back towards σμ, while that pays. */
  private recenter(sigma: number, mu: number): void {
    const { point, d } = this;
    const { start, dimension } = this.cones.nonnegative;
    const low = (sigma * mu) / PRODUCT_RANGE;
    const high = sigma * mu * PRODUCT_RANGE;
    const pull = (product: number) =>
      product < low ? low - product : product > high ? Math.max(high - product, -high) : 0;
    let length = this.maxStep(this.step, 1);
    for (let k = 0; k < MAX_RECENTERINGS && length < LONG_STEP; k++) {
      const { step, affine: trial, dKappa } = this;
      const aim = Math.min(1, 1.5 * length + 0.1);
      for (let i = start; i < start + dimension; i++) {
        d[i] -= pull((point.s[i] + aim * step.s[i]) * (point.z[i] + aim * step.z[i])) / point.z[i];
      }
      this.dKappa -= pull(point.tau * (1 + aim * step.theta) * (point.kappa + aim * this.kappaStep(step)));
      this.newton.solve(1 - sigma, d, d, this.dKappa, trial);
      const longer = this.maxStep(trial, 1);
      if (!(longer > length)) {
        this.dKappa = dKappa;
        return;
      }
      this.step = trial;
      this.affine = step;
      if (longer < length + 0.1 * (aim - length)) return;
      length = longer;
    }
  }

  private kappaStep({ theta }: Direction): number {
    return -this.dKappa / this.point.tau - theta * this.point.kappa;
  }

  /** The semidefinite cones answer for the step that they keep. */
  private maxStep(step: Direction, limit: number): number {
    const rate = Math.max(-step.theta, -this.kappaStep(step) / this.point.kappa);
    if (Number.isNaN(rate)) return 0;
    let length = rate * limit > 1 ? 1 / rate : limit;
    for (const cone of this.cones.vectorCones) length = cone.maxStep(step.s, step.z, length);
    for (const cone of this.cones.semidefinite) length = cone.stepLength(length);
    return length;
  }

  /** Shortens the step until no nonsymmetric cone is far off the central path, where its scaling is poor. */
  private stayCentral(longest: number): number {
    const { point, step, cones } = this;
    if (cones.nonsymmetric.length === 0) return longest;
    const product = (u: Float64Array, v: Float64Array) => partialDot(u, v, 0, u.length);
    const linear = product(point.s, step.z) + product(step.s, point.z) - this.dKappa;
    const quadratic = product(step.s, step.z) + point.tau * step.theta * this.kappaStep(step);
    let length = longest;
    for (let k = 0; k < MAX_BACKTRACKS; k++, length *= BACKTRACK) {
      const mu = (point.complementarity + length * (linear + length * quadratic)) / (cones.degree + 1);
      if (cones.nonsymmetric.every((cone) => cone.centrality(step.s, step.z, length) >= NEIGHBORHOOD * mu)) break;
    }
    return length;
  }

  /** Steps, and renews the scaling. Where rounding puts the new point outside a cone, it goes back part of the way. */
  private *move(longest: number): Work<boolean> {
    const { point, step } = this;
    if (!(longest > 0) || !Number.isFinite(partialDot(step.x, step.x, 0, step.x.length))) return false;
    const tauStep = step.theta * point.tau;
    const kappaStep = this.kappaStep(step);
    for (let length = longest, taken = 0, tries = 0; tries < MAX_RETREATS; tries++, length /= 2) {
      const change = length - taken;
      combine(1, point.x, change, step.x, point.x);
      combine(1, point.s, change, step.s, point.s);
      combine(1, point.z, change, step.z, point.z);
      point.tau += change * tauStep;
      point.kappa += change * kappaStep;
      taken = length;
      if (yield* this.rescale()) return true;
    }
    return false;
  }

  private *rescale(): Work<boolean> {
    const { s, z } = this.point;
    for (const cone of this.cones.vectorCones) if (!cone.setScaling(s, z)) return false;
    for (const cone of this.cones.semidefinite) {
      if (cone.order >= LARGE_ORDER) yield;
      if (!cone.setScaling(s, z)) return false;
    }
    return true;
  }
}

import type { Work } from "@minorant/core";
import type { KktSystem } from "@minorant/qp";
import type { StandardForm } from "../form/standard-form.js";
import { combine, partialDot, type Vectors } from "../vectors.js";
import type { SemidefiniteBlocks } from "./blocks/blocks.js";
import { ConeProduct } from "./cone-product.js";
import { Iterate } from "./iterate.js";
import type { KktLayout } from "./kkt-layout.js";
import { LinearSystem } from "./linear-system.js";
import { type Direction, direction, kappaStep, Newton } from "./newton.js";
import { Refinement } from "./refinement.js";
import { hasKeptSize, type StartSizes, startAtCenter, startNear } from "./start.js";
import { type Lengths, StepLength, shorter } from "./step-length.js";

/** Below this length the second-order term has done harm, and a step without it and with this σ replaces it. */
const SHORT_STEP = 0.05;
const CENTERING_SIGMA = 0.5;
/** Gondzio's correctors aim at products within this factor of σμ, and are tried this often for a step below `LONG_STEP`. */
const PRODUCT_RANGE = 10;
const MAX_RECENTERINGS = 2;
const LONG_STEP = 0.9;
/** A step with semidefinite blocks gains nothing from another corrector once it is this long. */
const FULL_STEP = 0.97;
/** The shares of a step that are tried in turn, if rounding or the estimate of its length has put its end outside a cone. */
const RETREATS = [1, 0.8, 0.5, 0.25, 0.1];

/** Mehrotra's predictor-corrector method on the homogeneous embedding. */
export class PathFollower {
  readonly point: Iterate;
  private readonly cones: ConeProduct;
  private readonly system: LinearSystem;
  private readonly newton: Newton;
  private readonly refinement: Refinement;
  private readonly length: StepLength;
  /** The best step so far, and room for another. */
  private step: Direction;
  private trial: Direction;
  /** The right-hand sides of the centring conditions. */
  private readonly d: Float64Array;

  /** `repeats` says how often an iteration with semidefinite blocks may repeat its corrector. */
  constructor(
    private readonly form: StandardForm,
    layout: KktLayout,
    system: KktSystem,
    blocks: SemidefiniteBlocks | undefined,
    private readonly repeats: number,
    private readonly sizes: StartSizes,
  ) {
    this.point = new Iterate(form);
    this.cones = new ConeProduct(form, blocks);
    this.system = new LinearSystem(form, this.cones, layout, system);
    this.newton = new Newton(form, blocks, this.system, this.point);
    this.refinement = new Refinement(form, this.newton, this.point);
    this.length = new StepLength(form, this.cones, this.point);
    this.step = direction(form);
    this.trial = direction(form);
    this.d = new Float64Array(form.constants.length);
    startAtCenter(form, this.cones, this.point, sizes);
  }

  /** Settles on the first point: the centre, or one between that and a guess at the solution. */
  *start(guess?: Vectors): Work<void> {
    if (guess) yield* startNear(guess, this.form, this.cones, this.point, () => this.rescale());
    else yield* this.rescale();
  }

  /** Whether refinement brought the last step to the accuracy that it needed. */
  get accurate(): boolean {
    return this.refinement.remainder <= 1;
  }

  /** Whether the point is still about as large as a large start. */
  get isOversized(): boolean {
    return hasKeptSize(this.point, this.sizes);
  }

  /** Factorises the Newton matrix of the point. Returns false after a breakdown, as `advance` does. */
  factorize(): Work<boolean> {
    return this.system.factorize(this.point);
  }

  /** Takes one step from a point that has been measured and factorised. */
  *advance(): Work<boolean> {
    const { point, newton, cones } = this;
    const mu = point.complementarity / (cones.degree + 1);
    yield* newton.prepare();
    yield* newton.solve(1, point.s, point.z, point.tau * point.kappa, this.step);
    const { primal, dual } = yield* this.length.toBoundary(this.step);
    const sigma = cones.semidefinite ? (1 - primal) * (1 - dual) : (1 - primal) ** 3;
    yield* this.correct(sigma, mu, 1);
    this.acceptTrial();
    if (!cones.semidefinite && 2 * cones.nonnegative.degree > cones.degree) yield* this.recenter(sigma, mu);
    let lengths = yield* this.settle(this.step, mu);
    // The step is a better predictor of its own second-order term than the affine step was.
    for (let k = 0; k < this.repeats && shorter(lengths) < FULL_STEP && this.accurate; k++) {
      yield* this.correct(sigma, mu, 1);
      const longer = yield* this.settle(this.trial, mu);
      if (!(longer.primal + longer.dual > lengths.primal + lengths.dual && this.accurate)) break;
      this.acceptTrial();
      lengths = longer;
    }
    if (shorter(lengths) < SHORT_STEP && this.accurate) {
      yield* this.correct(Math.max(sigma, CENTERING_SIGMA), mu, 0);
      this.acceptTrial();
      lengths = yield* this.settle(this.step, mu);
    }
    return yield* this.move(lengths);
  }

  private acceptTrial(): void {
    [this.step, this.trial] = [this.trial, this.step];
  }

  /** Refines a step, and chooses its length. */
  private *settle(step: Direction, mu: number): Work<Lengths> {
    // At the start, rx has the size of z, which is μ divided by the size of s.
    yield* this.refinement.refine(step, mu / this.sizes.slack);
    return yield* this.length.choose(step);
  }

  /** Makes the trial the step to σμ, with or without the second-order term of the present step, which is lost without. */
  private *correct(sigma: number, mu: number, share: 0 | 1): Work<void> {
    const { point, cones, step, d } = this;
    if (share === 0) step.s.fill(0);
    for (const cone of cones.vectorCones) cone.corrector(sigma * mu, step.s, step.z, d);
    if (cones.semidefinite) yield* cones.semidefinite.corrector(sigma * mu, share, step.s, step.z, d);
    const dKappa = point.tau * (point.kappa + share * step.theta * kappaStep(point, step)) - sigma * mu;
    yield* this.newton.solve(1 - sigma, d, d, dKappa, this.trial);
  }

  /** Gondzio (1996): pulls the products sᵢzᵢ that would block a longer step back towards σμ, while that pays. */
  private *recenter(sigma: number, mu: number): Work<void> {
    let length = shorter(yield* this.length.toBoundary(this.step));
    for (let k = 0; k < MAX_RECENTERINGS && length < LONG_STEP; k++) {
      const aim = Math.min(1, 1.5 * length + 0.1);
      const dKappa = this.pullProducts(aim, sigma * mu);
      yield* this.newton.solve(1 - sigma, this.d, this.d, dKappa, this.trial);
      const longer = shorter(yield* this.length.toBoundary(this.trial));
      if (!(longer > length)) return;
      this.acceptTrial();
      if (longer < length + 0.1 * (aim - length)) return;
      length = longer;
    }
  }

  /** Changes d for the products at the length `aim` that are far from the target, and returns dκ changed alike. */
  private pullProducts(aim: number, target: number): number {
    const { point, step, d } = this;
    const { start, dimension } = this.cones.nonnegative;
    const low = target / PRODUCT_RANGE;
    const high = target * PRODUCT_RANGE;
    const pull = (product: number) =>
      product < low ? low - product : product > high ? Math.max(high - product, -high) : 0;
    for (let i = start; i < start + dimension; i++) {
      d[i] -= pull((point.s[i] + aim * step.s[i]) * (point.z[i] + aim * step.z[i])) / point.z[i];
    }
    return step.dKappa - pull(point.tau * (1 + aim * step.theta) * (point.kappa + aim * kappaStep(point, step)));
  }

  /**
   * Steps, and renews the scaling. Different lengths give (x, s) and (z, κ) each a τ of their own, and as the equations are
   * homogeneous, (z, κ) is then scaled to the τ of (x, s) (Xu, Hung and Ye, 1996).
   */
  private *move({ primal, dual }: Lengths): Work<boolean> {
    const { point, step } = this;
    if (!(primal > 0 && dual > 0) || !Number.isFinite(partialDot(step.x, step.x, 0, step.x.length))) return false;
    const { tau, kappa } = point;
    const kappaChange = dual * kappaStep(point, step);
    const dualScale = (share: number) => (1 + share * primal * step.theta) / (1 + share * dual * step.theta);
    let taken = 0;
    for (const share of RETREATS) {
      const change = share - taken;
      combine(1, point.x, change * primal, step.x, point.x);
      combine(1, point.s, change * primal, step.s, point.s);
      combine(dualScale(share) / dualScale(taken), point.z, dualScale(share) * change * dual, step.z, point.z);
      point.tau = tau * (1 + share * primal * step.theta);
      point.kappa = dualScale(share) * (kappa + share * kappaChange);
      taken = share;
      if (yield* this.rescale()) return true;
    }
    return false;
  }

  private *rescale(): Work<boolean> {
    const { s, z } = this.point;
    const { vectorCones, semidefinite } = this.cones;
    if (!vectorCones.every((cone) => cone.setScaling(s, z))) return false;
    return !semidefinite || (yield* semidefinite.setScaling(s, z));
  }
}

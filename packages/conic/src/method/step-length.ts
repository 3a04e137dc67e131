import type { Work } from "@minorant/core";
import type { StandardForm } from "../form/standard-form.js";
import { partialDot } from "../vectors.js";
import type { ConeProduct } from "./cone-product.js";
import type { Iterate } from "./iterate.js";
import { type Direction, kappaStep } from "./newton.js";

/** The lengths of a step for (x, s) and for z. */
export interface Lengths {
  readonly primal: number;
  readonly dual: number;
}

export const shorter = ({ primal, dual }: Lengths): number => Math.min(primal, dual);

/** The share of the way to the boundary that a step takes. A curved boundary leaves less room to recover. */
const POLYHEDRAL_FRACTION = 0.995;
const FINAL_FRACTION = 0.9999;
const CURVED_FRACTION = 0.99;
/** With semidefinite blocks the share falls to this as the step gets short (Toh, Todd and Tütüncü, 1999). */
const CAUTIOUS_FRACTION = 0.85;
/** The relative error of the distance to a block's boundary. A predictor only chooses σ, and bears more than a step. */
const PREDICTOR_ACCURACY = 0.03;
const STEP_ACCURACY = 0.005;
/** The neighbourhood of the nonsymmetric cones, as a share of μ, and how a step is shortened to stay inside it. */
const NEIGHBORHOOD = 0.01;
const BACKTRACK = 0.8;
const MAX_BACKTRACKS = 20;

/** How far to go along a direction. */
export class StepLength {
  /**
   * Whether (x, s) and z may go different lengths, which saves semidefinite programs a tenth of their iterations.
   * A quadratic objective ties x to the equation of z, and a nonsymmetric cone needs both to stay near the central path.
   */
  private readonly isSplit: boolean;
  private readonly zeros: Float64Array;

  constructor(
    form: StandardForm,
    private readonly cones: ConeProduct,
    private readonly point: Iterate,
  ) {
    this.isSplit = cones.semidefinite !== undefined && form.quadratic.nonzeros === 0 && cones.nonsymmetric.length === 0;
    this.zeros = new Float64Array(this.isSplit ? form.matrix.rows : 0);
  }

  /** The lengths, up to 1, at which a direction meets the boundary. */
  toBoundary(step: Direction): Work<Lengths> {
    return this.longest(step, 1, PREDICTOR_ACCURACY);
  }

  /** The lengths to take. */
  *choose(step: Direction): Work<Lengths> {
    const boundary = yield* this.longest(step, 1 / CURVED_FRACTION, STEP_ACCURACY);
    const fraction = this.fractionOf(shorter(boundary));
    const primal = this.stayCentral(step, Math.min(1, boundary.primal * fraction));
    return { primal, dual: this.isSplit ? Math.min(1, boundary.dual * fraction) : primal };
  }

  private fractionOf(boundary: number): number {
    const { vectorCones, semidefinite } = this.cones;
    if (semidefinite) {
      const usual = CAUTIOUS_FRACTION + (CURVED_FRACTION - CAUTIOUS_FRACTION) * Math.min(boundary, 1);
      // Where the start is far too large, the boundary lies just at the full step, and one step can gain four digits.
      return Math.max(usual, Math.min(FINAL_FRACTION, 1 - 2 * Math.abs(1 - boundary)));
    }
    if (vectorCones.length > 1) return CURVED_FRACTION;
    // A boundary just at the full step is the sign of the last, superlinear phase.
    return Math.max(POLYHEDRAL_FRACTION, Math.min(FINAL_FRACTION, 1 - Math.abs(1 - boundary)));
  }

  private *longest(step: Direction, limit: number, accuracy: number): Work<Lengths> {
    const { isSplit, zeros, point } = this;
    const { vectorCones, semidefinite } = this.cones;
    const rate = Math.max(-step.theta, -kappaStep(point, step) / point.kappa);
    if (Number.isNaN(rate)) return { primal: 0, dual: 0 };
    let primal = rate * limit > 1 ? 1 / rate : limit;
    let dual = primal;
    for (const cone of vectorCones) primal = cone.maxStep(step.s, isSplit ? zeros : step.z, primal);
    if (semidefinite) primal = yield* semidefinite.maxSlackStep(step.s, primal, accuracy);
    if (isSplit) for (const cone of vectorCones) dual = cone.maxStep(zeros, step.z, dual);
    else dual = primal;
    if (semidefinite) dual = yield* semidefinite.maxDualStep(step.z, dual, accuracy);
    return { primal: isSplit ? primal : dual, dual };
  }

  /** Shortens the step until no nonsymmetric cone is far off the central path, where its scaling is poor. */
  private stayCentral(step: Direction, longest: number): number {
    const { point, cones } = this;
    if (cones.nonsymmetric.length === 0) return longest;
    const product = (u: Float64Array, v: Float64Array) => partialDot(u, v, 0, u.length);
    const linear = product(point.s, step.z) + product(step.s, point.z) - step.dKappa;
    const quadratic = product(step.s, step.z) + point.tau * step.theta * kappaStep(point, step);
    let length = longest;
    for (let k = 0; k < MAX_BACKTRACKS; k++, length *= BACKTRACK) {
      const mu = (point.complementarity + length * (linear + length * quadratic)) / (cones.degree + 1);
      if (cones.nonsymmetric.every((cone) => cone.centrality(step.s, step.z, length) >= NEIGHBORHOOD * mu)) break;
    }
    return length;
  }
}

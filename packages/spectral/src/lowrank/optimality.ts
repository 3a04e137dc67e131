import { relativeGap } from "@minorant/core";
import type { CertifiedPoint, Certifier } from "../proof/certifier.js";
import type { Work } from "../proof/cholesky.js";
import type { Assessment } from "./factor/search.js";

/** The share of the tolerance that a proof may use up. The rest covers the rounding of the gap itself. */
const USABLE_SHARE = 0.97;
/** A proof is tried once the estimate needs at most this share of the room. Each failure halves it. */
const FIRST_CONFIDENCE = 0.8;

/** Says when a proof of optimality is worth trying, and tries it. */
export class OptimalityTest {
  /** Proofs that have failed at this rank. */
  failures = 0;

  constructor(
    private readonly certifier: Certifier,
    public tolerance: number,
  ) {}

  /** The absolute gap that the tolerance allows. */
  allowedGap({ measure, lagrangian }: Assessment): number {
    const lower = Math.min(measure.value, lagrangian);
    return (USABLE_SHARE * this.tolerance * (1 + Math.abs(lower))) / (1 + this.tolerance);
  }

  /** The error of X in units of the tolerance: its infeasibility, or what that is worth in the objective. */
  primalError(assessment: Assessment): number {
    const { measure, lagrangian, worth = 0 } = assessment;
    const doubt = Math.max(worth, Math.abs(measure.value - lagrangian));
    return Math.max(measure.infeasibility / this.tolerance, doubt / this.allowedGap(assessment));
  }

  /** A feasible point that closes the gap, or else the best estimate of the step into the cone. */
  *attempt(assessment: Assessment): Work<CertifiedPoint | number> {
    const { point, value, ray, eigenvalue, measure, lagrangian } = assessment;
    // The longest step along the ray that keeps the gap within the tolerance.
    const room = (Math.min(measure.value, lagrangian) + this.allowedGap(assessment) - value) / ray.price;
    const confidence = FIRST_CONFIDENCE / 2 ** this.failures;
    if (!(room >= ray.leastStep && eigenvalue <= confidence * room)) return eigenvalue;
    const result = yield* this.certifier.attempt(point, ray, room, 1.2 * Math.max(0, eigenvalue) + 1e-3 * room);
    if (typeof result !== "number" && this.isFinal(result, assessment)) return result;
    this.failures++;
    return typeof result === "number" ? Math.max(eigenvalue, result) : eigenvalue;
  }

  /** Under a stated trace bound that is active, a point outside the cone is all that the run can reach. */
  private isFinal({ value, certificate }: CertifiedPoint, { measure, lagrangian, isRestricted }: Assessment): boolean {
    if (certificate === "none" && isRestricted) return true;
    return [measure.value, lagrangian].every((bound) => relativeGap(value, bound) <= this.tolerance);
  }
}

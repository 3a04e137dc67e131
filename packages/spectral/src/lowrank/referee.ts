import { relativeGap } from "@minorant/problem";
import type { EigenvalueForm } from "../form/form.js";
import { isTraceActive } from "../form/solution.js";
import { type CertifiedPoint, Certifier } from "../proof/certifier.js";
import type { Work } from "../proof/cholesky.js";
import { roundRank } from "./rows.js";
import { type Assessment, type FactorSearch, sufficientRank, typicalRank } from "./search.js";

/** The share of the tolerance that a proof may use up. The rest covers the rounding of the gap itself. */
const USABLE_SHARE = 0.97;
/** A proof is tried once the estimate needs at most this share of the room. Each failure halves it. */
const FIRST_CONFIDENCE = 0.8;
/** A factor has settled once the gap is this many times its last gain, and this many times what its columns show. */
const SETTLED_GAIN = 8;
const SETTLED_RITZ = 3;
/** Lanczos steps of a probe, for each iteration at this rank, and the least ratio of the iterations at two probes. */
const PROBE_STEPS = 0.7;
const PROBE_SPACING = 1.4;
/** Even eight columns leave a smaller relative gap than this, so there is no need to probe sooner. */
const EARLY_GAP = 0.05;
/** A run has stalled if its error has not halved in this many iterations, plus a multiple of those before. */
const STALL_ITERATIONS = 4000;
const STALL_MULTIPLE = 2;

/** Decides from the assessments of a search when to try a proof, when the rank is too low, and when to give up. */
export class Referee {
  readonly certifier: Certifier;
  /** The best estimate of the step into the cone at the last assessment. */
  eigenvalue = 0;
  private confidence = FIRST_CONFIDENCE;
  private failures = 0;
  private previous = -Infinity;
  /** The iteration of the last widening, and of the last halving of the error. */
  private widened: number;
  private halved: number;
  private error = Infinity;
  private probed = { age: 0, eigenvalue: Infinity };

  constructor(
    private readonly form: EigenvalueForm,
    private readonly search: FactorSearch,
    private readonly tolerance: number,
    seed: number | undefined,
  ) {
    this.certifier = new Certifier(form, { seed });
    this.widened = search.iterations;
    this.halved = search.iterations;
  }

  get hasStalled(): boolean {
    return this.search.iterations > STALL_ITERATIONS + (1 + STALL_MULTIPLE) * this.halved;
  }

  /** Iterations since the rank last grew. */
  get age(): number {
    return this.search.iterations - this.widened;
  }

  /** A feasible point that closes the gap, a rank to go on with, or nothing if the search should just go on. */
  *examine(assessment: Assessment): Work<CertifiedPoint | number | undefined> {
    const { point, value, ray, measure, lagrangian, isFull } = assessment;
    const lower = Math.min(measure.value, lagrangian);
    const allowed = (USABLE_SHARE * this.tolerance * (1 + Math.abs(lower))) / (1 + this.tolerance);
    const gain = Math.abs(lagrangian - this.previous);
    this.previous = lagrangian;
    this.eigenvalue = assessment.eigenvalue;
    const room = (lower + allowed - value) / ray.price;
    const isFeasible = measure.infeasibility <= this.tolerance && Math.abs(measure.value - lagrangian) <= allowed;
    const isPromising =
      room >= ray.leastStep && assessment.eigenvalue <= this.confidence * room && !(isFull && gain > 2 * allowed);
    if (isFeasible && isPromising) {
      const result = yield* this.certifier.attempt(
        point,
        ray,
        room,
        1.2 * Math.max(0, assessment.eigenvalue) + 1e-3 * room,
      );
      if (typeof result !== "number" && this.closesGap(result, assessment)) return result;
      if (typeof result === "number") this.eigenvalue = Math.max(this.eigenvalue, result);
      this.confidence /= 2;
      this.failures++;
    }
    // An eigenvalue above this cannot be put down to a search that is still under way.
    const suspicious = Math.max(
      (0.8 * allowed) / ray.price,
      (SETTLED_GAIN * gain) / ray.price,
      SETTLED_RITZ * assessment.eigenvalue,
    );
    const mayBeSuspicious =
      this.probed.eigenvalue > suspicious && SETTLED_GAIN * gain < EARLY_GAP * (1 + Math.abs(lower));
    if (isFull && mayBeSuspicious && this.age >= PROBE_SPACING * this.probed.age) {
      const eigenvalue = yield* this.certifier.estimate(point, ray, PROBE_STEPS * this.age);
      // A short probe can miss an eigenvalue that a longer one finds.
      this.probed = { age: this.age, eigenvalue: eigenvalue * ray.price > allowed ? eigenvalue : Infinity };
      this.eigenvalue = Math.max(this.eigenvalue, eigenvalue);
    }
    this.noteError(assessment, allowed);
    const isHeldBack = this.eigenvalue > suspicious && (isFull || this.failures >= 2);
    return isHeldBack ? this.nextRank((this.eigenvalue * ray.price) / allowed) : undefined;
  }

  /** The last word before `optimal`. Under a stated trace bound, `attempt` has priced the violation of a point that has one. */
  private closesGap({ value, certificate }: CertifiedPoint, { measure, lagrangian }: Assessment): boolean {
    const isRestricted = certificate === "none" && isTraceActive(this.form, measure);
    return isRestricted || [measure.value, lagrangian].every((bound) => relativeGap(value, bound) <= this.tolerance);
  }

  private noteError({ value, ray, measure }: Assessment, allowed: number): void {
    const gap = Math.abs(value + ray.price * Math.max(ray.leastStep, this.eigenvalue) - measure.value);
    const error = Math.max(gap / allowed, measure.infeasibility / this.tolerance, 1);
    if (!(error < this.error / 2)) return;
    this.error = error;
    this.halved = this.search.iterations;
  }

  /** While the rank is far too low, the gap falls about as its inverse. Near the optimal rank it falls much faster. */
  private nextRank(excess: number): number {
    const { rank } = this.search;
    const { order, costs } = this.form;
    const wanted = Math.max(1.2 * rank, Math.min(1.1 * excess * rank, 1.5 * typicalRank(order)));
    this.widened = this.search.iterations;
    this.confidence = FIRST_CONFIDENCE;
    this.failures = 0;
    this.probed = { age: 0, eigenvalue: Infinity };
    this.previous = -Infinity;
    return Math.max(rank, roundRank(Math.min(wanted, sufficientRank(order, costs.length))));
  }
}

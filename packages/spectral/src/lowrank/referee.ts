import { relativeGap } from "@minorant/problem";
import type { EigenvalueForm } from "../form/form.js";
import { isTraceActive } from "../form/solution.js";
import { type CertifiedPoint, Certifier } from "../proof/certifier.js";
import type { Work } from "../proof/cholesky.js";
import { CoolingTrial } from "./cooling.js";
import { roundRank } from "./rows.js";
import { type Assessment, type FactorSearch, sufficientRank, typicalRank } from "./search.js";

/** The share of the tolerance that a proof may use up. The rest covers the rounding of the gap itself. */
const USABLE_SHARE = 0.97;
/** A proof is tried once the estimate needs at most this share of the room. Each failure halves it. */
const FIRST_CONFIDENCE = 0.8;
/** The columns of a full factor say little, so there a proof waits until the last gain is below this share of the gap allowed. */
const FULL_GAIN = 0.35;
/** A factor has settled once the gap is this many times its last gain, and this many times what its columns show. */
const SETTLED_GAIN = 8;
const SETTLED_RITZ = 3;
/** Where cooling pays, the gap falls sublinearly, and is this many times larger still beside the gain. */
const COOLED_LAG = 10;
/** That excuses it only while the error halves before the iterations have grown by this factor. */
const COOLED_PATIENCE = 2;
/** A proof that gave up below this share of the gap allowed has missed narrowly, and more columns can wait longer. */
const NARROW_MISS = 0.9;
const NARROW_LAG = 5;
/** Lanczos steps of a probe, for each iteration at this rank, and the least ratio of the iterations at two probes. */
const PROBE_STEPS = 0.7;
const PROBE_SPACING = 1.4;
/** A probe only finds a low rank sooner than a failed proof would, which does not pay in a run of fewer multiplications. */
const PROBE_WORK = 5e7;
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
  /** The estimate of the value that a feasible point would have there. */
  objective = Infinity;
  private confidence = FIRST_CONFIDENCE;
  private failures = 0;
  private previous = -Infinity;
  /** The iteration of the last widening, and of the last halving of the error. */
  private widened: number;
  private halved: number;
  private error = Infinity;
  private probed = { age: 0, eigenvalue: Infinity };
  private readonly trial: CoolingTrial | undefined;

  constructor(
    private readonly form: EigenvalueForm,
    private readonly search: FactorSearch,
    private readonly tolerance: number,
    seed: number | undefined,
  ) {
    this.certifier = new Certifier(form, { seed });
    this.trial = search.relaxation && new CoolingTrial(search.relaxation);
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
    const { value, ray, measure, lagrangian, isFull } = assessment;
    const lower = Math.min(measure.value, lagrangian);
    const allowed = (USABLE_SHARE * this.tolerance * (1 + Math.abs(lower))) / (1 + this.tolerance);
    const gain = Math.abs(lagrangian - this.previous);
    this.previous = lagrangian;
    this.eigenvalue = assessment.eigenvalue;
    const estimate = () => this.certifier.estimate(assessment.point, ray, PROBE_STEPS * this.age);
    if (this.trial && (yield* this.trial.end(estimate))) this.forgetFailures();
    const isFeasible = measure.infeasibility <= this.tolerance && Math.abs(measure.value - lagrangian) <= allowed;
    if (isFeasible && !(isFull && gain > FULL_GAIN * allowed)) {
      const certified = yield* this.tryProof(assessment, (lower + allowed - value) / ray.price);
      if (certified) return certified;
    }
    const harmless = allowed / ray.price;
    // An eigenvalue above this cannot be put down to a search that is still under way.
    const suspicious = Math.max(
      Math.max(0.8 * allowed, this.lag(harmless) * gain) / ray.price,
      SETTLED_RITZ * assessment.eigenvalue,
    );
    const isEarly = SETTLED_GAIN * gain > EARLY_GAP * (1 + Math.abs(lower));
    if (isFull && !isEarly && this.probed.eigenvalue > suspicious) yield* this.probe(estimate, harmless);
    // What a full factor still gains is part of the gap, although its columns do not show it.
    this.objective = value + Math.max(ray.price * Math.max(ray.leastStep, this.eigenvalue), isFull ? gain : 0);
    this.noteError(
      Math.max(Math.abs(this.objective - measure.value) / allowed, measure.infeasibility / this.tolerance),
    );
    const isHeldBack = this.eigenvalue > suspicious && (isFull || this.failures >= 2);
    const isTroubled = isHeldBack || this.failures >= 2;
    if (this.trial && (yield* this.trial.start(this.age, isTroubled, harmless, estimate))) return undefined;
    return isHeldBack ? this.nextRank(this.eigenvalue / harmless) : undefined;
  }

  /** How many times its last gain the gap of a search may be, while that search can still close it. */
  private lag(harmless: number): number {
    const isClosing = this.trial?.isCooling && this.search.iterations < COOLED_PATIENCE * this.halved;
    if (isClosing) return COOLED_LAG * SETTLED_GAIN;
    return this.failures > 0 && this.eigenvalue < NARROW_MISS * harmless ? NARROW_LAG * SETTLED_GAIN : SETTLED_GAIN;
  }

  /** `room` is the longest step along the ray that keeps the gap within the tolerance. */
  private *tryProof(assessment: Assessment, room: number): Work<CertifiedPoint | undefined> {
    const { point, ray, eigenvalue } = assessment;
    if (!(room >= ray.leastStep && eigenvalue <= this.confidence * room)) return undefined;
    const result = yield* this.certifier.attempt(point, ray, room, 1.2 * Math.max(0, eigenvalue) + 1e-3 * room);
    if (typeof result === "number") this.eigenvalue = Math.max(this.eigenvalue, result);
    else if (this.closesGap(result, assessment)) return result;
    this.confidence /= 2;
    this.failures++;
    return undefined;
  }

  /** Looks for an eigenvalue outside the columns of V. */
  private *probe(estimate: () => Work<number>, harmless: number): Work<void> {
    const work = this.age * this.search.rank * this.form.constant.nonzeros;
    if (work < PROBE_WORK || this.age < PROBE_SPACING * this.probed.age) return;
    const eigenvalue = yield* estimate();
    // A short probe can miss an eigenvalue that a longer one finds.
    this.probed = { age: this.age, eigenvalue: eigenvalue > harmless ? eigenvalue : Infinity };
    this.eigenvalue = Math.max(this.eigenvalue, eigenvalue);
  }

  /** The last word before `optimal`. Under a stated trace bound, `attempt` has priced the violation of a point that has one. */
  private closesGap({ value, certificate }: CertifiedPoint, { measure, lagrangian }: Assessment): boolean {
    const isRestricted = certificate === "none" && isTraceActive(this.form, measure);
    return isRestricted || [measure.value, lagrangian].every((bound) => relativeGap(value, bound) <= this.tolerance);
  }

  /** The error is in units of the tolerance. */
  private noteError(error: number): void {
    if (!(error < this.error / 2 && this.error > 1)) return;
    this.error = error;
    this.halved = this.search.iterations;
  }

  private forgetFailures(): void {
    this.confidence = FIRST_CONFIDENCE;
    this.failures = 0;
    this.probed = { age: 0, eigenvalue: Infinity };
  }

  /** While the rank is far too low, the gap falls about as its inverse. Near the optimal rank it falls much faster. */
  private nextRank(excess: number): number {
    const { rank } = this.search;
    const { order, costs } = this.form;
    const wanted = Math.max(1.2 * rank, Math.min(1.1 * excess * rank, 1.5 * typicalRank(order)));
    this.widened = this.search.iterations;
    this.trial?.reset();
    this.forgetFailures();
    this.previous = -Infinity;
    const next = Math.max(rank, roundRank(Math.min(wanted, sufficientRank(order, costs.length))));
    if (next > rank) this.error = Infinity;
    return next;
  }
}

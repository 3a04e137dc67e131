import type { EigenvalueForm } from "../form/form.js";
import type { CertifiedPoint, Certifier } from "../proof/certifier.js";
import type { Work } from "../proof/cholesky.js";
import type { Assessment, FactorSearch } from "./factor/search.js";
import { SmoothingTrial } from "./factor/smoothing.js";
import { OptimalityTest } from "./optimality.js";
import { RankRule } from "./rank.js";
import { ErrorHistory } from "./stall.js";

/** The columns of a full factor say little, so there a proof waits until the last gain is below this share of the gap allowed. */
const FULL_GAIN = 0.35;
/** A factor has settled once the gap is this many times its last gain, and this many times what its columns show. */
const SETTLED_GAIN = 8;
const SETTLED_RITZ = 3;
/** Where smoothing pays, the gap falls sublinearly, and is this many times larger still beside the gain. */
const SMOOTHED_LAG = 10;
/** That excuses it only while the error halves before the iterations have grown by this factor. */
const SMOOTHED_PATIENCE = 2;
/** A proof that gave up below this share of the gap allowed has missed narrowly, and more columns can wait longer. */
const NARROW_MISS = 0.9;
const NARROW_LAG = 5;
/** Lanczos steps of an estimate, for each iteration at this rank. */
const LANCZOS_STEPS = 0.7;
/** Even eight columns leave a smaller relative gap than this, so there is no need to look for more sooner. */
const EARLY_GAP = 0.05;

/** Decides from the assessments of a search whether it is optimal, needs more columns, or should go on. */
export class ConvergenceTest {
  readonly optimality: OptimalityTest;
  readonly ranks: RankRule;
  readonly history: ErrorHistory;
  /** The best estimate of the step into the cone at the last assessment. */
  eigenvalue = 0;
  /** The estimate of the value that a feasible point would have there. */
  objective = Infinity;
  private previous = -Infinity;
  /** The highest rank that this test has asked for. */
  private widest = 0;
  private readonly smoothing: SmoothingTrial | undefined;

  constructor(
    form: EigenvalueForm,
    private readonly search: FactorSearch,
    private readonly certifier: Certifier,
    tolerance: number,
  ) {
    this.optimality = new OptimalityTest(certifier, tolerance);
    this.ranks = new RankRule(form, search);
    this.history = new ErrorHistory(search.iterations);
    this.smoothing = search.relaxation && new SmoothingTrial(search.relaxation);
  }

  /** A feasible point that closes the gap, a rank to go on with, or nothing if the search should just go on. */
  *examine(assessment: Assessment, work: number): Work<CertifiedPoint | number | undefined> {
    const { optimality, ranks, smoothing } = this;
    const { value, point, ray, measure, lagrangian, isFull } = assessment;
    const allowed = optimality.allowedGap(assessment);
    const primalError = optimality.primalError(assessment);
    const gain = Math.abs(lagrangian - this.previous);
    this.previous = lagrangian;
    this.eigenvalue = assessment.eigenvalue;
    const estimate = () => this.certifier.estimate(point, ray, LANCZOS_STEPS * ranks.age);
    if (smoothing && (yield* smoothing.end(estimate))) this.forgetFailures();
    if (primalError <= 1 && !(isFull && gain > FULL_GAIN * allowed)) {
      const result = yield* optimality.attempt(assessment);
      if (typeof result !== "number") return result;
      this.eigenvalue = result;
    }
    const harmless = allowed / ray.price;
    // An eigenvalue above this cannot be put down to a search that is still under way.
    const suspicious = Math.max(
      Math.max(0.8 * allowed, this.lag(harmless) * gain) / ray.price,
      SETTLED_RITZ * assessment.eigenvalue,
    );
    const isEarly = SETTLED_GAIN * gain > EARLY_GAP * (1 + Math.abs(Math.min(measure.value, lagrangian)));
    if (isFull && !isEarly)
      this.eigenvalue = Math.max(this.eigenvalue, yield* ranks.probe(estimate, harmless, suspicious));
    // What a full factor still gains is part of the gap, although its columns do not show it.
    this.objective = value + Math.max(ray.price * Math.max(ray.leastStep, this.eigenvalue), isFull ? gain : 0);
    const error = Math.max(Math.abs(this.objective - measure.value) / allowed, primalError);
    this.history.record(this.search.iterations, work, error);
    const keepsFailing = optimality.failures >= 2;
    const isHeldBack = this.eigenvalue > suspicious && (isFull || keepsFailing);
    if (smoothing && (yield* smoothing.start(ranks.age, isHeldBack || keepsFailing, harmless, estimate)))
      return undefined;
    return isHeldBack ? this.nextRank(this.eigenvalue / harmless) : undefined;
  }

  /** How many times its last gain the gap of a search may be, while that search can still close it. */
  private lag(harmless: number): number {
    const isClosing = this.search.iterations < SMOOTHED_PATIENCE * this.history.halved;
    if (this.smoothing?.isSmoothing && isClosing) return SMOOTHED_LAG * SETTLED_GAIN;
    const isNarrow = this.optimality.failures > 0 && this.eigenvalue < NARROW_MISS * harmless;
    return isNarrow ? NARROW_LAG * SETTLED_GAIN : SETTLED_GAIN;
  }

  private forgetFailures(): void {
    this.optimality.failures = 0;
    this.ranks.forgetProbes();
  }

  private nextRank(excess: number): number {
    const next = this.ranks.next(excess);
    this.smoothing?.reset();
    this.forgetFailures();
    this.previous = -Infinity;
    // A search sheds columns that it has no use for, and getting them back is no progress.
    if (next > Math.max(this.search.rank, this.widest)) this.history.forgive();
    this.widest = Math.max(this.widest, next);
    return next;
  }
}

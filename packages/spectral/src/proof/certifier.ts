import { type Certificate, relay } from "@minorant/core";
import { Random } from "@minorant/matrix";
import { Sums } from "@minorant/problem";
import { type EigenvalueForm, restingPoint } from "../form/form.js";
import { computeSlack, discBound, ROUNDOFF } from "../form/slack.js";
import { CholeskyProof, type Work } from "./cholesky.js";
import { LanczosBracket } from "./lanczos.js";
import { type Ray, stepAlong, traceRay } from "./ray.js";

/** A point of the box, and what is known of its slack. */
export interface CertifiedPoint {
  readonly point: Float64Array;
  /** b'point + offset. */
  readonly value: number;
  /** How Σ pointᵢAᵢ − C ⪰ 0 is known. Only a trace that gives no way into the cone can leave `none`. */
  readonly certificate: Certificate;
  /** With `none`, a bound on −λmin of the slack, over 1 + the largest entry of C. Otherwise 0. */
  readonly violation: number;
}

export interface CertifyOptions {
  /** An estimate of λmax(C − Σ yᵢAᵢ), such as a Ritz value; with a ray, of the least step that reaches the cone. */
  readonly eigenvalue: number;
  /** By how much the value may exceed f at that estimate. If the estimate is too low, it is exceeded by more. */
  readonly allowance: number;
  /** The run has been stopped, so a looser bound is better than a late one. */
  readonly hurry?: boolean;
  /** The trace's direction by default. */
  readonly ray?: Ray;
}

/** Flops of a factorisation that take as long as one entry of a Lanczos step. */
const FLOPS_PER_ENTRY = 12;
/** Even a run that has been stopped may try several factorisations of this size. */
const QUICK_FLOPS = 1e9;
/** Where the estimate turns out too low, the bracket may stay as wide as this share of its error. */
const LOOSENESS = 0.2;
/** Entries between two yields, and in all once the run has been stopped. */
const SLICE_ENTRIES = 2e7;
const HURRIED_ENTRIES = 4e8;
/** Fewer steps give no useful upper bound, and more bring nothing that rounding does not take away. */
const MIN_STEPS = 30;
const MAX_STEPS = 1e5;
/** Without a factorisation, the last share of a step is too dear: Lanczos needs steps like 1/√(what is left). */
const PATIENCE = 0.85;

/** Turns points of the box into feasible points. It keeps its analysis of the pattern from call to call. */
export class Certifier {
  private readonly random: Random;
  /** `undefined` until the pattern has been analysed; `null` if a factorisation is too dear. */
  private proof: CholeskyProof | null | undefined;
  private hurry = false;

  constructor(
    private readonly form: EigenvalueForm,
    { seed = 0 }: { readonly seed?: number } = {},
  ) {
    // The bound's probability needs starts that are independent of the method's own random choices.
    this.random = new Random(~seed);
  }

  /** Whether the proofs so far were factorisations of which even a run that has been stopped can afford several. */
  get isQuick(): boolean {
    return (this.proof?.flops ?? Infinity) <= QUICK_FLOPS;
  }

  /** Moves y along the ray until its slack is known to be semidefinite. Send `true` to make it hurry. */
  *certify(
    y: Float64Array,
    { eigenvalue, allowance, hurry = false, ray = traceRay(this.form, y) }: CertifyOptions,
  ): Work<CertifiedPoint> {
    this.hurry = hurry;
    // A method that has broken down still owes a bound.
    if (!y.every(Number.isFinite))
      return yield* this.certify(restingPoint(this.form), { eigenvalue: 0, allowance: 1, hurry });
    if (!ray.direction) return yield* this.certifyInPlace(y, ray, allowance);
    const slack = computeSlack(this.form, y);
    const sure = discBound(this.form, slack, ray.metric);
    let room = Math.max(allowance / ray.price, ROUNDOFF * Math.abs(sure), Number.MIN_VALUE);
    let lower = Math.max(eigenvalue, ray.leastStep);
    let bracket: LanczosBracket | undefined;
    yield* this.prepare();
    for (; lower + room < sure; room *= 4) {
      // A run that has been stopped has time for one dear factorisation, so that one must not fail.
      const isCautious = this.hurry && !this.isQuick;
      const verdict = isCautious ? undefined : yield* this.prove(y, ray, lower + room);
      if (verdict) return verdict;
      bracket ??= new LanczosBracket(this.form, slack, ray.metric, this.random);
      const limit = verdict === undefined ? MAX_STEPS : bracket.steps + this.stepsWorth(bracket, 1);
      yield* this.narrow(bracket, (low, high) => high - low <= Math.max(room, LOOSENESS * (low - eigenvalue)), limit);
      lower = Math.max(lower, bracket.lower());
      if (verdict === false) continue;
      const upper = bracket.upper();
      if (upper < sure) return (yield* this.prove(y, ray, upper)) || this.pointAt(y, ray, upper, "probabilistic");
      break;
    }
    return this.pointAt(y, ray, sure, "proven");
  }

  /** Tries a step along the ray, after a shorter `hope` if that costs little. If it fails, gives about the least step needed. */
  *attempt(y: Float64Array, ray: Ray, step: number, hope: number): Work<CertifiedPoint | number> {
    this.hurry = false;
    if (!ray.direction) return yield* this.attemptInPlace(y, ray, step);
    yield* this.prepare();
    const entries = 5 * this.form.constant.nonzeros;
    const isCheap = this.proof && this.proof.flops < 4 * MIN_STEPS * FLOPS_PER_ENTRY * entries;
    if (isCheap)
      return (hope < step / 2 && (yield* this.prove(y, ray, hope))) || (yield* this.prove(y, ray, step)) || step;
    const bracket = new LanczosBracket(this.form, computeSlack(this.form, y), ray.metric, this.random);
    const limit = this.proof ? step : PATIENCE * step;
    yield* this.narrow(
      bracket,
      (low, high) => low > limit || high <= step || this.hurry,
      this.proof ? this.stepsWorth(bracket, 0.05) : MAX_STEPS,
    );
    if (bracket.lower() > limit && bracket.upper() > step) return bracket.lower();
    const verdict = yield* this.prove(y, ray, step);
    if (verdict === undefined && bracket.upper() <= step) return this.pointAt(y, ray, bracket.upper(), "probabilistic");
    return verdict || limit;
  }

  /** A lower bound on the step that is needed, from a few Lanczos steps. */
  *estimate(y: Float64Array, ray: Ray, steps: number): Work<number> {
    const bracket = new LanczosBracket(this.form, computeSlack(this.form, y), ray.metric, this.random);
    yield* this.narrow(bracket, () => this.hurry, Math.max(MIN_STEPS, steps));
    return bracket.lower();
  }

  private *certifyInPlace(y: Float64Array, ray: Ray, allowance: number, enough = Infinity): Work<CertifiedPoint> {
    const verdict = yield* this.prove(y, ray, 0);
    if (verdict) return verdict;
    const slack = computeSlack(this.form, y);
    const bracket = new LanczosBracket(this.form, slack, undefined, this.random);
    yield* this.narrow(bracket, (low, high) => high <= 0 || low > enough || high - low <= allowance / ray.price);
    const upper = Math.min(bracket.upper(), discBound(this.form, slack));
    if (upper <= 0) return this.pointAt(y, ray, 0, "probabilistic");
    return { ...this.pointAt(y, ray, 0, "none"), violation: upper / this.violationUnit() };
  }

  private *attemptInPlace(y: Float64Array, ray: Ray, step: number): Work<CertifiedPoint | number> {
    const certified = yield* this.certifyInPlace(y, ray, (step * ray.price) / 8, step);
    const needed = certified.violation * this.violationUnit();
    return needed <= step ? certified : step;
  }

  private violationUnit(): number {
    return 1 + this.form.constant.values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  }

  private *prepare(): Work<void> {
    if (this.proof === undefined) this.proof = yield* this.listen(CholeskyProof.prepare(this.form, this.hurry));
  }

  /** The point if it is proven, `false` if the factorisation fails, and `undefined` if there is none. */
  private *prove(y: Float64Array, ray: Ray, step: number): Work<CertifiedPoint | false | undefined> {
    yield* this.prepare();
    if (!this.proof) return undefined;
    const certified = this.pointAt(y, ray, step, "proven");
    const slack = computeSlack(this.form, certified.point);
    return (yield* this.listen(this.proof.prove(slack, this.hurry))) && certified;
  }

  /** Runs Lanczos until the bracket is good enough, or it has taken `limit` steps, or time is up. */
  private *narrow(
    bracket: LanczosBracket,
    isDone: (lower: number, upper: number) => boolean,
    limit = MAX_STEPS,
  ): Work<void> {
    for (let budget = HURRIED_ENTRIES; bracket.steps < limit && !bracket.isExhausted; ) {
      const wanted = Math.min(limit - bracket.steps, Math.max(MIN_STEPS, bracket.steps / 8));
      const steps = Math.ceil(Math.min(wanted, SLICE_ENTRIES / bracket.cost));
      bracket.advance(steps);
      if (yield) this.hurry = true;
      if (this.hurry) budget -= steps * bracket.cost;
      if (isDone(bracket.lower(), bracket.upper()) || (budget < 0 && bracket.steps >= MIN_STEPS)) return;
    }
  }

  /** The Lanczos steps that cost a share of one factorisation. */
  private stepsWorth(bracket: LanczosBracket, share: number): number {
    return Math.max(MIN_STEPS, (share * (this.proof?.flops ?? 0)) / (FLOPS_PER_ENTRY * bracket.cost));
  }

  private listen<Result>(work: Work<Result>): Work<Result> {
    return relay(
      work,
      () => undefined,
      (hurry: boolean | undefined) => (this.hurry ||= hurry === true),
    );
  }

  private pointAt(y: Float64Array, ray: Ray, step: number, certificate: Certificate): CertifiedPoint {
    const point = stepAlong(this.form, y, ray, step);
    return { point, value: valueFromAbove(this.form, point), certificate, violation: 0 };
  }
}

/** b'y + offset, rounded upwards, as it is to be a bound. */
function valueFromAbove({ costs, offset }: EigenvalueForm, y: Float64Array): number {
  const sum = new Sums(1);
  for (let i = 0; i < y.length; i++) if (costs[i] !== 0) sum.add(0, costs[i], y[i]);
  sum.add(0, offset);
  const [value] = sum.values;
  return sum.remainders[0] > 0 ? value + Number.EPSILON * Math.abs(value) : value;
}

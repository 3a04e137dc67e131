import { type Progress, relativeGap, type Status, type Steps, type StopReason } from "@minorant/core";
import type { Solution } from "@minorant/problem";
import type { Conversion } from "../form/convert.js";
import type { EigenvalueForm } from "../form/form.js";
import { lagrangianValue, type PrimalMeasure } from "../form/primal.js";
import { type CertifiedPoint, Certifier } from "../proof/certifier.js";
import type { Work } from "../proof/cholesky.js";
import { type Outcome, toSolution } from "../proof/solution.js";
import { ConvergenceTest } from "./convergence.js";
import { createSearch, type FactorOptions } from "./create-search.js";
import { RATE } from "./estimate.js";
import type { Assessment, FactorSearch } from "./factor/search.js";
import { readGuess } from "./factor/start.js";
import { RecentPoints } from "./recent-points.js";

/** For a caller that has other methods to turn to, or that has changed the problem. */
export interface PlannerOptions {
  /** Whether the bundle method should go on from a factor that has stalled. By default it does. */
  readonly takesOver?: () => boolean;
  /** The work that the run is worth, in the seconds of the estimates. It gives up sooner if that will clearly not do. */
  readonly budget?: () => number;
  /** Checks a result on the original problem, and restates it. The run goes on if it was `optimal` and no longer is. */
  readonly confirm?: (solution: Solution) => Solution;
}

export const DEFAULT_TOLERANCE = 1e-6;
/** A stalled run is `near_optimal` within this many times the tolerance, or within this error whatever was asked for. */
const NEAR = 100;
const ALWAYS_NEAR = 1e-6;
/** An assessment costs some ten iterations. They come after this many, and then after this share of those at this rank. */
const FIRST_INTERVAL = 16;
const INTERVAL_SHARE = 0.22;

/** A run has this long, in the seconds of the estimates, before the cost of the next method is even asked for. */
const GRACE_SECONDS = 0.03;
/** After this share of its budget, a run gives way if it looks like needing this many budgets more. */
const TRIAL_SHARE = 0.15;
const HOPELESS_BUDGETS = 3;
/** A result that fails the check on the original data makes the run aim this much lower. */
const TIGHTENING = 0.3;

/** One run of the low-rank method. A run that stalls ends with the status that its gap deserves. */
export class LowRankRun {
  readonly tolerance: number;
  /** The last result, in the terms of the form. */
  outcome: Outcome | undefined;
  private readonly began = performance.now();
  private readonly timings = { factor: 0, proof: 0 };
  private readonly search: FactorSearch;
  private readonly certifier: Certifier;
  private readonly test: ConvergenceTest;
  private readonly recent: RecentPoints;
  private readonly first: number;
  /** The work so far, in the seconds of the estimates. */
  private work = 0;
  private estimate = { objective: Number.NaN, bound: Number.NaN, gap: Number.NaN };
  private stop: StopReason | undefined;

  constructor(
    readonly conversion: Conversion,
    private readonly options: FactorOptions & PlannerOptions,
  ) {
    const { form } = conversion;
    const { tolerance = DEFAULT_TOLERANCE, seed } = options;
    this.tolerance = tolerance;
    const guess = options.start && !options.resume ? readGuess(conversion, options.start) : undefined;
    this.search = createSearch(form, { ...options, tolerance }, guess);
    this.certifier = new Certifier(form, { seed });
    this.test = new ConvergenceTest(form, this.search, this.certifier, tolerance);
    this.recent = new RecentPoints(form, this.certifier);
    this.first = this.search.iterations;
  }

  *steps(): Steps<Solution> {
    const { search, test } = this;
    // A resumed run may have had nothing left to do.
    let interval = this.first > 0 ? 0 : FIRST_INTERVAL;
    for (;;) {
      yield* this.iterate(search.iterations + Math.ceil(interval));
      const assessment = search.assess();
      if (search.fluctuates) this.recent.add(assessment);
      test.eigenvalue = assessment.eigenvalue;
      const verdict = this.stop ? undefined : yield* this.drive(test.examine(assessment, this.work));
      if (typeof verdict === "object") {
        const solution = this.finish("optimal", verdict, assessment);
        if (solution.status === "optimal" || assessment.isRestricted) return solution;
        test.optimality.tolerance *= TIGHTENING;
      }
      const objective = Number.isFinite(test.objective) ? test.objective : Number.NaN;
      const { value: bound } = assessment.measure;
      if (!this.stop) this.estimate = { objective, bound, gap: relativeGap(objective, bound) };
      if (this.stop || this.shouldGiveUp()) return yield* this.conclude(assessment);
      if (typeof verdict === "number") search.widen(verdict);
      interval = Math.max(FIRST_INTERVAL, INTERVAL_SHARE * test.ranks.age);
    }
  }

  /** An outcome in the terms of the original problem, with the status that it has there. */
  solutionOf(outcome: Outcome): Solution {
    const solution = toSolution(this.conversion, outcome);
    return this.options.confirm?.(solution) ?? solution;
  }

  private shouldGiveUp(): boolean {
    const { history } = this.test;
    if (history.hasStalled(this.search.iterations)) return true;
    if (this.work < GRACE_SECONDS) return false;
    const budget = this.options.budget?.() ?? Infinity;
    const remaining = history.remainingWork();
    // What has been spent is gone, so a run past its budget goes on while the end is in sight.
    if (this.work > budget) return this.work > 2 * budget || !(remaining > 0 && remaining < budget / 2);
    return this.work > TRIAL_SHARE * budget && remaining > HOPELESS_BUDGETS * budget;
  }

  private *iterate(goal: number): Steps<void> {
    const limit = this.first + (this.options.maxIterations ?? Infinity);
    for (let isReady = false; !isReady && !this.stop; ) {
      const before = this.search.iterations;
      isReady = this.search.advance(goal, limit);
      this.work += ((this.search.iterations - before) * this.search.iterationWork) / RATE;
      this.options.onSnapshot?.(() => this.search.snapshot());
      this.stop = yield this.progress();
      if (this.search.iterations >= limit) this.stop ??= "iteration_limit";
    }
  }

  /** Makes the point feasible, however wide the gap stays. */
  private *conclude(assessment: Assessment): Steps<Solution> {
    const { point, value, ray, measure } = assessment;
    const { eigenvalue } = this.test;
    const allowance = 0.25 * Math.max(this.tolerance * (1 + Math.abs(value)), eigenvalue * ray.price);
    const last = yield* this.drive(
      this.certifier.certify(point, { eigenvalue, allowance, ray, hurry: this.stop !== undefined }),
    );
    const certified = yield* this.drive(this.recent.improve(last, measure.trace, allowance));
    return this.finish(
      this.stop ?? stalledStatus(this.conversion.form, certified, measure, this.tolerance),
      certified,
      assessment,
    );
  }

  /** Runs the work of a proof as steps of this method. */
  private *drive<Result>(work: Work<Result>): Steps<Result> {
    const began = performance.now();
    let step = work.next();
    while (!step.done) {
      this.stop ??= yield this.progress();
      step = work.next(this.stop !== undefined);
    }
    this.timings.proof += (performance.now() - began) / 1000;
    return step.value;
  }

  private progress(): Omit<Progress, "seconds"> {
    return { method: "lowrank", iterations: this.search.iterations - this.first, ...this.estimate };
  }

  private finish(status: Status, certified: CertifiedPoint, { measure }: Assessment): Solution {
    const factor = this.search.factor();
    const seconds = (performance.now() - this.began) / 1000;
    const timings = { ...this.timings, factor: seconds - this.timings.proof };
    this.outcome = {
      summary: { status, method: "lowrank", iterations: this.progress().iterations, seconds, timings },
      certified,
      factor,
      measure,
    };
    return this.solutionOf(this.outcome);
  }
}

export function stalledStatus(
  form: EigenvalueForm,
  certified: CertifiedPoint,
  measure: PrimalMeasure,
  tolerance: number,
): Status {
  const gaps = [measure.value, lagrangianValue(form, measure, certified.point)].map((bound) =>
    relativeGap(certified.value, bound),
  );
  const error = Math.max(...gaps, measure.infeasibility, certified.violation);
  if (error <= tolerance && certified.certificate !== "none") return "optimal";
  return error <= Math.max(NEAR * tolerance, ALWAYS_NEAR) ? "near_optimal" : "numerical_failure";
}
